"""A warning that is always there teaches people to ignore warnings."""

import pytest
from support import all_samples

from magdeck.decks.deck import Deck
from magdeck.decks.engine import run_deck
from magdeck.decks.program import FIXTURES
from magdeck.decks.registry import all_programs


def our_samples():
    """Those that we made, and whichever `magdeck new` prints."""
    starters = [program.samples[0].path for program in all_programs()]
    return [it for it in all_samples() if it.values[1] in starters or FIXTURES not in it.values[1].parents]


@pytest.mark.parametrize(("program", "path"), our_samples())
def test_no_sample_but_an_original_draws_a_warning(program, path):
    assert [problem.message for problem in run_deck(Deck.open(path), program).diagnostics] == []
