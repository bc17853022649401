"""Many starts of one satellite. A tumble is chaotic, so only their statistics forecast anything."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from . import track
from .motion import RodPeaks, combined_peaks
from .satellite import Satellite
from .simulation import Controls, Environment, Start, fly
from .vectors import Array, Indices, as_vector

# The normal deviate of a two-sided 95% interval.
_DEVIATE = 1.959964
_MOST_TIMES = 400


@dataclass(frozen=True)
class Ensemble:
    """Arrays have a row for each start; see `Motion` for their meanings.

    `rate_deg_s` has a column for each of `time_s`, and `swings_deg` for each orbit. `rods` holds the most
    that each set of rods met in any start. The spin about the field is its size at the end.
    """

    starts: Sequence[Start]
    time_s: Array
    rate_deg_s: Array
    swings_deg: Array
    settling_time_s: Array
    slowing_time_s: Array
    spin_about_field_deg_s: Array
    rods: tuple[RodPeaks, ...]
    steps: int


class Outcome(NamedTuple):
    """The little that an `Ensemble` keeps of one start."""

    rate_deg_s: Array
    swings_deg: Array
    settling_time_s: float
    slowing_time_s: float
    spin_about_field_deg_s: float
    rods: tuple[RodPeaks, ...]
    steps: int


class SharedFlight(NamedTuple):
    """All that the starts have in common, with one table of the orbit and its field. It pickles."""

    satellite: Satellite
    environment: Environment
    controls: Controls
    tracks: Sequence[track.Track]

    @classmethod
    def tabulated(
        cls, satellite: Satellite, environment: Environment, controls: Controls, pause: Callable[[], object]
    ) -> SharedFlight:
        """`pause` is called often, and may raise to stop the work."""
        tracks = []
        for block in track.blocks(environment.orbit, environment.field, controls.duration_s):
            pause()
            tracks.append(block)
        return cls(satellite, environment, controls, tracks)

    def fly(self, start: Start, progress: Callable[[float], None] | None = None) -> Outcome:
        """Exactly as `simulate_attitude` would."""
        motion = fly(self.satellite, self.environment, start, self.controls, self.tracks, progress=progress)
        return Outcome(
            motion.speed_deg_s[_kept(motion.time_s)],
            motion.swings_deg,
            motion.settling_time_s,
            motion.slowing_time_s,
            abs(float(motion.spin_about_field_deg_s[-1])),
            motion.rods.sets if motion.rods else (),
            motion.steps,
        )

    def kept_times_s(self) -> Array:
        times = self.controls.times_s()
        return times[_kept(times)]


def _kept(times_s: Array) -> Indices:
    return np.unique(np.linspace(0, len(times_s) - 1, _MOST_TIMES).round().astype(int))


def random_start(like: Start, number: int, seed: int = 0) -> Start:
    """Any attitude and any direction of spin, all equally likely, at the rate of `like`.

    It depends on `number` and `seed` alone, so a start is the same in an ensemble of any size.
    """
    first, cosine, third, height, azimuth = np.random.default_rng([seed, number]).uniform(-1, 1, 5).tolist()
    across, turn = math.sqrt(1 - height**2), math.pi * azimuth
    spin = math.hypot(*like.rate_deg_s) * np.array([across * math.cos(turn), across * math.sin(turn), height])
    angles = 180 * first, math.degrees(math.acos(cosine)), 180 * third
    return replace(like, angles_deg=angles, rate_deg_s=as_vector(spin))


def ensemble_of(starts: Sequence[Start], times_s: Array, outcomes: Sequence[Outcome]) -> Ensemble:
    *columns, rods, steps = zip(*outcomes, strict=True)
    rates, swings, settling, slowing, spin = map(np.array, columns)
    peaks = tuple(map(combined_peaks, zip(*rods, strict=True)))
    return Ensemble(starts, times_s, rates, swings, settling, slowing, spin, peaks, sum(steps))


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
