"""TABLE's pages of results. A page is formatted only when it is read: there may be 250,000 of them."""

from __future__ import annotations

import math
from dataclasses import dataclass

from .....core.coils.wires import Array
from ....output.printer import Printer, Rows
from ....output.printout import Block
from ..listing import FOUR_BLANK_LINES, print_title, print_totals, row_line, without_minus_zero
from ..survey import DataSet

_ROW = "(3F6.1,9F8.1,3F8.3)"
_NAMES = (
    "(3X,'X',5X,'Y',4X,'Z',6X,'BX',6X,'BY',6X,'BZ',4X,'DBX/DX  DBX/DY  DBX/DZ  DBY/DY  DBY/DZ  DBZ/DZ',"
    "4X,'FX',6X,'FY',6X,'FZ')"
)
_UNITS = "(6X,'INCHES',16X,'GAUSS',29X,'GAUSS/IN.',27X,'LBF/CU.IN.')"
_ROWS_PER_PAGE = 40
_GAP = [""] * 4


@dataclass(frozen=True)
class _Results:
    heading: list[str]
    rows: Array
    rows_per_x: int
    rows_per_y: int

    def gaps_before(self, row: int) -> int:
        """A gap comes with each new x, but not with a new y. This counts them up to `row`."""
        return row // self.rows_per_x - row // self.rows_per_y


class _Page(Block):
    """Rows `first` to `stop`. A gap is written before the page is turned, so it goes with the row above."""

    __slots__ = ("_first", "_results", "_stop")

    def __init__(self, results: _Results, first: int, stop: int) -> None:
        self._results, self._first, self._stop = results, first, stop

    def __len__(self) -> int:
        results = self._results
        gaps = results.gaps_before(self._stop) - results.gaps_before(self._first)
        return len(results.heading) + self._stop - self._first + gaps * len(_GAP)

    def lines(self, start: int, stop: int) -> list[str]:
        results = self._results
        values = without_minus_zero(_ROW, results.rows[self._first : self._stop])
        texts = _rows(values).lines(0, len(values))
        lines = list(results.heading)
        for following, (text, field_x) in enumerate(
            zip(texts, values[:, 3].tolist(), strict=True), self._first + 1
        ):
            lines.append(text + "  ON A WIRE" if math.isnan(field_x) else text)
            if following % results.rows_per_x == 0 and following % results.rows_per_y:
                lines += _GAP
        return lines[start:stop]


def print_pages(printer: Printer, data_set: DataSet, rows: Array) -> None:
    heading = Printer(printer.machine)
    print_title(heading, data_set.coils.title)
    print_totals(heading, data_set.coils.totals_a)
    for format in (FOUR_BLANK_LINES, _NAMES, _UNITS):
        heading.write(format)
    printer.overflows += heading.overflows + _rows(rows).count_overflows()
    _, along_x, along_z = data_set.shape
    results = _Results(list(heading.printout()), rows, along_z, along_x * along_z)
    # The listing counts a row before it prints it, so the first page is one row short.
    for first in range(-1, len(rows), _ROWS_PER_PAGE):
        printer.line(control="1")
        printer.block(_Page(results, max(first, 0), min(first + _ROWS_PER_PAGE, len(rows))))


def _rows(values: Array) -> Rows:
    return Rows(row_line(_ROW, values.shape[1]), values, "ibm")
