"""Schmidt semi-normalised Legendre functions, with no (-1)^m factor (NOLTR 73-191, equation 28)."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from .units import Array


def schmidt_functions(degree: int, colatitude_rad: Array) -> Array:
    """P_n^m for m = 0 to n along a new first axis.

    Past 180° the sine is negative, which is the same as adding 180° to the longitude.
    """
    sine = np.sin(colatitude_rad)
    functions = np.empty((degree + 1, *np.shape(sine)))
    for order, polynomial, _ in polynomial_parts(degree, np.cos(colatitude_rad), sine**2):
        functions[order] = polynomial * sine**order
    return functions


def polynomial_parts(degree: int, cosine: Array, sine_squared: Array) -> Iterator[tuple[int, Array, Array]]:
    """For m from n down to 0: m, P_n^m / sin^m, and its derivative with respect to the cosine.

    The recurrence in order is stable downwards, where the report's factorial series loses digits.
    """
    top = math.sqrt(math.comb(2 * degree, degree) / 4**degree)
    current, slope = np.full_like(cosine, top), np.zeros_like(cosine)
    for order in range(degree, 0, -1):
        yield order, math.sqrt(2) * current, math.sqrt(2) * slope
        step = math.sqrt((degree - order + 1) * (degree + order))
        current, slope = (2 * order * cosine * current - sine_squared * slope) / step, step * current
    yield 0, current, slope
