"""A sweep's rows as a result like any other: a table, its printout, a summary and plots."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from difflib import get_close_matches
from itertools import groupby
from typing import Any

from ..output.digits import rounded
from ..output.overlay import overlaid
from ..output.printer import Printer
from ..output.result import Case, Result, Table
from ..problems import Diagnostic, Place, counted
from ..units import UnitError, parse_value
from .changes import Target
from .listing import CASE_TOPIC, DIGITS, OK, SWEEP_TOPIC, cell_text, is_number, table_lines, without_noise
from .plots import sweep_plots
from .rows import Column, Row
from .sweep import Sweep

TABLE, STATUS = "sweep", "status"

_MOST_SUMMARISED = 6


def sweep_result(sweep: Sweep) -> Result:
    """Of the rows so far. An error among its diagnostics means that the call could not be answered."""
    indices, targets = sorted(sweep.rows), sweep.recipe.targets
    rows = [sweep.rows[index] for index in indices]
    ran = [row for row in rows if row.state == "ran"]
    table, columns, common = _tabulated(sweep)

    def label_at(row_number: int) -> str:
        return label_of(sweep, indices[row_number])

    case = Case(tables={TABLE: table})
    case.add_value("runs", len(rows))
    case.add_value("runs_planned", len(sweep.points))
    case.add_value("runs_without_values", len(rows) - len(ran))
    _summarise(case, sweep, rows)
    for_reading = _without_noise(table, columns)
    shown = list(zip(columns, for_reading.cells[len(targets) : -1], strict=True))
    whole = [pair for pair in shown if pair[0].name == pair[0].asked_as]
    for column, cells in (whole or shown)[:_MOST_SUMMARISED]:
        case.summarise(column.name, _extremes(list(cells), label_at, column.unit))
    case.plots = sweep_plots(sweep.axes, columns, for_reading, is_grid=sweep.sample_seed is None)
    if plotted := [(label_at(n), row.plot) for n, row in enumerate(rows) if row.plot]:
        case.plots += overlaid(plotted)
    printer = Printer("ibm")
    printer.lines(table_lines(for_reading, len(targets)))
    unmet = [row.unmet for row in ran if row.unmet]
    return Result(
        sweep.recipe.program,
        printer.printout(),
        [case],
        [*common, *_problems(sweep, rows)],
        unmet=f"{len(unmet):,} of {counted(len(rows), 'run')} missed a requirement" if unmet else "",
    )


def table_for_reading(sweep: Sweep) -> Table:
    table, columns, _ = _tabulated(sweep)
    return _without_noise(table, columns)


def settings_of(sweep: Sweep, index: int) -> list[float | str]:
    """A run's swept values, as numbers in their fields' units wherever they are numbers."""
    row = sweep.rows.get(index)
    given = row.settings if row and row.settings else [level.text for level in sweep.points[index]]
    return [_as_number(value, target) for value, target in zip(given, sweep.recipe.targets, strict=True)]


def label_of(sweep: Sweep, index: int) -> str:
    """`R1=96, EG=0.5`."""
    pairs = list(zip(sweep.axes, settings_of(sweep, index), strict=True))
    varied = [pair for pair in pairs if pair[0].varies] or pairs
    return ", ".join(f"{axis.target.name}={cell_text(value)}" for axis, value in varied)


def _tabulated(sweep: Sweep) -> tuple[Table, list[Column], list[Diagnostic]]:
    """The table, the columns of it that are values, and the warnings that all its runs share."""
    indices = sorted(sweep.rows)
    rows = [sweep.rows[index] for index in indices]
    ran = [row for row in rows if row.state == "ran"]
    columns = _columns_of(ran, sweep.recipe.shown)
    common = [it for it in ran[0].problems if all(it in row.problems for row in ran)] if ran else []
    settings = [settings_of(sweep, index) for index in indices]
    by_name = [{it.name: value for it, value in zip(row.columns, row.values, strict=True)} for row in rows]
    targets = sweep.recipe.targets
    names = _distinct([*(it.name for it in targets), *(it.name for it in columns), STATUS])
    table = Table(
        names,
        (*(it.unit for it in targets), *(it.unit for it in columns), ""),
        (
            *([its[n] for its in settings] for n in range(len(targets))),
            *([its.get(column.name) for its in by_name] for column in columns),
            [_status(row, common) for row in rows],
        ),
    )
    return table, columns, common


def _without_noise(table: Table, columns: Sequence[Column]) -> Table:
    cells = list(table.cells)
    first = len(cells) - len(columns) - 1
    for _, group in groupby(enumerate(columns, first), lambda it: it[1].asked_as):
        if len(places := [place for place, _ in group]) > 1:
            vectors = zip(*(cells[place] for place in places), strict=True)
            cells[places[0] : places[-1] + 1] = zip(*map(without_noise, vectors), strict=True)
    return replace(table, cells=tuple(cells))


def _as_number(value: float | str, target: Target) -> float | str:
    if not isinstance(value, str):
        return value
    if not target.is_text:
        if re.fullmatch("[+-]?[0-9]{1,18}", value):
            return int(value)
        with suppress(UnitError):
            return parse_value(value, target.unit)
    return value.rstrip()


def _columns_of(rows: Sequence[Row], shown: Sequence[str]) -> list[Column]:
    found = {it.name: it for columns in dict.fromkeys(row.columns for row in rows) for it in columns}
    order = [*shown] or [*dict.fromkeys(it.asked_as for it in found.values())]
    return sorted(found.values(), key=lambda column: order.index(column.asked_as))


def _distinct(names: Sequence[str]) -> tuple[str, ...]:
    """An option and a value may share a name, as `order` does."""
    return tuple(f"{name}@result" if name in names[:n] else name for n, name in enumerate(names))


def _status(row: Row, common: Sequence[Diagnostic]) -> str:
    if row.state != "ran":
        place = row.problems[0].place
        where = f"card {place.card}: " if place.card_text else f"{place.file}: " * place.file.startswith("--")
        return f"{row.state}: {where}{row.problems[0].message}"
    own = [problem.message for problem in row.problems if problem not in common]
    warning = f"warning: {own[0]}" + f" (and {len(own) - 1} more)" * (len(own) > 1) if own else ""
    return "; ".join(filter(None, (row.unmet and f"not met: {row.unmet}", warning))) or OK


def _summarise(case: Case, sweep: Sweep, rows: Sequence[Row]) -> None:
    names = [axis.target.name for axis in sweep.axes if axis.varies]
    varied = " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))
    words = [counted(len(rows), "run") + f" over {varied}" * bool(varied)]
    words += [f"sampled with seed {sweep.sample_seed}"] * (sweep.sample_seed is not None)
    words += [f"stopped before the other {left:,}"] if (left := len(sweep.points) - len(rows)) else []
    states = Counter(row.state for row in rows if row.state != "ran")
    words += [f"{count:,} {state}" for state, count in states.items()]
    case.summarise(SWEEP_TOPIC, "; ".join(words), concern=bool(left or states))
    number, cases = max((row.case for row in rows), default=(1, 1))
    if cases > 1:
        case.summarise(CASE_TOPIC, f"values are from case {number} of {cases}, unless named as VALUE@CASE")


def _extremes(cells: Sequence[Any], label_at: Callable[[int], str], unit: str) -> str:
    numbers = [(cell, n) for n, cell in enumerate(cells) if is_number(cell) and math.isfinite(cell)]
    if not numbers:
        counts = Counter(cell_text(cell) for cell in cells if cell is not None)
        return ", ".join(f"{text} in {counted(n, 'run')}" for text, n in counts.most_common(4)) or "undefined"
    (low, at_low), (high, at_high) = min(numbers), max(numbers)
    digits = next((n for n in range(4, DIGITS + 1) if rounded(low, "", n) != rounded(high, "", n)), 0)
    if not digits:
        where = "every run" if len(numbers) == len(cells) else counted(len(numbers), "run")
        return f"{rounded(low, unit)} in {where}"
    least, most = rounded(low, "", digits), rounded(high, unit, digits)
    return f"from {least} at {label_at(at_low)} to {most} at {label_at(at_high)}"


def _problems(sweep: Sweep, rows: Sequence[Row]) -> Iterator[Diagnostic]:
    ran = [row for row in rows if row.state == "ran"]
    if lost := len(rows) - len(ran):
        is_fatal = sweep.parsed.options.strict or lost == len(sweep.points)
        message = f"{lost:,} of {counted(len(rows), 'run')} gave no values; the column {STATUS} says why"
        options = {f"--{axis.target.option}" for axis in sweep.axes if axis.varies}
        if not ran and rows[0].problems[0].place.file in options:
            message += ". A value that holds commas needs double quotes around it"
        yield Diagnostic("error" if is_fatal else "warning", Place("--set"), message)
    if not ran:
        return
    answered = {it.asked_as for columns in {row.columns for row in ran} for it in columns}
    for name in sweep.recipe.shown:
        if name not in answered:
            has = list(dict.fromkeys(it for row in ran for it in row.value_names))
            close = get_close_matches(name, [it.partition("[")[0] for it in has], 1)
            hint = f"did you mean {close[0]}? They have" if close else "they have"
            yield Diagnostic(
                "error", Place("--show"), f"no run has a value '{name}'; {hint} {', '.join(has)}"
            )
    titles = max((row.plot_titles for row in ran), key=len)
    if sweep.recipe.overlay and titles and not any(row.plot for row in ran):
        listed = "; ".join(f"{number} {title}" for number, title in enumerate(titles[:20], 1))
        message = f"no run has a plot '{sweep.recipe.overlay}'; they have: {listed}"
        yield Diagnostic("error", Place("--overlay"), message)
