"""Flatley and Henretty's equation for a whole rod, with q0 = 0 and p = 2.

With B = (2 Bs/π) atan(k x), it reads dx/dH = u², where u = (Hc ± (H - x)) / 2 Hc goes from 0 on the
branch that the rod has left to 1 on the one that it is heading for. So du/dH = ±(1 - u²) / 2 Hc, whose
solution is a tanh: nothing needs integrating.
"""

from __future__ import annotations

import math

from ..vectors import Array
from .memory import COERCIVITY, FLUX_PER_RAD, LAST_FIELD, OWN_STATUS, STEEPNESS

# (H - x) / Hc, which is 1 on the ascending branch and -1 on the descending one.
LAG = OWN_STATUS


def lag_at(constants: Array, status: Array, field: float) -> float:
    moved = field - status[LAST_FIELD]
    sign = math.copysign(1.0, moved)
    before: float = (1 + sign * status[LAG]) / 2
    fading = math.exp(-abs(moved) / constants[COERCIVITY])
    after = (before * (1 + fading) + (1 - fading)) / (1 + fading + before * (1 - fading))
    return sign * (2 * after - 1)


def flux_at(constants: Array, status: Array, field: float) -> float:
    lagging = field - constants[COERCIVITY] * lag_at(constants, status, field)
    flux: float = constants[FLUX_PER_RAD] * math.atan(constants[STEEPNESS] * lagging)
    return flux


def move_to(constants: Array, status: Array, field: float) -> None:
    status[LAG] = lag_at(constants, status, field)
    status[LAST_FIELD] = field
