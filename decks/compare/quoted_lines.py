"""The lines on which a comparison's first differences stand."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import groupby, islice
from typing import NamedTuple

from ..output.printout import Printout
from .findings import Comparison, Difference

_MOST_AT_A_PLACE = 300


class QuotedLines(NamedTuple):
    """The differences of one pair of lines, or of a stretch that one side lacks, with the first's lines."""

    differences: list[Difference]
    original: str
    computed: str


def quoted_lines(comparison: Comparison, computed: Sequence[str] | Printout, most: int) -> list[QuotedLines]:
    """The first `most` places that differ. They are small enough to keep when both printouts are gone."""

    def quoted(group: Iterable[Difference]) -> QuotedLines:
        found = list(islice(group, _MOST_AT_A_PLACE))
        original = _line(comparison.original_lines, found[0].line)
        return QuotedLines(found, original, _line(computed, found[0].computed_line))

    return [quoted(group) for _, group in islice(groupby(comparison.differences, _place_of), most)]


def _line(lines: Sequence[str] | Printout, number: int) -> str:
    if not 0 < number <= len(lines):
        return ""
    return lines.lines(number - 1, number)[0] if isinstance(lines, Printout) else lines[number - 1]


def _place_of(found: Difference) -> tuple[str | int, int]:
    if found.kind == "missing line":
        return found.kind, found.computed_line
    return (found.kind, found.line) if found.kind == "extra line" else (found.computed_line, found.line)
