"""Folders that hold a deck beside its original printout."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest
from pathlib import Path

from ..deck import Deck
from ..engine import read_deck, run_parsed
from ..options import Options
from ..output.result import Result
from ..problems import DeckError, Place
from ..program import FIXTURES, Progress, Tolerance
from .comparison import compare
from .findings import Comparison
from .errata import errata_beside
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
            errata=errata_beside(self.path),
            tolerance=tolerance,
            excerpt=self.is_excerpt,
            progress=progress,
        )


@dataclass(frozen=True)
class Verdict:
    """`punched` says how the punched output compares, if the folder has the original's."""

    original: Original
    comparison: Comparison
    punched: str = ""
    punched_differs: bool = False

    @property
    def passed(self) -> bool:
        return self.comparison.passed and not self.punched_differs


def folders_in(root: Path) -> list[Path]:
    """`root` itself if it holds a case, and those of its folders that do."""
    try:
        candidates = [root, *sorted(path for path in root.iterdir() if path.is_dir())]
        found = [path for path in candidates if (path / PRINTOUT_FILE).exists() or any(path.glob("input.*"))]
    except OSError as failure:
        raise DeckError.at(Place(str(root)), f"cannot read the folder: {failure.strerror}") from None
    if not found:
        message = f"nothing to verify: each case is a folder with input.PROGRAM and {PRINTOUT_FILE}"
        raise DeckError.at(Place(str(root)), message)
    return found


def verify_folder(
    folder: Path,
    program: str | None = None,
    options: Options | None = None,
    progress: Progress | None = None,
    *,
    absolute: float = 0,
    relative: float = 0,
) -> Verdict:
    decks = [path for path in sorted(folder.glob("[Ii][Nn][Pp][Uu][Tt].*")) if path.suffix[1:].isalnum()]
    decks = [path for path in decks if len(path.suffixes) == 1]
    if len(decks) != 1:
        message = f"the folder needs one deck named input.PROGRAM, and has {len(decks)}"
        raise DeckError.at(Place(str(folder)), message)
    parsed = read_deck(Deck.open(decks[0]), program, options)
    result = run_parsed(parsed, progress)
    original = Original.at(folder / PRINTOUT_FILE)
    comparison = original.compare(result.printout, parsed.program.tolerance.widened(absolute, relative))
    for path in sorted(folder.glob("*.punched")):
        return Verdict(original, comparison, *_compare_punched(path, result))
    return Verdict(original, comparison)


def _compare_punched(path: Path, result: Result) -> tuple[str, bool]:
    theirs = Deck.open(path)
    if not result.punched:
        return f"{path.name} differs: the run punches nothing", True
    if theirs.to_bytes() == result.punched.text().encode():
        return f"{path.name} is the same byte for byte", False
    for number, (their_card, our_card) in enumerate(zip_longest(theirs.cards, result.punched.cards), 1):
        if their_card != our_card:
            return f"{path.name} differs at card {number}: '{their_card or ''}', not '{our_card or ''}'", True
    return f"{path.name} differs in its line ends or encoding", True
