"""The columns of a turntable file, and which of them belong to each probe."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, replace

from ...csv_input.cells import cell_number, split_cells
from ...csv_input.fields import FROM_THE_CENTRE, OUTWARD, hold_to_words, refuse_background_columns, word_error
from ...csv_input.headings import DEGREES, METRES, NANOTESLA
from ...csv_input.table import Column, CsvTable, Quantity, has_table
from ...deck import Deck
from ...file_kinds import FileKind
from ...options import Options
from ...problems import DeckError, Place, counted
from .settings import FARTHEST_M, NEAREST_M, RADII

ANGLE = Quantity(
    "Angle",
    ("theta", "phi", "azimuth", "rotation", "turntable", "table"),
    DEGREES,
    loose_names=("position", "pos", "heading", "bearing", "yaw"),
)
FIELDS = (
    Quantity("Bx", ("x", "br", "brho", "brad", "radial"), NANOTESLA, tagged=True, loose_names=("hx",)),
    Quantity(
        "By",
        ("y", "bphi", "btheta", "btan", "tangential", "azimuthal"),
        NANOTESLA,
        tagged=True,
        loose_names=("hy",),
    ),
    Quantity("Bz", ("z", "bvert", "vertical"), NANOTESLA, tagged=True, loose_names=("hz",)),
)
RADIUS = Quantity("Radius", ("r", "distance", "dist"), METRES, tagged=True, loose_names=("range", "rho"))
HEIGHT = Quantity("Height", ("z", "elevation"), METRES, tagged=True, loose_names=("h", "vertical"))
TIME = Quantity("Time", ("t", "elapsed"), {"s": 1.0, "sec": 1.0, "ms": 1e-3, "min": 60.0, "h": 3600.0})
TILT = Quantity("Tilt", (), DEGREES)
RUN = Quantity("Run", ("turn", "repeat"))
SENSOR = Quantity("Probe", ("sensor", "magnetometer"))
BACKGROUND = Quantity("Background", ("is background",))

REQUIRED = (ANGLE, *FIELDS)
OPTIONAL = (RADIUS, HEIGHT, TILT, TIME, RUN, SENSOR, BACKGROUND)

# Not the 5 of `0_5m`, the 2 of `1/2 m`, nor the 1 of `Bx 1 in nT`.
_LENGTH = re.compile(
    r"(?<![\d.,])(\d+[.,p]\d+|(?<![^\W_])\.\d+|(?<!\d[_p/])\d+)[ _]?"
    r"(mm|cm|m|ft|in(?![ _]+[^\W\d]))(?![^\W_])",
    re.IGNORECASE,
)
_SENSES = (
    (OUTWARD, "the field away from the table's axis"),
    ({"ccw", "counterclockwise", "anticlockwise"}, "the field counter-clockwise, seen from above"),
    ({"up", "upward", "upwards"}, "the upward field"),
)
# Even when all three headings have one of these, it is no probe's name.
_OTHER_FRAMES = frozenset(
    {"down", "downward", "inward", "inverted", "reversed", "flipped", "negated", "neg", "negative"}
    | {"ned", "enu", "body", "abs", "absolute", "gradient"}
)
_RADIUS_MEANS = "the distance from the table's axis to the probe"
_NOT_A_RADIUS = frozenset({"surface", "face", "edge", "wall", "height", "above", "below", "diameter"})


@dataclass(frozen=True)
class ProbeColumns:
    """One set of Bx, By and Bz. Its `radius` is a column, or metres that hold for every row."""

    fields: tuple[Column, ...]
    radius: Column | float | None
    height: Column | None


def is_turntable_file(deck: Deck, options: Options) -> bool:
    """Whether the headings are those of a turntable test or a spin log, whatever the file is called."""
    return has_table(deck, FIELDS, options)


TURNTABLE_FILE = FileKind(
    "a turntable test", is_turntable_file, "Angle (deg),Radius (m),Bx (nT),By (nT),Bz (nT)"
)


def probe_columns(table: CsvTable, radii_m: tuple[float, ...]) -> list[ProbeColumns]:
    """One set for a file with a row per probe, several for probes side by side."""
    refuse_background_columns(
        table,
        "delete the column, and subtract it yourself or give it as rows with 'background' for an angle",
    )
    keyed = [_by_tag(table.columns(quantity)) for quantity in FIELDS]
    if all(len(columns) == 1 for columns in keyed):
        keyed = [dict.fromkeys(keyed[0], *columns.values()) for columns in keyed]
    for columns in keyed:
        for key, column in columns.items():
            if lacking := [
                axis.name for axis, others in zip(FIELDS, keyed, strict=True) if key not in others
            ]:
                cause = f"has no {' or '.join(lacking)} headed like it; each probe needs Bx, By and Bz"
                raise table.header_error(column, cause)
    keys = list(keyed[0])
    radii, heights = _matched(table, RADIUS, keys), _matched(table, HEIGHT, keys)
    probes = []
    for key in keys:
        fields = tuple(columns[key] for columns in keyed)
        probes.append(ProbeColumns(fields, radii.get(key) or _headed_radius(table, fields), heights.get(key)))
        _check_words(table, probes[-1])
    if radii_m:
        return _with_radii(probes, radii_m)
    for probe in probes:
        if probe.radius is None:
            raise table.header_error(
                probe.fields[0],
                "has no radius; add a column such as 'Radius (m)' or 'Radius 1 (m)', head it like "
                "'Bx at 0.5 m (nT)', or give --radii",
            )
    return probes


def _check_words(table: CsvTable, probe: ProbeColumns) -> None:
    """What Bx, By and Bz all say names the probe. Any other word must leave the column's meaning alone."""
    name = set.intersection(*(set(column.tag) for column in probe.fields)) - _OTHER_FRAMES
    for column, (words, meaning) in zip(probe.fields, _SENSES, strict=True):
        hold_to_words(table, column, {*name, *words, *METRES}, meaning)
    if isinstance(probe.radius, Column):
        hold_to_words(table, probe.radius, name | FROM_THE_CENTRE | {"radial"}, _RADIUS_MEANS)
    elif probe.radius and (wrong := name & _NOT_A_RADIUS):
        raise word_error(
            table, probe.fields[0], min(wrong), "the field at a stated distance from the table's axis"
        )
    if probe.height:
        words = name | (FROM_THE_CENTRE - {"table", "turntable"}) | {"above", "body", "offset", "up"}
        hold_to_words(table, probe.height, words, "the probe's height above the body's centre")


