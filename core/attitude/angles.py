"""The Euler angles of GE 64SD5242, section 4.1.14: turns about X, the new Y and the new X.

They belong to the matrix [E], whose rows are the body's axes in the orbital frame R, P, Q.
"""

from __future__ import annotations

import numpy as np

from .vectors import Array, Vector

SINGULAR_SINE = 0.001


def orbital_to_body(angles_deg: Vector) -> Array:
    (c1, c2, c3), (s1, s2, s3) = np.cos(np.radians(angles_deg)), np.sin(np.radians(angles_deg))
    return np.array(
        [
            [c2, s2 * s1, -s2 * c1],
            [s2 * s3, c3 * c1 - c2 * s3 * s1, c3 * s1 + c2 * s3 * c1],
            [s2 * c3, -s3 * c1 - c2 * c3 * s1, c2 * c3 * c1 - s3 * s1],
        ]
    )


def euler_angles_deg(matrices: Array) -> Array:
    """θ1, θ2 and θ3 for each [E]: equations (1) to (8). All are NaN where the report omits them."""
    top, left, sine = matrices[:, 0], matrices[:, :, 0], _sine_of_second(matrices)
    angles = np.arctan2([top[:, 1], sine, left[:, 1]], [-top[:, 2], top[:, 0], left[:, 2]])
    return np.where(np.isnan(sine), np.nan, np.degrees(angles)).T


def pitch_roll_yaw_deg(matrices: Array) -> Array:
    """For each [E], turns about Q, the new Y and the new X. All are 0 with X up, Y ahead and Z along Q."""
    top, last = matrices[:, 0], matrices[:, :, 2]
    level = np.hypot(top[:, 0], top[:, 1])
    return np.degrees(np.arctan2([top[:, 1], -top[:, 2], last[:, 1]], [top[:, 0], level, last[:, 2]])).T


def third_angle_rate(matrices: Array, rates: Array, orbital_rate: Array) -> Array:
    """The rate of θ3 in the unit of the others: equation (9)."""
    across = matrices[:, 1, 0] * rates[:, 1] + matrices[:, 2, 0] * rates[:, 2]
    coning = matrices[:, 0, 0] * across + matrices[:, 0, 2] * orbital_rate
    return np.asarray(rates[:, 0] - coning / _sine_of_second(matrices) ** 2)


def angles_between_deg(direction: Vector, vectors: Array) -> Array:
    across = np.linalg.norm(np.cross(direction, vectors), axis=1)
    return np.asarray(np.degrees(np.arctan2(across, vectors @ np.array(direction))))


def quaternion_of(axes: Array) -> Array:
    """The inverse of `body_axes`: the leading eigenvector of Davenport's matrix, which has no bad case."""
    twist = (axes - axes.T)[[1, 2, 0], [2, 0, 1]]
    davenport = np.block([[axes + axes.T - axes.trace() * np.eye(3), twist[:, None]], [twist, axes.trace()]])
    return np.asarray(np.linalg.eigh(davenport)[1][:, -1], dtype=float)


def _sine_of_second(matrices: Array) -> Array:
    sine = np.hypot(matrices[:, 0, 1], matrices[:, 0, 2])
    return np.where(sine > SINGULAR_SINE, sine, np.nan)
