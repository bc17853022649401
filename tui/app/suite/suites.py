"""Going between the suite screen and the decks of its cases."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from ....decks.deck import Deck
from ....decks.problems import DeckError
from ....decks.program import FIXTURES
from ....decks.suite.case_options import Choices
from ....decks.suite.cases import SuiteCase
from ...files import typed_path
from ..documents.document import Document
from ..widgets.dialogs import Prompt
from ..widgets.messenger import Messenger, Then
from ..widgets.scopes import COMPARE, SUMMARY
from .suite_run import SuiteRun
from .suite_screen import SuiteScreen


@dataclass
class Suites:
    """`switch_to` opens a document and then calls back; `run_and_show` runs it, and shows a view."""

    document: Callable[[], Document]
    messenger: Messenger
    switch_to: Callable[[Document, Then], None]
    run_and_show: Callable[[str], None]
    screen: SuiteScreen | None = None

    def show(self) -> None:
        """The suite that was open last, if there is one."""
        if self.screen:
            self._show(self.screen.suite_run, self.screen.chosen_name)
        else:
            self.choose_folder()

    def choose_folder(self) -> None:
        document = self.document()
        folder = FIXTURES if document.source and not document.path else document.folder
        # A case folder has one deck, so its neighbours are the suite.
        if document.path and document.path.stem.lower() == "input":
            folder = folder.parent
        prompt = Prompt("Verify the cases under", str(folder), "Decks with their printouts, at any depth.")
        self.messenger.ask(prompt, lambda typed: self.open(typed_path(typed)))

    def open(self, folder: Path, given: Choices | None = None) -> None:
        try:
            run = SuiteRun(folder.resolve(), given or Choices(), self.messenger)
        except DeckError as failure:
            self._refuse(failure)
        else:
            self._show(run)

    def _show(self, run: SuiteRun, chosen: str = "") -> None:
        self.screen = SuiteScreen(run, self.messenger, chosen)
        self.messenger.ask(self.screen, lambda case: self._open_case(case, run.given))

    def _open_case(self, case: SuiteCase, given: Choices) -> None:
        try:
            document = Document.of(Deck.open(case.deck), given.program, given.options)
        except DeckError as failure:
            self._refuse(failure)
        else:
            self.switch_to(document, partial(self.run_and_show, SUMMARY if case.is_new else COMPARE))

    def _refuse(self, failure: DeckError) -> None:
        problem = failure.diagnostics[0]
        self.messenger.tell(f"{problem.place.file}: {problem.message}.", "error")
