"""The one neutral result that the app, the exports and the comparison consume."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..problems import Diagnostic
from .plots import Plot
from .printout import Printout

Cells = NDArray[Any] | Sequence[Any]

_VALUES_FOR_AN_ANSWER = 5


@dataclass(frozen=True)
class Table:
    """Columns of equal length; `cells[i]` is the column named `columns[i]`."""

    columns: tuple[str, ...]
    units: tuple[str, ...]
    cells: tuple[Cells, ...]

    def __len__(self) -> int:
        return len(self.cells[0])

    def column(self, name: str) -> NDArray[Any]:
        return np.asarray(self.cells[self.columns.index(name)])

    def rows(self, start: int = 0, stop: int | None = None) -> Iterator[tuple[Any, ...]]:
        """Rows of plain Python values, converted a batch at a time."""
        stop = len(self) if stop is None else min(stop, len(self))
        for first in range(start, stop, 4096):
            batch = (column[first : min(first + 4096, stop)] for column in self.cells)
            yield from zip(*map(to_python, batch), strict=True)


def axis_columns(
    pattern: str, vectors: NDArray[Any], unit: str, axes: str = "xyz"
) -> dict[str, tuple[NDArray[Any], str]]:
    """Rows of vectors as a table's columns. `pattern` has a {} for the axis: `b{}`."""
    return {pattern.format(axis): (column, unit) for axis, column in zip(axes, vectors.T, strict=True)}


@dataclass(frozen=True)
class Finding:
    """One line of a summary. A `concern` is an outcome that the user would not want to overlook."""

    topic: str
    text: str
    concern: bool = False

    def __str__(self) -> str:
        return f"{self.topic}: {self.text}"


@dataclass
class Case:
    """One case's named values, tables and plots. Names are snake_case; a pure number's unit is empty.

    `summary` is the answer in words, and `answers` names the values that hold it, the chief one first.
    """

    title: str = ""
    values: dict[str, Any] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    tables: dict[str, Table] = field(default_factory=dict)
    plots: list[Plot] = field(default_factory=list)
    summary: list[Finding] = field(default_factory=list)
    answers: list[str] = field(default_factory=list)
    labels: dict[str, str] = field(default_factory=dict)

    def add_value(
        self, name: str, value: object, unit: str = "", *, label: str = "", answer: bool = False
    ) -> None:
        """A `label` is needed only where the name, with blanks for its underscores, does not read well."""
        self.values[name] = to_python(value)
        self.units[name] = unit
        if label:
            self.labels[name] = label
        if answer and name not in self.answers:
            self.answers.append(name)

    def summarise(self, topic: str, text: str, *, concern: bool = False) -> None:
        """Add a line to the summary: `summarise("Settling", "settled after 3.2 days")`."""
        self.summary.append(Finding(topic, text, concern))

    def label_of(self, name: str) -> str:
        return self.labels.get(name) or name.replace("_", " ").capitalize()

    @property
    def answer_names(self) -> list[str]:
        """The first few values stand in, if none is declared an answer."""
        return self.answers or list(self.values)[:_VALUES_FOR_AN_ANSWER]

    @property
    def main_plot(self) -> Plot | None:
        return next((plot for plot in self.plots if plot.main), self.plots[0] if self.plots else None)

    def add_table(self, name: str, /, **columns: tuple[Cells, str]) -> None:
        """Each keyword is a column: `radius=(array, "in")`."""
        cells, units = zip(*columns.values(), strict=True)
        self.tables[name] = Table(tuple(columns), units, cells)


@dataclass(frozen=True)
class Punched:
    """Cards or tape for another `program`: its whole deck, or a tape, which `deck_cards` read if given.

    `fault` says why the output cannot be used, if it cannot.
    """

    cards: Sequence[str]
    program: str
    deck_cards: Sequence[str] = ()
    fault: str = ""
    is_tape: bool = False

    def text(self) -> str:
        return "".join(card + "\n" for card in self.cards)


@dataclass(frozen=True)
class Offer:
    """A deck that another `program` could go on with. Its `cards` are made only when they are wanted.

    `cards` raises ValueError with the reason if there can be no such deck.
    """

    program: str
    purpose: str
    cards: Callable[[], Sequence[str]]


@dataclass(frozen=True)
class Result:
    program: str
    printout: Printout
    cases: list[Case]
    diagnostics: list[Diagnostic]
    punched: Punched | None = None
    unmet: str = ""
    offers: Sequence[Offer] = ()


def to_python(value: object) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, list | tuple | range):
        return [to_python(item) for item in value]
    return value
