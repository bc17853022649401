"""A plot as an SVG figure for a page, drawn by matplotlib with no display."""

from __future__ import annotations

import io
import re
import textwrap
import warnings
from collections.abc import Sequence
from math import ceil
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from ...decks.output.axes import coordinates, fitted_axis
from ...decks.output.colours import ON_LIGHT, ColourScale, hue_numbers, series_colours
from ...decks.output.digits import rounded
from ...decks.output.plots import Array, LinePlot, MapPlot, Plot, Series
from ..terminal import inert
from .figure_axes import label_axes

_STYLE: dict[str, Any] = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-4, 7),
    "legend.fontsize": 8,
    "legend.frameon": False,
    "lines.linewidth": 1.2,
    "lines.markersize": 3,
    # A $ in a deck's title is no formula, and text stays text in the SVG.
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "magdeck",
    "agg.path.chunksize": 10_000,
}
_SIZE_IN = 7.2, 3.9
_TALLER_IN = 5.0
_DPI = 160
# More points than these go into the figure as an image, which keeps a page small.
_MOST_VECTOR_POINTS = 12_000
_MOST_VECTOR_MARKS = 2_500
_FEW_POINTS = 16
# A long curve that swings would fill its band if drawn thick.
_MANY_POINTS = 2_000
_MOST_IN_LEGEND = 40
_LEGEND_ROWS = 20
_DASHES = ("-", "--", ":", "-.")
_NO_METADATA = dict.fromkeys(("Date", "Creator", "Format", "Type"))


def svg_of(plot: Plot, name: str) -> str:
    """An `<svg>` element. Its ids begin with `name`, so that several can share a page."""
    text = io.StringIO()
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings(), np.errstate(all="ignore"):
        # The browser has the glyphs that matplotlib's font lacks.
        warnings.simplefilter("ignore")
        figure_of(plot).savefig(text, format="svg", dpi=_DPI, metadata=_NO_METADATA, bbox_inches="tight")
    svg = text.getvalue()
    return re.sub("<[^>]*>", lambda tag: _for_a_page(tag.group(), name), svg[svg.index("<svg") :])


def figure_of(plot: Plot) -> Figure:
    width, height = _SIZE_IN
    figure = Figure((width, _TALLER_IN if plot.true_aspect else height), layout="compressed")
    axes = figure.add_subplot()
    axes.set_title(textwrap.fill(inert(plot.title), 80, max_lines=3))
    if isinstance(plot, MapPlot):
        _draw_map(figure, axes, plot)
    else:
        axes.grid(color=ON_LIGHT.shade)
        axes.set_axisbelow(True)
    _add_legend(figure, plot, _draw_series(axes, plot))
    label_axes(axes, plot)
    return figure


def _for_a_page(tag: str, name: str) -> str:
    tag = re.sub(r' xmlns(:\w+)?="[^"]*"', "", tag)
    return re.sub(r'( id="|href="#|url\(#)', rf"\1{name}-", tag)


def _draw_series(axes: Axes, plot: Plot) -> list[Artist]:
    """Series of one hue differ in their dashes."""
    series = plot.series
    log_x, log_y = (plot.log_x, plot.log_y) if isinstance(plot, LinePlot) else (False, False)
    marks = sum(len(it.measured[0]) if it.measured else len(it.x) * (not it.joined) for it in series)
    is_dense = sum(len(it.x) for it in series) > _MOST_VECTOR_POINTS or marks > _MOST_VECTOR_MARKS
    hues, drawn = hue_numbers(series), list[Artist]()
    for index, (one, colour) in enumerate(zip(series, series_colours(series, dark=False), strict=True)):
        x, y = _drawable(one.x, log_x), _drawable(one.y, log_y)
        look: dict[str, Any] = {"color": colour, "rasterized": is_dense}
        if one.band:
            low, high = (coordinates(edge, log=False) for edge in one.band)
            axes.fill_between(x, low, high, alpha=0.18, linewidth=0, **look)
        if one.measured:
            axes.plot(_drawable(one.measured[0], log_x), _drawable(one.measured[1], log_y), "o", **look)
        earlier = sum(hue == hues[index] and it.joined for hue, it in zip(hues[:index], series, strict=False))
        drawn += axes.plot(
            x, y, **look, **_stroke(one, earlier, np.isfinite(x + y), isinstance(plot, MapPlot))
        )
    return drawn


