"""The field of many wires at many points."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .biot_savart import sum_wires, wire_terms
from .blocks import TERMS
from .summation import WORTH_COMPILING, Kernel, checked_points, field_and_gradient_of
from .wires import METRES_PER_INCH, VACUUM_PERMEABILITY, Array, Wires, live_table

WIRES = Kernel(wire_terms, sum_wires)

_GAUSS_PER_TESLA = 1e4


class WireField(NamedTuple):
    """`field_gauss[..., i]` is B_i, and `gradient_gauss_per_in[..., i, j]` is dB_i/dx_j."""

    field_gauss: Array
    gradient_gauss_per_in: Array


def wire_field(
    wires: Wires,
    points_in: ArrayLike,
    *,
    permeability_h_per_m: float = VACUUM_PERMEABILITY,
    compiled: bool | None = None,
) -> WireField:
    """B = μ/4π Σ I ∫ dl × r / r³ and its gradient (equations A-22, A-23), at points of shape (..., 3).

    A point on a wire gives NaN. Once a process has asked for some millions of wires × points, the sum runs
    as compiled code on all cores; `compiled` forces the choice.
    """
    points = checked_points(points_in)
    scale = permeability_h_per_m / (4 * np.pi) * _GAUSS_PER_TESLA / METRES_PER_INCH
    sums = WIRES.sums(live_table(wires), scale, points.reshape(-1, 3), TERMS, compiled)
    return WireField(*field_and_gradient_of(sums, points.shape))


def repeatable_field(
    wires: Wires, points_in: ArrayLike, *, permeability_h_per_m: float = VACUUM_PERMEABILITY
) -> WireField:
    """`wire_field` with a rounding that does not depend on what this process has computed before."""
    pairs = len(live_table(wires)) * np.size(points_in) // 3
    return wire_field(
        wires, points_in, permeability_h_per_m=permeability_h_per_m, compiled=pairs >= WORTH_COMPILING
    )
