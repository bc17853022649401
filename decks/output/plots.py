"""Plot data, free of any way of drawing it. NaN is a gap."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Series:
    """A curve through (x, y), or only its points if not `joined`.

    `mark` is its character on a line printer. If `measured` holds points (x, y), the curve is their
    interpolation: they carry the mark, and the curve is dotted.

    Series that name the same `hue` share a colour, as a quantity's readings and its model should.
    `band` is a lowest and a highest y at each x, shaded behind the curve. A "guide" is a limit or a
    reference, in grey; "flagged" points are readings in doubt, in a colour that nothing else has.
    """

    label: str
    x: Array
    y: Array
    _: KW_ONLY
    mark: str = ""
    joined: bool = True
    measured: tuple[Array, Array] | None = None
    hue: str = ""
    band: tuple[Array, Array] | None = None
    role: Literal["data", "guide", "flagged"] = "data"


@dataclass(frozen=True)
class _Plot:
    """Axis labels carry their units: `colatitude (deg)`.

    The `main` plot of a case goes with its summary. With `true_aspect`, a unit is as long on one axis as
    on the other. `x_reversed` makes x grow to the left, and `y_down` makes y grow downward.
    """

    title: str
    x_label: str
    y_label: str
    _: KW_ONLY
    main: bool = False
    true_aspect: bool = False
    x_reversed: bool = False
    y_down: bool = False


@dataclass(frozen=True)
class LinePlot(_Plot):
    """`y_ticks`, if given, also fix the y range."""

    series: Sequence[Series]
    _: KW_ONLY
    log_x: bool = False
    log_y: bool = False
    x_ticks: Sequence[float] = ()
    y_ticks: Sequence[float] = ()


@dataclass(frozen=True)
class MapPlot(_Plot):
    """`values[row, column]` at `(x[column], y[row])`. `printed` is the program's own printer map, if any.

    Angles give their `cycle`, the two values that are one direction: `(-180, 180)`. A `diverging` map
    has zero in the middle of its scale. `series` are drawn over the map, such as the wires of a coil.
    Values from `least_of_interest` up get colours of their own, however few cells have them.
    """

    value_label: str
    x: Array
    y: Array
    values: Array
    _: KW_ONLY
    log_scale: bool = False
    cycle: tuple[float, float] | None = None
    diverging: bool = False
    least_of_interest: float | None = None
    series: Sequence[Series] = ()
    printed: Sequence[str] = ()


Plot = LinePlot | MapPlot
