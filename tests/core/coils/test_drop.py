from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from magdeck.core.coils.accurate_drop import accurate_drop
from magdeck.core.coils.drop import Ending, Release, step_drop
from magdeck.core.coils.store import Airfoil, Plane, Store, rotations

NONE = [0.0] * 4
INERT = Plane(NONE, 0, 9, 0, NONE, 0, 0, 0)
SPHERE = Store([1] * 3, [1] * 3, 1, 1, 0.5, 0, 0, 0, INERT, INERT)
FINNED = Store(
    masses=[0.009] * 3,
    inertias=[7.8e-6, 1.4e-4, 1.6e-4],
    diameter=0.0833,
    length=0.5,
    nose_distance=0.25,
    air_density=0.0012,
    zero_lift_drag=0.25,
    drag_growth=12,
    pitch=Plane([-0.05, 0.2, 1, 5], 6, 0.02, 40, [0.04, -0.1, 0.5, 2], -1.5, -5e-4, -4e-3),
    yaw=Plane([0.01, 0.1, -1, 3], -6, 0.004, 30, [-0.02, 0.05, 0.3, 1], 1.5, 5e-4, -4e-3),
)


def release(
    position=(0, 0, 0), angles=(0, 0, 0), aircraft=(0, 0, 0), velocity=(0, 0, 0), turn_rates=(0, 0, 0)
):
    to_earth, to_euler_rates = map(np.array, rotations(angles))
    earth_rates = [*to_earth @ velocity, *to_euler_rates @ turn_rates]
    return Release(position, angles, aircraft, [*velocity, *turn_rates], earth_rates)


LAUNCH = release((-1.25, 0.25, -1), (0.1, -0.02, 0.01), (800, 0, 0), (800, 0, 5), (2, -1, 0.3))


def uneven_gravity(position_in):
    x, y, z = position_in
    return 200 + 3 * x, 2 * y, 600 + 4 * z


def test_constant_acceleration_follows_equation_e_33():
    drop = step_drop(SPHERE, release(angles=(0.3, -0.4, 1)), lambda _: (3, -2, 32), 0.01, 100)
    times = 0.01 * np.arange(101)
    assert_allclose(drop.positions_in, 12 * np.outer(times**2 / 2, [3, -2, 32]), atol=1e-10)


def test_pure_rotation_follows_equations_e_34_and_e_35():
    # A heavy sphere in a steady wind, with constant moments: b is 0.3927 times their coefficients.
    pitch, yaw = (INERT._replace(moment_interference=[moment, 0, 0, 0]) for moment in (1.0, 0.5))
    sphere = replace(SPHERE, air_density=1, pitch=pitch, yaw=yaw)
    b, step = 0.3927 * np.array([0, 1, 0.5]), 1e-3
    angles = step_drop(sphere, release(velocity=(1, 0, 0)), lambda _: (0, 0, 0), step, 1000).euler_angles
    for n in (0, 1, 500, 999):
        acceleration = np.array(rotations(angles[n])[1]) @ b
        assert_allclose(
            angles[n + 1] - angles[n], acceleration * (n + 0.5) * step**2, atol=1e-3 * (n + 1) * step**2
        )
    assert angles[-1, 1] == pytest.approx(0.3927 / 2, rel=0.01)


def test_the_rotation_matrices_are_those_of_yaw_pitch_and_roll():
    angles, turn_rates = np.array([0.3, -0.7, 2.0]), np.array([0.5, -1, 2])
    attitude = Rotation.from_euler("xyz", angles)
    later = (attitude * Rotation.from_rotvec(1e-7 * turn_rates)).as_euler("xyz")
    to_earth, to_euler_rates = map(np.array, rotations(angles))
    assert_allclose(to_earth, attitude.as_matrix(), atol=1e-14)
    assert_allclose(to_euler_rates @ turn_rates, (later - angles) / 1e-7, rtol=1e-5)


def test_past_the_stall_lift_falls_from_its_first_stalled_value():
    airfoil = Airfoil(Plane([0.1, 2, 0, 0], 6, 0.3, 5, NONE, 0, 0, 0))
    airfoil.watch_for_stall(0.31, 0.5)
    airfoil.watch_for_stall(0.4, 0.1)
    assert airfoil.force(0.5, 0.1) == pytest.approx(0.1 + 1 + 6 * 0.31 - 5 * 0.2**2)
    assert airfoil.force(-0.5, 0.1) == pytest.approx(0.1 + 0.2 - 3)


