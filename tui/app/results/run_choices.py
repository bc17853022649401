"""Choosing how a deck is run, and reading up on its program."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from rich.text import Text

from ....decks.card_tables import describe_program
from ....decks.options import Options
from ....decks.program import Program
from ....decks.registry import all_programs
from ..documents.document import Document
from ..editor.checker import Check
from ..widgets.dialogs import Choice, Page, Picker
from ..widgets.forms import OptionsForm
from ..widgets.messenger import Messenger


@dataclass
class RunChoices:
    """`check` reads the open deck as it stands."""

    document: Callable[[], Document]
    messenger: Messenger
    check: Callable[[], Check]
    on_change: Callable[[], None]

    def program(self) -> None:
        current = self._current()
        first = current.alternatives if current else self.check().diagnostics[0].programs
        programs = sorted(all_programs(), key=lambda program: program.name not in first)
        choices = [Choice(it.name.upper(), it.summary, it) for it in programs if it is not current]
        self.messenger.ask(Picker("Run this deck as", choices), self._set_program)

    def options(self) -> None:
        if program := self._current():
            self.messenger.ask(OptionsForm(program, self.document().options), self._set_options)
        else:
            self.program()

    def describe(self) -> None:
        if program := self._current():
            text = Text("\n".join(describe_program(program, 72)))
            self.messenger.ask(Page(f"The cards of {program.name.upper()}", text))
        else:
            self.program()

    def _current(self) -> Program[Any] | None:
        parsed = self.check().parsed
        return parsed.program if parsed else None

    def _set_program(self, program: Program[Any]) -> None:
        document = self.document()
        document.program = program.name
        known = {setting.name for setting in program.settings}
        settings = {name: text for name, text in document.options.settings.items() if name in known}
        self._set_options(replace(document.options, settings=settings))
        self.messenger.tell(f"Ctrl+R now runs {program.name.upper()}; Ctrl+T has its options.")

    def _set_options(self, options: Options) -> None:
        self.document().options = options
        self.document().buffer.version += 1
        self.on_change()
