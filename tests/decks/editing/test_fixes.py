import pytest
from support import sample_text

from magdeck.decks.deck import Deck
from magdeck.decks.editing.fixes import fixed
from magdeck.decks.editing.new_cards import CannotEditError
from magdeck.decks.engine import read_deck
from magdeck.decks.problems import Diagnostic

SPHERE = "   96.00   1.000   0.000"


def card_with(fix, card):
    parsed = read_deck(Deck.from_text(sample_text("sa3024").replace(SPHERE, card)), "sa3024")
    place = parsed.uses[2].entries[1].place(parsed.deck)
    return fixed(parsed, Diagnostic("warning", place, "", fix)).cards[1]


def test_a_fix_of_another_width_moves_no_other_field():
    assert card_with("-2.5", SPHERE) == "   96.00    -2.5   0.000"
    assert card_with("-1000.00000", SPHERE) == "   96.00 -1000.0   0.000"
    assert card_with("-1000.5", "96,1,0") == "96,-1000.5,0"
    with pytest.raises(CannotEditError, match="does not fit the 8 columns of CV"):
        card_with("-1000.00001", SPHERE)


def test_a_cell_keeps_its_quotes():
    parsed = read_deck(Deck.from_text(sample_text("nearfield").replace("409.79", '"409.79"')), "nearfield")
    problem = Diagnostic("warning", parsed.deck.place(11, 10, 17), "", "-409.79")
    assert fixed(parsed, problem).cards[10] == '1,0,0.65,"-409.79",-21.03,85.36'


@pytest.mark.parametrize("labels_move", [False, True])
def test_swapped_cards_end_with_their_labels_in_order(labels_move):
    cards = sample_text("sa3024").splitlines()
    labels = [f"TAPE{n:04}" for n in range(len(cards))]
    good = [card.ljust(72) + label for card, label in zip(cards, labels, strict=True)]
    for swapped in (cards, labels)[: 1 + labels_move]:
        swapped[7], swapped[8] = swapped[8], swapped[7]
    text = "\n".join(card.ljust(72) + label for card, label in zip(cards, labels, strict=True))
    parsed = read_deck(Deck.from_text(text), "sa3024")
    (problem,) = (it for it in parsed.diagnostics if it.swap_with)
    assert fixed(parsed, problem).cards == good
