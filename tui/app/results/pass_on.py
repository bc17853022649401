"""Passing a run's punched output on to the program that reads it."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from ....decks.deck import Deck
from ....decks.options import Options
from ..documents.document import Document
from ..widgets.messenger import Messenger, Then
from .runner import Runner


def pass_on(runner: Runner, messenger: Messenger, switch_to: Callable[[Document, Then], None]) -> None:
    run = runner.latest
    punched = run and run.result.punched
    if run and not punched:
        messenger.tell("This run punched nothing to pass on.", "warning")
    elif not punched or runner.is_stale:
        messenger.tell("Finish a run of this deck first.", "warning")
    elif punched.fault:
        messenger.tell(f"Cannot pass it on: {punched.fault}.", "error")
    elif punched.is_tape and not punched.deck_cards:
        messenger.tell("This run only copied its tape; s in the results saves the copy.", "warning")
    else:
        name = f"{Path(runner.document().name).stem}.{punched.program}"
        output = Deck.from_text(punched.text(), "punched tape" if punched.is_tape else name)
        deck = Deck.from_text("", name).with_cards(punched.deck_cards) if punched.is_tape else output
        document = Document.of(deck, punched.program, Options(output if punched.is_tape else None))
        words = f"This {punched.program.upper()} deck was made from the punched output. Ctrl+R runs it."
        switch_to(document, lambda: messenger.tell(words))
