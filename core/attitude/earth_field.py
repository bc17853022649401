"""The magnetic field along an orbit, in oersted and in inertial axes."""

from __future__ import annotations

import math
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from .orbit import Orbit, in_universal_time
from .vectors import Array, Vector

REFERENCE_RADIUS_M = 6_371_200.0
IGRF_DATES = datetime(1900, 1, 1), datetime(2030, 1, 1)

_OERSTED_PER_NANOTESLA = 1e-5
# ppigrf divides by the sine of the colatitude.
_NEAREST_POLE_DEG = 1e-7


@dataclass(frozen=True)
class Igrf:
    """The International Geomagnetic Reference Field, with the coefficients of the orbit's epoch."""

    def field_oe(self, position_m: Array, greenwich_rad: Array, epoch: datetime) -> Array:
        from ppigrf import igrf_gc

        epoch = in_universal_time(epoch)
        if not IGRF_DATES[0] <= epoch <= IGRF_DATES[1]:
            raise ValueError(f"the IGRF covers 1900 to 2030, not {epoch:%Y-%m-%d}")
        x, y, z = position_m.T
        radius, ascension = np.linalg.norm(position_m, axis=1), np.arctan2(y, x)
        colatitude = np.degrees(np.arctan2(np.hypot(x, y), z)).clip(
            _NEAREST_POLE_DEG, 180 - _NEAREST_POLE_DEG
        )
        parts = igrf_gc(radius / 1000, colatitude, np.degrees(ascension - greenwich_rad), epoch)
        up = position_m / radius[:, None]
        east = np.column_stack([-np.sin(ascension), np.cos(ascension), np.zeros_like(x)])
        field = parts[0].T * up + parts[1].T * np.cross(east, up) + parts[2].T * east
        return np.asarray(field * _OERSTED_PER_NANOTESLA)


@dataclass(frozen=True)
class TiltedDipole:
    """A centred dipole that turns with the Earth, given by its northern pole, where the field points down.

    `equator_oe` is its strength on the magnetic equator, 6371.2 km from the centre.
    """

    equator_oe: float
    pole_colatitude_deg: float = 0.0
    pole_longitude_deg: float = 0.0

    def field_oe(self, position_m: Array, greenwich_rad: Array, epoch: datetime) -> Array:
        pole = _directions(
            np.full_like(greenwich_rad, math.radians(self.pole_colatitude_deg)),
            greenwich_rad + math.radians(self.pole_longitude_deg),
        )
        radius = np.linalg.norm(position_m, axis=1, keepdims=True)
        up = position_m / radius
        shape = pole - 3 * (pole * up).sum(axis=1, keepdims=True) * up
        return np.asarray(self.equator_oe * (REFERENCE_RADIUS_M / radius) ** 3 * shape)


@dataclass(frozen=True)
class UniformField:
    """A field that is the same everywhere and always, as on a test bench."""

    inertial_oe: Vector

    def field_oe(self, position_m: Array, greenwich_rad: Array, epoch: datetime) -> Array:
        return np.zeros_like(position_m) + self.inertial_oe


FieldModel = Igrf | TiltedDipole | UniformField


def strongest_field_oe(model: FieldModel, orbit: Orbit) -> float:
    """The greatest field at the height of perigee, which section 4.2.1 takes for the major loop's tip."""
    colatitude, longitude = np.radians(np.mgrid[0:181:5, 0:360:10]).reshape(2, -1)
    position = orbit.perigee_m * _directions(colatitude, longitude)
    return float(np.linalg.norm(model.field_oe(position, np.zeros(len(position)), orbit.epoch), axis=1).max())


def _directions(colatitude: Array, longitude: Array) -> Array:
    across = np.sin(colatitude)
    return np.column_stack([across * np.cos(longitude), across * np.sin(longitude), np.cos(colatitude)])
