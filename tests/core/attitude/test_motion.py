import tracemalloc
from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.spatial.transform import Rotation

from magdeck.core.attitude import (
    Body,
    Boom,
    Controls,
    Damper,
    Environment,
    IntegrationError,
    Orbit,
    Satellite,
    Start,
    TiltedDipole,
    UniformField,
    simulate_attitude,
    trace_flux,
)
from magdeck.core.attitude.angles import euler_angles_deg, orbital_to_body, third_angle_rate
from magdeck.core.attitude.boom import mass_properties, point_on_arc
from magdeck.core.attitude.motion import orbits_to_decay

CIRCLE = Orbit(7.4e6, 7.4e6, 50, 20, epoch=datetime(2000, 3, 22))
N, PERIOD = CIRCLE.mean_rate_rad_s, CIRCLE.period_s
DIPOLE = TiltedDipole(0.3, 11, -70)
IN_ORBIT = Environment(CIRCLE, DIPOLE)
BENCH = Environment(CIRCLE, UniformField((0.3, 0.0, 0.0)), gravity_gradient=False)
MOMENTS = np.array([30.0, 90.0, 100.0])
RIGID = Satellite(Body(np.diag(MOMENTS)))
BOOMED = Satellite(
    Body(np.diag([2, 3, 4]), 60, 0.25, 0.3), Boom(30, 0.02, 2, 0.006, 5e-5, 110, 2e-5, 0.3, 8, 0.05, 0.3)
)


def inertial_axes(motion, orbit=CIRCLE):
    return motion.attitude @ orbit.states(motion.time_s).frames


def test_euler_angles_are_turns_about_x_y_x():
    for angles in np.random.default_rng(0).uniform([-180, 1, -180], [180, 179, 180], (20, 3)):
        matrix = Rotation.from_euler("XYX", angles, degrees=True).as_matrix().T
        assert orbital_to_body(angles) == pytest.approx(matrix)
        assert euler_angles_deg(matrix[None])[0] == pytest.approx(angles)


def test_euler_angles_are_omitted_where_the_report_omits_them():
    angles = euler_angles_deg(np.array([orbital_to_body((10, tilt, 20)) for tilt in (0.057, 0.058, 180)]))
    assert np.isnan(angles).all(axis=1).tolist() == [True, False, True]


def test_rate_of_the_third_angle():
    motion = simulate_attitude(RIGID, IN_ORBIT, Start((20, 50, 70), (0.1, 0.2, -0.1)), Controls(0.2, 0.1))
    third = euler_angles_deg(motion.attitude)[:, 2]
    rate = third_angle_rate(motion.attitude, motion.rate_deg_s, np.degrees(N))[1]
    assert rate == pytest.approx((third[2] - third[0]) / 0.2, rel=1e-6)


def test_pitch_libration_has_the_frequency_of_theory():
    start = Start((90, 0.01, -90), relative=True)
    motion = simulate_attitude(RIGID, IN_ORBIT, start, Controls(10 * PERIOD, 10, 1e-12))
    pitch, times = motion.attitude[:, 0, 1], motion.time_s
    at = np.flatnonzero(pitch[:-1] * pitch[1:] < 0)
    crossings = times[at] - 10 * pitch[at] / (pitch[at + 1] - pitch[at])
    assert np.pi / np.diff(crossings).mean() == pytest.approx(N * np.sqrt(3 * (90 - 30) / 100), rel=1e-7)


@pytest.mark.parametrize("start", [Start((60, 40, -20), (0.01, 0.02, 0.03)), Start((0, 180, 0), (0, 0.3, 0))])
def test_the_jacobi_integral_holds_for_ten_orbits(start):
    motion = simulate_attitude(RIGID, IN_ORBIT, start, Controls(10 * PERIOD, 100, 1e-11))
    up, normal = motion.attitude[:, :, 0], motion.attitude[:, :, 2]
    relative = np.radians(motion.rate_deg_s) - N * normal
    jacobi = (relative**2 + 3 * N**2 * up**2 - N**2 * normal**2) @ MOMENTS / 2
    assert np.abs(jacobi / jacobi[0] - 1).max() < 1e-8


