"""The list of figures that an original is known to have wrong."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from ..deck import Deck, plain
from ..problems import DeckError, Problems

ERRATA_FILE = "errata.tsv"

_COLUMNS = ("line", "scan", "computed")
_CHECKED = "checked on paper"


class Erratum(NamedTuple):
    """`line` of the original, counted from 1, shows `scan` where `computed` is right."""

    line: int
    scan: str
    computed: str
    where: str = ""


def read_errata(path: str | Path) -> list[Erratum]:
    """Tab-separated, under the headings line, scan, computed and, if wanted, where.

    Of a draft, only the rows that are marked as checked count.
    """
    return [erratum for erratum, is_checked in _rows(path) if is_checked]


def unchecked_rows(path: Path) -> int:
    return sum(not is_checked for _, is_checked in _rows(path))


def draft_errata(likely: Iterable[Erratum]) -> Iterator[str]:
    yield "# A draft, which excuses nothing as it stands. Look up each row on the paper.\n"
    yield "# If the scan misread it, put what the paper shows under computed, and yes in the last cell.\n"
    for cells in ((*_COLUMNS, "where", _CHECKED), *((*erratum, "no") for erratum in likely)):
        yield "\t".join(map(str, cells)) + "\n"


def _rows(path: str | Path) -> list[tuple[Erratum, bool]]:
    file = Deck.open(path)
    rows = [(number, plain(row)) for number, row in enumerate(file.cards, 1) if row.strip()]
    rows = [(number, row) for number, row in rows if not row.startswith("#")]
    if not rows:
        return []
    headings = [heading.strip().lower() for heading in rows[0][1].split("\t")]
    if not set(_COLUMNS) <= set(headings):
        message = "an errata file starts with the headings line, scan, computed and where, parted by tabs"
        raise DeckError.at(file.place(rows[0][0], 1, len(rows[0][1])), message)
    errata, problems = [], Problems()
    for number, row in rows[1:]:
        cells = dict(zip(headings, map(str.strip, row.split("\t")), strict=False))
        line, scan, computed = (cells.get(column, "") for column in _COLUMNS)
        if line.isdecimal() and len(line) < 10 and scan and computed:
            is_checked = _CHECKED not in headings or cells.get(_CHECKED, "").lower() == "yes"
            errata.append((Erratum(int(line), scan, computed, cells.get("where", "")), is_checked))
        else:
            message = "an erratum needs a line number, the scan's text and the right text, parted by tabs"
            problems.error(file.place(number, 1, len(row)), message)
    if problems.found:
        raise DeckError(problems.found)
    return errata


def errata_beside(original: Path) -> Path | None:
    """NAME.errata.tsv, or else errata.tsv."""
    names = f"{original.stem}.{ERRATA_FILE}", ERRATA_FILE
    return next((path for path in (original.parent / name for name in names) if path.exists()), None)
