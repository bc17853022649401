"""A plot on a grid of cells, with a cursor, which can be zoomed and panned."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable

import numpy as np

from ...decks.output.axes import extremes, finite_parts, is_in_degrees, name_and_unit
from ...decks.output.digits import rounded
from ...decks.output.plots import Array, Plot
from .canvas import Canvas
from .frame import LINES_AROUND, Entry, Frame, flowed
from .look import Look
from .pens import Pen, pens_by_page
from .scales import CELL_ASPECT, Scale, Span, even_scale, true_scales

Point = tuple[float, float]

_LEAST_WIDTH, _LEAST_HEIGHT = 30, 8
_LEAST_TRUE_CELLS = 20, 7
_MOST_ZOOM = 2.0**20
_PAN_SHARE = 0.25
_LEAST_DIGITS, _MOST_DIGITS = 5, 12


class Chart(ABC):
    """Points and spans are in drawing coordinates: powers of ten on a log axis."""

    # The columns kept free on the right of the data.
    _beside = 1
    _taken_marks = ""
    _whole: tuple[Span, Span]

    def __init__(self, plot: Plot, look: Look, log: tuple[bool, bool] = (False, False)) -> None:
        self.plot, self._log = plot, log
        self.zoom, self.page = 1.0, 0
        self._middle: Point = 0.0, 0.0
        self._clouds: set[int] = set()
        self.set_look(look)

    @property
    @abstractmethod
    def cursor(self) -> Point | None:
        """Where the cursor is, if it shows."""

    @abstractmethod
    def step(self, right: int, down: int) -> None:
        """Move the cursor as an arrow key does. A first single step only shows it."""

    @abstractmethod
    def _place_cursor(self, point: Point | None) -> None:
        """On the datum nearest to the point, or nowhere."""

    @abstractmethod
    def _draw(self) -> tuple[Frame, Canvas]:
        """All but the cursor and the lines below."""

    @abstractmethod
    def _readings(self) -> list[Entry]:
        """What the cursor is on."""

    @abstractmethod
    def _widest_readings(self) -> list[Entry]:
        """Entries as wide as the readings may be."""

    def set_look(self, look: Look) -> None:
        self.look = look
        self.pages = pens_by_page(self.plot.series, look, self._log, self._taken_marks)
        self.turn_to(self.page)

    def turn_to(self, page: int) -> None:
        self.page = page % len(self.pages)
        self._drawn: tuple[Frame, Canvas] | None = None

    @property
    def pens(self) -> list[Pen]:
        return [pen for pen in self.pages[self.page] if pen.number not in self.look.hidden]

    @property
    def numbers(self) -> list[int]:
        """The places in the plot of this page's series, the hidden ones too."""
        return [pen.number for pen in self.pages[self.page]]

    @property
    def frame(self) -> Frame:
        self._drawn = self._drawn or self._draw()
        return self._drawn[0]

    def canvas(self) -> Canvas:
        frame, picture = self._drawn = self._drawn or self._draw()
        canvas = picture.copy()
        if cursor := self.cursor:
            self._draw_cursor(canvas, frame.x.cell(cursor[0]), frame.y.cell(cursor[1]))
        entries = self._readings() if cursor else self._legend()
        frame.write_below(canvas, entries, canvas.height - LINES_AROUND - frame.y.cells)
        return canvas

    def point_at(self, column: int, row: int) -> None:
        """Put the cursor near a cell of the canvas, if that is among the data."""
        frame = self.frame
        if 0 <= column - frame.left < frame.x.cells and 0 <= row - 1 < frame.y.cells:
            self._place_cursor((frame.x.at(column - frame.left), frame.y.at(row - 1)))

    def zoom_by(self, factor: float) -> None:
        """About the cursor, which keeps its place on the screen, or else about the middle."""
        zoom, middle = min(max(self.zoom * factor, 1.0), _MOST_ZOOM), self._seen_middle()
        x, y = self.cursor or middle
        share = self.zoom / zoom
        self.zoom = zoom
        self._look_at((x + (middle[0] - x) * share, y + (middle[1] - y) * share))
        self._follow_cursor()

    def pan(self, right: float, down: float) -> None:
        """By quarters of the view. A cursor that would be left behind comes along."""
        frame = self.frame
        self.drag(-right * _PAN_SHARE * frame.x.cells, -down * _PAN_SHARE * frame.y.cells)

    def drag(self, columns: float, rows: float) -> None:
        frame, (x, y) = self.frame, self._seen_middle()
        self._look_at((x - columns * frame.x.per_cell, y - rows * frame.y.per_cell))
        if not self._shows_cursor():
            self._place_cursor(self._seen_middle())

    def reset(self) -> None:
        self.zoom, self._drawn = 1.0, None
        self._place_cursor(None)

    def take_view_of(self, other: Chart) -> None:
        """Look where the chart of an earlier run looked, so that an edit's effect shows."""
        if (self.plot.x_label, self.plot.y_label) != (other.plot.x_label, other.plot.y_label):
            return
        self.zoom = other.zoom
        self.turn_to(other.page)
        self._look_at(other._middle)
        self._place_cursor(other.cursor)

    def _look_at(self, middle: Point) -> None:
        self._middle, self._drawn = middle, None

    def _seen_middle(self) -> Point:
        x, y = self.frame.x, self.frame.y
        return x.at((x.cells - 1) / 2), y.at((y.cells - 1) / 2)

    def _shows_cursor(self) -> bool:
        cursor = self.cursor
        return not cursor or (self.frame.x.shows(cursor[0]) and self.frame.y.shows(cursor[1]))

    def _follow_cursor(self) -> None:
        if (cursor := self.cursor) and not self._shows_cursor():
            self._look_at(cursor)

    def _draw_cursor(self, canvas: Canvas, column: int, row: int) -> None:
        self.frame.point_out(canvas, column, row)

    def _key(self, pen: Pen) -> str:
        return pen.key(as_cloud=pen.number in self._clouds)

    def _legend(self) -> list[Entry]:
        """A lone series needs no key, unless its label adds to those of the plot."""
        entries = [
            Entry(pen.series.label, self._key(pen), pen.colour) for pen in self.pens if pen.series.label
        ]
        said = f"{self.plot.title} {self.plot.y_label}".lower()
        if len(self.plot.series) == 1 and entries and entries[0].words.lower() in said:
            entries = []
        return [Entry(self.plot.x_label), *entries]

    def _framed(self, *, fill: bool) -> tuple[Frame, Canvas]:
        """Axes around the part in view, on a canvas with room below. `fill` takes all the rows there are."""
        look, plot = self.look, self.plot
        width, height = max(look.width, _LEAST_WIDTH), max(look.height, _LEAST_HEIGHT)
        wanted = [self._legend(), *([self._widest_readings()] if look.readings else [])]
        below = min(max(len(flowed(entries, width)) for entries in wanted), max(height // 6, 1))
        rows, left = height - LINES_AROUND - below, 0
        while True:
            x, y = self._scales(max(width - left - self._beside, 8), rows, fill=fill)
            needed = 2 + max(map(len, y.ticks.values()), default=0)
            if needed <= left:
                break
            left = needed
        left += max(width - left - x.cells - self._beside, 0) // 2
        frame = Frame(x.flipped() if plot.x_reversed else x, y if plot.y_down else y.flipped(), left)
        canvas = Canvas.blank(max(width, left + x.cells), LINES_AROUND + y.cells + below)
        frame.draw(canvas, look)
        return frame, canvas

    def _scales(self, columns: int, rows: int, *, fill: bool) -> tuple[Scale, Scale]:
        (whole_x, whole_y), (middle_x, middle_y) = self._whole, self._middle
        if self.plot.true_aspect and not any(self._log):
            per_row = (
                max(whole_y.length / (rows - 1), CELL_ASPECT * whole_x.length / (columns - 1)) / self.zoom
            )
            slack = 1 + 1e-9
            x = whole_x.window(middle_x, slack * per_row / CELL_ASPECT * (columns - 1))
            y = whole_y.window(middle_y, slack * per_row * (rows - 1))
            return true_scales(x, y, columns, rows, _LEAST_TRUE_CELLS)
        x = whole_x.window(middle_x, whole_x.length / self.zoom)
        y_scale = even_scale(self._y_span(x), rows, across=False, least=rows * fill)
        return even_scale(x, columns, across=True), y_scale

    def _y_span(self, x: Span) -> Span:
        """What is in view, given the x that is."""
        return self._whole[1].window(self._middle[1], self._whole[1].length / self.zoom)


def span_of(arrays: Iterable[Array], label: str, *, log: bool = False) -> Span:
    """Of values that are in drawing coordinates."""
    finite = finite_parts(arrays)
    low, high = extremes(finite)
    whole = all(not np.any(values[:100] % 1) for values in finite) and high - low >= 2
    return Span(low, high, log, is_in_degrees(label), whole).between(low, high)


def reading(label: str, figures: str) -> Entry:
    """`time (s)` and a value, as `time = 2.5 s`."""
    name, unit = name_and_unit(label)
    return Entry(f"{name} = {figures} {unit}".rstrip())


def told_from_neighbours(values: Array, index: int) -> str:
    """One of the values, with enough digits to tell it from those beside it."""
    value, digits = values[index], _LEAST_DIGITS
    gaps = [gap for it in values[max(index - 1, 0) : index + 2] if 0 < (gap := abs(it - value)) < math.inf]
    if gaps and value:
        digits = min(max(digits, math.ceil(math.log10(abs(value) / min(gaps))) + 2), _MOST_DIGITS)
    return rounded(value, digits=digits)
