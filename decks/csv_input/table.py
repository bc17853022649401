"""A table of numbers from a CSV, however a spreadsheet or a person wrote it. Nothing is guessed.

A program states each `Quantity` with its names and units, calls `read_csv`, and takes
`table.numbers(table.column(quantity))`.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..deck import Deck
from ..problems import MOST_OF_A_KIND, DeckError, Kind, Place, Problems, counted
from .cells import cell_number, cell_spans, decimal_marks, looks_numeric, split_cells
from .header import MOST_TITLE_LINES, Header, Row, find_header, is_separator_line, lines_of
from .headings import Heading, Quantity, flaw_in

__all__ = ["HEADER_ROW", "MOST_ROWS", "Column", "CsvTable", "Quantity", "read_csv"]

MOST_ROWS = 200_000
HEADER_ROW = -1

_MOST_UNEVEN_ROWS = 10
_PLAIN_NUMBERS = re.compile(r"[0-9.eE+\-\n]*")
_UNIT_AT_END = re.compile(r" ?(?:°|[^\W\d_]+)\Z")
_COMMENT = re.compile(r"#(?: |$)")
_OTHER = Quantity("other")


@dataclass(frozen=True)
class Column:
    """`index` counts from 0. `unit` is a key of the quantity's units; `tag` is the rest of the heading."""

    index: int
    heading: str
    quantity: Quantity
    unit: str
    tag: tuple[str, ...]
    flaw: str = ""


@dataclass(frozen=True)
class CsvTable:
    """The rows below a header, counted from 0 without the empty ones.

    A fault in the header raises DeckError. A bad cell is recorded in `problems`, and reads as NaN.
    """

    deck: Deck
    problems: Problems
    delimiter: str
    titles: Sequence[Row]
    header: Row
    headings: Sequence[str]
    known: Sequence[Column]
    lines: Sequence[Row]
    rows: Sequence[Sequence[str]]

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def title(self) -> str:
        """The first line above the header, if there is one."""
        cells = split_cells(self.titles[0].text, self.delimiter) if self.titles else []
        return (" " if self.delimiter != "," else ", ").join(filter(None, cells)).lstrip("# ")

    def columns(self, quantity: Quantity) -> list[Column]:
        """Every column of a quantity, from the left."""
        return [column for column in self.known if column.quantity is quantity]

    def optional_column(self, quantity: Quantity) -> Column | None:
        return self.column(quantity) if self.columns(quantity) else None

    def column(self, quantity: Quantity) -> Column:
        """The one column of a quantity that the file has."""
        first, *others = self.columns(quantity)
        if others:
            raise self.header_error(
                others[0], f"holds {quantity.name}, and so does column {first.index + 1}; keep one of them"
            )
        return first

    def other_columns(self) -> list[Column]:
        """The columns that hold no known quantity."""
        known = {column.index for column in self.known}
        return [
            Column(index, heading or "the cell", _OTHER, "", ())
            for index, heading in enumerate(self.headings[: len(self.rows[0])])
            if index not in known
        ]

    def texts(self, column: Column) -> list[str]:
        return [row[column.index] for row in self.rows]

    def numbers(self, column: Column, wanted: NDArray[np.bool_] | None = None) -> NDArray[np.float64]:
        """A column times the size of its unit. Rows that are not `wanted` are not read, and give NaN."""
        units = column.quantity.units
        if units and (column.flaw or not column.unit):
            fault = "states no unit that is known"
            if column.flaw:
                fault = f"has '{column.flaw}', which is not understood and may change the unit or the sign"
            raise self.header_error(
                column, f"{fault}; write it like '{column.quantity.example}', with one of {', '.join(units)}"
            )
        rows = np.arange(len(self)) if wanted is None else np.flatnonzero(wanted)
        values = np.full(len(self), np.nan)
        values[rows] = self._values(column, rows.tolist())
        values *= units.get(column.unit, 1.0)
        return values

    def place(self, row: int, column: Column) -> Place:
        """Where a cell is; the row may be HEADER_ROW."""
        line = self.header if row == HEADER_ROW else self.lines[row]
        return _cell_place(self.deck, line, self.delimiter, column.index, column.heading)

    def describe(self, row: int, column: Column) -> str:
        """`Bx (nT) in row 7, column 3`, with rows as the file counts them."""
        return f"{column.heading} in row {self.lines[row].card}, column {column.index + 1}"

    def error(self, row: int, column: Column, cause: str) -> None:
        """Record that a cell is wrong; the cause follows its text: `which is not above zero`."""
        text = self.rows[row][column.index]
        shown = f"'{text[:40]}'" if text else "empty"
        self.problems.error(self.place(row, column), f"{self.describe(row, column)} is {shown}, {cause}")

    def refuse(self, bad: NDArray[np.bool_], column: Column, cause: str) -> None:
        """Record an error in each row where `bad` holds."""
        for row in np.flatnonzero(bad)[:MOST_OF_A_KIND].tolist():
            self.error(row, column, cause)

    def header_error(self, column: Column, cause: str) -> DeckError:
        where = f"'{column.heading}' in row {self.header.card}, column {column.index + 1}"
        return DeckError.at(self.place(HEADER_ROW, column), f"the heading {where} {cause}")

    @cached_property
    def _decimal_marks(self) -> frozenset[str]:
        cells = [row[column.index] for column in self.known if column.quantity.units for row in self.rows]
        return decimal_marks(cells, self.delimiter)

    def _values(self, column: Column, rows: list[int]) -> list[float]:
        cells = [self.rows[row][column.index] for row in rows]
        text = "\n".join(cells)
        if (self._decimal_marks == {"."} or "." not in text) and _PLAIN_NUMBERS.fullmatch(text):
            try:
                plain = list(map(float, cells))
            except ValueError:
                plain = [np.nan]
            if np.isfinite(plain).all():
                return plain
        values = [np.nan] * len(rows)
        for index, (row, cell) in enumerate(zip(rows, cells, strict=True)):
            try:
                values[index] = cell_number(_without_unit(cell, column), self._decimal_marks)
            except ValueError as cause:
                self.error(row, column, str(cause) if cell else "where a number is needed")
                if self.problems.error_count >= MOST_OF_A_KIND:
                    break
        return values


