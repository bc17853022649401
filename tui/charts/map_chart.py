"""A map of values over a plane, with its colour bar and a cursor."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...decks.output.axes import name_and_unit
from ...decks.output.colours import ColourScale
from ...decks.output.digits import rounded
from ...decks.output.plots import Array, MapPlot
from .canvas import BLANK, BOLD, NO_COLOUR, Canvas, Whole, rgb
from .chart import Chart, Point, reading, span_of, told_from_neighbours
from .frame import Entry, Frame, write_heading
from .look import Look
from .plotter import Plotter
from .scales import Scale, even_scale

_SHADES = ".:-=+*%#@"
_CYCLIC_SHADES = ".-+#@%=:"
_BAR_WIDTH = 2
_BAR_GAP = 2
_LABEL_WIDTH = 11
_BLACK, _WHITE = 0x000000, 0xFFFFFF


class MapChart(Chart):
    """Each cell shows the value nearest to it. In colour, a line holds two rows of the map."""

    plot: MapPlot
    _beside = _BAR_GAP + _BAR_WIDTH + _LABEL_WIDTH
    _taken_marks = _SHADES

    def __init__(self, plot: MapPlot, look: Look) -> None:
        by_x, by_y = np.argsort(plot.x), np.argsort(plot.y)
        self._x, self._y, self._values = plot.x[by_x], plot.y[by_y], plot.values[np.ix_(by_y, by_x)]
        self._whole = span_of([self._x], plot.x_label), span_of([self._y], plot.y_label)
        self._colours = ColourScale.of(plot)
        self._node: tuple[int, int] | None = None
        super().__init__(plot, look)

    @property
    def cursor(self) -> Point | None:
        return self._node and (float(self._x[self._node[0]]), float(self._y[self._node[1]]))

    def step(self, right: int, down: int) -> None:
        frame = self.frame
        if not self._node:
            self._place_cursor(self._seen_middle())
            right, down = right * (abs(right) > 1), 0
        if self._node:
            column, row = self._node
            self._node = _stepped(self._x, column, right, frame.x), _stepped(self._y, row, down, frame.y)
        self._follow_cursor()

    def _place_cursor(self, point: Point | None) -> None:
        self._node = point and (int(_nearest(self._x, point[0])), int(_nearest(self._y, point[1])))

    def _draw(self) -> tuple[Frame, Canvas]:
        frame, canvas = self._framed(fill=False)
        plot, area, constant = self.plot, frame.area(canvas), self._colours.constant
        bar_left = frame.left + frame.x.cells + _BAR_GAP
        if constant is None:
            self._paint(area, self._sampled(frame))
            self._draw_bar(canvas.part(bar_left, 1, _BAR_WIDTH + _LABEL_WIDTH, frame.y.cells))
        self._draw_series(frame, area)
        name, unit = name_and_unit(plot.value_label)
        if constant is not None:
            where = "everywhere" if np.isfinite(self._values).all() or np.isnan(constant) else "where defined"
            for row, words in enumerate(
                (name, f"is {rounded(constant, unit, 5)}", where), area.height // 2 - 1
            ):
                canvas.write(1 + row, frame.left + max((area.width - len(words)) // 2, 0), words, weight=BOLD)
        is_named = self.look.titled and unit and name.lower() in plot.title.lower()
        label = (unit if is_named else plot.value_label) + ", log scale" * self._colours.log
        label *= constant is None
        write_heading(
            canvas, frame, plot.y_label, plot.title * self.look.titled, label, bar_left + _LABEL_WIDTH
        )
        return frame, canvas

    @property
    def _halves(self) -> list[float]:
        """How far from the middle of a line each of its rows of the map is."""
        return [-0.25, 0.25] if self.look.colour and not self.look.ascii_only else [0.0]

    def _sampled(self, frame: Frame) -> Array:
        """Shares of the palette: `[0]` for the upper half of each cell, and `[-1]` for the lower."""
        x = frame.x.at(np.arange(frame.x.cells))
        y = frame.y.at(np.add.outer(self._halves, np.arange(frame.y.cells)))
        values = self._values[_nearest(self._y, y)[..., None], _nearest(self._x, x)]
        is_on_map = _covers(self._y, y, frame.y)[..., None] & _covers(self._x, x, frame.x)
        return np.where(is_on_map, self._colours.shares(values), np.nan)

    def _paint(self, area: Canvas, shares: Array) -> None:
        cyclic = self._colours.cyclic

        def chosen(choices: list[int], half: int, otherwise: int) -> Whole:
            # A cyclic scale has the middle of its first step at its ends.
            steps = (np.nan_to_num(shares[half]) * len(choices) + 0.5 * cyclic).astype(int)
            index = steps % len(choices) if cyclic else np.minimum(steps, len(choices) - 1)
            return np.where(np.isnan(shares[half]), otherwise, np.array(choices)[index])

        palette = [*map(rgb, self._colours.palette_on(dark=self.look.dark))]
        upper, lower = chosen(palette, 0, NO_COLOUR), chosen(palette, -1, NO_COLOUR)
        if len(shares) == 1:
            shades = _CYCLIC_SHADES if cyclic else _SHADES
            area.characters[:] = chosen([*map(ord, shades)], 0, BLANK)
            area.paper[:], area.ink[:] = upper, _contrasting(upper)
            return
        has_upper = upper != NO_COLOUR
        area.characters[:] = np.where(upper == lower, BLANK, np.where(has_upper, ord("▀"), ord("▄")))
        area.ink[:], area.paper[:] = np.where(has_upper, upper, lower), np.where(has_upper, lower, NO_COLOUR)

    def _draw_bar(self, bar: Canvas) -> None:
        """Values beyond the scale are told by an arrow at that end, with the farthest of them."""
        colours, (below, above) = self._colours, self._colours.beyond
        span = replace(
            span_of([np.array([colours.low, colours.high])], self.plot.value_label),
            whole=False,
            log=colours.log,
        )
        scale = even_scale(span, max(bar.height - below - above, 3), across=False).flipped()
        top = above + max(bar.height - below - above - scale.cells, 0) // 2
        drawn = scale.at(np.add.outer(self._halves, np.arange(scale.cells)))
        shares = colours.shares(10**drawn if colours.log else drawn)
        strip = bar.part(0, top, _BAR_WIDTH, scale.cells)
        self._paint(strip, np.repeat(shares[:, : strip.height, None], strip.width, axis=2))
        for row, label in scale.ticks.items():
            # A tick that touched its label, or a hyphen for it in ASCII, would be read as a minus.
            bar.write(top + row, _BAR_WIDTH, "╴" * (not self.look.ascii_only), self.look.palette.guide)
            bar.write(top + row, _BAR_WIDTH + 2, label)
        if above:
            bar.write(top - 1, 0, f"▲▲  {rounded(colours.most, digits=3)}")
        if below:
            bar.write(top + scale.cells, 0, f"▼▼  {rounded(colours.least, digits=3)}")

    def _draw_series(self, frame: Frame, area: Canvas) -> None:
        """In black or white, whichever shows on the map."""
        over = Canvas.blank(area.width, area.height)
        self._clouds = Plotter(over, frame.x, frame.y, self.look).draw(self.pens)
        struck = over.characters != BLANK
        area.characters[struck], area.weight[struck] = over.characters[struck], BOLD
        area.ink[struck] = _contrasting(area.paper[struck])

    def _draw_cursor(self, canvas: Canvas, column: int, row: int) -> None:
        area = self.frame.area(canvas)
        if 0 <= column < area.width and 0 <= row < area.height:
            area.write(row, column, "+")
            area.paper[row, column] = NO_COLOUR
        super()._draw_cursor(canvas, column, row)

    def _legend(self) -> list[Entry]:
        return [entry._replace(colour="") for entry in super()._legend()]

    def _readings(self) -> list[Entry]:
        assert self._node
        plot, (column, row) = self.plot, self._node
        x, y = told_from_neighbours(self._x, column), told_from_neighbours(self._y, row)
        value = reading(plot.value_label, rounded(self._values[row, column], digits=5))
        return [reading(plot.x_label, x), reading(plot.y_label, y), value._replace(is_chosen=True)]

    def _widest_readings(self) -> list[Entry]:
        plot = self.plot
        return [reading(label, "-1.2345") for label in (plot.x_label, plot.y_label, plot.value_label)]


def _nearest(nodes: Array, places: Array | float) -> Whole:
    return np.asarray(np.searchsorted((nodes[1:] + nodes[:-1]) / 2, places))


def _covers(nodes: Array, places: Array, scale: Scale) -> Whole:
    """Whether each place is in a cell that the map reaches. A lone row or column reaches all."""
    reach = abs(scale.per_cell) * 0.76 if nodes[-1] > nodes[0] else np.inf
    return np.asarray((places >= nodes[0] - reach) & (places <= nodes[-1] + reach))


def _stepped(nodes: Array, index: int, count: int, scale: Scale) -> int:
    """At least so many nodes and so many cells on, in the direction of the screen."""
    if not count:
        return index
    by_cells = int(_nearest(nodes, scale.at(scale.cell(nodes[index]) + count)))
    moved = max(by_cells, index + 1) if count * scale.per_cell > 0 else min(by_cells, index - 1)
    return min(max(moved, 0), len(nodes) - 1)


def _contrasting(paper: Whole) -> Whole:
    brightness = 0.3 * (paper >> 16 & 255) + 0.6 * (paper >> 8 & 255) + 0.1 * (paper & 255)
    return np.where(paper == NO_COLOUR, NO_COLOUR, np.where(brightness > 120, _BLACK, _WHITE))
