"""Straight wires and circles in SI units, and their field."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..blocks import FIELD_TERMS, TERMS
from ..field import WIRES
from ..summation import Kernel, checked_points, field_and_gradient_of
from ..wires import VACUUM_PERMEABILITY, Array, Wires, live_table
from .circles import circle_terms, sum_circles

_CIRCLES = Kernel(circle_terms, sum_circles)
_SCALE = VACUUM_PERMEABILITY / (4 * np.pi)
# They stay within 0.04% of the radius.
_CHORDS = 120


@dataclass(frozen=True, eq=False)
class Filaments:
    """Thin conductors. Make them with `wires`, `path` or `circles`, and put them together with `joined`.

    A row of `wire_table` is a start, an end and a current. A row of `circle_table` is a centre, a unit
    axis, a radius and a current. Those that make no field are left out.
    """

    wire_table: Array = field(default_factory=lambda: np.empty((0, 7)))
    circle_table: Array = field(default_factory=lambda: np.empty((0, 8)))

    @classmethod
    def wires(cls, starts_m: ArrayLike, ends_m: ArrayLike, currents_a: ArrayLike) -> Filaments:
        """Straight wires, with ends of shape (n, 3). One current may serve for all."""
        return cls(live_table(Wires(starts_m, ends_m, currents_a)))

    @classmethod
    def path(cls, vertices_m: ArrayLike, current_a: float) -> Filaments:
        """Wires from each vertex to the next. To close a loop, repeat its first vertex."""
        vertices = np.array(vertices_m, dtype=float, ndmin=2)
        return cls.wires(vertices[:-1], vertices[1:], current_a)

    @classmethod
    def circles(
        cls, centres_m: ArrayLike, axes: ArrayLike, radii_m: ArrayLike, currents_a: ArrayLike
    ) -> Filaments:
        """A positive current makes a field along the axis. One value of any argument may serve for all."""
        centres, directions = (np.array(it, dtype=float, ndmin=2) for it in (centres_m, axes))
        if centres.shape[1:] != (3,) or directions.shape[1:] != (3,):
            raise ValueError(
                f"centres and axes must have shape (n, 3), not {centres.shape}, {directions.shape}"
            )
        lengths, radii = np.linalg.norm(directions, axis=1), np.asarray(radii_m, dtype=float)
        if not (np.all(lengths > 0) and np.all(radii > 0)):
            raise ValueError("a circle needs a radius above zero, and an axis that is not (0, 0, 0)")
        table = np.column_stack(np.broadcast_arrays(*centres.T, *directions.T / lengths, radii, currents_a))
        return cls(circle_table=table[table[:, 7] != 0])

    @classmethod
    def joined(cls, parts: Iterable[Filaments]) -> Filaments:
        tables = zip(*((it.wire_table, it.circle_table) for it in (cls(), *parts)), strict=True)
        return cls(*map(np.concatenate, tables))

    def __len__(self) -> int:
        return len(self.wire_table) + len(self.circle_table)

    def times(self, factor: float) -> Filaments:
        """The same conductors, with every current multiplied."""
        tables = self.wire_table, self.circle_table
        return Filaments(*(np.column_stack([it[:, :-1], it[:, -1] * factor]) for it in tables if factor))

    def around_circles(self, count: int) -> Array:
        """Evenly spaced points, as `[circle, point, axis]`."""
        centres, axes, radii = (self.circle_table[:, None, part] for part in np.s_[:3, 3:6, 6:7])
        first = np.cross(axes, np.eye(3)[np.abs(axes).argmin(axis=2)])
        first /= np.linalg.norm(first, axis=2, keepdims=True)
        angles = np.linspace(0, 2 * np.pi, count, endpoint=False)[:, None]
        points: Array = centres + radii * (np.cos(angles) * first + np.sin(angles) * np.cross(axes, first))
        return points

    def pieces(self) -> Array:
        """The wires, and chords that follow the circles, as `[piece, start or end, axis]`."""
        around = self.around_circles(_CHORDS)
        chords = np.stack([around, np.roll(around, -1, axis=1)], axis=2)
        return np.concatenate([self.wire_table[:, :6].reshape(-1, 2, 3), chords.reshape(-1, 2, 3)])


class CoilField(NamedTuple):
    """`field_t[..., i]` is B_i, and `gradient_t_per_m[..., i, j]` is dB_i/dx_j."""

    field_t: Array
    gradient_t_per_m: Array


def flux_density(filaments: Filaments, points_m: ArrayLike, *, compiled: bool | None = None) -> Array:
    """B in tesla, at points of shape (..., 3). It takes about half the time of `coil_field`."""
    points = checked_points(points_m)
    return field_sums(filaments, points, FIELD_TERMS, compiled).T.reshape(points.shape)


def coil_field(filaments: Filaments, points_m: ArrayLike, *, compiled: bool | None = None) -> CoilField:
    """B and its gradient by the law of Biot and Savart, at points of shape (..., 3).

    A point within 1e-9 m of a filament gives NaN. `compiled` is as in `wire_field`.
    """
    points = checked_points(points_m)
    sums = field_sums(filaments, points, TERMS, compiled)
    return CoilField(*field_and_gradient_of(sums, points.shape))


def field_sums(filaments: Filaments, points: Array, terms: int, compiled: bool | None) -> Array:
    """The first so many terms of B and its gradient, as `[term, point]`."""
    points = points.reshape(-1, 3)
    parts = [
        kernel.sums(np.require(table, float, ["C", "A", "W"]), _SCALE, points, terms, compiled)
        for kernel, table in ((WIRES, filaments.wire_table), (_CIRCLES, filaments.circle_table))
        if len(table)
    ]
    return sum(parts[1:], parts[0]) if parts else np.zeros((terms, len(points)))
