"""Readings of a turntable test that do not fit the rest.

With many angles, a reading's neighbours on its own curve are enough. With few, each reading is predicted
from every axis of every probe (kriging), as the field of dipoles scattered out to some reach.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from ..stray_readings import Curves, Stray
from .dipoles import field_per_moment, probe_places
from .fourier import fourier_basis
from .probe import Array, Indices, Probe, distinct_angles

_ENOUGH_ANGLES = 24
_MOST_VALUES_AT_ONCE = 240
_FEWEST_VALUES = 24
# The guesses: the sources' reach in radii of the nearest probe; the share of each probe's field that is its
# own, as a gain or an unknown azimuth makes it; and the noise's variance over the field's.
_REACHES = (0.1, 0.3, 0.5, 0.7)
_OWN_SHARES = (1e-4, 1.0)
_NOISES = np.array([1e-7, 1e-5, 2e-4, 3e-3, 5e-2])
_OFFSET_VARIANCE = 100.0
_MOST_STRAYS = 3
_LEAST_DEVIATIONS = 7
_LEAST_SHARE = 0.1
_NOISE_DEVIATIONS = 6
_MOST_HARMONICS = 24


class StrayReading(NamedTuple):
    """The stray's `position` is the reading's row in the probe's field."""

    probe: int
    axis: int
    stray: Stray


def stray_readings(probes: Sequence[Probe], pause: Callable[[], object] = lambda: None) -> list[StrayReading]:
    """The probes should run outward. A miss is judged against all of a probe's swing, not one axis's."""
    found, coarse = [], []
    for number, probe in enumerate(probes):
        longest_run = np.unique(probe.runs, return_counts=True)[1].max()
        if distinct_angles(probe.azimuth_deg) < _ENOUGH_ANGLES and 3 * longest_run <= _MOST_VALUES_AT_ONCE:
            coarse.append(number)
            continue
        curves = Curves(np.radians(probe.azimuth_deg))
        for axis, values in enumerate(probe.field_nt.T):
            strays = curves.strays(values, _range_nt(probe), pause)
            found += [StrayReading(number, axis, it) for it in _clear_of_noise(probe, values, strays)]
    predictors: dict[bytes, tuple[Array, Array]] = {}
    for group in _groups(probes, coarse):
        pause()
        found += _among_probes(probes, group, predictors)
    return sorted(found)


