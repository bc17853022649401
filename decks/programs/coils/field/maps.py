"""Maps of the field and of its deviation in a plane: printed, and in colour."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .....core.coils.wires import Array
from ....output.pictures import Picture
from ....output.plots import MapPlot, Series
from ....output.printer import Printer
from ....output.result import Case
from ..listing import NEW_PAGE
from .figures import figure
from .scene import Scene, round_up
from .setup import Plane
from .views import AXES_IN_PLANE, volume_outline

PICTURE = Picture(r"\+=+\+", "KEY:")

_HALF_CELLS = 30
_MARGIN = 1.1
_DEVIATION_EDGES, _DEVIATION_SYMBOLS = (0.1, 1, 5, 20), ".15+ "
_LEAST_COLOURED_PERCENT = 0.03
_FIELD_SYMBOLS = "0123456789"
_LADDER = (1, 1.5, 2, 3, 5, 7)
_CUT, _BEHIND = "*", "O"


def default_plane(scene: Scene) -> Plane:
    """Through the centre, and as nearly along the field as may be."""
    across = np.abs(np.nan_to_num(scene.without_noise(scene.centre_t)))
    normal = min((1, 0, 2), key=lambda axis: across[axis])
    return Plane(normal, float(scene.box.centre_m[normal]))


@dataclass(frozen=True)
class _Grid:
    """Square cells about the centre. Arrays are `[row, column]`, with the lowest row first."""

    scene: Scene
    plane: Plane

    @property
    def axes(self) -> list[int]:
        return list(AXES_IN_PLANE[self.plane.normal])

    @cached_property
    def step_m(self) -> float:
        fitting_m = round_up(_MARGIN * self.scene.reach_m[self.axes].max() / _HALF_CELLS)
        return self.plane.span_m / (2 * _HALF_CELLS) or fitting_m

    @cached_property
    def lines_m(self) -> list[Array]:
        lines = []
        for axis in self.axes:
            needed = 2 * math.ceil(_MARGIN * self.scene.reach_m[axis] / self.step_m / 2)
            count = _HALF_CELLS if self.plane.span_m else min(max(needed, 16), _HALF_CELLS)
            lines.append(self.scene.box.centre_m[axis] + self.step_m * np.arange(-count, count + 1))
        return lines

    @cached_property
    def field_t(self) -> Array:
        across, up = np.meshgrid(*self.lines_m)
        points_m = np.full((*across.shape, 3), self.plane.level_m)
        points_m[..., self.axes] = np.stack([across, up], axis=-1)
        return self.scene.system.field_t(points_m)

    @cached_property
    def wires(self) -> tuple[str, NDArray[np.bool_]]:
        """A mark, and the cells that conductors pass through; if there are none, the cells before them."""
        cut = self._cells_of_wires(self.step_m / 2)
        return (_CUT, cut) if cut.any() else (_BEHIND, self._cells_of_wires(math.inf))

    def _cells_of_wires(self, within_m: float) -> NDArray[np.bool_]:
        pieces = self.scene.pieces[..., [*self.axes, self.plane.normal]]
        least, greatest = (
            np.array(
                [
                    *(line[end] + way * 0.499 * self.step_m for line in self.lines_m),
                    self.plane.level_m + way * within_m,
                ]
            )
            for end, way in ((0, -1), (-1, 1))
        )
        starts, along = pieces[:, 0], pieces[:, 1] - pieces[:, 0]
        bounds = np.sort(
            [(it - starts) / np.where(along == 0, 1e-300, along) for it in (least, greatest)], axis=0
        )
        first, last = bounds[0].max(axis=1).clip(min=0), bounds[1].min(axis=1).clip(max=1)
        inside = np.flatnonzero(first <= last)
        lengths = np.linalg.norm(along[inside, :2], axis=1) * (last - first)[inside]
        counts = (2 * lengths / self.step_m).astype(int) + 2
        piece = np.repeat(inside, counts)
        shares = (np.arange(len(piece)) - np.repeat(counts.cumsum() - counts, counts)) / np.repeat(
            counts - 1, counts
        )
        points = (starts[piece] + (first[piece] + shares * (last - first)[piece])[:, None] * along[piece])[
            :, :2
        ]
        middle = self.scene.box.centre_m[self.axes]
        width, height = map(len, self.lines_m)
        cells = np.zeros((height, width), bool)
        # Counted from the centre, so that coils that are symmetric look so.
        columns, rows = np.rint(((points - middle) / self.step_m).round(6)).astype(int).T
        cells[rows + height // 2, columns + width // 2] = True
        return cells


def report_plane(printer: Printer, case: Case, scene: Scene, plane: Plane) -> None:
    grid, unit = _Grid(scene, plane), scene.unit
    strengths = np.linalg.norm(scene.without_noise(grid.field_t), axis=-1) / unit.tesla
    typical = np.median(strengths[strengths > 0]) if (strengths > 0).any() else 1.0
    edges = _ladder_around(float(typical))
    printed = _print_map(printer, grid, f"THE FIELD ({unit.word})", strengths, edges, _FIELD_SYMBOLS)
    plot = _plot(grid, "Field", unit.symbol, strengths, printed)
    case.plots.append(replace(plot, main=math.isnan(scene.reference_t)))
    if math.isfinite(scene.reference_t):
        deviations = scene.deviation_percent(grid.field_t)
        printed = _print_map(
            printer, grid, "THE DEVIATION (%)", deviations, _DEVIATION_EDGES, _DEVIATION_SYMBOLS
        )
        plot = _plot(grid, "Deviation", "%", deviations, printed)
        case.plots.append(replace(plot, main=True, least_of_interest=_LEAST_COLOURED_PERCENT))


def _ladder_around(value: float) -> list[float]:
    power = math.floor(math.log10(value))
    rungs = [float(f"{size}e{decade}") for decade in range(power - 1, power + 2) for size in _LADDER]
    above = int(np.searchsorted(rungs, value))
    return rungs[above - 5 : above + 4]


def _print_map(
    printer: Printer, grid: _Grid, what: str, values: Array, edges: Sequence[float], symbols: str
) -> list[str]:
    """A printer's line is twice as high as its column is wide, so every second row is printed."""
    cells = np.array(list(symbols))[np.searchsorted(edges, values)]
    mark, wires = grid.wires
    wires = wires.copy()
    # A wire in a row that is left out shows in the next one away from the centre.
    for row in range(1, len(wires), 2):
        wires[row + (1 if row > len(wires) // 2 else -1)] |= wires[row]
    cells[wires] = mark
    cells[np.isnan(values)] = _CUT
    rule = f"+{'=' * cells.shape[1]}+"
    picture = [f"  {line}" for line in (rule, *(f"I{''.join(row)}I" for row in cells[::-2]), rule)]
    printer.write(NEW_PAGE)
    printer.line(f"  MAP OF {what} AT {'XYZ'[grid.plane.normal]} = {figure(grid.plane.level_m)} M")
    for axis, line, way in zip(grid.axes, grid.lines_m, ("LEFT TO RIGHT", "BOTTOM TO TOP"), strict=True):
        first, last = (figure(round(it, 12)) for it in line[[0, -1]])
        printer.line(f"  {way}, {'XYZ'[axis]} RUNS FROM {first} TO {last} M")
    printer.lines(picture)
    printer.line(f"  KEY: {_CUT} A CONDUCTOR" + f", {_BEHIND} ONE OUT OF THE PLANE" * (mark == _BEHIND))
    bands = [f"UP TO {figure(edge)}" for edge in edges] + ["MORE"]
    keys = [f"'{symbol}' {band}" for symbol, band in zip(symbols, bands, strict=True)]
    printer.lines("       " + ", ".join(keys[first : first + 5]) for first in range(0, len(keys), 5))
    return picture


def _plot(grid: _Grid, name: str, unit: str, values: Array, printed: list[str]) -> MapPlot:
    (across, up), (mark, cells) = grid.lines_m, grid.wires
    rows, columns = np.nonzero(cells)
    label = "conductors" if mark == _CUT else "conductors out of the plane"
    x_label, y_label = (f"{'xyz'[axis]} (m)" for axis in grid.axes)
    series = [Series(label, across[columns], up[rows], mark=mark, joined=False)] * bool(len(rows))
    return MapPlot(
        f"{name} at {'xyz'[grid.plane.normal]} = {grid.plane.level_m:g} m",
        x_label,
        y_label,
        f"{name.lower()} ({unit})",
        across,
        up,
        values,
        true_aspect=True,
        log_scale=True,
        series=[*series, volume_outline(grid.scene.box, grid.axes)],
        printed=printed,
    )
