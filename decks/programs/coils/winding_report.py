"""What COILS and DESIGN both say about the windings: their sizes, clearances and layout."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from ....core.coils.windings import PAIR_NAMES, X_AXIS, Winding, clearances_in
from ....core.coils.wires import Array
from ...output.digits import rounded
from ...output.plots import LinePlot, Series
from ...output.result import Case
from ...program import Job
from .cards import Cards
from .sections import Columns, Sections
from .shape_cards import PAIR_WORDS, PAIRS

_EQUATIONS = {("x", "xx"): "11.13a", ("z", "xx"): "11.13b"}
_MARKS = "XxZz"
# Coils that are meant to touch must not be reported for a rounding error.
_TOUCHING_IN = 1e-9
_OUTLINE = np.array([[-1, 1, 1, -1, -1], [-1, -1, 1, 1, -1]]) / 2


def size_columns(windings: Sequence[Winding], angles_deg: Sequence[float]) -> Columns:
    return {
        "angle": (angles_deg, "deg"),
        "distance_from_centre": ([winding.offset_in for winding in windings], "in"),
        "mean_half_side": ([winding.half_side_in for winding in windings], "in"),
        "length_along_axis": ([winding.length_in for winding in windings], "in"),
        "depth": ([winding.depth_in for winding in windings], "in"),
        "cross_section": ([winding.area_in2 for winding in windings], "in²"),
        "mean_turn": ([winding.mean_turn_in for winding in windings], "in"),
    }


def report_clearances(job: Job, case: Case, cards: Cards, windings: Sequence[Winding]) -> None:
    clearances = clearances_in(windings)
    clashes = {names: gap_in for names, gap_in in clearances.items() if gap_in < -_TOUCHING_IN}
    sections = Sections(job.printer, case)
    sections.heading("clearance between coils")
    sections.table(
        "clearances",
        {
            "coils": ([" to ".join(names) for names in clearances], ""),
            "equation": ([_EQUATIONS.get(names, "") for names in clearances], ""),
            "clearance": (list(clearances.values()), "in"),
            "state": (["interference" if names in clashes else "clear" for names in clearances], ""),
        },
    )
    case.add_value("interference", bool(clashes), label="Coils overlap")
    case.add_value("least_clearance", least_in := round(min(clearances.values()), 9) + 0.0, "in")
    fit = (
        f"coils overlap by {rounded(-least_in, 'in')}"
        if clashes
        else f"no coils overlap; the closest are {rounded(least_in, 'in')} apart"
    )
    case.summarise("Fit", fit, concern=bool(clashes))
    for (first, second), gap_in in clashes.items():
        width = PAIRS[PAIR_NAMES.index(first)].width
        other = "each other" if first == second else f"the {PAIR_WORDS[second]} coils"
        equation = f" (equation {_EQUATIONS[first, second]})" if (first, second) in _EQUATIONS else ""
        job.warn(
            cards.holding(width).place(width),
            f"interference: the {PAIR_WORDS[first]} coils overlap {other} by {-gap_in:.4g} in{equation}; "
            "make the windings narrower",
        )


def add_layout_plots(case: Case, windings: Sequence[Winding]) -> None:
    side_view = [_series(pair, _cross_sections(winding)) for pair, winding in enumerate(windings)]
    case.plots.append(
        LinePlot(
            "Windings cut by the plane y = 0",
            "x (in)",
            "z (in)",
            side_view,
            true_aspect=True,
            x_reversed=True,
            y_down=True,
        )
    )
    for title, across, pairs in (
        ("Axial coils seen along x", (1, 2), (0, 1)),
        ("Vertical coils seen along z", (0, 1), (2, 3)),
    ):
        series = [_series(pair, _faces(windings[pair])[..., across].transpose(0, 2, 1)) for pair in pairs]
        x_label, y_label = (f"{'xyz'[axis]} (in)" for axis in across)
        case.plots.append(LinePlot(title, x_label, y_label, series, true_aspect=True, y_down=across[1] == 2))


def _cross_sections(winding: Winding) -> list[Array]:
    outline = _OUTLINE * [[winding.length_in], [winding.depth_in]] + [
        [winding.offset_in],
        [winding.half_side_in],
    ]
    outline = outline if winding.axis == X_AXIS else outline[::-1]
    return [outline * [[x_sign], [z_sign]] for x_sign in (1, -1) for z_sign in (1, -1)]


def _faces(winding: Winding) -> Array:
    """The inside and outside turns, closed."""
    corners = winding.octagons(np.zeros(2), np.array([-0.5, 0.5]))
    return np.concatenate([corners, corners[:, :1]], axis=1)


def _series(pair: int, outlines: Iterable[Array]) -> Series:
    x, y = np.hstack([np.pad(outline, ((0, 0), (0, 1)), constant_values=np.nan) for outline in outlines])
    return Series(PAIR_WORDS[PAIR_NAMES[pair]], x, y, mark=_MARKS[pair])
