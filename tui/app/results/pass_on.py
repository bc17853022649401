"""Passing a run's output on to a program that reads it, and going back to the deck that it came from."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ....decks.deck import Deck
from ....decks.options import Options
from ....decks.output.next_programs import next_programs, punched_for, usable_programs
from ....decks.output.result import Punched
from ..documents.document import Document
from ..widgets.dialogs import Choice, Picker
from ..widgets.messenger import Messenger, Then
from .history import History
from .runner import Runner


class _Step(NamedTuple):
    source: Document
    history: History
    made: Document


class Chain:
    """The decks that led to the open one, each with its runs."""

    def __init__(
        self, runner: Runner, messenger: Messenger, switch_to: Callable[[Document, Then], None]
    ) -> None:
        self._runner, self.messenger, self._switch_to = runner, messenger, switch_to
        self._steps: list[_Step] = []

    def pass_on(self) -> None:
        run = self._runner.latest
        if not run or self._runner.is_stale:
            self.messenger.tell("Finish a run of this deck first.", "warning")
            return
        offered = next_programs(run.result)
        programs = usable_programs(run.result) or list(offered)
        if len(programs) > 1:
            choices = [Choice(program.upper(), offered[program], program) for program in programs]
            self.messenger.ask(
                Picker("Pass the output on to", choices), lambda it: self._open(punched_for(run.result, it))
            )
        elif programs:
            self._open(punched_for(run.result, programs[0]))
        else:
            way_back = f" Shift+F9 goes back to {steps[-1].source.name}." if (steps := self._trail()) else ""
            self.messenger.tell(f"This run punched nothing to pass on.{way_back}", "warning")

    def go_back(self) -> None:
        if steps := self._trail():
            self._switch_to(steps[-1].source, partial(self._came_back, steps[-1]))
        else:
            self.messenger.tell("This deck was not made with F9, so there is none to go back to.", "warning")

    def _trail(self) -> list[_Step]:
        """Opening any other deck ends the chain."""
        if self._steps and self._steps[-1].made is not self._runner.document():
            self._steps.clear()
        return self._steps

    def _came_back(self, step: _Step) -> None:
        self._steps.pop()
        self._runner.resume(step.history)
        self.messenger.tell(f"Back in {step.source.name}, with its runs.")

    def _open(self, punched: Punched) -> None:
        if punched.fault:
            self.messenger.tell(f"Cannot pass it on: {punched.fault}.", "error")
            return
        if punched.is_tape and not punched.deck_cards:
            self.messenger.tell("This run only copied its tape; s in the results saves the copy.", "warning")
            return
        source = self._runner.document()
        name = f"{Path(source.name).stem}.{punched.program}"
        output = Deck.from_text(punched.text(), "punched tape" if punched.is_tape else name)
        deck = Deck.from_text("", name).with_cards(punched.deck_cards) if punched.is_tape else output
        made = Document.of(deck, punched.program, Options(output if punched.is_tape else None))
        steps, step = self._trail(), _Step(source, self._runner.history, made)

        def opened() -> None:
            steps.append(step)
            self.messenger.tell(
                f"This {punched.program.upper()} deck was made from the punched output. "
                "Ctrl+R runs it; Shift+F9 goes back."
            )

        self._switch_to(made, opened)
