"""The cells of a CSV: splitting a row into them, and reading one as a number."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from functools import cache

BLANKS = " "
DELIMITERS = (",", ";", "\t", "|", BLANKS)

_EXPONENT = r"(?:[eEdD][+-]?[0-9]{1,4})?"
_LEADING_GROUP = r"[+-]?[1-9][0-9]{0,2}"
_WITH_POINT = re.compile(rf"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+){_EXPONENT}")
_WITH_COMMA = re.compile(rf"[+-]?[0-9]*,[0-9]+{_EXPONENT}")
# 1,234 and 1.234 are each a thousand times more in one country than in another.
_DOUBTFUL = re.compile(rf"{_LEADING_GROUP}([.,])[0-9]{{3}}")
_COMMA_OR_TWO_POINTS = re.compile(r",|\.[0-9]{3}\.")
_GROUPED = re.compile(rf"{_LEADING_GROUP}([ '.,])[0-9]{{3}}(?:\1[0-9]{{3}})*(?:(?!\1)([.,])[0-9]+)?")


@cache
def _cell_pattern(delimiter: str) -> re.Pattern[str]:
    if delimiter == BLANKS:
        # A unit in brackets stays with the word before it.
        return re.compile(r'("[^"]*"|\S+(?: [(\[][^)\]]{0,20}[)\]])?)')
    mark = re.escape(delimiter)
    return re.compile(rf'(?:^|(?<={mark}))( *"(?:[^"]|"")*" *(?={mark}|\Z)|[^{mark}]*)')


def cell_spans(line: str, delimiter: str) -> list[tuple[int, int]]:
    """Where each cell starts and ends, quotes included. The csv module cannot tell."""
    pattern = _cell_pattern(delimiter)
    if delimiter == BLANKS:
        return [match.span() for match in pattern.finditer(line)]
    spans: list[tuple[int, int]] = []
    start = 0
    while match := pattern.match(line, start):
        spans.append(match.span())
        if match.end() == len(line):
            break
        start = match.end() + 1
    return spans


def split_cells(line: str, delimiter: str) -> list[str]:
    """The cells of a row, without their quotes and the blanks around them."""
    if '"' not in line and delimiter != BLANKS:
        return [cell.strip() for cell in line.split(delimiter)]
    cells = (line[start:end].strip() for start, end in cell_spans(line, delimiter))
    return [
        cell[1:-1].replace('""', '"').strip() if len(cell) > 1 and cell[0] == cell[-1] == '"' else cell
        for cell in cells
    ]


def looks_numeric(cell: str) -> bool:
    return any(pattern.fullmatch(cell) for pattern in (_WITH_POINT, _WITH_COMMA, _GROUPED))


def decimal_marks(cells: Sequence[str], delimiter: str) -> frozenset[str]:
    """The decimal marks of the cells that can be read in only one way."""
    if not _COMMA_OR_TWO_POINTS.search("\n".join(cells)):
        is_shown = any(
            "." in cell and not _DOUBTFUL.fullmatch(cell) and looks_numeric(cell) for cell in cells
        )
        # A spreadsheet that puts points between thousands parts its cells with semicolons or tabs.
        return frozenset("." if is_shown or delimiter in (",", BLANKS) else "")
    marks: set[str] = set()
    for cell in cells:
        if not _DOUBTFUL.fullmatch(cell):
            if _WITH_POINT.fullmatch(cell) or _WITH_COMMA.fullmatch(cell):
                marks.update(mark for mark in ".," if mark in cell)
            elif (grouped := _GROUPED.fullmatch(cell)) and grouped[2]:
                marks.add(grouped[2])
            elif grouped and grouped[1] in ".,":
                marks.add("," if grouped[1] == "." else ".")
    return frozenset(marks)


def cell_number(cell: str, marks: frozenset[str]) -> float:
    """The value of a cell in a file with these decimal `marks`. Raises ValueError with the cause."""
    doubtful = _DOUBTFUL.fullmatch(cell)
    if doubtful and marks != {doubtful[1]}:
        small, large = cell.replace(",", "."), cell.replace(doubtful[1], "")
        advice = "use one decimal mark" if marks else f"write {cell}0 if the mark is decimal"
        raise ValueError(f"which could mean {small} or {large}; {advice}, and put no mark between thousands")
    if _WITH_POINT.fullmatch(cell) or _WITH_COMMA.fullmatch(cell):
        digits = cell
    elif grouped := _GROUPED.fullmatch(cell):
        digits = cell.replace(grouped[1], "")
    else:
        raise ValueError("which is not a number such as -12.5 or 1.5E+03")
    value = float(digits.replace(",", ".").lower().replace("d", "e"))
    if not math.isfinite(value):
        raise ValueError("which is too large")
    return value
