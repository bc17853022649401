"""The eleven reference curves that describe a rod's material: GE 64SD5242, section 4.3.1."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np
from numpy.polynomial import polynomial

from ..vectors import Array
from . import memory, polynomials
from .polynomials import CURVES, TERMS

# Flaws smaller than this share of the flux density at the tip are within the error of any fit.
_FLAW = 0.005
_SAMPLES = 201


class Fault(NamedTuple):
    """Curve number `curve` (from 1) is wrong by `size_kg`, at `rise_oe` from its beginning."""

    kind: Literal["falls", "crosses", "misses tip"]
    curve: int
    rise_oe: float
    size_kg: float


@dataclass(frozen=True)
class ReferenceCurves:
    """Ascending curves B = sum of `coefficients[curve, power]` x**power, equation 4.3.1.2(2).

    B is in kilogauss, and x in oersted from the curve's own beginning. There are 11 curves of 8 terms,
    each beginning at a higher B than the one before. The first is the major loop's ascending branch,
    from the external field -`tip_field_oe` to +`tip_field_oe`.
    """

    coefficients: Array
    tip_field_oe: float

    def __post_init__(self) -> None:
        coefficients = np.array(self.coefficients, dtype=float, order="C")
        object.__setattr__(self, "coefficients", coefficients)
        if coefficients.shape != (CURVES, TERMS) or not np.isfinite(coefficients).all():
            raise ValueError(f"wanted {CURVES} rows of {TERMS} finite coefficients")
        if coefficients[0, 0] >= 0 or (np.diff(coefficients[:, 0]) <= 0).any():
            raise ValueError("the first curve must begin below zero, and each other above the one before")
        if not self.tip_field_oe > 0:
            raise ValueError(f"wanted a tip field above zero, got {self.tip_field_oe}")

    @property
    def tip_flux_kg(self) -> float:
        return -float(self.coefficients[0, 0])

    def material(self, literal: bool = False) -> polynomials.Material:
        return polynomials.Material(self.coefficients, float(self.tip_field_oe), literal)

    def packed(self, literal: bool = False) -> memory.Packed:
        constants = {memory.MODEL: memory.POLYNOMIALS, memory.TIP_FIELD: self.tip_field_oe}
        return memory.pack(constants | {memory.LITERAL: literal}, self.coefficients)

    def flux_kg(self, curve: int, rise_oe: Array) -> Array:
        """`curve` counts from 0."""
        return np.asarray(polynomial.polyval(rise_oe, self.coefficients[curve]), dtype=float)

    def spans_oe(self) -> Array:
        """How far each curve runs, from the descending branch of the major loop to the tip."""
        return spans_to_tip(self.coefficients[0], self.tip_field_oe, self.coefficients[:, 0])

    def loop_area_oe_kg(self) -> float:
        """The area of the major loop, as it is traced."""
        stack, status = np.zeros((3, memory.STACK_COLUMNS)), np.zeros(memory.STATUS_SIZE)
        polynomials.start(self.material(), stack, status, 0.0, 1.0)
        fields = (2 * polynomials.NODES - 1) * self.tip_field_oe
        ascending = [polynomials.curve_flux(self.coefficients, stack, 1, field) for field in fields]
        return float(-4 * self.tip_field_oe * polynomials.WEIGHTS @ ascending)

    def stretched(self, flux_factor: float, tip_field_oe: float) -> ReferenceCurves:
        """The curves scaled to a new tip: equations 4.3.1.2(4) and (6)."""
        shrink = self.tip_field_oe / tip_field_oe
        coefficients = flux_factor * self.coefficients * shrink ** np.arange(TERMS)
        return replace(self, coefficients=coefficients, tip_field_oe=tip_field_oe)

    def faults(self) -> list[Fault]:
        """Curves that fall or cross within the range over which the interpolation uses them."""
        spans = self.spans_oe()
        miss = float(self.flux_kg(0, spans[:1])[0]) - self.tip_flux_kg
        found = [Fault("misses tip", 1, float(spans[0]), abs(miss))]
        for curve in range(CURVES):
            rise = np.linspace(0, spans[max(curve - 1, 0)], _SAMPLES)
            flux = self.flux_kg(curve, rise)
            # The major loop's other branch is its own image through the origin.
            below = np.minimum(self.flux_kg(curve - 1, rise), self.tip_flux_kg) if curve else flux
            overlap = below - flux if curve else flux + flux[::-1] - max(miss, 0)
            fall = np.maximum.accumulate(flux) - flux
            found.append(Fault("falls", curve + 1, float(rise[fall.argmax()]), float(fall.max())))
            found.append(Fault("crosses", curve + 1, float(rise[overlap.argmax()]), float(overlap.max())))
        return [fault for fault in found if fault.size_kg > _FLAW * self.tip_flux_kg]


def spans_to_tip(major: Array, tip_field_oe: float, beginnings_kg: Array) -> Array:
    """The range of H from the descending branch to the tip, at each flux; the first is the other tip's."""
    rise = np.linspace(0, 2 * tip_field_oe, 10 * _SAMPLES)
    spans = np.interp(-beginnings_kg, np.maximum.accumulate(polynomial.polyval(rise, major)), rise)
    return np.concatenate([rise[-1:], spans[1:]])


def extrapolated_tip_oe(fields_oe: Array, fluxes_kg: Array, flux_kg: float) -> float:
    """The field at `flux_kg` on the parabola H(B) through three loop tips: equation 4.3.1.2(3)."""
    return float(polynomial.polyval(flux_kg, np.linalg.solve(polynomial.polyvander(fluxes_kg, 2), fields_oe)))
