"""Finding the cases under a folder, and the files that belong to each, in any letter case."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath

from ..deck import is_csv_name
from ..options import TAPE_FILE
from ..problems import DeckError, Place
from ..registry import name_in_suffix

PRINTOUT_FILE = "printout.txt"
PRINTOUT_SUFFIXES = (".txt", ".out", ".lst", ".prt")
PUNCHED_SUFFIX = ".punched"

# What each further file of a case is called in a case folder, and after the deck's name in a flat one.
_COMPANIONS = {
    "errata": ("errata.tsv", ".errata.tsv"),
    "excerpt_mark": ("EXCERPT", ".excerpt"),
    "options": ("case.options", ".options"),
    "tape": (TAPE_FILE, f".{TAPE_FILE}"),
}


@dataclass(frozen=True)
class SuiteCase:
    """A deck and the files that go with it. A new case's `printout` is where its file would be.

    `fault` says why the files do not make a case, if they do not; `deck` may then be the folder.
    """

    name: str
    deck: Path
    printout: Path
    errata: Path | None = None
    excerpt_mark: Path | None = None
    options: Path | None = None
    tape: Path | None = None
    punched: Path | None = None
    fault: str = ""

    @property
    def is_new(self) -> bool:
        # A link to a lost file is an error, not a new case.
        return not os.path.lexists(self.printout)

    @property
    def files(self) -> list[Path]:
        others = self.errata, self.excerpt_mark, self.options, self.tape, self.punched
        return [self.deck, self.printout, *filter(None, others)]

    @property
    def own_tape(self) -> Path | None:
        """A reader finds a DAT024 by itself, and then has no complaint if the deck reads no tape."""
        return self.tape if self.tape and self.tape.name != TAPE_FILE else None

    def is_named_by(self, glob: str) -> bool:
        """By its whole name, with or without a suffix, or by any folder or file name in it."""
        name = PurePosixPath(self.name.lower())
        names = (name, *name.parents[:-1], *name.parts, name.stem, name.parent / name.stem)
        return any(fnmatchcase(str(it), glob.lower().rstrip("/")) for it in names)


@dataclass
class Suite:
    """`strays` are files that look like printouts, and go with no deck."""

    cases: list[SuiteCase] = field(default_factory=list)
    strays: list[Path] = field(default_factory=list)


def find_cases(root: Path) -> Suite:
    """Every case at any depth, but for hidden folders. `root` may also be one deck. Raises DeckError."""
    suite = Suite()
    if root.is_file():
        suite.cases += filter(None, [case_of(root)])
    else:
        _search(root, "", suite, set())
    if not suite.cases:
        message = (
            f"nothing to verify: a case is a folder with input.PROGRAM and {PRINTOUT_FILE}, "
            "or a deck NAME.PROGRAM beside NAME.txt"
        )
        raise DeckError.at(Place(str(root)), message)
    return suite


def cases_beside(path: Path) -> list[SuiteCase]:
    """The cases in a file's own folder."""
    try:
        return list(_Folder(path.parent, "").cases())
    except OSError:
        return []


def case_of(deck: Path) -> SuiteCase | None:
    return next((case for case in cases_beside(deck) if case.deck.name == deck.name), None)


def case_with(printout: Path) -> SuiteCase | None:
    return next((case for case in cases_beside(printout) if case.printout == printout), None)


def _search(path: Path, name: str, suite: Suite, seen: set[str]) -> None:
    # Links are followed, and may lead in a circle.
    if (real := os.path.realpath(path)) in seen:
        return
    seen.add(real)
    try:
        folder = _Folder(path, name)
    except OSError as failure:
        fault = f"cannot read the folder: {failure.strerror}"
        if not name:
            raise DeckError.at(Place(str(path)), fault) from None
        suite.cases.append(SuiteCase(name, path, path / PRINTOUT_FILE, fault=fault))
        return
    cases = list(folder.cases())
    suite.cases += cases
    taken = {case.printout for case in cases}
    suite.strays += (it for it in folder.likely_printouts() if it not in taken)
    for inner in folder.folders:
        _search(path / inner, str(PurePosixPath(name, inner)), suite, seen)


