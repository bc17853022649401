"""Lines of text, and a chart in the room below them that answers to the arrows and the mouse."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import replace
from typing import TYPE_CHECKING

from textual import events
from textual.geometry import Offset, Region
from textual.strip import Strip

from ..widgets.inks import LIGHT
from ..widgets.line_view import LineView

if TYPE_CHECKING:
    from ....decks.output.plots import Plot
    from ...charts.canvas import Canvas
    from ...charts.chart import Chart
    from ...charts.look import Look

LEAST_ROWS_BELOW_TEXT = 9
_WHEEL_ZOOM = 2**0.5
_TO_THE_END = 1_000_000


class ChartLines(LineView):
    """Of a chart that has changed, only the cells that differ are sent to the terminal.

    A chart that is `alone` leaves its title to a caption. `on_change` follows each move of its view.
    """

    def __init__(
        self,
        scopes: tuple[str, ...],
        on_change: Callable[[], None],
        on_failure: Callable[[Exception], None],
        *,
        ascii_only: bool,
        alone: bool,
    ) -> None:
        super().__init__(scopes)
        self._on_change, self._on_failure = on_change, on_failure
        self._ascii_only, self._alone = ascii_only, alone
        self.chart: Chart | None = None
        self._canvas: Canvas | None = None
        self._held_at: Offset | None = None

    def look(self, hidden: Collection[int] = ()) -> Look:
        from ...charts.look import Look

        width, height = self.size if self.size else self.app.size
        return Look(
            width - 1,
            height - self.line_count,
            colour=not self.app.no_color,
            ascii_only=self._ascii_only,
            hidden=hidden,
            dark=self.app.theme != LIGHT.name,
            titled=not self._alone,
            readings=self._alone,
        )

    def show_plot(self, plot: Plot | None, hidden: Collection[int] = ()) -> None:
        """The same quantities from another run keep the zoom and the cursor."""
        before, self.chart, self._canvas = self.chart, None, None
        if plot:
            from ...charts.graph import chart_of

            self.chart = chart_of(plot, self.look(hidden))
            if before:
                self.chart.take_view_of(before)
        self.refresh()

    @property
    def shows_chart(self) -> bool:
        has_room = self._alone or self.size.height - self.line_count >= LEAST_ROWS_BELOW_TEXT
        return bool(self.chart) and has_room

    def chart_text(self) -> list[str]:
        from ...charts.graph import without_colour

        return without_colour(self.chart) if self.chart else []

    def change(self, action: Callable[[Chart], object]) -> None:
        if not (self.chart and self.shows_chart):
            return
        action(self.chart)
        before, self._canvas = self._canvas, self.chart.canvas()
        if before and (before.width, before.height) == (self._canvas.width, self._canvas.height):
            for row, column, width in self._canvas.changes_from(before):
                self.refresh(Region(column, self.line_count + row, width, 1))
        else:
            self.refresh()
        self._on_change()

    def render_lines(self, crop: Region) -> list[Strip]:
        # The size is known no sooner than this, and a chart drawn to a guess would flicker.
        if (chart := self.chart) and self.shows_chart:
            try:
                if (look := replace(self.look(), hidden=chart.look.hidden)) != chart.look:
                    chart.set_look(look)
                    self._canvas = None
                self._canvas = self._canvas or chart.canvas()
            except Exception as failure:
                self.chart = None
                self.call_later(self._on_failure, failure)
        return super().render_lines(crop)

    def render_line(self, y: int) -> Strip:
        canvas, row, plain = self._canvas, y - self.line_count, self.inks.plain
        if not (canvas and self.shows_chart and 0 <= row < canvas.height):
            return super().render_line(y)
        segments = canvas.segments(row, plain, colour=not self.app.no_color)
        return Strip(segments, canvas.width).crop_extend(0, self.size.width, plain)

    def _step(self, right: int, down: int, otherwise: Callable[[], None]) -> None:
        self.change(lambda chart: chart.step(right, down)) if self.shows_chart else otherwise()

    def _turn(self, pages: int, otherwise: Callable[[], None]) -> None:
        self.change(lambda chart: chart.turn_to(chart.page + pages)) if self.shows_chart else otherwise()

    def go_left(self) -> None:
        self._step(-1, 0, super().go_left)

    def go_right(self) -> None:
        self._step(1, 0, super().go_right)

    def go_up(self) -> None:
        self._step(0, -1, super().go_up)

    def go_down(self) -> None:
        self._step(0, 1, super().go_down)

    def go_start(self) -> None:
        self._step(-_TO_THE_END, 0, super().go_start)

    def go_end(self) -> None:
        self._step(_TO_THE_END, 0, super().go_end)

    def go_page_up(self) -> None:
        self._turn(-1, super().go_page_up)

    def go_page_down(self) -> None:
        self._turn(1, super().go_page_down)

    def on_mouse_down(self, event: events.MouseDown) -> None:
        self._held_at = event.offset
        self._by_mouse(event, lambda _: None)

    def on_mouse_move(self, event: events.MouseMove) -> None:
        held_at, self._held_at = self._held_at, event.offset if event.button else None
        if held_at and event.button:
            self._by_mouse(event, lambda chart: chart.drag(*(event.offset - held_at)), point=False)
        elif self.has_focus:
            self._by_mouse(event, lambda _: None)

    def on_mouse_scroll_up(self, event: events.MouseScrollUp) -> None:
        self._by_mouse(event, lambda chart: chart.zoom_by(_WHEEL_ZOOM))

    def on_mouse_scroll_down(self, event: events.MouseScrollDown) -> None:
        self._by_mouse(event, lambda chart: chart.zoom_by(1 / _WHEEL_ZOOM))

    def _by_mouse(
        self, event: events.MouseEvent, then: Callable[[Chart], None], *, point: bool = True
    ) -> None:
        def action(chart: Chart) -> None:
            if point:
                chart.point_at(event.x, event.y - self.line_count)
            then(chart)

        try:
            self.change(action)
        except Exception as failure:
            self._on_failure(failure)
