"""Straight wires."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]

METRES_PER_INCH = 0.0254
VACUUM_PERMEABILITY = 4e-7 * np.pi


@dataclass(frozen=True, eq=False, init=False)
class Wires:
    """Wire i carries `currents_a[i]` from `starts_in[i]` to `ends_in[i]`. One current may serve for all."""

    starts_in: Array
    ends_in: Array
    currents_a: Array

    def __init__(self, starts_in: ArrayLike, ends_in: ArrayLike, currents_a: ArrayLike) -> None:
        starts, ends = (np.array(points, dtype=float, ndmin=2) for points in (starts_in, ends_in))
        currents = np.array(currents_a, dtype=float)
        if starts.shape[1:] != (3,) or ends.shape != starts.shape:
            raise ValueError(f"starts and ends must both have shape (n, 3), not {starts.shape}, {ends.shape}")
        if currents.shape not in ((), (len(starts),)):
            raise ValueError(f"{len(starts)} wires need one current or one each, not shape {currents.shape}")
        object.__setattr__(self, "starts_in", starts)
        object.__setattr__(self, "ends_in", ends)
        object.__setattr__(self, "currents_a", np.broadcast_to(currents, len(starts)))

    @classmethod
    def loops(cls, corners_in: ArrayLike, current_a: float) -> Wires:
        """Closed polygons through `corners_in`, of shape (corners, 3) or (loops, corners, 3)."""
        corners = np.asarray(corners_in, dtype=float)
        following = np.roll(corners, -1, axis=-2)
        flat = (-1, corners.shape[-1])
        return cls(corners.reshape(flat), following.reshape(flat), current_a)

    @classmethod
    def joined(cls, parts: Iterable[Wires]) -> Wires:
        table = np.concatenate([part.table for part in parts])
        return cls(table[:, :3], table[:, 3:6], table[:, 6])

    def __len__(self) -> int:
        return len(self.currents_a)

    @property
    def table(self) -> Array:
        """A row for each wire: start, end and current."""
        return np.column_stack([self.starts_in, self.ends_in, self.currents_a])

    @cached_property
    def _live_rows(self) -> NDArray[np.intp]:
        return np.flatnonzero((self.currents_a != 0) & (self.starts_in != self.ends_in).any(axis=1))

    @cached_property
    def _live_table(self) -> Array:
        return self.table[self._live_rows]


def live_table(wires: Wires) -> Array:
    """The rows of `wires.table` that have both length and current; the others make no field."""
    return wires._live_table


def nearest_wire(wires: Wires, point_in: Array) -> int:
    """The index of the live wire that passes closest to a point."""
    ends_in = live_table(wires)[:, :6].reshape(-1, 2, 3)
    return int(wires._live_rows[distances_from_wires(ends_in, point_in).argmin()])


def distances_from_wires(ends: Array, point: Array) -> Array:
    """`ends` is `[wire, start or end, axis]`."""
    along, offset = ends[:, 1] - ends[:, 0], point - ends[:, 0]
    share = np.clip(np.einsum("ij,ij->i", offset, along) / np.einsum("ij,ij->i", along, along), 0, 1)
    distances: Array = np.linalg.norm(offset - share[:, None] * along, axis=1)
    return distances


def loose_ends(wires: Wires) -> list[tuple[int, bool, float]]:
    """Where current is not conserved: a wire, whether at its end or its start, and the amperes left over."""
    tips = np.stack([wires.starts_in, wires.ends_in], axis=1).reshape(-1, 3)
    inflow = np.outer(wires.currents_a, [-1, 1]).ravel()
    live = np.flatnonzero(inflow)
    _, first, node = np.unique(tips[live].round(9) + 0.0, axis=0, return_index=True, return_inverse=True)
    net, gross = (np.bincount(node.ravel(), flow) for flow in (inflow[live], abs(inflow[live])))
    loose = np.flatnonzero(abs(net) > 1e-9 * gross)
    return sorted((int(live[first[n]]) // 2, bool(live[first[n]] % 2), float(net[n])) for n in loose)
