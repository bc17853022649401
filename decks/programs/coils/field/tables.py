"""FIELD's CSV files: wires by their ends or their vertices, and points."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from .....core.coils.wires import Array
from ....cards.deck_reader import DeckReader
from ....cards.field_map import CannotFollowError
from ....csv_input.cells import looks_numeric
from ....csv_input.header import MOST_TITLE_LINES, find_header
from ....csv_input.headings import read_heading
from ....csv_input.options import COLUMNS
from ....csv_input.rows import lines_of
from ....csv_input.table import HEADER_ROW, MOST_ROWS, CsvTable, Quantity, has_table, read_csv
from ....deck import Deck
from ....options import Options
from ....problems import DeckError, Problems
from ....units import METRES, NANOTESLA, sizes
from ..cards import MOST_AMPERES
from .settings import CURRENTS
from .setup import FARTHEST_M, Setup
from .wire_circuits import WireRows, check_supplies, supplies_of

CSV_HELP = (
    "a row for each wire, under x1, y1, z1, x2, y2, z2, or for each vertex, under x, y, z, with units, like "
    f"`x (mm)`. Optional columns are `current (A)`, `turns`, `circuit` and, for vertices, `coil`. "
    f"At most {MOST_ROWS:,} rows."
)

_VERTEX = tuple(Quantity(axis, units=METRES) for axis in "xyz")
_ENDS = tuple(
    Quantity(f"{axis}{number}", (f"{axis} {word}", f"{word} {axis}"), METRES)
    for number, word in ((1, "start"), (2, "end"))
    for axis in "xyz"
)
_CURRENT = Quantity("current", ("i", "cur"), sizes("A", "A", "mA", "kA"))
_TURNS = Quantity("turns", ("n turns", "number of turns", "windings"))
_CIRCUIT = Quantity("circuit", ("group",))
_COIL = Quantity("coil", ("loop", "path"))
_OPTIONAL = (_CURRENT, _TURNS, _CIRCUIT, _COIL)
_FIELDS = (
    Quantity("bx", ("by", "bz", "b"), NANOTESLA, tagged=True),
    Quantity("hx", ("hy", "hz"), sizes("A/m", "A/m", "kA/m", "Oe"), tagged=True),
)


def is_wire_table(deck: Deck, options: Options) -> bool:
    """A table that also has a field is one of results or readings."""
    found = _quantities_in(deck, options)
    return bool(found) and found.isdisjoint(_FIELDS)


def is_field_map(deck: Deck, options: Options) -> bool:
    """Points and their field, with nothing else, such as a turntable's angle."""
    found = _quantities_in(deck, options)
    return not found.isdisjoint(_FIELDS) and found <= {*_VERTEX, *_FIELDS}


def _quantities_in(deck: Deck, options: Options) -> set[Quantity | None]:
    """Those of a table of positions, with None for any that is unknown.

    Headings such as x, y and z are common, so they count only with a unit of length, or all alone.
    """
    quantities = (*_ENDS, *_VERTEX, *_OPTIONAL, *_FIELDS)
    for first in (_ENDS[0], _VERTEX[0]):
        try:
            cells = (
                options.get(COLUMNS)
                or find_header(deck, lines_of(deck, MOST_TITLE_LINES), quantities, [first]).cells
            )
        except DeckError:
            continue
        headings = [read_heading(cell, quantities) for cell in cells]
        units = {heading.quantity: heading.unit for heading in headings if heading}
        if first in units and (units[first] or (all(headings) and all(map(str.isalnum, cells)))):
            return {heading.quantity if heading else None for heading in headings}
    return set()


