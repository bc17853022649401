import numpy as np
import pytest
from turntable import MAGNETS, body_of, probes_of, readings, total_of

from magdeck.core.nearfield import dipole_field, fit_dipoles, fourier_analysis
from magdeck.core.nearfield.dipoles import field_per_shift

POSITIONS, MOMENTS = np.array(MAGNETS, dtype=float).transpose(1, 0, 2)
POINTS = np.array([[2, 0, 0.5], [-0.4, 0.9, -1.2]])


def fitted(field, **more):
    return fit_dipoles(fourier_analysis(probes_of(field)), 0.3, **more)


def test_the_dipole_field_is_magpylibs():
    assert dipole_field(POINTS, POSITIONS, MOMENTS) == pytest.approx(
        1e9 * body_of(MAGNETS).getB(POINTS), rel=1e-5
    )


def test_the_derivative_by_position_is_the_finite_difference():
    slopes = field_per_shift(POINTS, POSITIONS, MOMENTS).sum(axis=1)
    for axis, step in enumerate(1e-6 * np.eye(3)):
        ahead, behind = (dipole_field(POINTS, POSITIONS + sign * step, MOMENTS) for sign in (1, -1))
        assert slopes[:, :, axis] == pytest.approx((ahead - behind) / 2e-6, rel=1e-6)


def test_the_fit_finds_the_number_places_and_moments_of_the_magnets():
    fit = fitted(readings() + np.random.default_rng(1).normal(0, 0.2, (36, 4, 3)))
    strongest_first = np.argsort(-np.linalg.norm(MOMENTS, axis=1))
    assert fit.chosen.positions_m == pytest.approx(POSITIONS[strongest_first], abs=5e-4)
    assert fit.chosen.moments == pytest.approx(MOMENTS[strongest_first], abs=1)
    assert fit.fits_within_noise
    misses = np.abs(fit.chosen.field(POINTS) - 1e9 * body_of(MAGNETS).getB(POINTS))
    assert (misses < 4 * fit.field_errors(POINTS)).all()
    assert fit.field_errors(POINTS).max() < 0.01


def test_95_percent_intervals_hold_the_truth_in_90_to_99_percent_of_trials():
    # Two magnets and two starts keep this short.
    magnets, random, held = MAGNETS[:2], np.random.default_rng(2), np.zeros(3)
    for _ in range(200):
        dipole = fitted(readings(magnets) + random.normal(0, 1, (36, 4, 3)), restarts=2).dipole
        held += np.abs(dipole.moment - total_of(magnets)) <= dipole.half_width_95
    assert ((held >= 180) & (held <= 198)).all(), held


def test_errors_of_gain_widen_the_intervals():
    random = np.random.default_rng(3)
    fit = fitted(readings() * random.normal(1, 0.003, (4, 3)) + random.normal(0, 0.02, (36, 4, 3)), count=3)
    assert not fit.fits_within_noise
    assert (np.abs(fit.dipole.moment - total_of(MAGNETS)) < 1.5 * fit.dipole.half_width_95).all()


def test_dipoles_stay_inside_the_body_even_if_the_magnets_do_not():
    fit = fit_dipoles(fourier_analysis(probes_of(readings())), 0.05, count=2, restarts=2)
    assert np.linalg.norm(fit.chosen.positions_m, axis=1).max() <= 0.05 + 1e-12


def test_the_seed_alone_decides_the_search():
    first, again, other = (fitted(readings(), count=2, restarts=1, seed=seed).chosen for seed in (1, 1, 2))
    assert first.positions_m == pytest.approx(again.positions_m, abs=1e-12)
    assert first.positions_m != pytest.approx(other.positions_m, abs=1e-12)
