"""From a prototype drop to the model's gravity, and to the field that gives it (sections 3, 4 and 7)."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from .field import WireField
from .iron import Iron
from .wires import Array

# Speed goes as T^0.5 and the viscosity of air as T^0.76.
_REYNOLDS_POWER = 0.26


@dataclass(frozen=True)
class Scaling:
    """Every ratio is the model's value over the prototype's, at the same Mach number."""

    length: float
    temperature: float
    dynamic_pressure: float

    @property
    def gravity(self) -> float:
        """Equation 3.4."""
        return self.temperature / self.length

    @property
    def density(self) -> float:
        """Equation 3.7."""
        return self.dynamic_pressure / self.temperature

    @property
    def reynolds_number(self) -> float:
        """Equation 3.6."""
        return self.length * self.density / math.pow(self.temperature, _REYNOLDS_POWER)

    @property
    def weight(self) -> float:
        return self.density * self.length**3

    @property
    def speed(self) -> float:
        return math.sqrt(self.temperature)

    @property
    def time(self) -> float:
        return self.length / self.speed

    def magnetic_gravity_g(self, dive_deg: float) -> Array:
        """What the coils must add to natural gravity, with x upstream and z down (equations 4.2, 4.3)."""
        dive = math.radians(dive_deg)
        return np.array([self.gravity * math.sin(dive), 0, self.gravity * math.cos(dive) - 1])


@dataclass(frozen=True)
class FieldPlan:
    """How the axial and vertical coils share the work. Both directions are unit vectors (x, z).

    The gradient pairs alone give dBx/dx and dBz/dz of `gradient_gauss_per_in` times `gradient_direction`.
    """

    field_direction: Array
    gradient_direction: Array
    gradient_gauss_per_in: float

    @classmethod
    def for_force(cls, iron: Iron, force_lbf_per_in3: Array) -> FieldPlan:
        """Solve equations 7.7 and 7.8, with the gradients opposed (7.10) so that each adds to the other.

        They leave one choice open. Here field and gradient are shared between the axes in one proportion,
        so that the same coils, wired in series on two supplies, serve every dive angle.
        """
        force_x, _, force_z = force_lbf_per_in3
        small, large = sorted([abs(force_x), abs(force_z)])
        # With shares s and c, the forces go as s (s + c/2) and c (c + s/2): a quadratic in s/c.
        half_gap = (large - small) / 2
        ratio = 2 * small / (half_gap + math.sqrt(half_gap**2 + 4 * small * large)) if small else 0.0
        shares = np.array([ratio, 1] if abs(force_x) <= abs(force_z) else [1, ratio]) / math.hypot(1, ratio)
        pull = iron.force_constant * iron.saturation_gauss * (1 + ratio / 2) / (1 + ratio**2)
        signs = np.array([-1 if force_x >= 0 else 1, 1 if force_z >= 0 else -1])
        return cls(signs * shares + 0.0, shares * [-1, 1] + 0.0, large / pull)

    @property
    def gradients_gauss_per_in(self) -> Array:
        """dBx/dx, dBy/dy and dBz/dz from both pairs (equations 7.3, 7.4)."""
        axial, vertical = self.gradient_gauss_per_in * self.gradient_direction
        gradients: Array = np.array([axial - vertical / 2, -(axial + vertical) / 2, vertical - axial / 2])
        return gradients + 0.0

    def centre_field_gauss(self, ambient_gauss: float) -> Array:
        along_x, along_z = ambient_gauss * self.field_direction
        return np.array([along_x, 0, along_z])

    def ideal_field(self, ambient_gauss: float, points_in: Array) -> WireField:
        """A uniform field with uniform gradients (equations 8.1 to 8.5)."""
        gradients = self.gradients_gauss_per_in
        field_gauss = self.centre_field_gauss(ambient_gauss) + points_in * gradients
        return WireField(field_gauss, np.broadcast_to(np.diag(gradients), (*points_in.shape, 3)))

    def least_ambient_gauss(self, iron: Iron, corners_in: Array) -> float:
        """The centre field that just saturates the iron throughout a box around the centre (4.29).

        `corners_in` are the box's least and greatest (x, y, z).
        """
        from scipy.optimize import brentq

        drops = np.sort(corners_in * self.gradients_gauss_per_in, axis=0)

        def spare_gauss(ambient_gauss: float) -> float:
            least, greatest = self.centre_field_gauss(ambient_gauss) + drops
            return float(np.linalg.norm(np.clip(0, least, greatest))) - iron.saturating_field_gauss

        return float(
            brentq(spare_gauss, 0, 2 * (iron.saturating_field_gauss + np.abs(drops).sum()), maxiter=500)
        )
