"""Three-vectors as tuples, which the compiled step loop keeps in registers."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]
Vector = tuple[float, float, float]
Matrix = tuple[Vector, Vector, Vector]

ZERO: Vector = (0.0, 0.0, 0.0)


def as_vector(values: Array | Vector) -> Vector:
    return float(values[0]), float(values[1]), float(values[2])


def vector_at(values: Array, first: int) -> Vector:
    return values[first], values[first + 1], values[first + 2]


def store(values: Array, first: int, a: Vector) -> None:
    values[first], values[first + 1], values[first + 2] = a


def add_scaled(a: Vector, factor: float, b: Vector) -> Vector:
    return a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]


def add(a: Vector, b: Vector) -> Vector:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2]


def subtract(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


def scale(factor: float, a: Vector) -> Vector:
    return factor * a[0], factor * a[1], factor * a[2]


def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def length(a: Vector) -> float:
    return math.sqrt(dot(a, a))


def angle_between(a: Vector, b: Vector) -> float:
    """Radians; accurate near 0 and 180 degrees too."""
    return math.atan2(length(cross(a, b)), dot(a, b))


def times(matrix: Matrix, a: Vector) -> Vector:
    return dot(matrix[0], a), dot(matrix[1], a), dot(matrix[2], a)


def inverted(matrix: Matrix) -> tuple[float, Matrix]:
    """The inverse of a symmetric matrix, as a factor and the adjugate."""
    first, second, third = matrix
    adjugate = cross(second, third), cross(third, first), cross(first, second)
    return 1 / dot(first, adjugate[0]), adjugate


def body_axes(x: float, y: float, z: float, w: float) -> Matrix:
    """The body's axes, a row each, for a quaternion of any length whose scalar part is w."""
    twice = 2 / (x * x + y * y + z * z + w * w)
    return (
        (1 - twice * (y * y + z * z), twice * (x * y + w * z), twice * (x * z - w * y)),
        (twice * (x * y - w * z), 1 - twice * (x * x + z * z), twice * (y * z + w * x)),
        (twice * (x * z + w * y), twice * (y * z - w * x), 1 - twice * (x * x + y * y)),
    )
