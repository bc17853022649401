"""Files that are not decks: the tables that programs declare, other tables, and printouts."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice

from .csv_input.cells import BLANKS, DELIMITERS, looks_numeric, split_cells
from .deck import DATA_COLUMNS, Deck
from .options import Options

_LINES_LOOKED_AT = 400
_FEWEST_ROWS = 5
_SHARE_OF_ROWS = 0.95
_WORD = re.compile(r"[A-Za-z]{3}")


@dataclass(frozen=True)
class FileKind:
    """A file that a program takes in place of a deck or, if it `is_tape`, beside one.

    `noun` is like "a turntable test", and `headings` is an example of a table's. `matches` must be
    quick, and true even of a file that has faults.
    """

    noun: str
    matches: Callable[[Deck, Options], bool]
    headings: str = ""
    is_tape: bool = False


def table_columns(file: Deck) -> int:
    """How many columns a table of numbers has, under any lines of words; 0 if the file is none.

    A deck may end in a long list, but has cards of other shapes before it.
    """
    lines = _top(file)
    for delimiter in DELIMITERS:
        widths = [_width_of_row(line, delimiter) for line in lines]
        if not any(widths):
            continue
        width, rows = Counter(filter(None, widths)).most_common(1)[0]
        first = widths.index(width)
        has_cards = any(_width_of_row(line, BLANKS) and not _WORD.search(line) for line in lines[:first])
        if rows >= max(_FEWEST_ROWS, _SHARE_OF_ROWS * (len(lines) - first) - 1) and not has_cards:
            return width
    rows = sum(looks_numeric(line.strip()) for line in lines if len(line.split()) == 1)
    return int(rows >= max(_FEWEST_ROWS, _SHARE_OF_ROWS * len(lines) - 1))


def is_printout(file: Deck) -> bool:
    """Decks hold words on a title card or two; printouts have headings throughout."""
    lines = _top(file)
    worded = sum(bool(_WORD.search(line[:DATA_COLUMNS])) for line in lines)
    has_figures = any(re.search(r"\d\.\d", line) for line in lines)
    is_csv = sum(bool(re.search(r"\d[,;\t]\s*-?\d", line)) for line in lines) > len(lines) / 2
    return has_figures and worded >= 4 and not (is_csv or file.sheets or table_columns(file))


def _top(file: Deck) -> list[str]:
    return [line[:2000] for line in islice(filter(str.strip, file.cards), _LINES_LOOKED_AT)]


def _width_of_row(line: str, delimiter: str) -> int:
    """A row may have a label or a date beside its numbers."""
    cells = split_cells(line, delimiter)
    numbers = sum(map(looks_numeric, cells))
    return len(cells) if numbers >= 2 and 2 * numbers >= sum(map(bool, cells)) else 0
