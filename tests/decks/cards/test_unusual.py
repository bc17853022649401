import math

import pytest

from magdeck.decks.card_tables import field_rows
from magdeck.decks.cards.layout import Field, Layout, Usual
from magdeck.decks.deck import Deck
from magdeck.decks.options import Options
from magdeck.decks.parsed_deck import read_once
from magdeck.decks.program import Program

HC = Field("HC", "coercive force", "Oe", usual=Usual(0.001, 0.5, ("A/m",)))
XMU = Field("XMU", "permeability", "H/m", usual=Usual.near("μ0", 4e-7 * math.pi, effect="fields scale too"))
LENGTH = Field("L", "length", "cm", usual=Usual(1, 1000, ("m", "ft")))
CARD = Layout("material", "(F10.0,E12.4,3F10.0)", (HC, XMU), each=(LENGTH,))
TRIAL = Program("trial", "", "", read=lambda reader: reader.read(CARD, 3), run=print, samples=())


def warnings_of(hc="0.02", xmu="1.2566E-06", lengths=("9.5", "9.5", "9.5")):
    card = f"{hc:>10}{xmu:>12}" + "".join(f"{length:>10}" for length in lengths)
    return read_once(Deck.from_text(card), TRIAL, Options()).diagnostics


@pytest.mark.parametrize("hc", ["0.02", "-0.02", "0.0", "0.5"])
def test_usual_sizes_and_zero_draw_no_warning(hc):
    assert not warnings_of(hc)


def test_a_mistaken_unit_is_named_and_offered_as_the_fix():
    (warning,) = warnings_of("0.96")
    assert warning.message == "HC is 0.96 Oe (usually from 0.001 to 0.5); if that is A/m, write 0.0121"
    assert (warning.place.column, warning.fix) == (1, "    0.0121")


def test_a_unit_that_does_not_help_is_not_named():
    (warning,) = warnings_of("900.0")
    assert "A/m" not in warning.message
    assert warning.fix is None


def test_a_constant_is_given_with_the_factor():
    (warning,) = warnings_of(xmu="1.2566E-05")
    assert "9.9997 times μ0, so fields scale too" in warning.message
    assert float(warning.fix) == pytest.approx(4e-7 * math.pi, rel=1e-5)


def test_like_values_share_a_warning_and_two_likely_units_give_no_fix():
    (warning,) = warnings_of(lengths=("9.5", "0.095", "0.095"))
    assert warning.message.startswith("L(2) is 0.095 cm")
    assert "if that is m, write 9.5; if that is ft, write 2.9 (1 more value of L" in warning.message
    assert warning.fix is None


def test_the_card_tables_give_the_usual_range():
    assert next(field_rows(CARD)).meaning == "coercive force; usually from 0.001 to 0.5"
