"""How far a field strays from a given one in a box, and the currents that keep it nearest.

Where there is no current each component of B is harmonic, so |B - B0| is greatest on the box's surface.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from ..wires import Array
from .circuits import CoilSystem
from .coil import gauss_rule

_FACE_POINTS = 11
_CLOSER_LOOKS = 4
_FIT_POINTS = 8
# A mix of currents that makes less than this share of the strongest one's field is left unused.
_LEAST_SINGULAR = 1e-9
# Cubes are sought from this share of the free one upward, and stop short of the wires.
_FIRST_SHARES = (1e-6, 0.1, 0.3, 0.6, 0.85, 0.99)


@dataclass(frozen=True, eq=False)
class Box:
    centre_m: Array
    sides_m: Array

    def free_scale(self, pieces: Array) -> float:
        """How many times larger the box could be before it met one of these straight pieces."""
        ends = (pieces - self.centre_m) / np.maximum(self.sides_m / 2, 1e-12 * self.sides_m.max())
        # Along a piece the scale is the greatest of six straight lines, and least where two of them cross.
        lines = np.concatenate([ends, -ends], axis=2)
        starts, slopes = lines[:, 0], lines[:, 1] - lines[:, 0]
        least = math.inf
        with np.errstate(all="ignore"):
            for first, second in zip(*np.triu_indices(6, 1), strict=True):
                crossing = (starts[:, second] - starts[:, first]) / (slopes[:, first] - slopes[:, second])
                share = np.clip(np.nan_to_num(crossing), 0, 1)[:, None]
                least = min(least, (starts + share * slopes).max(axis=1).min(initial=math.inf))
        return float(min(least, lines.max(axis=2).min(initial=math.inf)))


class Worst(NamedTuple):
    deviation_t: float
    point_m: Array


def worst_deviation(system: CoilSystem, box: Box, reference_t: Array) -> Worst:
    """The greatest |B - reference|, from a grid on each face and then closer looks around its best point."""
    normals = np.repeat(np.eye(3), 2, axis=0)
    tangents = np.stack([np.roll(normals, 1, axis=1), np.roll(normals, 2, axis=1)], axis=1)
    best, reach, count = normals * np.tile([1, -1], 3)[:, None], 1.0, _FACE_POINTS
    for _ in range(_CLOSER_LOOKS + 1):
        steps = np.linspace(-reach, reach, count)
        shares = np.clip(best[:, None] + np.reshape(np.meshgrid(steps, steps), (2, -1)).T @ tangents, -1, 1)
        deviations = np.linalg.norm(
            system.field_t(box.centre_m + shares * box.sides_m / 2) - reference_t, axis=-1
        )
        if np.isnan(deviations).any():
            return Worst(math.nan, np.full(3, np.nan))
        best = shares[np.arange(6), _first_greatest(deviations)]
        reach, count = 0.75 * float(steps[1] - steps[0]), 7
    greatest = deviations.max(axis=1)
    return Worst(float(greatest.max()), box.centre_m + best[_first_greatest(greatest)] * box.sides_m / 2)


def _first_greatest(values: Array) -> Array:
    """Symmetry makes ties, which rounding must not decide."""
    first: Array = np.argmax(values >= values.max(axis=-1, keepdims=True) * (1 - 1e-7), axis=-1)
    return first


def largest_cubes_m(system: CoilSystem, centre_m: Array, free_side_m: float, shares: Array) -> list[float]:
    """The sides of the largest cubes in which the field is within these shares of that at the centre."""
    from scipy.optimize import brentq

    centre_t = system.field_t(centre_m)

    @cache
    def log_deviation(log_side: float) -> float:
        worst = worst_deviation(system, Box(centre_m, np.full(3, math.exp(log_side))), centre_t)
        share = worst.deviation_t / np.linalg.norm(centre_t)
        return 0.0 if math.isnan(share) else math.log(max(share, 1e-15))

    def side_within(limit: float) -> float:
        logs = np.log(free_side_m * np.array(_FIRST_SHARES)).tolist()
        beyond = next((n for n, log_side in enumerate(logs) if log_deviation(log_side) > limit), None)
        if not beyond:
            return math.exp(logs[-1]) if beyond is None else 0.0
        return math.exp(
            brentq(lambda it: log_deviation(it) - limit, logs[beyond - 1], logs[beyond], xtol=1e-5)
        )

    return [side_within(math.log(share)) for share in shares]


def curvatures_per_m2(system: CoilSystem, centre_m: Array, free_side_m: float) -> tuple[float, ...]:
    """The second derivative of B along itself, over B: along the field, and then along x, y and z."""
    field_t = system.field_t(centre_m)
    along = field_t / np.linalg.norm(field_t)
    ways, step_m = np.array([along, *np.eye(3)]), 1e-3 * free_side_m
    gradients = system.field_and_gradient(centre_m + np.multiply.outer([2, 1, -1, -2], step_m * ways))[1]
    found = np.einsum("s,swij,i,wj->w", [-1, 8, -8, 1], gradients, along, ways) / (12 * step_m)
    found = found / np.linalg.norm(field_t)
    return tuple(np.where(np.abs(found) * free_side_m**2 < 1e-7, 0.0, found).tolist())


class Fit(NamedTuple):
    currents_a: Array
    rms_t: float


def best_currents(system: CoilSystem, box: Box, wanted_t: Array) -> Fit:
    """By least squares over the box, which no conductor may enter. Of equal fits, the least currents."""
    nodes, weights = gauss_rule(_FIT_POINTS)
    shares = np.reshape(np.meshgrid(nodes, nodes, nodes), (3, -1)).T
    roots = np.sqrt(np.einsum("i,j,k->ijk", weights, weights, weights)).reshape(-1, 1)
    points_m = box.centre_m + shares * box.sides_m / 2
    columns = np.column_stack([(roots * alone.field_t(points_m)).ravel() for alone in system.each_alone()])
    if np.isnan(columns).any():
        return Fit(np.full(len(system.circuits), np.nan), math.nan)
    wanted = (roots * wanted_t).ravel()
    currents_a = np.linalg.lstsq(columns, wanted, rcond=_LEAST_SINGULAR)[0]
    # What is zero by symmetry comes out as rounding noise.
    currents_a[np.abs(currents_a) * np.linalg.norm(columns, axis=0) < 1e-10 * np.linalg.norm(wanted)] = 0
    return Fit(currents_a, float(np.linalg.norm(columns @ currents_a - wanted)))
