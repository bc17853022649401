"""What NEARFIELD and MDM print alike: the test, and the doubts about it."""

from __future__ import annotations

import numpy as np

from ....core.nearfield.checks import EARTHS_FIELD_NT, is_sense_reversed, outliers, probes_with_offset
from ....core.nearfield.fourier import DC, TANGENTIAL
from ....core.nearfield.mounting import AS_GOOD
from ...csv_input.table import HEADER_ROW
from ...output.digits import prefixed
from ...output.result import Case
from ...output.text_table import print_paragraph, print_section, print_table, significant
from ...program import Job
from .alignment import UNSETTLED, Aligned
from .axes import spelt
from .cautions import caution, print_caution
from .folding import report_spin

# No bench is as large as this, so the radius is more likely in another unit.
_UNLIKELY_RADIUS_M = 10


def report_test(job: Job, case: Case, heading: str, aligned: Aligned) -> None:
    test, fourier = aligned.test, aligned.fourier
    printer, probes = job.printer, test.probes
    printer.line(heading, "1")
    print_paragraph(printer, test.title)
    azimuth = "the angle" if test.rotation == "clockwise" else "minus the angle"
    print_section(
        printer,
        "THE TEST",
        f"The table turns {test.rotation} seen from above, so a probe's azimuth from the body's +X toward "
        f"+Y is {azimuth}. At each probe X is outward, Y counter-clockwise and Z up. {_background(aligned)}",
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
        azimuth=(_azimuths_deg(aligned), "deg"),
        axes=([spelt([station.axes]) for station in test.stations], ""),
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
    if aligned.spin:
        report_spin(job, case, test, aligned.spin)
    _report_mounting(job, case, aligned)
    _warn_of_ambient_field(job, aligned)
    _warn_of_faults(job, aligned)
    _warn_of_outliers(job, aligned)


def _azimuths_deg(aligned: Aligned) -> list[float]:
    """Where the probes stand. The phase of one with its own clock says nothing of that."""
    found = np.degrees(aligned.mounting.azimuths_rad)
    stated = np.array([station.source.azimuth_deg for station in aligned.test.stations], float)
    if aligned.spin and aligned.spin.has_own_clocks:
        return [*stated]
    return [*(np.nan_to_num(stated) + found).round(6) % 360]


def _report_mounting(job: Job, case: Case, aligned: Aligned) -> None:
    test, axes = aligned.test, spelt(aligned.axes)
    case.add_value("axes", axes, label="Axes outward, counter-clockwise, up")
    notes = []
    if axes != "x,y,z" or test.axes.is_auto:
        found = ", as the readings show" * test.axes.is_auto
        notes.append(f"The logged axes that point outward, counter-clockwise and up are {axes}{found}.")
    signs_matter = aligned.has_z or aligned.has_direction
    if test.axes.is_auto and not signs_matter:
        notes.append(f"{UNSETTLED}. Neither changes the moment in the plane.")
    azimuths = _azimuths_deg(aligned)
    is_found = aligned.mounting.fits_azimuths and not (aligned.spin and aligned.spin.has_own_clocks)
    stands = f"stand at {', '.join(f'{round(it, 1) % 360:g}' for it in azimuths)} degrees round the table"
    if np.nan_to_num(azimuths).any() and not is_found:
        notes.append(f"The probes {stands}.")
    if notes:
        job.printer.line()
        print_paragraph(job.printer, " ".join(notes))
    if is_found:
        caution(
            job,
            test.place,
            f"going by their phases, the probes {stands}, nearest first, and are taken so; to state where "
            "they are, give --azimuths or a column 'Probe azimuth (deg)'",
        )
    if test.axes.is_auto and signs_matter:
        others = f". The readings fit {aligned.rivals[0][1]} about as well" if aligned.rivals else ""
        caution(job, test.place, f"the axes are taken as {axes}. {UNSETTLED}{others}")
    elif aligned.rivals and aligned.rivals[0][0].score > aligned.mounting.score + AS_GOOD:
        caution(
            job, test.place, f"the readings fit {aligned.rivals[0][1]} better; look at how the probes stand"
        )


def _warn_of_ambient_field(job: Job, aligned: Aligned) -> None:
    if aligned.has_z:
        return
    size_nt, (low, high) = aligned.ambient_nt, EARTHS_FIELD_NT
    size = prefixed(size_nt * 1e-9, "T", 3).replace("µ", "u")
    what = "the Earth's field" if low < size_nt < high else "a background"
    cause = f"{what} is left in: a steady {size} that is not the part's own"
    if aligned.were_zeroed:
        cause = "the readings were zeroed with the part in place, which took its own steady field away"
    message = (
        f"{cause}. X and Y are sound, but Z is not measured. To get it, add readings with the part away, "
        "marked 'background', or test the part again on its side"
    )
    if factor := next((it for it in (1e3, 1e-3) if low < size_nt * it < high), None):
        message += (
            ". If this is the Earth's field, the fields' unit is wrong, and the true moment is "
            f"{factor:g} times that given"
        )
    caution(job, aligned.test.place, message)


def _background(aligned: Aligned) -> str:
    test = aligned.test
    if aligned.were_zeroed:
        return "The zero held the part's own field, so each probe's steady field was taken out."
    if not aligned.has_z:
        return "The file has no background readings, so each probe's steady field was taken out."
    most = max(station.backgrounds for station in test.stations)
    if most == 0:
        return "The file has no background readings, so the fields are taken to be the body's alone."
    if most == 1:
        return "One background was subtracted from each probe; with no second one, drift stays in."
    clock = "by the Time column" if test.is_timed or test.logs else "at an even pace from row to row"
    return f"The background was subtracted, drifting linearly between its readings {clock}."


def _warn_of_faults(job: Job, aligned: Aligned) -> None:
    test, fourier = aligned.test, aligned.fourier
    nearest = test.stations[0]
    if nearest.probe.radius_m >= _UNLIKELY_RADIUS_M:
        message = f"the nearest probe is {nearest.probe.radius_m:g} m away; is that really not cm or mm?"
        job.warn(nearest.source.place, message)
    if is_sense_reversed(fourier):
        other = "ccw" if test.rotation == "clockwise" else "cw"
        caution(
            job,
            nearest.source.place,
            f"Bx and By do not fit a table that turns {test.rotation}, so the moments are wrong; give "
            f"--rotation {other}, or check that Bx points outward and By counter-clockwise",
        )
    elif not aligned.mounting.fit.is_a_source:
        caution(
            job,
            test.place,
            "the readings depart by about a fifth or more from the field of any source inside the probes; "
            "check the radii, gains and axes, and that the probes stand well clear of the part",
        )
    if (offset := probes_with_offset(fourier)).size:
        station = test.stations[offset[0]]
        mean_nt = fourier.coefficients[offset[0], TANGENTIAL, DC]
        caution(
            job,
            station.source.table.place(HEADER_ROW, station.column(TANGENTIAL)),
            f"By averages {significant(mean_nt, 3)} nT round the circle at {station.probe.radius_m:g} m, "
            "where any body gives 0: a background is left in, or the probe is askew. Such an offset in Bz "
            "would pass for a Z moment",
        )


def _warn_of_outliers(job: Job, aligned: Aligned) -> None:
    """Those that their neighbours betray were warned of as the file was read, and are only printed here."""
    stations = aligned.test.stations
    doubted = {
        (probe, it.stray.position, station.direction_of(it)): it.row
        for probe, station in enumerate(stations)
        for it in station.doubted
    }
    for found in sorted({*outliers(aligned.fourier), *doubted}):
        probe, reading, direction = found
        station = stations[probe]
        if station.rows is not None:
            table, column = station.source.table, station.column(direction)
            row = doubted.get(found, int(station.rows[reading]))
            message = f"{table.describe(row, column)} lies far off its curve; it was used as it stands"
            if found in doubted:
                print_caution(job, message)
            else:
                caution(job, table.place(row, column), message)
