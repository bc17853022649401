from itertools import pairwise

import numpy as np
import pytest
from numpy.polynomial.polynomial import polyval

from magdeck.core.attitude import ReferenceCurves, trace_flux

SEEDS = range(8)


def history(curves, seed, count=40):
    """Swings of all sizes, inside the tips."""
    random = np.random.default_rng(seed)
    walk = np.cumsum(random.normal(size=count) * 10 ** random.uniform(-2.5, 0, count))
    return (0.98 * curves.tip_field_oe * np.sin(walk)).tolist()


def finely(fields, parts):
    return np.interp(np.arange((len(fields) - 1) * parts + 1) / parts, np.arange(len(fields)), fields)


def by_the_report(curves, fields):
    """Equations 4.2.3(31) to (76), one after another."""
    table, heading = curves.coefficients, np.sign(fields[1] - fields[0])
    tip = heading * np.array([curves.tip_field_oe, curves.tip_flux_kg])
    points = [tip, -tip]
    fluxes = [heading * polyval(heading * (fields[0] + tip[0]), table[0])]
    for previous, field in pairwise(fields):
        if heading * (field - previous) < 0:
            heading = -heading
            points.append((previous, fluxes[-1]))
        while heading * (field - points[-2][0]) >= 0:
            del points[-2:]
        (end_h, end_b), (begin_h, begin_b) = points[-2:]
        gaps = table[:, 0] - heading * begin_b
        upper = next((curve for curve in range(1, 10) if gaps[curve] > 0), 10)
        pair = table[upper - 1 : upper + 1].T
        span, rise = heading * (end_h - begin_h), heading * (field - begin_h)
        first = -gaps[upper - 1] / (gaps[upper] - gaps[upper - 1])
        low, high = polyval(span, pair)
        last = (heading * end_b - low) / (high - low)
        share = first + (last - first) * (rise / span) ** 2
        fluxes.append(heading * (polyval(rise, pair) @ [1 - share, share]))
    return fluxes


@pytest.mark.parametrize("seed", SEEDS)
def test_literal_tracing_follows_the_equations_of_the_report(curves, seed):
    fields = history(curves, seed)
    assert trace_flux(curves, fields, literal=True).flux_kg == pytest.approx(
        by_the_report(curves, fields), abs=1e-6
    )


def test_sound_curves_are_not_touched_by_the_guard(curves):
    fields = curves.tip_field_oe * np.array([-0.9, 0.8, -0.6, 0.5, -0.4, 0.7])
    trace = trace_flux(curves, fields)
    assert trace.unsound_curves == 0
    assert trace.flux_kg == pytest.approx(by_the_report(curves, fields), abs=1e-6)


@pytest.mark.parametrize("seed", SEEDS)
def test_flux_is_continuous_and_bounded(curves, seed):
    fields = finely(1.2 * np.array(history(curves, seed, 20)), 25)
    flux = trace_flux(curves, fields).flux_kg
    mean_slope = curves.tip_flux_kg / curves.tip_field_oe
    assert (np.abs(np.diff(flux)) <= 4 * mean_slope * np.abs(np.diff(fields)) + 1e-12).all()
    assert np.abs(flux).max() <= 1.01 * curves.tip_flux_kg


@pytest.mark.parametrize("seed", SEEDS)
def test_there_is_no_jump_where_a_curve_hands_over(curves, seed):
    fields = history(curves, seed, 12)
    for corner in [*fields, curves.tip_field_oe, -curves.tip_field_oe]:
        short, past = (trace_flux(curves, [*fields, corner + nudge]).flux_kg[-1] for nudge in (-1e-9, 1e-9))
        assert short == pytest.approx(past, abs=1e-6)


