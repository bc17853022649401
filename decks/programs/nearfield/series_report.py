"""NEARFIELD's Fourier coefficients, and the field model that is made of them."""

from __future__ import annotations

import numpy as np

from ....core.nearfield.field_model import FieldModel, Term
from ....core.nearfield.fourier import TERMS, Fourier
from ...output.result import Case
from ...output.text_table import decimals_for, fixed, print_section, print_table, significant
from ...problems import Place, counted
from ...program import Job
from .cautions import caution
from .dipole_report import AXES
from .settings import FIELD_AT, Points
from .turntable import Turntable

TERM_NAMES = ("DC", "C1", "S1", "C2", "S2", "C3", "S3", "C4", "S4")

# A flagged term below this share of the field is listed, but is no cause for a warning.
_WORTH_A_WARNING = 0.02


def report_fourier(job: Job, case: Case, fourier: Fourier) -> None:
    probe, axis, term = np.indices(fourier.coefficients.shape).reshape(3, -1)
    case.add_table(
        "fourier",
        probe=(probe + 1, ""),
        radius=(fourier.radii_m[probe], "m"),
        axis=([AXES[index] for index in axis], ""),
        term=([TERM_NAMES[index] for index in term], ""),
        coefficient=(fourier.coefficients.ravel(), "nT"),
        deviation=(fourier.deviation.ravel(), "nT"),
        standard_error=(fourier.error.ravel(), "nT"),
    )
    runs = len(fourier.by_run)
    deviations = (
        f"DEV is the standard deviation over {runs} runs."
        if runs > 1
        else "Deviations need two or more runs of every probe, so all weights are equal."
    )
    text = f"Cn and Sn go with the cosine and sine of n times the azimuth. {deviations}"
    print_section(job.printer, "FOURIER COEFFICIENTS (nT)", text)
    for index, probe_read in enumerate(fourier.probes):
        places = decimals_for(probe_read.rms_nt, 6)
        figures = np.stack([fourier.coefficients[index].T, fourier.deviation[index].T], axis=2)
        print_table(
            job.printer,
            (f"<PROBE {index + 1}", "X", "DEV", "Y", "DEV", "Z", "DEV"),
            (
                (name, *(fixed(figure, places) for figure in row))
                for name, row in zip(TERM_NAMES, figures.reshape(TERMS, -1), strict=True)
            ),
        )


def report_model(job: Job, case: Case, test: Turntable, model: FieldModel) -> None:
    terms = model.terms
    at_one_metre = [float(term.at(np.array(1.0))) for term in terms]
    case.add_table(
        "field_model",
        axis=([AXES[term.axis] for term in terms], ""),
        term=([TERM_NAMES[term.term] for term in terms], ""),
        coefficient=(at_one_metre, "nT at 1 m"),
        decay_power=([term.power for term in terms], ""),
        status=([term.status for term in terms], ""),
        holds_from=([term.holds_from_m for term in terms], "m"),
    )
    print_section(
        job.printer,
        "FIELD MODEL",
        "Each term is its coefficient over the radius in m to its decay power: 3 for a centred dipole, 4 for "
        "a quadrupole. Terms that no probe shows clear of the noise are left out.",
    )
    print_table(
        job.printer,
        ("AXIS", "TERM", "nT AT 1 m", "POWER", "<REMARK"),
        (
            (AXES[term.axis], TERM_NAMES[term.term], significant(size), fixed(term.power, 3), _remark(term))
            for term, size in zip(terms, at_one_metre, strict=True)
        ),
    )
    if flagged := [term for term in terms if term.is_flagged and term.share > _WORTH_A_WARNING]:
        names = ", ".join(f"{AXES[term.axis]} {TERM_NAMES[term.term]} {term.status}" for term in flagged)
        reach_m = max(term.holds_from_m for term in flagged)
        message = f"the field model does not hold inside {reach_m:g} m: with radius, {names}"
        caution(job, test.place, f"{message}. The dipole moment does not rest on this model")


def _remark(term: Term) -> str:
    if term.is_flagged:
        return f"* {term.status} with radius; does not hold inside {term.holds_from_m:g} m"
    return "seen at one radius; power assumed" if term.status == "assumed" else ""


def report_model_field(job: Job, case: Case, test: Turntable, model: FieldModel, points: Points) -> None:
    radii, azimuths = np.array(points).T
    field = model.field(radii, azimuths)
    sizes = np.linalg.norm(field, axis=1)
    nearest_m, farthest_m = test.probes[0].radius_m, test.probes[-1].radius_m
    holds_from_m = max([nearest_m, *(t.holds_from_m for t in model.terms if t.share > _WORTH_A_WARNING)])
    remarks = [
        "model does not hold" if radius < holds_from_m else "extrapolated" if radius > farthest_m else ""
        for radius in radii
    ]
    case.add_table(
        "field",
        radius=(radii, "m"),
        azimuth=(azimuths, "deg"),
        bx=(field[:, 0], "nT"),
        by=(field[:, 1], "nT"),
        bz=(field[:, 2], "nT"),
        magnitude=(sizes, "nT"),
        remark=(remarks, ""),
    )
    print_section(job.printer, "FIELD OF THE MODEL (nT), IN A PROBE'S AXES")
    print_table(
        job.printer,
        ("RADIUS (m)", "AZIMUTH (deg)", "X", "Y", "Z", "TOTAL", "<REMARK"),
        (
            (f"{radius:g}", f"{azimuth:g}", *(fixed(b, decimals_for(size, 4)) for b in (*row, size)), remark)
            for radius, azimuth, row, size, remark in zip(radii, azimuths, field, sizes, remarks, strict=True)
        ),
    )
    if inside := int((radii < holds_from_m).sum()):
        message = f"{counted(inside, 'point is', 'points are')} inside {holds_from_m:g} m"
        caution(job, Place(f"--{FIELD_AT.name}"), f"{message}, where the field model does not hold")
