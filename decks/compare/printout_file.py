"""Reading a printout from a file."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path

from ..deck import Deck, plain
from ..problems import DeckError, Place

MOST_PRINTOUT_BYTES = 200_000_000

_SURELY_CONTROL = re.compile(r"[01][A-Za-z$(]")


def read_printout(path: str | Path) -> list[str]:
    """The lines of a printout in any encoding that a deck may have, less any carriage control."""
    return printout_lines(Deck.open(path, MOST_PRINTOUT_BYTES))


def printout_lines(file: Deck) -> list[str]:
    lines = [plain(line) for line in file.cards]
    if not any(lines):
        raise DeckError.at(Place(file.name), "the file is empty, so there is nothing to compare")
    return [line and " " + line[1:] for line in lines] if _has_carriage_control(lines) else lines


def _has_carriage_control(lines: Sequence[str]) -> bool:
    if not all(line[:1] in " 01+-" for line in lines):
        return False
    # A first column of figures could also hold 0 or 1, but not before a letter, and not always alone.
    marked = [line for line in lines if line[:1] in ("0", "1")]
    return any(map(_SURELY_CONTROL.match, marked)) or bool(
        marked and all(line[1:2] in " " for line in marked)
    )
