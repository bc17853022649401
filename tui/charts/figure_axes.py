"""The axes of an SVG figure: their labels, scales, ticks and directions."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import MaxNLocator, NullFormatter

from ...decks.output.axes import fitted_axis, is_in_degrees, name_and_unit
from ...decks.output.plots import Array, LinePlot, Plot
from ..terminal import inert

_DEGREE_STEPS = (1.5, 3, 4.5, 6, 9, 10)
_WIDE_ANGLE_DEG = 150
_FEW_CELLS = 8


def label_axes(axes: Axes, plot: Plot) -> None:
    axes.set_xlabel(inert(plot.x_label))
    axes.set_ylabel(inert(plot.y_label))
    if isinstance(plot, LinePlot):
        if plot.log_x and _has_positive([it.x for it in plot.series]):
            axes.set_xscale("log")
        if plot.log_y and _has_positive([it.y for it in plot.series]):
            axes.set_yscale("log")
        _choose_ticks(axes.xaxis, plot.x_label, [it.x for it in plot.series], plot.x_ticks)
        _choose_ticks(axes.yaxis, plot.y_label, [it.y for it in plot.series], plot.y_ticks)
        if len(plot.y_ticks) > 1 and not plot.log_y:
            axes.set_ylim(plot.y_ticks[0], plot.y_ticks[-1])
    else:
        _choose_ticks(axes.xaxis, plot.x_label, [plot.x], _cell_ticks(plot.x))
        _choose_ticks(axes.yaxis, plot.y_label, [plot.y], _cell_ticks(plot.y))
    if plot.true_aspect:
        axes.set_aspect("equal", adjustable="datalim" if isinstance(plot, LinePlot) else "box")
    axes.xaxis.set_inverted(plot.x_reversed)
    axes.yaxis.set_inverted(plot.y_down)


def _choose_ticks(axis: Axis, label: str, values: Sequence[Array], given: Sequence[float] = ()) -> None:
    low, high = sorted(axis.get_view_interval())
    if axis.get_scale() == "log":
        # matplotlib's own labels for a log scale are formulas.
        powers = fitted_axis(np.log10(low), np.log10(high), 8, log=True)
        axis.set_ticks([10.0**tick for tick in powers.ticks], map(powers.label, powers.ticks))
        axis.set_minor_formatter(NullFormatter())
    elif len(given) > 1:
        axis.set_ticks(given)
    elif is_in_degrees(label) and high - low > _WIDE_ANGLE_DEG:
        axis.set_major_locator(MaxNLocator(8, steps=_DEGREE_STEPS))
    elif not name_and_unit(label)[1] and all(np.array_equal(it, np.rint(it)) for it in values):
        axis.set_major_locator(MaxNLocator(8, integer=True, min_n_ticks=1, steps=(1, 2, 5, 10)))


def _cell_ticks(centres: Array) -> list[float]:
    """A few cells are each named, unless their names would crowd."""
    if not 1 < len(centres) <= _FEW_CELLS or np.abs(np.diff(centres)).min() < np.ptp(centres) / 10:
        return []
    return [float(it) for it in centres]


def _has_positive(values: Sequence[Array]) -> bool:
    return any(np.any((np.asarray(it) > 0) & np.isfinite(it)) for it in values)
