"""What is wrong with a deck, and where."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import Literal, NamedTuple

Severity = Literal["error", "warning"]

# A deck that is wrong on every card would otherwise bury its first problem.
MOST_OF_A_KIND = 200


class Kind(StrEnum):
    """The kinds of problem that drive logic. Any other kind is a label that only groups like problems."""

    FREE_FORM = "free form"
    IMPLIED_DECIMAL = "implied decimal"
    INNER_BLANK = "blank inside a number"
    LEFT_OVER = "left over"
    LOOKALIKE = "letter for a digit"
    NOT_A_DECK = "not a deck"
    NOT_JUSTIFIED = "not right-justified"
    PAST_LIMIT = "past a limit"
    SEQUENCE = "sequence"
    SHORT_DECK = "short"
    SHORT_LIST = "short list"
    SHORT_TAPE = "short tape"
    STRAY_READING = "stray reading"
    # A problem with a tape file says nothing about the deck that asks for it.
    TAPE_FILE = "tape file"
    UNREAD = "unread"
    WRAPPING = "wrapping"


class Place(NamedTuple):
    """Columns of one card (or one row of a CSV). Cards and columns count from 1."""

    file: str
    card: int = 1
    column: int = 1
    last_column: int = 1
    field: str = ""
    card_text: str = ""


@dataclass(frozen=True)
class Diagnostic:
    """One problem. `fix` is the text for the place's columns, given when only one would be right."""

    severity: Severity
    place: Place
    message: str
    fix: str | None = None
    kind: str = ""
    # The programs that might read the file, if that is the problem.
    programs: tuple[str, ...] = ()
    # The card that should change places with this one, if that is the fix.
    swap_with: int | None = None

    @property
    def headline(self) -> str:
        place = self.place
        return f"{place.file}:{place.card}:{place.column}: {self.severity}: {self.message}"


class DeckError(Exception):
    """A deck cannot be run; `diagnostics` holds every problem found."""

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.diagnostics = list(diagnostics)
        super().__init__("\n".join(problem.headline for problem in self.diagnostics))

    def __reduce__(self) -> tuple[type[DeckError], tuple[list[Diagnostic]]]:
        return type(self), (self.diagnostics,)

    @classmethod
    def at(cls, place: Place, message: str, kind: str = "") -> DeckError:
        return cls([Diagnostic("error", place, message, kind=kind)])


class Problems:
    """Collects diagnostics: one error a field, and a bounded number of each kind."""

    def __init__(self) -> None:
        self.found: list[Diagnostic] = []
        self.error_count = 0
        self._faulted: set[tuple[str, int, int]] = set()
        self._kinds: Counter[tuple[Severity, str]] = Counter()

    def error(self, place: Place, message: str, *, fix: str | None = None, kind: str = "") -> None:
        if not self.has_error_at(place):
            self._faulted.add(place[:3])
            self.error_count += 1
            self._add(Diagnostic("error", place, message, fix, kind))

    def warn(
        self,
        place: Place,
        message: str,
        *,
        fix: str | None = None,
        kind: str = "",
        swap_with: int | None = None,
    ) -> None:
        if not self.has_error_at(place):
            self._add(Diagnostic("warning", place, message, fix, kind, swap_with=swap_with))

    def has_any_at(self, place: Place) -> bool:
        return any(problem.place[:3] == place[:3] for problem in self.found)

    def has_error_at(self, place: Place) -> bool:
        return place[:3] in self._faulted

    def _add(self, problem: Diagnostic) -> None:
        self._kinds[problem.severity, problem.kind] += 1
        if self._kinds[problem.severity, problem.kind] <= MOST_OF_A_KIND:
            self.found.append(problem)


def errors_in(diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
    return [problem for problem in diagnostics if problem.severity == "error"]


def counted(count: int, noun: str, plural: str = "") -> str:
    """`1 card`, `1,200 cards`."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"
