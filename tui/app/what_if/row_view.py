"""A list of runs over the detail of the chosen one."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from rich.text import Text
from textual.app import ComposeResult

from ..results.chart_lines import ChartLines
from ..results.result_view import ResultView
from ..results.runner import Runner
from ..widgets.drawing import Bar
from ..widgets.line_view import RowList
from ..widgets.messenger import Messenger
from ..widgets.scopes import RESULTS

if TYPE_CHECKING:
    from ....decks.output.plots import Plot

_ROWS_FOR_DETAIL = 12
_LEAST_ROWS = 3


class _Rows(RowList):
    def choose(self, index: int) -> None:
        before = self.chosen
        super().choose(index)
        if self.chosen != before:
            self._on_choice()


class RowView(ResultView):
    lines: RowList

    def __init__(self, runner: Runner, messenger: Messenger, *, ascii_only: bool) -> None:
        rows = _Rows((self.SCOPE, RESULTS), self.show_detail, id=self.SCOPE.lower())
        super().__init__(runner, messenger, rows)
        self.ascii_only = ascii_only
        self._headings = Bar()
        self._detail = ChartLines(
            (), lambda: None, messenger.report_failure, ascii_only=ascii_only, alone=False
        )
        self._detail.can_focus = False
        self.lines.styles.overflow_x = self._detail.styles.overflow_x = "hidden"

    def compose(self) -> ComposeResult:
        caption, rows = super().compose()
        yield from (caption, self._headings, rows, self._detail)

    @property
    def width(self) -> int:
        return (self.size.width or self.app.size.width) - 2

    def show_detail(self) -> None:
        raise NotImplementedError

    def resized(self) -> None:
        self.take_run()

    def say(self, *lines: str) -> None:
        self._headings.show()
        self.set_detail([], None)
        self.lines.styles.height = len(lines) + 1
        super().say(*lines)

    def set_rows(self, headings: Sequence[Text], count: int, row_at: Callable[[int], Text]) -> None:
        height = self.size.height or self.app.size.height - 4
        room = max(min(height - 1 - len(headings) - _ROWS_FOR_DETAIL, height // 2 - 2), _LEAST_ROWS)
        self._headings.styles.height = len(headings)
        self._headings.show(*(Text.assemble(" ", text) for text in headings))
        self.lines.styles.height = min(count, room)
        self.lines.set_rows(count, row_at)
        self.call_after_refresh(lambda: self.lines.reveal(self.lines.chosen))
        self.show_detail()

    def set_detail(self, texts: Sequence[Text], plot: Plot | None) -> None:
        rule = Text("─" * (self.width + 2), self.inks.faint)
        self._detail.set_texts([rule, *(Text.assemble(" ", text) for text in texts)] if texts or plot else [])
        self._detail.show_plot(None)
        self._detail.show_plot(plot)
