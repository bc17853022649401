import numpy as np

from magdeck.decks.output.overlay import as_curves, overlaid
from magdeck.decks.output.plots import LinePlot, MapPlot, Series

X = np.array([0.0, 1, 2])


def swing(x_label, limit=5):
    series = [Series("swing", X, X), Series("limit", X, 0 * X + limit, role="guide")]
    return LinePlot("Swing", x_label, "swing (deg)", series)


def test_runs_share_an_axis_only_in_one_unit():
    runs = [("a", swing("time (hours)")), ("b", swing("time (days)")), ("c", swing("height (km)"))]
    (plot,) = overlaid(runs)
    assert [(it.label, it.x[-1]) for it in plot.series] == [("a", 2), ("b", 48)]
    assert plot.title == "Swing (2 of 3 runs)"


def test_a_guide_stays_if_it_is_that_of_every_run():
    for limit, labels in ((5, ["a", "b", "limit"]), (6, ["a", "b"])):
        (plot,) = overlaid([("a", swing("t")), ("b", swing("t", limit))])
        assert [it.label for it in plot.series] == labels


def test_a_map_is_cut_through_its_middle():
    cut = as_curves(
        MapPlot("Force", "x (in)", "z (in)", "force (lbf)", X, 10 * X, np.arange(9.0).reshape(3, 3))
    )
    assert ([*cut.series[0].y], cut.y_label) == ([3, 4, 5], "force (lbf)") and "z (in) = 10" in cut.title
