"""The sphere of measurements, and the weights that integrate over it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .units import Array


@dataclass(frozen=True)
class Grid:
    """`curves` great circles (N0) of `points` readings each (N1, odd), on a sphere (R1).

    A curve starts at +z, and its last point repeats its first. Fields on it have shape (curves, points).
    """

    curves: int
    points: int
    radius_in: float

    def __post_init__(self) -> None:
        if self.curves < 1 or self.points < 3 or self.points % 2 == 0:
            raise ValueError(
                f"a grid needs a curve or more, and an odd number of points from 3 up; got {self}"
            )

    @property
    def longitudes_rad(self) -> Array:
        """The tilt angle of each curve (equation 3b)."""
        return np.linspace(0, np.pi, self.curves, endpoint=False)

    @property
    def colatitudes_rad(self) -> Array:
        """The turntable angle of each point (equation 3a)."""
        return np.linspace(0, 2 * np.pi, self.points)

    @property
    def highest_degree(self) -> int:
        """The highest degree that the grid resolves (equation 12 and table 1)."""
        return min(self.curves - 1, (self.points - 1) // 4)

    def directions(self) -> Array:
        """Unit vectors to the points, shape (curves, points, 3)."""
        return unit_vectors(self.longitudes_rad[:, None], self.colatitudes_rad)

    def weights(self, *, exact: bool) -> Array:
        """The share of the sphere's area that each point of a curve stands for."""
        return (exact_factors(self.points) if exact else geometric_factors(self.points)) / (4 * self.curves)


def unit_vectors(longitude_rad: Array, colatitude_rad: Array) -> Array:
    sine = np.sin(colatitude_rad)
    parts = np.cos(longitude_rad) * sine, np.sin(longitude_rad) * sine, np.cos(colatitude_rad)
    return np.stack(np.broadcast_arrays(*parts), axis=-1)


def geometric_factors(points: int) -> Array:
    """Zones bounded halfway between points (equation 4, times 4 N0)."""
    step = 2 * np.pi / (points - 1)
    zones = 2 * np.sin(step * np.arange(points // 2 + 1)) * np.sin(step / 2)
    zones[[0, -1]] = 2 * np.sin(step / 4) ** 2
    return _round_the_circle(zones)


def exact_factors(points: int) -> Array:
    """D(I) of equations 17 and 18. They are Clenshaw-Curtis weights, whose closed form keeps its digits."""
    intervals = points // 2
    even = np.arange(2, intervals + 1, 2)
    terms = np.where(even == intervals, 1, 2) / (even**2 - 1)
    angles = np.pi * np.arange(intervals + 1) / intervals
    zones: Array = 2 * (1 - np.cos(np.outer(angles, even)) @ terms) / intervals
    zones[[0, -1]] /= 2
    return _round_the_circle(zones)


def _round_the_circle(pole_to_pole: Array) -> Array:
    """Both halves of a curve share its one reading at the far pole."""
    return np.concatenate([pole_to_pole[:-1], 2 * pole_to_pole[-1:], pole_to_pole[-2::-1]])
