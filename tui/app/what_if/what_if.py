"""The views of the sweep and of the history, and what can be done with a past run."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING

from ....decks.problems import counted
from ..editor.deck_pane import DeckPane
from ..results.history import MOST_BYTES, MOST_PINS, PastRun, Run
from ..results.results_pane import ResultsPane
from ..results.runner import Runner
from ..widgets.messenger import Messenger
from ..widgets.scopes import COMPARE, DECK, PLOTS, SUMMARY, SWEEP
from .history_view import HistoryView, labels_of
from .sweep_view import SweepView

if TYPE_CHECKING:
    from .sweeper import Sweeper


class WhatIf:
    """`show` brings up a view. `on_change` follows a change of the deck's options."""

    def __init__(
        self,
        runner: Runner,
        messenger: Messenger,
        deck: DeckPane,
        results: ResultsPane,
        *,
        show: Callable[[str], None],
        on_change: Callable[[], None],
        ascii_only: bool,
    ) -> None:
        self._runner, self._messenger, self._deck, self._results = runner, messenger, deck, results
        self._show, self._on_change = show, on_change
        self.sweep = SweepView(runner, messenger, ascii_only=ascii_only)
        self.history = HistoryView(runner, messenger, ascii_only=ascii_only)
        results.add_views(self.sweep, self.history)

    @cached_property
    def sweeper(self) -> Sweeper:
        from .sweeper import Sweeper

        return Sweeper(self._runner, self._messenger, self._deck, self.sweep, self._show)

    def show_sweep(self) -> None:
        """The other views follow, so that they plot and save the sweep too."""
        if past := self._runner.history.last_sweep:
            self._runner.show(past)
        self._show(SWEEP)

    def open_chosen(self) -> None:
        if past := self.history.chosen:
            self._runner.show(past)
            self._show(SWEEP if past.run.sweep else SUMMARY)

    def toggle_pin(self) -> None:
        if not (past := self._chosen_single("pinned")):
            return
        if not past.is_pinned and not self._runner.history.has_room_to_pin(past):
            limit = f"{MOST_PINS} runs and {MOST_BYTES // 10**6} MB"
            self._messenger.tell(f"Pins are limited to {limit}; unpin another first.", "warning")
            return
        past.is_pinned = not past.is_pinned
        self.history.take_run()

    def overlay(self) -> None:
        """Of the pinned runs and the chosen one, as the history's own detail is."""
        from ....decks.sweep.side_by_side import side_by_side

        chosen = self.history.chosen
        runs = [it for it in self._runner.history.runs if it.is_pinned or (it is chosen and it.run.is_single)]
        if len(runs) < 2:
            self._messenger.tell("Pin a run with p, and choose or pin another.", "warning")
            return

        def together(_: object) -> Run:
            results = (past.run.result for past in runs)
            result = side_by_side(list(zip(labels_of(runs), results, strict=True)))
            return Run(runs[-1].run.parsed, result, 0, is_single=False)

        def show(run: Run) -> None:
            self._runner.show(PastRun(0, run, 0))
            self._show(PLOTS)
            self._messenger.tell(
                f"These are {counted(len(runs), 'run')} together; F5 has their values, and y the history."
            )

        self._runner.start(together, show)

    def toggle_baseline(self) -> None:
        if not (past := self._chosen_single("the baseline")):
            return
        history = self._runner.history
        history.baseline = None if history.baseline is past else past
        if not history.baseline:
            self._results.show_run()
            self._messenger.tell("The previous run is the baseline again.")
            return
        self._results.compare.use_previous()
        self.history.take_run()
        if history.shown is past or not (self._runner.latest and self._runner.latest.is_single):
            self._messenger.tell(f"F6 will compare other runs with run {past.number}.")
        else:
            self._show(COMPARE)

    def restore(self) -> None:
        if not (past := self.history.chosen):
            return
        document, parsed = self._runner.document(), past.run.parsed
        has_other_options = document.options != parsed.options or document.program != parsed.program.name
        has_other_cards = tuple(document.buffer.cards) != parsed.deck.cards
        document.program, document.options = parsed.program.name, parsed.options
        self._deck.editor.replace_all(parsed.deck.cards)
        document.buffer.version += 1
        self._on_change()
        self._runner.show(past)
        self._show(DECK)
        words = f"The deck {'and options are' if has_other_options else 'is'} as in run {past.number}."
        self._messenger.tell(words + " Ctrl+Z brings the cards back." * has_other_cards)

    def _chosen_single(self, purpose: str) -> PastRun | None:
        past = self.history.chosen
        if past and not past.run.is_single:
            self._messenger.tell(f"A sweep cannot be {purpose}; open one of its runs first.", "warning")
            return None
        return past
