"""A round or rectangular coil, whose current may be spread evenly over a cross-section."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..wires import Array
from .filaments import Filaments

Indices = NDArray[np.intp]

_CORNERS = np.array([(1, 1), (-1, 1), (-1, -1), (1, -1)])
_ERROR = 1e-9
# Points are grouped by their distance from a piece of the section, in halves of its longer side.
_BANDS = (2, 8, 64, math.inf)
# A point nearer than this share of the coil's width is taken to be in the winding.
_NEAREST = 1e-4
_MOST_OUTLINES = 400


@dataclass(frozen=True, eq=False)
class Coil:
    """The rows of `frame` are two directions in the coil's plane, and then its axis, right-handed.

    `widths_m` are those of the mean turn along the first two. The section is `length_m` along the axis and
    `depth_m` across it. Positive turns make a field along the axis.
    """

    centre_m: Array
    frame: Array
    widths_m: tuple[float, float]
    is_round: bool
    turns: float
    length_m: float = 0
    depth_m: float = 0

    @property
    def is_thin(self) -> bool:
        return not (self.length_m or self.depth_m)

    @property
    def wire_length_m(self) -> float:
        return abs(self.turns) * sum(self.widths_m) * (math.pi / 2 if self.is_round else 2)

    def loops(self, outward_m: ArrayLike, along_m: ArrayLike, shares: ArrayLike) -> Filaments:
        """Turns at these offsets from the mean turn, each with its share of them all, for one ampere."""
        outward, along, turns = (
            it.ravel() for it in np.broadcast_arrays(outward_m, along_m, self.turns * np.asarray(shares))
        )
        centres = self.centre_m + np.outer(along, self.frame[2])
        halves = np.divide(self.widths_m, 2) + outward[:, None]
        if self.is_round:
            return Filaments.circles(centres, self.frame[2], halves[:, 0], turns)
        corners = centres[:, None] + (_CORNERS * halves[:, None]) @ self.frame[:2]
        following = np.roll(corners, -1, axis=1)
        return Filaments.wires(corners.reshape(-1, 3), following.reshape(-1, 3), np.repeat(turns, 4))

    def outline(self) -> Filaments:
        """Turns that show where the winding is: on its inner and outer faces, from end to end."""
        count = min(math.ceil(8 * self.length_m / min(self.widths_m)) + 1, _MOST_OUTLINES)
        along = np.linspace(-self.length_m / 2, self.length_m / 2, count)
        return self.loops(np.unique([-self.depth_m / 2, self.depth_m / 2])[:, None], along, 1)

    def divisions(self, points_m: Array) -> Iterator[tuple[Indices, Filaments | None]]:
        """Points, each time with filaments that stand there for a part of the winding; None inside it.

        Gauss's rule needs few turns for a piece of the section that is far away, so a piece is halved for
        the points that are near it.
        """
        local = (points_m - self.centre_m) @ self.frame.T
        if self.is_round:
            outward = np.hypot(local[:, 0], local[:, 1]) - self.widths_m[0] / 2
        else:
            outward = (np.abs(local[:, :2]) - np.divide(self.widths_m, 2)).max(axis=1)
        offsets, section = (
            np.column_stack([outward, local[:, 2]]),
            np.array([self.depth_m, self.length_m]) / 2,
        )

        def distances(which: Indices, middle: Array, halves: Array) -> Array:
            found: Array = np.hypot(*np.maximum(np.abs(offsets[which] - middle) - halves, 0).T)
            return found

        everywhere = np.arange(len(points_m))
        is_inside = distances(everywhere, np.zeros(2), section) < _NEAREST * min(self.widths_m)
        yield everywhere[is_inside], None
        pieces = [(everywhere[~is_inside], np.zeros(2), section, 1.0)]
        while pieces:
            which, middle, halves, share = pieces.pop()
            bands = np.searchsorted(_BANDS, distances(which, middle, halves) / halves.max(), side="right")
            for band in np.unique(bands[bands > 0]).tolist():
                (across, rows), (along, columns) = (
                    _rule(half, _BANDS[band - 1] * halves.max()) for half in halves
                )
                shares = share * np.outer(rows, columns)
                yield which[bands == band], self.loops(middle[0] + across[:, None], middle[1] + along, shares)
            if (bands == 0).any():
                step = halves / 2 * np.eye(2)[halves.argmax()]
                pieces += [
                    (which[bands == 0], middle + way * step, halves - step, share / 2) for way in (1, -1)
                ]


def frame_of(colatitude_deg: float, azimuth_deg: float, twist_deg: float = 0) -> Array:
    """The directions of growing colatitude and azimuth, twisted about the axis, and the axis itself."""
    angles = np.radians([colatitude_deg, azimuth_deg, twist_deg])
    # Rounded, so that a right angle leaves no trace in the other components.
    (cos, cos_phi, cos_twist), (sin, sin_phi, sin_twist) = np.round([np.cos(angles), np.sin(angles)], 15)
    twist = [[cos_twist, sin_twist, 0], [-sin_twist, cos_twist, 0], [0, 0, 1]]
    frame = [
        [cos * cos_phi, cos * sin_phi, -sin],
        [-sin_phi, cos_phi, 0],
        [sin * cos_phi, sin * sin_phi, cos],
    ]
    return np.array(np.matmul(twist, frame), dtype=float)


@cache
def gauss_rule(count: int) -> tuple[Array, Array]:
    """Nodes between -1 and 1, and weights whose sum is 1."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return nodes, weights / 2


def _rule(half_m: float, distance_m: float) -> tuple[Array, Array]:
    """The error falls by e^(2 asinh(distance / half)) with each node."""
    count = math.ceil(-math.log(_ERROR) / (2 * math.asinh(distance_m / half_m))) if half_m else 1
    nodes, weights = gauss_rule(max(count, 1))
    return half_m * nodes, weights
