import random

import magpylib
import numpy as np
import pytest
from turntable import csv_of

from magdeck.decks.deck import Deck
from magdeck.decks.engine import run_deck
from magdeck.decks.options import Options
from magdeck.decks.output.export import table_csv
from magdeck.decks.problems import DeckError
from magdeck.decks.program import FIXTURES

HEADER = "Tilt (deg),Turntable angle (deg),Field (nT)"
MOMENT = np.array([700.0, -300, 450])
# The calibration signal of 50 gammas is for tapes, and must not scale a file that states its unit.
SA2024 = "    6   25    1\n 96.00 50.00\n    0\n"
SA3024 = "    6   25    2    1    0    0\n   96.00   50.00   0.000\n    0\n"


def sphere():
    tilt, turn = np.meshgrid(np.arange(0, 180, 30), np.arange(0, 361, 15), indexing="ij")
    phi, theta = np.radians([tilt.ravel(), turn.ravel() % 360])
    outward = np.column_stack([np.cos(phi) * np.sin(theta), np.sin(phi) * np.sin(theta), np.cos(theta)])
    field = magpylib.misc.Dipole(position=(0.3, -0.2, 0.1), moment=MOMENT / 1000).getB(96 * 0.0254 * outward)
    return np.column_stack([tilt.ravel(), turn.ravel(), 1e9 * (field * outward).sum(axis=1)]).tolist()


ROWS = sphere()


def run(text, deck=SA3024, program="sa3024", name="sphere.csv"):
    return run_deck(Deck.from_text(deck + "    0\n"), program, Options(tape=Deck.from_text(text, name)))


@pytest.mark.parametrize(("deck", "program", "within"), [(SA2024, "sa2024", 0.005), (SA3024, "sa3024", 1e-6)])
def test_a_csv_sphere_gives_the_true_dipole(deck, program, within):
    result = run(csv_of(ROWS, HEADER), deck, program)
    assert result.cases[0].values["dipole"] == pytest.approx(MOMENT, rel=within)
    assert not result.diagnostics


FORMS = {
    "unordered": csv_of(random.Random(1).sample(ROWS, len(ROWS)), HEADER),
    "no 360": csv_of([row for row in ROWS if row[1] < 360], HEADER),
    "from -165": csv_of(
        [[tilt, turn - 360 * (turn > 180), b] for tilt, turn, b in ROWS if turn < 360], HEADER
    ),
    "rad and µT": csv_of(
        [[*np.radians(row[:2]).round(3), row[2] / 1000] for row in ROWS], "phi_rad,theta_rad,B_uT"
    ),
    "radius and error": csv_of([[*row, 2.44, 0.1] for row in ROWS], HEADER + ",Radius (m),Field error (nT)"),
    "decimal commas": "Unit 2\n\n" + csv_of(ROWS, HEADER).replace(",", ";").replace(".", ","),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_is_known_by_its_content(form):
    assert run(FORMS[form], name="DAT024").cases[0].values["dipole"] == pytest.approx(MOMENT, rel=1e-6)


def test_successive_cases_take_successive_runs():
    rows = [[run, tilt, turn, run * field] for run in (1, 2) for tilt, turn, field in ROWS]
    second = run(csv_of(rows, "Run," + HEADER), 2 * SA3024).cases[1]
    assert second.values["dipole"] == pytest.approx(2 * MOMENT, rel=1e-6)


def test_exported_curves_give_the_result_of_the_original_tape():
    original = run_deck(Deck.open(FIXTURES / "sa2024-appendix-d" / "input.sa2024")).cases[0]
    result = run("".join(table_csv(original.tables["curves"])), SA2024, "sa2024")
    assert result.cases[0].values["dipole"] == pytest.approx(original.values["dipole"])


@pytest.mark.parametrize(
    ("rows", "deck", "place", "words"),
    [
        (ROWS[:30] + ROWS[31:], SA3024, ("sphere.csv", 2, 1), "first at tilt 30 and turntable angle 75"),
        ([*ROWS, [20, 0, 1]], SA3024, ("sphere.csv", 152, 1), "N0 = 6 means every 30 degrees from 0 to 150"),
        ([*ROWS, [30, 17, 1]], SA3024, ("sphere.csv", 152, 4), "N1 = 25 means every 15 degrees"),
        ([*ROWS, [30, 15, 1]], SA3024, ("sphere.csv", 152, 4), "an earlier row"),
        ([[0, 0, "n/a"], *ROWS[1:]], SA3024, ("sphere.csv", 2, 5), "not a number"),
        (ROWS, 2 * SA3024, ("deck", 4, 16), "exhausted after 1 data set"),
    ],
    ids=["missing", "tilt", "turntable", "twice", "text", "exhausted"],
)
def test_a_sphere_that_does_not_fit_the_deck_is_refused(rows, deck, place, words):
    with pytest.raises(DeckError) as refusal:
        run(csv_of(rows, HEADER), deck)
    (error,) = refusal.value.diagnostics
    assert error.place[:3] == place
    assert words in error.message


@pytest.mark.parametrize(
    ("headings", "words"),
    [
        ("B (?T),Note", "column 3 has '?'"),
        ("Total field (nT),Note", "column 3 says 'total'"),
        ("B inward (nT),Note", "column 3 says 'inward'"),
        ("Field (nT),Background (nT)", "column 4 holds a background"),
        ("Field (nT),Ambient", "column 4 holds a background"),
    ],
)
def test_a_column_that_may_change_the_field_is_refused(headings, words):
    with pytest.raises(DeckError, match="in row 1, ") as refusal:
        run(csv_of([[*row, 5] for row in ROWS], "Tilt (deg),Angle (deg)," + headings))
    assert words in refusal.value.diagnostics[0].message


def test_each_data_sets_radius_must_be_the_decks():
    rows = [[run, *row, radius] for run, radius in enumerate((2.44, 1.22)) for row in ROWS]
    with pytest.raises(DeckError) as refusal:
        run(csv_of(rows, f"Run,{HEADER},Radius (m)"), 2 * SA3024)
    (error,) = refusal.value.diagnostics
    assert "row 152, column 5 is '1.22', but the deck's R1 is 96 in (2.4384 m)" in error.message


def test_a_csv_that_the_deck_passes_over_gets_a_warning():
    result = run(
        csv_of(ROWS, HEADER), "    2    3    0\n 96.00 1.000\n    0\n" + "    10     0" * 4 + "\n", "sa2024"
    )
    assert any("set it to 1 to read sphere.csv" in problem.message for problem in result.diagnostics)


def test_a_gain_column_is_not_applied_and_says_so():
    result = run(csv_of([[*row, 10] for row in ROWS], HEADER + ",Gain"))
    assert result.cases[0].values["dipole"] == pytest.approx(MOMENT, rel=1e-6)
    (warning,) = result.diagnostics
    assert "Gain in row 2, column 4 is '10', and is not applied" in warning.message
