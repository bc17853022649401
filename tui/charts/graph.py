"""Plots as lines of terminal text, in colour where it is wanted."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...decks.output.axes import Axis, axes_of, coordinates, mark_of
from ...decks.output.plots import Array, LinePlot, MapPlot, Plot, Series
from ...decks.output.printer_plot import filled_in, legend_lines, printer_plot
from ..terminal import inert, to_ascii
from .map_graph import draw_map

# Indexes into the 256-colour palette that tell apart on dark and on light backgrounds.
SERIES_COLOURS = (39, 208, 77, 205, 178, 141, 44, 167)

_MOST_JOINED_POINTS = 6000
_MOST_MARKED_SERIES = 24
_MOST_MARKED_POINTS = 300
_MARKS_A_SERIES = 3


@dataclass(frozen=True)
class Look:
    """`printer` asks for the line-printer form; `hidden` holds the indexes of series to leave out."""

    width: int
    height: int
    colour: bool = False
    ascii_only: bool = False
    printer: bool = False
    hidden: Collection[int] = ()


def draw(plot: Plot, look: Look) -> list[str]:
    """Only a program's own printer map may be larger than the look's size."""
    if isinstance(plot, MapPlot) and look.printer and plot.printed:
        lines = [inert(line) for line in plot.printed]
    elif isinstance(plot, MapPlot):
        in_colour = look.colour and not look.printer
        lines = draw_map(plot, look.width, look.height, colour=in_colour, blocks=not look.ascii_only)
    elif look.printer:
        lines = [inert(line) for line in printer_plot(plot, look.width, look.height, look.hidden)]
    else:
        lines = _draw_lines(plot, look)
    return [to_ascii(line) for line in lines] if look.ascii_only else lines


def _draw_lines(plot: LinePlot, look: Look) -> list[str]:
    # plotext takes longer to import than a sample takes to run.
    import plotext

    shown = {index: series for index, series in enumerate(plot.series) if index not in look.hidden}
    legend = [inert(line) for line in legend_lines(plot, look.width, look.hidden)]
    rows = max(look.height - 2 - len(legend), 5)
    axes = axes_of(plot, list(shown.values()), look.width - 10, rows - 3)
    plotext.terminal.limit(False, False)
    figure = plotext.figure
    figure.clear()
    figure.theme("colorless")
    figure.plot_size(max(look.width, 20), rows)

    def put(x: Array, y: Array, symbol: str, index: int, *, joined: bool = False) -> None:
        pixel = plotext.pixel(foreground=SERIES_COLOURS[index % len(SERIES_COLOURS)])
        _put(figure, plotext.marker(symbol, pixel), x, y, axes, joined=joined)

    curves = {index: _coordinates(plot, series.x, series.y) for index, series in shown.items()}
    pen = "." if look.ascii_only else "braille"
    # A cloud of points goes underneath, in fine dots; its marks would hide everything else.
    clouds = [n for n in shown if not shown[n].joined and len(shown[n].x) > _MOST_MARKED_POINTS]
    for index in reversed(clouds):
        put(*_thinned([curves[index]], axes, 2 * look.width, 4 * rows, joined=False), pen, index)
    if sum(len(curves[n][0]) for n in shown if shown[n].joined) <= _MOST_JOINED_POINTS:
        for index in reversed(shown):
            if shown[index].joined:
                put(*curves[index], pen, index, joined=True)
    else:
        for colour in reversed(range(len(SERIES_COLOURS))):
            alike = [curves[n] for n in shown if n % len(SERIES_COLOURS) == colour and shown[n].joined]
            put(*_thinned(alike, axes, 3 * look.width, 5 * rows, joined=True), pen, colour)
    for order, (index, series) in enumerate(shown.items()):
        if not series.joined and index not in clouds:
            points = _thinned([curves[index]], axes, 3 * look.width, 5 * rows, joined=False)
            put(*points, mark_of(series, index), index)
        elif series.joined and clouds and len(series.x) <= _MOST_MARKED_POINTS:
            put(*curves[index], mark_of(series, index), index)
        elif order < _MOST_MARKED_SERIES:
            put(*_labels(plot, series, order, len(shown)), mark_of(series, index), index)
    for name, axis in zip("xy", axes, strict=True):
        figure.ruler(name).lim(axis.low, axis.high)
        # Two ticks on one line would put the wrong label on it.
        ticks = list(axis.ticks[:: 1 + (len(axis.ticks) - 1) // (rows - 3) if name == "y" else 1])
        figure.ruler(name).ticks(ticks, [axis.label(tick) for tick in ticks])
    body = figure.build().string(not look.colour).splitlines()
    heading = f"{plot.y_label}  {plot.title.center(max(look.width - 2 * len(plot.y_label) - 4, 0))}"
    if len(heading.rstrip()) > look.width:
        heading = plot.title.center(look.width)
        legend_title = f"{plot.y_label} against {plot.x_label}"
    else:
        legend_title = plot.x_label
    if look.colour:
        legend = _coloured(legend, shown)
    foot = inert(legend_title).center(look.width)[: look.width].rstrip()
    return [inert(heading)[: look.width].rstrip(), *(line.rstrip() for line in body), foot, *legend]


def _coordinates(plot: LinePlot, x: Array, y: Array) -> tuple[Array, Array]:
    return coordinates(x, plot.log_x), coordinates(y, plot.log_y)


def _put(figure: Any, marker: Any, x: Array, y: Array, axes: tuple[Axis, Axis], *, joined: bool) -> None:
    kept = np.ones(len(x), dtype=bool)
    for axis, values in zip(axes, (x, y), strict=True):
        slack = 1e-9 * (axis.high - axis.low)
        kept &= (values >= axis.low - slack) & (values <= axis.high + slack)
    if not kept.any():
        return
    signal = figure.signal(x[kept].tolist(), y[kept].tolist(), marker=marker)
    if joined:
        signal.lines()
        for after_gap in np.flatnonzero(np.diff(np.flatnonzero(kept)) > 1) + 1:
            signal.line(int(after_gap), False)
    figure.draw(signal)


def _thinned(
    curves: list[tuple[Array, Array]], axes: tuple[Axis, Axis], columns: int, rows: int, *, joined: bool
) -> tuple[Array, Array]:
    """One point for each dot of a fine grid that the curves touch, however many points they have."""
    touched = np.zeros((columns, rows), dtype=bool)
    for x, y in curves:
        across, up = axes[0].cells(x, columns), axes[1].cells(y, rows)
        if joined:
            across, up = filled_in(across, up, max(columns, rows))
        inside = (across >= 0) & (across < columns) & (up >= 0) & (up < rows)
        touched[across[inside].astype(int), up[inside].astype(int)] = True
    column, row = np.nonzero(touched)
    return (
        np.linspace(axes[0].low, axes[0].high, columns)[column],
        np.linspace(axes[1].low, axes[1].high, rows)[row],
    )


def _labels(plot: LinePlot, series: Series, order: int, count: int) -> tuple[Array, Array]:
    """Where a curve carries its mark, so that it is known without colour: staggered among the curves."""
    x, y = _coordinates(plot, *(series.measured or (series.x, series.y)))
    if len(x) * count <= 40:
        return x, y
    if count == 1 or not len(x):
        return x[:0], y[:0]
    shares = (np.arange(_MARKS_A_SERIES) + (order + 0.5) / min(count, _MOST_MARKED_SERIES)) / _MARKS_A_SERIES
    chosen = (shares * len(x)).astype(int)
    return x[chosen], y[chosen]


def _coloured(legend: list[str], shown: dict[int, Series]) -> list[str]:
    indexes = iter(shown)

    def paint(key: re.Match[str]) -> str:
        colour = SERIES_COLOURS[next(indexes, 0) % len(SERIES_COLOURS)]
        return f"\x1b[38;5;{colour}m{key.group()}\x1b[0m"

    return [re.sub(r"(?:^|(?<=  ))\S=(?:\S| (?! ))*", paint, line) for line in legend]
