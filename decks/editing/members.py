"""Where in a deck the members of a program's groups are: its magnets, wires, curves and cases."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, groupby, pairwise
from typing import NamedTuple

from ..cards.components import latest_entry
from ..cards.field_map import CardUse, Entry
from ..cards.groups import Block, Cases, Extra, Group, Rows, step_of
from ..cards.layout import Layout
from ..parsed_deck import ParsedDeck


class Part(NamedTuple):
    """Some of a deck's `entries`. They are whole `cards`, or else lie in the list that is `within`."""

    entries: range
    cards: range
    within: range | None = None


Member = tuple[Part, ...]


@dataclass(frozen=True)
class Roll:
    """The members that one `count` counts, or all the cases. The next count is on card `end`."""

    group: Group
    count: Entry | None
    members: Sequence[Member]
    end: int

    @property
    def stated(self) -> int | None:
        """How many members the count asks for; None if it cannot be read."""
        if not self.count:
            return len(self.members)
        if not self.count.sound or not isinstance(value := self.count.value, int | float):
            return None
        return int(bool(value)) if isinstance(self.group, Extra) else int(value) // step_of(self.group)


class DeckMap:
    """A deck's `entries` in the order in which they are read, and the rolls of its groups."""

    def __init__(self, parsed: ParsedDeck) -> None:
        self.parsed = parsed
        self.entries = [entry for use in parsed.uses.values() for entry in use.entries]
        self._cards = list(parsed.uses)
        sizes = (len(use.entries) for use in parsed.uses.values())
        self._first_entry = dict(zip(self._cards, accumulate(sizes, initial=0), strict=False))

    def rolls(self, group: Group) -> list[Roll]:
        counts = [entry for entry in self.entries if entry.field == group.count and not self._is_stop(entry)]
        end = len(self.parsed.deck.cards) + 1
        if isinstance(group, Cases):
            return [Roll(group, next(iter(counts), None), list(self._cases(group)), end)]
        rolls = []
        for count, stop in zip(counts, [*(it.card for it in counts[1:]), end], strict=False):
            scope = self._cards[bisect_left(self._cards, count.card) + 1 : bisect_left(self._cards, stop)]
            cards = [card for card in scope if self.parsed.uses[card].layout in group.layouts]
            members = (
                self._rows(group, count, cards) if isinstance(group, Rows) else self._blocks(group, cards)
            )
            rolls.append(Roll(group, count, members, stop))
        return rolls

    def roll_at(self, group: Group, card: int) -> Roll | None:
        """The one that the card is in. A card that comes before a count goes with the first of its case."""
        rolls, use = self.rolls(group), self.parsed.uses.get(card)
        before = [it for it in rolls if not it.count or it.count.card <= card]
        if use and use.case:
            of_case = [it for it in rolls if it.count and self.parsed.uses[it.count.card].case == use.case]
            if of_case and not (before and any(before[-1] is it for it in of_case)):
                return of_case[0]
        return before[-1] if before else next(iter(rolls), None)

    def member_at(self, roll: Roll, card: int, column: int) -> int | None:
        """The index of the member at a card, which counts from 1, and a column, which counts from 0."""
        use = self.parsed.uses.get(card)
        if not use:
            return None
        passed = sum(entry.start <= column for entry in use.entries)
        at = self._first_entry[card] + max(passed - 1, 0)
        return next((n for n, it in enumerate(roll.members) if any(at in part.entries for part in it)), None)

    def _is_stop(self, entry: Entry) -> bool:
        return self.parsed.uses[entry.card].layout.title == "stop"

    def _whole(self, cards: Sequence[int]) -> Member:
        stop = self._first_entry[cards[-1]] + len(self.parsed.uses[cards[-1]].entries)
        return (Part(range(self._first_entry[cards[0]], stop), range(cards[0], cards[-1] + 1)),)

    def _cases(self, group: Cases) -> Iterator[Member]:
        uses = self.parsed.uses
        in_cases = (card for card, use in uses.items() if use.case and use.layout.title != "stop")
        for _, run in groupby(in_cases, lambda card: uses[card].case):
            cards = list(run)
            start = next((n for n, card in enumerate(cards) if uses[card].layout == group.start), 0)
            yield self._whole(cards[start:])

    def _reads(self, layout: Layout, cards: Sequence[int]) -> list[Sequence[int]]:
        """The cards, split wherever the layout is read anew."""
        starts = [n for n, card in enumerate(cards) if _opens(self.parsed.uses[card], layout)]
        return [cards[start:stop] for start, stop in pairwise([*starts, len(cards)])]

    def _blocks(self, group: Block | Extra, cards: Sequence[int]) -> list[Member]:
        if isinstance(group, Extra):
            return [self._whole(cards)] if cards else []
        return [self._whole(block) for block in self._reads(group.layouts[0], cards)]

    def _rows(self, group: Rows, count: Entry, cards: Sequence[int]) -> list[Member]:
        size = group.size
        if not isinstance(size, int):
            entry = latest_entry(self.parsed.uses, size, count.card)
            size = int(entry.value) if entry and entry.sound and isinstance(entry.value, int | float) else 0
        lists = []
        for layout in group.layouts if size > 0 else ():
            reads = self._reads(layout, [it for it in cards if self.parsed.uses[it].layout == layout])
            if not reads and layout is group.layouts[0]:
                return []
            length = len(layout.each) * (size if layout is group.layouts[0] else 1)
            for read in reads:
                whole = self._whole(read)[0].entries
                starts = range(whole.start + len(layout.fields), whole.stop - length + 1, length)
                lists.append([self._part(range(start, start + length), whole) for start in starts])
        return list(zip(*lists, strict=False))

    def _part(self, entries: range, within: range) -> Part:
        return Part(entries, range(self.entries[entries[0]].card, self.entries[entries[-1]].card + 1), within)


def _opens(use: CardUse, layout: Layout) -> bool:
    first = next(layout.items(1), None)
    return use.layout == layout and bool(use.entries) and use.entries[0][:2] == first
