"""Headings of magnetometer readings that say the numbers are not what a program takes them for."""

from __future__ import annotations

from collections.abc import Iterable

from ..problems import DeckError
from .headings import NANOTESLA, read_heading, words_of
from .table import Column, CsvTable, Quantity

BACKGROUND_NAMES = frozenset(
    {"background", "backgrounds", "bg", "bkg", "bkgd", "ambient", "baseline", "zero"}
)
OUTWARD = frozenset({"radial", "normal", "out", "outward", "outwards"})
FROM_THE_CENTRE = frozenset({"from", "to", "the", "centre", "center", "origin", "axis", "table", "turntable"})

_BACKGROUND = Quantity("offset", tuple(BACKGROUND_NAMES), NANOTESLA, tagged=True)
_TAKEN_OFF = frozenset({"subtracted", "removed", "corrected", "minus", "less", "net", "without"})
_HARMLESS = _TAKEN_OFF | {
    *("measured", "meas", "actual", "nominal", "set", "raw", "calibrated", "cal", "corr", "value", "reading"),
    *("mean", "average", "avg", "b", "magnetic", "flux", "density", "component", "fluxgate", "positive"),
    *("axis", "position", *BACKGROUND_NAMES),
}


def hold_to_words(table: CsvTable, column: Column, known: Iterable[str], meaning: str) -> None:
    """Refuse a heading with a word, such as `down`, that may give its numbers another `meaning`."""
    # `CsvTable.numbers` has more to say about a flaw.
    if column.flaw:
        return
    allowed = _HARMLESS.union(known)
    for word in column.tag:
        if word not in allowed and not word[0].isdigit():
            raise word_error(table, column, word, meaning)


def word_error(table: CsvTable, column: Column, word: str, meaning: str) -> DeckError:
    cause = f"says '{word}', but the column must hold {meaning}; make sure that it does, and drop the word"
    return table.header_error(column, cause)


def refuse_background_columns(table: CsvTable, advice: str) -> None:
    """Nothing in the file says whether such a column has been subtracted already."""
    for column in (*table.known, *table.other_columns()):
        words = set(words_of(column.heading))
        if words & _BACKGROUND.spellings and not words & _TAKEN_OFF:
            heading = read_heading(column.heading, (_BACKGROUND,))
            is_bare = words <= _BACKGROUND.spellings and column not in table.known
            if is_bare or column.quantity.units is NANOTESLA or (heading and heading.unit):
                cause = "holds a background, which may or may not have been subtracted from the readings"
                raise table.header_error(column, f"{cause}; {advice}")