def _clear_of_noise(probe: Probe, values: Array, strays: list[Stray]) -> list[Stray]:
    """Those that a Fourier series through the other readings misses too, by far more than it misses those."""
    if not strays:
        return []
    basis = fourier_basis(probe.azimuth_deg, min(distinct_angles(probe.azimuth_deg) // 4, _MOST_HARMONICS))
    is_kept = ~np.isin(np.arange(len(values)), [it.position for it in strays])
    solver = np.linalg.pinv(basis[is_kept])
    misses = values - basis @ (solver @ values[is_kept])
    variance = np.sum(misses[is_kept] ** 2) / max(is_kept.sum() - basis.shape[1], 1)
    return [
        it
        for it in strays
        if misses[it.position] ** 2
        > _NOISE_DEVIATIONS**2 * variance * (1 + np.sum((basis[it.position] @ solver) ** 2))
    ]


def _range_nt(probe: Probe) -> float:
    """Not the whole range, which a stray reading would set."""
    ordered, spared = np.sort(probe.field_nt, axis=0), max(len(probe.field_nt) // 10, 1)
    return float(np.max(ordered[-1 - spared] - ordered[spared]))


def _groups(probes: Sequence[Probe], numbers: list[int]) -> Iterator[dict[int, Indices]]:
    """One run's readings of neighbouring probes, by the number of the probe."""
    for run in sorted({run for number in numbers for run in probes[number].runs.tolist()}):
        readings = {number: np.flatnonzero(probes[number].runs == run) for number in numbers}
        present = [number for number in numbers if len(readings[number])]
        at_once = _MOST_VALUES_AT_ONCE // (3 * max(map(len, readings.values())))
        for part in np.array_split(present, -(-len(present) // at_once)):
            yield {number: readings[number] for number in part.tolist()}


@cache
def _unit_sources() -> Array:
    """Spread through a ball as evenly as a Kronecker sequence spreads them."""
    height, turn, depth = (np.arange(1, 161)[:, None] * [0.8191725134, 0.6710436067, 0.5497004779] % 1).T
    across = np.sqrt(1 - (2 * height - 1) ** 2)
    directions = [across * np.cos(2 * np.pi * turn), across * np.sin(2 * np.pi * turn), 2 * height - 1]
    return np.asarray((np.array(directions) * np.cbrt(depth)).T)


def _precisions(points_m: Array, frames: Array, owner: Indices, scales: Array) -> tuple[Array, Array]:
    """Each guess's inverse covariance, and the logarithm of its covariance's determinant."""
    nearest_m = np.linalg.norm(points_m, axis=1).min()
    is_same_probe = owner[:, None] == owner
    channel = 3 * owner + np.arange(len(owner)) % 3
    inverses, volumes = [], []
    for reach in _REACHES:
        fields = np.einsum(
            "nab,nkbc->nakc", frames, field_per_moment(points_m, reach * nearest_m * _unit_sources())
        )
        design = fields.reshape(len(owner), -1) * scales[:, None]
        shared = design @ design.T / np.mean(np.sum(design**2, axis=1))
        for own in _OWN_SHARES:
            covariance = shared * (1 - own + own * is_same_probe) + _OFFSET_VARIANCE * (
                channel[:, None] == channel
            )
            sizes, vectors = np.linalg.eigh(covariance)
            for widths in np.maximum(sizes, 0) + _NOISES[:, None]:
                inverses.append(vectors / widths @ vectors.T)
                volumes.append(np.log(widths).sum())
    return np.array(inverses), np.array(volumes)


def _among_probes(
    probes: Sequence[Probe], group: dict[int, Indices], predictors: dict[bytes, tuple[Array, Array]]
) -> Iterator[StrayReading]:
    members = [(probes[number], rows) for number, rows in group.items()]
    places = [probe_places(it.radius_m, it.azimuth_deg[rows], it.height_m) for it, rows in members]
    points_m, frames = (np.concatenate(part) for part in zip(*places, strict=True))
    owner = np.repeat(list(group), [3 * len(rows) for rows in group.values()])
    reading = np.repeat(np.concatenate(list(group.values())), 3)
    field_nt = np.concatenate([it.field_nt[rows].ravel() for it, rows in members])
    centres = np.concatenate([np.tile(np.median(it.field_nt, axis=0), len(rows)) for it, rows in members])
    if len(field_nt) < _FEWEST_VALUES or not np.any(field_nt - centres):
        return
    # Half way between noise that is the same at every probe, and errors that go with its field.
    scales = np.repeat(np.linalg.norm(points_m, axis=1) ** 1.5, 3)
    if (key := points_m.tobytes()) not in predictors:
        predictors.clear()
        predictors[key] = _precisions(points_m, frames, owner, scales)
    for at, miss, leeway in _misses(*predictors[key], (field_nt - centres) * scales):
        if abs(miss) / scales[at] > _LEAST_SHARE * _range_nt(probes[owner[at]]):
            stray = Stray(
                int(reading[at]), float(field_nt[at] - miss / scales[at]), leeway / float(scales[at])
            )
            yield StrayReading(int(owner[at]), at % 3, stray)


def _misses(inverses: Array, volumes: Array, values: Array) -> list[tuple[int, float, float]]:
    """Take out the worst value again and again, under the guess that is then likeliest."""
    taken: list[int] = []
    found: list[tuple[int, float, float]] = []
    left = inverses
    for count in range(1, min(_MOST_STRAYS, len(values) // _FEWEST_VALUES) + 1):
        scores, diagonals = left @ values, np.maximum(left.diagonal(0, 1, 2), 1e-12)
        gains = scores**2 / diagonals
        gains[:, taken] = 0
        misfits = np.maximum((scores @ values)[:, None] - gains, 1e-12 * (scores @ values)[:, None] + 1e-300)
        costs = (len(values) - count) * np.log(misfits) + volumes[:, None] + np.log(diagonals)
        costs[:, taken] = np.inf
        guess, worst = divmod(int(costs.argmin()), len(values))
        taken.append(worst)
        volumes = volumes + np.log(diagonals[:, worst])
        left = left - left[:, :, worst, None] * left[:, None, worst] / diagonals[:, worst, None, None]
        rest = np.delete((left[guess] @ values) ** 2 / np.maximum(left[guess].diagonal(), 1e-12), taken)
        covariance = np.linalg.inv(inverses[guess][np.ix_(taken, taken)])
        misses, spreads = covariance @ (inverses[guess] @ values)[taken], np.sqrt(covariance.diagonal())
        # Among few values, chance does more.
        least = max((2.3 + 25 / len(values)) ** 2 * rest.max(), _LEAST_DEVIATIONS**2 * rest.mean())
        if np.all(np.abs(misses) > np.sqrt(least) * spreads):
            found = list(zip(taken, misses.tolist(), (np.sqrt(rest.max()) * spreads).tolist(), strict=True))
    return found
