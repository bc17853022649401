import math

import numpy as np
import pytest
from support import errors_of, overtype, run_text, sample_text

from magdeck.decks.deck import Deck
from magdeck.decks.engine import read_deck, run_deck
from magdeck.decks.options import Options

SATELLITE = overtype(sample_text("goldnrod"), 15, 1, "    2    0.5924")
CUBESAT = sample_text("goldnrod", 1)
BRIEF = overtype(SATELLITE, 14, 31, "       0.2")


def with_cards(text, first, last, *cards):
    lines = text.splitlines()
    return "\n".join([*lines[: first - 1], *cards, *lines[last:]]) + "\n"


@pytest.fixture(scope="module")
def sample():
    return run_text(SATELLITE, "goldnrod")


def test_the_swing_of_the_sample_decays(sample):
    (case,) = sample.cases
    orbit, angle = (case.tables["attitude"].column(name) for name in ("orbit", "off_vertical"))
    assert not sample.diagnostics
    assert (angle[0], orbit[-1]) == pytest.approx((40, 100))
    assert angle[orbit > 90].max() < angle[orbit < 10].max() / 3
    assert orbit[angle > 15].max() == pytest.approx(case.values["settling_orbits"], abs=1)
    assert 20 < case.values["decay_orbits"] < 70
    assert case.values["hdc"] == pytest.approx(80.07e-6, abs=0.005e-6)
    assert case.values["peak_eddy_torque"] < 1e-4 * case.values["peak_hysteresis_torque"]
    assert set(case.tables["reference_curves"].column("origin")) == {"synthetic"}
    assert case.summary[0].text.startswith("settled after 3.5 days")
    assert "one draw" not in str(case.summary)


def test_the_screen_has_pitch_roll_and_yaw_and_the_printer_the_reports_angles(sample):
    (case,) = sample.cases
    table, plots = case.tables["attitude"], {plot.title.split(",")[0]: plot for plot in case.plots}
    assert "Euler angle theta1" in sample.printout.text() and "Euler angle theta1" not in plots
    upright = np.cos(np.radians(table.column("pitch"))) * np.cos(np.radians(table.column("roll")))
    assert np.degrees(np.arccos(upright)) == pytest.approx(table.column("off_vertical"))
    for name in "pitch", "roll", "yaw":
        envelope, curve = plots[name.capitalize()].series
        assert (np.nanmin(envelope.y), np.nanmax(envelope.y)) == (np.nanmin(curve.y), np.nanmax(curve.y))
        turns = (curve.y[np.isfinite(curve.y)] - table.column(name)) / 360
        assert turns == pytest.approx(turns.round(), abs=1e-12)


def test_a_tighter_tolerance_keeps_the_decay_time(sample):
    (tighter,) = run_text(overtype(SATELLITE, 14, 1, "   1.0E-10"), "goldnrod").cases
    assert tighter.values["steps"] > 1.3 * sample.cases[0].values["steps"]
    assert tighter.values["decay_time"] == pytest.approx(sample.cases[0].values["decay_time"], rel=0.05)


def test_the_cubesat_locks_to_the_field():
    result = run_text(CUBESAT, "goldnrod")
    values, table = result.cases[0].values, result.cases[0].tables["attitude"]
    assert not result.diagnostics
    assert values["first_swing"] > 120
    assert table.column("off_field")[-100:].max() < 15
    assert values["final_rate"] < 8
    assert values["spin_about_field"] > 0.5 * values["final_rate"]
    assert "one draw" in result.cases[0].summary[-1].text


def test_the_first_row_is_the_deck():
    table = run_text(BRIEF, "goldnrod").cases[0].tables["attitude"]
    first = dict(zip(table.columns, next(table.rows()), strict=True))
    assert [first[f"theta{n}"] for n in "123"] == pytest.approx([60, 40, -60])
    assert [first[axis] for axis in "xyz"] == pytest.approx([7350 * 3**0.5 / 2, 7350 / 2, 0])
    assert first["theta3_rate"] == pytest.approx(0, abs=1e-12)
    assert np.diff(table.column("time"))[:-1] == pytest.approx(300)


