"""PREISACH: a Preisach model fitted to measured B-H loops and curves. It is not in the report."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ....core.attitude import FittedPreisach
from ....core.attitude.materials.fit_checks import Miss, left_out_miss, miss_of, predictable
from ....core.attitude.materials.preisach_fit import fit_preisach, fitted_flux_kg, has_inner_curves
from ....core.attitude.materials.sweeps import Sweep
from ....core.attitude.rods import JOULES_PER_M3_PER_OE_KG
from ....core.attitude.vectors import Array
from ...options import Setting
from ...output.digits import percent, rounded
from ...output.plots import LinePlot, MapPlot, Series
from ...output.printer import Printer
from ...output.result import Case
from ...problems import DeckError, counted
from ...program import Job, Program, Sample
from ...setting_values import one_of
from . import bh_table, fit_input
from .curve_report import print_plot
from .fit_input import FitInput, read_sweeps
from .material.cards import density_cards
from .material.punching import punch_material

# As shares of a sweep's amplitude in B, and of a loop's area.
_POOR_RMS, _POOR_AREA = 0.03, 0.05
_LEAST_SHOWN = 1e-4
_MOST_LEFT_OUT = 8
_MOST_PLOTTED = 9
_ASSUMED = (
    "no curve turns back well inside the widest, so the inner loops are assumed, from a product density. "
    "Small swings are damped by those; measure two or three smaller loops too, or fit "
    "with --inner-loops assume"
)
_NO_MAJOR_LOOP = (
    "no curve runs from one tip to the opposite tip, so the loops and their losses are assumed, from little "
    "more than smoothness. Measure whole loops before you trust the damping"
)


ACCEPT_ASSUMED = Setting(
    "inner-loops",
    "if only a major loop was measured: warn (the default), or assume them with no warning, as MAT 4 does",
    lambda text: one_of(text, "warn", "assume") == "assume",
    False,
    "warn|assume",
)


def run(given: FitInput[Sweep], job: Job) -> None:
    sweeps, printer, is_accepted = given.curves, job.printer, job.options.get(ACCEPT_ASSUMED)
    try:
        ring = fit_preisach(sweeps)
    except ValueError as failure:
        raise DeckError.at(given.place, f"there is no Preisach model: {failure}") from None
    misses = [miss_of(ring, sweep) for sweep in sweeps]
    left_out = [Miss()] * len(sweeps)
    for index in job.each(predictable(sweeps, _MOST_LEFT_OUT)):
        left_out[index] = left_out_miss(sweeps, index)
    rod = replace(ring, demagnetisation=given.demagnetisation)
    if given.stretch:
        rod = rod.stretched(*given.stretch)

    case = job.new_case(given.title)
    printer.line("PREISACH   " + given.title, "1")
    _report_rod(printer, case, given, rod)
    _report_sweeps(printer, case, sweeps, misses, left_out)
    has_major = any(sweep.is_centred for sweep in sweeps)
    is_assumed = not (has_major and has_inner_curves(sweeps))
    warnings = _poor_fit(sweeps, misses)
    if not has_major:
        warnings.append(_NO_MAJOR_LOOP)
    elif is_assumed and not is_accepted:
        warnings.append(_ASSUMED)
    if is_assumed:
        printer.line("THE INNER LOOPS ARE ASSUMED, SINCE NONE WAS MEASURED.", "0")
    _summarise(case, sweeps, misses, left_out, rod, is_assumed)
    _report_points(printer, case, sweeps, ring)
    case.plots += [*_loss_plot(sweeps, misses, left_out), _density_plot(ring)]
    punch_material(job, given.place, density_cards(rod), warnings)


def _report_rod(printer: Printer, case: Case, given: FitInput[Sweep], rod: FittedPreisach) -> None:
    case.add_value("demagnetisation", given.demagnetisation, "Oe/G", label="Demagnetisation factor")
    case.add_value("tip_field", rod.tip_field_oe, "Oe", label="External field at the tip")
    case.add_value("tip_flux", rod.tip_flux_kg, "kG", label="Flux density at the tip")
    printer.write("('0DEMAGNETISATION FACTOR DM',1PE12.4,' OE/GAUSS')", given.demagnetisation)
    if given.stretch:
        printer.write("(' STRETCHED BY',F8.4,' IN B')", given.stretch[0])
    printer.write(
        "(' THE PUNCHED MATERIAL HAS ITS TIP AT',F12.5,' OE AND',F9.4,' KG')",
        rod.tip_field_oe,
        rod.tip_flux_kg,
    )


def _report_sweeps(
    printer: Printer, case: Case, sweeps: Sequence[Sweep], misses: Sequence[Miss], left_out: Sequence[Miss]
) -> None:
    (rms, area, fitted), (rms_out, area_out, _) = np.array(misses).T, np.array(left_out).T
    losses = np.array([sweep.loss_oe_kg for sweep in sweeps])
    figures = {
        "h_peak": (np.array([sweep.reach_oe for sweep in sweeps]), "Oe"),
        "b_amplitude": (np.array([sweep.amplitude_kg for sweep in sweeps]), "kG"),
        "loss": (losses * JOULES_PER_M3_PER_OE_KG, "J/m^3"),
        "fitted_loss": (fitted * JOULES_PER_M3_PER_OE_KG, "J/m^3"),
        "rms_error": (100 * rms, "%"),
        "area_error": (100 * area, "%"),
        "left_out_rms_error": (100 * rms_out, "%"),
        "left_out_area_error": (100 * area_out, "%"),
    }
    case.add_table(
        "loops",
        loop=([sweep.name for sweep in sweeps], ""),
        shape=([sweep.shape for sweep in sweeps], ""),
        points=([len(sweep.field_oe) for sweep in sweeps], ""),
        **figures,
    )
    case.add_value("worst_rms_error", 100 * _worst(rms), "%", label="Worst RMS error", answer=True)
    case.add_value("worst_area_error", 100 * _worst(area), "%", answer=True)
    label = "Worst area error of a loop left out"
    case.add_value("worst_left_out_area_error", 100 * _worst(area_out), "%", label=label, answer=True)
    printer.line(
        f"{'PEAK H':>47}{'AMPLITUDE':>11}{'LOSS (J/M**3)':>24}{'ERROR (%)':>18}{'LEFT OUT (%)':>18}", "0"
    )
    printer.line(
        f"{'LOOP':<14}{'SHAPE':<15}POINTS{'(OE)':>12}{'(KG)':>11}{'MEASURED':>12}{'FITTED':>12}"
        + f"{'RMS':>9}{'AREA':>9}" * 2
    )
    for sweep, *row in zip(sweeps, *(values for values, _ in figures.values()), strict=True):
        names = sweep.name[:13].ljust(14), sweep.shape.upper().ljust(15)
        printer.write("(1X,A14,A15,I6,F12.5,F11.4,1P2E12.4,0P4F9.2)", *names, len(sweep.field_oe), *row)
    printer.line(
        "THE RMS ERROR IS A SHARE OF THE AMPLITUDE. A LOOP THAT IS LEFT OUT IS PREDICTED BY A FIT", "0"
    )
    printer.line("TO THE OTHERS, IF THEY REACH AS FAR.")


def _worst(shares: Array) -> float:
    """NaN if there is none."""
    return float(np.fmax.reduce(np.abs(shares)))


def _in_words(rms: float, area: float) -> str:
    in_area = "" if np.isnan(area) else f" and {percent(max(abs(area), _LEAST_SHOWN))} in area"
    return f"{percent(max(rms, _LEAST_SHOWN))} RMS{in_area}"


def _poor_fit(sweeps: Sequence[Sweep], misses: Sequence[Miss]) -> list[str]:
    badness = [np.fmax(miss.rms / _POOR_RMS, abs(miss.area) / _POOR_AREA) for miss in misses]
    poor, worst = sum(bool(it > 1) for it in badness), int(np.argmax(badness))
    if not poor:
        return []
    sweep, miss = sweeps[worst], misses[worst]
    others = f", and {counted(poor - 1, 'other')} by less" * (poor > 1)
    return [
        f"the model misses {sweep.shape} {sweep.name} by {_in_words(miss.rms, miss.area)}{others}, so the "
        "damping is in doubt. Look for noise, drift, an offset, or eddy currents in the measurement"
    ]


def _summarise(
    case: Case,
    sweeps: Sequence[Sweep],
    misses: Sequence[Miss],
    left_out: Sequence[Miss],
    rod: FittedPreisach,
    is_assumed: bool,
) -> None:
    def within(found: Sequence[Miss]) -> str:
        rms, area, _ = map(_worst, np.array(found).T)
        return f"within {_in_words(rms, area)}"

    loops = sum(sweep.is_closed for sweep in sweeps)
    counts = [
        counted(count, noun) for count, noun in ((loops, "loop"), (len(sweeps) - loops, "curve")) if count
    ]
    case.summarise(
        "Fit", f"{' and '.join(counts)}, {within(misses)}", concern=bool(_poor_fit(sweeps, misses))
    )
    if tried := sum(not np.isnan(miss.rms) for miss in left_out):
        check = f"{tried} left out in turn, and predicted by the rest {within(left_out)}"
        areas = np.nan_to_num([abs(miss.area) for miss in left_out])
        if np.count_nonzero(areas) > 1:
            worst = sweeps[int(areas.argmax())]
            check += f"; the worst area is that of loop {worst.name}, at {rounded(worst.reach_oe, 'Oe', 3)}"
        case.summarise("Check", check)
    if is_assumed:
        case.summarise("Inner loops", "assumed, since none was measured", concern=True)
    shear = f"DM = {rounded(rod.demagnetisation, 'Oe/G', 3)}" if rod.demagnetisation else "no demagnetisation"
    tip = f"{rounded(rod.tip_flux_kg, 'kG')} at {rounded(rod.tip_field_oe, 'Oe')}"
    case.summarise("Material", f"reaches {tip}, with {shear}; --punch writes it for MAT 3")


def _report_points(printer: Printer, case: Case, sweeps: Sequence[Sweep], ring: FittedPreisach) -> None:
    fits = [fitted_flux_kg(ring, sweep) for sweep in sweeps]
    flux = np.concatenate([sweep.flux_kg for sweep in sweeps])
    case.add_table(
        "points",
        loop=([sweep.name for sweep in sweeps for _ in sweep.field_oe], ""),
        h=(np.concatenate([sweep.field_oe for sweep in sweeps]), "Oe"),
        b=(flux, "kG"),
        b_fitted=(np.concatenate(fits), "kG"),
        error=(np.concatenate(fits) - flux, "kG"),
    )
    shown = np.linspace(0, len(sweeps) - 1, min(len(sweeps), _MOST_PLOTTED)).round().astype(int)
    series = [
        Series(f"{it.shape} {it.name}", it.field_oe, fit, measured=(it.field_oe, it.flux_kg))
        for index, (it, fit) in enumerate(zip(sweeps, fits, strict=True))
        if index in shown
    ]
    print_plot(printer, case, LinePlot("Points and their fit", "H (Oe)", "B (kG)", series, main=True))


def _loss_plot(sweeps: Sequence[Sweep], misses: Sequence[Miss], left_out: Sequence[Miss]) -> list[LinePlot]:
    rows = [
        (np.ptp(sweep.field_oe) / 2, sweep.loss_oe_kg, miss.loss_oe_kg, unseen.loss_oe_kg)
        for sweep, miss, unseen in zip(sweeps, misses, left_out, strict=True)
        if sweep.loss_oe_kg > 0
    ]
    if len(rows) < 2:
        return []
    field, *losses = np.array(sorted(rows)).T
    measured, fitted, unseen = JOULES_PER_M3_PER_OE_KG * np.array(losses)
    series = [
        Series("measured and fitted", field, fitted, mark="*", measured=(field, measured)),
        Series("predicted when left out", field, unseen, mark="o", joined=False),
    ]
    return [
        LinePlot("Loss in a cycle", "amplitude of H (Oe)", "loss (J/m^3)", series, log_x=True, log_y=True)
    ]


def _density_plot(ring: FittedPreisach) -> MapPlot:
    """By cell and not by field: the cells are graded, and most of them lie close to the knee."""
    cells = np.arange(len(ring.reversible_kg), dtype=np.float64) - (len(ring.reversible_kg) - 1) / 2
    fluxes = np.where(cells[:, None] >= cells, ring.switched_kg, np.nan)
    return MapPlot(
        "Preisach plane",
        "cell of switching down",
        "cell of switching up",
        "flux of the cell (kG)",
        cells,
        cells,
        fluxes,
        true_aspect=True,
    )


PROGRAM = Program(
    "preisach",
    "a Preisach model fitted to B-H loops, and its material cards for GOLD-N-ROD",
    "no report: it stands beside POLYFIT",
    read=read_sweeps,
    run=run,
    samples=(
        Sample.bundled("Three synthetic loops of nickel-iron", "three-loops.preisach"),
        Sample.bundled("Four synthetic loops in a CSV", "nested-loops.csv"),
    ),
    layouts=fit_input.LAYOUTS,
    groups=fit_input.GROUPS,
    csv_help=bh_table.CSV_HELP,
    file_kinds=(bh_table.BH_FILE,),
    settings=(ACCEPT_ASSUMED, *fit_input.SETTINGS),
    alternatives=("polyfit",),
)
