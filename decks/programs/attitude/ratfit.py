"""RATFIT: the eleven-point rational fit to a B-H curve (GE 64SD5242, appendix III)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ....core.attitude import fit_rational
from ....core.attitude.materials.fitting import RATIONAL_POINTS, rational_terms
from ....core.attitude.vectors import Array
from ...cards.deck_reader import DeckReader
from ...cards.field_map import CardValues
from ...cards.groups import Cases
from ...cards.layout import Field, Layout
from ...output.digits import percent, rounded
from ...output.plots import LinePlot, Series
from ...output.result import Case
from ...problems import Kind
from ...program import Job, Program, Sample
from . import bh_table, fit_input
from .cards import SOURCE, TITLE_CARD, B, H, read_title, zero_or

# The ratios of section 4.3.2.1, and their doubles: its Δx is two of the appendix's ΔH.
_TRIED_WIDTHS = (0.25, 0.5, 1.0, 1.5, 2.0, 3.0, 4.0, 6.0)
# How far, in steps, a field may be from its place.
_MISPLACED = 0.02

DA = Field("DA", "1 for an ascending curve, -1 for a descending one; 0 ends the deck", choices=(1, -1))
HK = Field("HK", "width C, in steps of H; 0 takes the best of eight from 0.25 to 6", rule=zero_or(0.01, 12))
CURVE = Layout("curve", "(I5,F10.0)", (DA, HK), when="for each curve, with its points")
POINTS = Layout("points", "(6F10.0)", each=(H, B), when="21 pairs, at even steps of H")


@dataclass(frozen=True)
class Curve:
    """The 21 points of a table's branch are interpolated between those `measured`."""

    title: str
    heading: int
    width: float
    field_oe: Array
    flux_kg: Array
    measured: fit_input.Curve | None = None


def read(reader: DeckReader) -> list[Curve]:
    if table := bh_table.read_bh_table(reader):
        return [_at_even_steps(table.table.title, branch) for branch in fit_input.branches_of(table)]
    title = read_title(reader)

    def read_curve(opening: CardValues) -> Curve:
        points = reader.read(POINTS, RATIONAL_POINTS)
        if opening.sound and points.sound:
            _check_steps(opening, points)
        field, flux = points.rows().T
        return Curve(title, opening.integer(DA), opening.real(HK), field, flux)

    if reader.at_end:
        reader.give_up(
            reader.deck.place(reader.next_card), "the deck ends before its first curve", Kind.SHORT_DECK
        )
    return reader.cases(CURVE, read_curve)


def _at_even_steps(title: str, branch: fit_input.Curve) -> Curve:
    heading = branch.heading
    fields = np.linspace(branch.field_oe[0], branch.field_oe[-1], RATIONAL_POINTS)
    fluxes = np.interp(heading * fields, np.maximum.accumulate(heading * branch.field_oe), branch.flux_kg)
    return Curve(f"{title}  BRANCH {branch.name}".strip(), heading, 0, fields, fluxes, branch)


def _check_steps(opening: CardValues, points: CardValues) -> None:
    field, heading = points.rows()[:, 0], opening.integer(DA)
    step = float(np.median(np.diff(field)))
    if heading * step < 1e-9:
        opening.error(DA, f"DA is {heading}, but H goes from {field[0]:g} to {field[-1]:g}")
        return
    # Medians, so that one wrong field is the one that is blamed, even at an end.
    step = float(np.median(field[10:] - field[:-10])) / 10
    even = step * np.arange(RATIONAL_POINTS)
    even += np.median(field - even)
    for row in np.flatnonzero(np.abs(field - even) > _MISPLACED * abs(step))[:3].tolist():
        points.error(H, f"H({row + 1}) is {field[row]:g}; even steps put it at {even[row]:.6g}", row=row)


