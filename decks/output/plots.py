"""Plot data, free of any way of drawing it. NaN is a gap."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Series:
    """A curve through (x, y), or only its points if not `joined`.

    `mark` is its character on a line printer. If `measured` holds points (x, y), the curve is their
    interpolation: they carry the mark, and the curve is dotted.
    """

    label: str
    x: Array
    y: Array
    _: KW_ONLY
    mark: str = ""
    joined: bool = True
    measured: tuple[Array, Array] | None = None


@dataclass(frozen=True)
class LinePlot:
    """Axis labels carry their units: `colatitude (deg)`. `y_ticks`, if given, also fix the y range."""

    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    _: KW_ONLY
    log_x: bool = False
    log_y: bool = False
    x_ticks: Sequence[float] = ()
    y_ticks: Sequence[float] = ()


@dataclass(frozen=True)
class MapPlot:
    """`values[row, column]` at `(x[column], y[row])`. `printed` is the program's own printer map, if any."""

    title: str
    x_label: str
    y_label: str
    value_label: str
    x: Array
    y: Array
    values: Array
    _: KW_ONLY
    log_scale: bool = False
    printed: Sequence[str] = ()


Plot = LinePlot | MapPlot
