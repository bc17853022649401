import numpy as np
import pytest
from turntable import ANGLES_DEG, MAGNETS, RADII_M, probes_of, readings, total_of

from magdeck.core.nearfield import Probe, field_model, fourier_analysis, near_field_moments

CENTRED = (((0, 0, 0), (300, -120, 80)),)
DC, C1, S1, C2, S2 = range(5)


def analysed(field, **more):
    return fourier_analysis(probes_of(field, **more))


def noisy_runs(runs, seed):
    field = np.tile(readings(), (runs, 1, 1))
    field = field + np.random.default_rng(seed).normal(0, 0.5, field.shape)
    return field, analysed(field, angles_deg=ANGLES_DEG * runs, run=np.repeat(range(runs), 36))


def test_coefficients_and_deviations_are_the_fourier_sums_of_the_runs():
    field, fourier = noisy_runs(5, seed=1)
    spectrum = np.fft.rfft(field.reshape(5, 36, 4, 3), axis=1).transpose(0, 2, 3, 1) / 18
    sums = np.empty((5, 4, 3, 9))
    sums[..., 0] = spectrum[..., 0].real / 2
    sums[..., 1::2], sums[..., 2::2] = spectrum[..., 1:5].real, -spectrum[..., 1:5].imag
    assert fourier.coefficients == pytest.approx(sums.mean(axis=0), abs=1e-9)
    assert fourier.deviation == pytest.approx(sums.std(axis=0, ddof=1), abs=1e-9)
    assert fourier.noise_nt == pytest.approx(0.5, rel=0.1)


def test_the_first_two_orders_are_the_weighted_closed_forms_of_the_paper():
    fourier = noisy_runs(5, seed=2)[1]
    cx, sy = fourier.coefficients[:, 0, C1], fourier.coefficients[:, 1, S1]
    per_cx, per_sy = fourier.weighting_deviation[:, 0, C1] ** -2, fourier.weighting_deviation[:, 1, S1] ** -2
    ratio = RADII_M[0] / np.array(RADII_M)
    dm1 = np.sum(ratio**3 * (2 * cx * per_cx + sy * per_sy))
    dm2 = np.sum(ratio**5 * (-6 * cx * per_cx - 1.5 * sy * per_sy))
    mm11 = np.sum(ratio**6 * (4 * per_cx + per_sy))
    mm12 = np.sum(ratio**8 * (-12 * per_cx - 1.5 * per_sy))
    mm22 = np.sum(ratio**10 * (36 * per_cx + 2.25 * per_sy))
    expected = np.array([dm1 / mm11, (dm1 * mm22 - dm2 * mm12) / (mm11 * mm22 - mm12**2)])
    assert near_field_moments(fourier).axes[0].moments[:2] == pytest.approx(expected * 10 * RADII_M[0] ** 3)


def test_each_order_comes_closer_to_the_true_moment():
    for axis, truth in zip(near_field_moments(analysed(readings())).axes, total_of(MAGNETS), strict=True):
        misses = np.abs(axis.moments - truth)
        assert misses[0] > 0.05 * abs(truth)
        assert (np.diff(misses) < 0).all()


@pytest.mark.parametrize(
    ("probes", "orders"), [(1, [2, 2, 1]), (2, [4, 4, 2]), (3, [4, 4, 3]), (9, [4, 4, 4])]
)
def test_the_number_of_radii_bounds_the_order(probes, orders):
    radii = tuple(np.linspace(0.6, 1.2, probes))
    moments = near_field_moments(analysed(readings(radii_m=radii), radii_m=radii))
    assert [axis.order for axis in moments.axes] == orders


def test_noise_holds_the_order_down():
    field = readings(CENTRED) + np.random.default_rng(3).normal(0, 1, (36, 4, 3))
    assert [(axis.order, axis.reason) for axis in near_field_moments(analysed(field)).axes] == [
        (2, "converged")
    ] * 3


@pytest.mark.parametrize(("noise_nt", "background"), [(0.5, False), (5, False), (0.5, True)])
def test_95_percent_intervals_hold_the_truth_in_90_to_99_percent_of_trials(noise_nt, background):
    random, held = np.random.default_rng(4), np.zeros(3)
    share = np.column_stack([np.linspace(1, 0, 36), np.linspace(0, 1, 36)])[:, : 2 * background]
    for _ in range(200):
        shared = np.tensordot(share, random.normal(0, noise_nt, (share.shape[1], 4, 3)), 1)
        field = readings() + random.normal(0, noise_nt, (36, 4, 3)) + shared
        dipole = near_field_moments(analysed(field, background_share=share)).dipole
        held += np.abs(dipole.moment - total_of(MAGNETS)) <= dipole.half_width_95
    assert ((held >= 180) & (held <= 198)).all(), held


def test_a_centred_dipole_falls_with_power_three_and_the_model_gives_its_field_farther_out():
    model = field_model(analysed(readings(CENTRED, side_m=0.001)))
    assert {(term.axis, term.term) for term in model.terms} == {(0, C1), (0, S1), (1, C1), (1, S1), (2, DC)}
    assert [term.power for term in model.terms] == pytest.approx([3] * 5, abs=1e-4)
    assert model.field(2.5, 37.0)[0] == pytest.approx(readings(CENTRED, (2.5,), (37,))[0, 0], rel=1e-4)


def test_a_quadrupole_falls_with_power_four():
    pair = (((0.001, 0, 0), (9000, 4000, 3000)), ((-0.001, 0, 0), (-9000, -4000, -3000)))
    strong = [term for term in field_model(analysed(readings(pair, side_m=0.001))).terms if term.share > 0.01]
    assert {(term.axis, term.term) for term in strong} == {
        (0, DC),
        (0, C2),
        (0, S2),
        (1, C2),
        (1, S2),
        (2, C1),
    }
    assert [term.power for term in strong] == pytest.approx([4] * 6, abs=1e-3)


@pytest.mark.parametrize(
    ("sizes", "status"),
    [((-20, 8, 4, 2), "changes sign"), ((5, 8, 4, 2), "grows"), ((20, 8, 4, 2), "fitted")],
)
def test_terms_that_change_sign_or_grow_are_flagged(sizes, status):
    field = np.zeros((36, 4, 3))
    field[:, :, 0] = np.outer(np.cos(2 * np.radians(ANGLES_DEG)), sizes)
    (term,) = field_model(analysed(field)).terms
    assert (term.term, term.status) == (C2, status)
    assert term.holds_from_m == RADII_M[term.is_flagged]


@pytest.mark.parametrize(
    ("radius_m", "angles", "shape", "words"),
    [(0, 8, (8, 3), "radius_m"), (1, 8, (3, 8), "shape"), (1, 3, (3, 3), "4 different angles")],
)
def test_a_probe_says_what_it_wants(radius_m, angles, shape, words):
    with pytest.raises(ValueError, match=words):
        Probe(radius_m, np.arange(angles) * 45.0, np.ones(shape))
