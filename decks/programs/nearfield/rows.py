"""The cells of a turntable file as arrays, each checked by itself."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....core.nearfield.probe import Array, Indices
from ...csv_input.table import Column, CsvTable
from ...problems import DeckError, Kind, counted
from .background import NO_RUN, RowKind, row_kinds
from .columns import ANGLE, RUN, SENSOR, TILT, TIME, ProbeColumns
from .settings import FARTHEST_M, NEAREST_M

MOST_PROBES = 200
MOST_RUNS = 100
MOST_BACKGROUND_ROWS = 5000

_STRONGEST_NT = 1e12
_LARGEST_ANGLE_DEG = 1e6

Mask = NDArray[np.bool_]


class Rows(NamedTuple):
    """What the probes of a row have in common."""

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


def hold_to(table: CsvTable, count: int, most: int, things: str) -> None:
    if count > most:
        message = f"the file has {count:,} {things}, more than the limit of {most:,}"
        raise DeckError.at(table.deck.place(table.header.card), message, Kind.PAST_LIMIT)


def read_rows(table: CsvTable) -> tuple[Rows, list[str]]:
    kind = row_kinds(table)
    is_reading = kind == RowKind.READING
    hold_to(table, int((~is_reading).sum()), MOST_BACKGROUND_ROWS, "rows of background")
    angle_deg = table.numbers(table.column(ANGLE), is_reading)
    table.refuse(np.abs(angle_deg) > _LARGEST_ANGLE_DEG, table.column(ANGLE), "which is too large an angle")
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


def _labels(table: CsvTable, column: Column, needed: Mask) -> tuple[Indices, list[str]]:
    """Each row's label as a number, in the order of their first appearance, and the labels."""
    texts = np.array([text.casefold() for text in table.texts(column)], dtype=object)
    table.refuse(needed & (texts == ""), column, f"where the {column.quantity.name.lower()} must be named")
    numbers = {name: number for number, name in enumerate(dict.fromkeys(texts[needed]))}
    return np.array([numbers.get(text, NO_RUN) for text in texts]), list(numbers)


def read_cells(table: CsvTable, columns: ProbeColumns, kind: Indices) -> Cells:
    present = np.any([_filled(table, column) for column in columns.fields], axis=0)
    if not present.all():
        first = int(present.argmin())
        table.problems.warn(
            table.place(first, columns.fields[0]),
            f"{table.describe(first, columns.fields[0])} is empty, as are its By and Bz; "
            f"{counted(int((~present).sum()), 'such reading is', 'such readings are')} left out",
        )
    field_nt = np.column_stack([table.numbers(column, present) for column in columns.fields])
    for column, values in zip(columns.fields, field_nt.T, strict=True):
        table.refuse(np.abs(values) > _STRONGEST_NT, column, "which is beyond any magnetometer's range")
    place_m = np.zeros((len(table), 2))
    for index, source in enumerate((columns.radius, columns.height)):
        if isinstance(source, Column):
            values = table.numbers(source, present & ((kind == RowKind.READING) | _filled(table, source)))
            least = -FARTHEST_M if index else NEAREST_M
            cause = f"which is not from {least:g} to {FARTHEST_M:g} m"
            table.refuse((values < least) | (values > FARTHEST_M), source, cause)
            place_m[:, index] = values + 0.0
        elif source:
            place_m[:, index] = source
    return Cells(columns, present, field_nt, place_m)


def _filled(table: CsvTable, column: Column) -> Mask:
    return np.array([bool(text) for text in table.texts(column)])
