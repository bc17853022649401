"""The cells of a turntable file as arrays, each checked by itself, and the rows of each probe."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .....core.nearfield.probe import Array, Indices, Mask
from ....csv_input.table import Column, CsvTable
from ....problems import DeckError, Kind, counted
from ..settings import FARTHEST_M, NEAREST_M
from ..turntable import Source
from .background import NO_RUN, RowKind, row_kinds
from .columns import ANGLE, RUN, SENSOR, TILT, TIME, ProbeColumns

MOST_PROBES = 200
MOST_RUNS = 100
MOST_BACKGROUND_ROWS = 5000

_STRONGEST_NT = 1e12
_LARGEST_ANGLE_DEG = 1e6
_FAILED = frozenset({"", "nan", "-nan", "inf", "-inf", "ovf", "null", "none", "na", "n/a", "#n/a"})


class Rows(NamedTuple):
    """What the probes of a row have in common. A log's angles are NaN."""

    kind: Indices
    angle_deg: Array
    run: Indices
    sensor: Indices | None
    time_s: Array | None


class Cells(NamedTuple):
    """One set of columns. `place_m` is (radius, height); a background row may leave the radius NaN."""

    columns: ProbeColumns
    present: Mask
    field_nt: Array
    place_m: Array
    azimuth_deg: Array | None


def hold_to(table: CsvTable, count: int, most: int, things: str) -> None:
    if count > most:
        message = f"the file has {count:,} {things}, more than the limit of {most:,}"
        raise DeckError.at(table.deck.place(table.header.card), message, Kind.PAST_LIMIT)


def read_rows(table: CsvTable) -> tuple[Rows, list[str]]:
    kind = row_kinds(table)
    is_reading = kind == RowKind.READING
    angle_deg = np.full(len(table), np.nan)
    if column := table.optional_column(ANGLE):
        hold_to(table, int((~is_reading).sum()), MOST_BACKGROUND_ROWS, "rows of background")
        angle_deg = _angles(table, column, is_reading)
    if column := table.optional_column(TILT):
        is_tilted = np.abs(table.numbers(column, is_reading)) > 0
        table.refuse(is_tilted, column, "but the body must stay upright; SA3024 takes tilts, with --tape")
    run, run_names = np.zeros(len(table), np.intp), ["1"]
    if column := table.optional_column(RUN):
        run, run_names = _labels(table, column, is_reading)
        hold_to(table, len(run_names), MOST_RUNS, "runs")
    sensor = None
    if column := table.optional_column(SENSOR):
        sensor, names = _labels(table, column, np.ones(len(table), bool))
        hold_to(table, len(names), MOST_PROBES, "probes")
    # A time with no unit is a clock or a date, and the rows' order stands in for it.
    has_times = not is_reading.all() and any(column.unit for column in table.columns(TIME))
    time_s = table.numbers(table.column(TIME)) if has_times else None
    return Rows(kind, angle_deg, run, sensor, time_s), run_names


def _angles(table: CsvTable, column: Column, wanted: Mask) -> Array:
    angle_deg = table.numbers(column, wanted)
    table.refuse(np.abs(angle_deg) > _LARGEST_ANGLE_DEG, column, "which is too large an angle")
    return angle_deg


def _labels(table: CsvTable, column: Column, needed: Mask) -> tuple[Indices, list[str]]:
    """Each row's label as a number, in the order of their first appearance, and the labels."""
    texts = table.texts(column)
    spellings = {text: number for number, text in enumerate(dict.fromkeys(texts))}
    spelling = np.fromiter(map(spellings.__getitem__, texts), np.intp, len(texts))
    folded = [text.casefold() for text in spellings]
    is_blank = spelling == spellings.get("", -1)
    table.refuse(needed & is_blank, column, f"where the {column.quantity.name.lower()} must be named")
    used, firsts = np.unique(spelling[needed], return_index=True)
    names = dict.fromkeys(folded[at] for at in used[np.argsort(firsts)].tolist())
    numbers = {name: number for number, name in enumerate(names)}
    return np.array([numbers.get(text, NO_RUN) for text in folded])[spelling], list(numbers)


