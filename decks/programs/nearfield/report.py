"""What NEARFIELD and MDM print alike: the test, the doubts about it, and the dipole."""

from __future__ import annotations

import numpy as np

from ....core.nearfield.checks import is_sense_reversed, outliers, probes_with_offset
from ....core.nearfield.dipoles import NT_AT_1_M_PER_MAM2
from ....core.nearfield.fourier import DC, TANGENTIAL, Fourier
from ....core.nearfield.uncertainty import DipoleEstimate
from ...csv_input.table import HEADER_ROW
from ...output.result import Case
from ...output.text_table import (
    decimals_for_error,
    fixed,
    print_paragraph,
    print_section,
    print_table,
    significant,
)
from ...problems import Place
from ...program import Job
from ..harmonics.report import MOMENT_UNIT, add_dipole, report_compensation
from .columns import ANGLE
from .measurements import Turntable

AXES = "XYZ"


def report_test(job: Job, case: Case, heading: str, test: Turntable, fourier: Fourier) -> None:
    printer, probes = job.printer, test.probes
    printer.line(heading, "1")
    print_paragraph(printer, test.table.title)
    azimuth = "the angle" if test.rotation == "clockwise" else "minus the angle"
    print_section(
        printer,
        "THE TEST",
        f"The table turns {test.rotation} seen from above, so a probe's azimuth from the body's +X toward "
        f"+Y is {azimuth}. At each probe X is outward, Y counter-clockwise and Z up. {_background(test)}",
    )
    case.add_value("rotation", test.rotation)
    numbers = range(1, len(probes) + 1)
    radii, heights = [probe.radius_m for probe in probes], [probe.height_m for probe in probes]
    readings, runs = [len(probe.runs) for probe in probes], [len(set(probe.runs)) for probe in probes]
    sizes, noise = [probe.rms_nt for probe in probes], np.sqrt((fourier.noise_nt**2).mean(axis=1))
    case.add_table(
        "probes",
        probe=(numbers, ""),
        radius=(radii, "m"),
        height=(heights, "m"),
        readings=(readings, ""),
        runs=(runs, ""),
        backgrounds=([station.backgrounds for station in test.stations], ""),
        rms_field=(sizes, "nT"),
        noise=(noise, "nT"),
    )
    print_table(
        printer,
        ("PROBE", "RADIUS (m)", "HEIGHT (m)", "READINGS", "RUNS", "RMS FIELD (nT)", "NOISE (nT)"),
        (
            (number, f"{radius:g}", f"{height:g}", count, turns, significant(size), significant(level, 2))
            for number, radius, height, count, turns, size, level in zip(
                numbers, radii, heights, readings, runs, sizes, noise, strict=True
            )
        ),
    )
    _warn_of_faults(job, test, fourier)


def _background(test: Turntable) -> str:
    most = max(station.backgrounds for station in test.stations)
    if most == 0:
        return "The file has no background readings, so the fields are taken to be the body's alone."
    if most == 1:
        return "One background was subtracted from each probe; with no second one, drift stays in."
    clock = "by the Time column" if test.is_timed else "at an even pace from row to row"
    return f"The background was subtracted, drifting linearly between its readings {clock}."


def caution(job: Job, place: Place, message: str) -> None:
    """A warning that also stays with the printout, which is what gets filed."""
    job.warn(place, message)
    job.printer.line()
    print_paragraph(job.printer, f"CAUTION: {message}.")


def _warn_of_faults(job: Job, test: Turntable, fourier: Fourier) -> None:
    table = test.table
    if is_sense_reversed(fourier):
        other = "ccw" if test.rotation == "clockwise" else "cw"
        caution(
            job,
            table.place(HEADER_ROW, table.column(ANGLE)),
            f"Bx and By do not fit a table that turns {test.rotation}, so the moments are wrong; give "
            f"--rotation {other}, or check that Bx points outward and By counter-clockwise",
        )
    if (offset := probes_with_offset(fourier)).size:
        station = test.stations[offset[0]]
        mean_nt = fourier.coefficients[offset[0], TANGENTIAL, DC]
        caution(
            job,
            table.place(HEADER_ROW, station.columns.fields[TANGENTIAL]),
            f"By averages {significant(mean_nt, 3)} nT round the circle at {station.probe.radius_m:g} m, "
            "where any body gives 0: a background is left in, or the probe is askew. Such an offset in Bz "
            "would pass for a Z moment",
        )
    for probe, reading, axis in outliers(fourier):
        row, column = int(test.stations[probe].rows[reading]), test.stations[probe].columns.fields[axis]
        message = f"{table.describe(row, column)} lies far off its curve; it was used as it stands"
        caution(job, table.place(row, column), message)


def report_dipole_estimate(job: Job, case: Case, test: Turntable, dipole: DipoleEstimate) -> None:
    printer = job.printer
    half_widths = dipole.half_width_95
    size, size_error = dipole.magnitude, dipole.along_moment(dipole.standard_error)
    on_axis_nt = 2 * NT_AT_1_M_PER_MAM2 * size
    add_dipole(case, dipole.moment)
    case.add_value("dipole_standard_error", dipole.standard_error, MOMENT_UNIT)
    intervals = np.column_stack([dipole.moment - half_widths, dipole.moment + half_widths])
    case.add_value("dipole_interval_95", intervals, MOMENT_UNIT)
    case.add_value("dipole_magnitude_standard_error", size_error, MOMENT_UNIT)
    case.add_value("dipole_si", dipole.moment / 1000, "A m^2")
    case.add_value("dipole_si_standard_error", dipole.standard_error / 1000, "A m^2")
    case.add_value("field_at_one_metre", on_axis_nt, "nT")

    rows = []
    size_half_width = dipole.along_moment(half_widths)
    for name, value, error, half_width in (
        *zip(AXES, dipole.moment, dipole.standard_error, half_widths, strict=True),
        ("TOTAL", size, size_error, size_half_width),
    ):
        places = decimals_for_error(size, error)
        figures = [fixed(figure, places) for figure in (value, error, value - half_width, value + half_width)]
        rows.append((name, *figures, fixed(value / 1000, places + 3), fixed(error / 1000, places + 3)))
    print_section(printer, "DIPOLE MOMENT (1 mA m^2 = 1 gauss-cm^3)")
    print_table(printer, ("<", "mA m^2", "STD ERROR", "95% FROM", "TO", "A m^2", "STD ERROR"), rows)
    printer.line()
    print_paragraph(
        printer,
        f"At 1 m this dipole gives {significant(on_axis_nt)} nT on its axis, and "
        f"{significant(on_axis_nt / 2)} nT beside it.",
    )
    if test.limit is not None:
        _report_verdict(job, case, test, test.limit, size, size_half_width)
    printer.line()
    report_compensation(printer, case, dipole.moment)


def _report_verdict(
    job: Job, case: Case, test: Turntable, limit: float, size: float, half_width: float
) -> None:
    passes, is_clear = size <= limit, abs(size - limit) > half_width
    case.add_value("limit", limit, MOMENT_UNIT)
    case.add_value("verdict", "pass" if passes else "fail")
    case.add_value("verdict_is_clear", is_clear)
    verdict = "PASS: the total is within" if passes else "FAIL: the total is over"
    job.printer.line(f"{verdict} the limit of {limit:.10g} mA m^2.", "0")
    if not is_clear:
        caution(
            job,
            test.place,
            "the limit lies inside the total's 95% interval, so the verdict may go either way",
        )
