"""What the reader found: each field's place and value, by READ statement and by card."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..deck import Deck
from ..fortran.formats import Slot
from ..problems import Place, Problems
from .layout import Field, Layout


class CannotFollowError(Exception):
    """The cards that follow cannot be found. The problem that caused it is already recorded."""


class Entry(NamedTuple):
    """A field as found in `card[start:end]`. `slot` is where its format puts it.

    `value` is None if the text is no number. `sound` is false too if the value is out of range.
    """

    field: Field
    subscript: int
    card: int
    start: int
    end: int
    slot: Slot
    value: int | float | str | None
    sound: bool = True

    @property
    def label(self) -> str:
        return f"{self.field.name}({self.subscript})" if self.subscript else self.field.name

    def place(self, deck: Deck) -> Place:
        return deck.place(self.card, self.start + 1, self.end, self.label)


class CardUse(NamedTuple):
    """How one card was read. `form` is "columns", "free" or "list" (a BASIC DATA statement)."""

    layout: Layout
    case: int
    entries: tuple[Entry, ...]
    form: str = "columns"


@dataclass
class CardValues:
    """The values of one READ statement. A real that could not be read is NaN."""

    layout: Layout
    entries: list[Entry]
    deck: Deck
    problems: Problems

    @property
    def sound(self) -> bool:
        """Whether every field was read and in range, so that checks across fields mean something."""
        return all(entry.sound for entry in self.entries)

    def entry(self, field: Field, row: int = 0) -> Entry:
        """`row` counts the repeats of a field in the layout's `each`, from 0."""
        layout = self.layout
        if field in layout.fields:
            return self.entries[layout.fields.index(field)]
        return self.entries[layout.size(row) + layout.each.index(field)]

    def place(self, field: Field, row: int = 0) -> Place:
        return self.entry(field, row).place(self.deck)

    def real(self, field: Field) -> float:
        return _as_real(self.entry(field))

    def integer(self, field: Field) -> int:
        """For a value that does not decide which cards follow; 0 if it could not be read."""
        value = self.entry(field).value
        return int(value) if isinstance(value, int | float) else 0

    def count(self, field: Field) -> int:
        """For a value that decides which cards follow. If it is bad, the reader gives up on the case."""
        entry = self.entry(field)
        if not entry.sound or not isinstance(entry.value, int | float):
            raise CannotFollowError
        return int(entry.value)

    def text(self, field: Field) -> str:
        return str(self.entry(field).value or "").rstrip()

    def by_name(self) -> dict[str, float]:
        """The numeric `fields` by name, as a NAMELIST prints them."""
        entries = self.entries[: len(self.layout.fields)]
        return {entry.field.name: entry.value for entry in entries if isinstance(entry.value, int | float)}

    def reals(self) -> NDArray[np.float64]:
        """The layout's `fields`, in order."""
        return np.array([_as_real(entry) for entry in self.entries[: len(self.layout.fields)]])

    def rows(self) -> NDArray[np.float64]:
        """The layout's `each`, a row for each repeat."""
        values = [_as_real(entry) for entry in self.entries[len(self.layout.fields) :]]
        return np.array(values, dtype=float).reshape(-1, len(self.layout.each))

    def texts(self) -> list[str]:
        """The layout's `each` as text, blanks kept."""
        return [str(entry.value) for entry in self.entries[len(self.layout.fields) :]]

    def error(self, field: Field, message: str, *, row: int = 0, kind: str = "") -> None:
        self.problems.error(self.place(field, row), message, kind=kind)

    def warn(self, field: Field, message: str, *, row: int = 0) -> None:
        self.problems.warn(self.place(field, row), message, kind=field.name)


def _as_real(entry: Entry) -> float:
    return float(entry.value) if isinstance(entry.value, int | float) else np.nan