def read_csv(
    deck: Deck,
    problems: Problems,
    required: Sequence[Quantity],
    optional: Sequence[Quantity] = (),
    most_rows: int = MOST_ROWS,
) -> CsvTable:
    """Find the header that names the `required` quantities, and the rows below it.

    Other columns are ignored. Raises DeckError if there is no such header, or no row under it.
    """
    lines = lines_of(deck, most_rows + MOST_TITLE_LINES + 2)
    header = find_header(deck, lines, (*required, *optional), required)
    header_line, below = lines[header.position], lines[header.position + 1 :]
    if len(below) > most_rows + 1:
        message = f"the file has more rows than the limit of {most_rows:,}"
        raise DeckError.at(deck.place(below[most_rows].card), message, Kind.PAST_LIMIT)
    # The header comes again where files were joined end to end.
    below = [line for line in below if line.text != header_line.text and not _COMMENT.match(line.text)]
    if below and (headings := _with_units_row(deck, header, below[0])):
        header, below = header._replace(headings=headings), below[1:]
    if not below:
        raise DeckError.at(deck.place(header_line.card), "there are no rows of numbers below the header")
    titles = [line for line in lines[: header.position] if not is_separator_line(line)]
    rows = _even_rows(deck, header, below)
    return CsvTable(
        deck, problems, header.delimiter, titles, header_line, header.cells, _columns(header), below, rows
    )


def _without_unit(cell: str, column: Column) -> str:
    """`10°` under `Angle (deg)`. Any other unit stays, and the cell is refused."""
    ending = _UNIT_AT_END.search(cell[-20:]) if column.unit else None
    repeats_unit = ending and column.quantity.unit_of(ending[0]) == column.unit
    return cell[: -len(ending[0])] if ending and repeats_unit else cell


def _columns(header: Header) -> list[Column]:
    named = {
        heading.quantity for heading in header.headings if heading and heading.unit and not heading.is_loose
    }
    columns = [
        Column(index, header.cells[index], heading.quantity, heading.unit, heading.tag, heading.flaw)
        for index, heading in enumerate(header.headings)
        if heading and not (heading.is_loose and heading.quantity in named)
    ]
    # `Angle set` beside `Angle (deg)` is some other thing; `Bx2` beside `Bx1 (nT)` has lost its unit.
    with_unit = {column.quantity for column in columns if column.unit}
    return [
        column
        for column in columns
        if column.unit or column.quantity.tagged or column.quantity not in with_unit
    ]


def _with_units_row(deck: Deck, header: Header, line: Row) -> list[Heading | None]:
    """The headings with the units that the row below them gives; nothing if it is not a row of units."""
    cells = split_cells(line.text, header.delimiter)
    if any(map(looks_numeric, cells)):
        return []
    headings = list(header.headings)
    gives_units = False
    for index, (heading, cell) in enumerate(zip(header.headings, cells, strict=False)):
        if heading and (unit := heading.quantity.unit_of(cell)):
            if heading.unit not in ("", unit):
                place = _cell_place(deck, line, header.delimiter, index, header.cells[index])
                message = f"row {line.card}, column {index + 1} says {unit}, and its heading {heading.unit}"
                raise DeckError.at(place, f"{message}; keep the one that is right")
            headings[index], gives_units = replace(heading, unit=unit), True
        elif heading and flaw_in(cell):
            headings[index] = replace(heading, flaw=cell[:40])
    return headings if gives_units else []


def _even_rows(deck: Deck, header: Header, lines: Sequence[Row]) -> list[list[str]]:
    """The cells of each row. With one too many or too few, the rest would sit under the wrong headings."""
    width = max(index for index, cell in enumerate(header.cells, 1) if cell)
    rows = [split_cells(line.text, header.delimiter) for line in lines]
    usual = min(Counter(map(len, rows)).most_common(1)[0][0], width)
    uneven = Problems()
    for line, row in zip(lines, rows, strict=True):
        if (len(row) < usual or any(row[width:])) and uneven.error_count < _MOST_UNEVEN_ROWS:
            advice = "give every column a heading, and a cell in every row"
            if len(row) > width and header.delimiter == ",":
                advice = "if numbers hold commas, part the cells with semicolons; else add the heading"
            uneven.error(
                _cell_place(deck, line, header.delimiter, min(len(row), width), ""),
                f"row {line.card} has {counted(len(row), 'cell')} under {width} headings; {advice}",
            )
        row += [""] * (width - len(row))
    if uneven.found:
        raise DeckError(uneven.found)
    return rows


def _cell_place(deck: Deck, line: Row, delimiter: str, index: int, heading: str) -> Place:
    spans = cell_spans(line.text, delimiter)
    start, end = spans[index] if index < len(spans) else (len(line.text), len(line.text))
    return deck.place(line.card, start + 1, end, heading)
