"""A turntable test from a CSV: each probe's readings in the body's frame, less their background."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ....core.nearfield import Probe
from ....core.nearfield.probe import (
    FEWEST_ANGLES,
    WIDEST_GAP_DEG,
    Array,
    Indices,
    distinct_angles,
    drift_weights,
    group_means,
    widest_gap_deg,
)
from ...cards.deck_reader import DeckReader
from ...cards.field_map import CannotFollowError
from ...csv_input.scaling import check_scaling_columns
from ...csv_input.table import HEADER_ROW, Column, CsvTable, read_csv
from ...problems import Place, counted
from .background import RowKind, steps_in_time
from .columns import ANGLE, OPTIONAL, REQUIRED, SENSOR, ProbeColumns, probe_columns
from .rows import MOST_PROBES, Cells, Mask, Rows, hold_to, read_cells, read_rows
from .settings import LIMIT, RADII, ROTATION
from .sweeps import check_sweeps

MOST_READINGS = 100_000
MOST_BACKGROUNDS = 200

CSV_HELP = (
    "A row for each angle and probe, under headings such as Angle (deg), Radius (m), Bx (nT), By (nT), "
    "Bz (nT); or a row for each angle, with the probes side by side under headings such as Bx at 0.5 m (nT). "
    "Run, Probe, Height (m) and Time (s) are optional. Bx points away from the table's axis, By "
    "counter-clockwise seen from above, and Bz up. A background reading has 'before', 'after' or "
    "'background' in place of its angle."
)

# 2π to three decimals is 0.011° short of a turn.
_CLOSURE_DEG = 0.05


@dataclass(frozen=True)
class Station:
    """A probe at one place, and where its readings are in the file. `backgrounds` counts their sets."""

    probe: Probe
    columns: ProbeColumns
    rows: Indices
    angle_deg: Array
    backgrounds: int


@dataclass(frozen=True)
class Turntable:
    """`stations` run outward. A probe's run numbers index `run_names`."""

    table: CsvTable
    stations: list[Station]
    run_names: list[str]
    rotation: str
    is_timed: bool
    limit: float | None

    @property
    def probes(self) -> list[Probe]:
        return [station.probe for station in self.stations]

    @property
    def place(self) -> Place:
        """For a remark on the test as a whole."""
        return Place(self.table.deck.name, self.table.header.card)


def read_turntable(reader: DeckReader) -> Turntable:
    rotation, radii_m, limit = (
        reader.options.get(ROTATION),
        reader.options.get(RADII),
        reader.options.get(LIMIT),
    )
    table = read_csv(reader.deck, reader.problems, REQUIRED, OPTIONAL, MOST_READINGS, options=reader.options)
    column_sets = probe_columns(table, radii_m)
    check_scaling_columns(table)
    hold_to(table, len(table) * len(column_sets), MOST_READINGS, "readings")
    rows, run_names = read_rows(table)
    cell_sets = [read_cells(table, columns, rows.kind) for columns in column_sets]
    if not reader.problems.error_count:
        sign = 1 if rotation == "clockwise" else -1
        stations = [station for cells in cell_sets for station in _stations(table, rows, cells, sign)]
    if reader.problems.error_count:
        raise CannotFollowError
    stations.sort(key=lambda station: (station.probe.radius_m, station.probe.height_m))
    _check_stations(table, stations)
    check_sweeps(table, [(station.probe, station.rows) for station in stations])
    return Turntable(table, stations, run_names, rotation, rows.time_s is not None, limit)


def _stations(table: CsvTable, rows: Rows, cells: Cells, sign: int) -> Iterator[Station]:
    for own in _magnetometers(table, rows, cells):
        own = own[~_is_copied_closure(rows, cells, own)]
        is_reading = rows.kind[own] == RowKind.READING
        times = steps_in_time(rows.kind[own], rows.run[own]) if rows.time_s is None else rows.time_s[own]
        for place in _places(table, cells.place_m[own[is_reading]]):
            here = ((cells.place_m[own] == place) | np.isnan(cells.place_m[own])).all(axis=1)
            if station := _station(table, rows, cells, own[here], times[here], sign):
                yield station


def _places(table: CsvTable, place_m: Array) -> Array:
    # A complex number sorts as the pair does, and many times faster.
    places = np.unique(place_m[:, 0] + 1j * place_m[:, 1])
    hold_to(table, len(places), MOST_PROBES, "different radii and heights")
    return np.column_stack([places.real, places.imag])


