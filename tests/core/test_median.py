import numpy as np
import pytest

from magdeck.core.median import median


@pytest.mark.parametrize("axis", [None, 0, 1, -1])
def test_it_is_numpys(axis):
    values = np.random.default_rng(0).normal(size=(5, 8))
    np.testing.assert_equal(median(values, axis), np.median(values, axis))
    values[1, 2] = np.nan
    np.testing.assert_equal(median(values, axis), np.median(values, axis))
