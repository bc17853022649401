"""The field of each degree, and how their sum nears the curves (NOLTR 73-191, table 2, figures 26 to 35)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ....core.harmonics import Grid, Multipole
from ....core.harmonics.analysis import centred_field
from ....core.harmonics.units import Array
from ...output.deferred import Deferred
from ...output.digits import percent, rounded
from ...output.plots import LinePlot, Series
from ...output.result import Case
from .curves import curves_plot, first_curve

# The report drew 8 curves of each component, and took table 2's peaks on them.
_CURVES = 8
_SMOOTH_POINTS = 145
_MOST_DEGREES_PLOTTED = 12
_NAMES = {1: " (dipole)", 2: " (quadrupole)"}
# Below this share of the field, an error of 0.2 degrees in the angles moves the dipole by a tenth or more.
_FAINT_DIPOLE = 0.05


def add_components(case: Case, multipoles: Sequence[Multipole], grid: Grid, field_gamma: Array) -> None:
    """`multipoles` are those of degree 1 and up that were found in `field_gamma`."""
    peaks, total = [], np.zeros(field_gamma.shape)
    for multipole in multipoles:
        field = centred_field(multipole, grid)
        peaks.append(np.abs(field).max())
        total += field
    _add_peaks(case, multipoles, grid, np.array(peaks))
    peak, left_over = np.abs(field_gamma).max(), np.ptp(field_gamma - total) / 2
    on_eight = _sum_of(multipoles, replace(grid, curves=_CURVES))
    case.add_value("peak_field", peak, "gamma")
    case.add_value("peak_of_components", np.abs(total).max(), "gamma", label="Peak of the components' sum")
    case.add_value(
        "sum_of_components", np.abs(on_eight).max(), "gamma", label="The same on 8 curves (table 2)"
    )
    if peak:
        share = peaks[0] / peak
        faint = ", so even small errors of angle matter" if 0 < share < _FAINT_DIPOLE else ""
        text = f"peak {rounded(peak, 'gamma')} at {grid.radius_in:g} in, of which the dipole makes "
        case.summarise("Field", f"{text}{percent(round(share, 9))}{faint}")
    if peak and len(multipoles) > 1:
        case.summarise(
            "Degrees",
            f"degree {np.argmax(peaks) + 1} is the strongest; degrees 1 to {len(multipoles)} together follow "
            f"the curves within {percent(round(left_over / peak, 9))} of the peak",
        )
    _add_plots(case, multipoles, grid, first_curve(field_gamma, "measured"))


def _add_peaks(case: Case, multipoles: Sequence[Multipole], grid: Grid, peaks: Array) -> None:
    degrees = np.arange(1, len(multipoles) + 1)
    largest = [max([*multipole.cosine, *multipole.sine], key=abs) for multipole in multipoles]
    case.add_table(
        "peaks", degree=(degrees, ""), coefficient=(largest, "gauss-cm^(degree+2)"), field=(peaks, "gamma")
    )
    ticks = range(degrees[-1] + 2) if degrees[-1] < 12 else ()
    series = Series(f"peak at {grid.radius_in:g} in", degrees.astype(float), peaks, mark="*")
    case.plots.append(
        LinePlot("Peak field by degree", "degree", "peak field (gamma)", [series], x_ticks=ticks)
    )


def _add_plots(case: Case, multipoles: Sequence[Multipole], grid: Grid, measured: Series) -> None:
    highest = len(multipoles)
    smooth = Grid(_CURVES, max(_SMOOTH_POINTS, 8 * highest + 1), grid.radius_in)
    tops = sorted({1, min(2, highest), highest})
    sums = Deferred(len(tops) + 1, partial(_partial_sums, measured, multipoles, tops, smooth))
    case.plots.append(curves_plot("Curve 1 against sums of its components", sums))
    parts = {
        f"Degree {it.degree}{_NAMES.get(it.degree, '')}": [it] for it in multipoles[:_MOST_DEGREES_PLOTTED]
    }
    if highest > 1:
        parts[f"Sum of degrees 1 to {highest}"] = list(multipoles)
    for name, summed in parts.items():
        series = Deferred(_CURVES, partial(_curves_of, summed, smooth))
        case.plots.append(curves_plot(f"{name} at {grid.radius_in:g} in", series))


def _sum_of(multipoles: Sequence[Multipole], grid: Grid) -> Array:
    return np.asarray(sum(centred_field(multipole, grid) for multipole in multipoles))


def _curves_of(multipoles: Sequence[Multipole], grid: Grid) -> list[Series]:
    angles_deg = np.degrees(grid.colatitudes_rad)
    return [
        Series(f"tilt {tilt_deg:.4g} deg", angles_deg, curve)
        for tilt_deg, curve in zip(np.degrees(grid.longitudes_rad), _sum_of(multipoles, grid), strict=True)
    ]


def _partial_sums(
    measured: Series, multipoles: Sequence[Multipole], tops: list[int], grid: Grid
) -> list[Series]:
    grid = replace(grid, curves=1)
    sums = [
        replace(_curves_of(multipoles[:top], grid)[0], label=f"degrees 1 to {top}" if top > 1 else "dipole")
        for top in tops
    ]
    return [measured, *sums]
