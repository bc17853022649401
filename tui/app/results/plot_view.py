"""The plots of a result, as graphs that can be questioned, or as a line printer would draw them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from rich.text import Text

from ..widgets.messenger import Messenger
from ..widgets.scopes import PLOTS, RESULTS
from .chart_lines import ChartLines
from .result_view import Gallery, case_prefix
from .runner import Run, Runner

if TYPE_CHECKING:
    from ....decks.output.plots import Plot, Series


class PlotView(Gallery):
    SCOPE = PLOTS
    lines: ChartLines

    def __init__(self, runner: Runner, messenger: Messenger, *, ascii_only: bool) -> None:
        lines = ChartLines(
            (PLOTS, RESULTS), self._write_caption, messenger.report_failure, ascii_only=ascii_only, alone=True
        )
        super().__init__(runner, messenger, lines)
        self._plots: Sequence[Plot] = ()
        self._hidden: dict[int, set[int]] = {}
        self._printer_form = False
        self._printed: list[str] = []

    @property
    def _series(self) -> Sequence[Series]:
        return self._plots[self.index].series if self._plots else ()

    @property
    def _hidden_now(self) -> frozenset[int]:
        return frozenset(index for index in self._hidden.get(self.index, ()) if index < len(self._series))

    def reset(self) -> None:
        super().reset()
        self._plots, self._hidden, self._printed = (), {}, []
        self.lines.show_plot(None)

    def fill(self, run: Run) -> None:
        numbered = [(number, plot) for number, case in enumerate(run.result.cases, 1) for plot in case.plots]
        self._plots, self._printed = [plot for _, plot in numbered], []
        if not numbered:
            self.lines.show_plot(None)
        self.set_titles([case_prefix(run, n) + plot.title for n, plot in numbered], "This run has no plots.")

    def resized(self) -> None:
        if self._plots and self._printer_form:
            self.show_item()

    def plain_lines(self) -> Iterable[str]:
        return self._printed or [*self.titles[self.index : self.index + 1], *self.lines.chart_text()]

    def go_to(self, index: int) -> None:
        self.lines.show_plot(None)
        super().go_to(index)

    def toggle_form(self) -> None:
        self._printer_form = not self._printer_form
        self.go_to(self.index)

    def take_text(self, character: str) -> None:
        """A digit hides the series that it marks, or else the one at that place in the legend."""
        chart = self.lines.chart
        marks = [series.mark for series in self._series]
        listed = chart.numbers if chart else range(len(marks))
        if character in "123456789" and (character in marks or int(character) <= len(listed)):
            index = marks.index(character) if character in marks else listed[int(character) - 1]
            self._hide(self._hidden_now ^ {index})

    def choose_series(self) -> None:
        from ..widgets.dialogs import Ticks

        series, hidden = self._series, self._hidden_now
        if not series:
            self.tell("This plot has no series to hide.")
            return
        ticks = Ticks("Series to show", [(it.label, index not in hidden) for index, it in enumerate(series)])
        self.messenger.ask(ticks, lambda shown: self._hide(set(range(len(series))) - shown))

    def show_item(self) -> None:
        from ...charts.graph import draw

        plot, lines = self._plots[self.index], self.lines
        lines.set_texts([])
        look = replace(lines.look(self._hidden_now), printer=True, titled=False)
        self._printed = draw(plot, look) if self._printer_form else []
        lines.set_texts([Text(line) for line in self._printed])
        lines.show_plot(None if self._printer_form else plot, look.hidden)
        self._write_caption()

    def _write_caption(self) -> None:
        chart, hidden = self.lines.chart, self._hidden_now
        states = [f"{len(hidden)} hidden (h)"] * bool(hidden)
        if not chart:
            states.append("line printer" + " (arrows scroll)" * (len(self._printed) > self.size.height > 0))
        else:
            states += [f"zoom ×{chart.zoom:.3g} (0 resets)"] * (chart.zoom > 1)
            states += [f"part {chart.page + 1} of {len(chart.pages)} (PgDn)"] * (len(chart.pages) > 1)
        self.set_caption(self.titles[self.index], ", ".join([*states, f"plot {self.position}"]))

    def _hide(self, hidden: Iterable[int]) -> None:
        self._hidden[self.index] = set(hidden)
        self.show_item()
