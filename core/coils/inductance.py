"""Inductances of the windings, by Neumann's formula over their turns."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from .windings import CORNERS, Winding
from .wires import METRES_PER_INCH, VACUUM_PERMEABILITY, Array, Wires

_ZONES = 25
_NODES = 12

# A rectangle's geometric mean distance from itself is this share of its two sides, to 0.2% at any shape.
RECTANGLE_GMD = 0.2235
# Keeps the sum finite where turns of coils that interfere happen to coincide.
_LEAST_SOFTENING = 1e-3


def coil_inductance_h(winding: Winding) -> float:
    """The self-inductance of one coil alone, for one turn."""
    winding = _finely_divided(winding)
    return _mean_linkage_h(winding.loops(), winding.loops(), _zone_distance_in(winding), same_coil=True)


def mutual_inductance_h(first: Winding, second: Winding, second_side: int) -> float:
    """Between the coil of `first` on the positive side and a coil of `second`, for one turn in each."""
    first, second = _finely_divided(first), _finely_divided(second)
    return _mean_linkage_h(
        first.loops(), second.loops(second_side), _zone_distance_in(first), same_coil=False
    )


def inductance_matrix_h(windings: Sequence[Winding]) -> Array:
    """Between the four pairs, for one turn in each pair. By symmetry only the gradient pairs are coupled."""
    matrix = np.diag(
        [
            (coil_inductance_h(pair) + pair.mirror_sign * mutual_inductance_h(pair, pair, -1)) / 2
            for pair in windings
        ]
    )
    # The four couplings of an axial with a vertical gradient coil are alike, and each coil has half a turn.
    matrix[1, 3] = matrix[3, 1] = mutual_inductance_h(windings[1], windings[3], 1)
    return matrix


@cache
def rule_along_a_wire() -> tuple[Array, Array]:
    """Shares of its length, with weights. They crowd to the ends, where the potential changes fastest."""
    nodes, weights = np.polynomial.legendre.leggauss(_NODES)
    return (2 + 3 * nodes - nodes**3) / 4, 0.75 * weights * (1 - nodes**2)


def _finely_divided(winding: Winding) -> Winding:
    """In nearly square zones, between which the distance of centres is the geometric mean distance."""
    along = min(max(round(math.sqrt(_ZONES * winding.length_in / winding.depth_in)), 1), _ZONES)
    return replace(winding, loops_along=along, loops_across=round(_ZONES / along))


def _zone_distance_in(winding: Winding) -> float:
    return RECTANGLE_GMD * (winding.length_in / winding.loops_along + winding.depth_in / winding.loops_across)


def _mean_linkage_h(sources: Array, targets: Array, zone_distance_in: float, *, same_coil: bool) -> float:
    """The mean over all pairs of turns of μ0/4π ∮∮ dl·dl' / r.

    The inner integral is exact. A turn sees itself from its zone's geometric mean distance.
    """
    shares, weights = rule_along_a_wire()
    wires = Wires.loops(sources, 1)
    lengths = np.linalg.norm(wires.ends_in - wires.starts_in, axis=1)
    directions = (wires.ends_in - wires.starts_in) / np.where(lengths > 0, lengths, 1)[:, None]
    total_in = 0.0
    for number, corners in enumerate(targets):
        is_itself = same_coil & (np.arange(len(wires)) // CORNERS == number)
        softening_in = zone_distance_in * np.where(is_itself, 1, _LEAST_SOFTENING)
        steps = np.roll(corners, -1, axis=0) - corners
        offsets = (corners + shares[:, None, None] * steps)[:, :, None] - wires.starts_in
        along = np.einsum("nswi,wi->nsw", offsets, directions)
        aside = np.hypot(np.linalg.norm(offsets - along[..., None] * directions, axis=-1), softening_in)
        potential = np.arcsinh(along / aside) + np.arcsinh((lengths - along) / aside)
        total_in += float(np.einsum("n,nsw,sw->", weights, potential, steps @ directions.T))
    return VACUUM_PERMEABILITY / (4 * math.pi) * METRES_PER_INCH * total_in / (len(sources) * len(targets))
