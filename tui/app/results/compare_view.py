"""This run's printout beside an original, or beside the previous run's."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from rich.text import Text
from textual.app import ComposeResult

from ....decks.problems import DeckError, counted
from ...terminal import by_columns, inert
from ..widgets.drawing import Bar
from ..widgets.messenger import Messenger
from ..widgets.scopes import COMPARE
from .baseline_watch import BaselineWatch
from .compared import Compared, compare_run
from .fitted_line import fitted
from .result_view import ResultView
from .runner import Run, Runner

if TYPE_CHECKING:
    from ....decks.compare.original import Original

_SIGNS = {"missing line": "<", "extra line": ">", "erratum": "e", "unchecked": "?", "set aside": "~"}
_NO_FAULTS = ("erratum", "unchecked", "set aside")
_LEGEND = "! differs   e known erratum   < > on one side only   ? unchecked   ~ set aside"
_WATCH_SECONDS = 1


class CompareView(ResultView):
    SCOPE = COMPARE

    def __init__(self, runner: Runner, messenger: Messenger, on_verdict: Callable[[], None]) -> None:
        super().__init__(runner, messenger)
        self._on_verdict = on_verdict
        self.compared: Compared | None = None
        self._titles, self._detail = Bar(), Bar(shaded=True, height=2)
        self._wants_previous = False
        self._flips_excerpt = False
        self._current = -1
        self._failure = ""
        self._watch = BaselineWatch(runner)
        self._shift = 0
        self.lines.sideways = self._shift_by

    def compose(self) -> ComposeResult:
        caption, lines = super().compose()
        yield from (caption, self._titles, lines, self._detail)

    def on_mount(self) -> None:
        self.set_interval(_WATCH_SECONDS, self._catch_up)

    def take_run(self) -> None:
        """Compared at once even out of sight, because its tab shows the verdict."""
        super().take_run()
        self.fill_if_needed()

    def reset(self) -> None:
        self._wants_previous = self._flips_excerpt = False
        self._watch.stop()
        self._show(None)

    def fill(self, run: Run) -> None:
        self._watch.stop()
        self._show(None)
        if not run.is_single:
            self.say("These are several runs together. Open one of them to compare it.")
            return
        self._watch.start(run)
        try:
            original = self._original()
        except DeckError as failure:
            self._show(failure)
            return
        other = self.runner.previous if self._wants_previous or not original else original
        if other is None:
            lack = "There is no previous run yet." if original else "This deck has no printout of its own."
            self.say(lack, "Run again to compare with this run, or press f to choose a printout.")
            return
        self.say("Comparing...")
        name = self.runner.previous_name
        self.working.start(lambda ticket: compare_run(run, other, name, ticket), self._show)

    def badge(self) -> Text | None:
        """The verdict and its baseline, for the row of tabs."""
        warning = self.inks.severity["warning"]
        if self._watch.is_out_of_date:
            self.call_later(self._catch_up)
            return None
        if not self.compared:
            return Text(f" cannot read {inert(self._failure)}", warning) if self._failure else None
        if self.compared.is_tape_changed:
            return Text(" stale: the tape has changed", warning)
        comparison, other = self.compared.comparison, inert(self.compared.other)
        if comparison.differences:
            return Text(f" {counted(len(comparison.differences), 'difference')} from {other}", warning)
        if not comparison.passed:
            return Text(f" no figure matches {other}", warning)
        unchecked = f", {len(comparison.unchecked):,} unchecked" if comparison.unchecked else ""
        return Text(f" matches {other}{unchecked}", self.inks.good)

    def verdict(self) -> Text | None:
        """The same in full, for the summary."""
        badge, compared = self.badge(), self.compared
        if not (badge and compared) or compared.is_tape_changed:
            return badge and Text.assemble((f"Not compared:{badge.plain}", badge.style))
        article = "the " * (compared.other in ("original", "previous run"))
        words = f"Against {article}{compared.title}: {compared.comparison.summary}"
        words += f"; it passes with {compared.passes_with}" * bool(compared.passes_with)
        return Text.assemble((inert(words), badge.style))

    def _catch_up(self) -> None:
        if (run := self.runner.latest) and self._watch.is_out_of_date:
            if self._watch.have_files_changed(run):
                self.take_run()
            else:
                self._on_verdict()

    def resized(self) -> None:
        self._redraw()

    def plain_lines(self) -> Iterable[str]:
        from ....decks.compare.wording import describe

        if compared := self.compared:
            yield from (f"line {mark.line}: {describe(mark, compared.title)}" for _, mark in compared.marks)
            yield compared.comparison.summary

    def next(self) -> None:
        self._go_to(self._current + 1)

    def previous(self) -> None:
        self._go_to(max(self._current, 0) - 1)

    def toggle_other(self) -> None:
        self._wants_previous = not self._wants_previous
        self.take_run()

    def use_previous(self) -> None:
        self._wants_previous = True
        self.take_run()

    def toggle_excerpt(self) -> None:
        self._flips_excerpt = not self._flips_excerpt
        self.take_run()

    def choose_file(self) -> None:
        from ..widgets.file_picker import FilePicker

        def chosen(path: Path) -> None:
            self.runner.document().original = path.absolute()
            self._wants_previous = self._flips_excerpt = False
            self.take_run()

        self.messenger.ask(FilePicker("Compare with the printout"), chosen)

    def _original(self) -> Original | None:
        from ....decks.suite.baseline import original_at

        if not (printout := self._watch.printout()):
            return None
        original = original_at(printout)
        rules = replace(original.rules, excerpt=original.rules.excerpt != self._flips_excerpt)
        return replace(original, rules=rules)

    def _show(self, compared: Compared | DeckError | None) -> None:
        self.compared = compared if isinstance(compared, Compared) else None
        self._failure = (
            Path(compared.diagnostics[0].place.file).name if isinstance(compared, DeckError) else ""
        )
        self._current, self._shift = -1, 0
        self._titles.show()
        self._detail.show()
        if isinstance(compared, DeckError):
            self.say(compared.diagnostics[0].place.file, compared.diagnostics[0].message)
        elif compared:
            comparison = compared.comparison
            self.set_caption(comparison.summary)
            self.lines.set_lines(len(comparison.rows), 0, self._row)
            self._redraw()
        self._on_verdict()

    @property
    def _half(self) -> int:
        return max((self.size.width - 5) // 2, 10)

    def _go_to(self, index: int) -> None:
        if not self.compared or not self.compared.marks:
            self.messenger.tell("There are no differences to go to.")
            return
        self._current = index % len(self.compared.marks)
        row, self._shift = self.compared.marks[self._current][0], 0
        self.lines.reveal(row)
        self._redraw()

    def _shift_by(self, columns: int) -> None:
        self._shift = max(min(self._shift + columns, 400), -400)
        self._redraw()

    def _redraw(self) -> None:
        from ....decks.compare.wording import describe, listing_hint

        compared, inks = self.compared, self.inks
        if not compared:
            return
        self._titles.show(Text(f"{inert(compared.title):<{self._half}.{self._half}}    this run", inks.key))
        words = listing_hint(compared.passes_with) if compared.passes_with else _LEGEND
        if self._current >= 0:
            mark = compared.marks[self._current][1]
            alike = compared.comparison.errata if mark.kind == "erratum" else compared.comparison.differences
            words = f"{alike.index(mark) + 1:,} of {len(alike):,}, line {mark.line}: "
            words += describe(mark, compared.other)
        lines = Text(inert(words)).wrap(self.app.console, max(self.size.width - 2, 20))
        self._detail.show(*(Text.assemble(" ", line) for line in lines[:2]))
        self.lines.refresh()

    def _row(self, row: int) -> Text:
        compared, inks = self.compared, self.inks
        if not compared:
            return Text()
        their_line, our_line = compared.comparison.rows[row]
        theirs = Text(by_columns(compared.theirs[their_line - 1]) if their_line else "")
        ours = Text(by_columns(compared.ours[our_line - 1]) if our_line else "")
        marks = compared.marks_by_row.get(row, [])
        current = compared.marks[self._current][1] if self._current >= 0 else None
        for mark in marks:
            style = inks.severity["warning" if mark.kind in _NO_FAULTS else "error"] + inks.underline
            style = inks.chosen if mark is current else style
            theirs.stylize(style, mark.column - 1, mark.column - 1 + len(mark.original))
            ours.stylize(style, mark.computed_column - 1, mark.computed_column - 1 + len(mark.computed))
        sign = min((_SIGNS.get(mark.kind, "!") for mark in marks), default="│")
        sign_style = inks.severity["warning" if sign in "e?~" else "error"] if marks else inks.faint
        focus = current if current in marks else marks[0] if marks else None
        is_picture = our_line in compared.comparison.picture_lines
        is_tight = max(len(theirs), len(ours)) > self._half and not is_picture
        sides = (theirs, focus.column if focus else 1), (ours, focus.computed_column if focus else 1)
        left, right = (
            fitted(text, column - 1, self._half, self._shift, tight=is_tight) for text, column in sides
        )
        return Text.assemble(left, " ", (sign, sign_style), "  ", right)
