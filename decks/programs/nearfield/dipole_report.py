"""The answer of both methods: the dipole as far as it was measured, the verdict, and the summary."""

from __future__ import annotations

import numpy as np

from ....core.harmonics.analysis import spherical
from ....core.nearfield.dipoles import NT_AT_1_M_PER_MAM2
from ....core.nearfield.probe import Array
from ....core.nearfield.uncertainty import DipoleEstimate
from ...output.digits import rounded, vector, with_error
from ...output.result import Case, Finding
from ...output.text_table import (
    decimals_for_error,
    fixed,
    print_paragraph,
    print_section,
    print_table,
    significant,
)
from ...problems import counted
from ...program import Job
from ..harmonics.report import MOMENT_UNIT, Compensation, add_dipole, report_compensation
from .alignment import Aligned
from .cautions import UNIT
from .slipped import size_if_mended
from .verdict import judge, report_verdict

AXES = "XYZ"


def report_dipole_estimate(
    job: Job, case: Case, aligned: Aligned, dipole: DipoleEstimate, method: str
) -> None:
    """`method` is how the moment was found, for the summary."""
    test = aligned.test
    measured = dipole if aligned.has_z else dipole.in_plane
    _add_values(case, aligned, dipole)
    _print_dipole(job, aligned, dipole)
    findings = [Finding("Dipole", _in_words(aligned, dipole))]
    if not aligned.has_z:
        findings.append(Finding("Z", "not measured; add background readings, taken with the part away", True))
    if test.limit is not None:
        verdict = judge(aligned, measured, test.limit, size_if_mended(test))
        findings.append(report_verdict(job, case, aligned, verdict))
    job.printer.line()
    findings.append(Finding("Compensation", _report_compensation(job, case, aligned, dipole)))
    if aligned.has_z:
        findings.append(
            Finding(
                "Field at 1 m", f"{rounded(case.values['field_at_one_metre'], 'nT')} on the dipole's axis"
            )
        )
    findings.append(Finding("Method", f"{method}, from {_readings_in_words(aligned)}"))
    case.summary = findings


def _known(aligned: Aligned) -> Array:
    """1 for each component that is known, and NaN for the others."""
    return np.where([aligned.has_direction, aligned.has_direction, aligned.has_z], 1.0, np.nan)


def _add_values(case: Case, aligned: Aligned, dipole: DipoleEstimate) -> None:
    known = _known(aligned)
    moment, errors, half_widths = (
        known * it for it in (dipole.moment, dipole.standard_error, dipole.half_width_95)
    )
    size, size_error = known[2] * dipole.magnitude, known[2] * dipole.along_moment(dipole.standard_error)
    plane = dipole.in_plane
    is_whole = aligned.has_z and aligned.has_direction
    in_plane, in_plane_half_width = plane.magnitude, plane.along_moment(plane.half_width_95)
    add_dipole(case, moment)
    case.add_value("dipole_magnitude", size, MOMENT_UNIT)
    case.add_value("dipole_colatitude", known[2] * spherical(dipole.moment)[2], "deg")
    case.add_value("dipole_standard_error", errors, MOMENT_UNIT)
    intervals = np.column_stack([moment - half_widths, moment + half_widths])
    case.add_value("dipole_interval_95", intervals, MOMENT_UNIT, label="95% interval of component")
    case.add_value("dipole_magnitude_standard_error", size_error, MOMENT_UNIT)
    case.add_value("dipole_si", moment / 1000, "A m^2", label="Dipole in SI")
    case.add_value("dipole_si_standard_error", errors / 1000, "A m^2")
    case.add_value(
        "field_at_one_metre", 2 * NT_AT_1_M_PER_MAM2 * size, "nT", label="Field at 1 m, on its axis"
    )
    case.add_value("dipole_in_plane", in_plane, MOMENT_UNIT, label="Dipole in the xy plane")
    case.add_value("dipole_in_plane_standard_error", plane.along_moment(plane.standard_error), MOMENT_UNIT)
    interval = [max(in_plane - in_plane_half_width, 0.0), in_plane + in_plane_half_width]
    case.add_value("dipole_in_plane_interval_95", interval, MOMENT_UNIT, label="95% interval in the plane")
    if not is_whole:
        case.answers = [
            "dipole_in_plane",
            *["dipole_magnitude"] * aligned.has_z,
            *["dipole"] * aligned.has_direction,
        ]


