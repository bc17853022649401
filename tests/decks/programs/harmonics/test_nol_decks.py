import numpy as np
import pytest
from support import errors_of, overtype, run_text, sample_text

from magdeck.decks.deck import Deck
from magdeck.decks.engine import read_deck, run_deck
from magdeck.decks.options import Options
from magdeck.decks.program import FIXTURES

MEASURED = sample_text("sa3024")
MAGNETS = sample_text("sa4024")
FROM_TAPE = "    6   25    1    1    0    1\n   96.00   1.000\n    0\n"
TAPE = FIXTURES / "sa3024-appendix-f" / "DAT024"


def warnings_of(text, program):
    return [(it.place.card, it.place.column, it.message) for it in run_text(text, program).diagnostics]


def test_independent_problems_come_all_at_once():
    text = overtype(overtype(overtype(MEASURED, 2, 5, "x"), 9, 9, "O"), 4, 7, "    10")
    found = errors_of(text, "sa3024")
    assert [(it.place.card, it.place.column) for it in found] == [(2, 1), (4, 1), (9, 7)]
    assert "CS and CZ are both 1" in found[1].message


def test_even_point_count_is_refused():
    error = errors_of(overtype(MAGNETS, 1, 9, "24"), "sa4024")[0]
    assert (error.place.column, "odd" in error.message) == (6, True)


def test_short_tape_says_how_many_values_are_missing():
    cards = MEASURED.splitlines()
    assert "18 are missing" in errors_of("\n".join(cards[:6] + cards[8:]), "sa3024")[0].message


def test_missing_tape_file(tmp_path):
    (tmp_path / "a.sa3024").write_text(FROM_TAPE + "    0\n")
    (error,) = read_deck(Deck.open(tmp_path / "a.sa3024")).errors
    assert (error.place.card, error.place.field) == (1, "IR")
    assert "DAT024: cannot read" in error.message


def test_exhausted_tape_file():
    (error,) = read_deck(Deck.from_text(2 * FROM_TAPE + "    0\n"), "sa3024", Options(TAPE)).errors
    assert error.place.card == 4
    assert "exhausted after 1 data set" in error.message


def test_magnet_on_a_measuring_point_is_refused_and_one_outside_draws_a_warning():
    assert "on a measuring point" in errors_of(overtype(MAGNETS, 5, 1, "   96.00"), "sa4024")[0].message
    ((card, _, message),) = warnings_of(overtype(MAGNETS, 5, 1, "  120.00"), "sa4024")
    assert (card, "outside the sphere" in message) == (5, True)


def test_degree_beyond_the_grid_draws_a_warning():
    assert not warnings_of(overtype(MEASURED, 1, 15, "5"), "sa3024")
    assert "cannot resolve degree 6" in warnings_of(overtype(MEASURED, 1, 15, "6"), "sa3024")[0][2]


def test_implied_decimal_is_read_and_warned_of():
    parsed = read_deck(Deck.from_text(overtype(MEASURED, 2, 1, "      96")), "sa3024")
    assert parsed.uses[2].entries[0].value == 0.0096
    assert [(it.kind, it.fix) for it in parsed.diagnostics] == [("implied decimal", "    96.0")]


def test_stop_card_cannot_stand_in_for_a_lost_coefficient():
    cards = sample_text("sa5024").splitlines()
    assert "missing" in errors_of("\n".join(cards[:12] + cards[13:]), "sa5024")[0].message


@pytest.mark.parametrize(
    ("program", "deck"), [("sa3024", FROM_TAPE), ("sa2024", "    6   25    1\n 96.00 1.000\n    0\n")]
)
def test_punched_tape_feeds_the_analysis(program, deck):
    made = run_text(MAGNETS, "sa4024")
    read = run_deck(Deck.from_text(deck + "    0\n"), program, Options(Deck.from_text(made.punched.text())))
    before, after = (run.cases[0].tables["curves"].column("field").reshape(6, 25) for run in (made, read))
    # Levelling shifts whole curves, and the tape cuts each reading by less than a tenth.
    assert np.ptp(after - before, axis=1).max() < 0.2


def test_a_tape_on_the_wrong_grid_draws_a_warning():
    assert "may not be the tape's" in warnings_of(overtype(MEASURED, 1, 1, "   10   15"), "sa3024")[-1][2]


def test_a_tape_file_with_a_doubled_card_is_refused():
    cards = TAPE.read_text().splitlines()
    tape = Deck.from_text("\n".join(cards[:6] + cards[5:]), "tape")
    (error,) = read_deck(Deck.from_text(FROM_TAPE + "    0\n"), "sa3024", Options(tape)).errors
    assert (error.place.file, "card may be extra" in error.message) == ("tape", True)


@pytest.mark.parametrize("errors", ["   5.000   2.000", " 900.000   0.000"])
def test_a_noisy_tape_draws_no_warning(errors):
    for seed in range(20):
        tape = run_text(overtype(MAGNETS, 2, 9, errors), "sa4024", seed=str(seed)).punched.text()
        options = Options(Deck.from_text(tape))
        assert not read_deck(Deck.from_text(FROM_TAPE + "    0\n"), "sa3024", options).diagnostics


def test_a_deck_of_the_sister_program_is_named():
    assert "a deck for SA5024" in errors_of(sample_text("sa5024"), "sa4024")[0].message


def test_seed_picks_another_repeatable_stream():
    first, again, original = (
        run_text(MAGNETS, "sa4024", seed=seed).punched.text() for seed in ("7", "7", "")
    )
    assert first == again != original
