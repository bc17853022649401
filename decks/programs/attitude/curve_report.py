"""The eleven reference curves in a printout, a table and a plot."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ....core.attitude import ReferenceCurves
from ....core.attitude.materials.polynomials import CURVES
from ....core.attitude.vectors import Array
from ...output.plots import LinePlot, Series
from ...output.printer import Printer
from ...output.printer_plot import printer_plot
from ...output.result import Case, Cells


def report_curves(printer: Printer, case: Case, curves: ReferenceCurves, origins: Sequence[str]) -> None:
    area = curves.loop_area_oe_kg()
    add_tip(case, curves.tip_field_oe, curves.tip_flux_kg)
    case.add_value("major_loop_area", area, "Oe-kG")
    numbers = np.arange(1, CURVES + 1)
    columns = coefficient_columns(curves.coefficients)
    case.add_table("reference_curves", curve=(numbers, ""), origin=(list(origins), ""), **columns)
    printer.write(
        "('0MAJOR LOOP   TIP AT',F12.5,' OE AND',F9.4,' KG',4X,'AREA',1PE12.4,' OE-KG')",
        *(curves.tip_field_oe, curves.tip_flux_kg, area),
    )
    printer.line("REFERENCE CURVES, B = A1 + A2*H + ... + A8*H**7, IN KG AND OE FROM THE BEGINNING", "0")
    printer.line("CURVE ORIGIN   " + "".join(f"{name.upper():>14}" for name in columns), "0")
    for number, origin, row in zip(numbers, origins, curves.coefficients, strict=True):
        printer.write("(1X,I5,1X,A9,1P8E14.6)", number, origin.upper(), *row)


def add_tip(case: Case, field_oe: float, flux_kg: float) -> None:
    case.add_value("tip_field", field_oe, "Oe", label="Field at the tip")
    case.add_value("tip_flux", flux_kg, "kG", label="Flux density at the tip")


def coefficient_columns(coefficients: Array) -> dict[str, tuple[Cells, str]]:
    return {
        f"a{power + 1}": (column, f"kG/Oe^{power}" if power else "kG")
        for power, column in enumerate(coefficients.T)
    }


def curves_plot(curves: ReferenceCurves, origins: Sequence[str]) -> LinePlot:
    """Each curve from its beginning to the tip, as in figure 4-5."""
    series = []
    for curve, span in enumerate(curves.spans_oe()[:-1]):
        rise = np.linspace(0, span, 60)
        label = f"{curve + 1} {origins[curve]}"
        series.append(Series(label, rise, curves.flux_kg(curve, rise), mark=str((curve + 1) % 10)))
    return LinePlot("Reference curves", "H from the curve's beginning (Oe)", "B (kG)", series)


def screen_curves_plot(curves: ReferenceCurves, origins: Sequence[str]) -> LinePlot:
    """With plainer labels than the printout's."""
    plot, is_one_kind = curves_plot(curves, origins), len(set(origins)) == 1
    series = [
        replace(it, label=f"curve {curve + 1}" + f", {origins[curve]}" * (not is_one_kind))
        for curve, it in enumerate(plot.series)
    ]
    return replace(plot, title=plot.title + f", all {origins[0]}" * is_one_kind, series=series)


def print_plot(printer: Printer, case: Case, plot: LinePlot) -> None:
    """The plot on a page of its own, and among the case's plots."""
    case.plots.append(plot)
    print_page(printer, plot)


def print_page(printer: Printer, plot: LinePlot) -> None:
    first, *others = printer_plot(plot, 110, 40)
    printer.line(first, "1")
    printer.lines(others)
