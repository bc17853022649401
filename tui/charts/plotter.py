"""Drawing series on the cells between a chart's axes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...decks.output.plots import Array
from . import strokes
from .canvas import BLANK, BOLD, Canvas, Whole, rgb
from .look import Look
from .pens import BAND_MARK, QUARTER_MARK, Pen
from .scales import Scale

# Beyond one point to so many cells, marks would hide everything else, and fine dots take their place.
_CELLS_A_MARK = 8
_MOST_HIDDEN = 0.5
_CELLS_A_TURN = 3
# Round values fall between two dots, where rounding noise would choose now one and now the other.
_NUDGE = 1e-6


@dataclass(frozen=True)
class Plotter:
    """A cell has one colour, so it shows the dots of one series alone."""

    area: Canvas
    x: Scale
    y: Scale
    look: Look

    def draw(self, pens: Sequence[Pen]) -> set[int]:
        """From the back: bands, curves that fill an area, guides, clouds, curves, points, flagged points.

        Returns the numbers of the clouds, whose points are too many to be marked.
        """
        for pen in reversed(pens):
            if pen.series.band:
                self._shade(pen)
        marked = [(pen, self._dots(*pen.points, joined=False, fine=False)) for pen in pens]
        curves = [
            (pen, self._curve(pen, alone=len(pens) == 1 and not pen.series.band))
            for pen in pens
            if pen.series.joined
        ]
        clouds = self._clouds(marked, curves)
        solids = [(pen, characters * self._solid(pen, characters > 0)) for pen, characters in curves]
        for solid in sorted(solids, key=lambda it: -np.count_nonzero(it[1])):
            if solid[1].any():
                self._take_turns([solid])
        curves = [(pen, whole - solid) for (pen, whole), (_, solid) in zip(curves, solids, strict=True)]
        # An unbroken guide would cut a solid in two, as if no value lay near it.
        shows = sum(solid for _, solid in solids) * (np.arange(self.area.width) // 2 % 2) == 0
        self._take_turns([(pen, struck * shows) for pen, struck in curves if pen.series.role == "guide"])
        self._take_turns([(pen, self._struck(pen, *pen.points, joined=False)) for pen in clouds])
        self._take_turns([it for it in curves if it[0].series.role != "guide"])
        singles = [
            (pen, self._marks(pen, cells)) for pen, cells in marked if all(pen is not it for it in clouds)
        ]
        for joined in (True, False):
            self._take_turns([it for it in singles if it[0].series.joined == joined])
        self._take_turns([it for it in singles if it[0].series.role == "flagged"], BOLD)
        return {pen.number for pen in clouds}

    def _clouds(
        self, marked: Sequence[tuple[Pen, strokes.Dots]], curves: Sequence[tuple[Pen, Whole]]
    ) -> list[Pen]:
        """The series whose marks would hide the others, or most of the curve that they belong to."""
        is_crowded = sum(int(cells.sum()) for _, cells in marked) * _CELLS_A_MARK > self.area.characters.size
        few = self.area.width // 4

        def hides_its_curve(pen: Pen, cells: strokes.Dots) -> bool:
            own = (struck > 0 for it, struck in curves if it.fine and it.colour == pen.colour)
            return any((cells & curve).sum() > _MOST_HIDDEN * curve.sum() for curve in own)

        return [
            pen
            for pen, cells in marked
            if pen.series.role != "flagged"
            and len(pen.points[0]) > few
            and ((is_crowded and cells.sum() > few) or hides_its_curve(pen, cells))
        ]

    def _solid(self, pen: Pen, struck: strokes.Dots) -> strokes.Dots:
        """Where a curve swings so fast that it is a solid shape, which would hide what lies behind."""
        padded = np.pad(struck, 1)
        above, below, left, right = padded[:-2, 1:-1], padded[2:, 1:-1], padded[1:-1, :-2], padded[1:-1, 2:]
        inner = np.count_nonzero(struck & above & below & left & right)
        return np.asarray(
            struck & (above | below) & (len(pen.x) > 4 * self.area.width and inner > self.area.width // 4)
        )

    def _dots(self, across: Array, up: Array, *, joined: bool, fine: bool) -> strokes.Dots:
        rows, columns = (strokes.BRAILLE_ROWS, strokes.BRAILLE_COLUMNS) if fine else (1, 1)
        positions = (
            (self.x.position(across) + 0.5) * columns + _NUDGE,
            (self.y.position(up) + 0.5) * rows - _NUDGE * fine,
        )
        shape = self.area.height * rows, self.area.width * columns
        return (strokes.joined if joined else strokes.scattered)(*positions, shape)

    def _struck(self, pen: Pen, across: Array, up: Array, *, joined: bool, dash: int = 0) -> Whole:
        """The character of each cell, or 0."""
        dots = self._dots(across, up, joined=joined, fine=pen.fine)
        if not pen.fine:
            return dots * ord(pen.mark)
        patterns = strokes.braille(strokes.dashed(dots, dash) if dash else dots)
        return np.where(patterns, patterns + strokes.BRAILLE_BLANK, 0)

    def _marks(self, pen: Pen, cells: strokes.Dots) -> Whole:
        if pen.mark == QUARTER_MARK:
            return strokes.quarters(self._dots(*pen.points, joined=False, fine=True))
        return cells * ord(pen.mark)

    def _curve(self, pen: Pen, *, alone: bool) -> Whole:
        """A lone curve of marks is dotted between its points, so that they stand out."""
        characters = self._struck(pen, pen.x, pen.y, joined=True, dash=2 * pen.dashed)
        is_dotted = alone and not pen.fine and 0 < len(pen.points[0]) < self.area.width // 2
        return (characters > 0) * ord(".") if is_dotted else characters

    def _shade(self, pen: Pen) -> None:
        area, edges = self.area, pen.heights[1:]
        # An edge that is out of sight runs along the frame, unless the whole band is.
        low, high = sorted(self.y.at(np.array([-0.49, self.y.cells - 0.51])))
        seen_x = np.where((edges[0] <= high) & (edges[1] >= low), pen.x, np.nan)
        inside = strokes.between(
            *(self._dots(seen_x, np.clip(edge, low, high), joined=True, fine=False) for edge in edges)
        )
        area.paper[inside] = rgb(self.look.palette.shade)
        if self.look.colour and pen.fine:
            self._take_turns([(pen, self._struck(pen, pen.x, edge, joined=True, dash=1)) for edge in edges])
        else:
            # A terminal of 16 colours loses the shade.
            area.put(inside & (area.characters == BLANK), BAND_MARK, pen.colour)

    def _take_turns(self, layers: Sequence[tuple[Pen, Whole]], weight: int = 0) -> None:
        """Series that run through the same cells have a few each in turn, so that none is lost to sight."""
        area = self.area
        before = area.copy()
        rows, columns = np.indices(area.characters.shape)
        rivals = sum((characters > 0 for _, characters in layers), np.zeros_like(rows))
        turn = (columns // _CELLS_A_TURN + rows // _CELLS_A_TURN) % np.maximum(rivals, 1)
        for pen, characters in layers:
            struck = characters > 0
            area.put(struck & (turn == 0), characters[struck & (turn == 0)], pen.colour, weight)
            turn -= struck
        for pen, characters in layers:
            shared = strokes.is_braille(characters) & strokes.is_braille(area.characters)
            shared &= area.ink == rgb(pen.colour)
            area.characters[shared] |= characters[shared]
        # Readings stay in sight beside a model of their own hue.
        kept = strokes.is_braille(before.characters) & strokes.is_braille(area.characters)
        kept &= (before.ink == area.ink) & self.look.colour
        area.characters[kept] |= before.characters[kept]