def read_wire_table(reader: DeckReader) -> Setup:
    required = _ENDS if has_table(reader.deck, _ENDS[:1], reader.options) else _VERTEX
    table = read_csv(reader.deck, reader.problems, required, _OPTIONAL, options=reader.options)
    if required is _VERTEX:
        _refuse_field_map(table)
    places_m = _places_m(table, required)
    turns, currents_a = (_amounts(table, quantity) for quantity in (_TURNS, _CURRENT))
    circuits, coils = (_labels(table, quantity) for quantity in (_CIRCUIT, _COIL))
    if reader.problems.error_count:
        raise CannotFollowError
    _warn_if_amounts_may_be_unread(table, reader.options)
    reader.pause()
    if required is _ENDS:
        kept, ends_m, advice = np.arange(len(table)), places_m, ""
    else:
        kept = _wire_starts(places_m, list(zip(circuits, coils, strict=True)))
        ends_m, advice = (
            np.hstack([places_m[kept], places_m[kept + 1]]),
            "; end each coil with its first vertex",
        )
    rows = WireRows(
        np.column_stack([ends_m, turns[kept]]), np.array([line.card for line in table.lines])[kept]
    )
    names = [circuits[row] for row in kept] if table.columns(_CIRCUIT) else None
    supplies = supplies_of(rows, currents_a[kept], names)
    check_supplies(reader, supplies, advice)
    return Setup(table.title, reader.deck, supplies)


def _refuse_field_map(table: CsvTable) -> None:
    """Points with a field at each, and nothing that a wire has, would be joined into a meaningless path."""
    fields = [it for it in table.other_columns() if read_heading(it.heading, _FIELDS)]
    if fields and not any(map(table.columns, _OPTIONAL)):
        cause = "shows that this table holds a field, not wires; give it with --points to a file of coils"
        raise table.header_error(fields[0], cause)


def _warn_if_amounts_may_be_unread(table: CsvTable, options: Options) -> None:
    """A column of numbers under an unknown heading may be the current or the turns."""
    given = options.get(CURRENTS)
    if not (given or table.columns(_CURRENT)):
        lack = "`current (A)`, so 1 A flows; --currents sets it"
    elif not table.columns(_TURNS):
        lack = "`turns`, so each wire is one turn"
    else:
        return
    others = [it for it in table.other_columns() if _may_be_an_amount(table.texts(it))]
    if others and not table.are_given:
        message = f"the column '{others[-1].heading}' is not read, and no column is headed {lack}"
        table.problems.warn(table.place(HEADER_ROW, others[-1]), message)


def _may_be_an_amount(cells: list[str]) -> bool:
    """Not if it only numbers the rows."""
    return looks_numeric(cells[0]) and cells[:3] not in (["0", "1", "2"], ["1", "2", "3"])


def read_points(file: Deck, problems: Problems, options: Options) -> Array:
    return _places_m(read_csv(file, problems, _VERTEX, options=options), _VERTEX)


def _places_m(table: CsvTable, quantities: Sequence[Quantity]) -> Array:
    columns = []
    for column in map(table.column, quantities):
        columns.append(table.numbers(column) + 0.0)
        table.refuse(np.abs(columns[-1]) > FARTHEST_M, column, f"which is beyond {FARTHEST_M:g} m")
    return np.column_stack(columns)


def _amounts(table: CsvTable, quantity: Quantity) -> Array:
    """1 in every row, if there is no such column."""
    if not (column := table.optional_column(quantity)):
        return np.ones(len(table))
    amounts = table.numbers(column)
    table.refuse(np.abs(amounts) > MOST_AMPERES, column, f"which is beyond {MOST_AMPERES:g}")
    return amounts


def _labels(table: CsvTable, quantity: Quantity) -> list[str]:
    if not (column := table.optional_column(quantity)):
        return [""] * len(table)
    labels = table.texts(column)
    table.refuse(np.array(labels) == "", column, f"where the {quantity.name}'s name or number is needed")
    return labels


def _wire_starts(vertices_m: Array, labels: Sequence[tuple[str, str]]) -> NDArray[np.intp]:
    """The rows from which a wire leads to the next row.

    A path ends where a label changes. One that is open, but is a run of closed loops, is taken for those.
    """
    points = list(map(tuple, vertices_m.round(9).tolist()))
    breaks = [0, *(row for row in range(1, len(labels)) if labels[row] != labels[row - 1]), len(labels)]
    is_start = np.ones(len(points), bool)
    for first, stop in pairwise(breaks):
        closings, opening = [], first
        for row in range(first, stop):
            if row > opening + 2 and points[row] == points[opening]:
                closings.append(row)
                opening = row + 1
        is_run_of_loops = opening == stop and points[first] != points[stop - 1]
        is_start[closings if is_run_of_loops else [stop - 1]] = False
    return np.flatnonzero(is_start)
