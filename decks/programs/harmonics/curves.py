"""The curves of a case: printed, tabulated and plotted (PRINTF and DATPLT)."""

from __future__ import annotations

import math

import numpy as np

from ....core.harmonics import Grid
from ....core.harmonics.analysis import interpolate_curves
from ....core.harmonics.units import Array
from ...cards.field_map import CardValues
from ...output.plots import LinePlot, Series
from ...output.printer import Printer
from ...output.printer_plot import printer_plot
from ...output.result import Case
from ...program import Job
from .cards import PY

_PLOT_HEIGHT_IN = 7
# A column every 5 degrees, as DATPLT spaced its points, and six lines to the inch.
_PRINTED_AREA = (73, 6 * _PLOT_HEIGHT_IN + 1)


def print_curves(printer: Printer, field_gamma: Array) -> None:
    for number, curve in enumerate(field_gamma.tolist(), 1):
        printer.line(f"CURVE NO. {number:2d}", "0")
        printer.write("(1X,8F8.1)", *curve)


def add_curves(case: Case, grid: Grid, field_gamma: Array, gamma_per_inch: float = 0) -> LinePlot:
    colatitudes_deg = np.linspace(0, 360, grid.points)
    case.add_table(
        "curves",
        curve=(np.repeat(np.arange(1, grid.curves + 1), grid.points), ""),
        longitude=(np.repeat(np.linspace(0, 180, grid.curves, endpoint=False), grid.points), "deg"),
        colatitude=(np.tile(colatitudes_deg, grid.curves), "deg"),
        field=(field_gamma.ravel(), "gamma"),
    )
    intervals = max(144, 2 * (grid.points - 1))
    angles_deg = np.linspace(0, 360, intervals + 1)
    series = [
        Series(f"curve {number}", angles_deg, smooth, measured=(colatitudes_deg, measured))
        for number, (measured, smooth) in enumerate(
            zip(field_gamma, interpolate_curves(field_gamma, intervals), strict=True), 1
        )
    ]
    plot = LinePlot(
        f"Normal field at {grid.radius_in:g} in",
        "COLATITUDE (DEGREES)",
        "NORMAL MAGNETIC FIELD (GAMMAS)",
        series,
        x_ticks=range(0, 361, 60),
        y_ticks=field_ticks(float(field_gamma.min()), float(field_gamma.max()), gamma_per_inch),
    )
    case.plots.append(plot)
    return plot


def print_plot(job: Job, plot: LinePlot, field_gamma: Array, sphere: CardValues) -> None:
    if plot.y_ticks and field_gamma.min() < plot.y_ticks[0]:
        message = (
            f"at PY = {sphere.real(PY):g} gamma/in the curves run off the plot; 0 chooses a scale that fits"
        )
        job.warn(sphere.place(PY), message)
    title, *lines = printer_plot(plot, area=_PRINTED_AREA)
    job.printer.line(title.upper(), "1")
    job.printer.lines(line.upper() for line in lines)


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
