"""The cases of a deck, and the groups of like cards in each."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from ....decks.cards.field_map import CardUse


class Heading(NamedTuple):
    card: int
    label: str
    is_case: bool = False


def outline_of(uses: Mapping[int, CardUse]) -> list[Heading]:
    headings, last_case = [], 0
    for (case, title), group in groupby(
        sorted(uses), lambda card: (uses[card].case, uses[card].layout.title)
    ):
        first, *others = group
        if case != last_case:
            headings.append(Heading(first, f"Case {case}", is_case=True))
            last_case = case
        headings.append(Heading(first, f"{title} x{len(others) + 1}" if others else title))
    return headings
