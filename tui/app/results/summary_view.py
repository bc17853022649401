"""The answer in a few lines, with the warnings, the comparison's verdict and the main plot."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from rich.text import Text

from ....decks.problems import counted
from ...terminal import inert
from ..editor.problem_rows import problem_rows
from ..widgets.messenger import Messenger
from ..widgets.scopes import RESULTS, SUMMARY
from .chart_lines import LEAST_ROWS_BELOW_TEXT, ChartLines
from .result_view import ResultView, case_prefix
from .runner import Run, Runner

if TYPE_CHECKING:
    from ....decks.output.result import Result

_MOST_WARNINGS = 3


class SummaryView(ResultView):
    SCOPE = SUMMARY
    lines: ChartLines

    def __init__(
        self, runner: Runner, messenger: Messenger, verdict: Callable[[], Text | None], *, ascii_only: bool
    ) -> None:
        lines = ChartLines(
            (SUMMARY, RESULTS), lambda: None, messenger.report_failure, ascii_only=ascii_only, alone=False
        )
        super().__init__(runner, messenger, lines)
        self._verdict, self._ascii_only = verdict, ascii_only
        self._run: Run | None = None
        self._texts: list[Text] = []
        # The place of the main plot among all those of the run.
        self.plot_index = 0

    def reset(self) -> None:
        self._run, self._texts = None, []
        self.lines.show_plot(None)

    def fill(self, run: Run) -> None:
        self._run, cases = run, run.result.cases
        self.write()
        numbered = [(number, case, plot) for number, case in enumerate(cases, 1) for plot in case.plots]
        self.plot_index = next((n for n, (_, case, plot) in enumerate(numbered) if plot is case.main_plot), 0)
        if numbered:
            number, _, plot = numbered[self.plot_index]
            self.lines.show_plot(replace(plot, title=case_prefix(run, number) + plot.title))
        else:
            self.lines.show_plot(None)
        self.set_caption(
            f"Summary of {run.result.program.upper()}", counted(len(cases), "case") * (len(cases) > 1)
        )

    def resized(self) -> None:
        self.write()

    def plain_lines(self) -> Iterable[str]:
        return (text.plain.rstrip() for text in self._texts)

    def write(self) -> None:
        """What concerns the whole run follows the answer, unless a long answer would push it out of sight."""
        if not self._run:
            return
        width, height = self.size if self.size else self.app.size
        answer, notes = (
            list(self._answer(self._run.result, width - 3)),
            list(self._notes(self._run, width - 3)),
        )
        parts = (answer, notes) if len(answer) + len(notes) < height - 1 else (notes, answer)
        gap = [Text()] * bool(notes and answer)
        self._texts = [Text.assemble(" ", text) for text in (*parts[0], *gap, *parts[1])]
        # The blank line above the plot gives way, if the plot needs it. The caption has a line too.
        spare = height - 1 - len(self._texts) - LEAST_ROWS_BELOW_TEXT
        self.lines.set_texts([*self._texts, *[Text()] * (spare > 0)])

    def _answer(self, result: Result, width: int) -> Iterator[Text]:
        from ....decks.output.summary import case_heading, findings_of, laid_out

        inks = self.inks
        for number, case in enumerate(result.cases, 1):
            if heading := case_heading(result, number):
                line = Text.assemble((inert(heading), inks.strong))
                line.truncate(width, overflow="ellipsis")
                yield line
            indent = "  " * bool(heading)
            for topic, text, finding in laid_out(
                findings_of(case), width - len(indent), ascii_only=self._ascii_only
            ):
                ink = inks.severity["warning"] if finding.concern else ""
                yield Text.assemble(indent, (inert(topic), inks.accent), (inert(text), ink))

    def _notes(self, run: Run, width: int) -> Iterator[Text]:
        from ....decks.output.summary import wrapped

        inks, result, console = self.inks, run.result, self.app.console
        if result.unmet:
            yield from Text.assemble((inert(result.unmet), inks.severity["error"])).wrap(console, width)
        first = result.diagnostics[:_MOST_WARNINGS]
        yield from (text for _, text in problem_rows(first, run.parsed.deck.name, width, inks))
        if more := len(result.diagnostics) - len(first):
            yield Text.assemble((f"and {counted(more, 'more warning')}", inks.severity["warning"]), " (F8)")
        if verdict := self._verdict():
            *lines, last = wrapped(verdict.plain, width - len(" (F6)"))
            style = verdict.spans[0].style if verdict.spans else verdict.style
            yield from (Text.assemble((line, style)) for line in lines)
            yield Text.assemble((last, style), (" (F6)", inks.faint))
