"""The bent boom, its mass and the sunlight on it: GE 64SD5242, sections 4.1.6 to 4.1.9.

Everything is in body axes, from the centre of the body. `bend` is the boom's curvature, as a vector
across it that points the way it bends. The report gives no equations for these routines.
"""

from __future__ import annotations

import math

from .satellite import Body, Boom
from .vectors import ZERO, Matrix, Vector, add, add_scaled, cross, dot, length, scale, subtract

# The series in `point_on_arc` are good to 1e-4 of the length for a boom that turns this far.
MOST_BEND_RAD = 0.8

# Three Gauss points stand for the tube, as shares of its length and of its mass.
_ALONG = (0.5 - math.sqrt(0.15), 0.5, 0.5 + math.sqrt(0.15))
_SHARES = (5 / 18, 8 / 18, 5 / 18)


def point_on_arc(root: float, along: float, bend: Vector, bending: Vector) -> tuple[Vector, Vector]:
    """Where the point `along` metres from the root is, and how fast it moves as the bend changes."""
    turn = dot(bend, bend) * along**2
    turning = 2 * dot(bend, bending) * along**2
    aside = along**2 * (1 / 2 - turn / 24 + turn**2 / 720)
    out = root + along * (1 - turn / 6 + turn**2 / 120)
    sideways = add_scaled(scale(aside, bending), along**2 * turning * (turn / 360 - 1 / 24), bend)
    velocity = along * turning * (turn / 60 - 1 / 6), sideways[1], sideways[2]
    return (out, aside * bend[1], aside * bend[2]), velocity


def with_point_mass(inertia: Matrix, mass: float, at: Vector) -> Matrix:
    x, y, z = at
    return (
        add_scaled(inertia[0], mass, (y * y + z * z, -x * y, -x * z)),
        add_scaled(inertia[1], mass, (-x * y, x * x + z * z, -y * z)),
        add_scaled(inertia[2], mass, (-x * z, -y * z, x * x + y * y)),
    )


def mass_properties(body: Body, boom: Boom, bend: Vector, bending: Vector) -> tuple[Vector, Matrix, Vector]:
    """The centre of mass, and about it the inertia and the angular momentum of the bending alone."""
    inertia = body.inertia_kg_m2
    if boom.length_m == 0:
        return ZERO, inertia, ZERO
    own = 0.4 * boom.tip_mass_kg * boom.tip_radius_m**2
    inertia = (
        add(inertia[0], (own, 0.0, 0.0)),
        add(inertia[1], (0.0, own, 0.0)),
        add(inertia[2], (0.0, 0.0, own)),
    )
    total, moment, momentum, spin = body.mass_kg, ZERO, ZERO, ZERO
    for point in range(4):
        mass, along = boom.tip_mass_kg, boom.length_m
        if point < 3:
            mass, along = _SHARES[point] * boom.mass_kg_per_m * along, _ALONG[point] * along
        at, velocity = point_on_arc(body.radius_m, along, bend, bending)
        total += mass
        moment = add_scaled(moment, mass, at)
        momentum = add_scaled(momentum, mass, velocity)
        spin = add_scaled(spin, mass, cross(at, velocity))
        inertia = with_point_mass(inertia, mass, at)
    centre = scale(1 / total, moment)
    return centre, with_point_mass(inertia, -total, centre), subtract(spin, cross(centre, momentum))


def lit_share(body: Body, boom: Boom, sun: Vector) -> float:
    """How much of the boom, counted from its tip, is clear of the body's shadow."""
    sine = math.sqrt(sun[1] ** 2 + sun[2] ** 2)
    if sun[0] >= 0:
        return 1.0
    if sine * (body.radius_m + boom.length_m) <= body.radius_m:
        return 0.0
    return 1 - body.radius_m * (1 / sine - 1) / boom.length_m


def steady_bend(curvature: float, lit: float, sun: Vector) -> Vector:
    """Away from the sun. A boom that is partly lit is given the even bend that moves its tip as far."""
    return scale(-curvature * lit**2, (0.0, sun[1], sun[2]))


def sphere_area(radius: float, diffuse_reflectance: float) -> float:
    """The black disc that sunlight pushes as hard. What a sphere reflects like a mirror adds nothing."""
    return math.pi * radius**2 * (1 + 4 / 9 * diffuse_reflectance)


def solar_torque(body: Body, boom: Boom, bend: Vector, centre: Vector, sun: Vector, lit: float) -> Vector:
    """About the centre of mass, for unit pressure. The tube mirrors the light that it does not absorb."""
    torque = scale(sphere_area(body.radius_m, body.diffuse_reflectance), cross(centre, sun))
    if lit == 0:
        return torque
    arm = subtract(point_on_arc(body.radius_m, boom.length_m, bend, ZERO)[0], centre)
    torque = add_scaled(torque, sphere_area(boom.tip_radius_m, boom.tip_diffuse_reflectance), cross(sun, arm))
    for point in range(3):
        along = boom.length_m * (1 - lit * _ALONG[point])
        turn = dot(bend, bend) * along**2
        tangent = add_scaled((1 - turn / 2 + turn**2 / 24, 0.0, 0.0), along * (1 - turn / 6), bend)
        across = add_scaled(sun, -dot(sun, tangent), tangent)
        area = 2 * boom.radius_m * boom.length_m * lit * _SHARES[point] * length(across)
        push = add_scaled(scale(boom.absorptance, sun), 4 / 3 * (1 - boom.absorptance), across)
        arm = subtract(point_on_arc(body.radius_m, along, bend, ZERO)[0], centre)
        torque = add_scaled(torque, area, cross(push, arm))
    return torque