def test_no_rods_and_an_upright_start():
    text = overtype(overtype(with_cards(BRIEF, 15, 16), 12, 5, "0"), 13, 11, "       0.0")
    result = run_text(with_cards(text, 7, 7, "    3", "       0.0       0.0       0.3"), "goldnrod")
    values, table = result.cases[0].values, result.cases[0].tables["attitude"]
    assert values["energy_lost"] == 0
    assert math.isnan(values["decay_time"])
    assert math.isnan(table.column("theta1")[0])
    assert np.linalg.norm([table.column(f"h_{axis}") for axis in "xyz"], axis=0) == pytest.approx(0.3)
    assert "NOT REACHED" in result.printout.text()


def test_saturation_is_warned_of_once():
    (warning,) = run_text(overtype(BRIEF, 15, 6, "      0.05"), "goldnrod").diagnostics
    assert "saturated" in warning.message


def test_punched_cards_serve_in_the_deck_and_as_a_file(tmp_path):
    punched = run_text(sample_text("polyfit"), "polyfit").punched
    (tmp_path / "rod").write_text(punched.text())
    in_deck = run_text(with_cards(BRIEF, 15, 16, *punched.cards), "goldnrod")
    asking = overtype("\n".join(punched.deck_cards), 14, 31, "       0.2")
    from_file = run_deck(Deck.from_text(asking), "goldnrod", Options(tape=tmp_path / "rod"))
    assert not in_deck.diagnostics and not from_file.diagnostics
    assert in_deck.cases[0].values["tip_flux"] == pytest.approx(9.2)
    assert in_deck.printout.text() == from_file.printout.text()


@pytest.mark.parametrize(
    ("tape", "cause"), [(None, "--tape"), (Deck.from_text("    2       0.5"), "MAT = 1")]
)
def test_a_missing_or_wrong_material_file(tape, cause):
    deck = Deck.from_text(with_cards(BRIEF, 15, 16, "    3"))
    (error,) = read_deck(deck, "goldnrod", Options(tape=tape)).errors
    assert error.place.card == 15 and cause in error.message


@pytest.mark.parametrize(
    ("card", "column", "typed", "blamed", "cause"),
    [
        (3, 11, "    7500.0", (3, 11), "beyond the apogee"),
        (3, 11, "     950.0", (3, 11), "Earth's centre"),
        (4, 11, "   31", (4, 11), "has 30 days"),
        (4, 1, " 2031", (4, 1), "IGRF ends"),
        (6, 21, "       9.0", (6, 21), "principal moments"),
        (6, 41, "       5.0", (6, 41), "principal moments"),
        (9, 11, "       0.7", (9, 11), "tube's radius"),
        (9, 21, "       1.0", (9, 31), "would bend"),
        (12, 6, "       0.1", (12, 6), "longer than its diameter"),
        (12, 6, "       1.0", (16, 31), "DM must be given"),
        (13, 31, "    3000.0", (14, 31), "limit of 2,000,000 turns"),
        (14, 21, "      0.01", (14, 21), "limit of 200,000 rows"),
        (16, 11, "      11.0", (16, 11), "below BS"),
        (16, 21, "   10500.0", (16, 21), "kilogauss"),
    ],
)
def test_a_bad_value_is_refused_at_its_field(card, column, typed, blamed, cause):
    (error,) = errors_of(overtype(SATELLITE, card, column, typed), "goldnrod")
    assert error.place[1:3] == blamed
    assert cause in error.message


def test_independent_problems_are_found_together():
    text = overtype(overtype(overtype(SATELLITE, 4, 11, "   31"), 9, 11, "       0.7"), 16, 11, "      11.0")
    assert [error.place.card for error in errors_of(text, "goldnrod")] == [4, 9, 16]


def test_products_of_inertia_give_the_tensor_of_point_masses():
    places = np.random.default_rng(1).normal(size=(5, 3)) / 10
    x, y, z = places.T
    figures = [np.sum(it) for it in (y * y + z * z, x * x + z * z, x * x + y * y, x * y, x * z, y * z)]
    text = with_cards(CUBESAT, 6, 6, "".join(f"{it:10.6f}" for it in figures))
    tensor = read_deck(Deck.from_text(text), "goldnrod").input.satellite.body.inertia_kg_m2
    spin = np.array([0.3, -1.0, 2.0])
    assert tensor @ spin == pytest.approx(np.cross(places, np.cross(spin, places)).sum(axis=0), abs=1e-5)


def test_gmt_is_in_hours():
    flight = read_deck(Deck.from_text(overtype(CUBESAT, 4, 16, "     13.75")), "goldnrod").input
    assert flight.environment.orbit.epoch.isoformat() == "2025-06-01T13:45:00"
