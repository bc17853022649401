"""The numbers of a CSV as fields, so that they are edited as those of cards are."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from statistics import mode

from ..cards.field_map import CardUse, Entry
from ..cards.layout import Field, Layout
from ..deck import plain
from ..fortran.formats import Slot
from ..options import Options
from ..problems import DeckError
from ..units import is_unit
from .cells import BLANKS, cell_number, cell_spans, decimal_marks, looks_numeric, split_cells
from .options import COLUMNS

CELLS = "cells"
COMMA_CELLS = "cells with decimal commas"
# Where commas part the cells too, an entry takes in its quotes.
QUOTED_CELLS = "cells with decimal commas, in quotes"
CELL_FORMS = CELLS, COMMA_CELLS, QUOTED_CELLS

_SAMPLED_LINES = 300
_LONGEST_ROW = 20_000
_ROW = Layout("row", "")
# The first wins a tie: `1,5;0,25` has two numbers whether commas or semicolons part it.
_DELIMITERS = (";", "\t", "|", ",", BLANKS)
_UNIT_IN_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
# Most single letters after a name, as in B_t, are subscripts, and in `Bx 40 cm` the unit is the radius's.
_UNIT_AT_END = re.compile(r"(?:(?<![0-9]) (?:/ |in )?|(?<=[A-Za-z][0-9]) |_)([^ _]{2,}|[msAGT])\Z")
_NUMBER_AND_UNIT = re.compile(r"(.*[0-9.]) ?(°|[^\W\d_]+)")
_SLIP = re.compile(r".*[0-9?].*")


class CellMap:
    """Knows a file's delimiter and headings from its first lines. A field's meaning is its whole heading."""

    def __init__(self, cards: Sequence[str], options: Options | None = None) -> None:
        """Columns that the `options` name take the place of the headings, as they do in a run."""
        lines = [_plain(card) for card in cards[:_SAMPLED_LINES]]
        tables = {it: [[*map(_number_in, split_cells(line, it))] for line in lines] for it in _DELIMITERS}
        self.delimiter = max(_DELIMITERS, key=lambda it: sum(map(_weight, tables[it])))
        rows = tables[self.delimiter]
        self._first_row = _first_row_of(rows)
        above = [split_cells(line, self.delimiter) for line in lines[: self._first_row]]
        below = rows[self._first_row :]
        headings = _headings_in(above, len(below[0]) if below else 0)
        with suppress(DeckError):
            if options and (names := options.get(COLUMNS)):
                headings = ["" if name == "-" else name for name in names]
        self._fields = _fields_of(headings)
        numbers = Counter(index for row in below for index, cell in enumerate(row) if looks_numeric(cell))
        self._numeric = {index for index, count in numbers.items() if 2 * count >= len(below)}
        cells = [cell for row in below for cell in row if looks_numeric(cell)]
        marks = decimal_marks(cells, self.delimiter)
        has_commas = marks == {","} or (self.delimiter == ";" and not marks and "." not in "".join(cells))
        self._form = CELLS if not has_commas else QUOTED_CELLS if self.delimiter == "," else COMMA_CELLS

    def is_part_of_number(self, character: str) -> bool:
        """Whether it may be typed within a value, though it is the delimiter."""
        return character == " " or (character == "," and self._form == QUOTED_CELLS)

    def use(self, number: int, card: str) -> CardUse | None:
        """The cells of a line that hold a number, a mistyped one, or nothing yet."""
        if number <= self._first_row or not card.strip() or card.startswith("# "):
            return None
        entries, card = [], _plain(card)
        for index, (start, end) in enumerate(cell_spans(card, self.delimiter)):
            whole = card[start:end].strip(' "')
            text = _number_in(whole)
            if text and not looks_numeric(text) and not (index in self._numeric and _SLIP.fullmatch(text)):
                continue
            value = None
            with suppress(ValueError):
                value = cell_number(text, frozenset("." if self._form == CELLS else ","))
            if self._form == QUOTED_CELLS:
                text = card[start:end].strip()
            start = card.index(text, start) if text else start
            field = self._fields[index] if index < len(self._fields) else Field(f"column {index + 1}", "")
            slot = Slot("F", start, len(text))
            entries.append(Entry(field, 0, number, start, slot.end, slot, value, value is not None))
        return CardUse(_ROW, 0, tuple(entries), self._form)


def _plain(card: str) -> str:
    """With typographic blanks and minus signs made plain, and every character in its place."""
    return plain(card[:_LONGEST_ROW].replace("\f", " ") + ".")[:-1]


def _number_in(cell: str) -> str:
    """`10` of `10°`; any other cell as it is."""
    match = _NUMBER_AND_UNIT.fullmatch(cell[:40]) if cell[-1:].isalpha() or cell[-1:] == "°" else None
    return match[1] if match and looks_numeric(match[1]) and is_unit(match[2]) else cell


def _weight(cells: Sequence[str]) -> int:
    """How much a line looks like a row of numbers; 0 for a title or a header."""
    numbers, filled = sum(map(looks_numeric, cells)), sum(map(bool, cells))
    return 3 * numbers - filled if filled > 1 and 2 * numbers >= filled else 0


def _first_row_of(rows: Sequence[Sequence[str]]) -> int:
    """A title may hold numbers too, but the headings then follow it."""
    numeric = [n for n, row in enumerate(rows) if _weight(row)]
    if not numeric:
        return len(rows)
    width = mode(len(rows[n]) for n in numeric)
    full = max(sum(map(bool, rows[n])) for n in numeric if len(rows[n]) == width)
    worded = (n for n, row in enumerate(rows[: numeric[-1]]) if not _weight(row))
    headings = next(
        (n for n in worded if sum(map(bool, rows[n])) == full and not any(map(looks_numeric, rows[n]))), -1
    )
    return next(n for n in numeric if n > headings)


def _headings_in(above: Sequence[Sequence[str]], width: int) -> Sequence[str]:
    """The last line above the numbers that is as wide as they are, or the last two if one holds the units."""
    above = [row for row in above if any(row)]
    above = [row for row in above if len(row) >= width] or above
    if not above:
        return []
    units = [cell.strip("()[]-") for cell in above[-1]]
    if len(above) > 1 and all(map(is_unit, filter(None, units))) and len(above[-2]) == len(units):
        return [
            f"{name} ({unit})" if unit and f"({unit})" not in name else name
            for name, unit in zip(above[-2], units, strict=True)
        ]
    # The # before headings that blanks part is no column.
    return above[-1][above[-1][0] == "#" and len(above[-1]) > width :]


def _fields_of(headings: Sequence[str]) -> list[Field]:
    fields = []
    for number, heading in enumerate(headings, 1):
        text = heading[:100].lstrip("# ") or heading
        found = [*reversed([*_UNIT_IN_BRACKETS.finditer(text)]), *_UNIT_AT_END.finditer(text)]
        # In `Bx (nT) (40 cm)` and `Bx (nT) at 40 cm` alike, the unit is nT.
        match = next((it for it in found if it.start() and is_unit(it[1])), None)
        name = " ".join((text[: match.start()].rstrip("_") + text[match.end() :]).split()) if match else text
        fields.append(Field(name or f"column {number}", heading, match[1] if match else ""))
    return fields
