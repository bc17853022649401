"""A satellite's parts, in SI units: GE 64SD5242, section 4.1.1. The boom lies along +X."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

from .materials.memory import RodMaterial
from .vectors import ZERO, Matrix, Vector, as_vector, scale

DAMPER_AXES: tuple[Vector, Vector] = (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)


class Body(NamedTuple):
    """The central body: a sphere to sunlight, with its inertia tensor about its own centre."""

    inertia_kg_m2: Matrix
    mass_kg: float = 1.0
    radius_m: float = 0.0
    diffuse_reflectance: float = 0.0


class Boom(NamedTuple):
    """A thin tube from the body's surface, with a sphere centred on its end. No length means no boom.

    `lag_s` is the time constant with which its bend follows the sunlight.
    """

    length_m: float = 0.0
    mass_kg_per_m: float = 0.0
    tip_mass_kg: float = 0.0
    radius_m: float = 0.0
    wall_m: float = 1.0
    conductivity_w_m_k: float = 1.0
    expansion_per_k: float = 0.0
    absorptance: float = 0.0
    lag_s: float = 1.0
    tip_radius_m: float = 0.0
    tip_diffuse_reflectance: float = 0.0

    def curvature_per_m(self, heat_flux_w_m2: float) -> float:
        """The steady curvature with the sun square on: e a S r / 2 k t."""
        heating = self.absorptance * heat_flux_w_m2 * self.radius_m
        return self.expansion_per_k * heating / (2 * self.conductivity_w_m_k * self.wall_m)


@dataclass(frozen=True)
class Damper:
    """Two like sets of rods, along Y and along Z. The moment is that of one whole set.

    `literal` keeps the interpolated curves that would give out energy: see `trace_flux`.
    """

    curves: RodMaterial
    moment_am2_per_kg: float
    literal: bool = False


@dataclass(frozen=True)
class RodSet:
    """Parallel rods along any `direction` in the body. The moment is that of them all; see `Damper`."""

    direction: Vector
    material: RodMaterial
    moment_am2_per_kg: float
    literal: bool = False

    def __post_init__(self) -> None:
        if not 0 < math.hypot(*self.direction) < math.inf:
            raise ValueError(f"wanted a direction of finite length above zero, got {self.direction}")

    @property
    def axis(self) -> Vector:
        return scale(1 / math.hypot(*self.direction), as_vector(self.direction))


@dataclass(frozen=True)
class Satellite:
    body: Body
    boom: Boom | None = None
    damper: Damper | None = None
    magnet_am2: Vector = ZERO
    rod_sets: tuple[RodSet, ...] = ()

    @property
    def all_rod_sets(self) -> tuple[RodSet, ...]:
        """The damper's two, if there is one, and then the `rod_sets`."""
        if not (damper := self.damper):
            return tuple(self.rod_sets)
        pair = (RodSet(axis, damper.curves, damper.moment_am2_per_kg, damper.literal) for axis in DAMPER_AXES)
        return *pair, *self.rod_sets
