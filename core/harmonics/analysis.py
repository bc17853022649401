"""From curves of the normal field to multipole moments, and back."""

from __future__ import annotations

import numpy as np

from .grid import Grid
from .multipole import Multipole
from .schmidt import schmidt_functions
from .units import CM_PER_INCH, GAMMA_PER_GAUSS, Array


def level_curves(readings: Array) -> Array:
    """Shift each curve to agree best with the first at the poles, which all curves cross (SHIFT)."""
    at_poles = readings[:, [0, readings.shape[1] // 2, -1]].mean(axis=1, keepdims=True)
    levelled: Array = readings + (at_poles[0] - at_poles)
    return levelled


def analyse(field_gamma: Array, grid: Grid, highest_degree: int, *, exact: bool = True) -> list[Multipole]:
    """The centred multipoles of degree 0 to `highest_degree` (AMPMNT, equation 6).

    `exact` chooses the algebraic weights (IW = 0) over the geometric ones.
    """
    if np.shape(field_gamma) != (grid.curves, grid.points):
        raise ValueError(
            f"the grid wants a field of shape {grid.curves, grid.points}; got {np.shape(field_gamma)}"
        )
    phases = np.exp(1j * np.outer(np.arange(highest_degree + 1), grid.longitudes_rad))
    by_order = phases @ (field_gamma * grid.weights(exact=exact))
    multipoles = []
    for degree in range(highest_degree + 1):
        sums = np.sum(schmidt_functions(degree, grid.colatitudes_rad) * by_order[: degree + 1], axis=1)
        coefficients = sums * (2 * degree + 1) / gamma_per_moment(degree, grid)
        multipoles.append(Multipole(coefficients.real, coefficients.imag[1:]))
    return multipoles


def centred_field(multipole: Multipole, grid: Grid) -> Array:
    """One term of equation 7: the normal field of a multipole at the centre, in gammas."""
    degree = multipole.degree
    angles = np.outer(grid.longitudes_rad, np.arange(degree + 1))
    by_order = multipole.cosine * np.cos(angles) + np.concatenate([[0], multipole.sine]) * np.sin(angles)
    field: Array = by_order @ schmidt_functions(degree, grid.colatitudes_rad)
    return field * gamma_per_moment(degree, grid)


def gamma_per_moment(degree: int, grid: Grid) -> float:
    return GAMMA_PER_GAUSS * (degree + 1) / (grid.radius_in * CM_PER_INCH) ** (degree + 2)


def interpolate_curves(field_gamma: Array, intervals: int) -> Array:
    """Each curve's Fourier series at `intervals` + 1 even angles, more than it has (FNCTON, equation 34)."""
    measured = field_gamma.shape[-1] - 1
    spectrum = np.fft.rfft(field_gamma[..., :-1])
    # The highest term has no twin among the negative frequencies until the series is lengthened.
    spectrum[..., -1] /= 2
    curves = np.fft.irfft(spectrum, intervals) * intervals / measured
    return np.concatenate([curves, curves[..., :1]], axis=-1)


def spherical(vector: Array) -> tuple[float, float, float]:
    """Length, longitude and colatitude in degrees; an angle that is undefined is 0 (SPCOOR)."""
    x, y, z = vector + 0.0
    across = np.hypot(x, y)
    return (
        float(np.hypot(across, z)),
        float(np.degrees(np.arctan2(y, x))),
        float(np.degrees(np.arctan2(across, z))),
    )
