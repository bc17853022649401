"""The torques and the equations of motion: GRATOR, HYSTOR and DERIV (GE 64SD5242, 4.1.10 to 4.1.12).

The state holds a quaternion, which has no singular attitude, and the angular momentum in body axes,
which takes in a changing inertia without its derivative.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from . import track
from .boom import lit_share, mass_properties, solar_torque, steady_bend
from .hysteresis import Material, flux_at
from .orbit import EARTH_GM_M3_S2
from .rods import TESLA_PER_OERSTED
from .satellite import Body, Boom
from .track import Track, blend, is_sunlit, stencil
from .vectors import (
    ZERO,
    Array,
    Vector,
    add,
    add_scaled,
    body_axes,
    cross,
    dot,
    scale,
    solve,
    store,
    subtract,
    times,
    vector_at,
)

# Where each quantity starts in a row. The first STATE_SIZE are integrated, and the others follow from them.
QUATERNION, MOMENTUM, BEND_Y, BEND_Z, ENERGY_LOST = 0, 4, 7, 8, 9
STATE_SIZE = 10
TIME, SUNLIT, FLUX = 10, 11, 12
RATE, UP, FIELD, FIELD_RATE, GRAVITY_TORQUE, SOLAR_TORQUE, ROD_TORQUE, MAGNET_TORQUE = range(14, 38, 3)
ROW_SIZE = 38


class Model(NamedTuple):
    """All that stays the same through a run. A torque is switched off by a zero here."""

    body: Body
    boom: Boom
    curvature_per_m: float
    solar_pressure_pa: float
    has_gravity: bool
    has_rods: bool
    rod_moment_am2_per_kg: float
    magnet_am2: Vector


class Rods(NamedTuple):
    """The material and the memory of the rods on Y and on Z."""

    material: Material
    stacks: Array
    statuses: Array


def derive(model: Model, rods: Rods, path: Track, row: Array, slope: Array) -> None:
    """Fill in the row from its time and state, and put the state's rate of change in `slope`."""
    body, boom = model.body, model.boom
    first, weights, rate_weights = stencil(path, row[TIME])
    x, y, z, w = row[QUATERNION], row[QUATERNION + 1], row[QUATERNION + 2], row[QUATERNION + 3]
    axes = body_axes(x, y, z, w)
    position = times(axes, blend(path.rows, first, weights, track.POSITION))
    field = times(axes, blend(path.rows, first, weights, track.FIELD))
    sun = times(axes, blend(path.rows, first, weights, track.SUN))

    sunlit = is_sunlit(position, sun)
    lit = lit_share(body, boom, sun) if sunlit and boom.length_m > 0 else 0.0
    bend = 0.0, row[BEND_Y], row[BEND_Z]
    bending = scale(1 / boom.lag_s, subtract(steady_bend(model.curvature_per_m, lit, sun), bend))
    centre, inertia, bending_momentum = mass_properties(body, boom, bend, bending)
    momentum = vector_at(row, MOMENTUM)
    rate = solve(inertia, subtract(momentum, bending_momentum))
    field_rate = add(times(axes, blend(path.rows, first, rate_weights, track.FIELD)), cross(field, rate))

    gravity = solar = ZERO
    if model.has_gravity:
        squared = dot(position, position)
        gradient = 3 * EARTH_GM_M3_S2 / (squared * squared * math.sqrt(squared))
        gravity = scale(gradient, cross(position, times(inertia, position)))
    if sunlit and model.solar_pressure_pa > 0:
        solar = scale(model.solar_pressure_pa, solar_torque(body, boom, bend, centre, sun, lit))
    if model.has_rods:
        # The flux of the trial field: that of the last good step would lag, and damp falsely.
        for rod in range(2):
            row[FLUX + rod] = flux_at(rods.material, rods.stacks[rod], rods.statuses[rod], field[1 + rod])
    rod_moment = scale(model.rod_moment_am2_per_kg * TESLA_PER_OERSTED, (0.0, row[FLUX], row[FLUX + 1]))
    on_rods = cross(rod_moment, field)
    on_magnet = scale(TESLA_PER_OERSTED, cross(model.magnet_am2, field))

    torque = add(add(gravity, solar), add(on_rods, on_magnet))
    store(slope, QUATERNION, scale(0.5, add_scaled(cross((x, y, z), rate), w, rate)))
    slope[QUATERNION + 3] = -0.5 * dot((x, y, z), rate)
    store(slope, MOMENTUM, add(torque, cross(momentum, rate)))
    slope[BEND_Y], slope[BEND_Z] = bending[1], bending[2]
    slope[ENERGY_LOST] = -dot(rod_moment, field_rate)

    row[SUNLIT] = sunlit
    store(row, RATE, rate)
    store(row, UP, position)
    store(row, FIELD, field)
    store(row, FIELD_RATE, field_rate)
    store(row, GRAVITY_TORQUE, gravity)
    store(row, SOLAR_TORQUE, solar)
    store(row, ROD_TORQUE, on_rods)
    store(row, MAGNET_TORQUE, on_magnet)
