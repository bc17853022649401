"""A result as JSON or CSV, written a row at a time so that large tables cost no memory."""

from __future__ import annotations

import csv
import json
import math
from collections.abc import Iterable, Iterator
from io import StringIO
from itertools import islice
from typing import Any

from ..problems import Diagnostic
from .result import Case, Result, Table

_FORMULA_STARTS = ("=", "+", "-", "@")


def json_pieces(
    program: str | None, diagnostics: Iterable[Diagnostic], cases: Iterable[Case]
) -> Iterator[str]:
    problems = [diagnostic_json(problem) for problem in diagnostics]
    yield f'{{"program": {_dump(program)},\n "diagnostics": {_dump(problems)},\n "cases": ['
    for number, case in enumerate(cases):
        yield f'{"," * bool(number)}\n  {{"title": {_dump(case.title)},\n   "values": {_dump(case.values)},'
        yield f'\n   "units": {_dump(case.units)},\n   "answers": {_dump(case.answers)},'
        yield f'\n   "summary": {_dump([*map(str, case.summary)])},\n   "tables": {{'
        for index, (name, table) in enumerate(case.tables.items()):
            yield f'{"," * bool(index)}\n    {_dump(name)}: {{"columns": {_dump(table.columns)}, '
            yield f'"units": {_dump(table.units)}, "rows": ['
            for row_number, row in enumerate(table.rows()):
                yield f"{',' * bool(row_number)}\n     {_dump(row)}"
            yield "]}"
        yield "}}"
    yield "]}\n"


def result_json(result: Result) -> Iterator[str]:
    return json_pieces(result.program, result.diagnostics, result.cases)


def csv_files(result: Result) -> Iterator[tuple[str, Iterator[str]]]:
    """A file name and its text for the values and for each table of each case."""
    for number, case in enumerate(result.cases, 1):
        yield f"case{number}-values.csv", _csv_pieces(("name", "value", "unit"), value_rows(case))
        for name, table in case.tables.items():
            yield f"case{number}-{name}.csv", table_csv(table)


def table_csv(table: Table) -> Iterator[str]:
    return _csv_pieces(headings(table), table.rows())


def headings(table: Table) -> list[str]:
    return [
        f"{name} ({unit})" if unit else name for name, unit in zip(table.columns, table.units, strict=True)
    ]


def value_rows(case: Case) -> Iterator[tuple[str, Any, str]]:
    """Name, value and unit, with a row for each element of a list: `dipole[0]`."""
    if case.title:
        yield "title", case.title, ""
    for name, value in case.values.items():
        for label, element in flattened(name, value):
            yield label, element, case.units[name]


def flattened(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(value, list):
        for index, element in enumerate(value):
            yield from flattened(f"{name}[{index}]", element)
    else:
        yield name, value


def _csv_pieces(header: Iterable[str], rows: Iterator[tuple[Any, ...]]) -> Iterator[str]:
    batch: list[Iterable[Any]] = [header]
    while batch:
        text = StringIO()
        csv.writer(text, lineterminator="\n").writerows(map(_csv_cell, row) for row in batch)
        yield text.getvalue()
        batch = list(islice(rows, 4096))


def _csv_cell(value: Any) -> Any:
    if isinstance(value, str):
        # An apostrophe keeps a spreadsheet from running the text as a formula.
        is_risky = value.lstrip().startswith(_FORMULA_STARTS) or value.startswith(("\t", "\r"))
        return "'" + value if is_risky else value
    return _finite(value)


def _dump(value: Any) -> str:
    try:
        return json.dumps(value, allow_nan=False)
    except ValueError:
        return json.dumps(_finite(value))


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def diagnostic_json(problem: Diagnostic) -> dict[str, Any]:
    place = problem.place
    return {
        "severity": problem.severity,
        "file": place.file,
        "card": place.card,
        "column": place.column,
        "last_column": place.last_column,
        "field": place.field,
        "message": problem.message,
    }
