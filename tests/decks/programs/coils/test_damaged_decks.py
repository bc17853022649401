import re

import pytest
from support import errors_of, overtype, run_text, sample_text

from magdeck.decks.deck import Deck
from magdeck.decks.engine import read_deck
from magdeck.decks.problems import errors_in

PROGRAMS = ("table", "plot", "coils", "store", "design")


def collapsed(text, *, stripped=False):
    text = re.sub(" +", " ", text)
    return re.sub("(?m)^ ", "", text) if stripped else text


def values_read(text, program):
    parsed = read_deck(Deck.from_text(text), program)
    assert parsed.errors == []
    return [entry.value for use in parsed.uses.values() for entry in use.entries]


@pytest.mark.parametrize("stripped", [False, True])
@pytest.mark.parametrize("program", ["table", "coils", "store", "design"])
def test_a_collapsed_deck_holds_the_same_values(program, stripped):
    deck = sample_text(program)
    assert values_read(collapsed(deck, stripped=stripped), program) == values_read(deck, program)


@pytest.mark.parametrize("stripped", [False, True])
def test_collapsed_blank_symbols_are_refused(stripped):
    errors = errors_of(collapsed(sample_text("plot"), stripped=stripped), "plot")
    assert errors[0].place.card == 3 and "a blank is a symbol" in errors[0].message


def test_a_collapsed_plot_deck_with_no_blank_symbols_prints_the_same():
    cards = sample_text("plot").splitlines()
    cards[0] = "(1X,31A2)   (12A2)(36A2/22A2) (18A2)"
    for number in (2, 3, 4, 5, 6, 7, 10, 11):
        cards[number] = re.sub("  (..)", r" +\1", cards[number])
    deck = "\n".join(cards)
    assert run_text(collapsed(deck), "plot").printout.text() == run_text(deck, "plot").printout.text()


@pytest.mark.parametrize("program, card, column, width", [("table", 3, 25, 8), ("store", 3, 1, 14)])
def test_a_blank_field_lost_in_the_collapse_is_refused(program, card, column, width):
    deck = overtype(sample_text(program), card, column, " " * width)
    assert values_read(deck, program) == values_read(sample_text(program), program)
    (error,) = errors_of(collapsed(deck), program)
    assert error.place.card == card and "no telling which were blank" in error.message


@pytest.mark.parametrize("program", PROGRAMS)
def test_each_deck_is_known_by_its_content_and_refused_by_the_others(program):
    deck = Deck.from_text(sample_text(program))
    assert read_deck(deck).program.name == program
    assert [name for name in PROGRAMS if not errors_in(read_deck(deck, name).diagnostics)] == [program]


def test_touching_numbers_are_parted_only_where_that_is_certain():
    filled = overtype(sample_text("table"), 4, 9, "149.8000")
    assert values_read(collapsed(filled), "table") == values_read(filled, "table")
    (error,) = errors_of(collapsed(overtype(filled, 4, 1, " 87.300049.8    ")), "table")
    assert error.place.card == 4 and "where Y1(1) starts" in error.message
