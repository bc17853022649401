"""The parts of a report that show a result: its summary, plots, values and tables."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from math import ceil
from typing import Any

from ...decks.options import Progress
from ...decks.output.result import Case, Result, Table
from ...decks.output.summary import case_heading, findings_of, value_lines, value_text
from ..charts.figure import svg_of
from .markup import Html, cut_note, joined, section, table, tag

MOST_CASES = 500
MOST_FIGURES = 200
MOST_ROWS = 50
_ROWS_OF_A_LONG_TABLE = 20
MOST_SWEEP_ROWS = 500
MOST_VALUES = 60
# So many fit across a printed page.
_COLUMNS_ACROSS = 9
_MOST_COLUMNS = 60
_ALL_OF_THEM = "--csv and --json give them all."


def summary_part(result: Result) -> Html:
    parts = [tag("p", f"Requirement not met: {result.unmet}", style="verdict bad")] if result.unmet else []
    for number, case in enumerate(result.cases[:MOST_CASES], 1):
        rows = [
            (it.topic, tag("b", it.text, style="bad") if it.concern else it.text) for it in findings_of(case)
        ]
        heading = case_heading(result, number)
        parts += [tag("h3", heading) if heading else Html(), table((), rows, "named")]
    note = cut_note(MOST_CASES, len(result.cases), "case", "--summary gives them all.")
    return joined([*parts, note])


def plot_part(result: Result, progress: Progress | None = None) -> list[Html]:
    return _by_case(result, _figures(_cases_in_detail(result), progress), "plot")


def value_part(result: Result) -> list[Html]:
    return _by_case(result, map(_values, _cases_in_detail(result)), "value")


def table_part(result: Result) -> list[Html]:
    return _by_case(result, map(_tables, _cases_in_detail(result)), "table")


def sweep_part(runs: Table) -> list[Html]:
    return list(_table(_numbered(runs, "run"), MOST_SWEEP_ROWS))


def _cases_in_detail(result: Result) -> list[Case]:
    """Figures are slow to draw, so they set how many cases there is room for."""
    cases, figures = list[Case](), 0
    for case in result.cases[:MOST_FIGURES]:
        figures += len(case.plots)
        if cases and figures > MOST_FIGURES:
            break
        cases.append(case)
    return cases


def _by_case(result: Result, parts: Iterator[Html], noun: str) -> list[Html]:
    found = list(parts)
    if not any(found):
        return []
    if len(result.cases) == 1:
        return found
    headed = [section(case_heading(result, number), part, level=3) for number, part in enumerate(found, 1)]
    return [
        *headed,
        cut_note(len(found), len(result.cases), "case", f"Run the others alone for their {noun}s."),
    ]


def _figures(cases: list[Case], progress: Progress | None) -> Iterator[Html]:
    done, total = 0, sum(len(case.plots) for case in cases)
    for case in cases:
        figures = []
        for plot in sorted(case.plots, key=lambda plot: not plot.main):
            if progress:
                progress(done / total)
            done += 1
            figures.append(
                tag("figure", Html(svg_of(plot, f"f{done}")), role="img", **{"aria-label": plot.title})
            )
        yield joined(figures)


def _values(case: Case) -> Html:
    rows = [
        (label, f"{text} {unit}".rstrip(), tag("code", name)) for label, text, unit, name in value_lines(case)
    ]
    return joined(
        [table((), rows[:MOST_VALUES], "named"), cut_note(MOST_VALUES, len(rows), "value", _ALL_OF_THEM)]
    )


def _tables(case: Case) -> Html:
    parts = []
    for name, data in case.tables.items():
        is_wide = len(data.columns) > 1 + _COLUMNS_ACROSS
        rows = MOST_ROWS if len(data) <= MOST_ROWS else _ROWS_OF_A_LONG_TABLE
        shown = _table(_numbered(data, "row") if is_wide else data, rows) if len(data) else ()
        parts.append(section(case.label_of(name), *shown, level=4))
    return joined(parts)


def _numbered(data: Table, heading: str) -> Table:
    """The number ties together the parts of a wide table."""
    return Table((heading, *data.columns), ("", *data.units), (range(1, len(data) + 1), *data.cells))


def _table(data: Table, most_rows: int) -> Iterator[Html]:
    """A wide table comes in parts, each with the first column."""
    headings = [
        joined([name, tag("span", unit)]) for name, unit in zip(data.columns, data.units, strict=True)
    ]
    rows = [[_cell(value) for value in islice(row, _MOST_COLUMNS)] for row in data.rows(0, most_rows)]
    width = len(rows[0])
    others = max(width - 1, 1)
    across = ceil(others / ceil(others / _COLUMNS_ACROSS))
    for first in range(1, 1 + others, across):
        part = slice(first, min(first + across, width))
        yield table([headings[0], *headings[part]], ([row[0], *row[part]] for row in rows), "figures")
    yield cut_note(width, len(headings), "column", _ALL_OF_THEM)
    yield cut_note(len(rows), len(data), "row", _ALL_OF_THEM)


def _cell(value: Any) -> str:
    if isinstance(value, str) and " " in value:
        return tag("span", value, style="words")
    return "" if value is None else value_text(value)
