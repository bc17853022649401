"""Running the deck off the UI thread."""

from __future__ import annotations

import time
from dataclasses import dataclass
from typing import TYPE_CHECKING

from textual.timer import Timer

from ....decks.deck import Deck
from ....decks.options import Options
from ....decks.problems import DeckError, counted, errors_in
from ..widgets.background import Background, Ticket

if TYPE_CHECKING:
    from ....decks.output.result import Result
    from ....decks.parsed_deck import Reading
    from ..workbench import Workbench

_QUICK_SECONDS = 1.0


@dataclass(frozen=True)
class Run:
    reading: Reading
    result: Result
    seconds: float


class Runner:
    def __init__(self, workbench: Workbench) -> None:
        self._bench = workbench
        self.latest: Run | None = None
        self.previous: Run | None = None
        self.is_live = False
        self.running = Background(workbench, self._failed)
        self._is_asked_for = False
        self._key_time = 0.0
        self._ticker: Timer | None = None

    @property
    def _may_take_focus(self) -> bool:
        """Not from someone who has gone on typing, whose letters would turn into commands."""
        return self._is_asked_for and self._key_time == Ticket.last_key_time

    @property
    def is_stale(self) -> bool:
        if not self.latest:
            return False
        document, ran = self._bench.document, self.latest.reading
        is_same_program = document.program in (None, ran.program.name)
        return not (is_same_program and document.options == ran.options and document.buffer.holds(ran.deck))

    def forget(self) -> None:
        self.running.cancel()
        self.latest = self.previous = None

    def run(self, *, asked_for: bool = True) -> None:
        document = self._bench.document
        request = document.buffer.deck(), document.program, document.options
        self._is_asked_for, self._key_time = asked_for, Ticket.last_key_time
        self.running.start(lambda ticket: _perform(*request, ticket), self._ran)
        if asked_for:
            self._bench.tell("")
        self._ticker = self._ticker or self._bench.set_interval(0.2, self._tick)

    def cancel(self) -> None:
        self.running.cancel()
        self._bench.tell("The run was cancelled.", "warning")

    def toggle_live(self) -> None:
        self.is_live = not self.is_live
        self._bench.tell("Quick decks re-run as you edit." if self.is_live else "Decks run on Ctrl+R only.")
        self.run_if_live()

    def run_if_live(self) -> None:
        check = self._bench.deck.check
        is_wanted = self.is_live and (self.is_stale or not self.latest)
        if not is_wanted or errors_in(check.diagnostics) or (self.running.is_busy and self._is_asked_for):
            return
        if self.latest and self.latest.seconds > _QUICK_SECONDS:
            self._bench.tell("This deck is too slow to re-run as you edit; Ctrl+R runs it.")
        else:
            self.run(asked_for=False)

    def _tick(self) -> None:
        if not self.running.is_busy and self._ticker:
            self._ticker.stop()
            self._ticker = None
        self._bench.refresh_bars()

    def _ran(self, run: Run) -> None:
        self.previous, self.latest = self.latest, run
        bench, result = self._bench, run.result
        words = f"Ran {result.program.upper()} in {run.seconds:.2f} s"
        words += f", {counted(len(result.diagnostics), 'warning')} (F8)." if result.diagnostics else "."
        if result.punched and (result.punched.deck_cards or not result.punched.is_tape):
            words += f" F9 passes its output on to {result.punched.program.upper()}."
        elif others := run.reading.program.alternatives:
            words += f" Ctrl+U runs it as {others[0].upper()}."
        else:
            words += " F3 has the printout, F4 plots, F5 values."
        if not self.is_stale:
            bench.deck.show_problems(result.diagnostics)
        bench.results.show_run()
        if self._may_take_focus:
            bench.bring_results_into_view()
        bench.tell(words)

    def _failed(self, failure: Exception) -> None:
        bench = self._bench
        if not isinstance(failure, DeckError):
            bench.report_failure(failure)
            return
        bench.deck.catch_up(exactly=True)
        bench.deck.show_problems(failure.diagnostics)
        if self._may_take_focus and not bench.deck.check.reading:
            bench.choices.program()
            return
        if self._may_take_focus:
            bench.show_deck()
        bench.tell(
            f"Not run: {counted(len(errors_in(failure.diagnostics)), 'error')}. F8 goes to the list.", "error"
        )


def _perform(deck: Deck, program: str | None, options: Options, ticket: Ticket) -> Run:
    from ....decks.engine import read_deck, run_reading

    start = time.perf_counter()
    reading = read_deck(deck, program, options, lambda _: ticket.check())
    return Run(reading, run_reading(reading, ticket.check), time.perf_counter() - start)
