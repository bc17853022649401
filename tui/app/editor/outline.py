"""The cases of a deck, and the groups of like cards in each."""

from __future__ import annotations

from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from ....decks.parsed_deck import ParsedDeck


class Heading(NamedTuple):
    card: int
    label: str
    is_case: bool = False


def outline_of(parsed: ParsedDeck) -> list[Heading]:
    uses, names = parsed.uses, _block_names(parsed)
    headings, last_case = [], 0
    for (case, title), group in groupby(
        sorted(uses), lambda card: (uses[card].case, uses[card].layout.title)
    ):
        first, *others = group
        if case != last_case:
            headings.append(Heading(first, f"Case {case}", is_case=True))
            last_case = case
        name = names.get(first, title)
        title = name if name.startswith(title) else f"{name}: {title}"
        headings.append(Heading(first, f"{title} x{len(others) + 1}" if others else title))
    return headings


def _block_names(parsed: ParsedDeck) -> dict[int, str]:
    """`magnet 2`, by the number of its first card."""
    from ....decks.cards.groups import Block
    from ....decks.editing.members import DeckMap

    blocks = [group for group in parsed.program.groups if isinstance(group, Block)]
    return {
        member[0].cards.start: f"{group.noun} {number}"
        for group in blocks
        for roll in DeckMap(parsed).rolls(group)
        for number, member in enumerate(roll.members, 1)
    }
