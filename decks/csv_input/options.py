"""The choices of every program that takes a CSV. This module is light, as programs import it at once."""

from __future__ import annotations

import re

from ..options import Setting

MOST_COLUMNS = 500

_COMMA_OUTSIDE_BRACKETS = re.compile(r",(?![^()\[\]]*[)\]])")


def _column_names(text: str) -> tuple[str, ...]:
    names = tuple(name.strip() for name in _COMMA_OUTSIDE_BRACKETS.split(text[:20_000]))
    if not 1 < len(names) <= MOST_COLUMNS:
        raise ValueError('name every column from the left, with its unit, like "Time (s),Bx (nT),-"')
    return tuple(name or "-" for name in names)


COLUMNS: Setting[tuple[str, ...]] = Setting(
    "columns",
    "names a CSV's columns from the left, if it has no usable headings; - passes one over",
    _column_names,
    (),
    '"NAME (unit),..."',
)
SHEET = Setting("sheet", "the sheet to read, if several of a workbook have the table", str, "", "NAME")
CSV_SETTINGS = (COLUMNS, SHEET)
