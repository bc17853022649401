import magpylib
import numpy as np
import pytest

from magdeck.core.harmonics import Grid
from magdeck.core.stray_readings import Curves


def readings_of_random_body(random, angles_rad, curves):
    """The outward field on a sphere of radius 1, by magpylib, with noise of up to 1% of its range."""
    tilt, turn = np.meshgrid(np.arange(curves) * np.pi / curves, angles_rad, indexing="ij")
    outward = np.stack([np.cos(tilt) * np.sin(turn), np.sin(tilt) * np.sin(turn), np.cos(turn)], -1)
    outward, field = outward.reshape(-1, 3), 0
    for _ in range(random.integers(1, 5)):
        place = random.uniform(-0.25, 0.25, 3)
        field += magpylib.func.dipole_field("B", outward - place, random.normal(size=3))
    readings = 1e9 * np.sum(field * outward, axis=1)
    return readings + random.uniform(0, 0.01) * np.ptp(readings) * random.uniform(-1, 1, len(readings))


def positions(strays):
    return [stray.position for stray in strays]


@pytest.mark.parametrize("size", [(6, 25), (8, 33), (12, 25)])
def test_slips_of_a_fifth_of_the_range_are_located_and_clean_readings_are_left_alone(size):
    random, angles_rad = np.random.default_rng(size), Grid(*size, 1).colatitudes_rad
    curves, located = Curves(angles_rad, size[0]), 0
    for _ in range(20):
        readings = readings_of_random_body(random, angles_rad, size[0])
        assert not curves.strays(readings)
        at = random.integers(len(readings))
        readings[at] += random.choice([-0.2, 0.2]) * np.ptp(readings)
        located += positions(curves.strays(readings)) == [at]
    assert located >= 19


@pytest.mark.parametrize("places", [[20, 90], [31, 32], [5, 70, 140]])
def test_several_slips_are_found_with_their_true_values(places):
    angles_rad = Grid(6, 25, 1).colatitudes_rad
    true = readings_of_random_body(np.random.default_rng(1), angles_rad, 6)
    readings = true.copy()
    readings[places] += np.ptp(true) * np.array([0.5, -0.3, 2])[: len(places)]
    strays = Curves(angles_rad, 6).strays(readings)
    assert positions(strays) == places
    assert [it.expected for it in strays] == pytest.approx(true[places], abs=0.03 * np.ptp(true))


def test_a_circle_may_be_read_at_any_angles_in_any_order():
    random = np.random.default_rng(2)
    angles_rad = random.permutation(np.radians(np.arange(0, 360, 10) + random.uniform(-4, 4, 36)))
    readings = readings_of_random_body(random, angles_rad, 1)
    assert not Curves(angles_rad).strays(readings)
    readings[7] += np.ptp(readings) / 2
    assert positions(Curves(angles_rad).strays(readings)) == [7]


def test_noise_on_a_weak_field_is_seldom_taken_for_a_slip():
    angles_rad = np.radians(np.arange(0, 360, 10))
    noisy = np.random.default_rng(3).normal(0, 200, (100, 36)) + 500 * np.cos(angles_rad)
    assert sum(bool(Curves(angles_rad).strays(readings)) for readings in noisy) <= 2
