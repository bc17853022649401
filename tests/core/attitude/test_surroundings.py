from datetime import datetime, timedelta, timezone

import numpy as np
import ppigrf
import pytest
from scipy.integrate import solve_ivp

from magdeck.core.attitude import Igrf, Orbit, TiltedDipole, track
from magdeck.core.attitude.earth_field import _igrf_nt, strongest_field_oe

GM = 3.986004418e14
START = np.zeros(1)


@pytest.mark.parametrize("apogee", [7.5e6, 4e7])
def test_orbit_obeys_newton(apogee):
    orbit = Orbit(apogee, 7e6, 63, 40, 0, 100, 250)
    times = np.linspace(0, 1.5 * orbit.period_s, 20)
    behind, here, ahead = orbit.states(np.array([-0.01, 0, 0.01])).position_m

    def falling(_, state):
        return [*state[3:], *(-GM * state[:3] / np.linalg.norm(state[:3]) ** 3)]

    state = [*here, *(ahead - behind) / 0.02]
    flown = solve_ivp(falling, times[[0, -1]], state, "DOP853", times, rtol=1e-12).y.T
    states = orbit.states(times)
    assert states.position_m == pytest.approx(flown[:, :3], abs=5)
    turning = np.cross(flown[:, :3], flown[:, 3:]) / states.radius_m[:, None] ** 2
    assert states.frames[:, 2] * states.rate_rad_s[:, None] == pytest.approx(turning, abs=1e-9)


def test_the_node_precesses_from_the_customary_equinox():
    orbit = Orbit(7e6, 7e6, 60, 0, 9)
    assert orbit.states(START).frames[0] == pytest.approx(
        np.array([[2, 0, 0], [0, 1, 3**0.5], [0, -(3**0.5), 1]]) / 2
    )
    assert orbit.states(np.array([864_000.0])).frames[0, 2] == pytest.approx([3**0.5 / 2, 0, 0.5])


def test_sidereal_time_and_sun():
    # Meeus, Astronomical Algorithms, example 12.b.
    evening = Orbit(7e6, 7e6, epoch=datetime(1987, 4, 10, 19, 21))
    assert np.degrees(evening.greenwich_rad(START)) == pytest.approx(128.73787, abs=1e-4)
    assert evening.ground_track(START)[1] == pytest.approx(-128.73787, abs=1e-4)
    solstice = Orbit(7e6, 7e6, epoch=datetime(1964, 6, 21, 9))
    assert solstice.sun(START)[0] == pytest.approx([0, 0.9175, 0.3978], abs=0.035)


def test_the_shadow_is_a_cylinder():
    sun = (1.0, 0.0, 0.0)
    assert track.is_sunlit((7e6, 0.0, 0.0), sun)
    assert track.is_sunlit((-4e7, 0.0, 6.38e6), sun)
    assert not track.is_sunlit((-4e7, 0.0, 6.37e6), sun)


def test_igrf_in_the_orbital_frame_over_the_equator():
    orbit = Orbit(7e6, 7e6, 0, 70, epoch=datetime(1964, 11, 16))
    states = orbit.states(START)
    field = states.frames[0] @ Igrf().field_oe(states.position_m, orbit.greenwich_rad(START), orbit.epoch)[0]
    _, longitude, altitude = orbit.ground_track(START)
    east, north, up = np.ravel(ppigrf.igrf(longitude, 0, altitude / 1000, orbit.epoch))
    assert 1e5 * field == pytest.approx([up, east, north], abs=0.01)


@pytest.mark.parametrize("epoch", [datetime(1900, 1, 1), datetime(2027, 3, 4, 5, 6), datetime(2030, 1, 1)])
def test_the_igrf_sum_is_ppigrfs(epoch):
    places = np.random.default_rng(1).uniform((6400, 1, -400), (9000, 179, 400), (30, 3)).T
    assert np.ravel(_igrf_nt(*places, epoch)) == pytest.approx(
        np.ravel(ppigrf.igrf_gc(*places, epoch)), abs=1e-7
    )


def test_igrf_is_finite_at_the_poles():
    field = Igrf().field_oe(
        np.array([[0, 0, 7e6], [1, 1, 7e6], [0, 0, -7e6]]), np.zeros(3), datetime(2020, 1, 1)
    )
    assert field[0] == pytest.approx(field[1], abs=1e-6)
    assert field[0, 2] < -0.3 and field[2, 2] < -0.3


def test_far_away_the_igrf_is_the_tilted_dipole():
    position, greenwich, epoch = (
        np.random.default_rng(0).normal(0, 1e10, (6, 3)),
        np.arange(6.0),
        datetime(2020, 1, 1),
    )
    dipole = TiltedDipole(0.29805, 9.41, -72.68).field_oe(position, greenwich, epoch)
    assert np.abs(Igrf().field_oe(position, greenwich, epoch) - dipole).max() < 1e-3 * np.abs(dipole).max()


def test_strongest_field_is_over_the_pole_at_perigee():
    assert strongest_field_oe(TiltedDipole(0.3), Orbit(3e7, 2 * 6_371_200)) == pytest.approx(0.6 / 8)


@pytest.mark.parametrize("apogee", [6.8e6, 2e7])
def test_the_track_interpolates_position_field_and_rate(apogee):
    orbit = Orbit(apogee, 6.8e6, 85, anomaly_deg=-60)
    path = track.tabulate(orbit, Igrf(), 5, 60)
    times = np.linspace(path.begin, path.end, 47)
    nearby = np.concatenate([times - 0.01, times, times + 0.01])
    position = orbit.states(nearby).position_m
    before, field, after = (
        Igrf().field_oe(position, orbit.greenwich_rad(nearby), orbit.epoch).reshape(3, -1, 3)
    )
    for index, time in enumerate(times):
        first, weights, rates = track.stencil(path, time)
        assert track.blend(path.rows, first, weights, track.POSITION) == pytest.approx(
            position[47 + index], abs=0.01
        )
        assert track.blend(path.rows, first, weights, track.FIELD) == pytest.approx(field[index], abs=1e-6)
        rate = (after[index] - before[index]) / 0.02
        assert track.blend(path.rows, first, rates, track.FIELD) == pytest.approx(rate, abs=1e-7)


def test_an_epoch_with_a_time_zone_is_the_same_moment_in_universal_time():
    local = datetime(2020, 3, 1, 2, 30, tzinfo=timezone(timedelta(hours=9)))
    assert Orbit(7e6, 7e6, epoch=local) == Orbit(7e6, 7e6, epoch=datetime(2020, 2, 29, 17, 30))
