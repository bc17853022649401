"""The runs of one deck, within a bound on their memory."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ....decks.output.result import Result
    from ....decks.parsed_deck import ParsedDeck
    from ....decks.sweep.sweep import Sweep

MOST_RUNS = 100
MOST_BYTES = 300_000_000
MOST_PINS = 8

_BYTES_PER_CARD = 2000
_BYTES_PER_LINE = 200
_BYTES_PER_SWEPT_RUN = 1000
# The lines of a longer printout are made on demand, from arrays that the tables already count.
_MOST_STORED_LINES = 100_000


@dataclass(frozen=True, eq=False)
class Run:
    """`change` says how its deck and options differ from those of the run that was shown before it.

    A sweep, or some runs side by side, is shown as a run is, but it is no single run of its deck.
    """

    parsed: ParsedDeck
    result: Result
    seconds: float
    change: str = ""
    sweep: Sweep | None = None
    is_single: bool = True


@dataclass(eq=False)
class PastRun:
    number: int
    run: Run
    size_bytes: int
    is_pinned: bool = False


@dataclass
class History:
    """The oldest runs go first. Pins, the baseline, the last sweep and the last two shown stay."""

    runs: list[PastRun] = field(default_factory=list)
    shown: PastRun | None = None
    # The last two single runs that were shown, the later one last.
    singles: tuple[PastRun, ...] = ()
    last_sweep: PastRun | None = None
    baseline: PastRun | None = None

    @property
    def pinned(self) -> list[PastRun]:
        return [past for past in self.runs if past.is_pinned]

    @property
    def compared_with(self) -> PastRun | None:
        """The baseline, or else the run that was shown before. No run is compared with itself."""
        others = (self.baseline, *reversed(self.singles))
        return next((past for past in others if past and past is not self.shown), None)

    def add(self, run: Run) -> None:
        number = self.runs[-1].number + 1 if self.runs else 1
        self.runs.append(PastRun(number, run, _size_bytes(run)))
        self.show(self.runs[-1])
        for past in list(self.runs):
            if len(self.runs) <= MOST_RUNS and sum(it.size_bytes for it in self.runs) <= MOST_BYTES:
                break
            if not past.is_pinned and past not in (self.last_sweep, self.baseline, *self.singles):
                self.runs.remove(past)

    def show(self, past: PastRun) -> None:
        self.shown = past
        if past.run.sweep:
            self.last_sweep = past
        elif past.run.is_single and past not in self.singles[-1:]:
            self.singles = *self.singles[-1:], past

    def has_room_to_pin(self, past: PastRun) -> bool:
        pinned = [*self.pinned, past]
        return len(pinned) <= MOST_PINS and sum(it.size_bytes for it in pinned) <= MOST_BYTES


def _size_bytes(run: Run) -> int:
    """An estimate, from the arrays, the printout and the field map. Deferred curves are left unmade."""
    from ....decks.output.deferred import Deferred

    cases, tape = run.result.cases, run.parsed.tape
    cells = sum(len(table) * len(table.columns) for case in cases for table in case.tables.values())
    for plot in (plot for case in cases for plot in case.plots):
        cells += 0 if isinstance(plot.series, Deferred) else sum(2 * len(it.x) for it in plot.series)
        cells += plot.values.size if hasattr(plot, "values") else 0
    cards = len(run.parsed.deck.cards) + (len(tape.cards) if tape else 0)
    lines = min(len(run.result.printout), _MOST_STORED_LINES)
    swept = len(run.sweep.points) if run.sweep else 0
    return 8 * cells + _BYTES_PER_CARD * cards + _BYTES_PER_LINE * lines + _BYTES_PER_SWEPT_RUN * swept
