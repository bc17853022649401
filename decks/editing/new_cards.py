"""Writing the cards of an edit: copies, lists with values put in or taken out, and BASIC's line numbers."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from itertools import groupby, islice

from ..archive.wrapping import Unwrapped
from ..cards.card_edit import in_place
from ..cards.field_map import Entry
from ..cards.sequence import without_sequence
from ..deck import DATA_COLUMNS, NO_CARD, plain
from ..fortran.formats import Slot, parse_format
from ..fortran.numerals import fit_exactly
from ..parsed_deck import ParsedDeck

_VALUES_IN_A_STATEMENT = 7
_LINE_NUMBER = re.compile(r" *([0-9]+)")
_LINE_STEP = 10


class CannotEditError(ValueError):
    """The message says why, and what to do."""


class CardWriter:
    """Gives lines as the file has them. Entries are those of the `bare` deck, which has no wrapping."""

    def __init__(self, parsed: ParsedDeck) -> None:
        self.lines, self.bare = parsed.deck.cards, parsed.unwrapped or parsed
        deck = self.bare.deck
        self._indent = " " * deck.wrapping.indent if isinstance(deck, Unwrapped) else ""
        self._data = without_sequence([plain(card) for card in deck.cards])

    def indented(self, card: str) -> str:
        return self._indent + card

    def rows_of(self, cards: range) -> range:
        """The lines of some cards, from 0, with the blank ones that space them out."""
        stop = cards.stop - 1
        while self.bare.deck.cards[stop : stop + 1] == (NO_CARD,) and not self.lines[stop].strip(" "):
            stop += 1
        return range(cards.start - 1, stop)

    def spacing_after(self, card: int) -> Sequence[str]:
        return self.lines[card : self.rows_of(range(card, card + 1)).stop]

    def copy(self, cards: range, values: Mapping[Entry, float]) -> list[str]:
        """With other `values`, and with no labels, whose numbers would be out of order."""
        copies = []
        for row in self.rows_of(cards):
            card, use = self.bare.deck.cards[row], self.bare.uses.get(row + 1)
            if not use:
                copies.append(self.lines[row])
                continue
            if all(entry.end <= DATA_COLUMNS for entry in use.entries) or use.form == "list":
                card = card[: len(self._data[row])]
            for entry in reversed([it for it in use.entries if it in values and it.end > it.start]):
                text = f"{values[entry]:g}" if use.form == "list" else self._fitted(entry, values[entry])
                card = in_place(card, use, entry, text)
            copies.append(self.indented(card))
        return copies

    def punch_list(self, old: Sequence[Entry], new: Sequence[Entry]) -> list[str]:
        """The cards of a list that held `old`. Those that stay the same are kept as they are."""
        on_cards = [list(run) for _, run in groupby(old, lambda entry: entry.card)]
        layout, left = self.bare.uses[old[0].card].layout, iter(new)
        if not layout.format:
            texts = [self._text(entry) for entry in new]
            starts = range(0, len(texts), _VALUES_IN_A_STATEMENT)
            number = _LINE_NUMBER.match(self.lines[old[0].card - 1])
            head = f"{number[0]} DATA " if number else "DATA "
            return [head + ", ".join(texts[start : start + _VALUES_IN_A_STATEMENT]) for start in starts]
        cards = []
        for index, record in enumerate(parse_format(layout.format).lines(len(new)) if new else ()):
            entries = list(islice(left, len(record.data)))
            before = on_cards[index] if index < len(on_cards) else []
            if entries == before:
                cards.append(self.lines[before[0].card - 1])
                continue
            card = ""
            for entry, slot in zip(entries, record.data, strict=True):
                card = card.ljust(slot.start) + self._in_slot(entry, slot)
            row = before[0].card - 1 if before else None
            label = "" if row is None else plain(self.bare.deck.cards[row])[len(self._data[row]) :].strip()
            cards.append(self.indented((card.ljust(DATA_COLUMNS) + label).rstrip()))
        return cards

    def _text(self, entry: Entry) -> str:
        """An entry on no card is a new zero."""
        return self.bare.deck.cards[entry.card - 1][entry.start : entry.end] if entry.card else "0"

    def _in_slot(self, entry: Entry, slot: Slot) -> str:
        is_as_punched = entry.card and self.bare.uses[entry.card].form == "columns"
        if is_as_punched and entry.slot._replace(start=slot.start) == slot and self._text(entry).strip():
            return self._text(entry).ljust(slot.width)
        return self._fitted(entry._replace(slot=slot), entry.value)

    def _fitted(self, entry: Entry, value: object) -> str:
        use = self.bare.uses.get(entry.card)
        is_tape = bool(use and use.layout.tape)
        text = fit_exactly(value + 0, entry.slot, implied=is_tape) if isinstance(value, int | float) else None
        if text is None:
            raise CannotEditError(f"{entry.label} on card {entry.card} cannot be moved as it is written")
        return text


def zero_for(entry: Entry) -> Entry:
    return entry._replace(card=0, value=0.0)


def renumbered(lines: Sequence[str], start: int) -> list[str]:
    """BASIC takes its statements in the order of their numbers, which must so rise from `start` on."""
    changed, last = list(lines), -1
    for row, line in enumerate(lines):
        if number := _LINE_NUMBER.match(line):
            last = last + _LINE_STEP if row >= start and int(number[1]) <= last else int(number[1])
            changed[row] = line[: number.start(1)] + str(last).zfill(len(number[1])) + line[number.end() :]
    return changed