class _Folder:
    """`name` is its path from the root of the search."""

    def __init__(self, path: Path, name: str) -> None:
        self._path, self._name = path, name
        with os.scandir(path) as listing:
            entries = sorted((it.name, it.is_dir()) for it in listing if not it.name.startswith("."))
        self.folders = [entry for entry, is_folder in entries if is_folder]
        self._files = [path / entry for entry, is_folder in entries if not is_folder]
        self._by_name: dict[str, list[Path]] = {}
        for file in self._files:
            self._by_name.setdefault(file.name.lower(), []).append(file)

    def with_suffix(self, *suffixes: str) -> list[Path]:
        return [file for file in self._files if file.suffix.lower() in suffixes]

    def likely_printouts(self) -> Iterator[Path]:
        """A .txt file is more often a note, unless a namesake may be its deck under an unknown suffix."""
        stems = Counter(file.stem.lower() for file in self._files)
        for file in self.with_suffix(*PRINTOUT_SUFFIXES):
            if file.suffix.lower() != ".txt" or stems[file.stem.lower()] > 1:
                yield file

    def cases(self) -> Iterator[SuiteCase]:
        decks = [file for file in self._files if name_in_suffix(file)]
        stems = {deck.stem.lower() for deck in decks}
        # A table may as well be some deck's tape, so it is a case only if it has the files of one.
        decks += (
            file
            for file in self._files
            if (is_csv_name(file.name) or file.suffix.lower() == ".xlsx")
            and file.stem.lower() not in stems
            and (self._printouts(file.stem, file.name) or self._named(f"{file.stem}.options"))
        )
        inputs = self._inputs(decks)
        flat = sorted(set(decks) - set(inputs))
        sharing = Counter(deck.stem.lower() for deck in flat)
        if inputs or (self._named(PRINTOUT_FILE) and not sharing["printout"]):
            yield self._folder_case(inputs, {deck.stem.lower() for deck in flat})
        yield from (self._flat_case(deck, shares_stem=sharing[deck.stem.lower()] > 1) for deck in flat)

    def _inputs(self, decks: Sequence[Path]) -> list[Path]:
        """The files that could be the deck of a case folder."""
        if self._printouts("input") and not self._named(PRINTOUT_FILE):
            return []
        inputs = [it for it in self._files if it.stem.lower() == "input" and it.suffix[1:].isalnum()]
        return [it for it in inputs if it in decks] or inputs

    def _folder_case(self, decks: Sequence[Path], flat_stems: set[str]) -> SuiteCase:
        printouts = self._named(PRINTOUT_FILE)
        punched = (it for it in self.with_suffix(PUNCHED_SUFFIX) if it.stem.lower() not in flat_stems)
        fault = _too_many(printouts)
        if len(decks) != 1:
            fault = f"the folder needs one deck named input.PROGRAM, and has {len(decks)}"
        return SuiteCase(
            self._name or self._path.resolve().name,
            decks[0] if len(decks) == 1 else self._path,
            printouts[0] if printouts else self._path / PRINTOUT_FILE,
            **{role: self._first(name) for role, (name, _) in _COMPANIONS.items()},
            punched=next(punched, None),
            fault=fault,
        )

    def _flat_case(self, deck: Path, *, shares_stem: bool) -> SuiteCase:
        """Decks that differ only in their suffix keep it in the names of their other files."""
        stems = (deck.name,) if shares_stem else (deck.stem, deck.name)
        printouts = self._printouts(*stems)
        fault = _too_many(printouts)
        if shares_stem and not printouts and (shared := self._printouts(deck.stem)):
            fault = f"{shared[0].name} could go with several decks; if with this, name it {deck.name}.txt"
        return SuiteCase(
            str(PurePosixPath(self._name, deck.name)),
            deck,
            printouts[0] if printouts else deck.with_name(f"{stems[0]}.txt"),
            **{role: self._first(*(it + end for it in stems)) for role, (_, end) in _COMPANIONS.items()},
            punched=self._first(*(stem + PUNCHED_SUFFIX for stem in stems)),
            fault=fault,
        )

    def _printouts(self, *stems: str) -> list[Path]:
        return self._named(*(stem + suffix for stem in stems for suffix in PRINTOUT_SUFFIXES))

    def _named(self, *names: str) -> list[Path]:
        return [file for name in names for file in self._by_name.get(name.lower(), ())]

    def _first(self, *names: str) -> Path | None:
        return next(iter(self._named(*names)), None)


def _too_many(printouts: Sequence[Path]) -> str:
    names = " and ".join(printout.name for printout in printouts)
    return f"{names} could each be its printout; keep one" if len(printouts) > 1 else ""
