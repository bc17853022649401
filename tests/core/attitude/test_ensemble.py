import numpy as np
import pytest
from scipy import stats
from scipy.spatial.transform import Rotation

from magdeck.core.attitude import Start
from magdeck.core.attitude.angles import orbital_to_body, pitch_roll_yaw_deg
from magdeck.core.attitude.ensemble import percentiles, random_start, share_interval


def test_random_starts_favour_no_attitude_and_no_direction():
    starts = [random_start(Start(rate_deg_s=(3, 4, 12)), number) for number in range(1500)]
    rates = np.array([start.rate_deg_s for start in starts])
    matrices = np.array([orbital_to_body(start.angles_deg) for start in starts])
    assert np.linalg.norm(rates, axis=1) == pytest.approx(13)
    # Each component of an even spread of unit vectors is itself spread evenly.
    for component in (*rates.T / 13, *matrices.reshape(-1, 9).T):
        assert stats.kstest(component, stats.uniform(-1, 2).cdf).pvalue > 0.001


@pytest.mark.parametrize("count", [0, 1, 37, 100])
def test_the_interval_of_a_share_is_wilsons(count):
    wilson = stats.binomtest(count, 100).proportion_ci(method="wilson")
    assert np.ravel(share_interval(np.array([count]), 100)) == pytest.approx(tuple(wilson), abs=1e-7)


def test_a_time_that_was_not_reached_counts_as_the_longest():
    found = percentiles(np.array([np.nan, 3, 1, np.nan, 2]), [5, 50, 95])
    assert found == pytest.approx([1, 3, np.nan], nan_ok=True)


def test_pitch_roll_and_yaw_are_turns_about_z_y_x():
    angles = np.random.default_rng(0).uniform([-180, -89, -180], [180, 89, 180], (20, 3))
    matrices = Rotation.from_euler("ZYX", angles, degrees=True).as_matrix().transpose(0, 2, 1)
    assert pitch_roll_yaw_deg(matrices) == pytest.approx(angles)
