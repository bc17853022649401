"""Punching cards that a layout reads back."""

from __future__ import annotations

from collections.abc import Sequence

from ..fortran.formats import parse_format
from ..fortran.numerals import fit_closely
from .layout import Layout


class PunchError(ValueError):
    """A value does not fit its columns; the message names it."""


def punch_cards(layout: Layout, values: Sequence[float | str]) -> list[str]:
    """Cards for the layout's fields and any repeats of its `each`, with as many digits as fit."""
    repeats = (len(values) - len(layout.fields)) // max(len(layout.each), 1)
    remaining = zip(layout.items(repeats), values, strict=True)
    cards = []
    for line in parse_format(layout.format).lines(len(values)):
        card = ""
        for slot, ((field, _), value) in zip(line.data, remaining, strict=False):
            text = value[: slot.width] if isinstance(value, str) else fit_closely(value + 0, slot)
            if text is None:
                raise PunchError(f"{field.name} is {value:g}, which does not fit in {slot.descriptor}")
            card = card.ljust(slot.start) + text
        cards.append(card.rstrip())
    return cards
