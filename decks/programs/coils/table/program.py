"""TABLE: field, gradients and force on an iron sphere at a grid of points (NASA CR-1955, appendix B)."""

from __future__ import annotations

import numpy as np

from .....core.coils import WireField
from .....core.coils.wires import Array
from ....output.digits import rounded
from ....output.plots import LinePlot, MapPlot, Series
from ....output.result import Case
from ....program import Job, Program, Sample, Tolerance
from .. import next_decks
from ..listing import NEW_PAGE, add_wires, print_title, print_wires
from ..survey import GROUPS, IM, LAYOUTS, DataSet, Survey, add_summary, read_survey, survey_columns
from .pages import print_pages

_GRADIENTS = {f"db{'xyz'[i]}_d{'xyz'[j]}": (i, j) for i in range(3) for j in range(i, 3)}
# In gauss, and in gauss/in. With one decimal, anything less has under three digits.
_LEGIBLE = 10
_UNITS = {
    **dict.fromkeys(("x", "y", "z"), "in"),
    **dict.fromkeys(("bx", "by", "bz"), "gauss"),
    **dict.fromkeys(_GRADIENTS, "gauss/in"),
    **dict.fromkeys(("fx", "fy", "fz"), "lbf/in³"),
}


def run(survey: Survey, job: Job) -> None:
    for data_set in job.each(survey.data_sets):
        coils = data_set.coils
        case = job.new_case(coils.title)
        columns = survey_columns(survey, data_set, job, _printed_columns)
        job.printer.write(NEW_PAGE)
        print_title(job.printer, coils.title)
        print_wires(job.printer, coils.wires)
        print_pages(job.printer, data_set, columns.T)
        strength_gauss = _magnitude(columns[3:6])
        add_summary(job, case, survey, data_set, columns[:3], strength_gauss, columns[-3:])
        _warn_if_illegible(job, case, data_set, columns[6:-3])
        case.add_value("greatest_force", np.fmax.reduce(_magnitude(columns[-3:])), "lbf/in³")
        case.add_table(
            "field", **{name: (column, _UNITS[name]) for name, column in zip(_UNITS, columns, strict=True)}
        )
        add_wires(case, coils.wires)
        _add_graphs(case, data_set)
        _add_maps(case, data_set, strength_gauss)
    job.offers += next_decks.offers_of_survey(survey)


def _warn_if_illegible(job: Job, case: Case, data_set: DataSet, gradients: Array) -> None:
    greatest = case.values["greatest_field"]
    if 0 < greatest < _LEGIBLE and np.nanmax(np.abs(gradients)) < _LEGIBLE:
        job.warn(
            data_set.grid.place(IM),
            f"the field is at most {rounded(greatest, 'gauss')}, and TABLE prints one decimal; "
            "FIELD gives every digit of the same deck (--program field)",
            kind="illegible",
        )


def _printed_columns(field: WireField, force: Array) -> list[Array]:
    gradients = (field.gradient_gauss_per_in[:, i, j] for i, j in _GRADIENTS.values())
    return [*field.field_gauss.T, *gradients, *force.T]


def _magnitude(components: Array) -> Array:
    magnitude: Array = np.sqrt(np.einsum("ij,ij->j", components, components))
    return magnitude


def _add_graphs(case: Case, data_set: DataSet) -> None:
    """Along each direction that has more than one point, on the line that passes nearest the origin."""
    table = case.tables["field"]
    axes = dict(zip("xyz", data_set.axes_in(), strict=True))
    nearest = {name: int(np.abs(values).argmin()) for name, values in axes.items()}
    for along in [name for name in "zxy" if len(axes[name]) > 1] or ["z"]:
        line = tuple(slice(None) if name == along else nearest[name] for name in "yxz")
        where = ", ".join(f"{name} = {axes[name][nearest[name]]:g}" for name in "xyz" if name != along)
        for quantity, letter in (("field", "b"), ("force", "f")):
            series = [
                Series(
                    (letter + axis).upper(),
                    axes[along],
                    table.column(letter + axis).reshape(data_set.shape)[line],
                    mark=axis.upper(),
                )
                for axis in "xyz"
            ]
            title = f"{quantity.capitalize()} along {along} at {where} in"
            case.plots.append(
                LinePlot(title, f"{along} (in)", f"{quantity} ({_UNITS[letter + 'x']})", series)
            )


def _add_maps(case: Case, data_set: DataSet, strength_gauss: Array) -> None:
    """Of each plane of the grid that passes nearest the origin."""
    axes = dict(zip("xyz", data_set.axes_in(), strict=True))
    by_zyx = strength_gauss.reshape(data_set.shape).transpose(2, 0, 1)
    for across, down, normal in ("xzy", "yzx", "xyz"):
        if np.ptp(axes[across]) and np.ptp(axes[down]):
            level = int(np.abs(axes[normal]).argmin())
            case.plots.append(
                MapPlot(
                    f"Field at {normal} = {axes[normal][level]:g} in",
                    f"{across} (in)",
                    f"{down} (in)",
                    "field (gauss)",
                    axes[across],
                    axes[down],
                    np.moveaxis(by_zyx, "zyx".index(normal), 0)[level],
                    main=True,
                    true_aspect=True,
                    x_reversed=bool(axes[across][0] > axes[across][-1]),
                    y_down=down == "z",
                )
            )


PROGRAM = Program(
    "table",
    "field, gradients and force on an iron sphere, from straight wires",
    "NASA CR-1955, appendix B",
    read=read_survey,
    run=run,
    samples=(
        Sample.bundled("Eight square coils, with true constants", "eight-coils.table"),
        Sample.original("Appendix B: eight square coils", "table-appendix-b/input.table"),
    ),
    layouts=LAYOUTS,
    groups=GROUPS,
    alternatives=("field",),
    # The report's machine worked in single precision.
    tolerance=Tolerance(units=2),
)
