"""What a pair of coils gives at the centre, and the angle that makes it most uniform (11.4, 11.5)."""

from __future__ import annotations

from functools import cache
from itertools import chain

import numpy as np

from .field import repeatable_field
from .windings import Shape, Winding
from .wires import Array

# The best angles for single square loops, which the report starts from.
START_ANGLES_DEG = (29, 43, 61, 47)
SEARCH_DEG = 20


def strength_on_axis(winding: Winding, distances_in: Array) -> Array:
    """For one ampere-turn in the pair: a field pair's field in gauss, a gradient pair's gradient per inch."""
    axis = winding.axis
    field, gradient = repeatable_field(winding.wires(1), np.outer(distances_in, np.eye(3)[axis]))
    return gradient[:, axis, axis] if winding.is_gradient else field[:, axis]


def strength_at_centre(winding: Winding) -> float:
    return float(strength_on_axis(winding, np.zeros(1))[0])


def best_angle_deg(shape: Shape, pair: int, reach_in: float) -> float | None:
    """The angle at which the pair is as strong `reach_in` along its axis as at the centre (11.14 to 11.17).

    It is the one nearest the report's starting angle; None if there is none within SEARCH_DEG.
    """
    from scipy.optimize import brentq

    @cache
    def bulge(angle_deg: float) -> float:
        centre, aside = strength_on_axis(shape.winding(pair, angle_deg), np.array([0, reach_in]))
        return float(aside - centre)

    start = START_ANGLES_DEG[pair]
    for low in chain.from_iterable((start + away, start - away - 1) for away in range(SEARCH_DEG)):
        has_hole = shape.winding(pair, low).opening_in > 0
        if has_hole and bulge(low) * bulge(low + 1) <= 0:
            return float(brentq(bulge, low, low + 1, xtol=1e-9))
    return None
