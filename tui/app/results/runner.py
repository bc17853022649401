"""Running the deck off the UI thread."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from typing import TypeVar

from textual.timer import Timer

from ....decks.deck import Deck
from ....decks.options import Options
from ....decks.problems import DeckError, Diagnostic, counted, errors_in
from ...time_left import TimeLeft
from ..documents.document import Document
from ..widgets.background import Background, Ticket
from ..widgets.messenger import Messenger
from .history import History, PastRun
from .history import Run as Run

Outcome = TypeVar("Outcome")

_QUICK_SECONDS = 1.0


class Runner:
    def __init__(
        self,
        document: Callable[[], Document],
        messenger: Messenger,
        *,
        on_run: Callable[[Run], None],
        on_refusal: Callable[[DeckError], None],
        on_progress: Callable[[], None],
    ) -> None:
        self.document, self.messenger = document, messenger
        self._on_run, self._on_refusal, self._on_progress = on_run, on_refusal, on_progress
        self.history = History()
        self.is_live = False
        self.running = Background(messenger, self._failed)
        self._is_asked_for = False
        self._key_time = 0.0
        self._stop: Callable[[], None] | None = None
        self._time_left = TimeLeft()
        self._ticker: Timer | None = None

    @property
    def latest(self) -> Run | None:
        """The run that the results show."""
        return self.history.shown.run if self.history.shown else None

    @property
    def previous(self) -> Run | None:
        """The run to compare with: the baseline if one is chosen, or else the one shown before."""
        other = self.history.compared_with
        return other.run if other else None

    @property
    def previous_name(self) -> str:
        other = self.history.compared_with
        return f"run {other.number}" if other and other is self.history.baseline else "previous run"

    @property
    def last_single(self) -> Run | None:
        return self.history.singles[-1].run if self.history.singles else None

    @property
    def time_left(self) -> str:
        return self._time_left.in_words(self.running.ticket.share_done) if self.running.ticket else ""

    @property
    def may_take_focus(self) -> bool:
        """Not from someone who has gone on typing, whose letters would turn into commands."""
        return self._is_asked_for and self._key_time == Ticket.last_key_time

    @property
    def is_stale(self) -> bool:
        if not self.latest or not (self.latest.is_single or self.latest.sweep):
            return False
        document, ran = self.document(), self.latest.parsed
        is_same_program = document.program in (None, ran.program.name)
        return not (is_same_program and document.options == ran.options and document.buffer.holds(ran.deck))

    def forget(self) -> None:
        self.running.cancel()
        self.history = History()

    def resume(self, history: History) -> None:
        """Show the run that `history` shows, without running it again."""
        self.running.cancel()
        self.history, self._is_asked_for = history, False
        if self.latest:
            self._on_run(self.latest)

    def run(self, *, asked_for: bool = True) -> None:
        document = self.document()
        request = document.buffer.deck(), document.program, document.options, self.last_single
        self.start(
            lambda ticket: _perform(*request, ticket, self._tell_from_thread), self._ran, asked_for=asked_for
        )

    def start(
        self,
        work: Callable[[Ticket], Outcome],
        done: Callable[[Outcome], None],
        *,
        asked_for: bool = True,
        stop: Callable[[], None] | None = None,
    ) -> None:
        """Work that shows its progress as a run does. A sweep can `stop` early, so nothing else ends it."""
        if self._stop and self.running.is_busy:
            self.messenger.tell("A sweep is still running. Esc stops it, and keeps its rows.", "warning")
            return
        self._is_asked_for, self._key_time = asked_for, Ticket.last_key_time
        self._stop, self._time_left = stop, TimeLeft()
        self.running.start(work, done)
        if asked_for:
            self.messenger.tell("")
        self._ticker = self._ticker or self.messenger.set_interval(0.2, self._tick)

    def add(self, run: Run) -> None:
        self.history.add(run)
        self._on_run(run)

    def show(self, past: PastRun) -> None:
        if past is not self.history.shown:
            self.history.show(past)
            self._on_run(past.run)

    def cancel(self) -> None:
        if stop := self._stop:
            self._stop, self._key_time = None, Ticket.last_key_time
            stop()
            return
        self.running.cancel()
        self.messenger.tell("The run was cancelled.", "warning")

    def toggle_live(self, problems: Sequence[Diagnostic]) -> None:
        self.is_live = not self.is_live
        self.messenger.tell(
            "Quick decks re-run as you edit." if self.is_live else "Decks run on Ctrl+R only."
        )
        self.run_if_live(problems)

    def run_if_live(self, problems: Sequence[Diagnostic]) -> None:
        is_wanted = self.is_live and (self.is_stale or not self.latest)
        if not is_wanted or errors_in(problems) or (self.running.is_busy and self._is_asked_for):
            return
        if self.last_single and self.last_single.seconds > _QUICK_SECONDS:
            self.messenger.tell("This deck is too slow to re-run as you edit; Ctrl+R runs it.")
        else:
            self.run(asked_for=False)

    def _tick(self) -> None:
        if not self.running.is_busy and self._ticker:
            self._ticker.stop()
            self._ticker = None
        self._on_progress()

    def _ran(self, run: Run) -> None:
        from ....decks.output.next_programs import usable_programs

        self.add(run)
        result = run.result
        words = f"Ran {result.program.upper()} in {run.seconds:.2f} s"
        words += f", {counted(len(result.diagnostics), 'warning')} (F8)." if result.diagnostics else "."
        if programs := usable_programs(result):
            words += f" F9 passes its output on to {' or '.join(map(str.upper, programs))}."
        elif others := run.parsed.program.alternatives:
            words += f" Ctrl+U runs it as {others[0].upper()}."
        else:
            words += " F3 has the printout, F4 plots, F5 values."
        self.messenger.tell(words)

    def _failed(self, failure: Exception) -> None:
        if isinstance(failure, DeckError):
            self._on_refusal(failure)
        else:
            self.messenger.report_failure(failure)

    def _tell_from_thread(self, news: str) -> None:
        self.messenger.call_later(self.messenger.tell, f"{news.capitalize()}...")


def _perform(
    deck: Deck,
    program: str | None,
    options: Options,
    before: Run | None,
    ticket: Ticket,
    tell: Callable[[str], None],
) -> Run:
    from ....decks.engine import read_deck, run_parsed
    from ....decks.sweep.difference import what_changed

    start = time.perf_counter()
    parsed = read_deck(deck, program, options, lambda _: ticket.check())
    result = run_parsed(parsed, ticket.check, tell)
    seconds = time.perf_counter() - start
    return Run(parsed, result, seconds, what_changed(before.parsed, parsed) if before else "")
