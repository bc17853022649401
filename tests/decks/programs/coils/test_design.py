import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import errors_of, overtype, run_text, sample_text

COILS = sample_text("coils")
SAMPLE = sample_text("design")


def changed(*edits):
    """Each edit is a card, the number of one of its 10-column fields, and a value."""
    deck = SAMPLE
    for card, field, value in edits:
        deck = overtype(deck, card, 10 * field - 9, f"{value:>10}")
    return deck


def run_punched(result):
    following = run_text(result.punched.text(), result.punched.program)
    assert following.diagnostics == []
    return following


def at_centre(table_result, *names):
    table = table_result.cases[0].tables["field"]
    (row,) = np.flatnonzero((table.column("x") == 0) & (table.column("z") == 0))
    return np.array([table.column(name)[row] for name in names])


@pytest.fixture(scope="module")
def superconducting():
    return run_text(SAMPLE, "design")


@pytest.fixture(scope="module")
def copper_climb():
    """A cold tunnel, another iron, and two supplies switched on at their steady voltage."""
    conductor = (9, 1, 0.68), (9, 4, 0.0)
    supplies = (10, 1, 2), (10, 3, 0), (10, 5, 0), (10, 6, 0.0)
    return run_text(changed((2, 5, -50.0), (3, 2, 360.0), (4, 2, 23500.0), *conductor, *supplies), "design")


@pytest.mark.parametrize("design, gravity, dive", [("superconducting", 20, 20), ("copper_climb", 15, -50)])
def test_design_to_coils_to_table_gives_the_gravity_asked_for(design, gravity, dive, request):
    result = request.getfixturevalue(design)
    assert result.diagnostics == []
    force = at_centre(run_punched(run_punched(result)), "fx", "fy", "fz")
    wanted = gravity * np.array([np.sin(np.radians(dive)), 0, np.cos(np.radians(dive))])
    assert_allclose(force / (0.283 * 2) + [0, 0, 1], wanted, atol=1e-4 * gravity)


def test_power_and_time_constants_follow_from_q_s_and_t(copper_climb):
    case = copper_climb.cases[0]
    column = case.tables["coils"].column
    q, s, t = (
        column("field_parameter_q"),
        1e-6 * column("resistance_parameter_s"),
        column("inductance_parameter_t"),
    )
    assert_allclose(s, 0.68e-6 / 2 / 0.4 * column("mean_turn") * 36 / column("cross_section"))
    for pair, name in ((0, "axial_field"), (2, "vertical_field")):
        assert column("power")[pair] == pytest.approx(36 * case.values[name] ** 2 * s[pair] / q[pair] ** 2)
    assert_allclose(column("time_constant"), 36**2 * 1e-6 * t / s)
    assert case.values["gradient_coupling"] == pytest.approx(
        case.values["mutual_parameter_w"] / np.sqrt(t[1] * t[3])
    )


def test_two_supplies_deliver_the_same_power_and_settle(copper_climb):
    case = copper_climb.cases[0]
    supplies = case.tables["supplies"].column
    assert supplies("steady_voltage") @ supplies("current") == pytest.approx(case.values["power"])
    assert_allclose(
        [cells[-1] for cells in case.tables["step_response"].cells[1:]], supplies("current"), rtol=0.01
    )


def test_superconducting_coils_ramp_and_keep_all_their_energy(superconducting):
    case = superconducting.cases[0]
    assert case.values["energy_to_start"] == pytest.approx(case.values["stored_energy"])
    response = case.tables["step_response"].column
    assert_allclose(
        response("current_zz"), response("time") / 600 * case.tables["supplies"].column("current")[3]
    )


def test_the_axial_coils_peak_field_is_in_the_quadrant_of_figure_11(superconducting):
    conductor = superconducting.cases[0].tables["conductor"].column
    assert (conductor("peak_x")[:2] < 0).all() and (conductor("peak_z")[:2] > 0).all()
    critical = 300_000 + 6 * (50_000 - conductor("peak_field"))
    assert_allclose(conductor("margin"), 100 * (1 - np.abs(conductor("current_density")) / 0.4 / critical))


