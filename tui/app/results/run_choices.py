"""Choosing how a deck is run, and reading up on its program."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from rich.text import Text

from ....decks.card_tables import describe_program
from ....decks.options import Options
from ....decks.program import Program
from ....decks.registry import all_programs
from ..widgets.dialogs import Choice, Page, Picker
from ..widgets.forms import OptionsForm

if TYPE_CHECKING:
    from ..workbench import Workbench


class RunChoices:
    def __init__(self, workbench: Workbench) -> None:
        self._bench = workbench

    def program(self) -> None:
        current = self._current()
        hint = "" if current else self._bench.deck.problems[0].message.partition(";")[0]
        first = current.alternatives if current else hint.split()
        programs = sorted(all_programs(), key=lambda program: program.name not in first)
        choices = [Choice(it.name.upper(), it.summary, it) for it in programs if it is not current]
        self._bench.ask(Picker("Run this deck as", choices), self._set_program)

    def options(self) -> None:
        if program := self._current():
            self._bench.ask(OptionsForm(program, self._bench.document.options), self._set_options)
        else:
            self.program()

    def describe(self) -> None:
        if program := self._current():
            text = Text("\n".join(describe_program(program, 72)))
            self._bench.ask(Page(f"The cards of {program.name.upper()}", text))
        else:
            self.program()

    def _current(self) -> Program[Any] | None:
        self._bench.deck.catch_up()
        reading = self._bench.deck.check.reading
        return reading.program if reading else None

    def _set_program(self, program: Program[Any]) -> None:
        document = self._bench.document
        document.program = program.name
        known = {setting.name for setting in program.settings}
        settings = {name: text for name, text in document.options.settings.items() if name in known}
        self._set_options(replace(document.options, settings=settings))
        self._bench.tell(f"Ctrl+R now runs {program.name.upper()}; Ctrl+T has its options.")

    def _set_options(self, options: Options) -> None:
        self._bench.document.options = options
        self._bench.document.buffer.version += 1
        self._bench.deck_changed()
