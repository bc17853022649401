"""The list of figures that an original is known to have wrong."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

from ..deck import Deck, plain
from ..problems import DeckError, Problems

ERRATA_FILE = "errata.tsv"

_COLUMNS = ("line", "scan", "computed")


class Erratum(NamedTuple):
    """`line` of the original, counted from 1, shows `scan` where `computed` is right."""

    line: int
    scan: str
    computed: str
    where: str = ""


def read_errata(path: str | Path) -> list[Erratum]:
    """Tab-separated, under the headings line, scan, computed and, if wanted, where."""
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
            errata.append(Erratum(int(line), scan, computed, cells.get("where", "")))
        else:
            message = "an erratum needs a line number, the scan's text and the right text, parted by tabs"
            problems.error(file.place(number, 1, len(row)), message)
    if problems.found:
        raise DeckError(problems.found)
    return errata


def errata_beside(original: Path) -> list[Erratum]:
    path = original.with_name(ERRATA_FILE)
    return read_errata(path) if path.exists() else []
