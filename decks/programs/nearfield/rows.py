"""The cells of a turntable file as arrays, each checked by itself."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....core.nearfield.probe import Array, Indices
from ...csv_input.table import Column, Sheet
from ...problems import DeckError, counted
from .background import NO_RUN, Kind, row_kinds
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


def hold_to(sheet: Sheet, count: int, most: int, things: str) -> None:
    if count > most:
        message = f"the file has {count:,} {things}, more than the limit of {most:,}"
        raise DeckError.at(sheet.deck.place(sheet.header.card), message)


def read_rows(sheet: Sheet) -> tuple[Rows, list[str]]:
    kind = row_kinds(sheet)
    is_reading = kind == Kind.READING
    hold_to(sheet, int((~is_reading).sum()), MOST_BACKGROUND_ROWS, "rows of background")
    angle_deg = sheet.numbers(sheet.column(ANGLE), is_reading)
    sheet.refuse(np.abs(angle_deg) > _LARGEST_ANGLE_DEG, sheet.column(ANGLE), "which is too large an angle")
    if column := sheet.optional_column(TILT):
        is_tilted = np.abs(sheet.numbers(column, is_reading)) > 0
        sheet.refuse(is_tilted, column, "but the body must stay upright; SA3024 takes tilts, with --tape")
    run, run_names = np.zeros(len(sheet), np.intp), ["1"]
    if column := sheet.optional_column(RUN):
        run, run_names = _labels(sheet, column, is_reading)
        hold_to(sheet, len(run_names), MOST_RUNS, "runs")
    sensor = None
    if column := sheet.optional_column(SENSOR):
        sensor, names = _labels(sheet, column, np.ones(len(sheet), bool))
        hold_to(sheet, len(names), MOST_PROBES, "probes")
    # A time with no unit is a clock or a date, and the rows' order stands in for it.
    has_times = not is_reading.all() and any(column.unit for column in sheet.columns(TIME))
    time_s = sheet.numbers(sheet.column(TIME)) if has_times else None
    return Rows(kind, angle_deg, run, sensor, time_s), run_names


def _labels(sheet: Sheet, column: Column, needed: Mask) -> tuple[Indices, list[str]]:
    """Each row's label as a number, in the order of their first appearance, and the labels."""
    texts = np.array([text.casefold() for text in sheet.texts(column)], dtype=object)
    sheet.refuse(needed & (texts == ""), column, f"where the {column.quantity.name.lower()} must be named")
    numbers = {name: number for number, name in enumerate(dict.fromkeys(texts[needed]))}
    return np.array([numbers.get(text, NO_RUN) for text in texts]), list(numbers)


def read_cells(sheet: Sheet, columns: ProbeColumns, kind: Indices) -> Cells:
    present = np.any([_filled(sheet, column) for column in columns.fields], axis=0)
    if not present.all():
        first = int(present.argmin())
        sheet.problems.warn(
            sheet.place(first, columns.fields[0]),
            f"{sheet.describe(first, columns.fields[0])} is empty, as are its By and Bz; "
            f"{counted(int((~present).sum()), 'such reading is', 'such readings are')} left out",
        )
    field_nt = np.column_stack([sheet.numbers(column, present) for column in columns.fields])
    for column, values in zip(columns.fields, field_nt.T, strict=True):
        sheet.refuse(np.abs(values) > _STRONGEST_NT, column, "which is beyond any magnetometer's range")
    place_m = np.zeros((len(sheet), 2))
    for index, source in enumerate((columns.radius, columns.height)):
        if isinstance(source, Column):
            values = sheet.numbers(source, present & ((kind == Kind.READING) | _filled(sheet, source)))
            least = -FARTHEST_M if index else NEAREST_M
            cause = f"which is not from {least:g} to {FARTHEST_M:g} m"
            sheet.refuse((values < least) | (values > FARTHEST_M), source, cause)
            place_m[:, index] = values + 0.0
        elif source:
            place_m[:, index] = source
    return Cells(columns, present, field_nt, place_m)


def _filled(sheet: Sheet, column: Column) -> Mask:
    return np.array([bool(text) for text in sheet.texts(column)])