def test_a_magnet_in_an_ellipse_moves_as_scipy_finds():
    orbit, magnet = Orbit(9e6, 7e6, 70, 10, -3, 40, 300), np.array([3.0, -1.0, 2.0])
    inertia = np.array([[30.0, 2, -1], [2, 90, 3], [-1, 3, 100]])
    satellite = Satellite(Body(inertia), magnet_am2=tuple(magnet))
    start = Start((10, 70, 30), (0.05, -0.02, 0.03))
    motion = simulate_attitude(satellite, Environment(orbit, DIPOLE), start, Controls(3000, 3000, 1e-11))

    def euler(time, state):
        axes, rate, times = state[:9].reshape(3, 3), state[9:], np.array([time])
        position = orbit.states(times).position_m
        field = axes @ DIPOLE.field_oe(position, orbit.greenwich_rad(times), orbit.epoch)[0]
        up = axes @ position[0]
        torque = 3 * 3.986004418e14 / np.linalg.norm(up) ** 5 * np.cross(up, inertia @ up)
        torque += 1e-4 * np.cross(magnet, field) - np.cross(rate, inertia @ rate)
        return [*np.cross(axes.T, rate).T.flat, *np.linalg.solve(inertia, torque)]

    first, last = inertial_axes(motion, orbit)
    state = [*first.flat, *np.radians(start.rate_deg_s)]
    flown = solve_ivp(euler, (0, 3000), state, "DOP853", rtol=1e-9, atol=1e-12).y[:, -1]
    assert last.ravel() == pytest.approx(flown[:9], abs=1e-7)


def test_energy_lost_in_a_constant_field_is_the_area_of_the_loops(curves):
    """A spin about X keeps both rods in the field's plane, so each traces one loop in each turn."""
    moment, spin = 1e-3, np.radians(10)
    satellite = Satellite(Body(np.diag([0.02, 0.015, 0.015])), damper=Damper(curves, moment))
    bench = replace(BENCH, orbit=Orbit(7e6, 7e6), field=UniformField((0.0, 0.3, 0.0)))
    motion = simulate_attitude(satellite, bench, Start(rate_deg_s=(10, 0, 0)), Controls(800, 0.25))
    turned = np.unwrap(np.arctan2(-motion.field_oe[:, 2], motion.field_oe[:, 1])) / (2 * np.pi)
    kinetic = 0.01 * np.radians(motion.rate_deg_s[:, 0]) ** 2
    second, twentieth = np.interp([2, 20], turned, kinetic)
    work = trace_flux(curves, [0.3, -0.3, 0.3, -0.3]).work_oe_kg
    assert second - twentieth == pytest.approx(18 * 2 * moment * 1e-4 * (work[3] - work[1]), rel=0.01)
    assert 0.01 * spin**2 - kinetic == pytest.approx(
        motion.energy_lost_j, abs=1e-3 * motion.energy_lost_j[-1]
    )


def test_a_decaying_swing_outgrows_the_first_stack(long_rod_curves):
    satellite = Satellite(Body(np.eye(3)), damper=Damper(long_rod_curves, 0.05), magnet_am2=(20, 0, 0))
    bench = replace(BENCH, orbit=Orbit(7e6, 7e6))
    motion = simulate_attitude(satellite, bench, Start((90, 60, -90), (0, 0, 0.01)), Controls(6000, 0.5))
    field, flux = motion.field_oe[:, 1], motion.flux_kg[:, 0]
    turns = np.flatnonzero(np.diff(field)[1:] * np.diff(field)[:-1] < 0) + 1
    trace = trace_flux(long_rod_curves, field[[0, *turns]])
    assert trace.reversals.max() > 32
    assert flux[turns] == pytest.approx(trace.flux_kg[1:], abs=0.005)