@pytest.mark.parametrize("seed", SEEDS)
def test_points_on_the_way_change_nothing(curves, seed):
    fields = history(curves, seed)
    coarse, fine = trace_flux(curves, fields), trace_flux(curves, finely(fields, 3))
    assert fine.flux_kg[::3] == pytest.approx(coarse.flux_kg, abs=1e-9)
    assert fine.work_oe_kg[::3] == pytest.approx(coarse.work_oe_kg, abs=1e-9)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_minor_loop_closes_on_its_start(curves, seed):
    *_, before, start = fields = history(curves, seed)
    turn = start + np.random.default_rng(seed).uniform(0.05, 0.95) * (before - start)
    flux = trace_flux(curves, [*fields, turn, start + 1e-9 * (turn - start)]).flux_kg
    assert flux[-1] == pytest.approx(flux[-3], abs=1e-7)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_larger_swing_wipes_out_the_inner_history(curves, seed):
    tip = curves.tip_field_oe
    opening, closing = (
        [0.9 * tip, -0.7 * tip],
        [0.6 * tip, *(0.65 * np.array(history(curves, seed + 100, 10)))],
    )
    inner = 0.55 * np.array(history(curves, seed))
    with_inner, without = (
        trace_flux(curves, [*opening, *inner, *closing]),
        trace_flux(curves, opening + closing),
    )
    assert with_inner.flux_kg[-11:] == pytest.approx(without.flux_kg[-11:], abs=1e-12)
    assert with_inner.reversals[-11:].tolist() == without.reversals[-11:].tolist()


def closed_loops(curves, seed, literal):
    """The work of each of many cycles, on its second round, when it is closed in B too."""
    random = np.random.default_rng(seed)
    for size in 10 ** random.uniform(-2.5, 0, 12):
        cycle = (random.uniform(-1, 1) + size * random.uniform(-1, 1, 4)) * curves.tip_field_oe
        fields = [*history(curves, seed, 6), *cycle, *cycle, *cycle]
        trace = trace_flux(curves, fields, literal=literal)
        assert trace.flux_kg[-1] == pytest.approx(trace.flux_kg[-5], abs=1e-9)
        yield trace.work_oe_kg[-1] - trace.work_oe_kg[-5]


@pytest.mark.parametrize("seed", SEEDS)
def test_a_closed_loop_never_gives_out_energy(curves, seed):
    assert min(closed_loops(curves, seed, literal=False)) > -1e-11


def test_the_bare_interpolation_does_give_out_energy(long_rod_curves):
    assert min(min(closed_loops(long_rod_curves, seed, literal=True)) for seed in SEEDS) < -1e-6


def test_work_round_the_major_loop_is_its_area(curves):
    fields = finely(curves.tip_field_oe * np.array([-1, 1, -1]), 300)
    trace = trace_flux(curves, fields)
    assert trace.work_oe_kg[-1] == pytest.approx(-np.trapezoid(trace.flux_kg, fields), rel=1e-4)
    assert trace.work_oe_kg[-1] == pytest.approx(curves.loop_area_oe_kg())


def test_more_than_400_reversals_are_remembered(curves):
    swings = np.linspace(0.9, 0.3, 600) * (-1) ** np.arange(600) * curves.tip_field_oe
    trace = trace_flux(curves, [*swings, swings[2]])
    assert trace.reversals.max() == 598
    assert trace.flux_kg[-1] == pytest.approx(trace.flux_kg[2])


def test_past_the_tip_the_rod_is_saturated_and_forgets(curves):
    flux = trace_flux(curves, [0.1, -0.2, 0.05, 5.0, 0.2, -9.0]).flux_kg
    assert flux[[3, 5]].tolist() == [curves.tip_flux_kg, -curves.tip_flux_kg]
    assert flux[4] == pytest.approx(-curves.flux_kg(0, curves.tip_field_oe - 0.2), abs=1e-6)


def test_faults_are_found(short_rod_curves):
    def faults_with(curve, power, change):
        table = short_rod_curves.coefficients.copy()
        table[curve, power] += change
        return {fault[:2] for fault in ReferenceCurves(table, 0.55).faults()}

    assert faults_with(0, 1, 0) == set()
    assert ("misses tip", 1) in faults_with(0, 1, -0.1)
    assert ("falls", 5) in faults_with(4, 2, -3)
    assert faults_with(4, 1, 0.6) == {("crosses", 6)}


@pytest.mark.parametrize("fields", [[], [np.nan], [[0.1]]])
def test_bad_fields_are_refused(short_rod_curves, fields):
    with pytest.raises(ValueError, match="finite fields"):
        trace_flux(short_rod_curves, fields)
