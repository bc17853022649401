"""What the satellite meets along its orbit, tabulated ahead because none of it depends on attitude."""

from __future__ import annotations

import math
from collections.abc import Generator
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from typing import NamedTuple

import numpy as np

from .earth_field import FieldModel
from .orbit import EQUATORIAL_RADIUS_M, SECONDS_PER_DAY, Orbit
from .vectors import ZERO, Array, Vector, cross, dot

# With six-point interpolation, this spacing holds position to 1e-10 and the field to 1e-6.
_ROWS_PER_TURN = 128
_BEFORE, _AFTER = 2, 3
# The IGRF needs about 15 kB for each point.
_BLOCK_INTERVALS = 2048
POSITION, FIELD, SUN = 0, 3, 6

Weights = tuple[float, float, float, float, float, float]


class Track(NamedTuple):
    """Rows of position (m), field (Oe) and sun direction, in inertial axes, good from `begin` to `end`."""

    rows: Array
    begin: float
    end: float
    spacing: float


class Surroundings(NamedTuple):
    """At one time, in inertial axes."""

    position: Vector
    field: Vector
    field_rate: Vector
    sun: Vector


def spacing_s(orbit: Orbit) -> float:
    fastest_turn = min(math.tau / orbit.perigee_rate_rad_s, SECONDS_PER_DAY)
    return fastest_turn / _ROWS_PER_TURN / (1 + orbit.eccentricity)


def tabulate(orbit: Orbit, model: FieldModel, first: int, intervals: int) -> Track:
    spacing = spacing_s(orbit)
    times = spacing * np.arange(first - _BEFORE, first + intervals + _AFTER, dtype=np.float64)
    position = orbit.states(times).position_m
    field = model.field_oe(position, orbit.greenwich_rad(times), orbit.epoch)
    rows = np.ascontiguousarray(np.hstack([position, field, orbit.sun(times)]))
    return Track(rows, first * spacing, (first + intervals) * spacing, spacing)


def blocks(orbit: Orbit, model: FieldModel, duration_s: float) -> Generator[Track, None, None]:
    """Tracks that follow one another until they cover the duration.

    The IGRF takes a quarter as long as the steps of a tumble, so each is made while the one before is flown.
    """
    intervals = min(math.ceil(duration_s / spacing_s(orbit)), _BLOCK_INTERVALS)
    block = tabulate(orbit, model, 0, intervals)
    with ThreadPoolExecutor(1) as helper:
        for first in count(intervals, intervals):
            if block.end >= duration_s:
                break
            following = helper.submit(tabulate, orbit, model, first, intervals)
            yield block
            block = following.result()
    yield block


def stencil(track: Track, time: float) -> tuple[int, Weights, Weights]:
    """The first of six rows, and their Lagrange weights for a value and for its rate of change."""
    place = (time - track.begin) / track.spacing
    # Known not to be negative, the row needs no test for an index from the end.
    row = max(min(int(place), len(track.rows) - _BEFORE - _AFTER - 1), 0)
    x = place - row
    a, b, c, d, e, f = x + 2, x + 1, x, x - 1, x - 2, x - 3
    ab, cd, ef = a * b, c * d, e * f
    # Each weight is one factor of a pair times the other two pairs.
    no_ab, no_cd, no_ef = cd * ef, ab * ef, ab * cd
    slope_ab = (c + d) * ef + cd * (e + f)
    slope_cd = (a + b) * ef + ab * (e + f)
    slope_ef = (a + b) * cd + ab * (c + d)
    outer, middle, inner = 1 / 120, 1 / 24, 1 / 12
    per_second = 1 / track.spacing
    values = (
        -outer * b * no_ab,
        middle * a * no_ab,
        -inner * d * no_cd,
        inner * c * no_cd,
        -middle * f * no_ef,
        outer * e * no_ef,
    )
    rates = (
        -outer * per_second * (no_ab + b * slope_ab),
        middle * per_second * (no_ab + a * slope_ab),
        -inner * per_second * (no_cd + d * slope_cd),
        inner * per_second * (no_cd + c * slope_cd),
        -middle * per_second * (no_ef + f * slope_ef),
        outer * per_second * (no_ef + e * slope_ef),
    )
    return row, values, rates


def blend(rows: Array, first: int, weights: Weights, column: int) -> Vector:
    x = y = z = 0.0
    for offset in range(6):
        x += weights[offset] * rows[first + offset, column]
        y += weights[offset] * rows[first + offset, column + 1]
        z += weights[offset] * rows[first + offset, column + 2]
    return x, y, z


def surroundings(track: Track, time: float, needs_sun: bool) -> Surroundings:
    first, weights, rate_weights = stencil(track, time)
    return Surroundings(
        blend(track.rows, first, weights, POSITION),
        blend(track.rows, first, weights, FIELD),
        blend(track.rows, first, rate_weights, FIELD),
        blend(track.rows, first, weights, SUN) if needs_sun else ZERO,
    )


def is_sunlit(position_m: Vector, sun: Vector) -> bool:
    """The Earth's shadow is a sharp cylinder: section 4.1.5. The components may be arrays."""
    aside = cross(position_m, sun)
    return (dot(position_m, sun) >= 0) | (dot(aside, aside) >= EQUATORIAL_RADIUS_M**2)
