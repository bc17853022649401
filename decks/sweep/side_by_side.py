"""Several runs as one result: their values in columns, and their plots overlaid."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from ..output.export import flattened
from ..output.overlay import as_curves, overlaid, quantity_in
from ..output.plots import LinePlot, Plot
from ..output.printer import Printer
from ..output.result import Case, Result, Table
from ..output.summary import findings_of
from .listing import cell_text, without_noise

_MOST_CASES = 20
_MOST_PLOTS = 30


def side_by_side(runs: Sequence[tuple[str, Result]]) -> Result:
    """Each run comes with its label."""
    printer, cases = Printer("ibm"), []
    for number in range(min(max(len(result.cases) for _, result in runs), _MOST_CASES)):
        twins = [(label, result.cases[number]) for label, result in runs if result.cases[number:]]
        table = values_side_by_side(twins)
        case = Case(twins[0][1].title, tables={"side_by_side": table}, plots=list(_overlays(twins)))
        for label, twin in twins:
            case.summarise(label, "; ".join(map(str, findings_of(twin)[:2])))
        printer.lines([*[f"Case {number + 1}"] * bool(number), *side_by_side_lines(table), ""])
        cases.append(case)
    return Result(runs[0][1].program, printer.printout(), cases, [])


def chief_answers(case: Case) -> list[str]:
    """Those that are one number or word, if there are any."""
    return [it for it in case.answer_names if not isinstance(case.values[it], list)] or case.answer_names


def values_side_by_side(runs: Sequence[tuple[str, Case]], *, only_answers: bool = False) -> Table:
    """A row for each value and unit, the answers first, and a column for each run."""
    rows: dict[tuple[str, str], list[Any]] = {}
    for column, (_, case) in enumerate(runs):
        for name in (
            chief_answers(case) if only_answers else dict.fromkeys([*case.answer_names, *case.values])
        ):
            elements = dict(flattened(name, case.values[name]))
            for element, value in zip(elements, without_noise([*elements.values()]), strict=True):
                rows.setdefault((element, case.units[name]), [None] * len(runs))[column] = value
    names = "value", "unit", *(label for label, _ in runs)
    cells = [[(*key, *values)[n] for key, values in rows.items()] for n in range(len(names))]
    return Table(names, ("",) * len(names), tuple(cells))


def side_by_side_lines(table: Table) -> Iterator[str]:
    lines = [list(table.columns), *([cell_text(cell) for cell in row] for row in table.rows())]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for name, unit, *cells in lines:
        yield "  ".join([name.ljust(widths[0]), *map(str.rjust, cells, widths[2:]), unit]).rstrip()


def main_overlay(runs: Sequence[tuple[str, Case]]) -> Plot | None:
    plotted = [(label, as_curves(plot)) for label, case in runs if (plot := case.main_plot)]
    return next(iter(overlaid(plotted)), None) if plotted else None


def _overlays(runs: Sequence[tuple[str, Case]]) -> Iterator[Plot]:
    """Titles hold a run's own figures, so plots are paired by their quantities and their order."""
    twins: dict[tuple[tuple[str, str], int], list[tuple[str, LinePlot]]] = {}
    for label, case in runs:
        seen: Counter[tuple[str, str]] = Counter()
        for plot in map(as_curves, sorted(case.plots, key=lambda plot: not plot.main)[:_MOST_PLOTS]):
            quantities = quantity_in(plot.x_label), quantity_in(plot.y_label)
            twins.setdefault((quantities, seen[quantities]), []).append((label, plot))
            seen[quantities] += 1
    for plots in twins.values():
        yield from overlaid(plots)
