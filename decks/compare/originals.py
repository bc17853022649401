"""Folders that hold a deck beside its original printout."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from ..program import FIXTURES, Progress, Tolerance
from .comparison import compare
from .errata import errata_beside, read_errata
from .findings import Comparison
from .printout_file import read_printout

PRINTOUT_FILE = "printout.txt"
EXCERPT_FILE = "EXCERPT"


@dataclass(frozen=True)
class Original:
    """A printout file, with the errata beside it."""

    path: Path
    is_excerpt: bool = False

    @classmethod
    def at(cls, path: Path) -> Original:
        """An excerpt if its folder says so, or is a copy of a bundled folder that does."""
        folders = path.parent, FIXTURES / path.resolve().parent.name
        return cls(path, any((folder / EXCERPT_FILE).exists() for folder in folders))

    @classmethod
    def beside(cls, deck_path: Path | None) -> Original | None:
        path = deck_path and deck_path.with_name(PRINTOUT_FILE)
        return cls.at(path) if path and path.is_file() else None

    @cached_property
    def lines(self) -> list[str]:
        return read_printout(self.path)

    def compare(
        self, lines: Iterable[str], tolerance: Tolerance, progress: Progress | None = None
    ) -> Comparison:
        return compare(
            lines,
            self.lines,
            errata=read_errata(it) if (it := errata_beside(self.path)) else (),
            tolerance=tolerance,
            excerpt=self.is_excerpt,
            progress=progress,
        )
