"""MAT 4 and 5, PREISACH, and what a punched material carries."""

from pathlib import Path

import numpy as np
import pytest
from support import errors_of, overtype, run_text, sample_text

from magdeck.core.attitude import DataSheetPreisach, trace_flux
from magdeck.decks.deck import Deck
from magdeck.decks.engine import run_deck
from magdeck.decks.options import Options

LOOPS = Path(__file__).parent / "loops"
SHEET, WHOLE_ROD = sample_text("hystor"), sample_text("hystor", 2)


def fit(name, program="preisach", **settings):
    return run_text((LOOPS / name).read_text(), program, name, **settings)


def traced(text, punched):
    return run_deck(Deck.from_text(text), "hystor", Options(tape=Deck.from_text(punched.text(), "rod")))


def history(fields, *material):
    cards = ["".join(f"{it:10.6f}" for it in fields[at : at + 7]) for at in range(0, len(fields), 7)]
    return "\n".join(
        ["TEST", "    1       9.5       0.1", f"{len(fields):5}", *cards, *(material or ["    3"])]
    )


def messages(result):
    return " ".join(problem.message for problem in result.diagnostics)


@pytest.fixture(scope="module")
def sample():
    return run_text(sample_text("preisach"), "preisach")


def test_a_square_loop_keeps_its_remanence_and_says_what_is_assumed():
    result = fit("square-loop.csv")
    rod = traced((LOOPS / "remanence.hystor").read_text(), result.punched)
    assert rod.cases[0].values["final_flux"] == pytest.approx(8.725, rel=0.005)
    assert "inner loops are assumed" in messages(result) and messages(result) in messages(rod)


def test_assumed_inner_loops_may_be_accepted_and_are_still_stated():
    result = fit("square-loop.csv", **{"inner-loops": "assume"})
    assert not result.diagnostics and not traced(history([0.5]), result.punched).diagnostics
    assert "INNER LOOPS ARE ASSUMED" in result.printout.text()


@pytest.mark.parametrize("fitter", ["polyfit", "preisach"])
def test_a_punched_material_is_not_taken_for_a_deck(fitter):
    text = fit("soft-loop.csv", fitter).punched.text()
    for program in None, "goldnrod":
        (error,) = errors_of(text, program, "rod.cards")
        assert "a rod's material" in error.message and "--tape" in error.message


def test_a_loop_that_runs_deep_into_saturation_spoils_no_other():
    iron, rows = DataSheetPreisach(0.1, 4, 8, 0), ["loop,H (Oe),B (kG)"]
    for reach in 0.08, 0.25, 1000:
        down = 0.1 * np.sinh(np.linspace(1, -1, 61) * np.arcsinh(reach / 0.1))
        fields = np.append(down, -down[1:])
        fluxes = trace_flux(iron, fields).flux_kg
        rows += [f"{reach},{field:.6f},{flux:.6f}" for field, flux in zip(fields, fluxes, strict=True)]
    assert run_text("\n".join(rows), "preisach", "a.csv").cases[0].values["worst_rms_error"] < 1.5


def test_a_soft_rod_can_be_degaussed():
    rod = traced((LOOPS / "degauss.hystor").read_text(), fit("soft-loop.csv").punched)
    assert abs(rod.cases[0].values["final_flux"]) < 0.04


def test_a_small_loop_loses_what_was_measured():
    rod = traced((LOOPS / "small-loop.hystor").read_text(), fit("nested-loops.csv").punched)
    work = rod.cases[0].tables["path"].column("work")
    assert work[81] - work[41] == pytest.approx(0.0855, rel=0.02)
    assert "from point 42 to 82" in str(rod.cases[0].summary)
    assert not rod.diagnostics


@pytest.mark.parametrize("name", ["square-loop.csv", "soft-loop.csv", "nested-loops.csv"])
def test_a_poor_polyfit_points_to_preisach_and_its_cards_carry_that(name):
    punched = fit(name, "polyfit").punched
    for rod in traced(history([0.5]), punched), run_text(history([0.5], *punched.cards), "hystor"):
        assert "cannot be trusted. PREISACH" in messages(rod)


def test_the_sample_is_fitted_checked_and_punched_without_a_warning(sample):
    (case,) = sample.cases
    left_out = case.tables["loops"].column("left_out_area_error")
    assert not sample.diagnostics
    assert case.values["worst_rms_error"] < 0.5 and case.values["worst_area_error"] < 0.5
    assert np.abs(left_out[:2]).max() < 15 and np.isnan(left_out[2])
    assert np.abs(left_out[:2]).min() > np.abs(case.tables["loops"].column("area_error")).max()


def test_the_punched_rod_is_sheared_and_serves_in_the_deck_too(sample):
    points = sample.cases[0].tables["points"]
    inner, flux = points.column("h")[-42:], points.column("b")[-42:]
    fields = inner + 0.017 * flux
    rod = traced(history(fields), sample.punched)
    assert not rod.diagnostics
    assert rod.cases[0].tables["path"].column("b") == pytest.approx(flux, abs=0.05)
    assert run_text(history(fields, *sample.punched.cards), "hystor").printout.text() == rod.printout.text()


