"""Plots drawn with a line printer's characters."""

from __future__ import annotations

import textwrap
from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from .axes import Axis, axes_of, coordinates, mark_of
from .plots import Array, LinePlot

_MOST_LEGEND_LINES = 3


def printer_plot(
    plot: LinePlot,
    width: int = 72,
    height: int = 30,
    hidden: Collection[int] = (),
    *,
    area: tuple[int, int] | None = None,
    key_form: str = "{0}={1}",
) -> list[str]:
    """The plot with title, axes and legend, in at most `width` columns and `height` lines.

    `area` fixes the columns and lines inside the axes instead. `key_form` joins a mark and a label.
    """
    shown = {index: series for index, series in enumerate(plot.series) if index not in hidden}
    legend = _legend_lines(plot, width, hidden, key_form)
    rows = area[1] if area else max(height - 5 - len(legend), 3)
    x_axis, y_axis = axes_of(plot, list(shown.values()), width - 10, rows)
    y_labels = {int(y_axis.cells(np.array(tick), rows)): y_axis.label(tick) for tick in y_axis.ticks}
    margin = max(map(len, y_labels.values()))
    columns = area[0] if area else max(width - margin - 2, 8)
    width = columns + margin + 2
    page = np.full((rows, columns), " ")

    def strike(x: Array, y: Array, mark: str, *, joined: bool) -> None:
        across = x_axis.cells(coordinates(x, plot.log_x), columns)
        up = y_axis.cells(coordinates(y, plot.log_y), rows)
        _strike(page, *(filled_in(across, up, columns) if joined else (across, up)), mark)

    # The first series is struck last, so that it shows where curves coincide.
    for index, series in reversed(shown.items()):
        strike(series.x, series.y, "." if series.measured else mark_of(series, index), joined=series.joined)
    for index, series in reversed(shown.items()):
        if series.measured:
            strike(*series.measured, mark_of(series, index), joined=False)
    lines = [plot.title.center(width), plot.y_label]
    for row in reversed(range(rows)):
        lines.append(
            f"{y_labels.get(row, ''):>{margin}} {'+' if row in y_labels else 'I'}{''.join(page[row])}"
        )
    lines += [" " * (margin + 2) + line for line in x_axis_lines(x_axis, columns, plot.x_label)]
    return [line[:width].rstrip() for line in lines + legend]


def x_axis_lines(axis: Axis, columns: int, label: str) -> list[str]:
    """The rule with its ticks, their labels, and the axis's name."""
    rule, labels = ["-"] * columns, ""
    for tick in axis.ticks:
        column, text = int(axis.cells(np.array(tick), columns)), axis.label(tick)
        rule[column] = "+"
        start = min(max(column - len(text) // 2, 0), columns - len(text))
        if not labels or start > len(labels):
            labels = labels.ljust(start) + text
    return ["".join(rule), labels, label.center(columns)]


def _legend_lines(plot: LinePlot, width: int, hidden: Collection[int], form: str) -> list[str]:
    keys = [
        form.format(mark_of(series, index), series.label).replace(" ", "\0")
        for index, series in enumerate(plot.series)
        if index not in hidden
    ]
    lines = textwrap.wrap(
        "  ".join(keys),
        max(width, 8),
        max_lines=_MOST_LEGEND_LINES,
        placeholder=" ...",
        break_on_hyphens=False,
    )
    return [line.replace("\0", " ") for line in lines]


def filled_in(across: Array, up: Array, columns: int) -> tuple[Array, Array]:
    """Points enough to strike every cell between neighbours; none next to a gap."""
    reach = np.maximum(np.abs(np.diff(across)), np.abs(np.diff(up)))
    far = np.flatnonzero(reach > 1)
    if not far.size:
        return across, up
    share = np.linspace(0, 1, int(min(reach[far].max(), 2 * columns, 2e6 // far.size + 2)) + 1)[:, None]

    def between(cells: Array) -> Array:
        return np.concatenate([cells, np.rint(cells[far] + share * (cells[far + 1] - cells[far])).ravel()])

    return between(across), between(up)


def _strike(page: NDArray[np.str_], across: Array, up: Array, mark: str) -> None:
    inside = (across >= 0) & (across < page.shape[1]) & (up >= 0) & (up < page.shape[0])
    page[up[inside].astype(int), across[inside].astype(int)] = mark
