from fractions import Fraction

import numpy as np
import pytest
from numpy.polynomial.polynomial import polyval
from scipy.interpolate import RBFInterpolator

from magdeck.core.attitude import ReferenceCurves, fit_polynomial, fit_rational, synthetic_curves, trace_flux
from magdeck.core.attitude.materials.loops import Ascent, family_from, split_branches
from magdeck.core.attitude.materials.synthetic import flux_gained

FIELD = np.linspace(-0.4, 0.4, 21)
FLUX = 8 * np.tanh(6 * (FIELD - 0.07))


def exact_normal_equations(rise, gained):
    """Equations II-8, in rational arithmetic."""
    points = [(Fraction(x), Fraction(y)) for x, y in zip(rise, gained, strict=True)]
    powers = range(1, 8)
    rows = np.array(
        [
            [*(sum(x ** (i + j) for x, _ in points) for j in powers), sum(y * x**i for x, y in points)]
            for i in powers
        ]
    )
    for pivot in range(7):
        unit = rows[pivot] / rows[pivot, pivot]
        rows -= np.outer(rows[:, pivot], unit)
        rows[pivot] = unit
    return rows[:, -1].astype(float)


@pytest.mark.parametrize("unit", [1, 1e-3, 1e3])
def test_polynomial_solves_the_normal_equations_to_full_accuracy(unit):
    field = unit * FIELD
    fit = fit_polynomial(field, FLUX)
    assert fit.coefficients[0] == FLUX[0]
    assert fit.coefficients[1:] == pytest.approx(
        exact_normal_equations(field - field[0], FLUX - FLUX[0]), rel=1e-11
    )
    assert fit.errors == pytest.approx(polyval(field - field[0], fit.coefficients) - FLUX)


def test_polynomial_needs_eight_fields():
    with pytest.raises(ValueError, match="7 different fields"):
        fit_polynomial([0, 1, 1, 2, 3, 4, 5, 6], range(8))


@pytest.mark.parametrize("width", [0.5, 2, 6])
def test_rational_fit_is_interpolation_by_inverse_quadratics(width):
    fit = fit_rational(FLUX, 0.04, width)
    scipy_fit = RBFInterpolator(
        FIELD[::2, None], FLUX[::2], kernel="inverse_quadratic", epsilon=25 / width, degree=-1
    )
    assert fit.fitted == pytest.approx(scipy_fit(FIELD[:, None]), abs=1e-9)
    assert fit.fitted == pytest.approx(
        1 / ((FIELD[:, None] - FIELD[::2]) ** 2 + (0.04 * width) ** 2) @ fit.coefficients
    )


def rayleigh(rise):
    """Rayleigh's law: the gain in B is the same from every reversal."""
    return 4 * rise + 3 * rise**2


def rayleigh_ascent(start):
    rise = np.linspace(0, 0.5 - start, 30)
    return Ascent(start + rise, rayleigh(1) / 2 - rayleigh(rise[-1]) + rayleigh(rise))


@pytest.mark.parametrize("swing", [0.4, 0.2])
def test_a_family_from_five_curves_gives_rayleighs_minor_loops(swing):
    family, roles = family_from([rayleigh_ascent(start) for start in (0.2, -0.5, -0.36, -0.2, -0.02)], 0)
    assert roles == ["second rank", "major", *["second rank"] * 3]
    assert family.origins == (*("data", "interpolated") * 5, "parallel")
    assert not family.curves.faults()
    work = trace_flux(family.curves, [0.5, -swing, swing, -swing]).work_oe_kg
    assert work[3] - work[1] == pytest.approx((2 * swing) ** 3, rel=0.05)


def test_below_a_steep_tip_a_parallel_last_curve_is_nearer_to_rayleigh():
    family, _ = family_from([rayleigh_ascent(start) for start in (-0.5, -0.36, -0.2, -0.02, 0.2)], 0)
    horizontal = family.curves.coefficients.copy()
    horizontal[10, 1:] = 0

    def miss(curves):
        work = trace_flux(curves, [-0.5, 0.49, 0.41, 0.49]).work_oe_kg
        return abs(work[3] - work[1] - 0.08**3)

    assert miss(family.curves) < miss(ReferenceCurves(horizontal, 0.5)) / 3


def test_above_a_saturated_tip_the_last_curve_is_horizontal(long_rod_curves):
    assert long_rod_curves.coefficients[10].tolist() == [long_rod_curves.tip_flux_kg, *[0] * 7]


def test_a_lone_loop_is_kept_and_its_inner_curves_are_modelled():
    major = rayleigh_ascent(-0.5)
    small = Ascent(major.field_oe / 2, major.flux_kg / 3)
    family, roles = family_from([small, major, major], 0)
    assert roles == ["other", "major", "major"]
    assert family.origins == ("data", *["modelled"] * 9, "parallel")
    assert family.curves.loop_area_oe_kg() == pytest.approx(1, rel=0.005)


def test_no_family_without_a_lossy_major_branch():
    major = rayleigh_ascent(-0.5)
    with pytest.raises(ValueError, match="opposite tip"):
        family_from([rayleigh_ascent(0)], 0)
    with pytest.raises(ValueError, match="lose no energy"):
        family_from([Ascent(major.field_oe, -major.flux_kg[::-1])], 0)


@pytest.mark.parametrize("phase", [0, 1, np.pi / 2, 4])
def test_a_noisy_loop_splits_in_two_wherever_it_starts(phase):
    angle = phase + np.linspace(0, 2 * np.pi, 400, endpoint=False)
    field = np.cos(angle) + np.random.default_rng(1).uniform(-0.005, 0.005, 400)
    runs = split_branches(field, np.cos(angle - 0.3))
    ends = sorted(field[run[[0, -1]]].tolist() for run in runs)
    assert np.array(ends) == pytest.approx(np.array([[-1, 1], [1, -1]]), abs=0.006)


def test_the_preisach_model_keeps_its_loop():
    def descending(field):
        return np.tanh(field + 0.5)

    field = np.linspace(-8, 8, 33)
    assert flux_gained(descending, np.array(-30.0), field) - 1 == pytest.approx(np.tanh(field - 0.5))
    assert flux_gained(descending, field, field) == pytest.approx(0, abs=1e-12)


def test_a_data_sheet_comes_back_from_its_curves():
    coercivity, remanence, saturation, shear = 0.1, 4.0, 12.0, 2e-4
    curves = synthetic_curves(coercivity, remanence, saturation, shear, 3.0)
    field = np.linspace(-3, 3, 601)
    flux = curves.flux_kg(0, field + 3)
    assert np.interp(0, flux, field) == pytest.approx(coercivity, rel=0.1)
    assert np.interp(0, field - 1000 * shear * flux, flux) == pytest.approx(-remanence, rel=0.1)
    assert 0.8 * saturation < curves.tip_flux_kg < saturation


def test_a_short_rod_is_limited_by_its_demagnetisation(short_rod_curves):
    most_kg = 0.55 / (1000 * (4.02 * np.log10(95) - 0.92) / (2 * 95**2))
    assert 0.9 * most_kg < short_rod_curves.tip_flux_kg < most_kg


def test_synthetic_curves_have_no_faults(curves):
    assert curves.faults() == []