def run(curves: list[Curve], job: Job) -> None:
    printer = job.printer
    for curve in job.each(curves):
        field, flux, heading = curve.field_oe, curve.flux_kg, curve.heading
        step = float(abs(field[-1] - field[0])) / (RATIONAL_POINTS - 1)
        widths = [curve.width] if curve.width else list(_TRIED_WIDTHS)
        fits = [fit_rational(flux, step, width) for width in widths]
        width, fit = min(zip(widths, fits, strict=True), key=lambda pair: pair[1].worst_error)
        coefficients = heading * fit.coefficients

        case = job.new_case(curve.title)
        case.add_value("hk", width, label="Width HK, in steps", answer=True)
        case.add_value("field_step", step, "Oe", label="Step of H")
        case.add_value("worst_error", fit.worst_error, "kG", answer=True)
        case.add_table("coefficients", h=(field[::2], "Oe"), a=(coefficients, "kG-Oe^2"))
        case.add_table(
            "points", h=(field, "Oe"), b=(flux, "kG"), b_fitted=(fit.fitted, "kG"), error=(fit.errors, "kG")
        )
        case.add_table("widths", hk=(widths, ""), worst_error=([tried.worst_error for tried in fits], "kG"))
        steps = np.linspace(0, RATIONAL_POINTS - 1, 201)
        fitted = rational_terms(steps, width) @ fit.coefficients / step**2
        series = Series("points", field[0] + heading * step * steps, fitted, mark="*", measured=(field, flux))
        case.plots.append(LinePlot("Points and their fit", "H (Oe)", "B (kG)", [series]))

        printer.line("RATFIT   " + curve.title, "1")
        printer.write("('0DA =',I3,4X,'HK =',F6.2,4X,'STEP OF H =',1PE12.5,' OE')", heading, width, step)
        printer.write("('0COEFFICIENTS A0 TO A10 (KG-OE**2)'/(1X,1P4E18.9))", *coefficients)
        printer.line("       H (OE)       B (KG)   B COMPUTED        ERROR", "0")
        # Rounded, so that the errors at the fitted points print without a sign.
        printer.rows("(1X,4F13.5)", np.column_stack([field, flux, fit.fitted, fit.errors.round(9)]))
        printer.write("('0WORST ERROR',F10.5,' KG')", fit.worst_error)
        _summarise(case, curve, width, fit.worst_error)
        if measured := curve.measured:
            terms = rational_terms(heading * (measured.field_oe - field[0]) / step, width)
            worst = float(np.abs(terms @ fit.coefficients / step**2 - measured.flux_kg).max())
            case.add_value("worst_measured_error", worst, "kG", label="Worst error at a measured point")
            count = len(measured.field_oe)
            case.summarise(
                "Table",
                f"the 21 points are interpolated; its own {count} are within {rounded(worst, 'kG', 2)}",
            )
            printer.write(
                "(' THE POINTS ARE INTERPOLATED BETWEEN',I7,', WHOSE WORST ERROR IS',F10.5,' KG')",
                count,
                worst,
            )


def _summarise(case: Case, curve: Curve, width: float, error_kg: float) -> None:
    way, (first, last) = "ascends" if curve.heading > 0 else "descends", curve.field_oe[[0, -1]]
    case.summarise("Curve", f"{way} from {rounded(first)} to {rounded(last, 'Oe')}")
    share = f" ({percent(error_kg / peak)} of the peak)" if (peak := np.abs(curve.flux_kg).max()) else ""
    case.summarise(
        "Fit", f"within {rounded(error_kg, 'kG', 2)}{share} at the ten points that it does not go through"
    )
    case.summarise("Width", f"HK = {width:g} steps" + ", the best of eight" * (not curve.width))


PROGRAM = Program(
    "ratfit",
    "eleven-point rational fit to a B-H curve",
    f"{SOURCE}, appendix III",
    read=read,
    run=run,
    samples=(Sample.bundled("Two synthetic curves of nickel-iron", "nickel-iron.ratfit"),),
    layouts=(TITLE_CARD, CURVE, POINTS),
    groups=(Cases("curve"),),
    csv_help=f"{bh_table.CSV_HELP} Each branch is interpolated at 21 even steps.",
    file_kinds=(bh_table.BH_FILE,),
    settings=bh_table.TABLE_SETTINGS,
)
