"""Punching the cards that open a PLOT deck."""

from __future__ import annotations

import math
from string import ascii_uppercase, digits

from ....cards.punch import punch_cards
from .symbols import ANGLE_RANGES, FORCE_RANGES, FORMATS

# With a blank range before each, as the report has them, these draw bands.
_FORCE_MARKS = ascii_uppercase + digits[1:]
_ANGLE_MARKS = digits[1:]
_PAIRS_ON_A_CARD = 18
# The ranges reach from a thirtieth of the greatest force to beyond it.
_FORCE_SPAN = 30


def punch_key(row_length: int, greatest_force: float) -> list[str]:
    """Formats and symbols. PLOT's ranges always lie on both sides of a force of 1."""
    falls, rises = math.log(max(_FORCE_SPAN / (greatest_force or 1), 1)), math.log(max(greatest_force, 1))
    ratio = math.ceil(100 * math.exp((falls + rises) / (2 * (len(_FORCE_MARKS) - 2)))) / 100
    below = len(_FORCE_MARKS) - 1 - int(rises / math.log(ratio) / 2)
    small, large = _FORCE_MARKS[:below], _FORCE_MARKS[below:]
    symbols = f"({2 * _PAIRS_ON_A_CARD}A2)"
    return [
        *punch_cards(FORMATS, [f"(2H .,{row_length}A2)".ljust(12), symbols, symbols.ljust(12), symbols]),
        *punch_cards(FORCE_RANGES, [ratio, 2.0 * len(small) + 1, 2 * len(large)]),
        *(card for sign in " -" for marks in (small, large) for card in _symbol_cards(marks, sign)),
        " . *",
        *punch_cards(ANGLE_RANGES, [90 / (2 * len(_ANGLE_MARKS)), 2 * len(_ANGLE_MARKS)]),
        *(card for sign in " -" for card in _symbol_cards(_ANGLE_MARKS, sign)),
    ]


def _symbol_cards(marks: str, sign: str) -> list[str]:
    return [
        "".join(f"  {sign}{mark}" for mark in marks[first : first + _PAIRS_ON_A_CARD])
        for first in range(0, len(marks), _PAIRS_ON_A_CARD)
    ]
