"""The torques and the equations of motion: GRATOR, HYSTOR and DERIV (GE 64SD5242, 4.1.10 to 4.1.12).

The state holds a quaternion, which has no singular attitude, and the angular momentum in body axes,
which takes in a changing inertia without its derivative.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from .boom import lit_share, mass_properties, solar_torque, steady_bend
from .materials.memory import Packed
from .materials.tracing import flux_at
from .orbit import EARTH_GM_M3_S2
from .rods import TESLA_PER_OERSTED
from .satellite import Body, Boom
from .track import Surroundings, is_sunlit
from .vectors import (
    ZERO,
    Array,
    Matrix,
    Vector,
    add,
    add_scaled,
    body_axes,
    cross,
    dot,
    inverted,
    scale,
    store,
    subtract,
    times,
    vector_at,
)

# Where each quantity starts in a row. The first STATE_SIZE are integrated, and the others follow from them.
QUATERNION, MOMENTUM, BEND_Y, BEND_Z, ENERGY_LOST = 0, 4, 7, 8, 9
STATE_SIZE = 10
TIME = 10
RATE, UP, FIELD, FIELD_RATE, GRAVITY_TORQUE, SOLAR_TORQUE, ROD_TORQUE, MAGNET_TORQUE = range(11, 35, 3)
# The row ends with the flux of each set of rods.
FLUX = 35
# Columns of `Rods.mounts`: a set's direction, and its torque in N·m for each Oe·kG.
AXIS, TORQUE_CONSTANT = 0, 3


class Model(NamedTuple):
    """All that stays the same through a run. A torque is switched off by a zero here.

    `inverse_inertia` is the body's, which is all there is to a satellite with no boom.
    """

    body: Body
    boom: Boom
    inverse_inertia: tuple[float, Matrix]
    curvature_per_m: float
    solar_pressure_pa: float
    needs_sun: bool
    has_gravity: bool
    magnet_am2: Vector


class Rods(NamedTuple):
    """The mounting, the material and the memory of the sets of rods. Each array has a row for each set."""

    mounts: Array
    constants: Array
    tables: Array
    stacks: Array
    statuses: Array


def material_of(rods: Rods, rod: int) -> Packed:
    return Packed(rods.constants[rod], rods.tables[rod])


def along(rods: Rods, rod: int, vector: Vector) -> float:
    return dot(vector_at(rods.mounts[rod], AXIS), vector)


def derive(model: Model, rods: Rods, around: Surroundings, row: Array, slope: Array, is_kept: bool) -> None:
    """Put the rate of change of the row's state in `slope`. Only a row that `is_kept` is wholly filled in."""
    body, boom = model.body, model.boom
    x, y, z, w = row[QUATERNION], row[QUATERNION + 1], row[QUATERNION + 2], row[QUATERNION + 3]
    axes = body_axes(x, y, z, w)
    position, field = times(axes, around.position), times(axes, around.field)
    momentum = turning = vector_at(row, MOMENTUM)
    inertia, inverse = body.inertia_kg_m2, model.inverse_inertia

    gravity = solar = bending = ZERO
    if model.needs_sun:
        sun = times(axes, around.sun)
        sunlit = is_sunlit(position, sun)
        lit = lit_share(body, boom, sun) if sunlit and boom.length_m > 0 else 0.0
        bend = 0.0, row[BEND_Y], row[BEND_Z]
        bending = scale(1 / boom.lag_s, subtract(steady_bend(model.curvature_per_m, lit, sun), bend))
        centre, inertia, bending_momentum = mass_properties(body, boom, bend, bending)
        turning, inverse = subtract(momentum, bending_momentum), inverted(inertia)
        if sunlit and model.solar_pressure_pa > 0:
            solar = scale(model.solar_pressure_pa, solar_torque(body, boom, bend, centre, sun, lit))
    rate = scale(inverse[0], times(inverse[1], turning))
    field_rate = add(times(axes, around.field_rate), cross(field, rate))
    if model.has_gravity:
        squared = dot(position, position)
        gradient = 3 * EARTH_GM_M3_S2 / (squared * squared * math.sqrt(squared))
        gravity = scale(gradient, cross(position, times(inertia, position)))
    on_magnet = scale(TESLA_PER_OERSTED, cross(model.magnet_am2, field))

    store(slope, QUATERNION, scale(0.5, add_scaled(cross((x, y, z), rate), w, rate)))
    slope[QUATERNION + 3] = -0.5 * dot((x, y, z), rate)
    slope[BEND_Y], slope[BEND_Z] = bending[1], bending[2]
    if is_kept:
        store(row, RATE, rate)
        store(row, UP, position)
        store(row, FIELD, field)
        store(row, FIELD_RATE, field_rate)
        store(row, GRAVITY_TORQUE, gravity)
        store(row, SOLAR_TORQUE, solar)
        store(row, MAGNET_TORQUE, on_magnet)

    rod_moment = ZERO
    for rod in range(len(rods.mounts)):
        # The flux of the trial field: that of the last good step would lag, and damp falsely.
        flux = flux_at(material_of(rods, rod), rods.stacks[rod], rods.statuses[rod], along(rods, rod, field))
        row[FLUX + rod] = flux
        mount = rods.mounts[rod]
        rod_moment = add_scaled(rod_moment, mount[TORQUE_CONSTANT] * flux, vector_at(mount, AXIS))
    on_rods = cross(rod_moment, field)
    torque = add(add(gravity, solar), add(on_rods, on_magnet))
    store(slope, MOMENTUM, add(torque, cross(momentum, rate)))
    slope[ENERGY_LOST] = -dot(rod_moment, field_rate)
    store(row, ROD_TORQUE, on_rods)
