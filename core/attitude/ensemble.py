"""Many starts of one satellite. A tumble is chaotic, so only their statistics forecast anything."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, replace
from threading import Event
from typing import NamedTuple

import numpy as np

from . import track
from .motion import Motion, RodPeaks, combined_peaks
from .satellite import Satellite
from .simulation import Controls, Environment, Start, fly
from .vectors import Array, Indices, as_vector

# The normal deviate of a two-sided 95% interval.
_DEVIATE = 1.959964
_WAIT_SECONDS = 0.1
_MOST_TIMES = 400


@dataclass(frozen=True)
class Ensemble:
    """Arrays have a row for each start; see `Motion` for their meanings.

    `rate_deg_s` has a column for each of `time_s`, and `swings_deg` for each orbit. `rods` holds the most
    that each set of rods met in any start.
    """

    starts: Sequence[Start]
    time_s: Array
    rate_deg_s: Array
    swings_deg: Array
    settling_time_s: Array
    slowing_time_s: Array
    spin_about_field_deg_s: Array
    rods: tuple[RodPeaks, ...]


class _Outcome(NamedTuple):
    rate_deg_s: Array
    swings_deg: Array
    settling_time_s: float
    slowing_time_s: float
    spin_about_field_deg_s: float
    rods: tuple[RodPeaks, ...]


class _AbandonedError(Exception):
    """Ends a start whose ensemble has failed, or been cancelled."""


def random_start(like: Start, number: int, seed: int = 0) -> Start:
    """Any attitude and any direction of spin, all equally likely, at the rate of `like`.

    It depends on `number` and `seed` alone, so a start is the same in an ensemble of any size.
    """
    first, cosine, third, height, azimuth = np.random.default_rng([seed, number]).uniform(-1, 1, 5).tolist()
    across, turn = math.sqrt(1 - height**2), math.pi * azimuth
    spin = math.hypot(*like.rate_deg_s) * np.array([across * math.cos(turn), across * math.sin(turn), height])
    angles = 180 * first, math.degrees(math.acos(cosine)), 180 * third
    return replace(like, angles_deg=angles, rate_deg_s=as_vector(spin))


def simulate_ensemble(
    satellite: Satellite,
    environment: Environment,
    starts: Sequence[Start],
    controls: Controls,
    *,
    threads: int = 1,
    progress: Callable[[float], None] | None = None,
) -> Ensemble:
    """Fly each start exactly as `simulate_attitude` would, along one table of the orbit and its field.

    The step loop releases the interpreter's lock, so threads use as many cores, and share that table.
    """
    report, times = progress or (lambda _: None), controls.times_s()
    kept = np.unique(np.linspace(0, len(times) - 1, _MOST_TIMES).round().astype(int))
    tracks = []
    for block in track.blocks(environment.orbit, environment.field, controls.duration_s):
        report(0)
        tracks.append(block)
    # A moment's flight compiles the loop on the caller's thread, where it can be told of and cancelled.
    fly(satellite, environment, starts[0], replace(controls, duration_s=min(times[-1], 1e-3)), tracks)
    shares, abandoned = np.zeros(len(starts)), Event()

    def outcome(index: int) -> _Outcome:
        def note(share: float) -> None:
            if abandoned.is_set():
                raise _AbandonedError
            shares[index] = share

        motion = fly(satellite, environment, starts[index], controls, tracks, progress=note)
        shares[index] = 1
        return _outcome(motion, kept)

    pool = ThreadPoolExecutor(threads)
    try:
        outcomes = []
        for future in [pool.submit(outcome, index) for index in range(len(starts))]:
            while wait([future], _WAIT_SECONDS).not_done:
                report(float(shares.mean()))
            outcomes.append(future.result())
            report(float(shares.mean()))
    finally:
        abandoned.set()
        pool.shutdown(cancel_futures=True)
    *columns, rods = zip(*outcomes, strict=True)
    rates, swings, settling, slowing, spin = map(np.array, columns)
    peaks = tuple(map(combined_peaks, zip(*rods, strict=True)))
    return Ensemble(starts, times[kept], rates, swings, settling, slowing, spin, peaks)


def _outcome(motion: Motion, kept: Indices) -> _Outcome:
    times = motion.settling_time_s, motion.slowing_time_s
    spin, rods = float(motion.spin_about_field_deg_s[-1]), motion.rods.sets if motion.rods else ()
    return _Outcome(motion.speed_deg_s[kept], motion.swings_deg, *times, spin, rods)


def percentiles(values: Array, percents: Sequence[float]) -> Array:
    """Each is one of the values. NaN is a time that was not reached, and so ranks above all others."""
    ranked = np.percentile(
        np.where(np.isnan(values), np.inf, values), percents, axis=0, method="inverted_cdf"
    )
    return np.where(np.isinf(ranked), np.nan, ranked)


def share_interval(counts: Array, total: int) -> tuple[Array, Array]:
    """Wilson's 95% confidence interval for a share, which holds at none and at all too."""
    middle = counts + _DEVIATE**2 / 2
    reach = _DEVIATE * np.sqrt(counts * (total - counts) / total + _DEVIATE**2 / 4)
    low, high = (middle - reach) / (total + _DEVIATE**2), (middle + reach) / (total + _DEVIATE**2)
    return np.where(counts > 0, low, 0.0), np.where(counts < total, high, 1.0)
