"""Curves and points, with a cursor that goes from datum to datum."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ...decks.output.axes import name_and_unit
from ...decks.output.digits import rounded
from ...decks.output.plots import Array, LinePlot
from .canvas import BOLD, REVERSE, Canvas, Whole
from .chart import Chart, Point, reading, span_of, told_from_neighbours
from .frame import Entry, Frame, write_heading
from .look import Look
from .pens import QUARTER_MARK, Pen
from .plotter import Plotter
from .scales import CELL_ASPECT, Span

_DIGITS = 5
_WIDE_FIGURES = "~-0.012345"


class LineChart(Chart):
    """Where each series is a function of x, the cursor reads them all, and y fits the x in view.

    On a loop or an outline the cursor follows one series, and both axes zoom.
    """

    plot: LinePlot

    def __init__(self, plot: LinePlot, look: Look) -> None:
        self._chosen: tuple[Pen, int] | None = None
        self._orders: dict[int, Whole] = {}
        super().__init__(plot, look, (plot.log_x, plot.log_y))

    @cached_property
    def _is_function(self) -> bool:
        steps = (
            np.diff(it.x[np.isfinite(it.x)]) for it in self.plot.series if it.joined and it.role == "data"
        )
        return not self.plot.true_aspect and all((it >= 0).all() or (it <= 0).all() for it in steps)

    @property
    def cursor(self) -> Point | None:
        if not self._chosen:
            return None
        pen, index = self._chosen
        return float(pen.x[index]), float(pen.y[index])

    def turn_to(self, page: int) -> None:
        super().turn_to(page)
        plot, pens = self.plot, self.pens
        across = [values for pen in pens for values in (pen.x, pen.measured[0])]
        up = [values for pen in pens for values in (*pen.heights, pen.measured[1])]
        self._whole = (
            span_of(across, plot.x_label, log=plot.log_x),
            span_of(up, plot.y_label, log=plot.log_y).from_near_zero(),
        )
        if self._chosen:
            same = [pen for pen in pens if pen.number == self._chosen[0].number]
            self._choose_nearest(self.cursor, same or self._readable[:1])

    def step(self, right: int, down: int) -> None:
        readable = self._readable
        if not self._chosen:
            self._choose_nearest(self._seen_middle(), readable[:1])
            if self._chosen and abs(right) > 1:
                self._step_along(*self._chosen, right)
        elif right:
            self._step_along(*self._chosen, right)
        else:
            cursor = self.cursor
            place = [pen.number for pen in readable].index(self._chosen[0].number) + down
            if len(self.pages) > 1 and not 0 <= place < len(readable):
                self.turn_to(self.page + down)
                readable, place = self._readable, min(down, 0)
            self._choose_nearest(cursor, readable and [readable[place % len(readable)]])
        self._follow_cursor()

    @property
    def _readable(self) -> list[Pen]:
        return sorted(
            (pen for pen in self.pens if len(self._order(pen))), key=lambda pen: pen.series.role == "guide"
        )

    def _order(self, pen: Pen) -> Whole:
        """The indexes of the points that the cursor can be on, as it meets them."""
        if pen.number not in self._orders:
            order = np.flatnonzero(np.isfinite(pen.x) & np.isfinite(pen.y))
            self._orders[pen.number] = (
                order[np.argsort(pen.x[order], kind="stable")] if self._is_function else order
            )
        return self._orders[pen.number]

    def _step_along(self, pen: Pen, index: int, count: int) -> None:
        """To a point in another cell; of many in a column, to a reading, a peak or the middle one."""
        frame, order = self.frame, self._order(pen)
        backward = (count < 0) != (self._is_function and self.plot.x_reversed)
        order = order[::-1] if backward else order
        rest = order[np.argmax(order == index) :]
        # A long series is searched no further than the step needs.
        for length in (2_000, 30_000, len(rest)):
            ahead = rest[:length]
            columns = frame.x.position(pen.x[ahead])
            cells = np.floor(columns + 0.5)
            if not (self._is_function and pen.series.joined):
                cells = cells + 1j * np.floor(frame.y.position(pen.y[ahead]) + 0.5)
            starts = np.flatnonzero(cells[1:] != cells[:-1]) + 1
            if len(starts) > abs(count):
                break
        if abs(count) > len(starts):
            self._chosen = pen, int(ahead[-1])
            return
        start, end = np.append(starts, len(ahead))[abs(count) - 1 : abs(count) + 1]
        y = pen.y[ahead[start:end]]
        if (is_reading := np.isin(pen.x[ahead[start:end]], pen.measured[0])).any():
            best = np.argmax(is_reading)
        elif np.ptp(y) > abs(y[-1] - y[0]) + abs(frame.y.per_cell) / 2:
            above, below = y.max() - np.median(y), np.median(y) - y.min()
            best = np.argmin(y) if below > 2 * above else np.argmax(y)
        else:
            best = np.argmin(np.abs(columns[start:end] - cells[start].real))
        self._chosen = pen, int(ahead[start + best])

    def _place_cursor(self, point: Point | None) -> None:
        self._choose_nearest(point, self._readable, keep_x=False)

    def _choose_nearest(self, point: Point | None, pens: list[Pen], *, keep_x: bool = True) -> None:
        self._chosen = None
        if not point:
            return
        frame, found = self.frame, []
        for pen in pens:
            order = self._order(pen)
            across = np.abs((pen.x[order] - point[0]) / frame.x.per_cell)
            down = np.abs((pen.y[order] - point[1]) / frame.y.per_cell)
            distances = np.hypot(across, CELL_ASPECT * down)
            # Changing series must not change x, and a click must find the spike in its column.
            columns = across if keep_x else np.floor(across + 0.5)
            ranks = columns * 1e6 * self._is_function + distances
            nearest = int(np.argmin(ranks))
            found.append((distances[nearest], pen, int(order[nearest])))
        if found:
            self._chosen = min(found, key=lambda it: it[0])[1:]

    def _y_span(self, x: Span) -> Span:
        if not self._is_function or self.zoom == 1:
            return super()._y_span(x)
        seen: list[Array] = []
        for pen in self.pens:
            inside = (pen.x >= x.low) & (pen.x <= x.high)
            seen += [heights[inside] for heights in pen.heights]
            seen.append(pen.measured[1][(pen.measured[0] >= x.low) & (pen.measured[0] <= x.high)])
            if pen.series.joined:
                seen.append(pen.interpolated(np.array([x.low, x.high])))
        if not any(np.isfinite(heights).any() for heights in seen):
            return self._whole[1]
        return span_of(seen, self.plot.y_label, log=self.plot.log_y)

    def _draw(self) -> tuple[Frame, Canvas]:
        frame, canvas = self._framed(fill=True)
        area = frame.area(canvas)
        self._clouds = Plotter(area, frame.x, frame.y, self.look).draw(self.pens)
        if not self._readable:
            words = "every series is hidden" if self.look.hidden else "there is no value to draw"
            area.write(area.height // 2, (area.width - len(words)) // 2, words)
        title = self.plot.title * self.look.titled
        part = f"part {self.page + 1} of {len(self.pages)}" * (len(self.pages) > 1 and self.look.titled)
        write_heading(canvas, frame, self.plot.y_label, title, part, frame.left + frame.x.cells)
        return frame, canvas

    def _draw_cursor(self, canvas: Canvas, column: int, row: int) -> None:
        """A mark on each curve that is read. A rule from top to bottom would send every line at each step."""
        assert self._chosen
        frame, area, (chosen, index) = self.frame, self.frame.area(canvas), self._chosen
        curves = [pen for pen in self.pens if pen.series.joined and self._is_function]
        heights = [(pen, pen.interpolated(chosen.x[index : index + 1])[0]) for pen in curves]
        for pen, y in (*heights, (chosen, chosen.y[index])):
            if 0 <= column < area.width and np.isfinite(y):
                mark = "●" if pen.fine and (pen.series.joined or pen.mark == QUARTER_MARK) else pen.mark
                area.write(frame.y.cell(y), column, mark, pen.colour, BOLD if pen.fine else REVERSE)
        super()._draw_cursor(canvas, column, row)

    def _readings(self) -> list[Entry]:
        assert self._chosen
        chosen, index = self._chosen
        series, plot = chosen.series, self.plot
        x, y = told_from_neighbours(series.x, index), told_from_neighbours(series.y, index)
        if not self._is_function:
            name = Entry(series.label, self._key(chosen), chosen.colour, is_chosen=True)
            return [reading(plot.x_label, x), reading(plot.y_label, y), *[name] * (len(plot.series) > 1)]
        unit = name_and_unit(plot.y_label)[1] * (len(self.pens) <= 3)
        entries = [reading(plot.x_label, x)]
        for pen in self.pens:
            is_chosen = pen.number == chosen.number
            figures = self._figures(pen, index) if is_chosen else self._figures_at(pen, chosen.x[index])
            words = f"{pen.series.label}: {figures} {unit}" if figures else pen.series.label
            entries.append(Entry(words.strip(": "), self._key(pen), pen.colour, is_chosen))
        return entries

    def _widest_readings(self) -> list[Entry]:
        plot = self.plot
        first = reading(plot.x_label, _WIDE_FIGURES)
        if not self._is_function:
            longest = max((pen.series.label for pen in self.pens), key=len, default="")
            return [first, reading(plot.y_label, _WIDE_FIGURES), Entry(longest, "[*]")]
        unit = name_and_unit(plot.y_label)[1] * (len(self.pens) <= 3)
        figures = (_WIDE_FIGURES * (3 if pen.series.band else 2 - pen.series.joined) for pen in self.pens)
        return [
            first,
            *(
                Entry(f"{pen.series.label}:{it}{unit}", self._key(pen))
                for pen, it in zip(self.pens, figures, strict=True)
            ),
        ]

    def _figures(self, pen: Pen, index: int) -> str:
        least = _DIGITS + max(int(np.log10(self.zoom)), 0)
        figures = rounded(pen.series.y[index], digits=least)
        if pen.series.measured and not self._is_reading(pen, index):
            figures = "~" + figures
        if band := pen.series.band:
            figures += f" ({rounded(band[0][index])} to {rounded(band[1][index])})"
        return figures

    def _is_reading(self, pen: Pen, index: int) -> bool:
        (x, y), frame = pen.measured, self.frame
        is_here = np.abs(x - pen.x[index]) <= 1e-9 * abs(frame.x.per_cell)
        return bool(np.any(is_here & (np.abs(y - pen.y[index]) <= 1e-6 * abs(frame.y.per_cell))))

    def _figures_at(self, pen: Pen, x: float) -> str:
        """The series' value at x, or the range of its readings there. `~` marks one read off its curve."""
        if len(exact := pen.indexes_at(x, 1e-9 * abs(self.frame.x.per_cell))):
            known = pen.series.y[exact][np.isfinite(pen.series.y[exact])]
            if len(known) > 1 and np.ptp(known) and not pen.series.joined:
                return " to ".join(rounded(it, digits=_DIGITS - 1) for it in (known.min(), known.max()))
            return self._figures(pen, int(exact[0]))
        if pen.series.joined and np.isfinite(y := pen.interpolated(np.array([x]))[0]):
            return "~" + rounded(10**y if self.plot.log_y else y, digits=_DIGITS - 1)
        return ""
