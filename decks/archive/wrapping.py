"""A deck with its wrapping off, which still gives every place in the lines and columns of its file."""

from __future__ import annotations

import re
from dataclasses import dataclass, fields, replace
from itertools import groupby

from ..cards.field_map import CardUse
from ..deck import NO_CARD, Deck
from ..problems import Diagnostic, Kind, Place, counted

TAB_COLUMNS = 8
AMPERSAND_FOR_PLUS = re.compile(r"&(?= *\.?[0-9])")


@dataclass(frozen=True)
class Wrapping:
    """What is taken off a file, besides form feeds. Lines are given by index."""

    control: frozenset[int] = frozenset()
    # Blank lines and page breaks that are no cards.
    spacing: frozenset[int] = frozenset()
    indent: int = 0
    tab_stops: bool = False
    ampersands: frozenset[int] = frozenset()

    def card(self, index: int, line: str) -> str:
        if index in self.control or index in self.spacing:
            return NO_CARD
        card = line.replace("\f", "")
        card = (card.expandtabs(TAB_COLUMNS) if self.tab_stops else card)[self.indent :]
        return AMPERSAND_FOR_PLUS.sub("+", card) if index in self.ampersands else card

    def position(self, line: str, column: int) -> int:
        """Where in a line a column of its card is. Both count from 0."""
        wanted, reached = column + self.indent, 0
        for position, character in enumerate(line):
            if character == "\t" and self.tab_stops:
                reached += TAB_COLUMNS - reached % TAB_COLUMNS
            elif character != "\f":
                reached += 1
            if reached > wanted:
                return position
        return len(line) + wanted - reached


@dataclass(frozen=True, kw_only=True)
class Unwrapped(Deck):
    """There is a card for each line of the `file`, so a line that holds none has NO_CARD."""

    file: Deck
    wrapping: Wrapping

    @classmethod
    def of(cls, file: Deck, wrapping: Wrapping) -> Unwrapped:
        same = {field.name: getattr(file, field.name) for field in fields(Deck)}
        same["cards"] = tuple(wrapping.card(index, line) for index, line in enumerate(file.cards))
        return cls(**same, file=file, wrapping=wrapping)

    def place(self, card: int, column: int = 1, last_column: int = 0, field: str = "") -> Place:
        line = self.file.place(card).card_text
        first, last = (self.wrapping.position(line, it - 1) + 1 for it in (column, max(last_column, column)))
        return self.file.place(card, first, last, field)

    def use_in_file(self, card: int, use: CardUse) -> CardUse:
        """A card with tabs has no room for a value to be typed over, as if it were in free form."""
        line, wrapping = self.file.cards[card - 1], self.wrapping
        if self.cards[card - 1] == line:
            return use
        form = "free" if self._has_tab_stops(card) and use.form == "columns" else use.form
        margin = wrapping.indent if form == "free" else wrapping.position(line, 0)
        entries = []
        for entry in use.entries:
            start = wrapping.position(line, entry.start)
            end = wrapping.position(line, entry.end - 1) + 1 if entry.end > entry.start else start
            slot = entry.slot._replace(start=entry.slot.start + margin)
            entries.append(entry._replace(start=start, end=end, slot=slot))
        return use._replace(entries=tuple(entries), form=form)

    def problem_in_file(self, problem: Diagnostic) -> Diagnostic:
        """A fix is as wide as its field, which is not so of a tab."""
        has_tabs = problem.place.file == self.name and self._has_tab_stops(problem.place.card)
        return replace(problem, fix=None) if has_tabs else problem

    def warning(self) -> Diagnostic:
        wrapping, lines = self.wrapping, self.file.cards
        has_feeds = any("\f" in line for line in lines)
        blanks = [index for index in wrapping.spacing if "\f" not in lines[index]]
        forms = {
            f"job control ({_lines_in_words(wrapping.control)})": wrapping.control,
            "form feeds": has_feeds,
            counted(len(blanks), "blank line that is no card", "blank lines that are no cards"): blanks,
            f"an indent of {counted(wrapping.indent, 'column')}": wrapping.indent,
            f"tabs for stops at every {TAB_COLUMNS} columns": wrapping.tab_stops,
            "& for +": wrapping.ampersands,
        }
        found = ", ".join(words for words, is_found in forms.items() if is_found)
        changed = (card != line or card == NO_CARD for card, line in zip(self.cards, lines, strict=True))
        first = next(number for number, is_changed in enumerate(changed, 1) if is_changed)
        message = f"the file has {found}; it was read as the clean deck, which `magdeck tidy` writes"
        return Diagnostic("warning", self.file.place(first), message, kind=Kind.WRAPPING)

    def _has_tab_stops(self, card: int) -> bool:
        return self.wrapping.tab_stops and "\t" in self.file.place(card).card_text


def _lines_in_words(indices: frozenset[int]) -> str:
    """`lines 1-3, 40`."""
    runs = [
        [index + 1 for _, index in run]
        for _, run in groupby(enumerate(sorted(indices)), lambda pair: pair[1] - pair[0])
    ]
    named = ", ".join(f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs)
    return f"line{'s' * (len(indices) > 1)} {named}"
