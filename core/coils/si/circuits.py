"""Circuits of coils and wires in series, and their field."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..blocks import FIELD_TERMS, TERMS
from ..summation import field_and_gradient_of, points_in_a_batch
from ..wires import Array, distances_from_wires
from .circles import cylindrical
from .coil import Coil
from .filaments import CoilField, Filaments, field_sums

# In the time of one straight wire. A winding needs so many turns for each tenth of its width.
_CIRCLE_COST = 4
_TURNS_OF_A_PIECE = 16


@dataclass(frozen=True, eq=False)
class Circuit:
    """`wires` stand beside the coils, with their turns in place of currents."""

    coils: Sequence[Coil] = ()
    wires: Filaments = field(default_factory=Filaments)

    @cached_property
    def thin(self) -> Filaments:
        return Filaments.joined([self.wires, *(it.loops(0, 0, 1) for it in self.coils if it.is_thin)])

    @cached_property
    def windings(self) -> list[Coil]:
        return [coil for coil in self.coils if coil.turns and not coil.is_thin]

    @cached_property
    def outline(self) -> Array:
        """Straight pieces that show where the conductors are, as `[piece, start or end, axis]`."""
        return Filaments.joined([self.thin, *(coil.outline() for coil in self.windings)]).pieces()

    @property
    def wire_length_m(self) -> float:
        wires, circles = self.wires.wire_table, self.wires.circle_table
        straight = np.linalg.norm(wires[:, 3:6] - wires[:, :3], axis=1) @ np.abs(wires[:, 6])
        around = 2 * math.pi * circles[:, 6] @ np.abs(circles[:, 7])
        return float(straight + around) + sum(coil.wire_length_m for coil in self.coils)

    def nearest(self, point_m: Array) -> tuple[float, int]:
        """The distance of the nearest member, and its index among the straight wires, circles and coils."""
        straight = self.wires.wire_table[:, :6].reshape(-1, 2, 3)
        *_, rho, height = cylindrical(self.wires.circle_table.T, point_m)
        coils = [
            distances_from_wires(it.outline().pieces(), point_m).min(initial=math.inf) for it in self.coils
        ]
        found = np.concatenate(
            [
                distances_from_wires(straight, point_m),
                np.hypot(rho - self.wires.circle_table[:, 6], height),
                coils,
            ]
        )
        return float(found.min()), int(found.argmin())

    @property
    def cost(self) -> int:
        """About how many straight wires would take as long."""
        thin = len(self.thin.wire_table) + _CIRCLE_COST * len(self.thin.circle_table)
        pieces = sum(
            math.prod(min(max(10 * it / min(coil.widths_m), 1), 20) for it in (coil.length_m, coil.depth_m))
            for coil in self.windings
        )
        return thin + round(_CIRCLE_COST * _TURNS_OF_A_PIECE * pieces)


@dataclass(frozen=True, eq=False)
class CoilSystem:
    """Circuits with their currents. `pause` is called often, and may raise to cancel the work."""

    circuits: Sequence[Circuit]
    currents_a: Array
    compiled: bool = False
    pause: Callable[[], object] = lambda: None

    def field_t(self, points_m: ArrayLike) -> Array:
        """At points of shape (..., 3). On a wire that carries current, or in its winding, it is NaN."""
        return self._sums(points_m, FIELD_TERMS).T.reshape(np.shape(points_m))

    def field_and_gradient(self, points_m: ArrayLike) -> CoilField:
        return CoilField(*field_and_gradient_of(self._sums(points_m, TERMS), np.shape(points_m)))

    def each_alone(self) -> list[CoilSystem]:
        """Each circuit at one ampere."""
        return [CoilSystem([circuit], np.ones(1), self.compiled, self.pause) for circuit in self.circuits]

    @cached_property
    def live(self) -> list[tuple[Circuit, float]]:
        return [pair for pair in zip(self.circuits, self.currents_a.tolist(), strict=True) if pair[1]]

    @cached_property
    def outline(self) -> Array:
        """Of the circuits that carry current."""
        return np.concatenate([np.empty((0, 2, 3)), *(circuit.outline for circuit, _ in self.live)])

    @cached_property
    def _thin(self) -> Filaments:
        return Filaments.joined(circuit.thin.times(current_a) for circuit, current_a in self.live)

    def _sums(self, points_m: ArrayLike, terms: int) -> Array:
        points = np.array(points_m, dtype=float, order="C").reshape(-1, 3)
        sums = np.empty((terms, len(points)))
        step = points_in_a_batch(len(self._thin))
        for start in range(0, len(points), step):
            self.pause()
            batch = slice(start, start + step)
            sums[:, batch] = field_sums(self._thin, points[batch], terms, self.compiled)
            for circuit, current_a in self.live:
                for coil in circuit.windings:
                    self._add_winding(coil, current_a, points[batch], sums[:, batch])
        return sums

    def _add_winding(self, coil: Coil, current_a: float, points: Array, sums: Array) -> None:
        for which, filaments in coil.divisions(points):
            self.pause()
            if filaments is None:
                sums[:, which] = np.nan
            else:
                sums[:, which] += current_a * field_sums(filaments, points[which], len(sums), self.compiled)
