"""MDM's tables: the numbers of dipoles tried, the dipoles found, and their field."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ....core.nearfield.multi_dipole import DipoleFit
from ....core.nearfield.probe import Array
from ...output.result import Case, axis_columns
from ...output.text_table import decimals_for, decimals_for_error, fixed, print_section, print_table
from ...problems import Place, counted
from ...program import Job
from ..harmonics.report import MOMENT_UNIT
from .cautions import caution
from .settings import POINTS, Points


def report_candidates(job: Job, case: Case, fit: DipoleFit, has_z: bool, how: str) -> None:
    candidates = fit.candidates
    totals = np.array([candidate.moments.sum(axis=0) for candidate in candidates]) * _known(has_z)
    case.add_value("dipole_count", len(fit.chosen.moments), label="Number of dipoles")
    case.add_value("misfit", fit.misfit, label="Residuals over the noise")
    case.add_table(
        "candidates",
        dipoles=(range(1, len(candidates) + 1), ""),
        chi_square=([candidate.chi_square for candidate in candidates], ""),
        bic=([candidate.bic for candidate in candidates], ""),
        starts_agreeing=([candidate.restarts_agreeing for candidate in candidates], ""),
        **axis_columns("total_m{}", totals, MOMENT_UNIT),
    )
    criterion = "BIC = N ln(chi-square / N) + 6 K ln N, for K dipoles and N field values."
    print_section(job.printer, "NUMBER OF DIPOLES", f"{how} {criterion}")
    places = decimals_for(float(np.nanmax(np.abs(totals))), 5)
    print_table(
        job.printer,
        ("K ", "CHI-SQUARE", "BIC", "STARTS AGREEING", "TOTAL MX", "MY", "MZ"),
        (
            (
                f"{len(candidate.moments)}{'*' if candidate is fit.chosen else ' '}",
                f"{candidate.chi_square:.6g}",
                fixed(candidate.bic, 1),
                candidate.restarts_agreeing,
                *(fixed(part, places) for part in total),
            )
            for candidate, total in zip(candidates, totals, strict=True)
        ),
    )


def _known(has_z: bool) -> Array:
    return np.array([1.0, 1.0, 1.0 if has_z else np.nan])


def report_dipoles(job: Job, case: Case, fit: DipoleFit, has_z: bool) -> None:
    positions = fit.chosen.positions_m
    moments, moment_errors = fit.chosen.moments * _known(has_z), fit.moment_errors * _known(has_z)
    case.add_table(
        "dipoles",
        dipole=(range(1, len(moments) + 1), ""),
        **axis_columns("{}", positions, "m"),
        **axis_columns("m{}", moments, MOMENT_UNIT),
        **axis_columns("{}_standard_error", fit.position_errors_m, "m"),
        **axis_columns("m{}_standard_error", moment_errors, MOMENT_UNIT),
    )
    rows = []
    places, strengths = (
        _with_errors(positions, fit.position_errors_m),
        _with_errors(moments, moment_errors),
    )
    for number, (place, strength) in enumerate(zip(places, strengths, strict=True), 1):
        rows += [(number, *place[0], *strength[0]), ("  +/-", *place[1], *strength[1])]
    print_section(job.printer, "THE DIPOLES, IN THE BODY'S FRAME")
    print_table(job.printer, ("<DIPOLE", "X (m)", "Y (m)", "Z (m)", "MX (mA m^2)", "MY", "MZ"), rows)


def report_field(job: Job, case: Case, fit: DipoleFit, points: Points, body_radius_m: float) -> None:
    points_m = np.array(points)
    field, errors = fit.chosen.field(points_m), fit.field_errors(points_m)
    sizes = np.linalg.norm(field, axis=1)
    case.add_table(
        "field",
        **axis_columns("{}", points_m, "m"),
        **axis_columns("b{}", field, "nT"),
        magnitude=(sizes, "nT"),
        **axis_columns("b{}_standard_error", errors, "nT"),
    )
    rows = []
    figures = _with_errors(np.column_stack([field, sizes]), errors)
    for point, (values, spreads) in zip(points, figures, strict=True):
        rows += [(*(f"{part:g}" for part in point), *values), ("", "", "+/-", *spreads, "")]
    print_section(job.printer, "FIELD OF THE DIPOLES (nT), IN THE BODY'S FRAME")
    print_table(job.printer, ("X (m)", "Y (m)", "Z (m)", "BX", "BY", "BZ", "TOTAL"), rows)
    if inside := int((np.linalg.norm(points_m, axis=1) < body_radius_m).sum()):
        message = f"{counted(inside, 'point is', 'points are')} inside the body radius of {body_radius_m:g} m"
        caution(
            job, Place(f"--{POINTS.name}"), f"{message}, where readings from outside cannot fix the field"
        )


def _with_errors(vectors: Array, errors: Array) -> Iterator[tuple[list[str], list[str]]]:
    """Each vector and its errors as text, to the decimals that its least error calls for."""
    for vector, error in zip(vectors, errors, strict=True):
        places = decimals_for_error(float(np.nanmax(np.abs(vector))), float(np.nanmin(error)))
        yield [fixed(part, places) for part in vector], [fixed(part, places) for part in error]
