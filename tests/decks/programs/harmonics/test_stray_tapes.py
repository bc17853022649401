import numpy as np
import pytest
from support import overtype, run_text, sample_text

from magdeck.core.harmonics import Grid
from magdeck.core.stray_readings import Curves
from magdeck.decks.deck import Deck
from magdeck.decks.engine import read_deck, run_deck
from magdeck.decks.options import Options
from magdeck.decks.problems import Kind
from magdeck.decks.program import FIXTURES

TAPE = (FIXTURES / "sa3024-appendix-f" / "DAT024").read_text()
OPENING = "    6   25    3    0    1    0\n   96.00   1.000   0.000\n    1\n"
CLEAN = OPENING + TAPE + "    0\n"


def only_warning(text, program="sa3024"):
    (warning,) = run_text(text, program).diagnostics
    assert warning.kind is Kind.STRAY_READING
    return warning


def field_at(text, card, column):
    return text.split("\n")[card - 1][column - 1 : column + 5]


@pytest.mark.parametrize(
    ("card", "column", "slip", "cause"),
    [
        (17, 1, lambda field: field.replace("-", " "), "a lost minus sign"),
        (4, 43, lambda field: field.replace("1", "7", 1), "7 punched for 1"),
        (6, 7, lambda field: field[1:] + "0", "a misplaced point"),
    ],
)
def test_a_slip_is_named_at_its_columns_with_its_fix(card, column, slip, cause):
    true = field_at(CLEAN, card, column)
    warning = only_warning(overtype(CLEAN, card, column, slip(true)))
    assert (warning.place.card, warning.place.column) == (card, column)
    assert cause in warning.message
    assert warning.fix.strip() == true.strip()
    assert "the dipole would be (827.7, -212" in warning.message


def test_the_reading_is_used_as_punched_and_marked_on_the_plot():
    case = run_text(overtype(CLEAN, 17, 1, " "), "sa3024").cases[0]
    assert np.linalg.norm(case.values["dipole"]) > 5 * 855
    assert [len(it.x) for it in case.plots[0].series if it.role == "flagged"] == [1]


def test_two_swapped_cards_are_named():
    cards = CLEAN.split("\n")
    cards[9], cards[10] = cards[10], cards[9]
    warning = only_warning("\n".join(cards))
    assert (warning.place.card, warning.swap_with) == (10, 11)


def test_three_slips_in_one_tape():
    text = overtype(overtype(overtype(CLEAN, 17, 1, " "), 4, 44, "7"), 11, 7, " ")
    warnings = run_text(text, "sa3024").diagnostics
    assert [(it.place.card, it.place.column) for it in warnings] == [(4, 43), (11, 7), (17, 1)]
    assert warnings[-1].message.endswith("all the doubted readings changed, (827.7, -212, 20.7)")


def test_nearly_every_lost_sign_of_appendix_f_is_located():
    tenths = [int(card[at : at + 6]) for card in TAPE.splitlines() for at in range(0, len(card.rstrip()), 6)]
    curves, located = Curves(Grid(6, 25, 96).colatitudes_rad, 6), 0
    for at in range(150):
        readings = np.array(tenths[2:], dtype=float)
        readings[at] *= -1
        located += [stray.position for stray in curves.strays(readings)] == [at]
    assert located >= 144


def test_a_slip_in_a_data_statement():
    warning = only_warning(sample_text("sa1024").replace("-728.7", " 728.7"), "sa1024")
    assert (warning.place.card, warning.place.column, warning.fix) == (14, 58, "-728.7")


def test_a_wrong_cell_of_a_sphere_csv():
    rows = [
        [tilt, turn, 100 * np.sin(np.radians(turn)) * np.cos(np.radians(tilt))]
        for tilt in range(0, 180, 30)
        for turn in range(0, 360, 15)
    ]
    rows[30][2] += 6000
    text = "Tilt (deg),Turntable angle (deg),Field (nT)\n" + "".join(f"{a},{b},{c:.1f}\n" for a, b, c in rows)
    deck = Deck.from_text("    6   25    2    1    0    0\n   96.00   1.000\n    0\n    0\n")
    (warning,) = run_deck(deck, "sa3024", Options(Deck.from_text(text, "sphere.csv"))).diagnostics
    assert (warning.place.file, warning.place.card, warning.place.column) == ("sphere.csv", 32, 7)


@pytest.mark.parametrize("folder", ["sa2024-appendix-d", "sa3024-appendix-f"])
def test_the_originals_have_no_stray_reading(folder):
    (path,) = (FIXTURES / folder).glob("input.*")
    assert not [it for it in read_deck(Deck.open(path)).diagnostics if it.kind is Kind.STRAY_READING]


def test_a_lost_point_is_put_back_with_no_digit_lost():
    text = sample_text("sa1024").replace("1273.7,", " 12737,", 1)
    (warning,) = run_text(text, "sa1024").diagnostics
    assert warning.fix.strip() == "1273.7"
