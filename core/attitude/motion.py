"""What a simulation found: the OUTPUT of GE 64SD5242, section 4.1.14."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .vectors import Array


class RodPeaks(NamedTuple):
    """The most that one set of rods met. See `FluxTrace` for the last two."""

    strongest_field_oe: float
    peak_flux_kg: float
    unsound_curves: int
    worst_gain_oe_kg: float


def combined_peaks(peaks: Sequence[RodPeaks]) -> RodPeaks:
    fields, fluxes, unsound, gains = zip(*peaks, strict=True)
    return RodPeaks(max(fields), max(fluxes), sum(unsound), max(gains))


@dataclass(frozen=True)
class RodSummary:
    """`recent_field_oe` and `recent_flux_kg` hold the last steps, with a column for each set of rods.

    The four figures are the `RodPeaks` of all the sets together, and `sets` has those of each.
    """

    recent_field_oe: Array
    recent_flux_kg: Array
    strongest_field_oe: float
    peak_flux_kg: float
    unsound_curves: int
    worst_gain_oe_kg: float
    sets: tuple[RodPeaks, ...] = ()


@dataclass(frozen=True)
class Motion:
    """Arrays have a row for each time. Vectors are in body axes, and rates are inertial.

    `attitude` holds the matrices [E], whose rows are the body's axes in the orbital frame. `flux_kg` has
    a column for each of `Satellite.all_rod_sets`, or two of zeros if there are none. `energy_lost_j` is
    the work done on the rods, -∫ M dB.

    `swings_deg` holds the widest angle from the target in each whole orbit. `decay_time_s` is how long that
    stays above 1/e of the first, and `settling_time_s` is when the angle last exceeded the settled one.
    `slowing_time_s` is when the rate last exceeded the slow one. Each is NaN unless the last orbit is
    below its mark.
    """

    time_s: Array
    attitude: Array
    rate_deg_s: Array
    field_oe: Array
    flux_kg: Array
    gravity_torque_nm: Array
    solar_torque_nm: Array
    rod_torque_nm: Array
    magnet_torque_nm: Array
    energy_lost_j: Array
    bend_per_m: Array
    sunlit: NDArray[np.bool_]
    off_vertical_deg: Array
    off_field_deg: Array
    swings_deg: Array
    decay_time_s: float
    settling_time_s: float
    steps: int
    rods: RodSummary | None
    slowing_time_s: float = math.nan

    @property
    def speed_deg_s(self) -> Array:
        return np.asarray(np.linalg.norm(self.rate_deg_s, axis=1))

    @property
    def spin_about_field_deg_s(self) -> Array:
        """The part of the rate that lies along the field, which the rods do not feel; NaN in no field."""
        strength = np.linalg.norm(self.field_oe, axis=1)
        along = (self.rate_deg_s * self.field_oe).sum(axis=1)
        return np.asarray(along / np.where(strength > 0, strength, np.nan))


def orbits_to_decay(swings: Array) -> float:
    """For how many orbits the swing is above 1/e of the first.

    The swing beats, so the time of its last crossing would jump by a whole beat for the least cause.
    """
    mark = swings[0] / math.e
    if not swings[-1] < mark:
        return math.nan
    return float(np.interp(-mark, np.sort(-swings), np.arange(len(swings))))
