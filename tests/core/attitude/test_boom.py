"""The boom's closed forms against sums over many small pieces."""

import numpy as np
import pytest

from magdeck.core.attitude import Body, Boom
from magdeck.core.attitude.boom import lit_share, mass_properties, solar_torque, steady_bend

BODY = Body(((2.0, 0.0, 0.0), (0.0, 3.0, 0.0), (0.0, 0.0, 4.0)), 50.0, 0.5, 0.3)
BOOM = Boom(20.0, 0.1, 2.0, 0.01, 5e-5, 100.0, 2e-5, 0.4, 5.0, 0.1, 0.6)
BEND = np.array([0, 0.009, -0.012])
ALONG = (np.arange(2000) + 0.5) / 100


def arc(along, bend):
    size = np.linalg.norm(bend)
    turn = size * np.asarray(along)[..., None]
    return (0.5 + np.sin(turn) / size) * [1, 0, 0] + (1 - np.cos(turn)) * bend / size**2


def test_curvature_of_a_thin_tube_is_away_from_the_sun():
    curvature = BOOM.curvature_per_m(1400)
    assert curvature == pytest.approx(2e-5 * 0.4 * 1400 * 0.01 / (2 * 100 * 5e-5))
    assert steady_bend(curvature, 1, (0.8, 0.6, 0.0)) == pytest.approx((0, -0.6 * curvature, 0))


def test_mass_properties_of_the_bending_boom():
    masses, bending = np.array([50, 2, *[0.001] * 2000]), np.array([0, 1e-3, 2e-3])

    def places(bend):
        points = np.vstack([np.zeros(3), arc([20, *ALONG], bend)])
        return points - masses @ points / masses.sum()

    at, velocity = places(BEND), (places(BEND + 1e-3 * bending) - places(BEND - 1e-3 * bending)) / 2e-3
    second_moments = at.T * masses @ at
    own = np.diag([2, 3, 4]) + 0.4 * 2 * 0.1**2 * np.eye(3)
    centre, inertia, momentum = mass_properties(BODY, BOOM, tuple(BEND), tuple(bending))
    assert centre == pytest.approx(-at[0], rel=1e-5)
    assert inertia == pytest.approx(own + second_moments.trace() * np.eye(3) - second_moments, rel=1e-4)
    assert momentum == pytest.approx(masses @ np.cross(at, velocity), rel=1e-4)


@pytest.mark.parametrize("degrees", [60, 120, 175, 179.5])
def test_the_body_shades_the_root_of_the_boom(degrees):
    sun = np.array([np.cos(np.radians(degrees)), 0, np.sin(np.radians(degrees))])
    shaded = (sun[0] < 0) & ((0.5 + ALONG) * sun[2] < 0.5)
    assert lit_share(BODY, BOOM, tuple(sun)) == pytest.approx(1 - shaded.mean(), abs=1e-3)


def push_on(normals, areas, sun, mirrored, diffused):
    cosine = np.maximum(normals @ sun, 0)[..., None]
    force = (1 - mirrored) * sun + (2 * mirrored * cosine + 2 / 3 * diffused) * normals
    return -(areas * cosine * force).sum(axis=-2)


def test_solar_torque_is_the_sum_over_the_surfaces():
    sun, centre = np.array([0.36, -0.48, 0.8]), np.array([1.0, 0.1, -0.1])
    height, around = np.linspace(-1, 1, 20_001)[1::2], np.arange(10_000) * np.pi * (3 - 5**0.5)
    ring = np.sqrt(1 - height**2)
    sphere = np.column_stack([ring * np.cos(around), ring * np.sin(around), height])
    torque = np.cross(-centre, push_on(sphere, 4e-4 * np.pi * 0.5**2, sun, 0.2, 0.3))
    torque += np.cross(arc(20, BEND) - centre, push_on(sphere, 4e-4 * np.pi * 0.1**2, sun, 0, 0.6))
    along, angle = np.arange(0.05, 20, 0.1), np.linspace(0, 2 * np.pi, 360, endpoint=False)[:, None]
    side = np.array([0, 0.8, 0.6])
    inward = np.cross(side, (arc(along + 1e-4, BEND) - arc(along - 1e-4, BEND)) / 2e-4)[:, None]
    pushes = push_on(np.cos(angle) * side + np.sin(angle) * inward, 0.1 * 0.01 * np.pi / 180, sun, 0.6, 0)
    torque += np.cross(arc(along, BEND) - centre, pushes).sum(axis=0)
    assert solar_torque(BODY, BOOM, tuple(BEND), tuple(centre), tuple(sun), 1.0) == pytest.approx(
        torque, rel=1e-3
    )
