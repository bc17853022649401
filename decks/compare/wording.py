"""What a comparison found in words, for the command line, the app and reports alike."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from ..problems import counted
from .findings import Comparison, Difference
from .tokens import figure_of

_MOST_LINES_OF_A_GAP = 5
_MOST_CELLS_OF_A_ROW = 6
_MOST_OF_A_REASON = 10
_LEADS = {"erratum": "known erratum", "misread": "likely misread", "noise": "rounding noise"}


def listing_hint(flags: str) -> str:
    return f"It passes with {flags}: the printout has a fault of the report's listing."


def describe(difference: Difference, theirs: str = "baseline") -> str:
    kind, note = difference.kind, difference.note
    original, computed = difference.original.strip(), difference.computed.strip()
    if kind == "missing line":
        return f"line only in the {theirs}: {original}"
    if kind == "extra line":
        return f"line missing from the {theirs} after this one: {computed}"
    if kind == "set aside" and not original:
        return f"{kind} from the computed side, its line {difference.computed_line} ({note}): {computed}"
    if kind in ("set aside", "unchecked"):
        return f"{kind} ({note}): {original}"
    if kind == "picture" and note:
        return f"picture row differs ({note}): {original}"
    if kind == "picture":
        return f"picture cell differs: {theirs} {_cell(original)}, computed {_cell(computed)}"
    both = f"{theirs} {_shown(original)}, computed {_shown(computed)}"
    if kind in _LEADS:
        return f"{_LEADS[kind]}: {both}" + (f" ({note})" if note else "")
    first, second = figure_of(original), figure_of(computed)
    if first and second:
        off = abs(first.value - second.value)
        return f"figure differs: {both}; off by {off:.3g}, allowance {difference.allowance:.3g}"
    return f"{kind} differs: {both}"


def listed(
    file: str, findings: Iterable[Difference], theirs: str = "baseline", *, in_full: bool = False
) -> Iterator[str]:
    """A line for each, which calls the file `theirs`. Unless `in_full`, long gaps and rows are cut short."""
    cuts = {"extra line": (_MOST_LINES_OF_A_GAP, "more line", "missing there")}
    cuts["picture"] = _MOST_CELLS_OF_A_ROW, "more cell", "in this row"
    for (kind, line), group in groupby(findings, lambda found: (found.kind, max(found.line, 1))):
        run = list(group)
        most, noun, where = cuts[kind] if kind in cuts and not in_full else (len(run), "", "")
        yield from (f"{file}:{line}:{found.column}: {describe(found, theirs)}" for found in run[:most])
        if len(run) > most:
            yield f"{file}:{line}:{run[most].column}: and {counted(len(run) - most, noun)} {where}"


def listed_apart(
    file: str, findings: Sequence[Difference], hint: str = "; --list-all lists them"
) -> Iterator[str]:
    """What is set aside or unchecked: the first few for each reason, and a count of the rest."""
    by_reason: dict[str, list[Difference]] = {}
    for found in findings:
        by_reason.setdefault(found.note, []).append(found)
    first = (found for alike in by_reason.values() for found in alike[:_MOST_OF_A_REASON])
    yield from listed(file, sorted(first, key=lambda found: found.line))
    for reason, alike in by_reason.items():
        if more := alike[_MOST_OF_A_REASON:]:
            yield f"{file}:{max(more[0].line, 1)}:1: and {len(more):,} more ({reason}){hint}"


def all_findings(comparison: Comparison) -> list[Difference]:
    """Everything but the matches, by line."""
    return sorted(comparison.differences + comparison.apart, key=lambda found: found.line)


def lacks_only_its_ends(comparison: Comparison) -> bool:
    printed = [line for line, computed_line in comparison.rows if line and computed_line]
    return bool(printed and comparison.differences) and all(
        found.kind == "extra line" and not printed[0] <= found.line < printed[-1]
        for found in comparison.differences
    )


def _cell(symbol: str) -> str:
    return f"'{symbol}'" if symbol else "blank"


def _shown(text: str) -> str:
    return text if figure_of(text) else f"'{text}'" if text else "nothing"
