"""The parts of a report that say what a comparison found."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ...decks.compare.findings import Comparison, Counts, Difference
from ...decks.compare.quoted_lines import QuotedLines
from ...decks.compare.wording import describe
from ...decks.problems import counted
from .listings import clipped, marked
from .markup import Html, cut_note, joined, preformatted, section, table, tag

MOST_FINDINGS = 300
_MOST_WORDS_FOR_A_LINE = 8
_ALL_OF_THEM = "--list-all and --json give them all."
_MEANINGS = {
    "matches": ("Figures that match", "within their allowance"),
    "cells": ("Picture cells that match", "symbols of printer plots and maps"),
    "errata": ("Known errata", "errors of the original, listed in its errata"),
    "noise": ("Rounding noise", "too small beside their neighbours to be checked"),
    "unchecked": ("Unchecked", "such as the asterisks of a figure too wide to print"),
    "set_aside": ("Set aside", "such as banners, page headings and ignored lines"),
    "misreads": ("Likely misreads", "differences that look like the scanner's"),
    "real_differences": ("Differences", ""),
}


def verdict_banner(passed: bool, words: str) -> Html:
    label, style = ("PASS", "good") if passed else ("FAIL", "bad")
    return tag("p", tag("b", label), f": {words}", style=f"verdict {style}")


def count_table(counts: Counts) -> Html:
    rows = [
        (name, f"{count:,}", tag("span", meaning, style="note"))
        for key, (name, meaning) in _MEANINGS.items()
        if (count := getattr(counts, key)) or key in ("matches", "real_differences")
    ]
    return table((), rows, "named")


def marked_differences(places: Sequence[QuotedLines], comparison: Comparison) -> Html:
    """Each line that differs above its twin, with what differs picked out in both."""
    gaps, other, total = ("missing line", "extra line"), comparison.other, len(comparison.differences)
    blocks = [
        _gap(it.differences, other) if it.differences[0].kind in gaps else _pair(it, other) for it in places
    ]
    shown = sum(len(it.differences) for it in places)
    note = f"{shown:,} of {counted(total, 'difference')} are shown. {_ALL_OF_THEM}"
    return joined([*blocks, tag("p", note, style="note") if shown < total else Html()])


def _finding_table(findings: Sequence[Difference], other: str, most: int) -> Html:
    rows = [(str(max(it.line, 1)), str(it.column), clipped(describe(it, other))) for it in findings[:most]]
    headings = "Line", "Column", f"In the {other}"
    return joined([table(headings, rows, "found"), cut_note(most, len(findings), "row", _ALL_OF_THEM)])


def counted_apart(comparison: Comparison, level: int, most: int = MOST_FINDINGS) -> list[Html]:
    """What is neither a match nor a difference, so that a reader sees what a pass leaves out."""
    kinds = "errata", "set_aside", "unchecked", "noise"
    other = comparison.other
    parts = {_MEANINGS[kind][0]: _finding_table(getattr(comparison, kind), other, most) for kind in kinds}
    unused = [(str(it.line), it.scan, it.computed) for it in comparison.unused_errata]
    parts["Errata that were not used"] = joined(
        [
            table(("Line", other.capitalize(), "Computed"), unused[:most], "found"),
            cut_note(most, len(unused), "row", _ALL_OF_THEM),
        ]
    )
    return [section(title, part, level=level) for title, part in parts.items()]


def _pair(place: QuotedLines, other: str) -> Html:
    found = place.differences
    line, computed_line = found[0].line, found[0].computed_line
    cells = [it for it in found if it.kind == "picture" and not it.note]
    # A blank is worth marking only in a picture.
    theirs = [(it.column, it.original) for it in found if it.original or cells]
    ours = [(it.computed_column, it.computed) for it in found if it.computed or cells]
    lines = (
        _labelled(other, line, place.original, theirs),
        _labelled("computed", computed_line, place.computed, ours),
    )
    words = [clipped(describe(it, other)) for it in found if it not in cells]
    words += [counted(len(cells), "picture cell differs", "picture cells differ")] * bool(cells)
    if more := words[_MOST_WORDS_FOR_A_LINE:]:
        words[_MOST_WORDS_FOR_A_LINE:] = [f"and {len(more):,} more on this line"]
    return tag("div", preformatted(lines), *(tag("p", it) for it in words), style="problem")


def _gap(found: Sequence[Difference], other: str) -> Html:
    if found[0].kind == "missing line":
        words = f"only in the {other}"
        lines = [_labelled(other, it.line, it.original) for it in found]
    else:
        line = found[0].line
        words = f"missing from the {other} {f'after its line {line}' if line > 0 else 'at its start'}"
        lines = [_labelled("computed", it.computed_line, it.computed) for it in found]
    return tag("div", preformatted(lines), tag("p", words), style="problem")


def _labelled(side: str, number: int, line: str, pieces: Iterable[tuple[int, str]] = ()) -> Html:
    """A piece is marked only where the line really has it, which a wrapped line may not."""
    spans = sorted(
        (column - 1, column - 1 + max(len(text), 1))
        for column, text in pieces
        if line[column - 1 : column - 1 + max(len(text), 1)].strip().upper() == text.strip().upper()
    )
    return joined([tag("span", f"{side} {number:>5}  "), marked(line, spans)])