def _stroke(series: Series, earlier: int, is_drawn: Any, is_on_map: bool) -> dict[str, Any]:
    if series.role == "flagged":
        return {"linestyle": "", "marker": "o", "markersize": 8, "fillstyle": "none", "mew": 1.5, "zorder": 4}
    outline: dict[str, Any] = {}
    if is_on_map:
        outline["path_effects"] = [withStroke(linewidth=2.6, foreground="white")]
    if not series.joined:
        return {"linestyle": "", "marker": "o", **outline}
    dashes = "--" if series.role == "guide" else _DASHES[earlier % len(_DASHES)]
    # A point between two gaps makes no line, and a line through a few is no curve.
    padded = np.pad(is_drawn, 1)
    marked = is_drawn & ~padded[:-2] & ~padded[2:]
    if len(is_drawn) <= _FEW_POINTS and series.role == "data" and not (is_on_map or series.measured):
        marked = is_drawn
    marks = {"marker": "o", "markevery": marked.tolist()} if marked.any() else {}
    width = {"linewidth": 0.6} if len(is_drawn) > _MANY_POINTS and not is_on_map else {}
    return {"linestyle": dashes, **width, **marks, **outline}


def _add_legend(figure: Figure, plot: Plot, drawn: Sequence[Artist]) -> None:
    named = [(artist, it.label) for artist, it in zip(drawn, plot.series, strict=True) if it.label]
    if len(named) < (1 if isinstance(plot, MapPlot) else 2):
        return
    step = ceil(len(named) / _MOST_IN_LEGEND)
    artists, labels = zip(*named[::step], strict=True)
    is_beside = isinstance(plot, LinePlot)
    legend = figure.legend(
        artists,
        ["-"] * len(labels),
        loc="outside right center" if is_beside else "outside lower center",
        ncols=ceil(len(labels) / _LEGEND_ROWS) if is_beside else min(len(labels), 4),
        title=f"1 in {step} is named" if step > 1 else None,
    )
    # Set afterwards, since matplotlib drops a label that begins with an underscore.
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set_text(textwrap.fill(inert(label), 28, max_lines=3))


def _draw_map(figure: Figure, axes: Axes, plot: MapPlot) -> None:
    scale = ColourScale.of(plot)
    # A page is not held to a terminal's 256 colours, and so can have scales without false bands.
    is_diverging = plot.diverging and not scale.log
    colours = "twilight" if scale.cyclic else "RdBu_r" if is_diverging else "viridis"
    edges = _cell_edges(plot.x, plot.y), _cell_edges(plot.y, plot.x)
    shares = np.ma.masked_invalid(scale.shares(plot.values))
    mesh = axes.pcolormesh(*edges, shares, cmap=colours, vmin=0, vmax=1, rasterized=True)
    # Fixed, so that what is drawn over a map does not shrink it.
    axes.set(xlim=(edges[0].min(), edges[0].max()), ylim=(edges[1].min(), edges[1].max()))
    label = inert(plot.value_label)
    if scale.constant is not None:
        mesh.set_cmap(ListedColormap([ON_LIGHT.shade]))
        axes.set_title(f"{axes.get_title()}\n{label} is {rounded(scale.constant)} throughout")
        return
    below, above = scale.beyond
    if below or above:
        label += f"\nfrom {rounded(scale.least, digits=3)} to {rounded(scale.most, digits=3)} in all"
    extend = ("neither", "min", "max", "both")[below + 2 * above]
    bar = figure.colorbar(mesh, ax=axes, label=label, extend=extend)
    axis = fitted_axis(scale.low, scale.high, 7, log=scale.log)
    ticks = np.linspace(scale.low, scale.high, 5) if scale.cyclic else np.array(axis.ticks)
    bar.set_ticks(
        ((ticks - scale.low) / (scale.high - scale.low)).tolist(), labels=[axis.label(it) for it in ticks]
    )


def _cell_edges(centres: Array, across: Array) -> Array:
    """A lone row or column is as thick as a tenth of the map's length."""
    centres = np.asarray(centres, dtype=float)
    if np.ptp(centres) == 0:
        half = np.ptp(across) / 20 or 0.5
        return np.linspace(centres[0] - half, centres[0] + half, len(centres) + 1)
    middles = (centres[1:] + centres[:-1]) / 2
    return np.concatenate([[2 * centres[0] - middles[0]], middles, [2 * centres[-1] - middles[-1]]])


def _drawable(values: Array, log: bool) -> Array:
    values = coordinates(values, log=False)
    return np.where(values > 0, values, np.nan) if log else values
