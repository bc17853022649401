"""The choices of every program that takes a CSV. This module is light, as programs import it at once."""

from __future__ import annotations

import re
from pathlib import Path

from ..options import Setting

MOST_COLUMNS = 500
_MOST_FILES = 50

_COMMA_OUTSIDE_BRACKETS = re.compile(r",(?![^()\[\]]*[)\]])")


def _column_names(text: str) -> tuple[str, ...]:
    names = tuple(name.strip() for name in _COMMA_OUTSIDE_BRACKETS.split(text[:20_000]))
    if not 1 < len(names) <= MOST_COLUMNS:
        raise ValueError('name every column from the left, with its unit, like "Time (s),Bx (nT),-"')
    return tuple(name or "-" for name in names)


def _paths(text: str) -> tuple[Path, ...]:
    names = [name.strip() for name in text.split(";")]
    if not all(names) or len(names) > _MOST_FILES or "\0" in text:
        raise ValueError(f"name up to {_MOST_FILES} files, with ; between them")
    return tuple(map(Path, names))


COLUMNS: Setting[tuple[str, ...]] = Setting(
    "columns",
    "names a CSV's columns from the left, if it has no usable headings; - passes one over",
    _column_names,
    (),
    '"NAME (unit),..."',
)
SHEET = Setting("sheet", "the sheet to read, if several of a workbook have the table", str, "", "NAME")
MORE_FILES: Setting[tuple[Path, ...]] = Setting(
    "more-files",
    "the files of further probes, if each has its own; run also takes them after the first",
    _paths,
    (),
    '"FILE;..."',
)
CSV_SETTINGS = (COLUMNS, SHEET)
