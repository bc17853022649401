"""The numbers of a CSV as fields, so that they are edited as those of cards are."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from statistics import mode

from ..cards.field_map import CardUse, Entry
from ..cards.layout import Field, Layout
from ..fortran.formats import Slot
from ..options import Options
from ..problems import DeckError
from ..units import is_unit
from .cells import DELIMITERS, cell_number, cell_spans, decimal_marks, looks_numeric, split_cells
from .options import COLUMNS

CELLS = "cells"
COMMA_CELLS = "cells with decimal commas"

_SAMPLED_LINES = 300
_LONGEST_ROW = 20_000
_ROW = Layout("row", "")
# Most single letters after a name, as in B_t, are subscripts.
_UNIT_AT_END = re.compile(r"(.*?)[ _]*(?:[(\[]([^()\[\]]*)[)\]]|[ _]([^ _]{2,}|[msAGT]))")


class CellMap:
    """Knows a file's delimiter and headings from its first lines. A field's meaning is its whole heading.

    Columns that the `options` name take the place of the headings, as they do in a run.
    """

    def __init__(self, cards: Sequence[str], options: Options | None = None) -> None:
        lines = [card[:_LONGEST_ROW] for card in cards[:_SAMPLED_LINES]]
        self.delimiter = max(DELIMITERS, key=lambda it: sum(_weight(split_cells(line, it)) for line in lines))
        rows = [split_cells(line, self.delimiter) for line in lines]
        self._first_row = _first_row_of(rows)
        above = [row for row in rows[: self._first_row] if any(row)]
        with suppress(DeckError):
            if options and (names := options.get(COLUMNS)):
                above = [["" if name == "-" else name for name in names]]
        self._fields = _fields_of(above)
        cells = [cell for row in rows[self._first_row :] for cell in row]
        self._has_commas = decimal_marks(cells, self.delimiter) == {","}

    def use(self, number: int, card: str) -> CardUse | None:
        """The cells of a line that hold a number, or nothing yet."""
        if number <= self._first_row or not card.strip():
            return None
        entries = []
        for index, (start, end) in enumerate(cell_spans(card[:_LONGEST_ROW], self.delimiter)):
            text = card[start:end].strip(' "')
            if text and not looks_numeric(text):
                continue
            start = card.index(text, start) if text else start
            value = None
            with suppress(ValueError):
                value = cell_number(text, frozenset("," if self._has_commas else "."))
            field = self._fields[index] if index < len(self._fields) else Field(f"column {index + 1}", "")
            slot = Slot("F", start, len(text))
            entries.append(Entry(field, 0, number, start, slot.end, slot, value, value is not None))
        return CardUse(_ROW, 0, tuple(entries), COMMA_CELLS if self._has_commas else CELLS)


def _weight(cells: Sequence[str]) -> int:
    """How much a line looks like a row of numbers; 0 for a title or a header."""
    numbers = sum(map(looks_numeric, cells))
    return numbers if numbers > 1 and 2 * numbers >= sum(map(bool, cells)) else 0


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


def _fields_of(above: Sequence[Sequence[str]]) -> list[Field]:
    """From the last line above the numbers, or the last two if one holds the units."""
    headings = list(above[-1]) if above else []
    units = [cell.strip("()[]-") for cell in headings]
    if len(above) > 1 and all(map(is_unit, filter(None, units))) and len(above[-2]) == len(units):
        headings = [
            f"{name} ({unit})" if unit and f"({unit})" not in name else name
            for name, unit in zip(above[-2], units, strict=True)
        ]
    fields = []
    for number, heading in enumerate(headings, 1):
        match = _UNIT_AT_END.fullmatch(heading[:100])
        if match and match[1] and is_unit(unit := match[2] or match[3] or ""):
            fields.append(Field(match[1], heading, unit))
        else:
            fields.append(Field(heading or f"column {number}", heading))
    return fields
