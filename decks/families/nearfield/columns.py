"""The columns of a turntable file, and which of them belong to each probe."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, replace

from ...problems import DeckError, Place, counted
from ...sheet import Column, Quantity, Sheet
from ...sheet_cells import cell_number, split_cells
from ...sheet_headings import DEGREES, METRES, NANOTESLA
from .settings import FARTHEST_M, NEAREST_M, RADII

ANGLE = Quantity("Angle", ("theta", "phi", "azimuth", "rotation", "turntable", "table"), DEGREES)
FIELDS = (
    Quantity("Bx", ("x", "br", "radial"), NANOTESLA, tagged=True),
    Quantity("By", ("y", "tangential"), NANOTESLA, tagged=True),
    Quantity("Bz", ("z", "vertical"), NANOTESLA, tagged=True),
)
RADIUS = Quantity("Radius", ("r", "distance"), METRES, tagged=True)
HEIGHT = Quantity("Height", ("z", "elevation"), METRES, tagged=True)
TIME = Quantity("Time", ("t", "elapsed"), {"s": 1.0, "sec": 1.0, "ms": 1e-3, "min": 60.0, "h": 3600.0})
TILT = Quantity("Tilt", (), DEGREES)
RUN = Quantity("Run", ("turn", "repeat"))
SENSOR = Quantity("Probe", ("sensor", "magnetometer"))
BACKGROUND = Quantity("Background", ("is background",))

REQUIRED = (ANGLE, *FIELDS)
OPTIONAL = (RADIUS, HEIGHT, TILT, TIME, RUN, SENSOR, BACKGROUND)

# Not the 5 of `0_5m`, nor the 1 of `Bx 1 in nT`.
_LENGTH = re.compile(
    r"(?<![\d.,])(\d+[.,]\d+|(?<!\d[_p])\d+)[ _]?(mm|cm|m|ft|in(?![ _]+[^\W\d]))(?![^\W_])", re.IGNORECASE
)


@dataclass(frozen=True)
class ProbeColumns:
    """One set of Bx, By and Bz. Its `radius` is a column, or metres that hold for every row."""

    fields: tuple[Column, ...]
    radius: Column | float | None
    height: Column | None


def probe_columns(sheet: Sheet, radii_m: tuple[float, ...]) -> list[ProbeColumns]:
    """One set for a file with a row per probe, several for probes side by side."""
    keyed = [_by_tag(sheet.columns(quantity)) for quantity in FIELDS]
    if all(len(columns) == 1 for columns in keyed):
        keyed = [dict.fromkeys(keyed[0], *columns.values()) for columns in keyed]
    for columns in keyed:
        for key, column in columns.items():
            if lacking := [
                axis.name for axis, others in zip(FIELDS, keyed, strict=True) if key not in others
            ]:
                cause = f"has no {' or '.join(lacking)} headed like it; each probe needs Bx, By and Bz"
                raise sheet.header_error(column, cause)
    keys = list(keyed[0])
    radii, heights = _matched(sheet, RADIUS, keys), _matched(sheet, HEIGHT, keys)
    probes = []
    for key in keys:
        fields = tuple(columns[key] for columns in keyed)
        probes.append(ProbeColumns(fields, radii.get(key) or _headed_radius(sheet, fields), heights.get(key)))
    if radii_m:
        return _with_radii(probes, radii_m)
    for probe in probes:
        if probe.radius is None:
            raise sheet.header_error(
                probe.fields[0],
                "has no radius; add a column such as 'Radius (m)' or 'Radius 1 (m)', head it like "
                "'Bx at 0.5 m (nT)', or give --radii",
            )
    return probes


_Key = tuple[tuple[str, ...], int]


def _by_tag(columns: list[Column]) -> dict[_Key, Column]:
    """Columns with the same heading are told apart by their order."""
    seen: Counter[tuple[str, ...]] = Counter()
    keyed = {}
    for column in columns:
        keyed[column.tag, seen[column.tag]] = column
        seen[column.tag] += 1
    return keyed


def _matched(sheet: Sheet, quantity: Quantity, keys: list[_Key]) -> dict[_Key, Column]:
    columns = _by_tag(sheet.columns(quantity))
    if columns and len(keys) == 1:
        return {keys[0]: sheet.column(quantity)}
    for key, column in columns.items():
        if key not in keys or len(columns) < len(keys):
            raise sheet.header_error(
                column,
                f"does not go with one of the {len(keys)} sets of Bx, By and Bz; give each set its own "
                f"{quantity.name.lower()}, numbered as its fields are",
            )
    return columns


def _headed_radius(sheet: Sheet, fields: tuple[Column, ...]) -> float | None:
    """A length in the heading, or in a cell just above it that spans the probe's columns."""
    lengths = _LENGTH.findall(fields[0].heading)
    if not lengths and sheet.titles and len(sheet.columns(FIELDS[0])) > 1:
        above = split_cells(sheet.titles[-1].text, sheet.delimiter)
        if len(above) == len(sheet.headings):
            lengths = [length for column in fields for length in _LENGTH.findall(above[column.index])]
    if not lengths:
        return None
    if len(set(lengths)) > 1:
        raise sheet.header_error(fields[0], "has more than one length that could be its radius")
    digits, unit = lengths[0]
    try:
        radius_m = cell_number(digits, frozenset(".")) * METRES[unit.lower()]
    except ValueError as cause:
        raise sheet.header_error(fields[0], f"has the radius {digits}, {cause}") from None
    if not NEAREST_M <= radius_m <= FARTHEST_M:
        raise sheet.header_error(fields[0], f"needs a radius from {NEAREST_M:g} to {FARTHEST_M:g} m")
    return radius_m


def _with_radii(probes: list[ProbeColumns], radii_m: tuple[float, ...]) -> list[ProbeColumns]:
    place = Place(f"--{RADII.name}")
    if any(probe.radius is not None for probe in probes):
        raise DeckError.at(place, "the file gives radii of its own; leave out the one or the other")
    if len(radii_m) != len(probes):
        sets = counted(len(probes), "set")
        raise DeckError.at(place, f"{counted(len(radii_m), 'radius', 'radii')} for {sets} of Bx, By and Bz")
    return [replace(probe, radius=radius) for probe, radius in zip(probes, radii_m, strict=True)]
