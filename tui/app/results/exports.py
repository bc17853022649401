"""Saving and copying results."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path

from ....decks.options import TAPE_FILE
from ....decks.output.export import result_json, table_csv
from ....decks.output.next_programs import punched_for
from ....decks.output.result import Result
from ...csv_folder import write_csv_folder
from ...faults import cause_of
from ...files import is_same_file, typed_path, write_text
from ..widgets.background import Background
from ..widgets.dialogs import Choice, Picker, Prompt
from ..widgets.messenger import Messenger
from .compared import Compared
from .results_pane import ResultsPane
from .runner import Run, Runner

# It may return news for the user.
Writer = Callable[[Path], str | None]


class Exports:
    def __init__(self, runner: Runner, results: ResultsPane, messenger: Messenger) -> None:
        self._runner, self._results, self.messenger = runner, results, messenger
        self.writing = Background(messenger, self._failed)

    def copy(self) -> None:
        view = self._results.current
        self.messenger.copy_lines(view.plain_lines(), f"the {view.SCOPE.lower()} view")

    def report(self) -> None:
        run, stem = self._runner.latest, Path(self._runner.document().name).stem
        compared = self._results.compare.compared if self._results.current is self._results.compare else None
        if not run:
            self.messenger.tell("Run the deck first.", "warning")
        elif compared and compared.original:
            self._ask_where(f"{stem}-comparison.html", partial(_report_comparison, run, compared))
        else:
            self._ask_where(f"{stem}.html", partial(_report, run))

    def save(self) -> None:
        if not self._runner.latest:
            self.messenger.tell("Run the deck first.", "warning")
            return
        result, stem = self._runner.latest.result, Path(self._runner.document().name).stem
        offers: list[tuple[str, str, Writer]] = [
            ("Printout", f"{stem}.txt", lambda path: write_text(path, (f"{it}\n" for it in result.printout))),
            (
                "JSON of all values and tables",
                f"{stem}.json",
                lambda path: write_text(path, result_json(result)),
            ),
            (
                "CSV files of all values and tables",
                f"{stem}-csv",
                lambda path: write_csv_folder(path, result),
            ),
        ]
        offers.append(("Report with figures", f"{stem}.html", partial(_report, self._runner.latest)))
        view = self._results.current
        if view is self._results.tables and (table := self._results.tables.table()) is not None:
            offers.insert(
                0, ("This table as CSV", f"{stem}-table.csv", lambda path: write_text(path, table_csv(table)))
            )
        elif view in (self._results.plots, self._results.compare):
            lines = [line + "\n" for line in view.plain_lines()]
            name = f"{stem}-{view.SCOPE.lower()}.txt"
            offers.append(("This view as text", name, lambda path: write_text(path, lines)))
        own = result.punched
        if own and not own.fault:
            name = TAPE_FILE if own.is_tape else f"{stem}.{own.program}"
            offers.append(("Punched output", name, partial(_punch, result, own.program)))
        for program in (offer.program for offer in result.offers):
            offers.append(
                (f"A deck for {program.upper()}", f"{stem}.{program}", partial(_punch, result, program))
            )
        heading = "Save (the results are stale)" if self._runner.is_stale else "Save"
        choices = [Choice(title, name, (name, write)) for title, name, write in offers]
        self.messenger.ask(Picker(heading, choices), lambda offer: self._ask_where(*offer))

    def _ask_where(self, name: str, write: Writer) -> None:
        document = self._runner.document()
        source, folder = document.source, document.folder

        def chosen(text: str) -> None:
            path = folder / typed_path(text)
            if source and is_same_file(path, source):
                self.messenger.tell("That is the deck itself; choose another name.", "error")
            elif self.writing.is_busy:
                self.messenger.tell(
                    "Another file is still being written; try again when it is done.", "warning"
                )
            else:
                self.messenger.confirm_overwrite(path, lambda: self._start(path, write))

        self.messenger.ask(Prompt("Save as", name, f"in {folder}"), chosen)

    def _start(self, path: Path, write: Writer) -> None:
        self.messenger.tell(f"Writing {path.name}...")
        self.writing.start(
            lambda _: write(path),
            lambda news: self.messenger.tell(f"Wrote {path.name}{f'; {news}' if news else ''}."),
        )

    def _failed(self, failure: Exception) -> None:
        self.messenger.tell(f"Not written: {cause_of(failure)}.", "error")


def _report(run: Run, path: Path) -> str:
    from ...reports.run_report import write_run_report

    return write_run_report(path, run.result, run.parsed)


def _report_comparison(run: Run, compared: Compared, path: Path) -> str:
    from ...reports.comparison_report import write_comparison_report

    assert compared.original
    return write_comparison_report(path, compared.comparison, compared.original, (run.parsed, run.result))


def _punch(result: Result, program: str, path: Path) -> str:
    punched = punched_for(result, program)
    if punched.fault:
        raise ValueError(punched.fault)
    return write_text(path, [punched.text()])
