"""Roy's field model, as given by Harris (NASA GSFC): each Fourier term falls as one power of the radius.

B_j(R, θ) = DC_j / R^a + Σ C_jm cos mθ / R^b_m + Σ S_jm sin mθ / R^c_m, in nT and metres. A pair of
probes gives the power log(C_1 / C_2) / log(R_2 / R_1). Pairs are averaged with weights
1 / (σn_1 σn_2), and the probes' coefficients with 1 / σn, where σn = σ / |C|.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from .fourier import TERMS, VERTICAL, Fourier, fourier_basis
from .probe import Array

Status = Literal["fitted", "assumed", "changes sign", "grows"]

# With some hundred coefficients in a test, three standard errors would often pass noise for a term.
_CLEAR_OF_NOISE = 4
# Rounding a computed, symmetric field makes harmonics that no noise estimate sees.
_LEAST_SHARE = 1e-5


@dataclass(frozen=True)
class Term:
    """One term: `amplitude_nt` at `radius_m`, falling with `power`.

    If only one radius shows the term, its power is "assumed": that of the lowest multipole that has it.
    If it "changes sign" or "grows" with radius, the model does not hold inside `holds_from_m`, and
    takes the term from the probes beyond. `share` is its largest part of any probe's field.
    """

    axis: int
    term: int
    amplitude_nt: float
    radius_m: float
    power: float
    status: Status
    holds_from_m: float
    share: float

    @property
    def is_flagged(self) -> bool:
        return self.status in ("changes sign", "grows")

    def at(self, radius_m: Array) -> Array:
        return np.asarray(self.amplitude_nt * (self.radius_m / radius_m) ** self.power)


@dataclass(frozen=True)
class FieldModel:
    """The terms that stand clear of the noise."""

    terms: tuple[Term, ...]

    def field(self, radius_m: Array | float, azimuth_deg: Array | float) -> Array:
        """Rows of (radial, tangential, up) in nT, in the plane of the probes."""
        radii, azimuths = np.broadcast_arrays(np.atleast_1d(radius_m), np.atleast_1d(azimuth_deg))
        basis = fourier_basis(azimuths)
        field = np.zeros((len(radii), 3))
        for term in self.terms:
            field[:, term.axis] += term.at(radii) * basis[:, term.term]
        return field


def field_model(fourier: Fourier) -> FieldModel:
    """The coefficient and decay power of every term that the probes show."""
    terms = (_term(fourier, axis, term) for axis in range(3) for term in range(TERMS))
    return FieldModel(tuple(term for term in terms if term))


def _term(fourier: Fourier, axis: int, term: int) -> Term | None:
    radii, values = fourier.axis_radii_m(axis), fourier.coefficients[:, axis, term]
    sizes = np.array([probe.rms_nt for probe in fourier.probes])
    margin = np.maximum(_CLEAR_OF_NOISE * fourier.error[:, axis, term], _LEAST_SHARE * sizes)
    is_clear = np.abs(values) > margin
    if not is_clear.any():
        return None

    status: Status = "fitted"
    holds_from_m = radii.min()
    outward = [probe for probe in np.argsort(radii) if not np.isnan(values[probe])]
    for inner, outer in pairwise(outward):
        growth = abs(values[outer]) - abs(values[inner])
        if (
            radii[outer] > radii[inner]
            and is_clear[outer]
            and growth > np.hypot(margin[inner], margin[outer])
        ):
            status, holds_from_m = "grows", radii[outer]
    for inner, outer in pairwise(probe for probe in outward if is_clear[probe]):
        if values[inner] * values[outer] < 0:
            status, holds_from_m = "changes sign", max(holds_from_m, radii[outer])

    outermost = max(np.flatnonzero(is_clear), key=lambda probe: radii[probe])
    used = is_clear & (radii >= holds_from_m) & (values * values[outermost] > 0)
    weights = np.abs(values[used]) / fourier.weighting_deviation[used, axis, term]
    power = _mean_power(radii[used], values[used], weights)
    if power is not None and power <= 0:
        status, holds_from_m = "grows", radii[outermost]
    if power is None or power <= 0:
        power, status = _lowest_power(axis, term), "assumed" if status == "fitted" else status
    nearest_m = float(radii[used].min())
    amplitude = np.average(values[used] * (radii[used] / nearest_m) ** power, weights=weights)
    share = np.max(np.abs(values[is_clear]) / sizes[is_clear])
    return Term(axis, term, float(amplitude), nearest_m, power, status, float(holds_from_m), float(share))


def _mean_power(radii: Array, values: Array, weights: Array) -> float | None:
    inner, outer = np.nonzero(radii[:, None] < radii)
    if not inner.size:
        return None
    powers = np.log(values[inner] / values[outer]) / np.log(radii[outer] / radii[inner])
    return float(np.average(powers, weights=weights[inner] * weights[outer]))


def _lowest_power(axis: int, term: int) -> float:
    """n + 2 for the lowest degree n with this harmonic m: n - m is odd for the vertical field, else even."""
    harmonic = (term + 1) // 2
    return float(harmonic + 3 if axis == VERTICAL else (harmonic or 2) + 2)
