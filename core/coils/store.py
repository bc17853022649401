"""A store's equations of motion in its own axes (appendix E), in feet, slugs, seconds and radians.

Plain floats serve here: on vectors of three they are ten times as fast as arrays.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

STANDARD_GRAVITY_FT_PER_S2 = 32.174
INCHES_PER_FOOT = 12

# The listing's π/8: half the density times the area of the store's cross-section.
_PRESSURE_FACTOR = 0.3927

Vector = Sequence[float]
Matrix = Sequence[Vector]


class Plane(NamedTuple):
    """The coefficients of one plane: pitch with the angle of attack, or yaw with sideslip.

    The two `interference` series are a + b/r + c/r² + d/r³, for r in inches from the aircraft (E-16).
    """

    force_interference: Vector
    force_slope: float
    stall_angle: float
    stall_loss: float
    moment_interference: Vector
    moment_slope: float
    moment_per_angle_rate: float
    moment_per_turn_rate: float


@dataclass(frozen=True)
class Store:
    """`masses` has one mass for each axis, as the cards do.

    Equation E-8 and the listing give drag's sideways part the sign of the motion: `has_listed_drag`.
    """

    masses: Vector
    inertias: Vector
    diameter: float
    length: float
    nose_distance: float
    air_density: float
    zero_lift_drag: float
    drag_growth: float
    pitch: Plane
    yaw: Plane
    has_listed_drag: bool = False


class Flow(NamedTuple):
    speed: float
    attack: float
    sideslip: float

    @classmethod
    def of(cls, velocity: Vector) -> Flow:
        u, v, w = velocity
        return cls(math.hypot(u, v, w), math.atan2(w, math.hypot(u, v)), math.atan2(v, math.hypot(u, w)))


class Airfoil:
    """One plane during one drop. Past the stall, force falls from what it was when it first stalled."""

    def __init__(self, plane: Plane) -> None:
        self.plane = plane
        self.force_at_stall: float | None = None

    def stall(self, angle: float, nearness: float) -> None:
        self.force_at_stall = self.force(angle, nearness)

    def watch_for_stall(self, angle: float, nearness: float) -> None:
        if self.force_at_stall is None and angle >= self.plane.stall_angle:
            self.stall(angle, nearness)

    def force(self, angle: float, nearness: float) -> float:
        plane = self.plane
        excess = angle - plane.stall_angle
        if excess >= 0 and self.force_at_stall is not None:
            return self.force_at_stall - plane.stall_loss * excess * excess
        return _series(plane.force_interference, nearness) + plane.force_slope * angle

    def moment(self, angle: float, angle_rate: float, turn_rate: float, nearness: float) -> float:
        plane = self.plane
        return (
            _series(plane.moment_interference, nearness)
            + plane.moment_slope * angle
            + plane.moment_per_angle_rate * angle_rate
            + plane.moment_per_turn_rate * turn_rate
        )


class Motion:
    """The accelerations during one drop. `nearness` comes from `nearness_of`."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self.pitch, self.yaw = Airfoil(store.pitch), Airfoil(store.yaw)
        self._force_per_speed_squared = _PRESSURE_FACTOR * store.air_density * store.diameter**2

    def watch_for_stall(self, flow: Flow, nearness: float) -> None:
        self.pitch.watch_for_stall(flow.attack, nearness)
        self.yaw.watch_for_stall(flow.sideslip, nearness)

    def linear(
        self, flow: Flow, nearness: float, velocity: Vector, turn_rates: Vector, gravity: Vector
    ) -> Vector:
        """Equations E-1 and E-7 to E-12, with `gravity` in the store's axes."""
        store, (speed, attack, sideslip) = self.store, flow
        drag = store.zero_lift_drag * (1 + store.drag_growth * (attack * attack + sideslip * sideslip))
        lift, side = self.pitch.force(attack, nearness), self.yaw.force(sideslip, nearness)
        sin_a, cos_a, sin_b, cos_b = (
            math.sin(attack),
            math.cos(attack),
            math.sin(sideslip),
            math.cos(sideslip),
        )
        along = (lift * sin_a - drag * cos_a) * cos_b + side * sin_b
        right = (drag if store.has_listed_drag else -drag) * cos_a * sin_b + side * cos_b
        down = -(drag * sin_a + lift * cos_a)
        scale = self._force_per_speed_squared * speed * speed
        (u, v, w), (p, q, r) = velocity, turn_rates
        return (
            along * scale / store.masses[0] - (q * w - r * v) + gravity[0],
            right * scale / store.masses[1] - (r * u - p * w) + gravity[1],
            down * scale / store.masses[2] - (p * v - q * u) + gravity[2],
        )

    def angular(
        self, flow: Flow, nearness: float, attack_rate: float, sideslip_rate: float, turn_rates: Vector
    ) -> Vector:
        """Equations E-2 and E-13 to E-15."""
        (ix, iy, iz), (p, q, r) = self.store.inertias, turn_rates
        scale = self._force_per_speed_squared * flow.speed * flow.speed * self.store.length
        pitching = self.pitch.moment(flow.attack, attack_rate, q, nearness) * scale
        yawing = self.yaw.moment(flow.sideslip, sideslip_rate, r, nearness) * scale
        return -q * r * (iz - iy) / ix, (pitching - p * r * (ix - iz)) / iy, (yawing - p * q * (iy - ix)) / iz


def nearness_of(position: Vector) -> float:
    """1/r per inch, for a position in feet from the aircraft. At r = 0 only the constant terms count."""
    distance_in = INCHES_PER_FOOT * math.hypot(*position)
    return 1 / distance_in if distance_in else 0.0


def rotations(euler_angles: Vector) -> tuple[Matrix, Matrix]:
    """From the store's axes: velocities to the earth's, and turn rates to Euler rates (E-27, E-28)."""
    sin_roll, sin_pitch, sin_yaw = map(math.sin, euler_angles)
    cos_roll, cos_pitch, cos_yaw = map(math.cos, euler_angles)
    side, down = sin_roll * sin_pitch, cos_roll * sin_pitch
    to_earth = (
        (cos_pitch * cos_yaw, side * cos_yaw - cos_roll * sin_yaw, down * cos_yaw + sin_roll * sin_yaw),
        (cos_pitch * sin_yaw, side * sin_yaw + cos_roll * cos_yaw, down * sin_yaw - sin_roll * cos_yaw),
        (-sin_pitch, sin_roll * cos_pitch, cos_roll * cos_pitch),
    )
    to_euler_rates = (
        (1.0, side / cos_pitch, down / cos_pitch),
        (0.0, cos_roll, -sin_roll),
        (0.0, sin_roll / cos_pitch, cos_roll / cos_pitch),
    )
    return to_earth, to_euler_rates


def turned(matrix: Matrix, vector: Vector) -> list[float]:
    x, y, z = vector
    return [a * x + b * y + c * z for a, b, c in matrix]


def turned_back(matrix: Matrix, vector: Vector) -> list[float]:
    return turned(list(zip(*matrix, strict=True)), vector)


def _series(terms: Vector, nearness: float) -> float:
    a, b, c, d = terms
    return a + nearness * (b + nearness * (c + nearness * d))
