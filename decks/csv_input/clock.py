"""A column of times: numbers in any unit, a time of day such as 14:03:07.25, or an ISO date and time."""

from __future__ import annotations

import re
import warnings
from contextlib import suppress
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ..problems import MOST_OF_A_KIND
from .cells import looks_numeric
from .table import Column, CsvTable

SECONDS = {"s": 1.0, "sec": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60.0, "h": 3600.0}

_DAY_S = 86400.0
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:")
# Any date is passed over, since 01/02 has two meanings and a log lasts less than a day between samples.
_TIME_OF_DAY = re.compile(
    r"(?:[\w./, -]{6,20}?[T _])?(?:(\d\d?):)?(\d\d?):([0-5]\d|60)(?:[.,](\d{1,9})|:(\d{3}))?"
    r" ?(?:([AP])\.?M\.?)? ?(?:Z|UTC|GMT)?(?:([+-]\d\d):?(\d\d)?)?",
    re.IGNORECASE | re.ASCII,
)
# Loggers take from one sample in two seconds to five hundred a second.
_LONGEST_USUAL_STEP_S = 2.0


def read_times(table: CsvTable, column: Column, wanted: NDArray[np.bool_]) -> tuple[NDArray[np.float64], str]:
    """Seconds from any zero, NaN where not `wanted`; and the unit, if it had to be guessed."""
    rows = np.flatnonzero(wanted)
    if not rows.size:
        return np.full(len(table), np.nan), ""
    if ":" not in table.rows[int(rows[0])][column.index]:
        return _numbers(table, column, wanted)
    texts = table.texts(column)
    cells = texts if rows.size == len(texts) else [texts[row] for row in rows.tolist()]
    times_s = np.full(len(table), np.nan)
    from_iso = _iso_seconds(cells)
    times_s[rows] = _seconds_of_day(table, column, rows, cells) if from_iso is None else from_iso
    return times_s, ""


def _numbers(table: CsvTable, column: Column, wanted: NDArray[np.bool_]) -> tuple[NDArray[np.float64], str]:
    # A heading with a unit that is not known keeps its refusal.
    if column.unit or re.search(r"[(\[]", column.heading):
        times_s, unit = table.numbers(column, wanted), ""
    else:
        times_s = table.numbers(replace(column, unit="s"), wanted)
        steps = np.abs(np.diff(times_s[wanted]))
        step = np.median(steps[steps > 0]) if (steps > 0).any() else 0.0
        unit = next((it for it in ("s", "ms", "us") if step * SECONDS[it] < _LONGEST_USUAL_STEP_S), "ns")
        times_s *= SECONDS[unit]
    table.refuse(np.abs(times_s) > 1e12, column, "which is too long a time")
    return times_s, unit


def _iso_seconds(cells: list[str]) -> NDArray[np.float64] | None:
    """All at once, if every cell has a date and a time, and one zone."""
    if not _ISO_DATE.match(cells[0]) or min(map(len, cells)) < len("2000-01-01 00:00:00"):
        return None
    zone = re.search(r"(?:Z|[+-]\d\d:?\d\d)?\Z", cells[0][16:])
    if zone and zone[0]:
        cells = [cell.removesuffix(zone[0]) for cell in cells]
    with suppress(ValueError, Warning), warnings.catch_warnings():
        warnings.simplefilter("error")
        stamps = np.array(cells, "datetime64[us]")
        return np.asarray((stamps - np.datetime64("2020-01-01")) / np.timedelta64(1, "s"))
    return None


def _seconds_of_day(
    table: CsvTable, column: Column, rows: NDArray[np.intp], cells: list[str]
) -> NDArray[np.float64]:
    seconds, period_s = np.zeros(len(cells)), 3600.0
    for index, cell in enumerate(cells):
        match = _TIME_OF_DAY.fullmatch(cell)
        if not match or (match[1] and (int(match[1]) > 24 or int(match[2]) > 59)):
            cause = "which is a number among times of day" if looks_numeric(cell) else "which is not a time"
            table.error(int(rows[index]), column, f"{cause} such as 14:03:07.25 or 2024-05-12T14:03:07.25")
            if table.problems.error_count >= MOST_OF_A_KIND:
                break
            continue
        hours, minutes, whole, fraction, milliseconds, half, zone_hours, zone_minutes = match.groups("")
        hour = int(hours or 0) % 12 + 12 * (half in "Pp") if half else int(hours or 0)
        seconds[index] = 3600 * hour + 60 * int(minutes) + float(f"{whole}.{fraction or milliseconds}0")
        if zone_hours:
            seconds[index] -= 3600 * int(zone_hours) + 60 * int(zone_hours[0] + (zone_minutes or "0"))
        period_s = _DAY_S if hours else period_s
    # Past midnight, or past the hour if only minutes are shown. Other steps back are for the caller to judge.
    steps = np.diff(seconds, prepend=seconds[0])
    wraps = np.where(np.abs(steps) > 0.9 * period_s, -np.sign(steps), 0)
    return np.asarray(seconds + period_s * np.cumsum(wraps))
