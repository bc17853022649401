"""The median without `np.median`, whose first call imports numpy.ma and adds a tenth to a short run."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike


def median(values: ArrayLike, axis: int | None = None) -> Any:
    """NaN where there are no values, or one of them is NaN."""
    ordered = np.moveaxis(np.sort(np.asarray(values, dtype=float), axis=axis), axis or 0, 0)
    if not (count := len(ordered)):
        return np.full(ordered.shape[1:], np.nan)[()]
    middle = (ordered[(count - 1) // 2] + ordered[count // 2]) / 2
    return np.where(np.isnan(ordered[-1]), np.nan, middle)[()]
