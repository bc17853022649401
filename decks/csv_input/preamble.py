"""What the lines above a table state: `Volume = 0.01 cm3`, `# Radius (m): 0.12`, `Mass,12,mg`."""

from __future__ import annotations

import re
from typing import NamedTuple

from ..problems import DeckError, Place
from .cells import cell_number, split_cells
from .headings import Quantity, read_heading
from .table import CsvTable

_NAME_AND_VALUE = re.compile(r"[#%;/\s]*([^\W\d][^=:]{0,99}?)\s*[=:]\s*(.+)")
_NUMBER_AND_UNIT = re.compile(r"([+-]?[0-9.,]*[0-9.](?:[eE][+-]?[0-9]+)?)\s*(.*)")


class Statement(NamedTuple):
    name: str
    value: str
    place: Place


def statements(table: CsvTable) -> list[Statement]:
    """Every line above the table that gives something a value, from the top."""
    found = []
    for line in table.titles:
        cells = [cell for cell in split_cells(line.text, table.delimiter) if cell]
        place = table.deck.place(line.card, 1, len(line.text))
        whole = cells[0] if len(cells) == 1 else line.text.rstrip(" \t,;|")
        if match := _NAME_AND_VALUE.fullmatch(whole):
            found.append(Statement(match[1], match[2].strip(' \t,;|"'), place))
        elif len(cells) > 1:
            found.append(Statement(cells[0].lstrip("# "), " ".join(cells[1:]), place))
    return found


def stated_number(table: CsvTable, quantity: Quantity) -> tuple[float, Place] | None:
    """A quantity that is stated above the table, times the size of its unit. Raises DeckError if in doubt."""
    found: list[tuple[float, Place]] = []
    for name, value, place in statements(table):
        heading, parts = read_heading(name, (quantity,)), _NUMBER_AND_UNIT.fullmatch(value)
        if not heading or heading.is_loose or not parts or (heading.tag and not quantity.tagged):
            continue
        unit = quantity.unit_of(parts[2]) if parts[2] else heading.unit
        if quantity.units and (heading.flaw or not unit or heading.unit not in ("", unit)):
            units = ", ".join(quantity.units)
            raise DeckError.at(place, f"{name} in row {place.card} needs one unit, from among {units}")
        try:
            number = cell_number(parts[1], frozenset(".")) * quantity.units.get(unit, 1.0)
        except ValueError as cause:
            raise DeckError.at(place, f"{name} in row {place.card} is '{parts[1]}', {cause}") from None
        if found and number != found[0][0]:
            message = f"rows {found[0][1].card} and {place.card} give different values for {quantity.name}"
            raise DeckError.at(place, f"{message}; keep the one that is right")
        found.append((number, place))
    return found[0] if found else None
