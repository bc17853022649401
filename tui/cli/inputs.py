"""From the words of a call to the deck and the options that they name."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Container, Sequence
from dataclasses import replace
from pathlib import Path

from ...decks.deck import Deck
from ...decks.engine import read_deck
from ...decks.identify import other_choices
from ...decks.option_check import refuse_other_options
from ...decks.options import Options
from ...decks.parsed_deck import ParsedDeck
from ...decks.suite.opening import with_case_flags
from .arguments import options_of
from .console import complain, progress_bar, tell

STANDARD_INPUT = "-"


def open_deck(name: str) -> Deck:
    return Deck.from_stream(sys.stdin.buffer, "<stdin>") if name == STANDARD_INPUT else Deck.open(name)


def read_as_called(deck: Deck, call: Namespace, spare: Container[str] = ()) -> ParsedDeck:
    program, options, source = with_case_flags(deck.path, call.program, options_of(call))
    if source:
        tell(f"{deck.name} is read with {source}, as `verify` reads it")
    with progress_bar("reading") as progress:
        parsed = read_deck(deck, program, _with_piped_tape(options), progress)
    refuse_other_options(parsed, spare)
    if not program and (choices := other_choices(parsed)):
        complain(f"magdeck: {deck.name}: {choices}")
    return _with_changes(parsed, call.changes) if getattr(call, "changes", ()) else parsed


def _with_piped_tape(options: Options) -> Options:
    """A pipe can be read only once, and every change of a deck reads its tape again."""
    tape = options.tape
    return replace(options, tape=Deck.open(tape)) if isinstance(tape, Path) and tape.is_fifo() else options


def _with_changes(parsed: ParsedDeck, assignments: Sequence[str]) -> ParsedDeck:
    from ...decks.sweep.changes import set_by_name, split_assignment

    with progress_bar("reading") as progress:
        changed = set_by_name(parsed, [split_assignment(text) for text in assignments], progress)
    for note in changed.notes:
        tell(note)
    return changed.parsed
