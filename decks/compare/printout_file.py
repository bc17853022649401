"""Reading a printout from a file, into its records."""

from __future__ import annotations

from pathlib import Path

from ..deck import CARD_COLUMNS, Deck
from ..problems import DeckError, Place
from .paper import CONTROLS, struck_over

MOST_PRINTOUT_BYTES = 200_000_000

# A line printer's record is its carriage control and 132 or 120 columns, or 136 on a CDC machine.
_RECORD_LENGTHS = (133, 121, 137, 132, 120, 81)


def read_printout(path: str | Path) -> list[str]:
    """The records of a printout in any encoding that a deck may have, with their carriage control."""
    return printout_lines(Deck.open(path, MOST_PRINTOUT_BYTES))


def printout_lines(file: Deck) -> list[str]:
    if not any(card.strip() for card in file.cards):
        raise DeckError.at(Place(file.name), "the file is empty, so there is nothing to compare")
    if file.card_images or len(file.cards) == 1:
        return _fixed_records("".join(file.cards)) or list(file.cards)
    ends = set(file.line_ends) - {""}
    if "\r" not in ends or len(ends) == 1:
        return list(file.cards)
    lines: list[str] = []
    for card, end_before in zip(file.cards, ("", *file.line_ends), strict=False):
        # Among other line ends a lone CR is an overprint, unless the two lines would blot each other.
        under = lines[-1].rpartition("\r")[2] if end_before == "\r" else ""
        if under.strip() and card.strip() and struck_over(under.lstrip("\f"), card.lstrip("\f")):
            lines[-1] += "\r" + card
        else:
            lines.append(card)
    return lines


def _fixed_records(text: str) -> list[str]:
    """Of the lengths that divide the text, the one whose records most often end in a blank."""

    def fit(length: int) -> tuple[bool, float]:
        ends = text[length - 1 :: length]
        return set(text[::length]) <= set(CONTROLS), ends.count(" ") / len(ends)

    lengths = [it for it in (*_RECORD_LENGTHS, CARD_COLUMNS) if len(text) > it and len(text) % it == 0]
    if not lengths:
        return []
    length = max(lengths, key=fit)
    if fit(length) < (False, 0.5):
        return []
    return [text[start : start + length] for start in range(0, len(text), length)]
