"""How each series is told from the others."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...decks.output.axes import coordinates
from ...decks.output.colours import ON_DARK, hue_numbers, series_colours
from ...decks.output.plots import Array, Series
from .canvas import Whole
from .look import Look

# In brackets, so that a digit or a letter is not read as a part of the label.
MARK_KEY = "[{0}]"
BAND_MARK = "."
# A round mark stands in the middle of its cell, and on a low chart would seem to miss the curve through it.
# This one is the key to a mark that fills a quarter of a cell.
QUARTER_MARK = "▪"
_LINES_FOR_ROUND_MARKS = 30
_SPARE_MARKS = "*o+x#@%&=~$"
_POINT_MARKS = "•×+"
_HUES_AT_A_TIME_IN_MARKS = 4
_FEW_POINTS = 16


@dataclass(frozen=True)
class Pen:
    """A series in drawing coordinates. `number` is its place in the plot.

    Its curve is made of its `mark` unless it is `fine`; its points always are, where there is room.
    """

    number: int
    series: Series
    x: Array
    y: Array
    log: tuple[bool, bool]
    colour: str
    mark: str
    fine: bool
    dashed: bool

    def key(self, *, as_cloud: bool) -> str:
        """Its sample in the legend."""
        if self.fine and self.series.joined:
            line = "╌" if self.dashed else "─"
            return (self.mark if self.series.measured and not as_cloud else line) + line
        if self.fine and as_cloud:
            return "·"
        return MARK_KEY.format(self.mark) if self.mark.isalnum() or self.series.joined else self.mark

    @property
    def heights(self) -> list[Array]:
        """At each x, its curve and the edges of its band."""
        return [self.y, *(coordinates(edge, self.log[1]) for edge in self.series.band or ())]

    @property
    def measured(self) -> tuple[Array, Array]:
        x, y = self.series.measured or (self.x[:0], self.y[:0])
        return coordinates(x, self.log[0]), coordinates(y, self.log[1])

    @property
    def points(self) -> tuple[Array, Array]:
        """What is marked: readings, and the few values of a function that the curve only joins up."""
        series = self.series
        is_few = series.role == "data" and len(self.x) <= _FEW_POINTS and len(self.x) != 2
        if not series.joined or (is_few and not series.measured and (np.diff(self.x) > 0).all()):
            return self.x, self.y
        return self.measured

    def interpolated(self, x: Array) -> Array:
        """The height of a function's curve. NaN beyond its ends, and in its gaps."""
        places, known_x, known_y = self._rising
        if not len(places):
            return x * np.nan
        after = np.searchsorted(known_x, x).clip(0, len(places) - 1)
        is_gap = np.abs(places[after] - places[np.maximum(after - 1, 0)]) > 1
        return np.where(is_gap, np.nan, np.interp(x, known_x, known_y, np.nan, np.nan))

    def indexes_at(self, x: float, slack: float) -> Whole:
        places, known_x, _ = self._rising
        return places[np.searchsorted(known_x, x - slack) : np.searchsorted(known_x, x + slack, "right")]

    @cached_property
    def _rising(self) -> tuple[Whole, Array, Array]:
        places = np.flatnonzero(np.isfinite(self.x))
        places = places[::-1] if len(places) and self.x[places[0]] > self.x[places[-1]] else places
        places = places[np.argsort(self.x[places], kind="stable")]
        return places, self.x[places], self.y[places]


def pens_by_page(
    series: Sequence[Series], look: Look, log: tuple[bool, bool], taken: str = ""
) -> list[list[Pen]]:
    """As many hues to a page as can be told apart. Guides and flagged points are on every page.

    The marks that are `taken` mean something else.
    """
    hues = hue_numbers(series)
    taken += BAND_MARK * any(it.band for it in series)
    count = len({*hues} - {None})
    most = len(ON_DARK.hues) if look.colour and not look.ascii_only else _HUES_AT_A_TIME_IN_MARKS
    page_count = max(math.ceil(count / most), 1)
    page_size = math.ceil(count / page_count) or 1
    colours = series_colours(series, dark=look.dark, repeat=True)
    fine = not look.ascii_only and (look.colour or sum(it.joined for it in series) <= 1)
    pages: list[list[Pen]] = [[] for _ in range(page_count)]
    for number, (it, hue) in enumerate(zip(series, hues, strict=True)):
        x, y = coordinates(it.x, log[0]), coordinates(it.y, log[1])
        for page in pages if hue is None else [pages[hue // page_size]]:
            twins = sum(pen.colour == colours[number] and pen.series.joined == it.joined for pen in page)
            mark = _mark(it, twins, {*taken, *(pen.mark for pen in page)}, in_colour=fine and look.colour)
            if mark == _POINT_MARKS[0] and look.height < _LINES_FOR_ROUND_MARKS:
                mark = QUARTER_MARK
            dashed = twins % 2 != (it.role == "guide")
            page.append(Pen(number, it, x, y, log, colours[number], mark, fine, dashed))
    return pages


def _mark(series: Series, twins: int, taken: set[str], *, in_colour: bool) -> str:
    if series.role == "flagged":
        return "!"
    if in_colour:
        return _POINT_MARKS[twins % len(_POINT_MARKS)]
    last_word = series.label.rpartition(" ")[2]
    wishes = [series.mark[:1], "." * (series.role == "guide"), last_word * last_word.isdigit()]
    return next((it for it in (*wishes, *_SPARE_MARKS) if len(it) == 1 and it not in taken), "?")
