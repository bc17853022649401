"""Short ways for tests to read and run decks."""

import pytest

from magdeck.decks.deck import Deck
from magdeck.decks.engine import run_deck
from magdeck.decks.options import Options
from magdeck.decks.problems import DeckError, errors_in
from magdeck.decks.registry import all_programs, program_named


def sample_text(program, index=0):
    return program_named(program).samples[index].path.read_text()


def run_text(text, program, name="deck", **settings):
    """Settings are given as on the command line, with _ for -: `seed="3"`."""
    options = Options(settings={key.replace("_", "-"): value for key, value in settings.items()})
    return run_deck(Deck.from_text(text, name), program, options)


def errors_of(text, program, name="deck", **settings):
    with pytest.raises(DeckError) as refusal:
        run_text(text, program, name, **settings)
    return errors_in(refusal.value.diagnostics)


def overtype(text, card, column, typed):
    """The deck with `typed` at a card and column, both counted from 1."""
    cards = text.split("\n")
    old = cards[card - 1].ljust(column - 1)
    cards[card - 1] = old[: column - 1] + typed + old[column - 1 + len(typed) :]
    return "\n".join(cards)


def all_samples():
    """A pytest parameter (program name, path) for every sample."""
    return [
        pytest.param(program.name, sample.path, id=f"{program.name}-{sample.path.name}")
        for program in all_programs()
        for sample in program.samples
    ]


def values_read(parsed):
    """Every number that a program took from a deck, stop card apart."""
    uses = (use for use in parsed.uses.values() if use.layout.title != "stop")
    return [entry.value for use in uses for entry in use.entries if not isinstance(entry.value, str)]
