import re

import numpy as np
import pytest

from magdeck.decks.output.plots import LinePlot, MapPlot, Series
from magdeck.tui.charts.graph import Look, draw

X = np.arange(11.0)


def columns_inked(lines):
    body = [line for line in lines if re.match(r" *[\d.]* ?[+|I]", line) and "--" not in line]
    return {column for line in body for column, mark in enumerate(line) if column > 6 and mark in ".*1"}


@pytest.mark.parametrize("printer", [False, True])
@pytest.mark.parametrize("points", [11, 20_001])
def test_missing_values_leave_a_gap(printer, points):
    x = np.linspace(0, 10, points)
    plot = LinePlot("T", "x", "y", [Series("s", x, np.where(abs(x - 5) < 1.5, np.nan, x))])
    inked = columns_inked(draw(plot, Look(60, 20, ascii_only=True, printer=printer)))
    assert inked >= {10, 50}
    assert not inked & set(range(26, 36))


@pytest.mark.parametrize("printer", [False, True])
def test_a_plot_fits_its_size_and_shows_its_labels(printer):
    plot = LinePlot("Title", "x (in)", "y (gamma)", [Series("rising", X, X), Series("falling", X, -X)])
    lines = draw(plot, Look(50, 16, printer=printer, hidden={1}))
    text = "\n".join(lines)
    assert len(lines) <= 16
    assert max(map(len, lines)) <= 50
    assert all(words in text for words in ("Title", "x (in)", "y (gamma)", "rising"))
    assert "falling" not in text


def test_a_map_has_its_largest_value_where_the_data_has_it_and_a_scale():
    plot = MapPlot("T", "x", "y", "force", X, X, np.add.outer(X, X))
    lines = draw(plot, Look(50, 18, ascii_only=True))
    rows = [re.match(r" *\d* ?[+|](\S+)", line) for line in lines[1:-3]]
    assert (rows[0][1][-1], rows[-1][1][0]) == ("@", ".")
    assert "48;5;" in "".join(draw(plot, Look(50, 18, colour=True)))
