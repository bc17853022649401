import numpy as np
import pytest

from magdeck.core.nearfield.moments import AxisMoment, _truncation


def test_an_unfinished_series_allows_for_the_next_term_of_a_geometric_one():
    partial_sums = np.cumsum([100.0, 20.0, 4.0])
    axis = AxisMoment(partial_sums, np.zeros(3), 3, 3, "", np.inf, False)
    assert _truncation(axis, 100.0) == pytest.approx(0.8)
