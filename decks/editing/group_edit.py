"""Adding, duplicating and removing the members of a group, with their count kept right."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ..cards.card_edit import EditError, read_fields, set_value
from ..cards.field_map import Entry
from ..cards.groups import Block, Cases, Extra, step_of
from ..deck import CARD_COLUMNS, Deck
from ..fortran.formats import parse_format
from ..options import Options
from ..parsed_deck import ParsedDeck
from ..problems import counted
from .members import DeckMap, Part, Roll
from .new_cards import CannotEditError, CardWriter, renumbered, zero_for

_MOST_NEW_VALUES = 200_000


class Edit(NamedTuple):
    """All the cards after an edit, the place to go on from, which counts from 0, and what was done."""

    cards: Sequence[str]
    row: int
    column: int
    note: str


class _Splice(NamedTuple):
    """`lines` take the place of `rows` of the file, and `values` that of `entries` of its map."""

    rows: range
    lines: Sequence[str]
    entries: range
    values: Sequence[object]


class GroupEditor:
    """Each edit is read back, and raises CannotEditError unless every other value has stayed."""

    def __init__(self, deck_map: DeckMap, roll: Roll) -> None:
        self._map, self._roll, self._noun = deck_map, roll, roll.group.noun
        self._writer = CardWriter(deck_map.parsed)
        self._entries = DeckMap(self._writer.bare).entries
        if roll.stated != len(roll.members):
            raise CannotEditError(f"the {self._noun}s cannot be told apart; mend the deck's errors first")

    def add(self, times: int = 1, switch: object = None) -> Edit:
        """After the last member, and like it with zeros for its values. A new case is a copy.

        `switch` is the value that calls for an Extra's cards, if it is not to be a sample's.
        """
        members, group = self._roll.members, self._roll.group
        if not members:
            return self._add_first(times, switch)
        if isinstance(group, Extra):
            raise CannotEditError(f"the deck has its {self._noun} already")
        is_copy = isinstance(group, Cases)
        splices = [self._insertion(part, times, is_blank=not is_copy) for part in members[-1]]
        added = f"{self._noun} {len(members) + 1}" if times == 1 else counted(times, self._noun)
        how = f"as a copy of {self._noun} {len(members)}" if is_copy else "with zeros to type over"
        return self._made(
            splices, self._count_after(times), members[-1][0].entries.stop, f"Added {added}, {how}"
        )

    def duplicate(self, index: int) -> Edit:
        member = self._roll.members[index]
        note = f"{self._noun.capitalize()} {index + 2} is a copy of {self._noun} {index + 1}"
        splices = [self._insertion(part, 1, is_blank=False) for part in member]
        return self._made(splices, self._count_after(1), member[0].entries.stop, note, self._names(index, 1))

    def remove(self, index: int) -> Edit:
        members, count, group = self._roll.members, self._roll.count, self._roll.group
        if len(members) == 1 and not (count and count.field.allows(0)):
            raise CannotEditError(f"this is the only {self._noun}, and one is needed")
        if user := next((it for it in self._namers() if it.value == index + 1), None):
            raise CannotEditError(f"{user.label} on card {user.card} names {self._noun} {index + 1}")
        splices = [self._removal(part) for part in members[index]]
        neighbour = members[index if index + 1 < len(members) else index - 1][0].entries.start
        at = self._map.entries.index(count) if count and len(members) == 1 else neighbour
        name = f"the {self._noun}" if isinstance(group, Extra) else f"{self._noun} {index + 1}"
        return self._made(splices, self._count_after(-1), at, f"Removed {name}", self._names(index, -1))

    def _namers(self) -> list[Entry]:
        group = self._roll.group
        return [it for it in self._map.entries if isinstance(group, Block) and it.field == group.named_by]

    def _names(self, index: int, step: int) -> dict[Entry, float]:
        """New values for the fields that name the members after one, whose numbers move by `step`."""
        numbers = {it: it.value for it in self._namers() if isinstance(it.value, int | float)}
        return {entry: number + step for entry, number in numbers.items() if number > index + 1}

    def _count_after(self, more: int) -> float:
        return (len(self._roll.members) + more) * step_of(self._roll.group)

    def _insertion(self, part: Part, times: int, *, is_blank: bool) -> _Splice:
        if times * len(part.entries) > _MOST_NEW_VALUES:
            raise CannotEditError(f"that would add more than {_MOST_NEW_VALUES:,} values")
        end = part.entries.stop
        model, changes = self._trimmed(part) if is_blank else (part, {})
        entries = self._entries[model.entries.start : model.entries.stop]
        changes = {it: 0.0 for it in entries if is_blank and _takes_zero(it)} | changes
        values = [changes.get(entry, entry.value) for entry in entries] * times
        if self._is_whole_cards(part):
            row = self._writer.rows_of(part.cards).stop
            return _Splice(
                range(row, row), self._writer.copy(model.cards, changes) * times, range(end, end), values
            )
        copies = [zero_for(entry) if entry in changes else entry for entry in entries] * times
        return self._in_list(part, range(end, end), copies)

    def _trimmed(self, part: Part) -> tuple[Part, dict[Entry, float]]:
        """A new group of magnets starts with one magnet."""
        for group in self._map.parsed.program.groups:
            for roll in self._map.rolls(group) if isinstance(group, Block) else ():
                if roll.count and roll.count.card in part.cards and roll.members:
                    first = roll.members[0][0]
                    cards = range(part.cards.start, first.cards.stop)
                    count = self._entries[self._map.entries.index(roll.count)]
                    return Part(range(part.entries.start, first.entries.stop), cards), {count: 1}
        return part, {}

    def _removal(self, part: Part) -> _Splice:
        if self._is_whole_cards(part):
            return _Splice(self._writer.rows_of(part.cards), [], part.entries, [])
        return self._in_list(part, part.entries, [])

    def _is_whole_cards(self, part: Part) -> bool:
        layout = self._map.parsed.uses[part.cards.start].layout
        if part.within is None or layout.fields or not layout.format:
            return part.within is None
        return len(part.entries) % len(parse_format(layout.format).first_pass[0].data) == 0

    def _in_list(self, part: Part, replaced: range, entries: Sequence[Entry]) -> _Splice:
        assert part.within
        start, stop, known = part.within.start, part.within.stop, self._entries
        new = [*known[start : replaced.start], *entries, *known[replaced.stop : stop]]
        lines = self._writer.punch_list(known[start:stop], new)
        rows = self._writer.rows_of(range(known[start].card, known[stop - 1].card + 1))
        spacing = self._writer.spacing_after(known[start].card)
        lines = [line for card in lines for line in (card, *spacing)]
        return _Splice(rows, lines, replaced, [entry.value for entry in entries])

    def _add_first(self, times: int, switch: object) -> Edit:
        """With no member to go by, a sample gives the cards, and the reader shows where they are due."""
        parsed, group, count = self._map.parsed, self._roll.group, self._roll.count
        if isinstance(group, Cases) or not count:
            raise CannotEditError(f"this part of the deck has no {self._noun}s")
        sample, model = _sample_with(parsed, self._roll)
        assert model.count
        is_extra = isinstance(group, Extra)
        value = (switch or model.count.value) if is_extra else self._count_after(times)
        assert isinstance(value, int | float)
        counting = read_fields(
            parsed.deck.with_cards(self._lines_with({count: value})), parsed.program, parsed.options
        )
        due = [
            card for card, use in counting.uses.items() if card > count.card and use.layout in group.layouts
        ]
        row = min(due, default=max(parsed.uses) + 1) - 1
        part = model.members[0][0]
        entries = sample.entries[part.entries.start : part.entries.stop]
        zeros: Mapping[Entry, float] = {it: 0.0 for it in entries if not is_extra and _takes_zero(it)}
        lines = [self._writer.indented(it) for it in CardWriter(sample.parsed).copy(part.cards, zeros)]
        at = sum(entry.card <= row for entry in self._entries)
        values = [zeros.get(entry, entry.value) for entry in entries]
        note = (
            f"Added the {self._noun}, with a sample's values"
            if is_extra
            else f"Added {counted(times, self._noun)}, with zeros to type over"
        )
        return self._made(
            [_Splice(range(row, row), lines * times, range(at, at), values * times)], value, at, note
        )

    def _lines_with(self, changes: Mapping[Entry, float]) -> list[str]:
        """No two of the entries are on one card."""
        parsed = self._map.parsed
        lines = list(parsed.deck.cards)
        try:
            for entry, value in changes.items():
                lines[entry.card - 1] = set_value(parsed, entry, f"{value:.12g}").deck.cards[entry.card - 1]
        except EditError as refusal:
            raise CannotEditError(str(refusal)) from None
        return lines

    def _made(
        self,
        splices: Sequence[_Splice],
        count_value: float,
        at: int,
        note: str,
        names: Mapping[Entry, float] | None = None,
    ) -> Edit:
        """`at` is the entry to go on from, in the new deck."""
        parsed, count = self._map.parsed, self._roll.count
        changes = {**(names or {}), **({count: count_value} if count else {})}
        lines, cards = self._lines_with(changes), {entry.card for entry in changes}
        values: list[object] = [
            changes.get(it, it.value) if it.card in cards else it.value for it in self._map.entries
        ]
        for splice in sorted(splices, key=lambda it: -it.rows.start):
            lines[splice.rows.start : splice.rows.stop] = splice.lines
            values[splice.entries.start : splice.entries.stop] = splice.values
        if any(use.form == "list" for use in parsed.uses.values()):
            lines = renumbered(lines, min(splice.rows.start for splice in splices))
        after = DeckMap(read_fields(parsed.deck.with_cards(lines), parsed.program, parsed.options)).entries
        is_too_long = parsed.deck.card_images and any(len(line) > CARD_COLUMNS for line in lines)
        if is_too_long or [_plain(entry.value) for entry in after] != [*map(_plain, values)]:
            advice = "mend its errors first" if parsed.errors else "tidy it first, or edit the cards by hand"
            raise CannotEditError(f"the deck would not be read as meant; {advice}")
        note += f"; {count.label} is now {count_value:g}." if count else "."
        return Edit(lines, after[at].card - 1, after[at].start, note)


def _sample_with(parsed: ParsedDeck, roll: Roll) -> tuple[DeckMap, Roll]:
    for sample in parsed.program.samples:
        sample_map = DeckMap(read_fields(Deck.open(sample.path), parsed.program, Options()))
        for model in sample_map.rolls(roll.group):
            if model.members:
                return sample_map, model
    raise CannotEditError(f"no sample has a {roll.group.noun} to go by")


def _takes_zero(entry: Entry) -> bool:
    return entry.slot.kind not in "IA" and entry.field.allows(0)


def _plain(value: object) -> object:
    return value.rstrip() if isinstance(value, str) else value
