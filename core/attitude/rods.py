"""What a hysteresis rod's size decides: GE 64SD5242, sections 3.1 and 3.3, and appendix I."""

from __future__ import annotations

import math
from dataclasses import dataclass

from .vectors import Array

MU_0 = 4e-7 * math.pi
TESLA_PER_OERSTED = 1e-4
TESLA_PER_KILOGAUSS = 0.1
GAUSS_PER_KILOGAUSS = 1000.0
AMPERES_PER_METRE_PER_OERSTED = TESLA_PER_OERSTED / MU_0
JOULES_PER_M3_PER_OE_KG = AMPERES_PER_METRE_PER_OERSTED * TESLA_PER_KILOGAUSS
NEWTON_METRES_PER_FOOT_POUND = 1.3558179483314004

# The flux falls off towards the ends, so a rod's mean is this share of that at its centre.
MEAN_FLUX_SHARE = 0.73
# Equation 3.1(10) is for long cylinders.
LEAST_SLENDERNESS = 10.0


@dataclass(frozen=True)
class Rod:
    """One cylindrical rod, far enough from its neighbours to act alone."""

    length_m: float
    diameter_m: float

    @property
    def demagnetisation(self) -> float:
        """N/4π, in oersted per gauss: (4.02 log10(l/d) - 0.92) / 2(l/d)², equation 3.1(10)."""
        slenderness = self.length_m / self.diameter_m
        return (4.02 * math.log10(slenderness) - 0.92) / (2 * slenderness**2)

    @property
    def mean_moment_am2_per_kg(self) -> float:
        """The moment for each kilogauss of the mean over the rod: V B / μ0."""
        return self.moment_am2_per_kg / MEAN_FLUX_SHARE

    @property
    def moment_am2_per_kg(self) -> float:
        """The moment for each kilogauss at the centre: 0.73 V B / μ0, equation 3.1(13)."""
        volume_m3 = math.pi * self.diameter_m**2 / 4 * self.length_m
        return MEAN_FLUX_SHARE * volume_m3 * TESLA_PER_KILOGAUSS / MU_0

    def eddy_torque_nm(self, resistivity_ohm_m: float, rate_rad_s: float, peak_flux_kg: float) -> float:
        """The peak torque of eddy currents as the rod turns in the field: π R⁴ L ω B² / 8ρ, equation I-4."""
        flux_t = peak_flux_kg * TESLA_PER_KILOGAUSS
        shape_m5 = math.pi * (self.diameter_m / 2) ** 4 * self.length_m / 8
        return shape_m5 * rate_rad_s * flux_t**2 / resistivity_ohm_m


def peak_hysteresis_torque_nm(moment_am2: float, field_oe: float) -> float:
    """With the field square on to a rod of that moment: appendix I's worst case."""
    return moment_am2 * field_oe * TESLA_PER_OERSTED


def torque_constant(moment_am2_per_kg: float) -> float:
    """The report's H_DC, in foot-pounds per oersted-kilogauss: section 3.3."""
    return moment_am2_per_kg * TESLA_PER_OERSTED / NEWTON_METRES_PER_FOOT_POUND


def external_field_oe(internal_oe: Array, flux_kg: Array, demagnetisation: float) -> Array:
    """The field that gives a rod the flux that a ring has at `internal_oe`: equation 4.3.1.1(1)."""
    return internal_oe + demagnetisation * GAUSS_PER_KILOGAUSS * flux_kg
