"""Profiles of the field along the axes, and the coils in three views."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from .....core.coils.si.uniformity import Box
from ....output.plots import LinePlot, Series
from ....output.printer import Printer
from ....output.result import Case, axis_columns
from .field_report import field_columns, position_columns
from .figures import print_heading, print_table
from .scene import Scene, round_up

# By the plane's normal: the axis across the page, and the one up it.
AXES_IN_PLANE = ((1, 2), (0, 2), (0, 1))

_PROFILE_POINTS = 121
_PRINTED_EVERY = 15
_MOST_SERIES = 8


def report_profiles(printer: Printer, case: Case, scene: Scene) -> None:
    """Through the centre: across the working volume, and across the coils."""
    box, unit = scene.box, scene.unit
    steps = np.eye(3)[:, None] * np.linspace(-1, 1, _PROFILE_POINTS)[:, None]
    near_m = box.centre_m + steps * box.sides_m / 2
    wide_m = box.centre_m + steps * round_up(1.25 * scene.reach_m.max())
    near_t, wide_t = scene.system.field_t(np.array([near_m, wide_m]))
    for name, points_m, field_t in (("profiles", near_m, near_t), ("wide_profiles", wide_m, wide_t)):
        case.add_table(
            name,
            along=(np.repeat(list("xyz"), _PROFILE_POINTS), ""),
            **axis_columns("{}", points_m.reshape(-1, 3), "m"),
            **axis_columns("b{}", field_t.reshape(-1, 3), "T"),
            deviation=(scene.deviation_percent(field_t).ravel(), "%"),
        )
    for axis, name in enumerate("XYZ"):
        print_heading(printer, f"PROFILE ALONG {name}, ACROSS THE WORKING VOLUME")
        rows = np.s_[axis, ::_PRINTED_EVERY]
        print_table(printer, position_columns(near_m[rows])[axis], *field_columns(scene, near_t[rows]))
    if math.isfinite(scene.reference_t):
        series = [
            Series(
                f"along {name}",
                (near_m - box.centre_m)[axis, :, axis],
                scene.deviation_percent(near_t[axis]),
                mark=name.upper(),
            )
            for axis, name in enumerate("xyz")
        ]
        case.plots.append(
            LinePlot(
                "Deviation across the working volume", "distance from the centre (m)", "deviation (%)", series
            )
        )
    for axis, name in enumerate("xyz"):
        components = scene.without_noise(wide_t[axis]).T / unit.tesla
        series = [
            Series(f"B{it}", wide_m[axis, :, axis], values, mark=it.upper())
            for it, values in zip("xyz", components, strict=True)
        ]
        case.plots.append(
            LinePlot(
                f"Field along {name}, through the centre", f"{name} (m)", f"field ({unit.symbol})", series
            )
        )


def add_views(case: Case, scene: Scene) -> None:
    outlines = {
        f"circuit {it.name}": it.circuit.outline for it in scene.setup.supplies if len(it.circuit.outline)
    }
    if len(outlines) > _MOST_SERIES:
        outlines = {"coils": scene.pieces}
    paths = {
        label: np.pad(pieces, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan).reshape(-1, 3)
        for label, pieces in outlines.items()
    }
    for name, (across, up) in zip("xyz", AXES_IN_PLANE, strict=True):
        series = [Series(label, path[:, across], path[:, up]) for label, path in paths.items()]
        series.append(volume_outline(scene.box, (across, up)))
        x_label, y_label = (f"{'xyz'[axis]} (m)" for axis in (across, up))
        case.plots.append(LinePlot(f"Coils seen along {name}", x_label, y_label, series, true_aspect=True))


def volume_outline(box: Box, axes: Sequence[int]) -> Series:
    corners = np.array([[-1, 1, 1, -1, -1], [-1, -1, 1, 1, -1]]) / 2
    across, up = (
        box.centre_m[axis] + box.sides_m[axis] * way for axis, way in zip(axes, corners, strict=True)
    )
    return Series("working volume", across, up, role="guide")