def test_a_stretch_scales_the_rods_loops(sample):
    stretched = run_text(sample_text("preisach"), "preisach", stretch="1.1,1.0")
    fields = np.array([0.6, -0.1, 0.05])
    before = traced(history(fields * sample.cases[0].values["tip_field"]), sample.punched)
    after = traced(history(fields), stretched.punched)
    assert after.cases[0].values["final_flux"] == pytest.approx(
        1.1 * before.cases[0].values["final_flux"], rel=1e-4
    )


def test_points_that_no_iron_follows_are_warned_of():
    angles = np.linspace(0, 2 * np.pi, 81)
    rows = "".join(f"{np.cos(it):.5f},{5 * np.cos(it - 0.6):.4f}\n" for it in angles)
    assert "the model misses loop 1" in messages(run_text("H (Oe),B (kG)\n" + rows, "preisach", "a.csv"))


def test_an_initial_curve_alone_is_followed_and_its_loops_are_said_to_be_assumed():
    rows = "".join(f"{it:.3f},{0.001 + 5 * np.tanh(it + 4 * it**2):.4f}\n" for it in np.linspace(0, 1, 41))
    result = run_text("H (Oe),B (kG)\n" + rows, "preisach", "a.csv")
    (warning,) = result.diagnostics
    assert result.cases[0].values["worst_rms_error"] < 1 and "losses are assumed" in warning.message


def test_loops_listed_backward_are_refused():
    heading, *rows = (LOOPS / "nested-loops.csv").read_text().splitlines()
    assert "clockwise" in errors_of("\n".join([heading, *rows[::-1]]), "preisach", "a.csv")[0].message


def test_a_field_past_the_measured_loops_is_warned_of(sample):
    assert "measure a wider loop" in messages(traced(history([0.7]), sample.punched))


def test_edges_that_do_not_rise_are_refused(sample):
    (error,) = errors_of(overtype(history([0.1], *sample.punched.cards), 7, 19, f"{1e-9:18}"), "hystor")
    assert error.place[1:3] == (7, 19) and "above the one before" in error.message


def test_a_whole_rod_has_no_second_demagnetisation_and_all_its_volume():
    result = run_text(WHOLE_ROD, "hystor")
    energy = result.cases[0].tables["path"].column("energy_lost")
    assert not result.diagnostics
    assert result.cases[0].values["last_loop_loss"] == pytest.approx(0.0699, rel=0.002)
    assert energy[4] - energy[2] == pytest.approx(0.0699 * np.pi * 0.0005**2 * 0.095, rel=0.002)


def test_a_traced_data_sheet_needs_no_tip_and_agrees_with_its_polynomials():
    with_tip = run_text(overtype(SHEET, 6, 6, "      10.0"), "hystor")
    fitted = run_text(overtype(SHEET, 6, 1, "    2    0.5924"), "hystor")
    assert not with_tip.diagnostics and with_tip.printout.text() == run_text(SHEET, "hystor").printout.text()
    assert with_tip.cases[0].tables["path"].column("b") == pytest.approx(
        fitted.cases[0].tables["path"].column("b"), abs=0.4
    )


@pytest.mark.parametrize(
    ("material", "figures", "words"),
    [
        ("    4", " 0.0042487 0.0060618       3.0", "MAT 5 takes a whole rod's"),
        ("    2       0.4", " 0.0042487 0.0060618       3.0", "MAT 5 takes a whole rod's"),
        ("    5", "      0.96      0.35      0.74", "MAT 4 takes a data sheet"),
        ("    4", "      0.96       3.5       7.4", "if that is A/m, write 0.0121"),
        ("    4", "     0.012      0.35      0.74", "if that is T, write 7.4"),
        ("    2       3.0", "     0.012       3.5       7.4", "far too little in such small loops"),
    ],
)
def test_figures_on_the_wrong_card_or_in_the_wrong_unit_are_warned_of(material, figures, words):
    assert words in messages(run_text(history([0.4, -0.4], material, figures), "hystor"))


def test_a_rod_in_metres_is_warned_of():
    assert "if that is m, write 152.4" in messages(
        run_text(overtype(SHEET, 2, 6, "     1.524  0.002794"), "hystor")
    )


def test_a_field_equal_to_the_tip_is_not_past_it():
    text = history([0.4, -0.4, 0.4], "    2    0.4000", "  0.019981  3.500000    7.3000")
    assert not run_text(text, "hystor").diagnostics


def test_a_whole_rods_remanence_must_be_below_its_saturation():
    (error,) = errors_of(overtype(WHOLE_ROD, 6, 11, "       0.4"), "hystor")
    assert error.place[1:3] == (6, 11) and "below BS" in error.message
