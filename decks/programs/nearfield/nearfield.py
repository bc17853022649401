"""NEARFIELD: the dipole moment and a field model from turntable readings (Harris, NASA GSFC)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ....core.nearfield import Probe, field_model, fourier_analysis, near_field_moments
from ....core.nearfield.moments import ORDERS, AxisMoment, NearFieldMoments
from ....core.nearfield.probe import Array
from ...cards.deck_reader import DeckReader
from ...output.result import Case, axis_columns
from ...output.text_table import (
    decimals_for_error,
    fixed,
    print_paragraph,
    print_section,
    print_table,
    significant,
)
from ...program import Job, Program, Sample
from ..harmonics.report import MOMENT_UNIT
from .alignment import align
from .cautions import caution
from .comparison import compare_with_readings
from .dipole_report import AXES, report_dipole_estimate
from .reading.columns import FILE_KINDS
from .reading.files import CSV_HELP, read_turntable
from .report import report_test
from .series_report import report_fourier, report_model, report_model_field
from .settings import FIELD_AT, ORDER, SHARED, Points
from .turntable import Turntable

# Shares of the total moment, and of the probes' field, below which a doubt is not worth a warning.
_NOTABLE_TRUNCATION = 0.005
_NOTABLE_MISMATCH = 0.002


@dataclass(frozen=True)
class Analysis:
    test: Turntable
    order: int | None
    points: Points


def read(reader: DeckReader) -> Analysis:
    test = read_turntable(reader)
    for source, _, height_m in test.places:
        if height_m and source.height:
            cause = "but near-field analysis needs every probe at height 0"
            source.table.error(source.first_row, source.height, cause)
    return Analysis(test, reader.options.get(ORDER), reader.options.get(FIELD_AT))


def run(analysis: Analysis, job: Job) -> None:
    aligned = align(analysis.test, lambda: job.progress(0))
    test, fourier = aligned.test, aligned.fourier
    case = job.new_case(test.title)
    moments, model = near_field_moments(fourier, analysis.order), field_model(fourier)

    def moment_of(probes: list[Probe]) -> Array:
        job.progress(0.5)
        again = near_field_moments(fourier_analysis(probes)).axes
        return np.array([it.moments[axis.order - 1] for it, axis in zip(again, moments.axes, strict=True)])

    dipole = aligned.with_doubts(moments.dipole, moment_of)
    report_test(job, case, "NEAR-FIELD DIPOLE ANALYSIS", aligned)
    _report_orders(job, case, moments)
    _warn_of_doubts(job, test, moments)
    report_dipole_estimate(job, case, aligned, dipole, "near-field analysis")
    report_fourier(job, case, fourier)
    report_model(job, case, test, model)
    compare_with_readings(
        job,
        case,
        aligned,
        lambda radius_m, azimuth_deg, _: model.field(radius_m, azimuth_deg),
        np.nan_to_num(dipole.moment),
    )
    if analysis.points:
        report_model_field(job, case, test, model, analysis.points)


def _report_orders(job: Job, case: Case, moments: NearFieldMoments) -> None:
    values, errors = np.full((2, 3, ORDERS), np.nan)
    rows = []
    for index, (name, axis) in enumerate(zip(AXES, moments.axes, strict=True)):
        values[index, : len(axis.moments)], errors[index, : len(axis.errors)] = axis.moments, axis.errors
        places = decimals_for_error(_size(moments), axis.errors[0])
        marks = [
            "*" if order == axis.order and np.isfinite(axis.moment) else " " for order in range(1, ORDERS + 1)
        ]
        rows.append(
            (name, *(fixed(value, places) + mark for value, mark in zip(values[index], marks, strict=True)))
        )
        rows.append(("  +/-", *(fixed(error, places) + " " for error in errors[index])))
    case.add_value("order", [axis.order for axis in moments.axes], label="Order used for x, y, z")
    case.add_table(
        "moments",
        order=(range(1, ORDERS + 1), ""),
        **axis_columns("{}", values.T, MOMENT_UNIT),
        **axis_columns("{}_standard_error", errors.T, MOMENT_UNIT),
    )
    print_section(
        job.printer,
        "MOMENTS BY ORDER (mA m^2)",
        "Order 1 fits a dipole alone. Each further order takes out one more odd multipole, at the price of "
        "more noise. A star marks the order that is used.",
    )
    print_table(job.printer, ("<", *(f"ORDER {order} " for order in range(1, ORDERS + 1))), rows)
    job.printer.line()
    for name, axis in zip(AXES, moments.axes, strict=True):
        print_paragraph(job.printer, f"{name}: {_why(axis)}.")


def _size(moments: NearFieldMoments) -> float:
    return float(np.linalg.norm(np.nan_to_num(moments.dipole.moment)))


def _why(axis: AxisMoment) -> str:
    if axis.reason == "not measured":
        return "not measured"
    if axis.reason == "asked":
        return f"order {axis.order}, as --order asks"
    if axis.reason == "converged":
        return (
            f"order {axis.order}, since no order after {axis.last_significant} changes the moment by more "
            "than the noise does"
        )
    bound = "the method has" if axis.order == ORDERS else "these radii can fix"
    still = "; it still changes the moment" if 1 < axis.order == axis.last_significant else ""
    return f"order {axis.order}, the highest that {bound}{still}"


def _warn_of_doubts(job: Job, test: Turntable, moments: NearFieldMoments) -> None:
    for name, axis in zip(AXES, moments.axes, strict=True):
        if len(axis.moments) == 1 and axis.reason != "not measured":
            message = (
                f"one radius cannot tell the {name} moment from higher multipoles, and its error omits them"
            )
            caution(job, test.place, f"{message}; add a probe at another radius")
        elif axis.truncation > _NOTABLE_TRUNCATION * _size(moments):
            advice = "leave out --order" if axis.reason == "asked" else "add probes, or move them outward"
            caution(
                job,
                test.place,
                f"the {name} moment has not converged at order {axis.order}, and its error includes "
                f"{significant(axis.truncation, 2)} mA m^2 for that; {advice}",
            )
    if changed := [name for name, axis in zip(AXES, moments.axes, strict=True) if axis.runs_disagree]:
        message = (
            f"the runs differ in {' and '.join(changed)} by more than their noise; the errors allow for it"
        )
        caution(job, test.place, message)
    if moments.mismatch > _NOTABLE_MISMATCH:
        caution(
            job,
            test.place,
            f"the probes disagree with each other by {significant(100 * moments.mismatch, 2)}% of their "
            "field, which the errors allow for; check radii, gains and axes, and that they clear the body",
        )


PROGRAM = Program(
    "nearfield",
    "dipole moment with error bars, and a field model, from a turntable CSV",
    "Harris, Near-Field Magnetic Dipole Moment Analysis (NASA GSFC)",
    read=read,
    run=run,
    samples=(
        Sample.bundled("Four probes, three runs, drifting background (computed)", "turntable.nearfield"),
        Sample.bundled("Three probes side by side (computed)", "side-by-side.mdm"),
        Sample.bundled("A free spin, logged by time (computed)", "spin-log.nearfield"),
    ),
    csv_help=CSV_HELP,
    file_kinds=FILE_KINDS,
    settings=(*SHARED, ORDER, FIELD_AT),
    alternatives=("mdm",),
)
