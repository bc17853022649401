"""The views of a result, of which one shows."""

from __future__ import annotations

from collections.abc import Callable

from textual.app import ComposeResult

from ..widgets.drawing import Part
from ..widgets.messenger import Messenger
from .compare_view import CompareView
from .plot_view import PlotView
from .printout_view import PrintoutView
from .result_view import ResultView
from .runner import Runner
from .summary_view import SummaryView
from .table_view import TableView


class ResultsPane(Part):
    def __init__(
        self, runner: Runner, messenger: Messenger, on_verdict: Callable[[], None], *, ascii_only: bool
    ) -> None:
        super().__init__(id="results")
        self._on_verdict = on_verdict
        self.compare = CompareView(runner, messenger, self._compared)
        self.summary = SummaryView(runner, messenger, self.compare.verdict, ascii_only=ascii_only)
        self.printout = PrintoutView(runner, messenger)
        self.plots = PlotView(runner, messenger, ascii_only=ascii_only)
        self.tables = TableView(runner, messenger, ascii_only=ascii_only)
        self.views: tuple[ResultView, ...] = (
            self.summary,
            self.printout,
            self.plots,
            self.tables,
            self.compare,
        )
        self.current: ResultView = self.summary
        for view in self.views:
            view.display = view is self.current

    def add_views(self, *views: ResultView) -> None:
        """Before the pane is mounted."""
        self.views += views
        for view in views:
            view.display = False

    def compose(self) -> ComposeResult:
        yield from self.views

    def select(self, scope: str) -> None:
        self.current = next(view for view in self.views if scope == view.SCOPE)
        for view in self.views:
            view.display = view is self.current
        self.current.fill_if_needed()
        self.current.refresh_caption()

    def show_run(self) -> None:
        for view in self.views:
            view.take_run()

    def clear(self) -> None:
        for view in self.views:
            view.reset()
        self.show_run()

    def _compared(self) -> None:
        self.summary.write()
        self._on_verdict()