def _magnetometers(table: CsvTable, rows: Rows, cells: Cells) -> list[Indices]:
    """The rows of each: by the Probe column, else by place. One with a name may be moved about."""
    is_reading = cells.present & (rows.kind == RowKind.READING)
    places = _places(table, cells.place_m[is_reading])
    is_unplaced = np.isnan(cells.place_m)
    at_place = [cells.present & ((cells.place_m == place) | is_unplaced).all(axis=1) for place in places]
    matches = np.sum(at_place, axis=0)
    blamed = cells.columns.radius if isinstance(cells.columns.radius, Column) else cells.columns.fields[0]
    table.refuse(cells.present & (matches == 0), blamed, "but no reading goes with this background")
    if rows.sensor is None:
        table.refuse(
            matches > 1, blamed, "so this background could be any probe's; give its radius and height"
        )
        return [np.flatnonzero(mask) for mask in at_place]
    named = np.unique(rows.sensor[is_reading])
    hold_to(table, len(named) * len(places), MOST_PROBES**2, "pairs of probe and place")
    is_stray = cells.present & ~np.isin(rows.sensor, named)
    table.refuse(is_stray, table.column(SENSOR), "but no reading goes with this background")
    return [np.flatnonzero(cells.present & (rows.sensor == sensor)) for sensor in named]


def _closures(angle_deg: Array, run: Indices) -> Iterator[tuple[int, int]]:
    """The two readings of each run that are at its ends, and one full turn apart."""
    for number in np.unique(run):
        members = np.flatnonzero((run == number) & ~np.isnan(angle_deg))
        angles = angle_deg[members]
        if members.size and abs(np.ptp(angles) - 360) < _CLOSURE_DEG:
            ends = members[(angles == angles.min()) | (angles == angles.max())]
            if len(ends) == 2:
                yield int(ends[0]), int(ends[1])


def _is_copied_closure(rows: Rows, cells: Cells, own: Indices) -> Mask:
    """A row at 360° that was only copied from 0° is no reading, and took no time."""
    is_copy = np.zeros(len(own), bool)
    for first, last in _closures(rows.angle_deg[own], rows.run[own]):
        is_copy[last] = all(
            np.array_equal(*part[own[[first, last]]]) for part in (cells.field_nt, cells.place_m)
        )
    return is_copy


def _station(
    table: CsvTable, rows: Rows, cells: Cells, own: Indices, times: Array, sign: int
) -> Station | None:
    is_reading = rows.kind[own] == RowKind.READING
    readings = own[is_reading]
    radius_m, height_m = cells.place_m[readings[0]].tolist()
    if not _covers_the_circle(table, readings, rows.angle_deg[readings], radius_m):
        return None
    background_times, group, sizes = np.unique(times[~is_reading], return_inverse=True, return_counts=True)
    hold_to(table, len(sizes), MOST_BACKGROUNDS, "backgrounds for one probe")
    field_nt, shares = cells.field_nt[readings], np.zeros((len(readings), 0))
    if sizes.size:
        weights = drift_weights(times[is_reading], background_times)
        field_nt = field_nt - weights @ group_means(group, cells.field_nt[own[~is_reading]])
        shares = weights / np.sqrt(sizes)
    kept = np.ones(len(readings), bool)
    for first, last in _closures(rows.angle_deg[readings], rows.run[readings]):
        field_nt[first], shares[first] = field_nt[[first, last]].mean(0), shares[[first, last]].mean(0)
        kept[last] = False
    readings = readings[kept]
    angle_deg = rows.angle_deg[readings]
    if not _covers_the_circle(table, readings, angle_deg, radius_m):
        return None
    probe = Probe(
        radius_m,
        np.mod(sign * angle_deg, 360),
        field_nt[kept],
        height_m=height_m,
        run=rows.run[readings],
        background_share=shares[kept],
    )
    return Station(probe, cells.columns, readings, angle_deg, len(sizes))


def _covers_the_circle(table: CsvTable, readings: Indices, angle_deg: Array, radius_m: float) -> bool:
    column, count, gap = table.column(ANGLE), distinct_angles(angle_deg), widest_gap_deg(angle_deg)
    if count < FEWEST_ANGLES:
        fault = f"has {counted(count, 'angle')}, and needs {FEWEST_ANGLES}; its rows must all give one radius"
    elif gap > WIDEST_GAP_DEG:
        fault = (
            f"has a gap of {gap:.4g} degrees in its angles, and half a turn is the most that can be bridged; "
            f"are they really in {column.unit}?"
        )
    else:
        return True
    row = int(readings[0])
    message = f"the probe at {radius_m:g} m, first read in row {table.lines[row].card}, {fault}"
    table.problems.error(table.place(row, column), message)
    return False


def _check_stations(table: CsvTable, stations: list[Station]) -> None:
    hold_to(table, len(stations), MOST_PROBES, "probes")
    if not stations:
        raise table.header_error(table.column(ANGLE), "has no readings under it")
    if any(station.backgrounds for station in stations):
        for station in stations:
            if not station.backgrounds:
                table.problems.error(
                    table.place(int(station.rows[0]), station.columns.fields[0]),
                    f"the probe at {station.probe.radius_m:g} m has no background reading, though others do",
                )
    for station in stations:
        if station.angle_deg.max() > 10 * 360 and table.column(ANGLE).unit == "rad":
            message = "the angles run to more than ten turns; are they really in rad?"
            table.problems.warn(table.place(HEADER_ROW, table.column(ANGLE)), message)
            break