def drop_by_the_equations(store, start, step, count):
    """Equations E-1 to E-32 as the report writes them, on vectors."""
    place, angles = np.array(start.position), np.array(start.euler_angles)
    rates, earth = np.array(start.store_rates), np.array(start.earth_rates)
    planes, inertias, stalled = (store.pitch, store.yaw), np.array(store.inertias), {}
    before = None
    for n in range(count):
        velocity, spin = rates[:3], rates[3:]
        alpha, beta = flow = np.arcsin(velocity[[2, 1]] / np.linalg.norm(velocity))
        flow_rates = (flow - before[0]) / step if before else (0, 0)
        powers = np.linalg.norm(12 * place) ** -np.arange(4.0)
        forces, moments = [], [0]
        for plane, angle, angle_rate, turn in zip(planes, flow, flow_rates, spin[1:], strict=True):
            force, excess = (
                powers @ plane.force_interference + plane.force_slope * angle,
                angle - plane.stall_angle,
            )
            if excess >= 0:
                force = stalled.setdefault(id(plane), force) - plane.stall_loss * excess**2
            forces.append(force)
            moments.append(powers @ plane.moment_interference + np.dot(plane[-3:], (angle, angle_rate, turn)))
        (lift, side), drag = forces, store.zero_lift_drag * (1 + store.drag_growth * flow @ flow)
        coefficients = [
            (lift * np.sin(alpha) - drag * np.cos(alpha)) * np.cos(beta) + side * np.sin(beta),
            drag * np.cos(alpha) * np.sin(beta) + side * np.cos(beta),
            -drag * np.sin(alpha) - lift * np.cos(alpha),
        ]
        load = 0.3927 * store.air_density * store.diameter**2 * velocity @ velocity
        c, d = map(np.array, rotations(angles))
        linear = load * np.divide(coefficients, store.masses) - np.cross(spin, velocity)
        angular = (load * store.length * np.array(moments) - np.cross(spin, inertias * spin)) / inertias
        new = np.concatenate([linear + c.T @ uneven_gravity(12 * place), angular])
        old, now, half = before[1] if before else new, n * step, (n + 0.5) * step
        c1 = (new - old) / (2 * step)
        c2 = old - 2 * c1 * now
        middle = c1 * half**2 + c2 * half + rates - c1 * now**2 - c2 * now
        rates = rates + step / 6 * (old + 4 * (2 * c1 * half + c2) + new)
        middle, end = (np.concatenate([c @ each[:3], d @ each[3:]]) for each in (middle, rates))
        moved = step / 6 * (earth + 4 * middle + end)
        place, angles = place + moved[:3] - step * np.array(start.aircraft_velocity), angles + moved[3:]
        earth, before = end, (flow, new)
    assert len(stalled) == 2
    return 12 * place, angles


def test_the_step_is_that_of_equations_e_17_to_e_32():
    drop = step_drop(replace(FINNED, has_listed_drag=True), LAUNCH, uneven_gravity, 1e-3, 80)
    position, angles = drop_by_the_equations(FINNED, LAUNCH, 1e-3, 80)
    assert_allclose(drop.positions_in[-1], position, rtol=1e-9)
    assert_allclose(drop.euler_angles[-1], angles, rtol=1e-9)


def test_the_step_converges_to_the_accurate_drop_in_first_order():
    accurate, attack = accurate_drop(FINNED, LAUNCH, uneven_gravity, np.array([0, 0.08]))
    drops = [step_drop(FINNED, LAUNCH, uneven_gravity, 0.08 / count, count) for count in (400, 1600, 6400)]
    misses = np.array([np.linalg.norm(drop.positions_in[-1] - accurate[-1]) for drop in drops])
    assert_allclose(misses[:-1] / misses[1:], 4, rtol=0.15)
    assert drops[-1].attack[-1] == pytest.approx(attack[-1], abs=1e-4)


def test_a_spinning_sphere_falls_in_a_parabola_when_integrated_accurately():
    times = np.linspace(0, 1, 11)
    positions, _ = accurate_drop(SPHERE, release(turn_rates=(1, 0.5, -2)), lambda _: (3, -2, 32), times)
    assert_allclose(positions, 12 * np.outer(times**2 / 2, [3, -2, 32]), atol=1e-6)


def test_a_drop_stops_short_of_vertical():
    drop = step_drop(SPHERE, release(turn_rates=(0, -1, 0)), lambda _: (0, 0, 0), 0.1, 100)
    assert (drop.ending, len(drop)) == (Ending.VERTICAL, 16)
