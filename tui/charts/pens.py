"""How each series is told from the others, and drawing it so."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...decks.output.axes import coordinates
from ...decks.output.colours import ON_DARK, hue_numbers, series_colours
from ...decks.output.plots import Array, Series
from . import strokes
from .canvas import BLANK, BOLD, Canvas, rgb
from .look import Look
from .scales import Scale

_SPARE_MARKS = "*o+x#@%&=~$"
_POINT_MARKS = "•×+"
_HUES_AT_A_TIME_WITHOUT_COLOUR = 4
# Beyond one point to so many cells, marks would hide everything else, and fine dots take their place.
_CELLS_A_MARK = 8
_FINE = (strokes.BRAILLE_ROWS, strokes.BRAILLE_COLUMNS)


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

    @property
    def key(self) -> str:
        """Its sample in the legend."""
        return ("╌╌" if self.dashed else "──") if self.fine and self.series.joined else self.mark

    @property
    def heights(self) -> list[Array]:
        """At each x, its curve and the edges of its band."""
        return [self.y, *(coordinates(edge, self.log[1]) for edge in self.series.band or ())]

    @property
    def measured(self) -> tuple[Array, Array]:
        x, y = self.series.measured or (self.x[:0], self.y[:0])
        return coordinates(x, self.log[0]), coordinates(y, self.log[1])


def pens_by_page(series: Sequence[Series], look: Look, log: tuple[bool, bool]) -> list[list[Pen]]:
    """As many hues to a page as can be told apart. Guides and flagged points are on every page."""
    hues = hue_numbers(series)
    count = len({*hues} - {None})
    most = len(ON_DARK.hues) if look.colour else _HUES_AT_A_TIME_WITHOUT_COLOUR
    page_count = max(math.ceil(count / most), 1)
    page_size = math.ceil(count / page_count) or 1
    colours = series_colours(series, dark=look.dark, repeat=True)
    fine = not look.ascii_only and (look.colour or sum(it.joined for it in series) <= 1)
    pages: list[list[Pen]] = [[] for _ in range(page_count)]
    for number, (it, hue) in enumerate(zip(series, hues, strict=True)):
        x, y = coordinates(it.x, log[0]), coordinates(it.y, log[1])
        for page in pages if hue is None else [pages[hue // page_size]]:
            twins = sum(pen.colour == colours[number] and pen.series.joined == it.joined for pen in page)
            mark = _mark(it, twins, {pen.mark for pen in page}, in_colour=fine and look.colour)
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


def draw_pens(area: Canvas, pens: Sequence[Pen], x: Scale, y: Scale, look: Look) -> None:
    """A cell has one colour, so it shows one series: the first, unless another has a point there."""

    def dots(across: Array, up: Array, *, joined: bool, fine: bool) -> strokes.Dots:
        rows, columns = _FINE if fine else (1, 1)
        positions = (x.position(across) + 0.5) * columns, (y.position(up) + 0.5) * rows
        shape = area.height * rows, area.width * columns
        return (strokes.joined if joined else strokes.scattered)(*positions, shape)

    def strike(struck: strokes.Dots, pen: Pen, mark: str = "") -> None:
        if mark:
            area.put(struck, mark, pen.colour, BOLD * (pen.series.role == "flagged"))
            return
        patterns = strokes.braille(struck)
        is_own = (area.ink == rgb(pen.colour)) & (area.characters >> 8 == strokes.BRAILLE_BLANK >> 8)
        merged = np.where(is_own, area.characters, strokes.BRAILLE_BLANK) | patterns
        area.put(patterns > 0, merged[patterns > 0], pen.colour)

    for pen in reversed(pens):
        if edges := pen.heights[1:]:
            # An edge that is out of sight runs along the frame, unless the whole band is.
            low, high = sorted(y.at(np.array([-0.49, y.cells - 0.51])))
            seen_x = np.where((edges[0] <= high) & (edges[1] >= low), pen.x, np.nan)
            outline = (dots(seen_x, np.clip(edge, low, high), joined=True, fine=False) for edge in edges)
            inside = strokes.between(*outline)
            area.paper[inside] = rgb(look.palette.shade)
            if not look.colour:
                area.put(inside & (area.characters == BLANK), ".")
            elif pen.fine:
                for edge in edges:
                    strike(_dashed(dots(pen.x, edge, joined=True, fine=True), 1), pen)

    points = [(pen, pen.measured if pen.series.joined else (pen.x, pen.y)) for pen in reversed(pens)]
    marked = [(pen, at, dots(*at, joined=False, fine=False)) for pen, at in points if len(at[0])]
    is_crowded = sum(int(cells.sum()) for *_, cells in marked) * _CELLS_A_MARK > area.width * area.height
    on_top = []
    for pen, at, cells in marked:
        if is_crowded and pen.series.role != "flagged" and cells.sum() > area.width // 4:
            strike(
                dots(*at, joined=False, fine=True) if pen.fine else cells, pen, "" if pen.fine else pen.mark
            )
        else:
            on_top.append((pen, cells))
    for pen in sorted(pens, key=lambda pen: (pen.series.role != "guide", -pen.number)):
        if pen.series.joined:
            curve = dots(pen.x, pen.y, joined=True, fine=pen.fine)
            if pen.fine:
                strike(_dashed(curve, 2) if pen.dashed else curve, pen)
            else:
                strike(
                    curve, pen, "." if pen.series.measured and not is_crowded and len(pens) == 1 else pen.mark
                )
    for pen, cells in sorted(on_top, key=lambda it: it[0].series.role == "flagged"):
        strike(cells, pen, pen.mark)


def _dashed(dots: strokes.Dots, length: int) -> strokes.Dots:
    """Every other `length` dots of a curve, counted along it from left to right."""
    columns, rows = np.nonzero(dots.T)
    left_out = np.arange(len(rows)) // length % 2 == 1
    dots[rows[left_out], columns[left_out]] = False
    return dots