def test_a_boom_snapping_in_and_out_of_shadow_keeps_the_angular_momentum():
    sunny = Environment(CIRCLE, DIPOLE, heat_flux_w_m2=1361, gravity_gradient=False)
    start, momenta = Start((30, 50, 10), (0.05, 0.02, 0.04)), []
    motion = simulate_attitude(BOOMED, sunny, start, Controls(PERIOD, 0.5, 1e-10))
    bends, axes = np.insert(motion.bend_per_m, 0, 0, axis=1), inertial_axes(motion)
    edges = np.flatnonzero(np.diff(motion.sunlit))
    for row in [1, *edges + 8, len(bends) - 3]:
        _, inertia, internal = mass_properties(
            BOOMED.body, BOOMED.boom, bends[row], bends[row + 1] - bends[row - 1]
        )
        momenta.append((np.array(inertia) @ np.radians(motion.rate_deg_s[row]) + internal) @ axes[row])
    assert momenta == pytest.approx(np.tile(momenta[0], (4, 1)), abs=0.01)
    assert np.linalg.norm(bends[edges[1] - 1]) < 1e-12
    assert (
        np.dot(point_on_arc(0, 30, bends[0], (0, 0, 0))[0][1:], (axes[0] @ CIRCLE.sun(np.zeros(1))[0])[1:])
        < -1
    )


def test_each_torque_can_be_switched_off(long_rod_curves):
    satellite = replace(BOOMED, damper=Damper(long_rod_curves, 1), magnet_am2=(1, 0, 0))
    everything = Environment(CIRCLE, DIPOLE, 4.56e-6, 1361)

    def acting(**changes):
        motion = simulate_attitude(
            satellite, replace(everything, **changes), Start((30, 50, 10)), Controls(60, 30)
        )
        names = "gravity_torque_nm", "solar_torque_nm", "rod_torque_nm", "magnet_torque_nm", "bend_per_m"
        return [bool(getattr(motion, name).any()) for name in names]

    assert acting() == [True] * 5
    assert acting(gravity_gradient=False) == [False, True, True, True, True]
    assert acting(solar_pressure_pa=0) == [True, False, True, True, True]
    assert acting(magnetic_torque=False) == [True, True, False, False, True]
    assert acting(heat_flux_w_m2=0) == [True, True, True, True, False]


def test_compiled_and_interpreted_loops_agree(long_rod_curves):
    satellite = replace(BOOMED, damper=Damper(long_rod_curves, 1))
    run = satellite, Environment(CIRCLE, DIPOLE, 4.56e-6, 1361), Start((30, 50, 10)), Controls(900, 300, 1e-7)
    compiled, interpreted = simulate_attitude(*run), simulate_attitude(*run, compiled=False)
    assert compiled.attitude == pytest.approx(interpreted.attitude, abs=1e-9)
    assert compiled.flux_kg == pytest.approx(interpreted.flux_kg, abs=1e-9)


def test_memory_does_not_follow_the_steps():
    def cost(rate):
        tracemalloc.start()
        steps = simulate_attitude(
            RIGID, IN_ORBIT, Start(rate_deg_s=(0, 0, rate)), Controls(PERIOD, 600)
        ).steps
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return steps, peak

    cost(0.1)
    (few, small), (many, large) = cost(1), cost(100)
    assert many > 50 * few
    assert large < 1.2 * small


def test_a_long_run_reports_progress_and_can_be_cancelled():
    def cancel(share):
        if share > 0:
            raise KeyboardInterrupt(share)

    with pytest.raises(KeyboardInterrupt) as stop:
        simulate_attitude(RIGID, IN_ORBIT, Start(rate_deg_s=(50, 9, 9)), Controls(1e6, 1e5), progress=cancel)
    assert stop.value.args[0] < 0.05


@pytest.mark.parametrize("magnet", [1e22, np.nan])
def test_motion_that_cannot_be_followed_is_refused(magnet):
    with pytest.raises(IntegrationError, match="microsecond"):
        simulate_attitude(replace(RIGID, magnet_am2=(magnet, 0, 0)), IN_ORBIT, Start(), Controls(100, 10))


def test_decay_time_of_an_exponential():
    assert orbits_to_decay(np.exp(-np.arange(100) / 30.5)) == pytest.approx(30.5, abs=0.01)
    assert np.isnan(orbits_to_decay(np.array([1, 0.1, 0.5])))
