"""Whatever a run puts in a plot, and whatever keys follow, a chart is drawn within its size."""

import os

import numpy as np
import pytest

from magdeck.decks.output.plots import LinePlot, MapPlot, Series
from magdeck.tui.charts.graph import Look, chart_of, draw

SEEDS = int(os.environ.get("MAGDECK_MUTATIONS", "60"))


def awkward_values(random, shape):
    values = random.normal(size=shape)
    values = [values, np.sort(values), np.round(3 * values), 0 * values][random.integers(4)]
    values = values * random.choice([1, 1, 1e-300, 1e-12, 1e9, 1e200]) + random.choice([0, 0, 1, -1e6])
    if random.random() < 0.4:
        values[random.random(shape) < random.choice([0.2, 1])] = random.choice([np.nan, np.inf, -1e308])
    return values


def awkward_plot(random):
    def chance():
        return bool(random.random() < 0.3)

    series = []
    for number in range(random.choice([0, 1, 1, 3, 14])):
        count = random.choice([0, 1, 2, 9, 300])
        x, y = awkward_values(random, count), awkward_values(random, count)
        band, measured = (y - 1, y + 1) if chance() else None, (x[::2], y[::2]) if chance() else None
        role = random.choice(["data", "data", "data", "guide", "flagged"])
        series.append(
            Series(f"s {number}", x, y, joined=not chance(), band=band, measured=measured, role=role)
        )
    axes = {"true_aspect": chance(), "x_reversed": chance(), "y_down": chance()}
    if not chance():
        return LinePlot("T", "x (deg)", "y (m)", series, log_x=chance(), log_y=chance(), **axes)
    x, y = (np.arange(random.choice([1, 2, 30])) * random.choice([0, -1, 1e-9, 50.0]) for _ in "xy")
    colours = {"log_scale": chance(), "diverging": chance(), "cycle": (-180, 180) if chance() else None}
    return MapPlot(
        "T", "x", "y", "v", x, y, awkward_values(random, (len(y), len(x))), series=series, **axes, **colours
    )


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(SEEDS))
def test_an_awkward_plot_is_drawn_and_answers_every_key(seed):
    random = np.random.default_rng(seed)
    plot = awkward_plot(random)
    width, height = [(30, 8), (79, 20), (159, 44)][random.integers(3)]
    colour, ascii_only, readings = random.random(3) < 0.5
    chart = chart_of(plot, Look(width, height, bool(colour), bool(ascii_only), readings=bool(readings)))
    actions = [
        lambda: chart.step(int(random.choice([-1, 1, 10**6])), 0),
        lambda: chart.step(0, int(random.choice([-1, 1]))),
        lambda: chart.zoom_by(random.choice([0.5, 2, 1e7])),
        lambda: chart.pan(*random.integers(-1, 2, 2)),
        lambda: chart.point_at(random.integers(width), random.integers(height)),
        lambda: chart.turn_to(chart.page + 1),
        lambda: chart.set_look(Look(width, height, hidden={0, 2})),
    ]
    for index in random.integers(len(actions), size=8):
        canvas = chart.canvas()
        assert canvas.height <= height
        assert canvas.width <= max(width, 40)
        actions[index]()
    assert all(line.isascii() for line in draw(plot, Look(width, height, ascii_only=True)))
