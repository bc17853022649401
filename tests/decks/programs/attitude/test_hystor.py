import numpy as np
import pytest
from support import errors_of, overtype, run_text, sample_text

SAMPLE = sample_text("hystor", 1)


def deck(*fields, data_sheet="      0.06       5.0      10.5"):
    cards = ["TEST", "    2     152.4    0.2794", f"{len(fields):5}", "".join(f"{h:10.4f}" for h in fields)]
    return "\n".join([*cards, "    2       0.5", data_sheet])


def test_the_sample_closes_its_loops_and_gives_the_reports_figures():
    result = run_text(SAMPLE, "hystor")
    values, path = result.cases[0].values, result.cases[0].tables["path"]
    flux = path.column("b")
    assert not result.diagnostics
    assert flux[[0, 1, 6, 7]] == pytest.approx([-9.2, 9.2, flux[4], flux[3]])
    assert path.column("reversals").tolist() == [0, 0, 0, 1, 2, 3, 2, 1, 1, 0, 0, 0]
    # Appendix I rounds the rod's radius and length up.
    rounding = (0.14 / 0.1397) ** 2
    assert values["peak_rod_moment"] * rounding * 152.5 / 152.4 == pytest.approx(5020, abs=5)
    assert values["peak_hysteresis_torque"] * rounding * 152.5 / 152.4 == pytest.approx(2980, abs=10)
    assert values["peak_eddy_torque"] * rounding**2 == pytest.approx(0.079, abs=0.0005)
    assert "SYNTHETIC" in result.printout.text()


def test_the_sample_holds_what_polyfit_makes_of_its_own():
    held, made = (
        run_text(text, name).cases[0].tables["reference_curves"]
        for name, text in (("hystor", SAMPLE), ("polyfit", sample_text("polyfit")))
    )
    for power in range(1, 9):
        assert held.column(f"a{power}") == pytest.approx(made.column(f"a{power}"), rel=1e-5, abs=1e-5)


def test_hdc_on_the_card_sets_the_moment():
    path = run_text(overtype(SAMPLE, 2, 36, "    1.0E-4"), "hystor").cases[0].tables["path"]
    assert path.column("moment")[1] == pytest.approx(9.2 * 1.3558179)


def test_past_the_tip_there_is_one_warning():
    result = run_text(deck(0, 2, -3, 4), "hystor")
    (warning,) = result.diagnostics
    assert "reaches 4 Oe" in warning.message
    tip = result.cases[0].values["tip_flux"]
    assert result.cases[0].tables["path"].column("b")[1:].tolist() == [tip, -tip, tip]


def test_one_field_is_a_history():
    assert run_text(deck(0), "hystor").cases[0].tables["path"].column("b")[0] < 0


def test_unsound_curves_can_be_kept():
    def area(choice):
        case = run_text(deck(-0.5, 0.03, 0, 0.03), "hystor", unsound_curves=choice).cases[0]
        work = case.tables["path"].column("work")
        return work[3] - work[1]

    assert area("keep") < -1e-5
    assert area("retrace") == pytest.approx(0, abs=1e-12)


def test_a_knee_too_sharp_to_fit_is_warned_of():
    result = run_text(deck(0, 0.1, data_sheet="     0.012       7.0       7.4"), "hystor")
    assert "cannot be trusted" in result.diagnostics[0].message


def test_falling_and_crossing_curves_are_warned_of_at_their_cards():
    warnings = run_text(overtype(SAMPLE, 15, 22, "             -9.0"), "hystor").diagnostics
    at_curve = " ".join(warning.message for warning in warnings if warning.place.card == 15)
    assert "curve 5 is not monotonic" in at_curve and "curve 5 crosses curve 4" in at_curve


@pytest.mark.parametrize(
    ("card", "column", "typed", "cause"),
    [
        (2, 1, "    0", "at least one rod"),
        (6, 6, "       0.0", "HFAH is 0"),
        (9, 1, " 3", "curve 2 belongs"),
        (11, 5, "             -8.0", "above that of curve 2"),
        (27, 22, "           -1.0E9", "no material does"),
    ],
)
def test_a_bad_value_is_refused_on_its_card(card, column, typed, cause):
    (error,) = errors_of(overtype(SAMPLE, card, column, typed), "hystor")
    assert error.place.card == card and cause in error.message


def test_the_energy_of_a_cycle_is_the_rods_volume_times_the_area_of_the_loop():
    field_oe = -0.5 * np.cos(np.linspace(0, 2 * np.pi, 401))
    cards = ["".join(f"{h:10.6f}" for h in field_oe[first : first + 7]) for first in range(0, 401, 7)]
    title, rods, _, _, *material = deck(0).split("\n")
    (case,) = run_text("\n".join([title, rods, "  401", *cards, *material]), "hystor").cases
    flux_t, field_a_per_m = 0.1 * case.tables["path"].column("b"), field_oe * 1000 / (4 * np.pi)
    volume_m3 = 2 * 0.73 * np.pi * 0.001397**2 * 1.524
    expected_j = volume_m3 * np.trapezoid(field_a_per_m, flux_t)
    assert case.values["energy_lost"] == pytest.approx(expected_j, rel=0.01)
