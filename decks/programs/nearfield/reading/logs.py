"""A log by time, with no angles: each probe's samples in order, less their background."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from .....core.nearfield.probe import Array, Indices, Mask, group_means
from .....core.nearfield.spin import Log
from ....cards.deck_reader import DeckReader
from ....cards.field_map import CannotFollowError
from ....csv_input.clock import read_times
from ....csv_input.table import Column, CsvTable
from ..turntable import LoggedProbe
from .background import RowKind
from .columns import CLOCK, MARK, ProbeColumns
from .rows import Cells, Rows, hold_to, magnetometers, read_cells, read_rows, source_of, stands

MOST_SAMPLES = 12_000_000

# Stamps that are made as samples arrive may be out of order by so many steps.
_MOST_STEPS_BACK = 10
_OFF, _ON = ("", "0", "no", "false"), ("yes", "true", "x")


def read_logs(reader: DeckReader, table: CsvTable, column_sets: list[ProbeColumns]) -> list[LoggedProbe]:
    hold_to(table, len(table) * len(column_sets), MOST_SAMPLES, "samples")
    rows, _ = read_rows(table)
    is_marked = _marks(table)
    found: list[LoggedProbe] = []
    numbers = 0
    for columns in column_sets:
        reader.pause()
        cells, clock = read_cells(table, columns, rows), columns.clock
        assert clock
        is_timed = cells.present & (rows.kind == RowKind.READING)
        times, unit = read_times(table, clock, is_timed)
        if reader.problems.error_count:
            continue
        for magnetometer in magnetometers(table, rows, cells):
            for here in stands(table, rows, cells, magnetometer):
                own = magnetometer[here]
                for samples in _spins(table, clock, rows, own, times):
                    found.append(_logged(table, rows, cells, own, samples, times, is_marked, numbers, unit))
            numbers += 1
    if reader.problems.error_count:
        raise CannotFollowError
    if not found:
        raise table.header_error(table.columns(CLOCK)[0], "has no readings beside it")
    return found


def _marks(table: CsvTable) -> Mask:
    column = table.optional_column(MARK)
    if not column:
        return np.zeros(len(table), bool)
    texts = np.array(table.texts(column))
    kinds, kind = np.unique(texts, return_inverse=True)
    words = [text.lower().removesuffix(".0") for text in kinds.tolist()]
    is_known = np.array([word in (*_OFF, *_ON) or word.isdigit() for word in words])
    table.refuse(~is_known[kind], column, "where 1 marks the zero, and 0 or nothing does not")
    return np.array([word not in _OFF for word in words])[kind]


def _spins(table: CsvTable, clock: Column, rows: Rows, own: Indices, times: Array) -> Iterator[Indices]:
    """The readings of each run, in the order of time. The table may have stood still between two."""
    readings = own[rows.kind[own] == RowKind.READING]
    for run in np.flatnonzero(np.bincount(rows.run[readings])):
        samples = readings[rows.run[readings] == run]
        steps = np.diff(times[samples])
        if (steps < 0).sum() > (steps > 0).sum():
            samples, steps = samples[::-1], -steps[::-1]
        usual = np.median(steps[steps > 0]) if (steps > 0).any() else 0
        if (jumps := np.flatnonzero(steps < -_MOST_STEPS_BACK * usual)).size:
            before, after = samples[jumps[0] : jumps[0] + 2].tolist()
            cause = f"which is earlier than row {table.lines[before].card}'s"
            advice = "if the clock started again, number the logs under 'Run', or the probes under 'Probe'"
            table.error(after, clock, f"{cause}; {advice}")
        yield samples[np.argsort(times[samples], kind="stable")]


def _logged(
    table: CsvTable,
    rows: Rows,
    cells: Cells,
    own: Indices,
    samples: Indices,
    times: Array,
    is_marked: Mask,
    number: int,
    unit: str,
) -> LoggedProbe:
    time_s, field_nt = _spread(times[samples]), cells.field_nt[samples]
    background_nt, sets, count = _background(rows, cells, own, samples, time_s)
    radius_m, height_m = cells.place_m[samples[0]].tolist()
    log = Log(
        radius_m,
        time_s,
        field_nt - background_nt,
        height_m=height_m,
        setback_m=cells.columns.setback_m,
        background_samples=count,
    )
    # A mark may last for several samples, and stands for their middle.
    edges = np.flatnonzero(np.diff(is_marked[samples].astype(int), prepend=0, append=0))
    marks_s = (time_s[edges[::2]] + time_s[edges[1::2] - 1]) / 2
    return LoggedProbe(log, source_of(table, cells, samples, number), samples, sets, marks_s, unit)


def _spread(time_s: Array) -> Array:
    """A clock that shows whole seconds gives many samples one stamp; they are spaced evenly after it."""
    starts = np.flatnonzero(np.diff(time_s, prepend=-np.inf) > 0)
    if not 2 < len(starts) < 0.6 * len(time_s):
        return time_s
    # The first stamp was caught part of the way through.
    known, positions = time_s[starts[1:]], np.arange(len(time_s))
    step = float(np.median(np.diff(known) / np.diff(starts[1:])))
    beyond = positions - np.clip(positions, starts[1], starts[-1])
    return np.asarray(np.interp(positions, starts[1:], known) + step * beyond)


def _background(
    rows: Rows, cells: Cells, own: Indices, samples: Indices, time_s: Array
) -> tuple[Array, int, int]:
    """The field under each sample, the number of sets that it is from, and the readings in those sets.

    Background rows that stand together are one set, which is timed by the readings beside it.
    """
    kinds = rows.kind[own]
    is_background = kinds != RowKind.READING
    if not is_background.any():
        return np.zeros(3), 0, 0
    group = np.unique(np.cumsum(np.diff(kinds, prepend=-1) != 0)[is_background], return_inverse=True)[1]
    means = group_means(group, cells.field_nt[own[is_background]])
    position, kind = group_means(group, np.column_stack([own, kinds])[is_background].astype(float)).T
    in_file = np.argsort(samples)
    at_s = np.interp(position, samples[in_file], time_s[in_file])
    at_s = np.select([kind == RowKind.BEFORE, kind == RowKind.AFTER], [time_s[0], time_s[-1]], at_s)
    # Of the sets that belong to other runs, only the nearest on each side has a bearing on this one.
    order = np.lexsort((position, at_s))
    field_nt = np.column_stack([np.interp(time_s, at_s[order], part) for part in means[order].T])
    return field_nt, len(means), int(np.bincount(group).min()) * min(len(means), 2)
