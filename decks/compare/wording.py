"""Differences in words, for the command line and the app alike."""

from __future__ import annotations

from .findings import Difference
from .tokens import figure_of


def describe(difference: Difference, theirs: str = "original") -> str:
    original, computed = difference.original.strip(), difference.computed.strip()
    if difference.kind == "missing line":
        return f"line only in the {theirs}: {original}"
    if difference.kind == "extra line":
        return f"line missing from the {theirs} after this one: {computed}"
    both = f"{theirs} {_shown(original)}, computed {_shown(computed)}"
    if difference.kind == "erratum":
        return f"known erratum: {both}" + (f" ({difference.note})" if difference.note else "")
    first, second = figure_of(original), figure_of(computed)
    if first and second:
        off = abs(first.value - second.value)
        return f"figure differs: {both}; off by {off:.3g}, allowance {difference.allowance:.3g}"
    return f"{difference.kind} differs: {both}"


def _shown(text: str) -> str:
    return text if figure_of(text) else f"'{text}'" if text else "nothing"
