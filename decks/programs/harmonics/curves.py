"""The curves of a case: printed, tabulated and plotted (PRINTF and DATPLT)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....core.harmonics import Grid
from ....core.harmonics.analysis import interpolate_curves
from ....core.harmonics.units import Array
from ....core.stray_readings import MOST_STRAYS
from ...cards.field_map import CardValues
from ...output.deferred import Deferred
from ...output.plots import LinePlot, Series
from ...output.printer import Printer
from ...output.printer_plot import printer_plot
from ...output.result import Case
from ...problems import counted
from ...program import Job
from .cards import PY

Curves = Array | Deferred[Array]
Flags = NDArray[np.bool_]

_PLOT_HEIGHT_IN = 7
# A column every 5 degrees, as DATPLT spaced its points, and six lines to the inch.
_PRINTED_AREA = (73, 6 * _PLOT_HEIGHT_IN + 1)


def print_curves(printer: Printer, field_gamma: Array) -> None:
    for number, curve in enumerate(field_gamma.tolist(), 1):
        printer.line(f"CURVE NO. {number:2d}", "0")
        printer.write("(1X,8F8.1)", *curve)


def add_curves(
    case: Case, grid: Grid, field_gamma: Curves, gamma_per_inch: float = 0, in_doubt: Flags | None = None
) -> None:
    """The table and the plot are made when they are read, since a grid may have a million points."""
    units = {"curve": "", "longitude": "deg", "colatitude": "deg", "field": "gamma"}
    size = grid.curves * grid.points
    case.add_table(
        "curves",
        **{
            name: (Deferred(size, partial(_column, name, grid, field_gamma)), it)
            for name, it in units.items()
        },
    )
    if in_doubt is not None and in_doubt.any():
        count = int(in_doubt.sum())
        many = counted(count, "reading does", "readings do") if count < MOST_STRAYS else "many readings do"
        text = f"{many} not fit the rest and may spoil the answer; see the warnings"
        case.summarise("Readings", text, concern=True)
    else:
        in_doubt = None
    series = Deferred(grid.curves + (in_doubt is not None), partial(_series, field_gamma, in_doubt))
    plot = curves_plot(_title(grid), series)
    if gamma_per_inch:
        plot = replace(plot, y_ticks=_ticks_of(np.asarray(field_gamma), gamma_per_inch))
    case.plots.insert(0, plot)


def curves_plot(title: str, series: Sequence[Series]) -> LinePlot:
    return LinePlot(title, "colatitude (deg)", "normal field (gamma)", series, x_ticks=range(0, 361, 60))


def first_curve(field_gamma: Array, label: str) -> Series:
    return replace(_series(field_gamma[:1].copy())[0], label=label)


def print_plot(job: Job, grid: Grid, field_gamma: Array, sphere: CardValues) -> None:
    plot = replace(
        curves_plot(_title(grid), _series(field_gamma)),
        x_label="COLATITUDE (DEGREES)",
        y_label="NORMAL MAGNETIC FIELD (GAMMAS)",
        y_ticks=_ticks_of(field_gamma, sphere.real(PY)),
    )
    if plot.y_ticks and field_gamma.min() < plot.y_ticks[0]:
        message = (
            f"at PY = {sphere.real(PY):g} gamma/in the curves run off the plot; 0 chooses a scale that fits"
        )
        job.warn(sphere.place(PY), message)
    title, *lines = printer_plot(plot, area=_PRINTED_AREA)
    job.printer.line(title.upper(), "1")
    job.printer.lines(line.upper() for line in lines)


def _title(grid: Grid) -> str:
    return f"Normal field at {grid.radius_in:g} in"


def _column(name: str, grid: Grid, field_gamma: Curves) -> NDArray[Any]:
    if name == "field":
        return np.ravel(field_gamma)
    if name == "colatitude":
        return np.tile(np.linspace(0, 360, grid.points), grid.curves)
    longitudes_deg = np.linspace(0, 180, grid.curves, endpoint=False)
    return np.repeat(longitudes_deg if name == "longitude" else np.arange(1, grid.curves + 1), grid.points)


def _series(curves: Curves, in_doubt: Flags | None = None) -> list[Series]:
    field_gamma = np.asarray(curves)
    points = field_gamma.shape[1]
    intervals = max(144, 2 * (points - 1))
    colatitudes_deg, angles_deg = np.linspace(0, 360, points), np.linspace(0, 360, intervals + 1)
    series = [
        Series(f"curve {number}", angles_deg, smooth, measured=(colatitudes_deg, measured))
        for number, (measured, smooth) in enumerate(
            zip(field_gamma, interpolate_curves(field_gamma, intervals), strict=True), 1
        )
    ]
    if in_doubt is not None:
        where_deg = colatitudes_deg[np.nonzero(in_doubt)[1]]
        series.append(Series("in doubt", where_deg, field_gamma[in_doubt], joined=False, role="flagged"))
    return series


def _ticks_of(field_gamma: Array, gamma_per_inch: float) -> list[float]:
    return field_ticks(float(field_gamma.min()), float(field_gamma.max()), gamma_per_inch)


def field_ticks(lowest: float, highest: float, gamma_per_inch: float) -> list[float]:
    """One tick an inch, down from the first above the peak. A scale of 0 is chosen as YSCALE did."""
    if not (math.isfinite(lowest) and math.isfinite(highest)):
        return []

    def ticks(step: float) -> list[float]:
        top = math.trunc(highest / step + (highest > 0))
        return [(top - inch) * step for inch in range(_PLOT_HEIGHT_IN, -1, -1)]

    if gamma_per_inch:
        return ticks(max(gamma_per_inch, 1e-12 * abs(highest)))
    decade = 10.0 ** math.floor(math.log10(max(highest - lowest, 1e-9 * abs(highest), 1e-9)))
    return next(fit for step in (0.5, 1, 2, 5) if (fit := ticks(step * decade))[0] <= lowest or step == 5)
