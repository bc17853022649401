"""The magnetic field along an orbit, in oersted and in inertial axes."""

from __future__ import annotations

import math
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache

import numpy as np

from .orbit import Orbit, in_universal_time
from .vectors import Array, Vector

REFERENCE_RADIUS_M = 6_371_200.0
IGRF_DATES = datetime(1900, 1, 1), datetime(2030, 1, 1)

_OERSTED_PER_NANOTESLA = 1e-5
# The eastward part divides by the sine of the colatitude.
_NEAREST_POLE_DEG = 1e-7


@dataclass(frozen=True)
class Igrf:
    """The International Geomagnetic Reference Field, with the coefficients of the orbit's epoch."""

    def field_oe(self, position_m: Array, greenwich_rad: Array, epoch: datetime) -> Array:
        epoch = in_universal_time(epoch)
        if not IGRF_DATES[0] <= epoch <= IGRF_DATES[1]:
            raise ValueError(f"the IGRF covers 1900 to 2030, not {epoch:%Y-%m-%d}")
        x, y, z = position_m.T
        radius, ascension = np.linalg.norm(position_m, axis=1), np.arctan2(y, x)
        colatitude = np.degrees(np.arctan2(np.hypot(x, y), z)).clip(
            _NEAREST_POLE_DEG, 180 - _NEAREST_POLE_DEG
        )
        parts = _igrf_nt(radius / 1000, colatitude, np.degrees(ascension - greenwich_rad), epoch)
        up = position_m / radius[:, None]
        east = np.column_stack([-np.sin(ascension), np.cos(ascension), np.zeros_like(x)])
        field = parts[0] * up + parts[1] * np.cross(east, up) + parts[2] * east
        return np.asarray(field * _OERSTED_PER_NANOTESLA)


@lru_cache(maxsize=8)
def _gauss_coefficients(epoch: datetime) -> tuple[list[tuple[int, int]], Array]:
    """Each term's degree and order, and a column of every g and then every h, in nT."""
    from ppigrf.ppigrf import read_shc

    tables = read_shc()
    dates = tables[0].index.union([epoch])
    rows = [table.reindex(dates).interpolate(method="time").loc[epoch] for table in tables]
    return list(tables[0].columns), np.concatenate(rows)[:, None]


def _igrf_nt(radius_km: Array, colatitude_deg: Array, longitude_deg: Array, epoch: datetime) -> list[Array]:
    """Columns of the field upward, southward and eastward.

    ppigrf's own sum takes over twice as long, as it finds the coefficients for each call, and each power
    and sine for each term. The products keep its order, since a tumble would magnify a change in rounding.
    """
    from ppigrf.ppigrf import get_legendre

    terms, coefficients = _gauss_coefficients(epoch)
    degrees, orders = np.array(terms).T
    legendre, slopes = get_legendre(colatitude_deg, terms)
    reference_km, radius_km = REFERENCE_RADIUS_M / 1000, radius_km[:, None]
    powers = (reference_km / radius_km) ** np.arange(degrees.max() + 3)
    angles = np.radians(longitude_deg)[:, None] * np.arange(orders.max() + 1)
    waves = np.stack([np.cos(angles), np.sin(angles)], axis=1).take(orders, axis=2)
    falling = -powers.take(degrees + 1, axis=1)[:, None]
    upward = legendre[:, None] * waves
    upward *= (powers.take(degrees + 2, axis=1) * (degrees + 1))[:, None]
    southward = slopes[:, None] * waves
    southward *= falling
    eastward = (legendre / np.sin(np.radians(colatitude_deg))[:, None])[:, None] * waves[:, ::-1]
    eastward[:, 0] *= -1
    eastward *= falling * orders
    for part in southward, eastward:
        part *= reference_km
        part /= radius_km[:, None]
    return [part.reshape(len(part), -1).dot(coefficients) for part in (upward, southward, eastward)]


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
