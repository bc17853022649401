"""A folder's cases and their verdicts, which come in from the workers."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import closing
from functools import partial
from pathlib import Path

from textual.message_pump import MessagePump

from ....decks.problems import DeckError
from ....decks.suite.accepting import accept_as_reviewed
from ....decks.suite.case_options import Choices, choices_for
from ....decks.suite.cases import SuiteCase, find_cases
from ....decks.suite.stamps import Stamps, stamps_of
from ....decks.suite.verdicts import Verdict, failed, verify_as_finished
from ...faults import describe_fault
from ..widgets.background import Background, Ticket


class SuiteRun:
    """A case that has no entry in `verdicts` is waiting or running. Raises DeckError if there is no case."""

    def __init__(self, root: Path, given: Choices, owner: MessagePump) -> None:
        self.root, self.given, self._owner = root, given, owner
        self.found = find_cases(root)
        self.verdicts: dict[SuiteCase, Verdict] = {}
        self.on_change: Callable[[], None] = lambda: None
        self._stamps: dict[SuiteCase, Stamps] = {}
        self._runs: dict[SuiteCase, Background] = {}
        self._accepting: set[SuiteCase] = set()

    @property
    def is_busy(self) -> bool:
        return bool(self._runs or self._accepting)

    def catch_up(self) -> None:
        """Find the cases again, and run those that have no verdict for their files as they now are."""
        try:
            self.found = find_cases(self.root)
        except DeckError:
            self.found.cases = []
        stamps = {case: self._stamps_of(case) for case in self.found.cases}
        current = {case for case, now in stamps.items() if self._stamps.get(case) == now}
        self.verdicts = {case: verdict for case, verdict in self.verdicts.items() if case in current}
        self._runs = {case: run for case, run in self._runs.items() if case in current}
        self._stamps = stamps
        settled = {*self.verdicts, *self._runs, *self._accepting}
        self._start([case for case in self.found.cases if case not in settled])
        self.on_change()

    def run_again(self, case: SuiteCase | None = None) -> None:
        """One case, or all."""
        if case:
            self.verdicts.pop(case, None)
        else:
            self.stop()
            self.verdicts.clear()
        self.catch_up()

    def stop(self) -> None:
        """An accept is left to finish."""
        for run in self._runs.values():
            run.cancel()
        self._runs.clear()

    def accept(self, verdict: Verdict, then: Callable[[Verdict], None]) -> None:
        case = verdict.case

        def done(outcome: Verdict) -> None:
            self._accepting.discard(case)
            self.catch_up()
            then(outcome)

        del self.verdicts[case]
        self._accepting.add(case)
        work = Background(self._owner, lambda failure: done(failed(case, describe_fault(failure))))
        work.start(lambda _: accept_as_reviewed(verdict, self.given), done)
        self.on_change()

    def _stamps_of(self, case: SuiteCase) -> Stamps:
        try:
            choices = choices_for(case, self.given)
        except DeckError:
            return stamps_of(case.files)
        named = (choices.errata, choices.options.tape)
        return stamps_of([*case.files, *(path for path in named if isinstance(path, Path))])

    def _start(self, cases: Sequence[SuiteCase]) -> None:
        def take(verdict: Verdict) -> None:
            if self._runs.get(verdict.case) is run:
                del self._runs[verdict.case]
                self.verdicts[verdict.case] = verdict
                self.on_change()

        def break_off(failure: Exception) -> None:
            for case in cases:
                take(failed(case, describe_fault(failure)))

        def work(ticket: Ticket) -> None:
            with closing(verify_as_finished(cases, self.given, ticket.check)) as verdicts:
                for verdict in verdicts:
                    self._owner.call_later(partial(take, verdict))

        if cases:
            run = Background(self._owner, break_off)
            self._runs |= dict.fromkeys(cases, run)
            run.start(work, lambda _: None)
