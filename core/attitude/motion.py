"""What a simulation found: the OUTPUT of GE 64SD5242, section 4.1.14."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .vectors import Array


@dataclass(frozen=True)
class RodSummary:
    """`recent_field_oe` and `recent_flux_kg` hold Y and Z at the last steps. See `FluxTrace` for the rest."""

    recent_field_oe: Array
    recent_flux_kg: Array
    strongest_field_oe: float
    peak_flux_kg: float
    unsound_curves: int
    worst_gain_oe_kg: float


@dataclass(frozen=True)
class Motion:
    """Arrays have a row for each time. Vectors are in body axes, and rates are inertial.

    `attitude` holds the matrices [E], whose rows are the body's axes in the orbital frame. `flux_kg` is
    for the rods on Y and Z, and `energy_lost_j` is the work done on them, -∫ M dB.

    `swings_deg` holds the widest angle from the target in each whole orbit. `decay_time_s` is how long that
    stays above 1/e of the first, and `settling_time_s` is when the angle last exceeded the settled one.
    Each is NaN unless the last orbit is below its mark.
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


def orbits_to_decay(swings: Array) -> float:
    """For how many orbits the swing is above 1/e of the first.

    The swing beats, so the time of its last crossing would jump by a whole beat for the least cause.
    """
    mark = swings[0] / math.e
    if not swings[-1] < mark:
        return math.nan
    return float(np.interp(-mark, np.sort(-swings), np.arange(len(swings))))
