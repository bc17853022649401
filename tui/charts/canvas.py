"""A grid of character cells, each with its own colours."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from rich.segment import Segment
from rich.style import Style

from ..terminal import by_columns

Whole = NDArray[np.int_]

BLANK = ord(" ")
NO_COLOUR = -1
BOLD, REVERSE = 1, 2


def rgb(colour: str) -> int:
    """`#00afff` as a number. An empty colour leaves the terminal's own."""
    return int(colour[1:], 16) if colour else NO_COLOUR


class Canvas:
    """`characters`, `ink`, `paper` and `weight` are indexed `[row, column]`, from the top left."""

    def __init__(self, cells: NDArray[np.int32]) -> None:
        self._cells = cells
        self.height, self.width = cells.shape[:2]
        self.characters, self.ink, self.paper, self.weight = np.moveaxis(cells, 2, 0)

    @classmethod
    def blank(cls, width: int, height: int) -> Canvas:
        return cls(np.tile(np.array([BLANK, NO_COLOUR, NO_COLOUR, 0], np.int32), (height, width, 1)))

    def copy(self) -> Canvas:
        return Canvas(self._cells.copy())

    def part(self, left: int, top: int, width: int, height: int) -> Canvas:
        """What is drawn on it is drawn on this one."""
        return Canvas(self._cells[top : top + height, left : left + width])

    def put(self, where: Any, characters: str | Whole, colour: str = "", weight: int = 0) -> None:
        """`where` is any NumPy index of cells. Their paper stays."""
        self.characters[where] = ord(by_columns(characters)) if isinstance(characters, str) else characters
        self.ink[where], self.weight[where] = rgb(colour), weight

    def write(self, row: int, column: int, text: str, colour: str = "", weight: int = 0) -> None:
        """As much of the text as fits."""
        column = max(column, 0)
        text = by_columns(text)[: max(self.width - column, 0)]
        if text and 0 <= row < self.height:
            self.put(np.s_[row, column : column + len(text)], np.array([*map(ord, text)]), colour, weight)

    def changes_from(self, other: Canvas) -> Iterator[tuple[int, int, int]]:
        """Row, first column and width of each stretch that differs from a canvas of the same size."""
        differs = (self._cells != other._cells).any(axis=2)
        for row in np.flatnonzero(differs.any(axis=1)).tolist():
            columns = np.flatnonzero(differs[row])
            yield row, int(columns[0]), int(columns[-1] - columns[0]) + 1

    def text(self, row: int) -> str:
        return str(self.characters[row].astype("<u4").tobytes(), "utf-32-le")

    def segments(self, row: int, base: Style, *, colour: bool) -> list[Segment]:
        looks, text = self._cells[row, :, 1:].copy(), self.text(row)
        if not colour:
            looks[:, :2] = NO_COLOUR
        # A blank's ink does not show, so it need not cost an escape sequence.
        shows = (self.characters[row] != BLANK) | (looks[:, 2] & REVERSE > 0)
        looks[:, 0] = looks[np.maximum.accumulate(shows * np.arange(self.width)), 0]
        starts = [0, *(np.flatnonzero((looks[1:] != looks[:-1]).any(axis=1)) + 1).tolist()]
        spans = zip(pairwise([*starts, self.width]), looks[starts].tolist(), strict=True)
        return [Segment(text[start:end], _style(base, *look)) for (start, end), look in spans]


@cache
def _style(base: Style, ink: int, paper: int, weight: int) -> Style:
    colour, background = (None if it == NO_COLOUR else f"#{it:06x}" for it in (ink, paper))
    return base + Style(
        color=colour,
        bgcolor=background,
        bold=bool(weight & BOLD) or None,
        reverse=bool(weight & REVERSE) or None,
    )
