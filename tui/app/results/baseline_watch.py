"""Noticing that the files on which a comparison rests have changed."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from .runner import Run, Runner

if TYPE_CHECKING:
    from ....decks.suite.stamps import Stamps


class BaselineWatch:
    """Watches the files that were read, and the deck's folder, in which a printout may appear."""

    def __init__(self, runner: Runner) -> None:
        self._runner = runner
        self._sources: tuple[Path | None, Path | None] = None, None
        self._folders: Stamps = ()
        self._files: Stamps = ()

    def printout(self) -> Path | None:
        """The one that the user chose, or else that of the deck's case."""
        from ....decks.suite.baseline import printout_of

        document = self._runner.document()
        return document.original or printout_of(document.source)

    def start(self, run: Run) -> None:
        self._stamp_folders()
        self._files = self._file_stamps(run)

    def stop(self) -> None:
        self._folders = ()

    @property
    def is_out_of_date(self) -> bool:
        """A quick look, which any new file in the folder also trips."""
        if not self._folders:
            return False
        from ....decks.suite.stamps import are_current

        document = self._runner.document()
        is_same = self._sources == (document.source, document.original)
        return not (is_same and are_current(self._folders + self._files))

    def have_files_changed(self, run: Run) -> bool:
        """A close look, after which the folders count as seen."""
        self._stamp_folders()
        return self._file_stamps(run) != self._files

    def _stamp_folders(self) -> None:
        from ....decks.suite.stamps import stamps_of

        document = self._runner.document()
        self._sources = document.source, document.original
        self._folders = stamps_of(path.parent for path in self._sources if path)

    def _file_stamps(self, run: Run) -> Stamps:
        from ....decks.suite.baseline import files_of
        from ....decks.suite.stamps import stamps_of

        printout, tape = self.printout(), run.parsed.tape.path if run.parsed.tape else None
        return stamps_of([*(files_of(printout) if printout else ()), *filter(None, [tape])])