def test_a_weak_conductor_a_weak_field_and_wide_coils_are_warned_of():
    result = run_text(changed((9, 4, 150000.0), (5, 5, 13000.0), (6, 1, 3.0)), "design")
    assert [warning.place.field for warning in result.diagnostics] == ["BAMB", "WIDTX(1)", "JREF"]


@pytest.mark.parametrize(
    "edit, field, words",
    [
        ((5, 4, 40.0), "ZBOT", "beyond the clear space"),
        ((5, 5, 5000.0), "BAMB", "to saturate"),
        ((10, 6, 0.0), "TRISE", "no steady voltage"),
        ((10, 3, 0), "NXX", "every pair needs its turns"),
        ((13, 2, -2.5), "XS(2)", "0.5 in from store 1"),
        ((6, 3, 90.0), "WIDTZ(1)", "no angle within"),
        ((7, 4, 2.0), "RCURZ(2)", "their hole allows"),
    ],
)
def test_impossible_designs_are_refused(edit, field, words):
    (error,) = errors_of(changed(edit), "design")
    assert error.place.field == field and words in error.message


def test_coils_run_gradient_field_field_gradient_with_the_last_reversed():
    wires = run_text(overtype(COILS, 4, 1, "11111111"), "coils").cases[0].tables["wires"].column
    axial, vertical = 41.4 * np.tan(np.radians([43, 29])), np.array([52.2, 41.4])
    assert_allclose(wires("x1")[:32:8], [*axial, *-axial[::-1]])
    assert_allclose(wires("z1")[32::8], [*vertical, *-vertical[::-1]])
    densities = np.array([-10, -9, -9, 10, 45, 30, 30, -45]) * 1000
    assert_allclose(wires("current")[::8], densities * 10.8**2)


def test_each_loop_sits_at_the_centre_of_its_zone():
    wires = run_text(overtype(COILS, 4, 1, "11321111"), "coils").cases[0].tables["wires"].column
    first_corners = slice(5 * 8, 11 * 8, 8)
    places = sorted(zip(wires("x1")[first_corners], wires("z1")[first_corners], strict=True))
    centre = 41.4 * np.tan(np.radians(61))
    assert_allclose(places, [(centre + x, 41.4 + z) for x in (-5.4, 0, 5.4) for z in (-2.7, 2.7)])


def test_the_punched_table_deck_has_the_same_field():
    result = run_text(COILS, "coils")
    names = ("axial_field", "vertical_field", "axial_gradient", "vertical_gradient")
    expected = [result.cases[0].values[name] for name in names]
    assert_allclose(at_centre(run_punched(result), "bx", "bz", "dbx_dx", "dbz_dz"), expected, rtol=1e-5)


def test_coils_too_large_for_f8_4_still_punch_closed_loops():
    punched = run_text(overtype(COILS, 5, 1, "     120.0"), "coils").punched
    assert all("--json" in warning.message for warning in run_text(punched.text(), "table").diagnostics)


@pytest.mark.parametrize("column, typed, equation", [(1, "     2.2", "11.13a"), (41, "    52.0", "11.13b")])
def test_interference_is_reported(column, typed, equation):
    result = run_text(overtype(COILS, 1, column, typed), "coils")
    assert result.cases[0].values["interference"] and equation in result.diagnostics[0].message


def test_volume_and_mass_are_those_of_a_ring_with_round_corners(superconducting):
    column = superconducting.cases[0].tables["coils"].column
    # Pappus: the section times the path of its centre, for two coils; 40% of it is metal of 0.3 lb/in³.
    assert_allclose(column("volume"), 2 * column("cross_section") * column("mean_turn"))
    assert_allclose(column("mass"), 0.4 * 0.3 * column("volume"))
