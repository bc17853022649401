"""The orbit, the Earth's spin and the sun: GE 64SD5242, sections 4.1.3 and 4.1.4.

Inertial X points to the customary equinox and Z to the north pole, as in equations 4.1.14(10) to (12).
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import NamedTuple

import numpy as np

from .vectors import Array

EARTH_GM_M3_S2 = 3.986004418e14
EQUATORIAL_RADIUS_M = 6_378_137.0
POLAR_RADIUS_M = 6_356_752.3
SECONDS_PER_DAY = 86_400.0

_J2000 = datetime(2000, 1, 1, 12)
_OBLIQUITY = math.radians(23.4393)


def in_universal_time(moment: datetime) -> datetime:
    return moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment


class OrbitStates(NamedTuple):
    """At each time: `frames[i]` has the rows R (up), P (ahead) and Q (the orbit's normal)."""

    frames: Array
    radius_m: Array
    rate_rad_s: Array

    @property
    def position_m(self) -> Array:
        return self.frames[:, 0] * self.radius_m[:, None]


@dataclass(frozen=True)
class Orbit:
    """An ellipse whose node turns steadily. Distances are from the Earth's centre; `epoch` is in UT,
    unless it has a time zone.

    `perigee_deg` is measured from the ascending node, and `anomaly_deg` from perigee to the satellite.
    """

    apogee_m: float
    perigee_m: float
    inclination_deg: float = 0.0
    node_deg: float = 0.0
    node_rate_deg_day: float = 0.0
    perigee_deg: float = 0.0
    anomaly_deg: float = 0.0
    epoch: datetime = _J2000

    def __post_init__(self) -> None:
        if not 0 < self.perigee_m <= self.apogee_m:
            raise ValueError(f"wanted 0 < perigee ≤ apogee, got {self.perigee_m} and {self.apogee_m}")
        object.__setattr__(self, "epoch", in_universal_time(self.epoch))

    @property
    def eccentricity(self) -> float:
        return (self.apogee_m - self.perigee_m) / (self.apogee_m + self.perigee_m)

    @property
    def mean_rate_rad_s(self) -> float:
        return math.sqrt(EARTH_GM_M3_S2 / ((self.apogee_m + self.perigee_m) / 2) ** 3)

    @property
    def perigee_rate_rad_s(self) -> float:
        return math.sqrt(EARTH_GM_M3_S2 * (1 + self.eccentricity) / self.perigee_m**3)

    @property
    def period_s(self) -> float:
        return math.tau / self.mean_rate_rad_s

    def states(self, times_s: Array) -> OrbitStates:
        anomaly = self._true_anomaly(times_s)
        radius = self.perigee_m * (1 + self.eccentricity) / (1 + self.eccentricity * np.cos(anomaly))
        node = np.radians(self.node_deg + self.node_rate_deg_day * times_s / SECONDS_PER_DAY)
        tilt = math.radians(self.inclination_deg)
        to_node = np.column_stack([np.cos(node), np.sin(node), np.zeros_like(node)])
        normal = math.sin(tilt) * np.cross(to_node, [0, 0, 1]) + [0, 0, math.cos(tilt)]
        from_node = (anomaly + math.radians(self.perigee_deg))[:, None]
        up = np.cos(from_node) * to_node + np.sin(from_node) * np.cross(normal, to_node)
        frames = np.stack([up, np.cross(normal, up), normal], axis=1)
        return OrbitStates(frames, radius, self.perigee_rate_rad_s * (self.perigee_m / radius) ** 2)

    def greenwich_rad(self, times_s: Array) -> Array:
        """The sidereal angle of Greenwich."""
        return np.radians((280.46061837 + 360.98564736629 * self._days(times_s)) % 360)

    def sun(self, times_s: Array) -> Array:
        """Unit vectors to the mean sun: the report takes the Earth's orbit for a circle."""
        longitude = np.radians(280.460 + 0.9856474 * self._days(times_s))
        sine = np.sin(longitude)
        return np.column_stack([np.cos(longitude), math.cos(_OBLIQUITY) * sine, math.sin(_OBLIQUITY) * sine])

    def ground_track(self, times_s: Array) -> tuple[Array, Array, Array]:
        """Geocentric latitude and east longitude in degrees, and metres above the ellipsoid."""
        states = self.states(times_s)
        x, y, z = states.frames[:, 0].T
        across = np.hypot(x, y)
        longitude = np.degrees(np.arctan2(y, x) - self.greenwich_rad(times_s))
        ground = 1 / np.hypot(across / EQUATORIAL_RADIUS_M, z / POLAR_RADIUS_M)
        return np.degrees(np.arctan2(z, across)), (longitude + 180) % 360 - 180, states.radius_m - ground

    def _days(self, times_s: Array) -> Array:
        return ((self.epoch - _J2000).total_seconds() + times_s) / SECONDS_PER_DAY

    def _true_anomaly(self, times_s: Array) -> Array:
        eccentricity, half = self.eccentricity, math.radians(self.anomaly_deg) / 2
        wide, narrow = math.sqrt(1 + eccentricity), math.sqrt(1 - eccentricity)
        first = 2 * math.atan2(narrow * math.sin(half), wide * math.cos(half))
        mean = (first - eccentricity * math.sin(first) + self.mean_rate_rad_s * times_s) % math.tau
        # From π, Newton's method solves Kepler's equation for every eccentricity.
        eccentric = np.full_like(mean, math.pi)
        for _ in range(50):
            change = (eccentric - eccentricity * np.sin(eccentric) - mean) / (
                1 - eccentricity * np.cos(eccentric)
            )
            eccentric -= change
            if np.abs(change).max() < 1e-12:
                break
        return np.asarray(2 * np.arctan2(wide * np.sin(eccentric / 2), narrow * np.cos(eccentric / 2)))
