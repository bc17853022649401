"""Columns of a CSV that no program reads, but that say the other columns' numbers have another size."""

from __future__ import annotations

import re

from .headings import tag_of, words_of
from .table import Column, CsvTable

_UNIT_WORDS = frozenset({"unit", "units"})
_FACTOR_WORDS = frozenset(
    {"gain", "scale", "scaling", "factor", "multiplier", "sensitivity", "polarity", "sign"}
)
_CHANGES_NOTHING = re.compile(r"(?:[x+]? ?1(?:[.,]0*)?x?|\+)?", re.IGNORECASE)


def check_scaling_columns(table: CsvTable) -> None:
    """Record a `Unit` column that contradicts a heading, and warn of a `Gain` that is not 1."""
    for column in table.other_columns():
        words = set(tag_of(words_of(column.heading)))
        if words & _UNIT_WORDS:
            _hold_to_headings(table, column, words - _UNIT_WORDS)
        # A full scale is an instrument's range.
        elif words & _FACTOR_WORDS and "full" not in words:
            _warn_of_factor(table, column)


def _hold_to_headings(table: CsvTable, column: Column, subject: set[str]) -> None:
    """`subject` is what the heading says beside `unit`: `Bx unit` speaks of Bx alone."""
    meant = [known for known in table.known if known.unit and subject <= {"b", *words_of(known.heading)}]
    texts = table.texts(column)
    for text in dict.fromkeys(texts):
        stated = [(known, unit) for known in meant if (unit := known.quantity.unit_of(text))]
        sizes_differ = [
            known.quantity.units[unit] != known.quantity.units[known.unit] for known, unit in stated
        ]
        if stated and all(sizes_differ):
            other = stated[0][0]
            cause = f"but column {other.index + 1} is headed '{other.heading}'"
            table.error(texts.index(text), column, f"{cause}; give all rows one unit, and head them with it")
            return


def _warn_of_factor(table: CsvTable, column: Column) -> None:
    for row, text in enumerate(table.texts(column)):
        if not _CHANGES_NOTHING.fullmatch(text):
            message = (
                f"{table.describe(row, column)} is '{text[:40]}', and is not applied; the readings are taken "
                "as they stand, so apply it yourself if they need it, and delete the column"
            )
            table.problems.warn(table.place(row, column), message, kind="factor column")
            return