_Key = tuple[tuple[str, ...], int]


def _by_tag(columns: list[Column]) -> dict[_Key, Column]:
    """Columns with the same heading are told apart by their order."""
    seen: Counter[tuple[str, ...]] = Counter()
    keyed = {}
    for column in columns:
        keyed[column.tag, seen[column.tag]] = column
        seen[column.tag] += 1
    return keyed


def _matched(table: CsvTable, quantity: Quantity, keys: list[_Key]) -> dict[_Key, Column]:
    columns = _by_tag(table.columns(quantity))
    if columns and len(keys) == 1:
        return {keys[0]: table.column(quantity)}
    for key, column in columns.items():
        if key not in keys or len(columns) < len(keys):
            first, second = table.columns(FIELDS[0])[:2]
            raise table.header_error(
                column,
                f"does not go with one of the {len(keys)} sets of Bx, By and Bz, such as '{first.heading}' "
                f"and '{second.heading}'; delete any set that is not a probe's readings, or give each its "
                f"own {quantity.name.lower()}, numbered as its fields are",
            )
    return columns


def _headed_radius(table: CsvTable, fields: tuple[Column, ...]) -> float | None:
    """A length in the heading, or in a cell just above it that spans the probe's columns."""
    lengths = _LENGTH.findall(fields[0].heading)
    if not lengths and table.titles and len(table.columns(FIELDS[0])) > 1:
        above = split_cells(table.titles[-1].text, table.delimiter)
        if len(above) == len(table.headings):
            lengths = [length for column in fields for length in _LENGTH.findall(above[column.index])]
    if not lengths:
        return None
    if len(set(lengths)) > 1:
        raise table.header_error(fields[0], "has more than one length that could be its radius")
    digits, unit = lengths[0]
    try:
        radius_m = cell_number(digits.lower().replace("p", "."), frozenset(".")) * METRES[unit.lower()]
    except ValueError as cause:
        raise table.header_error(fields[0], f"has the radius {digits}, {cause}") from None
    if not NEAREST_M <= radius_m <= FARTHEST_M:
        raise table.header_error(fields[0], f"needs a radius from {NEAREST_M:g} to {FARTHEST_M:g} m")
    return radius_m


def _with_radii(probes: list[ProbeColumns], radii_m: tuple[float, ...]) -> list[ProbeColumns]:
    place = Place(f"--{RADII.name}")
    if any(probe.radius is not None for probe in probes):
        raise DeckError.at(place, "the file gives radii of its own; leave out the one or the other")
    if len(radii_m) != len(probes):
        sets = counted(len(probes), "set")
        raise DeckError.at(place, f"{counted(len(radii_m), 'radius', 'radii')} for {sets} of Bx, By and Bz")
    return [replace(probe, radius=radius) for probe, radius in zip(probes, radii_m, strict=True)]
