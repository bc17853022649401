"""A sweep's values against its fields: curves for one field, maps for two, and points for samples."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, islice
from typing import NamedTuple

import numpy as np

from ..output.plots import Array, LinePlot, MapPlot, Plot, Series
from ..output.result import Cells, Table
from .levels import Axis
from .listing import is_number
from .rows import Column

_MOST_PLOTS = 24
_MOST_CURVES = 8
_MOST_MARKED = 40
# Positive values that span this ratio are drawn on a log scale.
_LOG_RATIO = 1e3


class _Varied(NamedTuple):
    """A field's value in each run. Words are numbered from 1, and the label gives the key."""

    name: str
    label: str
    x: Array
    cells: Cells
    is_log: bool
    is_numeric: bool


def sweep_plots(
    axes: Sequence[Axis], columns: Sequence[Column], table: Table, *, is_grid: bool
) -> list[Plot]:
    """The table has a column for each of the axes, and then the `columns`."""
    fields = [_varied(axis, cells) for axis, cells in zip(axes, table.cells, strict=False) if axis.varies]
    values = [(it, _numbers(cells)) for it, cells in zip(columns, table.cells[len(axes) :], strict=False)]
    values = [(column, y) for column, y in values if np.isfinite(y).any()]
    # A single number makes a better first plot than the elements of a vector.
    values.sort(key=lambda it: it[0].name != it[0].asked_as)
    if len(fields) == 2 and is_grid:
        across, other = sorted(fields, key=lambda it: not it.is_numeric)
        plots = (plot for column, y in values for plot in _over_two(across, other, column, y))
    else:
        groups = [list(group) for _, group in groupby(values, lambda it: it[0].asked_as)]
        plots = (_against(it, group, joined=len(fields) == 1) for group in groups for it in fields)
    found = list(islice(plots, _MOST_PLOTS))
    return [replace(plot, main=True) for plot in found[:1]] + found[1:]


def _against(field: _Varied, group: Sequence[tuple[Column, Array]], *, joined: bool) -> Plot:
    """The elements of a vector share a plot."""
    first = group[0][0]
    series = [_curve(it.name, field, field.x, y, joined=joined) for it, y in group[:_MOST_CURVES]]
    name = first.label if len(group) > 1 else _title_of(first)
    return _lines(f"{name} against {field.name}", field, _with_unit(first.asked_as, first.unit), series)


def _over_two(across: _Varied, other: _Varied, column: Column, values: Array) -> Iterator[Plot]:
    known = np.isfinite(across.x) & np.isfinite(other.x)
    (x, at_x), (y, at_y) = (np.unique(it.x[known], return_inverse=True) for it in (across, other))
    grid = np.full((len(y), len(x)), np.nan)
    grid[at_y, at_x] = values[known]
    name, label = _title_of(column), _with_unit(column.name, column.unit)
    if other.is_numeric and len(x) > 1 and len(y) > 1:
        # A map's cells are drawn to scale, so a log range is mapped by its logarithm.
        (x_label, map_x), (y_label, map_y) = (
            (f"log10 of {it.label}", np.log10(at)) if it.is_log else (it.label, at)
            for it, at in ((across, x), (other, y))
        )
        title = f"{name} over {across.name} and {other.name}"
        yield MapPlot(title, x_label, y_label, label, map_x, map_y, grid, log_scale=_spans_decades(grid))
    series = []
    for row in np.unique(np.linspace(0, len(y) - 1, min(len(y), _MOST_CURVES)).round().astype(int)):
        level = other.cells[int(np.argmax(other.x == y[row]))]
        text = f"{level:.7g}" if is_number(level) else level
        if np.isfinite(grid[row]).any():
            series.append(_curve(f"{other.name}={text}", across, x, grid[row], joined=True))
    if series:
        yield _lines(f"{name} against {across.name}", across, label, series)


def _curve(label: str, field: _Varied, x: Array, y: Array, *, joined: bool) -> Series:
    order = np.argsort(x, kind="stable")[: np.count_nonzero(np.isfinite(x))]
    if (known := np.flatnonzero(np.isfinite(y[order]))).size:
        order = order[known[0] : known[-1] + 1]
    x, y, joined = x[order], y[order], joined and field.is_numeric
    # A few runs are marked, so that the line between them is not taken for results.
    return Series(label, x, y, joined=joined, measured=(x, y) if joined and len(x) <= _MOST_MARKED else None)


def _lines(title: str, field: _Varied, y_label: str, series: Sequence[Series]) -> LinePlot:
    log_y = _spans_decades(np.concatenate([it.y for it in series]))
    ticks = () if field.is_numeric else np.unique(field.x).tolist()
    return LinePlot(title, field.label, y_label, series, log_x=field.is_log, log_y=log_y, x_ticks=ticks)


def _varied(axis: Axis, cells: Cells) -> _Varied:
    name, x = axis.target.name, _numbers(cells)
    if np.isfinite(x).any():
        is_log = axis.is_log and bool(np.nanmin(x) > 0)
        return _Varied(name, _with_unit(name, axis.target.unit), x, cells, is_log, True)
    numbers = {word: number for number, word in enumerate(dict.fromkeys(cells), 1)}
    key = ", ".join(f"{number} = {word}" for word, number in islice(numbers.items(), _MOST_CURVES))
    return _Varied(
        name, f"{name}: {key}", np.array([numbers[it] for it in cells], float), cells, False, False
    )


def _numbers(cells: Cells) -> Array:
    numbers = np.array([it if isinstance(it, int | float) else np.nan for it in cells], dtype=float)
    return np.where(np.isfinite(numbers), numbers, np.nan)


def _spans_decades(values: Array) -> bool:
    known = values[np.isfinite(values)]
    return bool(known.size and known.min() > 0 and known.max() > _LOG_RATIO * known.min())


def _title_of(column: Column) -> str:
    return column.name if "[" in column.name or "@" in column.name else column.label


def _with_unit(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name
