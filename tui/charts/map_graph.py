"""A map of values over a plane, with its scale."""

from __future__ import annotations

from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from ...decks.output.axes import Axis, coordinates
from ...decks.output.plots import Array, MapPlot
from ...decks.output.printer_plot import x_axis_lines
from ..terminal import inert

# Dark to light in the 256-colour palette, so that the order shows without hue too.
_PALETTE = (53, 54, 60, 61, 67, 31, 37, 36, 72, 78, 113, 149, 185, 221, 227, 230)
_SHADES = ".:-=+*%#@"
_NO_VALUE = -1

Levels = NDArray[np.int_]


def draw_map(plot: MapPlot, width: int, height: int, *, colour: bool, blocks: bool) -> list[str]:
    """With colour and `blocks`, each line holds two rows of the map; otherwise each level has a shade."""
    rows = max(height - 7, 3)
    halves = 2 if colour and blocks else 1
    y_axis = _axis(plot.y, rows // 3)
    labels = {int(y_axis.cells(np.array(tick), rows)): y_axis.label(tick) for tick in y_axis.ticks}
    margin = max(map(len, labels.values()))
    columns = max(width - margin - 2, 10)
    x_axis = _axis(plot.x, columns // 11)
    drawn = coordinates(plot.values, plot.log_scale)
    finite = drawn[np.isfinite(drawn)]
    low, high = (float(finite.min()), float(finite.max())) if finite.size else (0.0, 1.0)
    count = len(_PALETTE) if halves == 2 else len(_SHADES)
    cells = drawn[np.ix_(_nearest(plot.y, y_axis, rows * halves), _nearest(plot.x, x_axis, columns))]
    shares = np.nan_to_num((cells - low) / ((high - low) or 1))
    levels = np.where(np.isfinite(cells), np.clip(shares * count, 0, count - 1).astype(int), _NO_VALUE)
    lines = [inert(plot.title).center(width).rstrip()[:width], inert(plot.y_label)[:width]]
    for row in reversed(range(rows)):
        painted = _paint(levels[row * halves : (row + 1) * halves], colour=colour)
        lines.append(f"{labels.get(row, ''):>{margin}} {'+' if row in labels else '|'}{painted}")
    indent = " " * (margin + 2)
    lines += [indent + inert(line).rstrip() for line in x_axis_lines(x_axis, columns, plot.x_label)]
    bar = _paint(np.tile(np.arange(columns) * count // columns, (halves, 1)), colour=colour)
    return [*lines, indent + bar, indent + _scale_labels(plot, low, high, columns)]


def _axis(values: Array, count: int) -> Axis:
    """Round ticks, but the range of the data itself, so that the map fills its frame."""
    rounded = Axis.around([values], log=False, count=count)
    low, high = float(np.min(values)), float(np.max(values))
    if not rounded.low <= low < high <= rounded.high + 1e-6 * (high - low):
        return rounded
    return Axis(low, high, tuple(tick for tick in rounded.ticks if low <= tick <= high) or (low, high))


def _nearest(values: Array, axis: Axis, cells: int) -> Levels:
    order = np.argsort(values)
    midpoints = (values[order][1:] + values[order][:-1]) / 2
    return order[np.searchsorted(midpoints, np.linspace(axis.low, axis.high, cells))]


def _paint(levels: Levels, *, colour: bool) -> str:
    if not colour:
        return "".join((_SHADES + " ")[level] for level in levels[0])
    pieces = []
    for (lower, upper), run in groupby(zip(levels[0].tolist(), levels[-1].tolist(), strict=True)):
        if _NO_VALUE in (lower, upper):
            style, symbol = "0", " "
        elif len(levels) == 2:
            style, symbol = f"48;5;{_PALETTE[lower]};38;5;{_PALETTE[upper]}", "▀"
        else:
            background = _PALETTE[lower * (len(_PALETTE) - 1) // (len(_SHADES) - 1)]
            style, symbol = f"48;5;{background};38;5;{16 if lower > 3 else 231}", _SHADES[lower]
        pieces.append(f"\x1b[{style}m{symbol * len(list(run))}")
    return "".join(pieces) + "\x1b[0m"


def _scale_labels(plot: MapPlot, low: float, high: float, columns: int) -> str:
    first, last = (f"{10**end if plot.log_scale else end:.4g}" for end in (low, high))
    room = max(columns - len(first) - len(last), 2)
    name = inert(plot.value_label) + (", log scale" if plot.log_scale else "")
    return first + name[: room - 2].center(room) + last
