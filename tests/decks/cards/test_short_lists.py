import pytest
from support import overtype, sample_text

from magdeck.decks.deck import Deck
from magdeck.decks.engine import read_deck
from magdeck.decks.problems import Kind


def short_lists(text, program):
    found = read_deck(Deck.from_text(text), program).diagnostics
    return [(it.place.card, it.place.field) for it in found if it.kind == Kind.SHORT_LIST]


@pytest.mark.parametrize(
    ("program", "card", "column", "typed", "expected"),
    [
        ("hystor", 3, 4, "13", [(5, "H(13)")]),
        ("hystor", 5, 41, " " * 10, [(5, "H(12)")]),
        ("hystor", 5, 1, " " * 50, [(5, "H(8)")]),
        ("ratfit", 3, 51, " " * 10, [(3, "B(3)")]),
        ("sa5024", 6, 11, " " * 10, [(6, "A(2)")]),
        # A blank card of coefficients, and a blank between two values, are zeros by custom.
        ("sa5024", 7, 1, " " * 10, []),
        ("hystor", 5, 31, " " * 10, []),
    ],
)
def test_invented_zeros_draw_a_warning(program, card, column, typed, expected):
    assert short_lists(overtype(sample_text(program), card, column, typed), program) == expected


def test_sequence_numbers_do_not_hide_the_end_of_a_list():
    cards = overtype(sample_text("hystor"), 3, 4, "13").splitlines()
    labelled = "\n".join(f"{card:<72}{10 * number:08d}" for number, card in enumerate(cards, 1))
    assert short_lists(labelled, "hystor") == [(5, "H(13)")]
