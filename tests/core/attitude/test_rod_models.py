"""The models that need no polynomials, against closed forms and SciPy."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq
from threadpoolctl import threadpool_limits

from magdeck.core.attitude import (
    Body,
    Controls,
    DataSheetPreisach,
    Environment,
    FlatleyRod,
    Orbit,
    Rod,
    RodSet,
    Satellite,
    Start,
    UniformField,
    simulate_attitude,
    trace_flux,
)
from magdeck.core.attitude.materials.fit_checks import degaussed_flux_kg, left_out_miss, miss_of, predictable
from magdeck.core.attitude.materials.preisach_fit import fit_preisach, has_inner_curves
from magdeck.core.attitude.materials.sweeps import Record, sweeps_of

OE = 1000 / (4 * np.pi)
RING = DataSheetPreisach(0.06, 5.0, 10.5)
SHEET = DataSheetPreisach(0.96 / OE, 3.5, 7.4, Rod(0.095, 0.001).demagnetisation)
GERHARDT = FlatleyRod(0.3381 / OE, 6.0618e-3, 3.0)


def loss(material, amplitude, bias=0.0):
    work = trace_flux(material, bias + amplitude * np.array([1, -1] * 4 + [1])).work_oe_kg
    return work[-1] - work[-3]


def measured(name, fields, past=()):
    return Record(name, fields, trace_flux(RING, [*past, *fields]).flux_kg[len(past) :])


def loop(amplitude):
    return measured(str(amplitude), amplitude * np.cos(np.linspace(0, 2 * np.pi, 81)))


@pytest.fixture(scope="module")
def fitted():
    return fit_preisach(sweeps_of([loop(0.05), loop(0.1), loop(0.3)]))


@pytest.fixture(params=["sheet", "flatley", "fitted"])
def material(request, fitted):
    return {"sheet": SHEET, "flatley": GERHARDT, "fitted": replace(fitted, demagnetisation=1e-4)}[
        request.param
    ]


@pytest.mark.parametrize(("amplitude", "published"), [(30, 0.0699), (8, 0.0182), (3, 0.00614)])
def test_a_whole_rod_loses_what_flatleys_equation_gives(amplitude, published):
    assert loss(GERHARDT, amplitude / OE) * OE / 10 == pytest.approx(published, rel=0.002)


def test_a_whole_rod_follows_flatleys_equation_as_scipy_integrates_it():
    hc, bs, k = GERHARDT.coercivity_oe, 3.0, GERHARDT.steepness_per_oe

    def slope(field, flux, way):
        angle = np.pi * flux / (2 * bs)
        return (
            2 * k * bs / np.pi * np.cos(angle) ** 2 * ((field - np.tan(angle) / k + way * hc) / (2 * hc)) ** 2
        )

    fields, fluxes = [0, 0.01, 0.004, 0.3, -0.02, -0.015], [0.0]
    for span in pairwise(fields):
        way = np.sign(span[1] - span[0])
        fluxes.append(solve_ivp(slope, span, fluxes[-1:], args=(way,), rtol=1e-10, atol=1e-13).y[0, -1])
    assert trace_flux(GERHARDT, fields).flux_kg == pytest.approx(fluxes, rel=1e-6)


@pytest.mark.parametrize("sheet", [SHEET, replace(RING, demagnetisation=1.7e-5), RING])
@pytest.mark.parametrize("amplitude", [0.5, 0.1, 0.03, 0.01, 0.002])
def test_a_data_sheet_loses_what_its_everett_function_gives(sheet, amplitude):
    def upper(field):
        return (
            2
            / np.pi
            * sheet.saturation_kg
            * np.arctan(sheet.steepness_per_oe * (field + sheet.coercivity_oe))
        )

    def factor(field):
        return (
            (upper(field) + upper(-field)) / (2 * upper(field) ** 0.5) if field > 0 else upper(-field) ** 0.5
        )

    def rise(low, high):
        return -upper(-high) - upper(low) + 2 * factor(high) * factor(-low)

    tip = brentq(lambda h: h + 500 * sheet.demagnetisation * rise(-h, h) - amplitude, 0, 1, xtol=1e-16)
    area = quad(lambda h: rise(-tip, tip) - 2 * rise(-tip, h), -tip, tip, points=[0], epsabs=0, epsrel=1e-6)[
        0
    ]
    assert loss(sheet, amplitude) == pytest.approx(area, rel=0.002)


def test_a_fitted_rod_obeys_rayleighs_law_however_small_the_loop(fitted):
    for bias in 0.0, 0.07:
        assert loss(fitted, 1e-4, bias) / loss(fitted, 1e-5, bias) == pytest.approx(1000, rel=0.01)


@pytest.mark.parametrize("demagnetisation", [0, 4e-4])
def test_a_fitted_rod_returns_to_its_reversals_and_gives_out_no_energy(fitted, demagnetisation):
    rod, random = replace(fitted, demagnetisation=demagnetisation), np.random.default_rng(1)
    for _ in range(25):
        # Swings that shrink, so that each reversal is remembered.
        fields = random.uniform(-0.1, 0.1) + np.sort(random.uniform(0, 0.2, 4))[::-1] * [1, -1, 1, -1]
        trace = trace_flux(rod, [-0.3, *fields, fields[2] - 1e-9, fields[2], fields[2] + 1e-9])
        assert trace.flux_kg[-3:] == pytest.approx([trace.flux_kg[3]] * 3, abs=1e-6)
        assert trace.work_oe_kg[-2] > trace.work_oe_kg[3]


def test_a_fitted_rod_can_be_degaussed(fitted):
    assert abs(degaussed_flux_kg(fitted)) < 0.02 * fitted.tip_flux_kg


def test_a_fit_predicts_a_loop_that_it_was_not_shown(fitted):
    miss = miss_of(fitted, *sweeps_of([loop(0.075)]))
    assert miss.rms < 0.02 and abs(miss.area) < 0.05


def test_the_repeats_of_a_loop_are_left_out_with_it():
    sweeps = sweeps_of([loop(0.1), loop(0.1), loop(0.3), loop(0.3)])
    assert predictable(sweeps, 8) == [0]
    assert left_out_miss(sweeps, 0) == miss_of(fit_preisach(sweeps[2:]), sweeps[0])


def test_reversal_curves_give_the_inner_loops():
    curves = [
        measured("", np.linspace(low, 0.3, 40), [0.3]) for low in (-0.3, -0.12, -0.08, -0.06, -0.04, 0, 0.05)
    ]
    sweeps = sweeps_of([Record("", *np.hstack([it[1:] for it in curves]))])
    assert [it.shape for it in sweeps] == ["branch", *["reversal curve"] * 6] and has_inner_curves(sweeps)
    assert loss(fit_preisach(sweeps), 0.08) == pytest.approx(loss(RING, 0.08), rel=0.1)


def test_an_initial_curve_is_followed_but_shows_no_inner_loop():
    sweeps = sweeps_of([measured("", np.append(np.linspace(0, 0.3, 30)[:-1], loop(0.3).field_oe))])
    model = fit_preisach(sweeps)
    assert [it.shape for it in sweeps] == ["initial curve", "loop"] and not has_inner_curves(sweeps)
    assert trace_flux(model, [0, 0.07]).flux_kg[1] == pytest.approx(
        trace_flux(RING, [0.07]).flux_kg[0], rel=0.03
    )


def test_energy_lost_in_flight_is_the_area_of_the_loops(material):
    """A spin about X takes a set of rods at any angle in the Y-Z plane round one loop in each turn."""
    sets = RodSet((0, 3, 4), material, 2e-3), RodSet((0, -4, 3), material, 1e-3)
    satellite = Satellite(Body(np.diag([0.02, 0.015, 0.015])), rod_sets=sets)
    bench = Environment(Orbit(7e6, 7e6), UniformField((0.0, 0.3, 0.0)), gravity_gradient=False)
    motion = simulate_attitude(satellite, bench, Start(rate_deg_s=(10, 0, 0)), Controls(800, 0.05, 1e-11))
    turned = np.unwrap(np.arctan2(-motion.field_oe[:, 2], motion.field_oe[:, 1])) / (2 * np.pi)
    second, twentieth = np.interp([2, 20], turned, 0.01 * np.radians(motion.rate_deg_s[:, 0]) ** 2)
    assert second - twentieth == pytest.approx(18 * 3e-3 * 1e-4 * loss(material, 0.3), rel=0.005)
    assert np.diff(np.interp([2, 20], turned, motion.energy_lost_j)) == pytest.approx(
        second - twentieth, rel=0.005
    )


def test_no_digit_of_a_fit_depends_on_the_number_of_threads():
    sweeps, losses = sweeps_of([loop(0.05), loop(0.1), loop(0.3)]), []
    for threads in 1, 2:
        with threadpool_limits(threads):
            model = fit_preisach(sweeps)
        losses.append(loss(model, 0.08))
    assert losses[0] == losses[1]
