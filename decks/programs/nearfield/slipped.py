"""Warnings for readings that do not fit their neighbours, with what they do to the dipole."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from ....core.nearfield import Probe, fit_dipoles, fourier_analysis, near_field_moments
from ....core.nearfield.multi_dipole import nearest_probe_m
from ....core.nearfield.probe import Array
from ....core.nearfield.strays import StrayReading, stray_readings
from ....core.stray_readings import Stray
from ...output.digits import vector
from ...problems import DeckError, Problems
from ...slips import Cell, warn_of_stray
from .alignment import align, as_stated
from .axes import logged_axis
from .cautions import UNIT
from .turntable import Doubted, Station, Turntable

_MOST_WARNINGS = 20
# Each effect costs an analysis, while the user may be typing.
_MOST_EFFECTS = 3


def with_strays_found(test: Turntable, pause: Callable[[], None]) -> Turntable:
    stated, stations = as_stated(test, test.rotation), list(test.stations)
    for found in stray_readings([station.probe for station in stated], pause):
        station = stations[found.probe]
        stations[found.probe] = replace(
            station, doubted=(*station.doubted, _doubted(stated[found.probe], found))
        )
    return replace(test, stations=stations)


def _doubted(station: Station, found: StrayReading) -> Doubted:
    assert station.rows is not None
    table, axis = station.source.table, logged_axis(station.axes, found.axis)
    reading, expected, leeway = found.stray
    miss = float((station.probe.field_nt[reading, found.axis] - expected) * station.axes[found.axis, axis])
    row = int(station.rows[reading])
    rows = sorted({row, station.closing_rows.get(row, row)})
    values = table.numbers(station.source.fields[axis], np.isin(np.arange(len(table)), rows))[rows]
    # Of the two ends of a turn, the one that pulled their mean off.
    worse, count = int(np.argmax(values * miss)), len(rows)
    value = float(values[worse])
    return Doubted(rows[worse], axis, value, Stray(reading, value - count * miss, count * leeway), 1 / count)


def warn_of_strays(problems: Problems, test: Turntable, pause: Callable[[], None]) -> None:
    doubted = [(at, it) for at, station in enumerate(test.stations) for it in station.doubted]
    if not doubted:
        return
    try:
        aligned: Turntable | None = align(test, pause).test
    except DeckError:
        aligned = None
    for count, (at, it) in enumerate(doubted[:_MOST_WARNINGS]):
        source = test.stations[at].source
        table, column = source.table, source.fields[it.axis]
        scale = column.quantity.units[column.unit]
        cell = Cell(table.place(it.row, column), table.describe(it.row, column), scale)
        effect = partial(_effect, aligned.stations, at, it) if aligned and count < _MOST_EFFECTS else None
        warn_of_stray(problems, cell, it.value, it.stray, effect)


def size_if_mended(test: Turntable) -> float:
    """Of the dipole, with every reading in doubt where its neighbours expect it; 0 if none is in doubt."""
    if not any(station.doubted for station in test.stations):
        return 0.0
    changes = {
        at: [(it, it.stray.expected - it.value) for it in station.doubted]
        for at, station in enumerate(test.stations)
    }
    return float(np.linalg.norm(_dipole(test.stations, changes)))


def _effect(stations: list[Station], at: int, doubted: Doubted, likely_nt: float) -> str:
    then, now = _dipole(stations, {at: [(doubted, likely_nt - doubted.value)]}), _dipole(stations, {})
    what = "the dipole" if len(now) == 3 else "X and Y"
    return f"{what} would be about {vector(then)}, not {vector(now, UNIT)}"


def _dipole(stations: list[Station], changes: Mapping[int, list[tuple[Doubted, float]]]) -> Array:
    """Without Z if that is not measured. Probes off the plane get a quick fit of one dipole."""
    probes = [_mended(station, changes.get(at, [])) for at, station in enumerate(stations)]
    fourier = fourier_analysis(probes)
    if any(probe.height_m for probe in probes):
        dipole = fit_dipoles(fourier, 0.8 * nearest_probe_m(probes), count=1, restarts=2).dipole
    else:
        dipole = near_field_moments(fourier).dipole
    return dipole.moment[: 2 if probes[0].is_levelled else 3]


def _mended(station: Station, changes_nt: list[tuple[Doubted, float]]) -> Probe:
    field_nt = station.probe.field_nt.copy()
    for doubted, change_nt in changes_nt:
        field_nt[doubted.stray.position] += doubted.weight * change_nt * station.axes[:, doubted.axis]
    return replace(station.probe, field_nt=field_nt)