def _row(name: str, value: float, error: float, half_width: float, scale: float) -> tuple[str, ...]:
    places = decimals_for_error(scale, error)
    figures = [fixed(figure, places) for figure in (value, error, value - half_width, value + half_width)]
    return name, *figures, fixed(value / 1000, places + 3), fixed(error / 1000, places + 3)


def _print_dipole(job: Job, aligned: Aligned, dipole: DipoleEstimate) -> None:
    printer, known = job.printer, _known(aligned)
    size = dipole.magnitude if aligned.has_z else dipole.in_plane.magnitude

    def whole(name: str, part: DipoleEstimate) -> tuple[str, ...]:
        errors = part.along_moment(part.standard_error), part.along_moment(part.half_width_95)
        return _row(name, part.magnitude, *errors, size)

    components = zip(
        AXES, known * dipole.moment, known * dipole.standard_error, dipole.half_width_95, strict=True
    )
    *rows, z_row = (_row(*component, size) for component in components)
    rows = rows if aligned.has_direction else []
    if np.isnan(known).any():
        rows.append(whole("IN PLANE", dipole.in_plane))
    rows += [z_row, whole("TOTAL", dipole)] if aligned.has_z else [z_row]
    print_section(printer, "DIPOLE MOMENT (1 mA m^2 = 1 gauss-cm^3)")
    print_table(printer, ("<", "mA m^2", "STD ERROR", "95% FROM", "TO", "A m^2", "STD ERROR"), rows)
    printer.line()
    on_axis_nt = 2 * NT_AT_1_M_PER_MAM2 * size
    subject = "At 1 m this dipole" if aligned.has_z else "Z was not measured. At 1 m the part in the plane"
    print_paragraph(
        printer,
        f"{subject} gives {significant(on_axis_nt)} nT on its axis, and "
        f"{significant(on_axis_nt / 2)} nT beside it.",
    )


def _report_compensation(job: Job, case: Case, aligned: Aligned, dipole: DipoleEstimate) -> str:
    if aligned.has_z and aligned.has_direction:
        report_compensation(job.printer, case, dipole.moment)
        return case.summary[-1].text.replace(MOMENT_UNIT, UNIT)
    magnets = Compensation.of(_known(aligned) * dipole.moment)._replace(in_plane=dipole.in_plane.magnitude)
    magnets.add_to(case)
    way = f"north pole {round(magnets.direction_deg, 1) % 360:g} degrees from +x"
    text = f"{rounded(magnets.in_plane, UNIT)} in the xy plane, "
    text += way if aligned.has_direction else "in a direction that only a zero mark or angles can give"
    if aligned.has_z:
        text += f"; and {rounded(abs(magnets.axial), UNIT)} towards {magnets.pole}z"
    print_paragraph(job.printer, f"Compensation needs {text}.")
    return text


def _in_words(aligned: Aligned, dipole: DipoleEstimate) -> str:
    def size_of(part: DipoleEstimate) -> str:
        return with_error(part.magnitude, part.along_moment(part.standard_error), UNIT)

    moment, errors = dipole.moment, dipole.standard_error
    if not aligned.has_z:
        parts = f": (x, y) = {vector(moment[:2], errors=errors[:2])}" if aligned.has_direction else ""
        return f"{size_of(dipole.in_plane)} in the xy plane{parts}"
    if not aligned.has_direction:
        along_z = with_error(moment[2], errors[2])
        return f"{size_of(dipole)}: {size_of(dipole.in_plane)} in the xy plane, and z = {along_z}"
    return f"{size_of(dipole)}: (x, y, z) = {vector(moment, errors=errors)}"


def _readings_in_words(aligned: Aligned) -> str:
    probes = aligned.test.probes
    ends = dict.fromkeys(f"{probe.radius_m:g}" for probe in (probes[0], probes[-1]))
    where = f"{counted(len(probes), 'probe')} at {' to '.join(ends)} m"
    if spin := aligned.spin:
        return f"{where}, and {spin.folded[0].track.turns:.1f} turns at {rounded(spin.rate_hz, 'Hz', 3)}"
    return f"{where}, and {counted(sum(len(probe.runs) for probe in probes), 'reading')}"
