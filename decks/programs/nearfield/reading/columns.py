"""The columns of a turntable file, and which of them belong to each probe."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from ....csv_input.cells import cell_number, split_cells
from ....csv_input.clock import SECONDS
from ....csv_input.fields import (
    FROM_THE_CENTRE,
    OUTWARD,
    hold_to_words,
    refuse_background_columns,
    word_error,
)
from ....csv_input.headings import DEGREES, METRES, NANOTESLA, read_heading, words_of
from ....csv_input.preamble import stated_number
from ....csv_input.table import Column, CsvTable, Quantity, has_table
from ....deck import Deck
from ....file_kinds import FileKind
from ....options import Options
from ....problems import DeckError, Place, counted
from ..settings import FARTHEST_M, NEAREST_M, RADII

ANGLE = Quantity(
    "Angle",
    ("theta", "phi", "azimuth", "rotation", "turntable", "table"),
    DEGREES,
    loose_names=("position", "pos", "heading", "bearing", "yaw"),
)
FIELDS = (
    Quantity(
        "Bx", ("x", "br", "brho", "brad", "radial"), NANOTESLA, tagged=True, loose_names=("hx", "mx", "magx")
    ),
    Quantity(
        "By",
        ("y", "bphi", "btheta", "btan", "tangential", "azimuthal"),
        NANOTESLA,
        tagged=True,
        loose_names=("hy", "my", "magy"),
    ),
    Quantity("Bz", ("z", "bvert", "vertical"), NANOTESLA, tagged=True, loose_names=("hz", "mz", "magz")),
)
RADIUS = Quantity("Radius", ("r", "distance", "dist"), METRES, tagged=True, loose_names=("range", "rho"))
HEIGHT = Quantity("Height", ("z", "elevation"), METRES, tagged=True, loose_names=("h", "vertical"))
TIME = Quantity("Time", ("t", "elapsed"), {"s": 1.0, "sec": 1.0, "ms": 1e-3, "min": 60.0, "h": 3600.0})
CLOCK = Quantity(
    "Time",
    ("t", "elapsed", "timestamp", "datetime", "clock", "utc", "millis", "micros", "seconds"),
    SECONDS,
    tagged=True,
    loose_names=("offset",),
)
AZIMUTH = Quantity("Probe azimuth", ("azimuth", "angle", "bearing", "position"), DEGREES, tagged=True)
MARK = Quantity("Mark", ("zero mark", "index mark", "index pulse"))
TILT = Quantity("Tilt", (), DEGREES)
RUN = Quantity("Run", ("turn", "repeat"))
SENSOR = Quantity("Probe", ("sensor", "magnetometer"))
BACKGROUND = Quantity("Background", ("is background",))

REQUIRED = (ANGLE, *FIELDS)
OPTIONAL = (RADIUS, HEIGHT, TILT, TIME, RUN, SENSOR, BACKGROUND)
OF_A_LOG = (ANGLE, RADIUS, HEIGHT, TILT, RUN, SENSOR, BACKGROUND, MARK)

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
_OTHER_SENSORS = frozenset({"acc", "accel", "acceleration", "accelerometer", "gyr", "gyro", "gyroscope"})
_OF_THE_PROBE = frozenset({"probe", "sensor", "magnetometer"})
_RADIUS_MEANS = "the distance from the table's axis to the probe"
_NOT_A_RADIUS = frozenset({"surface", "face", "edge", "wall", "height", "above", "below", "diameter"})


@dataclass(frozen=True)
class ProbeColumns:
    """One set of Bx, By and Bz. Its `radius` is a column, or metres that hold for every row."""

    fields: tuple[Column, ...]
    radius: Column | float | None
    height: Column | None
    azimuth: Column | None = None
    clock: Column | None = None
    setback_m: tuple[float, ...] = (0.0, 0.0, 0.0)
    # For probes that take turns in these columns, in the order of their first rows.
    radii_by_name_m: tuple[float, ...] = ()


class Mount(NamedTuple):
    """What the lines above a table state of a probe."""

    radius_m: float | None
    setback_m: tuple[float, ...] = (0.0, 0.0, 0.0)


class Radii:
    """Deals out --radii to the probes of one file after another."""

    def __init__(self, radii_m: tuple[float, ...]) -> None:
        self.given_m, self._taken = radii_m, 0

    @property
    def left(self) -> int:
        return len(self.given_m) - self._taken

    def take(self, count: int) -> tuple[float, ...]:
        self._taken += count
        if self.left < 0:
            self.finish()
        return self.given_m[self._taken - count : self._taken]

    def finish(self) -> None:
        if self.given_m and self.left:
            given, sets = counted(len(self.given_m), "radius", "radii"), counted(self._taken, "set")
            raise DeckError.at(Place(f"--{RADII.name}"), f"{given} for {sets} of Bx, By and Bz")


def is_turntable_file(deck: Deck, options: Options) -> bool:
    """Whether the headings are those of a turntable test or a spin log, whatever the file is called."""
    return has_table(deck, FIELDS, options)


def _is_spin_log(deck: Deck, options: Options) -> bool:
    return has_table(deck, (CLOCK, *FIELDS), options) and not has_table(deck, REQUIRED, options)


FILE_KINDS = (
    FileKind("a spin log", _is_spin_log, "Time (s),Bx (nT),By (nT),Bz (nT)"),
    FileKind("a turntable test", is_turntable_file, "Angle (deg),Radius (m),Bx (nT),By (nT),Bz (nT)"),
)


def with_azimuths(table: CsvTable, *, is_timed: bool) -> CsvTable:
    """Tells where the probes stand from how far the table has turned, which are both headed as angles.

    Beside a clock, a lone `Azimuth` is the probes' if it changes only from one probe to another.
    """
    angles = table.columns(ANGLE)
    words = {column.index: set(words_of(column.heading)) for column in angles}
    standing = [it for it in angles if words[it.index] & _OF_THE_PROBE]
    if len(standing) in (0, len(angles)):
        standing = [it for it in angles if it in standing or "azimuth" in words[it.index]]
    if len(standing) == len(angles) and not (is_timed and all(_stands_still(table, it) for it in angles)):
        return table
    read = {it.index: read_heading(it.heading, (AZIMUTH,)) for it in standing}
    known = [
        replace(it, quantity=AZIMUTH, tag=heading.tag, flaw=heading.flaw)
        if (heading := read.get(it.index))
        else it
        for it in table.known
    ]
    return replace(table, known=known)


def _stands_still(table: CsvTable, column: Column) -> bool:
    probes = [it.index for it in (*table.columns(RADIUS), *table.columns(SENSOR))]
    rows = table.rows[:: len(table) // 1000 + 1]
    return len({(row[column.index], *(row[at] for at in probes)) for row in rows}) == len(
        {tuple(row[at] for at in probes) for row in rows}
    )


def probe_columns(table: CsvTable, given: Radii, mounts: Mapping[int, Mount]) -> list[ProbeColumns]:
    """One set for a file with a row per probe, several for probes side by side.

    `mounts` go by the index of a probe's Bx column.
    """
    refuse_background_columns(
        table,
        "delete the column, and subtract it yourself or give it as rows with 'background' for an angle",
    )
    keyed = [_by_tag(_of_magnetometers(table.columns(quantity))) for quantity in FIELDS]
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
    azimuths, clocks = _matched(table, AZIMUTH, keys), _clocks(table, keys)
    probes = []
    for key in keys:
        fields = tuple(columns[key] for columns in keyed)
        stated_m, setback_m = mounts.get(fields[0].index, Mount(None))
        radius = radii.get(key) or _headed_radius(table, fields) or stated_m
        if radius is None and len(keys) == 1 and not given.given_m:
            radius = _stated_radius(table)
        probes.append(
            ProbeColumns(fields, radius, heights.get(key), azimuths.get(key), clocks.get(key), setback_m)
        )
        _check_words(table, probes[-1])
    if given.given_m:
        return _with_radii(table, probes, given)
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


def _of_magnetometers(columns: list[Column]) -> list[Column]:
    """Less those of an accelerometer or gyro in the same log, whose g would pass for gauss."""
    return [it for it in columns if not _is_other_sensor(it)] or columns


def _is_other_sensor(column: Column) -> bool:
    return bool(_OTHER_SENSORS.intersection(column.tag)) and column.unit in ("", "G")


def _clocks(table: CsvTable, keys: list[_Key]) -> dict[_Key, Column]:
    """One for each probe, or else for all of them the first that has a unit."""
    columns = table.columns(CLOCK)
    if len(columns) == len(keys) > 1:
        own = _by_tag(columns)
        if set(own) == set(keys):
            return own
        starts = [column.index for column in _of_magnetometers(table.columns(FIELDS[0]))]
        if columns[1].index > starts[0]:
            return dict(zip(keys, columns, strict=True))
    return dict.fromkeys(keys, min(columns, key=lambda it: not it.unit)) if columns else {}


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


def _stated_radius(table: CsvTable) -> float | None:
    """From a line above the table, such as `# Radius = 12 cm`."""
    stated = stated_number(table, replace(RADIUS, tagged=False))
    if stated and not NEAREST_M <= stated[0] <= FARTHEST_M:
        raise DeckError.at(stated[1], f"the radius must be from {NEAREST_M:g} to {FARTHEST_M:g} m")
    return stated[0] if stated else None


def _with_radii(table: CsvTable, probes: list[ProbeColumns], given: Radii) -> list[ProbeColumns]:
    if any(probe.radius is not None for probe in probes):
        message = "the file gives radii of its own; leave out the one or the other"
        raise DeckError.at(Place(f"--{RADII.name}"), message)
    if len(probes) == 1 and (sensor := table.optional_column(SENSOR)):
        names = len({text.casefold() for text in set(table.texts(sensor))})
        # One radius for several names stands for all of them.
        if names > 1 and len(given.given_m) > 1:
            return [replace(probes[0], radii_by_name_m=given.take(names))]
    return [replace(it, radius=radius) for it, radius in zip(probes, given.take(len(probes)), strict=True)]
