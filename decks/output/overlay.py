"""The same plot of several runs, drawn as one."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..units import UnitError, convert
from .axes import name_and_unit
from .plots import LinePlot, MapPlot, Plot, Series
from .result import Case

_MOST_CURVES_OF_A_RUN = 4


def plot_named(case: Case, name: str) -> Plot | None:
    """By its number from 1, or by words of its title; the main plot if there is no name."""
    name = name.strip().lower()
    if not name:
        return case.main_plot
    if name.isascii() and name.isdigit():
        return case.plots[int(name) - 1] if len(name) < 9 and 0 < int(name) <= len(case.plots) else None
    found = [plot for plot in case.plots if all(word in plot.title.lower() for word in name.split())]
    return next((plot for plot in found if plot.title.lower() == name), found[0] if found else None)


def as_curves(plot: Plot) -> LinePlot:
    """What is overlaid of a plot: its first few curves, or a cut through the middle of a map."""
    if isinstance(plot, MapPlot):
        row = len(plot.y) // 2
        cut = Series("", np.asarray(plot.x), np.array(plot.values[row]))
        title = f"{plot.title}, along {plot.y_label} = {plot.y[row]:.4g}"
        return LinePlot(title, plot.x_label, plot.value_label, [cut], log_y=plot.log_scale)
    curves = [it for it in plot.series if it.role == "data"]
    kept = [replace(it, band=None, measured=None, mark="") for it in curves[:_MOST_CURVES_OF_A_RUN]]
    title = plot.title + f" ({len(kept)} of {len(curves)} curves)" * (len(kept) < len(curves))
    return replace(plot, title=title, series=[*kept, *(it for it in plot.series if it.role == "guide")])


def overlaid(runs: Sequence[tuple[str, LinePlot]]) -> list[LinePlot]:
    """Each run is a label and its plot, as `as_curves` gives it. Each curve makes one plot."""
    first, count = runs[0][1], len(runs)
    runs = [(label, twin) for label, plot in runs if (twin := _on_axes_of(first, plot))]
    curves = [[it for it in plot.series if it.role == "data"] for _, plot in runs]
    guides = [it for it in first.series if it.role == "guide" and all(_has(plot, it) for _, plot in runs)]
    title = _common_title([plot.title for _, plot in runs])
    title += f" ({len(runs)} of {count} runs)" * (len(runs) < count)
    plots = []
    for number in range(most := max(map(len, curves))):
        found = [(label, its[number]) for (label, _), its in zip(runs, curves, strict=True) if its[number:]]
        series = [replace(curve, label=label, hue="") for label, curve in found]
        name = _common_title([curve.label for _, curve in found]) if most > 1 else ""
        plots.append(
            replace(
                first,
                title=": ".join(filter(None, (title, name))),
                series=[*series, *guides],
                main=False,
                y_ticks=first.y_ticks if all([*it.y_ticks] == [*first.y_ticks] for _, it in runs) else (),
            )
        )
    return plots


def quantity_in(axis_label: str) -> str:
    return name_and_unit(axis_label)[0]


def _on_axes_of(first: LinePlot, plot: LinePlot) -> LinePlot | None:
    """One run may count in hours and another in days. None if the plot shows other quantities."""
    x_size, y_size = _size_in(plot.x_label, first.x_label), _size_in(plot.y_label, first.y_label)
    if not (x_size and y_size):
        return None
    series = [replace(it, x=np.multiply(it.x, x_size), y=np.multiply(it.y, y_size)) for it in plot.series]
    return replace(plot, series=series)


def _size_in(label: str, wanted_label: str) -> float | None:
    if label == wanted_label:
        return 1.0
    (name, unit), (wanted_name, wanted_unit) = name_and_unit(label), name_and_unit(wanted_label)
    with suppress(UnitError):
        if unit and wanted_unit and name == wanted_name and not convert(0, unit, wanted_unit):
            return convert(1, unit, wanted_unit)
    return None


def _has(plot: LinePlot, guide: Series) -> bool:
    return any(np.array_equal([it.x, it.y], [guide.x, guide.y], equal_nan=True) for it in plot.series)


def _common_title(titles: Sequence[str]) -> str:
    """`Field at 96 in` and `Field at 120 in` give `Field at * in`."""
    words = [title.split() for title in titles]
    if len({*map(len, words)}) > 1:
        return titles[0]
    return " ".join(same[0] if len({*same}) == 1 else "*" for same in zip(*words, strict=True))
