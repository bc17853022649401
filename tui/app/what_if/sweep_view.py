"""The rows of a sweep, over its plots."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from rich.text import Text

from ...terminal import inert
from ..results.history import Run
from ..results.runner import Runner
from ..widgets.messenger import Messenger
from ..widgets.scopes import SWEEP
from .row_view import RowView

if TYPE_CHECKING:
    from ....decks.output.result import Table

_ROWS_MEASURED = 2000
_ROWS_PER_STATUS_LINE = 12


class SweepView(RowView):
    SCOPE = SWEEP

    def __init__(self, runner: Runner, messenger: Messenger, *, ascii_only: bool) -> None:
        super().__init__(runner, messenger, ascii_only=ascii_only)
        self.run: Run | None = None
        self._table: Table | None = None
        self._plot_index = self._columns_scrolled = 0
        self.lines.sideways = self._scroll_columns

    def reset(self) -> None:
        self.run = self._table = None
        self.lines.chosen = self._plot_index = self._columns_scrolled = 0

    def fill(self, run: Run) -> None:
        past = self.runner.history.last_sweep
        if not past or past.run is not self.run:
            self.reset()
        if not past:
            self.say("There is no sweep yet. Put the cursor on a field of the deck, and press Ctrl+B.")
            return
        from ....decks.sweep.table import table_for_reading

        assert past.run.sweep
        self.run, self._table = past.run, self._table or table_for_reading(past.run.sweep)
        self._list(self._table, len(past.run.sweep.axes))

    def plain_lines(self) -> Iterable[str]:
        return self.run.result.printout if self.run else ()

    @property
    def chosen_status(self) -> str:
        return str(self._table.cells[-1][self.lines.chosen]) if self._table else ""

    def turn_plot(self, step: int) -> None:
        self._plot_index += step
        self.show_detail()

    def show_detail(self) -> None:
        from ....decks.sweep.listing import OK, TOPICS_OF_THE_PLAN

        if not self.run:
            return
        case, status = self.run.result.cases[0], self.chosen_status
        room = max(self.size.height // _ROWS_PER_STATUS_LINE, 1)
        words = textwrap.wrap(inert(status), self.width, max_lines=room) if status != OK else []
        self._plot_index %= len(case.plots) or 1
        plot = case.plots[self._plot_index] if case.plots else None
        self.set_detail([Text(line, self.inks.severity["warning"]) for line in words], plot)
        about = "; ".join(it.text for it in case.summary if it.topic in TOPICS_OF_THE_PLAN)
        self.set_caption(about, f"plot {self._plot_index + 1} of {len(case.plots)}" * bool(plot))

    def _list(self, table: Table, swept: int) -> None:
        from ....decks.sweep.listing import OK, cell_text

        inks, last = self.inks, len(table.columns) - 1
        self._columns_scrolled = max(min(self._columns_scrolled, last - swept - 1), 0)
        heads = [table.columns, *[table.units] * any(table.units)]
        measured = ([*map(cell_text, row)] for row in table.rows(0, _ROWS_MEASURED))
        widths = [max(map(len, column)) for column in zip(*heads, *measured, strict=True)]
        shown = [*range(swept), *range(swept + self._columns_scrolled, last)]

        def joined(cells: Sequence[str], mark: str = " ") -> str:
            return inert(mark + "  ".join(cells[n].rjust(widths[n]) for n in shown if n < len(cells)))

        def row_at(index: int) -> Text:
            *cells, status = map(cell_text, next(table.rows(index, index + 1)))
            if status == OK:
                return Text(joined(cells))
            if all(cell == "-" for cell in cells[swept:]):
                del cells[swept:]
            return Text(f"{joined(cells, '!')}  {inert(status)}", inks.severity["warning"])

        headings = [Text(joined(it), ink) for it, ink in zip(heads, (inks.key, inks.faint), strict=False)]
        for heading in headings:
            heading.truncate(self.width, overflow="ellipsis")
        self.set_rows(headings, len(table), row_at)

    def _scroll_columns(self, step: int) -> None:
        self._columns_scrolled += 1 if step > 0 else -1
        self.take_run()
