"""Axis ranges and ticks, shared by every way of drawing a plot."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from .plots import Array, LinePlot, Series

MARKS = "123456789ABCDEFGHJKLMNPQRSTUVWXYZ"
_FARTHEST = 1e300


@dataclass(frozen=True)
class Axis:
    """`low`, `high` and `ticks` are drawing coordinates: powers of ten on a log axis."""

    low: float
    high: float
    ticks: tuple[float, ...]
    log: bool = False

    @classmethod
    def around(cls, arrays: Iterable[Array], *, log: bool, count: int, ticks: Sequence[float] = ()) -> Axis:
        """About `count` round ticks that enclose the values, unless `ticks` are given."""
        if len(ticks) > 1 and not log and -_FARTHEST < ticks[0] < ticks[-1] < _FARTHEST:
            return cls(ticks[0], ticks[-1], tuple(ticks))
        low, high = widened(*extremes(finite_parts(coordinates(array, log) for array in arrays)))
        rough = (high - low) / max(count, 2)
        decade = 10.0 ** math.floor(math.log10(rough))
        step = next(decade * factor for factor in (1, 2, 5, 10, 20) if decade * factor >= rough)
        step = max(step, 1.0) if log else step
        first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
        marks = tuple(index * step for index in range(first, max(last, first + 1) + 1))
        return cls(marks[0], marks[-1], marks, log)

    def label(self, tick: float) -> str:
        if self.log:
            return f"{10.0**tick:g}" if abs(tick) < 5 or tick % 1 else f"1e{tick:+03.0f}"
        size = max(abs(self.low), abs(self.high)) / (self.high - self.low)
        return f"{tick + 0.0:.{max(6, math.ceil(math.log10(size)) + 2)}g}"

    def cells(self, drawn: Array, count: int) -> Array:
        """Which of `count` cells each drawing coordinate falls in; outside the range, no valid one."""
        return np.rint((drawn - self.low) / (self.high - self.low) * (count - 1))


def coordinates(values: Array, log: bool) -> Array:
    values = np.asarray(values, dtype=float)
    values = np.where(np.abs(values) < _FARTHEST, values, np.nan)
    return np.log10(np.where(values > 0, values, np.nan)) if log else values


def axes_of(plot: LinePlot, shown: Sequence[Series], width: int, height: int) -> tuple[Axis, Axis]:
    return (
        Axis.around((series.x for series in shown), log=plot.log_x, count=width // 11, ticks=plot.x_ticks),
        Axis.around((series.y for series in shown), log=plot.log_y, count=height // 3, ticks=plot.y_ticks),
    )


def fitted_axis(low: float, high: float, count: int, *, log: bool = False) -> Axis:
    """An axis from `low` to `high` exactly, with up to about `count` round ticks between them."""
    low, high = widened(low, high)
    ticks = Axis.around([np.array([low, high])], log=False, count=count).ticks
    if log and high - low < 1:
        values = Axis.around([10.0 ** np.array([low, high])], log=False, count=count).ticks
        ticks = tuple(math.log10(value) for value in values if value > 0)
    elif log and ticks[1] - ticks[0] < 1:
        factors = (
            (1, 2, 5) if 3 * (high - low) <= count + 1 else (1, 3) if 2 * (high - low) <= count + 1 else (1,)
        )
        decades = range(math.floor(low), math.ceil(high) + 1)
        ticks = tuple(decade + math.log10(factor) for decade in decades for factor in factors)
    slack = 1e-9 * (high - low)
    return Axis(low, high, tuple(tick for tick in ticks if low - slack <= tick <= high + slack), log)


def finite_parts(arrays: Iterable[Array]) -> list[Array]:
    """Those that have any."""
    return [values for values in (array[np.isfinite(array)] for array in arrays) if values.size]


def extremes(parts: Sequence[Array]) -> tuple[float, float]:
    """From 0 to 1 if there is no value."""
    low = min((float(values.min()) for values in parts), default=0.0)
    return low, max((float(values.max()) for values in parts), default=1.0)


def widened(low: float, high: float) -> tuple[float, float]:
    """A range that can be drawn, even if it is one value."""
    if high - low > max(1e-12 * abs(high), 1e-290):
        return low, high
    margin = 0.1 * abs(high) if abs(high) > 1e-280 else 1.0
    return low - margin, high + margin


def name_and_unit(label: str) -> tuple[str, str]:
    """The two parts of an axis's label, such as `time (s)`."""
    name, bracket, unit = label.rpartition(" (")
    return (name, unit[:-1]) if bracket and unit.endswith(")") else (label, "")


def is_in_degrees(label: str) -> bool:
    return name_and_unit(label)[1].lower() in ("deg", "degrees", "°")


def mark_of(series: Series, index: int) -> str:
    return series.mark[:1] or MARKS[index % len(MARKS)]
