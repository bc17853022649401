"""The plots of a result, as graphs or as a line printer would draw them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from rich.text import Text

from ..widgets.messenger import Messenger
from ..widgets.scopes import PLOTS
from .result_view import Gallery, case_prefix
from .runner import Run, Runner

if TYPE_CHECKING:
    from ....decks.output.plots import Plot, Series


class PlotView(Gallery):
    SCOPE = PLOTS

    def __init__(self, runner: Runner, messenger: Messenger, *, ascii_only: bool) -> None:
        super().__init__(runner, messenger)
        self._ascii_only = ascii_only
        self._plots: Sequence[Plot] = ()
        self._hidden: dict[int, set[int]] = {}
        self._printer_form = False
        self._drawn: list[Text] = []

    @property
    def _series(self) -> Sequence[Series]:
        return getattr(self._plots[self.index], "series", ()) if self._plots else ()

    def reset(self) -> None:
        super().reset()
        self._plots, self._hidden, self._drawn = (), {}, []

    def fill(self, run: Run) -> None:
        numbered = [(number, plot) for number, case in enumerate(run.result.cases, 1) for plot in case.plots]
        self._plots, self._drawn = [plot for _, plot in numbered], []
        self.set_titles([case_prefix(run, n) + plot.title for n, plot in numbered], "This run has no plots.")

    def resized(self) -> None:
        if self._plots:
            self.show_item()

    def plain_lines(self) -> Iterable[str]:
        return (text.plain for text in self._drawn)

    def toggle_form(self) -> None:
        self._printer_form = not self._printer_form
        self.go_to(self.index)

    def take_text(self, character: str) -> None:
        """A digit hides the series that it marks, or else the one at that place in the legend."""
        marks = [series.mark for series in self._series]
        if character in "123456789" and (character in marks or int(character) <= len(marks)):
            index = marks.index(character) if character in marks else int(character) - 1
            self._hide(self._hidden.get(self.index, set()) ^ {index})

    def choose_series(self) -> None:
        from ..widgets.dialogs import Ticks

        series, hidden = self._series, self._hidden.get(self.index, set())
        if not series:
            self.messenger.tell("This plot has no series to hide.")
            return
        ticks = Ticks("Series to show", [(it.label, index not in hidden) for index, it in enumerate(series)])
        self.messenger.ask(ticks, lambda shown: self._hide(set(range(len(series))) - shown))

    def show_item(self) -> None:
        plot = self._plots[self.index]
        hidden = frozenset(index for index in self._hidden.get(self.index, ()) if index < len(self._series))
        form = "line printer" if self._printer_form else "graph"
        state = f"{len(hidden)} hidden (h), {form}" if hidden else form
        self.set_caption(self.titles[self.index], f"{state}, {self.position}")
        size = max(self.size.width - 1, 30), max(self.size.height - 1, 10)
        modes = not self.app.no_color, self._ascii_only, self._printer_form

        def draw(_: object) -> list[Text]:
            from ...charts.graph import Look, draw

            return [Text.from_ansi(line) for line in draw(plot, Look(*size, *modes, hidden))]

        self.working.start(draw, self._show_drawn)

    def _show_drawn(self, texts: list[Text]) -> None:
        self._drawn = texts
        self.lines.set_texts(texts)
        if len(texts) > self.size.height:
            self.messenger.tell("This plot is larger than the screen; the arrows scroll it.")

    def _hide(self, hidden: set[int]) -> None:
        self._hidden[self.index] = hidden
        self.show_item()
