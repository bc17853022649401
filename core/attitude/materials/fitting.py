"""The two fits to a single B-H curve: GE 64SD5242, appendices II and III."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial, chebyshev, polynomial
from numpy.typing import ArrayLike

from ..vectors import Array

DEGREE = 7
RATIONAL_POINTS = 21


@dataclass(frozen=True)
class CurveFit:
    """The coefficients, the fit at each point, and the fit less the data; all in the data's units."""

    coefficients: Array
    fitted: Array
    errors: Array

    @property
    def worst_error(self) -> float:
        return float(np.abs(self.errors).max())

    @property
    def rms_error(self) -> float:
        return float(np.sqrt(np.mean(self.errors**2)))


def basis(share: Array) -> Array:
    """Seven polynomials that vanish at 0 and are far from parallel on 0 to 1, a column each.

    The normal equations II-8 in powers of H lose about ten digits; these lose one.
    """
    return np.asarray(share[:, None] * chebyshev.chebvander(2 * share - 1, DEGREE - 1), dtype=float)


def in_powers(weights: Array, span: float, constant: float) -> Array:
    """The eight coefficients of powers of x, for `weights` of the `basis` at x / `span`."""
    powers = Chebyshev(weights, domain=[0, 1]).convert(kind=Polynomial).coef
    padded = np.concatenate([[constant], powers, np.zeros(DEGREE - len(powers))])
    return np.asarray(padded / span ** np.arange(DEGREE + 1), dtype=float)


def fit_polynomial(field: ArrayLike, flux: ArrayLike) -> CurveFit:
    """The least-squares polynomial of degree seven through the first point: equations II-3 to II-11.

    The curve must ascend. The eight coefficients are of the powers 0 to 7 of H less its first value.
    """
    fields, fluxes = np.asarray(field, dtype=float), np.asarray(flux, dtype=float)
    rise = fields - fields[0]
    if len(np.unique(rise[rise > 0])) < DEGREE:
        raise ValueError(f"wanted at least {DEGREE} different fields above the first")
    weights = np.linalg.lstsq(basis(rise / rise.max()), fluxes - fluxes[0])[0]
    coefficients = in_powers(weights, rise.max(), fluxes[0])
    fitted = np.asarray(polynomial.polyval(rise, coefficients), dtype=float)
    return CurveFit(coefficients, fitted, fitted - fluxes)


def rational_terms(steps: Array, width: float) -> Array:
    """The factors R of equation III-5 for each fitted point, `steps` increments from the first."""
    return 1 / ((steps[:, None] - np.arange(0, RATIONAL_POINTS, 2)) ** 2 + width**2)


def fit_rational(flux: ArrayLike, field_step: float, width: float) -> CurveFit:
    """B = Σ A / ((H - Hi)² + C²) through every other one of 21 points: equations III-1 to III-8.

    The points are `field_step` apart, and C is `width` such steps. The coefficients are the eleven A.
    """
    fluxes = np.asarray(flux, dtype=float)
    if fluxes.shape != (RATIONAL_POINTS,):
        raise ValueError(f"wanted {RATIONAL_POINTS} flux densities, got {fluxes.size}")
    terms = rational_terms(np.arange(float(RATIONAL_POINTS)), width)
    weights = np.linalg.solve(terms[::2], fluxes[::2])
    fitted = terms @ weights
    return CurveFit(weights * field_step**2, fitted, fitted - fluxes)
