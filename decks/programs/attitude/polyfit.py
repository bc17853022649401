"""POLYFIT: seventh-degree fits to B-H curves, and HYSTOR's reference curves (GE 64SD5242, appendix II)."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ....core.attitude import ReferenceCurves, fit_polynomial
from ....core.attitude.materials.family import Family
from ....core.attitude.materials.fit_checks import centred_loss_oe_kg, degaussed_flux_kg
from ....core.attitude.materials.fitting import CurveFit
from ....core.attitude.materials.loops import Ascent, family_from, is_centred
from ....core.attitude.materials.polynomials import CURVES
from ....core.attitude.rods import external_field_oe
from ...output.digits import percent, rounded
from ...output.plots import LinePlot, Series
from ...output.result import Case, Punched
from ...problems import DeckError, Problems, counted
from ...program import Job, Program, Sample
from . import bh_table, fit_input
from .cards import SOURCE
from .curve_report import (
    coefficient_columns,
    curves_plot,
    print_page,
    print_plot,
    report_curves,
    screen_curves_plot,
)
from .fit_input import Curve, FitInput, read_curves
from .material.cards import curve_cards
from .material.flaws import poor_fit, report_faults
from .material.punching import punch_material

_MOST_PLOTTED = 9
# As shares of the flux at the tip, and of a loop's area.
_POORLY_DEGAUSSED, _POOR_AREA = 0.25, 0.3
_ADVICE = "PREISACH (--program preisach) fits these points with no polynomials"


def run(given: FitInput[Curve], job: Job) -> None:
    case = job.new_case(given.title)
    job.printer.line("POLYFIT   " + given.title, "1")
    job.printer.write("('0DEMAGNETISATION FACTOR DM',1PE12.4,' OE/GAUSS')", given.demagnetisation)
    case.add_value("demagnetisation", given.demagnetisation, "Oe/G", label="Demagnetisation factor")
    ascents, fits = [], []
    for curve in job.each(given.curves):
        external = external_field_oe(curve.field_oe, curve.flux_kg, given.demagnetisation)
        ascents.append(Ascent(curve.heading * external, curve.heading * curve.flux_kg))
        try:
            fits.append(fit_polynomial(*ascents[-1]))
        except ValueError as failure:
            raise DeckError.at(given.place, f"curve {curve.name}, in external field: {failure}") from None
        _print_fit(job, curve, ascents[-1], fits[-1])
    worst = max(fit.worst_error for fit in fits)
    case.add_value("worst_error", worst, "kG", answer=True)
    case.summarise("Fits", f"{counted(len(fits), 'curve')}, each within {rounded(worst, 'kG', 2)}")
    print_plot(job.printer, case, _fits_plot(given.curves, ascents, fits))
    roles: Sequence[str] = ["other"] * len(fits)
    try:
        family, roles = family_from(ascents, given.demagnetisation)
    except ValueError as failure:
        fault = f"there are no reference curves for GOLD-N-ROD: {failure}"
        job.warn(given.place, f"{fault}. {_ADVICE}")
        case.summarise("Material", f"none: {failure}", concern=True)
        job.punched = Punched([], "goldnrod", fault=fault)
    else:
        _report_family(job, case, given, family, roles, _doubts(family, ascents, roles))
    _add_tables(case, given.curves, ascents, fits, roles)


def _print_fit(job: Job, curve: Curve, ascent: Ascent, fit: CurveFit) -> None:
    printer = job.printer
    way = "ASCENDING" if curve.heading > 0 else "DESCENDING, FITTED WITH ITS SIGNS REVERSED"
    printer.line(f"CURVE {curve.name}   {len(fit.fitted)} POINTS, {way}", "0")
    printer.write("(' A1 TO A8',1P8E15.7)", *fit.coefficients)
    printer.write("(' WORST ERROR',F9.4,' KG',4X,'RMS ERROR',F9.4,' KG')", fit.worst_error, fit.rms_error)
    labels = "H (OE)", "B (KG)", "H EXTERNAL", "H SHIFTED", "B SHIFTED", "B COMPUTED", "ERROR", "B RESTORED"
    printer.line("".join(label.rjust(13) for label in labels), "0")
    field, flux = ascent
    shifted = field - field[0], flux - flux[0], fit.fitted - flux[0]
    table = np.column_stack(
        [curve.field_oe, curve.flux_kg, curve.heading * field, *shifted, fit.errors, fit.fitted]
    )
    printer.rows("(1X,8F13.5)", table)


def _fits_plot(curves: Sequence[Curve], ascents: Sequence[Ascent], fits: Sequence[CurveFit]) -> LinePlot:
    series = []
    for curve, (field, flux), fit in zip(curves[:_MOST_PLOTTED], ascents, fits, strict=False):
        fine, sign = np.linspace(field[0], field[-1], 100), curve.heading
        fitted = np.polynomial.polynomial.polyval(fine - field[0], fit.coefficients)
        label = f"curve {curve.name}" if curve.name.isdigit() else curve.name
        series.append(Series(label, sign * fine, sign * fitted, measured=(sign * field, sign * flux)))
    return LinePlot("Points and their fits", "external H (Oe)", "B (kG)", series)


def _report_family(
    job: Job, case: Case, given: FitInput[Curve], family: Family, roles: Sequence[str], doubts: Sequence[str]
) -> None:
    printer, curves = job.printer, family.curves
    printer.line("THE FAMILY FOR HYSTOR, FITTED SO THAT NO CURVE FALLS OR CROSSES ANOTHER", "1")
    for role in ("major", "second rank", "other"):
        names = [curve.name for curve, played in zip(given.curves, roles, strict=True) if played == role]
        label = "NOT USED" if role == "other" else role.upper()
        printer.line(f"{label + ':':<13}{', '.join(names[:20]) or 'NONE'}{', ...' * (len(names) > 20)}")
    printer.line("CURVE  MADE FROM      WORST ERROR (KG)", "0")
    for number, (origin, error) in enumerate(zip(family.origins, family.worst_errors_kg, strict=True), 1):
        printer.write("(1X,I5,2X,A12,F19.4)", number, origin.upper(), error)
    numbers = np.arange(1, CURVES + 1)
    case.add_table(
        "family",
        curve=(numbers, ""),
        made_from=(family.origins, ""),
        worst_error=(family.worst_errors_kg, "kG"),
    )
    if given.stretch:
        factor, tip_field = given.stretch
        case.add_value("stretch_c", curves.tip_field_oe / tip_field, label="Stretch factor C")
        printer.write(
            "('0STRETCHED BY',F8.4,' IN B, WITH C =',F14.5)", factor, curves.tip_field_oe / tip_field
        )
        curves = curves.stretched(factor, tip_field)
    is_measured = given.is_measured and not given.stretch
    origins = ["measured" if is_measured and origin == "data" else "synthetic" for origin in family.origins]
    report_curves(printer, case, curves, origins)
    print_page(printer, curves_plot(curves, origins))
    case.plots.append(screen_curves_plot(curves, origins))
    # Curves that GOLD-N-ROD would refuse still leave the fits above worth having.
    faults = Problems()
    report_faults(curves, [given.place] * CURVES, faults)
    for fault in faults.found:
        job.warn(fault.place, f"reference {fault.message}")
    refusal = "the reference curves are too far wrong to use" if faults.error_count else ""
    warnings = [f"{'; and '.join(doubts)}. {_ADVICE}"] if doubts else []
    punch_material(job, given.place, curve_cards(curves, origins), warnings, refusal)
    _summarise_family(case, curves, family, is_doubted=bool(doubts or faults.found))


def _doubts(family: Family, ascents: Sequence[Ascent], roles: Sequence[str]) -> list[str]:
    """Where the traced curves would not behave as the iron did."""
    curves = family.curves
    if warning := poor_fit(curves, float(family.worst_errors_kg.max())):
        return [warning]
    doubts = []
    if (kept := abs(degaussed_flux_kg(curves)) / curves.tip_flux_kg) > _POORLY_DEGAUSSED:
        doubts.append(f"a rod of these reference curves keeps {kept:.0%} of its flux when it is degaussed")
    smaller = [it for it, role in zip(ascents, roles, strict=True) if role == "other" and is_centred(it)]
    shares = [
        (centred_loss_oe_kg(curves, it.size[0] / 2) / it.loop_area_oe_kg, it.size[0] / 2)
        for it in smaller[:: len(smaller) // _MOST_PLOTTED + 1]
        if it.loop_area_oe_kg > 0
    ]
    share, amplitude = max(shares, key=lambda pair: abs(pair[0] - 1), default=(1, 0))
    if abs(share - 1) > _POOR_AREA:
        doubts.append(
            f"the reference curves lose {share:.0%} of what the measured loop of {amplitude:.3g} Oe does"
        )
    return doubts


def _summarise_family(case: Case, curves: ReferenceCurves, family: Family, *, is_doubted: bool) -> None:
    case.answers += ["tip_flux", "major_loop_area"]
    tip = f"{rounded(curves.tip_flux_kg, 'kG')} at {rounded(curves.tip_field_oe, 'Oe')}"
    case.summarise(
        "Major loop", f"reaches {tip}, with an area of {rounded(curves.loop_area_oe_kg(), 'Oe-kG', 3)}"
    )
    miss = percent(family.worst_errors_kg.max() / family.curves.tip_flux_kg)
    verdict = "in doubt, so try PREISACH" if is_doubted else "--punch writes them for MAT 3"
    made = f"11 curves, {family.origins.count('data')} from the points, which miss by up to {miss} of the tip"
    case.summarise("Material", f"{made}; {verdict}", concern=is_doubted)


def _add_tables(
    case: Case,
    curves: Sequence[Curve],
    ascents: Sequence[Ascent],
    fits: Sequence[CurveFit],
    roles: Sequence[str],
) -> None:
    counts = [len(fit.fitted) for fit in fits]
    case.add_table(
        "fits",
        curve=([curve.name for curve in curves], ""),
        da=([curve.heading for curve in curves], ""),
        points=(counts, ""),
        role=(roles, ""),
        worst_error=([fit.worst_error for fit in fits], "kG"),
        rms_error=([fit.rms_error for fit in fits], "kG"),
        **coefficient_columns(np.array([fit.coefficients for fit in fits])),
    )
    signs = np.repeat([curve.heading for curve in curves], counts)
    case.add_table(
        "points",
        curve=([curve.name for curve in curves for _ in curve.field_oe], ""),
        h=(np.concatenate([curve.field_oe for curve in curves]), "Oe"),
        b=(np.concatenate([curve.flux_kg for curve in curves]), "kG"),
        h_external=(signs * np.concatenate([ascent.field_oe for ascent in ascents]), "Oe"),
        b_fitted=(signs * np.concatenate([fit.fitted for fit in fits]), "kG"),
        error=(signs * np.concatenate([fit.errors for fit in fits]), "kG"),
    )


PROGRAM = Program(
    "polyfit",
    "polynomial fits to B-H curves, and the material cards for GOLD-N-ROD",
    f"{SOURCE}, appendix II",
    read=read_curves,
    run=run,
    samples=(
        Sample.bundled("Five synthetic curves of nickel-iron, stretched", "nickel-iron.polyfit"),
        Sample.bundled("A synthetic loop in a CSV", "synthetic-loop.csv"),
    ),
    layouts=fit_input.LAYOUTS,
    groups=fit_input.GROUPS,
    csv_help=bh_table.CSV_HELP,
    file_kinds=(bh_table.BH_FILE,),
    settings=fit_input.SETTINGS,
    alternatives=("preisach",),
)
