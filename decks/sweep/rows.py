"""One run of a sweep, and the little that is kept of it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from ..cards.card_edit import read_fields
from ..deck import Deck
from ..engine import run_parsed
from ..options import Options, Progress
from ..output.export import flattened
from ..output.overlay import as_curves, plot_named
from ..output.plots import LinePlot
from ..output.result import Case, Result
from ..problems import DeckError, Diagnostic, errors_in
from ..registry import program_named
from ..workers import task_progress
from .changes import Changed, Target, with_values
from .points import Point

_MOST_WARNINGS = 10
_MOST_ELEMENTS = 100
_SHOWN = re.compile(r"(?P<name>[^\[@]*)(?P<element>(?:\[[0-9]+\])*)(?:@(?P<case>[0-9]{1,9}))?")


class Column(NamedTuple):
    """One number or word of a result. `asked_as` is the shown value that it is, or is an element of."""

    name: str
    unit: str
    label: str
    asked_as: str


@dataclass(frozen=True, slots=True)
class Row:
    """`settings` are the swept values as they were read, and `problems` say why if the run has no values."""

    state: Literal["ran", "refused", "failed"]
    settings: tuple[float | str, ...] = ()
    columns: tuple[Column, ...] = ()
    values: tuple[Any, ...] = ()
    problems: tuple[Diagnostic, ...] = ()
    unmet: str = ""
    # Which case the values are from, and of how many.
    case: tuple[int, int] = (1, 1)
    plot: LinePlot | None = None
    # What could have been asked for; the titles only where no plot was found.
    value_names: tuple[str, ...] = ()
    plot_titles: tuple[str, ...] = ()


@dataclass(frozen=True)
class Recipe:
    """What all the runs of a sweep share. It is sent to the workers, as a reading of the deck cannot be.

    `case` is the one whose values are shown, from 1.
    """

    deck: Deck
    program: str
    options: Options
    targets: tuple[Target, ...]
    shown: tuple[str, ...]
    overlay: str | None
    case: int

    def changed(self, point: Point, progress: Progress | None = None) -> Changed:
        base = read_fields(self.deck, program_named(self.program), self.options)
        texts, computed = zip(*point, strict=True)
        return with_values(base, self.targets, texts, computed=computed, progress=progress)

    def row(self, task: tuple[Point, bool]) -> Row:
        """The task is a point, and whether its plot is wanted."""
        point, wants_plot = task
        settings: tuple[float | str, ...] = ()
        try:
            parsed, settings, _ = self.changed(point)
            result = run_parsed(parsed, task_progress)
        except DeckError as refusal:
            return Row("refused", settings, problems=tuple(errors_in(refusal.diagnostics)[:1]))
        cases_read = max((use.case for use in parsed.uses.values() if use.layout.title != "stop"), default=0)
        number = self.case if self.case <= cases_read == len(result.cases) else 1
        case = result.cases[number - 1] if result.cases else Case()
        shown = self.shown or case.answer_names
        found = [it for name in shown for it in _values_named(result, case, name)]
        plot = plot_named(case, self.overlay) if wants_plot and self.overlay is not None else None
        return Row(
            "ran",
            settings,
            tuple(column for column, _ in found),
            tuple(value for _, value in found),
            tuple(result.diagnostics[:_MOST_WARNINGS]),
            result.unmet,
            (number, len(result.cases)),
            as_curves(plot) if plot else None,
            tuple(_names_in(case)),
            tuple(it.title for it in case.plots) if wants_plot and not plot else (),
        )


def _values_named(result: Result, case: Case, asked: str) -> Iterator[tuple[Column, Any]]:
    """For `dipole`, `dipole[0]` or `dipole[0]@2`, which is that of the second case."""
    match = _SHOWN.fullmatch(asked)
    if not match or (match["case"] and not 0 < int(match["case"]) <= len(result.cases)):
        return
    case = result.cases[int(match["case"]) - 1] if match["case"] else case
    name = next((it for it in case.values if it.lower() == match["name"].lower()), None)
    if name is None:
        return
    at = f"@{match['case']}" if match["case"] else ""
    elements: Sequence[tuple[str, Any]] = [
        it for it in flattened("", case.values[name]) if it[0].startswith(match["element"])
    ]
    for element, value in elements[:_MOST_ELEMENTS]:
        yield Column(match["name"] + element + at, case.units[name], case.label_of(name), asked), value


def _names_in(case: Case) -> Iterator[str]:
    for name, value in case.values.items():
        yield f"{name}[0..{len(value) - 1}]" if isinstance(value, list) and value else name
