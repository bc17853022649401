"""A table of numbers from a CSV, however a spreadsheet or a person wrote it. Nothing is guessed.

A program states each `Quantity` with its names and units, calls `read_csv`, and takes
`table.numbers(table.column(quantity))`.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..deck import Deck
from ..options import Options
from ..problems import MOST_OF_A_KIND, DeckError, Kind, Place, Problems
from .cells import cell_number, decimal_marks, looks_numeric, split_cells
from .header import MOST_TITLE_LINES, Header, is_separator_line
from .headings import Heading, Quantity, flaw_in
from .options import COLUMNS
from .rows import Lines, PlainRows, Row, cell_place, even_rows, is_cut_off, lines_of
from .sheets import headers_by_sheet, locate

__all__ = ["HEADER_ROW", "MOST_ROWS", "Column", "CsvTable", "Quantity", "has_table", "read_csv"]

MOST_ROWS = 200_000
HEADER_ROW = -1

_PLAIN_NUMBERS = re.compile(r"[0-9.eE+\-\n]*")
_UNIT_AT_END = re.compile(r" ?(?:°|[^\W\d_]+)\Z")
_NO_OPTIONS = Options()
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
    If the headings `are_given` by --columns, the `header` is the first row.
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
    are_given: bool = False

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
        if isinstance(self.rows, PlainRows):
            return self.rows.column(column.index)
        return [row[column.index] for row in self.rows]

    def filled(self, column: Column) -> NDArray[np.bool_]:
        if column.index in self._in_bulk:
            return np.ones(len(self), bool)
        return np.fromiter(map(bool, self.texts(column)), bool, len(self))

    def is_all_numbers(self, column: Column) -> bool:
        """Quick, and may be false of a column that is."""
        return column.index in self._in_bulk

    def numbers(self, column: Column, wanted: NDArray[np.bool_] | None = None) -> NDArray[np.float64]:
        """A column times the size of its unit. Rows that are not `wanted` are not read, and give NaN."""
        units = column.quantity.units
        if units and (column.flaw or not column.unit):
            fault = "states no unit that is known"
            if column.flaw:
                fault = f"has '{column.flaw}', which is not understood and may change the unit or the sign"
            advice = f"write it like '{column.quantity.example}', with one of {', '.join(units)}"
            advice += f"; or name all the columns with --{COLUMNS.name}" * (not self.are_given)
            raise self.header_error(column, f"{fault}; {advice}")
        rows = np.arange(len(self)) if wanted is None else np.flatnonzero(wanted)
        values = np.full(len(self), np.nan)
        in_bulk = self._in_bulk.get(column.index)
        values[rows] = self._values(column, rows.tolist()) if in_bulk is None else in_bulk[rows]
        values *= units.get(column.unit, 1.0)
        return values

    def place(self, row: int, column: Column) -> Place:
        """Where a cell is; the row may be HEADER_ROW."""
        line = self.header if row == HEADER_ROW else self.lines[row]
        return cell_place(self.deck, line, self.delimiter, column.index, column.heading)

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
        if self.are_given:
            return DeckError.at(Place(f"--{COLUMNS.name}"), f"the name '{column.heading}' {cause}")
        where = f"'{column.heading}' in row {self.header.card}, column {column.index + 1}"
        return DeckError.at(self.place(HEADER_ROW, column), f"the heading {where} {cause}")

    @cached_property
    def _in_bulk(self) -> dict[int, NDArray[np.float64]]:
        """The columns of a plain log that are all plain numbers, by their index, read in one pass."""
        if not isinstance(self.rows, PlainRows):
            return {}
        ends = self.rows[0], self.rows[-1]
        numeric = [it.index for it in self.known if it.quantity.units]
        indices = [index for index in numeric if all(looks_numeric(row[index]) for row in ends)]
        sample = [row[index] for row in self.rows[:1000] for index in indices]
        if indices and decimal_marks(sample, self.delimiter) == {"."}:
            with suppress(ValueError):
                values = np.loadtxt(
                    self.rows.texts, delimiter=self.rows.separator, usecols=indices, comments=None, ndmin=2
                )
                if len(values) == len(self) and np.isfinite(values).all():
                    return dict(zip(indices, values.T, strict=True))
        return {}

    @cached_property
    def _decimal_marks(self) -> frozenset[str]:
        numeric = [it for it in self.known if it.quantity.units and it.index not in self._in_bulk]
        cells = [cell for column in numeric for cell in self.texts(column)]
        marks = decimal_marks(cells, self.delimiter)
        # Columns of whole numbers are read in bulk too, and show no mark.
        shows_point = any("." in row[index] for row in self.rows[:1000] for index in self._in_bulk)
        return marks | {"."} if shows_point else marks

    def _values(self, column: Column, rows: list[int]) -> list[float]:
        texts = self.texts(column)
        cells = [texts[row] for row in rows]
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
    *,
    options: Options = _NO_OPTIONS,
) -> CsvTable:
    """Find the header that names the `required` quantities, and the rows below it.

    Other columns are ignored. `options` may hold the CSV_SETTINGS. Raises DeckError if there is no such
    header, or no row under it.
    """
    deck, header = locate(deck, (*required, *optional), required, options)
    lines = lines_of(deck, most_rows + MOST_TITLE_LINES + 2)
    header_line, below = lines[header.position], lines[header.position + (not header.is_given) :]
    if len(below) > most_rows + 1:
        message = f"the file has more rows than the limit of {most_rows:,}"
        raise DeckError.at(deck.place(below[most_rows].card), message, Kind.PAST_LIMIT)
    titles = [line for line in lines[: header.position] if not is_separator_line(line)]
    heading_row = _take_replaced_row(deck, problems, header, titles) if header.is_given else header_line.text
    below = below.without(heading_row)
    if below and not header.is_given and (headings := _with_units_row(deck, header, below[0])):
        header, below = header._replace(headings=headings), below[1:]
    if not below:
        raise DeckError.at(deck.place(header_line.card), "there are no rows of numbers below the header")
    below = _without_cut_off_row(deck, problems, below, header.delimiter)
    width = max(index for index, cell in enumerate(header.cells, 1) if cell)
    rows = even_rows(deck, below, header.delimiter, width)
    known = _columns(header)
    return CsvTable(
        deck,
        problems,
        header.delimiter,
        titles,
        header_line,
        header.cells,
        known,
        below,
        rows,
        header.is_given,
    )


def has_table(deck: Deck, required: Sequence[Quantity], options: Options = _NO_OPTIONS) -> bool:
    """Whether headings name the `required` quantities, whatever the file is called. It reads only the top."""
    try:
        headers_by_sheet(deck, required, required, options)
    except DeckError:
        return False
    return True


def _take_replaced_row(deck: Deck, problems: Problems, header: Header, titles: list[Row]) -> str:
    """Take from the titles the file's own headings, or a first row that was caught half way, and give it."""
    cells = split_cells(titles[-1].text, header.delimiter) if titles else []
    if (
        cells
        and cells[-1:] != [""]
        and all(map(looks_numeric, cells[1:] or cells))
        and not cells[0][:1].isalpha()
    ):
        line = titles[-1]
        message = f"row {line.card} does not fill the {len(header.cells)} columns, and is left out"
        problems.warn(deck.place(line.card, 1, len(line.text)), message)
    elif len(cells) != len(header.cells) or any(map(looks_numeric, cells)):
        return ""
    return titles.pop().text


def _without_cut_off_row(deck: Deck, problems: Problems, lines: Lines, delimiter: str) -> Lines:
    if not is_cut_off(deck, lines, delimiter):
        return lines
    card, text = lines[-1]
    problems.warn(deck.place(card, 1, len(text)), f"the last row, {card}, is cut off, and is left out")
    return lines[:-1]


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
                place = cell_place(deck, line, header.delimiter, index, header.cells[index])
                message = f"row {line.card}, column {index + 1} says {unit}, and its heading {heading.unit}"
                raise DeckError.at(place, f"{message}; keep the one that is right")
            headings[index], gives_units = replace(heading, unit=unit), True
        elif heading and flaw_in(cell) and not (heading.unit and cell == "-"):
            headings[index] = replace(heading, flaw=cell[:40])
    return headings if gives_units else []