def read_cells(table: CsvTable, columns: ProbeColumns, rows: Rows) -> Cells:
    is_reading = rows.kind == RowKind.READING
    present = np.any([table.filled(column) for column in columns.fields], axis=0)
    # In a log, one probe may well have fewer samples than another.
    if table.columns(ANGLE) and not present.all():
        first = int(present.argmin())
        table.problems.warn(
            table.place(first, columns.fields[0]),
            f"{table.describe(first, columns.fields[0])} is empty, as are its By and Bz; "
            f"{counted(int((~present).sum()), 'such reading is', 'such readings are')} left out",
        )
    if not table.columns(ANGLE):
        present &= ~_failed_samples(table, columns, present)
    field_nt = np.column_stack([table.numbers(column, present) for column in columns.fields])
    for column, values in zip(columns.fields, field_nt.T, strict=True):
        table.refuse(np.abs(values) > _STRONGEST_NT, column, "which is beyond any magnetometer's range")
    place_m = np.zeros((len(table), 2))
    for index, source in enumerate((columns.radius, columns.height)):
        if isinstance(source, Column):
            values = table.numbers(source, present & (is_reading | table.filled(source)))
            least = -FARTHEST_M if index else NEAREST_M
            cause = f"which is not from {least:g} to {FARTHEST_M:g} m"
            table.refuse((values < least) | (values > FARTHEST_M), source, cause)
            place_m[:, index] = values + 0.0
        elif source:
            place_m[:, index] = source
    if columns.radii_by_name_m:
        place_m[:, 0] = np.array(columns.radii_by_name_m)[rows.sensor]
    azimuth_deg = (
        _angles(table, columns.azimuth, present & (is_reading | table.filled(columns.azimuth)))
        if columns.azimuth
        else None
    )
    return Cells(columns, present, field_nt, place_m, azimuth_deg)


def _failed_samples(table: CsvTable, columns: ProbeColumns, present: Mask) -> Mask:
    """Where a logger wrote `nan` or the like for a sample that it missed."""
    has_failed = np.zeros((3, len(table)), bool)
    for failed, column in zip(has_failed, columns.fields, strict=True):
        if not table.is_all_numbers(column):
            failed[:] = present & np.array([text.lower() in _FAILED for text in table.texts(column)])
    samples = has_failed.any(axis=0)
    if samples.any():
        row = int(samples.argmax())
        column, count = columns.fields[has_failed[:, row].argmax()], int(samples.sum())
        left_out = counted(count, "such sample is", "such samples are")
        table.problems.warn(
            table.place(row, column), f"{table.describe(row, column)} holds no reading; {left_out} left out"
        )
    return np.asarray(samples)


def _places(table: CsvTable, place_m: Array) -> Array:
    """In the order of their first rows."""
    # A complex number sorts as the pair does, and many times faster.
    pairs = place_m[:, 0] + 1j * place_m[:, 1]
    places = (
        pairs[:1] if (pairs == pairs[:1]).all() else pairs[np.sort(np.unique(pairs, return_index=True)[1])]
    )
    hold_to(table, len(places), MOST_PROBES, "different radii and heights")
    return np.column_stack([places.real, places.imag])


def magnetometers(table: CsvTable, rows: Rows, cells: Cells) -> list[Indices]:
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
        return [own for mask in at_place for own in _by_azimuth(table, cells, np.flatnonzero(mask))]
    named = np.unique(rows.sensor[is_reading])
    hold_to(table, len(named) * len(places), MOST_PROBES**2, "pairs of probe and place")
    is_stray = cells.present & ~np.isin(rows.sensor, named)
    table.refuse(is_stray, table.column(SENSOR), "but no reading goes with this background")
    return [np.flatnonzero(cells.present & (rows.sensor == sensor)) for sensor in named]


def _by_azimuth(table: CsvTable, cells: Cells, own: Indices) -> list[Indices]:
    """Probes at one radius may stand apart round the table."""
    if cells.azimuth_deg is None or cells.columns.azimuth is None:
        return [own]
    azimuths = cells.azimuth_deg[own]
    distinct = dict.fromkeys(azimuths[~np.isnan(azimuths)].tolist())
    if len(distinct) == 1:
        return [own]
    hold_to(table, len(distinct), MOST_PROBES, "different azimuths of probes")
    for row in own[np.isnan(azimuths)][:1].tolist():
        table.error(row, cells.columns.azimuth, "so this background could be any probe's; give its azimuth")
    return [own[azimuths == azimuth] for azimuth in distinct]


def stands(table: CsvTable, rows: Rows, cells: Cells, own: Indices) -> Iterator[Mask]:
    """Which of one magnetometer's rows belong to each place that it stood at."""
    place_m = cells.place_m[own]
    for place in _places(table, place_m[rows.kind[own] == RowKind.READING]):
        yield ((place_m == place) | np.isnan(place_m)).all(axis=1)


def source_of(table: CsvTable, cells: Cells, readings: Indices, number: int) -> Source:
    columns, first, azimuth_deg = cells.columns, int(readings[0]), None
    if columns.azimuth and cells.azimuth_deg is not None:
        azimuth_deg = float(cells.azimuth_deg[first])
        if (moved := readings[cells.azimuth_deg[readings] != azimuth_deg]).size:
            cause = f"but row {table.lines[first].card} has this probe at another azimuth"
            table.error(int(moved[0]), columns.azimuth, f"{cause}; if they are two, name them under 'Probe'")
    return Source(table, columns.fields, columns.height, first, number, azimuth_deg)
