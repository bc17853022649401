"""Saving and copying results."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from ....decks.options import TAPE_FILE
from ....decks.output.export import result_json, table_csv
from ...faults import cause_of
from ...files import is_same_file, typed_path, write_csv_folder, write_text
from ..widgets.background import Background
from ..widgets.dialogs import Choice, Picker, Prompt

if TYPE_CHECKING:
    from ..workbench import Workbench

Writer = Callable[[Path], None]


class Exports:
    def __init__(self, workbench: Workbench) -> None:
        self._bench = workbench
        self.writing = Background(workbench, self._failed)

    def copy(self) -> None:
        view = self._bench.results.current
        self._bench.copy_lines(view.plain_lines(), f"the {view.SCOPE.lower()} view")

    def save(self) -> None:
        bench = self._bench
        if not bench.runner.latest:
            bench.tell("Run the deck first.", "warning")
            return
        result, stem = bench.runner.latest.result, Path(bench.document.name).stem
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
        view = bench.results.current
        if view is bench.results.tables and (table := bench.results.tables.table()) is not None:
            offers.insert(
                0, ("This table as CSV", f"{stem}-table.csv", lambda path: write_text(path, table_csv(table)))
            )
        elif view in (bench.results.plots, bench.results.compare):
            lines = [line + "\n" for line in view.plain_lines()]
            name = f"{stem}-{view.SCOPE.lower()}.txt"
            offers.append(("This view as text", name, lambda path: write_text(path, lines)))
        if (punched := result.punched) and not punched.fault:
            name = TAPE_FILE if punched.is_tape else f"{stem}.{punched.program}"
            offers.append(("Punched output", name, lambda path: write_text(path, [punched.text()])))
        heading = "Save (the results are stale)" if bench.runner.is_stale else "Save"
        choices = [Choice(title, name, (name, write)) for title, name, write in offers]
        bench.ask(Picker(heading, choices), lambda offer: self._ask_where(*offer))

    def _ask_where(self, name: str, write: Writer) -> None:
        bench = self._bench

        def chosen(text: str) -> None:
            path = typed_path(text)
            if bench.document.source and is_same_file(path, bench.document.source):
                bench.tell("That is the deck itself; choose another name.", "error")
            elif self.writing.is_busy:
                bench.tell("Another file is still being written; try again when it is done.", "warning")
            else:
                bench.files.confirm_overwrite(path, lambda: self._start(path, write))

        bench.ask(Prompt("Save as", name, f"in {Path.cwd()}"), chosen)

    def _start(self, path: Path, write: Writer) -> None:
        self._bench.tell(f"Writing {path}...")
        self.writing.start(lambda _: write(path), lambda _: self._bench.tell(f"Wrote {path}."))

    def _failed(self, failure: Exception) -> None:
        self._bench.tell(f"Not written: {cause_of(failure)}.", "error")
