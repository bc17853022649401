"""Aligned tables and paragraphs, for the printouts that follow no FORMAT of a report."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterable, Sequence

from .printer import Printer

_PARAGRAPH_WIDTH = 78
_MOST_DIGITS = 7


def print_section(printer: Printer, heading: str, paragraph: str = "") -> None:
    printer.line(heading, "0")
    print_paragraph(printer, paragraph)


def print_paragraph(printer: Printer, text: str) -> None:
    printer.lines(textwrap.wrap(text, _PARAGRAPH_WIDTH, break_on_hyphens=False))


def print_table(printer: Printer, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Columns are set to the right; a heading that starts with `<` sets its column to the left."""
    lines = [[heading.removeprefix("<") for heading in headings], *([*map(str, row)] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    printer.line()
    for line in lines:
        cells = (
            cell.ljust(width) if heading.startswith("<") else cell.rjust(width)
            for cell, width, heading in zip(line, widths, headings, strict=True)
        )
        printer.line("  " + "  ".join(cells))


def decimals_for(size: float, digits: int) -> int:
    """The decimals that show a number of this size to so many digits."""
    if not 0 < abs(size) < math.inf:
        return digits - 1
    return min(max(digits - 1 - math.floor(math.log10(abs(size))), 0), 15)


def decimals_for_error(size: float, error: float) -> int:
    """Enough for two digits of the error, unless the value would then have more than seven."""
    return min(decimals_for(error, 2), decimals_for(size, _MOST_DIGITS))


def fixed(value: float, decimals: int) -> str:
    """A dash for what is not a number, and never a negative zero."""
    return f"{value:z.{decimals}f}" if math.isfinite(value) else "-"


def significant(value: float, digits: int = 4) -> str:
    return fixed(value, decimals_for(value, digits))
