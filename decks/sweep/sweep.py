"""A sweep: its plan, and its rows as they come in."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from concurrent.futures import Future
from contextlib import closing
from dataclasses import replace
from typing import Any

from ..options import Progress
from ..parsed_deck import ParsedDeck
from ..problems import DeckError, Diagnostic, Place, counted
from ..workers import WorkerDiedError, as_finished
from .changes import FLAG, targets_named
from .levels import Axis, axis_of, mixed_units
from .points import count_combinations, every_combination, latin_hypercube
from .rows import Recipe, Row

MOST_OVERLAID = 12


class Sweep:
    """`assignments` are names, each with its values as typed. Raises DeckError if they will not do.

    `shown` names the values to keep; by default, the answers. `overlay` names a plot to keep, and "" the
    main one. `rows` fills as `run` goes, so a sweep that is stopped has the rows so far.
    """

    def __init__(
        self,
        parsed: ParsedDeck,
        assignments: Sequence[tuple[str, str]],
        *,
        shown: Sequence[str] = (),
        overlay: str | None = None,
        samples: int | None = None,
        seed: int = 0,
    ) -> None:
        if not assignments:
            raise DeckError.at(FLAG, "say what to vary, as in --set R1=60,96,120 or --set R1=60:120:7")
        targets = targets_named(parsed, [name for name, _ in assignments])
        _refuse_other_errors(parsed, {spot.card for target in targets for spot in target.spots})
        self.parsed, self.assignments = parsed, assignments
        self.axes = [
            axis_of(parsed, target, text, is_sampled=bool(samples))
            for target, (_, text) in zip(targets, assignments, strict=True)
        ]
        self.news = [news for axis in self.axes if (news := mixed_units(axis))]
        self.sample_seed = seed if samples and samples < count_combinations(self.axes) else None
        if samples and self.sample_seed is not None:
            self.points = latin_hypercube(self.axes, samples, seed)
        else:
            self.points = every_combination(self.axes)
        if samples and samples > len(self.points):
            there = counted(len(self.points), "combination")
            self.news.append(f"running all of the {there}; LOW:HIGH with no COUNT samples a whole range")
        unique = tuple(dict.fromkeys(shown))
        self.recipe = Recipe(
            parsed.deck,
            parsed.program.name,
            parsed.options,
            (*targets,),
            unique,
            overlay,
            _case_of(self.axes),
        )
        self.rows: dict[int, Row] = {}
        self._shared: dict[Any, Any] = {}

    def run(
        self,
        jobs: int | None = None,
        progress: Progress | None = None,
        tell: Callable[[str], object] | None = None,
    ) -> None:
        """`tell` hears at once of a shown value that the first run lacks, since that may be a slip."""
        count = len(self.points)
        plotted = {round(n * (count - 1) / (MOST_OVERLAID - 1)) for n in range(MOST_OVERLAID)}
        wants_plots = self.recipe.overlay is not None
        tasks = [(point, wants_plots and index in plotted) for index, point in enumerate(self.points)]
        with closing(as_finished(self.recipe.row, tasks, jobs, progress)) as finished:
            for index, future in finished:
                row = self.rows[index] = self._compacted(self._row_of(future))
                if tell and row.state == "ran" and len(self.rows) < count:
                    if lacking := {*self.recipe.shown} - {column.asked_as for column in row.columns}:
                        tell(f"the first run has no value '{min(lacking)}'; going on, as others may")
                    tell = None

    def _row_of(self, future: Future[Row]) -> Row:
        try:
            return future.result()
        except WorkerDiedError as death:
            cause = str(death)
        except MemoryError:
            cause = "there is not enough memory for this run"
        except Exception as fault:
            cause = f"a fault in magdeck, not in your deck ({type(fault).__name__}: {fault})"
        return Row("failed", problems=(Diagnostic("error", Place(self.parsed.deck.name), cause),))

    def _compacted(self, row: Row) -> Row:
        """Each row arrives with its own copy of what most rows have in common."""
        share = self._shared.setdefault
        return replace(
            row,
            columns=share(row.columns, row.columns),
            problems=share(row.problems, row.problems),
            value_names=share(row.value_names, row.value_names),
        )


def _case_of(axes: Sequence[Axis]) -> int:
    """The first that holds a field which varies, or else a field that is set. `@all` chooses none."""
    placed = [axis for axis in axes if axis.target.case]
    varied = [axis for axis in placed if axis.varies]
    return min((axis.target.case for axis in varied or placed), default=1)


def _refuse_other_errors(parsed: ParsedDeck, swept_cards: set[int]) -> None:
    """A field that is no number, on a card that is not swept, would refuse every run."""
    for error in parsed.errors:
        use = parsed.uses.get(error.place.card) if error.place.file == parsed.deck.name else None
        if use and error.place.card not in swept_cards and any(it.value is None for it in use.entries):
            raise DeckError(parsed.diagnostics)
