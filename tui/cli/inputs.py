"""From the words of a call to the deck and the options that they name."""

from __future__ import annotations

import sys
from argparse import Namespace

from ...decks.deck import Deck
from ...decks.engine import read_deck
from ...decks.identify import other_choices
from ...decks.parsed_deck import ParsedDeck
from ...decks.problems import DeckError, Place
from .arguments import options_of
from .console import complain, progress_bar

STANDARD_INPUT = "-"


def open_deck(name: str) -> Deck:
    return Deck.from_stream(sys.stdin.buffer, "<stdin>") if name == STANDARD_INPUT else Deck.open(name)


def read_as_called(deck: Deck, call: Namespace) -> ParsedDeck:
    """An option that the deck's program lacks is refused, since ignoring it would mislead."""
    with progress_bar("reading") as progress:
        parsed = read_deck(deck, call.program, options_of(call), progress)
    known = {setting.name: setting for setting in parsed.program.settings}
    for name in parsed.options.settings:
        if name not in known:
            has = "its options are " + ", ".join(f"--{other}" for other in known) if known else "it has none"
            raise DeckError.at(Place(f"--{name}"), f"{parsed.program.name.upper()} has no such option; {has}")
        parsed.options.get(known[name])
    if not call.program and (choices := other_choices(parsed)):
        complain(f"magdeck: {deck.name}: {choices}")
    return parsed
