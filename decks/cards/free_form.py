"""Splitting a card on blanks, tabs and commas, for cards that have lost their columns."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise

from ..fortran.formats import Slot
from ..fortran.numerals import read_number

Span = tuple[int, int]

# A blank may stand for the sign of an exponent, as in 1.5E 03.
_TOKEN = re.compile(r"(?:[0-9.][EeDd] (?=[0-9])|[^ \t,])+")
_EMPTY_VALUE = re.compile(r"^\s*,|,\s*,")
_VALUE_SIGN = re.compile(r"(?<=[^EeDd])[+-]")


def split_free(text: str, slots: Sequence[Slot], *, tape: bool, by_width: bool = True) -> list[Span] | None:
    """Where each value stands, or None if the card does not split into at most one number a slot.

    Fields that touched before blanks were squeezed out are parted at their signs or, with
    `by_width`, by the widths of their slots. Words after a full set of values are a comment.
    """
    if _EMPTY_VALUE.search(text):
        return None
    spans: list[Span] = []
    for token in _TOKEN.finditer(text):
        free_slots = slots[len(spans) :]
        if not free_slots:
            return spans if token.group()[0].isalpha() else None
        word = token.group()
        cuts: list[list[int]] = [[]] if not tape else []
        cuts.append([sign.start() for sign in _VALUE_SIGN.finditer(word)])
        if by_width:
            cuts += _width_cuts(len(word), free_slots)
        for cut in cuts:
            parts = list(pairwise([0, *cut, len(word)]))
            if len(parts) <= len(free_slots) and all(
                read_number(word[start:end], slot) is not None
                for (start, end), slot in zip(parts, free_slots, strict=False)
            ):
                spans += [(token.start() + start, token.start() + end) for start, end in parts]
                break
        else:
            return None
    return spans


def _width_cuts(length: int, slots: Sequence[Slot]) -> list[list[int]]:
    """A value that touched the one before it filled its field, so cuts are measured from the right."""
    choices = []
    for last in range(1, len(slots)):
        cuts = [length - sum(slot.width for slot in slots[first : last + 1]) for first in range(1, last + 1)]
        if cuts[0] <= 0:
            break
        if cuts[0] <= slots[0].width:
            choices.append(cuts)
    return choices
