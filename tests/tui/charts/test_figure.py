from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest

from magdeck.decks.output.plots import LinePlot, MapPlot, Series
from magdeck.tui.charts.figure import figure_of, svg_of

X = np.linspace(1, 10, 30)
LINE = LinePlot("Field", "x (m)", "B (nT)", [Series("one", X, X**2), Series("two", X, X**3)])
MAP = MapPlot("Force", "x (in)", "z (in)", "force (g)", X, X[:10], np.outer(X[:10], X))


def texts(plot):
    return [
        element.text
        for element in ElementTree.fromstring(svg_of(plot, "f").replace("xlink:", "")).iter("text")
    ]


@pytest.mark.parametrize("plot", [LINE, MAP])
def test_true_aspect_and_directions(plot):
    figure = figure_of(replace(plot, true_aspect=True, x_reversed=True, y_down=True))
    figure.draw_without_rendering()
    origin, corner = figure.axes[0].transData.transform([(0, 0), (1, 1)])
    across, up = corner - origin
    assert across < 0
    assert up == pytest.approx(across, rel=0.01)


def test_a_colour_bar_reads_true():
    figure = figure_of(replace(MAP, log_scale=True))
    (mesh,), bar = figure.axes[0].collections, figure.axes[1]
    ticks = {
        label.get_text(): tick for label, tick in zip(bar.get_yticklabels(), bar.get_yticks(), strict=True)
    }
    assert bar.get_ylabel() == "force (g)"
    # The cell at x = 10, z = 1 holds 10.
    assert mesh.get_array()[0, -1] == pytest.approx(ticks["10"])


def test_a_map_fills_its_axes_whatever_is_drawn_over_it():
    (axes, _) = figure_of(replace(MAP, series=LINE.series)).axes
    half = (X[1] - X[0]) / 2
    assert axes.get_xlim() == pytest.approx((1 - half, 10 + half))
    assert axes.get_ylim() == pytest.approx((1 - half, X[9] + half))


def test_labels_are_plain_text():
    labels = ["_first", "$a_{$ <b>"]
    series = [replace(it, label=label) for it, label in zip(LINE.series, labels, strict=True)]
    found = texts(replace(LINE, series=series, log_y=True, title="5 $ & 6 $"))
    assert {*labels, "5 $ & 6 $", "100"} <= set(found)


@pytest.mark.parametrize(
    "plot",
    [
        replace(LINE, series=[]),
        replace(LINE, series=[Series("", X, X * np.nan)], log_y=True),
        replace(LINE, series=[Series("", X, -X), Series("", X[:1], np.array([np.inf]))], log_y=True),
        replace(LINE, series=[Series("", X, np.where(X > 5, 1e299, 1e-299))], log_y=True),
        replace(MAP, values=MAP.values * np.nan),
        replace(MAP, values=MAP.values * 0, log_scale=True),
        replace(MAP, y=X[:1], values=MAP.values[:1], true_aspect=True),
        replace(MAP, cycle=(-180, 180), series=LINE.series),
    ],
)
def test_odd_data_is_drawn(plot):
    assert plot.x_label in texts(plot)


def test_a_long_series_keeps_the_figure_small():
    noise = np.random.default_rng(1).normal(size=50_000)
    assert len(svg_of(replace(LINE, series=[Series("", np.arange(50_000.0), noise)]), "f")) < 300_000
