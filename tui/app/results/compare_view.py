"""This run's printout beside an original, or beside the previous run's."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from rich.text import Text
from textual.app import ComposeResult

from ....decks.deck import Deck
from ....decks.problems import DeckError, counted
from ...terminal import by_columns, inert
from ..widgets.background import Ticket
from ..widgets.drawing import Bar
from ..widgets.messenger import Messenger
from ..widgets.scopes import COMPARE
from .fitted_line import fitted
from .result_view import ResultView
from .runner import Run, Runner

if TYPE_CHECKING:
    from ....decks.compare import Comparison, Difference
    from ....decks.compare.original import Original
    from ....decks.suite.stamps import Stamps

_SIGNS = {"missing line": "<", "extra line": ">", "erratum": "e", "unchecked": "?", "set aside": "~"}
_NO_FAULTS = ("erratum", "unchecked", "set aside")
_LEGEND = "! differs   e known erratum   < > on one side only   ? unchecked   ~ set aside"
_WATCH_SECONDS = 1


@dataclass(frozen=True)
class Compared:
    """`marks` are the differences and errata in order, each with its row; `marks_by_row` has the rest too."""

    other: str
    theirs: Sequence[str]
    ours: Sequence[str]
    comparison: Comparison
    marks: list[tuple[int, Difference]]
    marks_by_row: dict[int, list[Difference]]
    is_tape_changed: bool = False
    passes_with: str = ""
    original: Original | None = None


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
        # What the verdict rests on: the deck's folder, in which a printout may appear, and the files read.
        self._sources: tuple[Path | None, Path | None] = None, None
        self._folder: Stamps = ()
        self._files: Stamps = ()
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
        self._folder = ()
        self._show(None)

    def fill(self, run: Run) -> None:
        self._folder = ()
        self._show(None)
        if not run.is_single:
            self.say("These are several runs together. Open one of them to compare it.")
            return
        self._folder, self._files = self._stamp_folder(), self._stamp_files(run)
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
        self.working.start(lambda ticket: _compare(run, other, name, ticket), self._show)

    def badge(self) -> Text | None:
        """The verdict and its baseline, for the row of tabs."""
        warning = self.inks.severity["warning"]
        if self._is_out_of_date():
            self.call_later(self._catch_up)
            return None
        if not self.compared:
            return Text(f" cannot read {inert(self._failure)}", warning) if self._failure else None
        if self.compared.is_tape_changed:
            return Text(" stale: the tape has changed", warning)
        comparison, other = self.compared.comparison, inert(self.compared.other.removesuffix(" (excerpt)"))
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
        article = "the " * compared.other.startswith(("original", "previous"))
        words = f"Against {article}{compared.other}: {compared.comparison.summary}"
        words += f"; it passes with {compared.passes_with}" * bool(compared.passes_with)
        return Text.assemble((inert(words), badge.style))

    def _is_out_of_date(self) -> bool:
        if not self._folder:
            return False
        from ....decks.suite.stamps import are_current

        document = self.runner.document()
        is_same = self._sources == (document.source, document.original)
        return not (is_same and are_current(self._folder + self._files))

    def _catch_up(self) -> None:
        if (run := self.runner.latest) and self._is_out_of_date():
            self._folder = self._stamp_folder()
            if self._stamp_files(run) == self._files:
                self._on_verdict()
            else:
                self.take_run()

    def _stamp_folder(self) -> Stamps:
        from ....decks.suite.stamps import stamps_of

        document = self.runner.document()
        self._sources = document.source, document.original
        return stamps_of(path.parent for path in self._sources if path)

    def _stamp_files(self, run: Run) -> Stamps:
        from ....decks.suite.baseline import files_of
        from ....decks.suite.stamps import stamps_of

        printout, tape = self._printout(), run.parsed.tape.path if run.parsed.tape else None
        return stamps_of([*(files_of(printout) if printout else ()), *filter(None, [tape])])

    def resized(self) -> None:
        self._redraw()

    def plain_lines(self) -> Iterable[str]:
        from ....decks.compare.wording import describe

        if compared := self.compared:
            yield from (f"line {mark.line}: {describe(mark, compared.other)}" for _, mark in compared.marks)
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

    def _printout(self) -> Path | None:
        from ....decks.suite.baseline import printout_of

        document = self.runner.document()
        return document.original or printout_of(document.source)

    def _original(self) -> Original | None:
        from ....decks.suite.baseline import original_at

        if not (printout := self._printout()):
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
        self._titles.show(Text(f"{inert(compared.other):<{self._half}.{self._half}}    this run", inks.key))
        words = listing_hint(compared.passes_with) if compared.passes_with else _LEGEND
        if self._current >= 0:
            mark = compared.marks[self._current][1]
            alike = compared.comparison.errata if mark.kind == "erratum" else compared.comparison.differences
            words = f"{alike.index(mark) + 1:,} of {len(alike):,}, line {mark.line}: "
            words += describe(mark, compared.other.removesuffix(" (excerpt)"))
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


def _compare(run: Run, other: Run | Original, name: str, ticket: Ticket) -> Compared | DeckError:
    from ....decks.compare import compare
    from ....decks.compare.original import Original
    from ....decks.program import Tolerance

    ours, program, flags = list(run.result.printout), run.parsed.program, ""
    if isinstance(other, Original):
        try:
            comparison = other.compare(ours, program, ticket.check)
            flags = "" if comparison.passed else other.passes_with(run.parsed, ticket.check)
        except DeckError as failure:
            return failure
        name = "original" if comparison.other == "original" else other.path.name
        name += " (excerpt)" * other.rules.excerpt
    else:
        # Both ran on this machine, so a change in the last digit is a change.
        comparison = compare(
            ours,
            other.result.printout,
            tolerance=Tolerance(units=0),
            pictures=program.pictures,
            strict=True,
            progress=ticket.check,
        )
    their_rows = {line: row for row, (line, _) in enumerate(comparison.rows)}
    our_rows = {line: row for row, (_, line) in enumerate(comparison.rows)}

    def placed(found: list[Difference]) -> list[tuple[int, Difference]]:
        rows = (
            their_rows.get(it.line, 0) if it.original else our_rows.get(it.computed_line, 0) for it in found
        )
        return sorted(zip(rows, found, strict=True), key=lambda pair: (pair[0], pair[1].column))

    marks = placed(comparison.differences + comparison.errata)
    by_row: dict[int, list[Difference]] = {}
    for row, mark in marks + placed(comparison.unchecked + comparison.set_aside):
        by_row.setdefault(row, []).append(mark)
    theirs = comparison.original_lines
    original, is_tape_changed = other if isinstance(other, Original) else None, _is_tape_changed(run)
    return Compared(name, theirs, ours, comparison, marks, by_row, is_tape_changed, flags, original)


def _is_tape_changed(run: Run) -> bool:
    tape = run.parsed.tape
    if not (tape and tape.path) or tape is run.parsed.options.tape:
        return False
    try:
        return Deck.open(tape.path).to_bytes() != tape.to_bytes()
    except DeckError:
        return True
