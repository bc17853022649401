"""A multipole magnet and its field."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .schmidt import polynomial_parts
from .units import CM_PER_INCH, GAMMA_PER_GAUSS, Array


@dataclass(frozen=True, eq=False)
class Multipole:
    """Coefficients A_n^m for m = 0 to n (`cosine`) and B_n^m for m = 1 to n (`sine`), in gauss-cm^(n+2)."""

    cosine: Array
    sine: Array
    position_in: tuple[float, float, float] = (0.0, 0.0, 0.0)

    def __post_init__(self) -> None:
        if len(self.cosine) != len(self.sine) + 1:
            counts = f"{len(self.cosine)} and {len(self.sine)}"
            raise ValueError(f"degree n takes n + 1 cosine and n sine coefficients; got {counts}")

    @classmethod
    def from_dipole(cls, moment: ArrayLike, position_in: tuple[float, float, float] = (0, 0, 0)) -> Multipole:
        """From (x, y, z) in gauss-cm³."""
        x, y, z = np.asarray(moment, dtype=float)
        return cls(np.array([z, x]), np.array([y]), position_in)

    @property
    def degree(self) -> int:
        return len(self.sine)

    def dipole(self) -> Array:
        """(x, y, z) in gauss-cm³ (equation 9); zero for any degree but 1."""
        return np.array([self.cosine[1], self.sine[0], self.cosine[0]]) if self.degree == 1 else np.zeros(3)

    def quadrupole(self) -> Array:
        """The traceless 3 × 3 tensor in gauss-cm⁴ (equation 10); zero for any degree but 2."""
        if self.degree != 2:
            return np.zeros((3, 3))
        axial = self.cosine[0]
        xz, difference, yz, xy = np.sqrt(3) * np.array([*self.cosine[1:], *self.sine])
        return np.array([[difference - axial, xy, xz], [xy, -difference - axial, yz], [xz, yz, 2 * axial]])

    def field(self, points_in: ArrayLike) -> Array:
        """The field vector in gammas at points of shape (..., 3); NaN at the magnet itself.

        AMPFLD, equations 25 and 26, in direction cosines so that the axis is no special case.
        """
        offset_cm = (np.asarray(points_in, dtype=float) - self.position_in) * CM_PER_INCH
        distance_cm = np.linalg.norm(offset_cm, axis=-1, keepdims=True)
        distance_cm = np.where(distance_cm > 0, distance_cm, np.nan)
        direction = offset_cm / distance_cm
        across = direction[..., 0] + 1j * direction[..., 1]
        coefficients = np.asarray(self.cosine) - 1j * np.concatenate([[0], self.sine])
        # Horner's rule in (x + iy)/r gives the surface harmonic and both its derivatives.
        harmonic = by_across = by_height = np.zeros_like(across)
        sine_squared = across.real**2 + across.imag**2
        for order, polynomial, slope in polynomial_parts(self.degree, direction[..., 2], sine_squared):
            by_across = by_across * across + harmonic
            harmonic = harmonic * across + coefficients[order] * polynomial
            by_height = by_height * across + coefficients[order] * slope
        gradient = np.stack([by_across.real, -by_across.imag, by_height.real], axis=-1)
        radial = (self.degree + 1) * harmonic.real + np.sum(gradient * direction, axis=-1)
        field_gauss: Array = (radial[..., None] * direction - gradient) / distance_cm ** (self.degree + 2)
        return field_gauss * GAMMA_PER_GAUSS
