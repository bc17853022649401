"""An error study's results: tables, the cheapest grids, and plots."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from .....core.harmonics.error_study import Conditions
from .....core.harmonics.units import Array
from ....output.digits import rounded, vector
from ....output.plots import LinePlot, Series
from ....output.printer import Printer
from ....output.result import Case
from ....output.text_table import (
    decimals_for,
    fixed,
    print_paragraph,
    print_section,
    print_table,
    significant,
)
from ..report import MOMENT_UNIT

_UNITS = {"n0": "", "n1": "", "iw": "", "r1": "in", "eg": "gamma", "ea": "deg"}
_SETTING = ("iw", "r1", "eg", "ea")
_PERCENTS = np.arange(1.0, 100)
_MOST_CURVES_PLOTTED = 12


@dataclass(frozen=True)
class Outcome:
    """The errors of all trials under one set of conditions, in gauss-cm³.

    `percentiles` are those of the error vector's length, from 1% to 99%.
    """

    conditions: Conditions
    bias: Array
    deviation: Array
    percentiles: Array

    @classmethod
    def of(cls, conditions: Conditions, errors: Array) -> Outcome:
        # Less the first, so that trials that are all alike have a deviation of exactly 0.
        deviation = (errors - errors[0]).std(axis=0, ddof=1)
        percentiles = np.percentile(np.linalg.norm(errors, axis=1), _PERCENTS)
        return cls(conditions, errors.mean(axis=0), deviation, percentiles)

    @property
    def error_95(self) -> float:
        return float(self.percentiles[94])

    @property
    def readings(self) -> int:
        return self.conditions.grid.curves * self.conditions.grid.points

    @property
    def parameters(self) -> dict[str, float]:
        how, grid = self.conditions, self.conditions.grid
        values = grid.curves, grid.points, int(not how.exact), grid.radius_in
        return dict(zip(_UNITS, (*values, how.field_error_gamma, how.angle_error_deg), strict=True))

    def label(self, names: Iterable[str]) -> str:
        return ", ".join(
            f"{name.upper()} = {self.parameters[name]:g} {_UNITS[name]}".strip() for name in names
        )


def report_outcomes(
    printer: Printer, case: Case, groups: list[list[Outcome]], accuracy: float | None
) -> None:
    outcomes = [outcome for group in groups for outcome in group]
    case.add_table(
        "study",
        **_parameter_columns(outcomes),
        readings=([outcome.readings for outcome in outcomes], ""),
        **{
            f"{name}_{axis}": ([float(getattr(outcome, name)[index]) for outcome in outcomes], MOMENT_UNIT)
            for name in ("bias", "deviation")
            for index, axis in enumerate("xyz")
        },
        error_95=([outcome.error_95 for outcome in outcomes], MOMENT_UNIT),
        smallest_detectable=([outcome.conditions.smallest_detectable for outcome in outcomes], MOMENT_UNIT),
    )
    for group in groups:
        print_section(printer, group[0].label(_SETTING))
        smallest = significant(group[0].conditions.smallest_detectable)
        printer.line(f"Smallest detectable dipole, whose peak field is EG: {smallest} gauss-cm^3")
        print_table(
            printer,
            ("N0", "N1", "BIAS X", "BIAS Y", "BIAS Z", "DEV X", "DEV Y", "DEV Z", "95% ERROR"),
            map(_row, group),
        )
    _summarise(case, outcomes)
    if accuracy is not None:
        _report_cheapest(printer, case, groups, accuracy)
    case.plots += _plots(outcomes, accuracy)


def _summarise(case: Case, outcomes: list[Outcome]) -> None:
    best, *others = sorted(outcomes, key=lambda outcome: outcome.error_95)
    case.add_value("least_error_95", best.error_95, MOMENT_UNIT, label="Least 95% error", answer=True)
    case.summarise("True dipole", vector(case.values["actual_dipole"], MOMENT_UNIT))
    for topic, outcome in {"Best": best, "Worst": others[-1]}.items() if others else [("Error", best)]:
        within = f"within {rounded(outcome.error_95, MOMENT_UNIT, 3)} in 95% of trials"
        case.summarise(topic, f"{within}, with {outcome.label(_varied(outcomes) or ('n0', 'n1'))}")


def _varied(outcomes: list[Outcome]) -> dict[str, int]:
    """The parameters that have several values, and how many."""
    counts = {name: len({outcome.parameters[name] for outcome in outcomes}) for name in _UNITS}
    return {name: count for name, count in counts.items() if count > 1}


def _row(outcome: Outcome) -> list[object]:
    grid, places = outcome.conditions.grid, min(decimals_for(outcome.error_95, 3), 6)
    figures = (*outcome.bias, *outcome.deviation, outcome.error_95)
    return [grid.curves, grid.points, *(fixed(figure, places) for figure in figures)]


def _parameter_columns(outcomes: list[Outcome]) -> dict[str, tuple[list[float], str]]:
    return {name: ([outcome.parameters[name] for outcome in outcomes], unit) for name, unit in _UNITS.items()}


def _report_cheapest(printer: Printer, case: Case, groups: list[list[Outcome]], accuracy: float) -> None:
    firsts = [next((outcome for outcome in group if outcome.error_95 <= accuracy), None) for group in groups]
    met = [outcome for outcome in firsts if outcome]
    case.add_value("accuracy", accuracy, MOMENT_UNIT)
    case.add_table(
        "cheapest",
        **_parameter_columns(met),
        readings=([outcome.readings for outcome in met], ""),
        error_95=([outcome.error_95 for outcome in met], MOMENT_UNIT),
    )
    print_section(printer, f"CHEAPEST GRID FOR A 95% ERROR WITHIN {accuracy:.6g} GAUSS-CM^3")
    rows = []
    for group, first in zip(groups, firsts, strict=True):
        shown = first or min(group, key=lambda outcome: outcome.error_95)
        setting = [f"{shown.parameters[name]:g}" for name in (*_SETTING, "n0", "n1")]
        remark = "" if first else "none will do; this is the best"
        rows.append((*setting, shown.readings, significant(shown.error_95, 3), remark))
    print_table(printer, ("IW", "R1", "EG", "EA", "N0", "N1", "READINGS", "95% ERROR", "<"), rows)
    best = min(met, key=lambda outcome: (outcome.readings, outcome.error_95), default=None)
    case.add_value("cheapest_grid", [best.parameters["n0"], best.parameters["n1"]] if best else None)
    goal = f"within {rounded(accuracy, MOMENT_UNIT, 3)}"
    verdict = f"{best.label(_UNITS)} is {goal}" if best else f"no grid tried is {goal}"
    case.summarise("Cheapest grid", verdict, concern=not best)
    printer.line()
    print_paragraph(
        printer,
        f"Fewest readings of all: {best.label(list(_UNITS))}." if best else "No grid tried is good enough.",
    )


def _plots(outcomes: list[Outcome], accuracy: float | None) -> list[LinePlot]:
    varied = _varied(outcomes)
    error_label = f"dipole error ({MOMENT_UNIT})"
    best = sorted(outcomes, key=lambda outcome: outcome.error_95)[:_MOST_CURVES_PLOTTED]
    spreads = [
        Series(outcome.label(varied or ("n0", "n1")), outcome.percentiles, _PERCENTS) for outcome in best
    ]
    which = f", for the best {len(best)} combinations" if len(best) < len(outcomes) else ""
    spread = LinePlot(f"Share of trials within an error{which}", error_label, "trials (%)", spreads)
    if not varied:
        return [spread]

    along = max(varied, key=lambda name: varied[name])
    others = [name for name in varied if name != along]
    curves: dict[str, list[tuple[float, float]]] = {}
    for outcome in outcomes:
        curves.setdefault(outcome.label(others), []).append((outcome.parameters[along], outcome.error_95))
    series = [Series(label or "95% error", *np.array(sorted(points)).T) for label, points in curves.items()]
    if accuracy is not None:
        series.append(
            Series("accuracy asked for", series[0].x[[0, -1]], np.full(2, accuracy), mark="-", role="guide")
        )
    x_label = along.upper() + (f" ({_UNITS[along]})" if _UNITS[along] else "")
    is_positive = all(outcome.error_95 > 0 for outcome in outcomes)
    return [
        LinePlot("95th percentile of the dipole error", x_label, error_label, series, log_y=is_positive),
        spread,
    ]
