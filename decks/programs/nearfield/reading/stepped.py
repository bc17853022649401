"""A table that was turned in steps: each probe's readings against the angle, less their background."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from .....core.nearfield import Probe
from .....core.nearfield.probe import (
    FEWEST_ANGLES,
    WIDEST_GAP_DEG,
    Array,
    Indices,
    Mask,
    distinct_angles,
    drift_weights,
    group_means,
    widest_gap_deg,
)
from ....cards.deck_reader import DeckReader
from ....cards.field_map import CannotFollowError
from ....csv_input.table import HEADER_ROW, CsvTable
from ....problems import counted
from ..settings import ROTATION
from ..turntable import Source, Station
from .background import NO_RUN, RowKind, steps_in_time
from .columns import ANGLE, ProbeColumns
from .rows import MOST_PROBES, Cells, Rows, hold_to, magnetometers, read_cells, read_rows, source_of, stands
from .sweeps import check_sweeps

MOST_READINGS = 100_000
MOST_BACKGROUNDS = 200

# 2π to three decimals is 0.011° short of a turn.
_CLOSURE_DEG = 0.05


def read_stations(
    reader: DeckReader, table: CsvTable, column_sets: list[ProbeColumns], run_names: list[str]
) -> tuple[list[Station], bool]:
    """Also whether the drift went by a column of times. New runs are added to `run_names`."""
    hold_to(table, len(table) * len(column_sets), MOST_READINGS, "readings")
    rows, names = read_rows(table)
    cell_sets = [read_cells(table, columns, rows) for columns in column_sets]
    if reader.problems.error_count:
        raise CannotFollowError
    run_names += [name for name in names if name not in run_names]
    rows = rows._replace(run=np.array([*map(run_names.index, names), NO_RUN])[rows.run])
    probes = [(cells, own) for cells in cell_sets for own in magnetometers(table, rows, cells)]
    stations = [
        station
        for number, (cells, own) in enumerate(probes)
        for station in _stations(reader, table, rows, cells, own, number)
    ]
    if reader.problems.error_count:
        raise CannotFollowError
    stations.sort(key=lambda station: (station.probe.radius_m, station.probe.height_m))
    _check_stations(table, rows, stations)
    check_sweeps(table, [(it.probe, it.rows) for it in stations if it.rows is not None])
    return stations, rows.time_s is not None


def _stations(
    reader: DeckReader, table: CsvTable, rows: Rows, cells: Cells, own: Indices, number: int
) -> Iterator[Station]:
    own = own[~_is_copied_closure(rows, cells, own)]
    times = steps_in_time(rows.kind[own], rows.run[own]) if rows.time_s is None else rows.time_s[own]
    for here in stands(table, rows, cells, own):
        if station := _station(reader, table, rows, cells, own[here], times[here], number):
            yield station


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
    reader: DeckReader, table: CsvTable, rows: Rows, cells: Cells, own: Indices, times: Array, number: int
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
    kept, closing_rows = np.ones(len(readings), bool), {}
    for first, last in _closures(rows.angle_deg[readings], rows.run[readings]):
        field_nt[first], shares[first] = field_nt[[first, last]].mean(0), shares[[first, last]].mean(0)
        kept[last], closing_rows[int(readings[first])] = False, int(readings[last])
    readings = readings[kept]
    angle_deg = rows.angle_deg[readings]
    if not _covers_the_circle(table, readings, angle_deg, radius_m):
        return None
    sign = -1 if reader.options.get(ROTATION) == "counter-clockwise" else 1
    probe = Probe(
        radius_m,
        np.mod(sign * angle_deg, 360),
        field_nt[kept],
        height_m=height_m,
        run=rows.run[readings],
        background_share=shares[kept],
        setback_m=cells.columns.setback_m,
    )
    return Station(
        probe, source_of(table, cells, readings, number), readings, len(sizes), closing_rows=closing_rows
    )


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


def _check_stations(table: CsvTable, rows: Rows, stations: list[Station]) -> None:
    hold_to(table, len(stations), MOST_PROBES, "probes")
    if not stations:
        raise table.header_error(table.column(ANGLE), "has no readings under it")
    if np.nanmax(rows.angle_deg) > 10 * 360 and table.column(ANGLE).unit == "rad":
        message = "the angles run to more than ten turns; are they really in rad?"
        table.problems.warn(table.place(HEADER_ROW, table.column(ANGLE)), message)


def check_backgrounds(probes: Sequence[tuple[Source, float, int]]) -> None:
    """Each probe comes with its radius in m, and the number of its backgrounds."""
    if any(backgrounds for _, _, backgrounds in probes):
        for source, radius_m, backgrounds in probes:
            if not backgrounds:
                source.table.problems.error(
                    source.table.place(source.first_row, source.fields[0]),
                    f"the probe at {radius_m:g} m has no background reading, though others do",
                )
