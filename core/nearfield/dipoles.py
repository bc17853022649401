"""The field of point dipoles: B = (μ0 / 4π) (3 (m·r) r / r⁵ - m / r³). Jackson, equation 5.56."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .probe import Array

# μ0 / 4π in nT·m³ per mA·m²: the field at 1 m beside a unit dipole. On its axis there is twice as much.
NT_AT_1_M_PER_MAM2 = 0.1

_IDENTITY = np.eye(3)


def dipole_field(points_m: ArrayLike, positions_m: ArrayLike, moments: ArrayLike) -> Array:
    """The field in nT at each point, of dipoles with `moments` in mA·m². Each is rows of (x, y, z)."""
    points, positions, strengths = (
        np.atleast_2d(np.asarray(rows, dtype=float)) for rows in (points_m, positions_m, moments)
    )
    return np.asarray(np.einsum("nkab,kb->na", field_per_moment(points, positions), strengths))


def field_per_moment(points_m: Array, positions_m: Array) -> Array:
    """∂B_a / ∂m_b in nT per mA·m², as [point, dipole, a, b]."""
    direction, distance = _separations(points_m, positions_m)
    tensor = 3 * direction[..., :, None] * direction[..., None, :] - _IDENTITY
    return np.asarray(tensor * (NT_AT_1_M_PER_MAM2 / distance**3)[..., None, None])


def field_per_shift(points_m: Array, positions_m: Array, moments: Array) -> Array:
    """∂B_a / ∂p_b in nT per metre that a dipole moves, as [point, dipole, a, b]."""
    direction, distance = _separations(points_m, positions_m)
    along = np.einsum("nka,ka->nk", direction, moments)[..., None, None]
    mixed = direction[..., :, None] * moments[:, None, :]
    square = direction[..., :, None] * direction[..., None, :]
    tensor = along * (5 * square - _IDENTITY) - mixed - mixed.swapaxes(-1, -2)
    return np.asarray(tensor * (3 * NT_AT_1_M_PER_MAM2 / distance**4)[..., None, None])


def _separations(points_m: Array, positions_m: Array) -> tuple[Array, Array]:
    offsets = points_m[:, None] - positions_m
    distance = np.sqrt(np.einsum("nka,nka->nk", offsets, offsets))
    return offsets / distance[..., None], distance


def probe_places(radius_m: Array | float, azimuth_deg: Array, height_m: Array | float) -> tuple[Array, Array]:
    """Each reading's point in the body's frame, and its probe's three axes as the rows of a matrix."""
    cos, sin = np.cos(np.radians(azimuth_deg)), np.sin(np.radians(azimuth_deg))
    zero = np.zeros_like(cos)
    axes = np.stack([cos, sin, zero, -sin, cos, zero, zero, zero, zero + 1], axis=1).reshape(-1, 3, 3)
    return np.column_stack([radius_m * cos, radius_m * sin, zero + height_m]), axes
