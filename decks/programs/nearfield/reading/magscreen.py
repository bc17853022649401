"""What the magscreen tool writes above its readings.

Each probe has five columns, of which the first tags the row: G for the test, P for a property of the
probe, H for the headings and D for data.
"""

from __future__ import annotations

from collections.abc import Iterator

from ....csv_input.cells import cell_number, split_cells
from ....csv_input.headings import METRES
from ....csv_input.rows import Row, cell_place
from ....csv_input.table import CsvTable
from ....problems import DeckError
from ..axes import parse_axes
from ..settings import FARTHEST_M, NEAREST_M
from .columns import FIELDS, RADIUS, Mount

# Its probes lie along z, but any way up.
USUAL_AXES = parse_axes("z,x,y")._replace(is_auto=True)

_TAG_TO_BX = 2
_WIDTH = 5
_DEEPEST_SENSOR_M = 0.2


def is_its_file(table: CsvTable) -> bool:
    return table.headings[0] == "H" and any(_rows(table, 0, "P"))


def title(table: CsvTable) -> str:
    stated = {cells[1]: cells[2] for _, cells in _rows(table, 0, "G")}
    return ": ".join(filter(None, (stated.get("Part"), stated.get("Title"))))


def mounts(table: CsvTable) -> dict[int, Mount]:
    """By the index of each probe's Bx column. Empty for any other file."""
    if not is_its_file(table):
        return {}
    return {column.index: _mount(table, column.index - _TAG_TO_BX) for column in table.columns(FIELDS[0])}


def _rows(table: CsvTable, start: int, tag: str) -> Iterator[tuple[Row, list[str]]]:
    for line in table.titles:
        cells = [*split_cells(line.text, table.delimiter)[start : start + _WIDTH], *[""] * _WIDTH]
        if cells[0] == tag:
            yield line, cells


def _mount(table: CsvTable, start: int) -> Mount:
    def metres(line: Row, cells: list[str], at: int, unit: str, least: float, most: float) -> float:
        try:
            if not unit:
                raise ValueError("which needs a unit after it, such as [cm]")
            length_m = cell_number(cells[at], frozenset(".")) * METRES[unit]
            if not least <= length_m <= most:
                raise ValueError(f"which is not from {least:g} to {most:g} m")
        except ValueError as cause:
            place = cell_place(table.deck, line, table.delimiter, start + at, cells[1])
            where = f"{cells[1]} in row {line.card}, column {start + at + 1}"
            raise DeckError.at(place, f"{where} is '{cells[at][:40]}', {cause}") from None
        return length_m

    radius_m, setbacks_m = None, None
    for line, cells in _rows(table, start, "P"):
        name, _, unit = cells[1].partition("_")
        if name == "Distance":
            radius_m = metres(line, cells, 2, RADIUS.unit_of(unit or cells[3]), NEAREST_M, FARTHEST_M)
        elif name == "Offset":
            unit = RADIUS.unit_of(unit)
            setbacks_m = tuple(metres(line, cells, at, unit, 0, _DEEPEST_SENSOR_M) for at in (2, 3, 4))
    if setbacks_m is None:
        table.problems.warn(
            table.deck.place(table.header.card),
            f"the probe in columns {start + 1} to {start + _WIDTH} has no row of Offset_cm, so its sensors "
            "are taken to lie at its Distance",
        )
    return Mount(radius_m, setbacks_m or (0.0, 0.0, 0.0))
