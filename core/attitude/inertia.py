"""A satellite's inertia, and the swing that it allows."""

from __future__ import annotations

import math

import numpy as np

from .boom import mass_properties
from .satellite import Boom, Satellite
from .vectors import ZERO, Array, Matrix

# Upper estimates for any rod and any orbit.
_SATURATION_KG = 10
_EARTH_FIELD_T = 5e-5


def inertia_tensor(xx: float, yy: float, zz: float, xy: float, xz: float, yz: float) -> Matrix:
    """From the moments and the products of inertia, which are ∫ x y dm and its kin."""
    return (xx, -xy, -xz), (-xy, yy, -yz), (-xz, -yz, zz)


def principal_moments(tensor: Matrix | Array) -> Array:
    """From the least to the greatest."""
    return np.linalg.eigvalsh(np.asarray(tensor, dtype=float))


def obeys_triangle_rule(least: float, middle: float, greatest: float) -> bool:
    """No moment exceeds the sum of the others. A flat plate is the limit, and may have been rounded."""
    return greatest <= 1.01 * (least + middle)


def straight_inertia_kg_m2(satellite: Satellite) -> Array:
    """The whole satellite's inertia about its centre of mass, with the boom straight."""
    return np.array(mass_properties(satellite.body, satellite.boom or Boom(), ZERO, ZERO)[1], dtype=float)


def fastest_swing_rad_s(satellite: Satellite, rod_moment_am2_per_kg: float) -> float:
    """√(m B / I) for the magnet and the saturated rods in half an oersted, about the lightest axis."""
    moment_am2 = math.hypot(*satellite.magnet_am2) + _SATURATION_KG * rod_moment_am2_per_kg
    return math.sqrt(moment_am2 * _EARTH_FIELD_T / principal_moments(straight_inertia_kg_m2(satellite))[0])
