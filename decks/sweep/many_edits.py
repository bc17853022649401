"""Setting many fields with one reading back, where a reading for each would take minutes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from ..cards.card_edit import EditError, Spelling, in_place, needs_reading_back, read_fields, spell
from ..cards.components import field_of
from ..deck import CARD_COLUMNS, Deck
from ..parsed_deck import ParsedDeck

# A card's number, and the position of an entry on it.
Position = tuple[int, int]

_FEW = 8


def edited_together(
    parsed: ParsedDeck, edits: Mapping[Position, tuple[str, bool]]
) -> tuple[Deck, dict[Position, Spelling]] | None:
    """Each edit is a value as typed, and whether it may be rounded.

    None unless the deck then reads just as was meant; the edits must then be made one at a time.
    """
    uses = parsed.uses
    if len(edits) <= _FEW or not uses or not any(needs_reading_back(parsed, uses[card]) for card, _ in edits):
        return None
    cards, spelt = list(parsed.deck.cards), {}
    # From the right, because a value in a list moves those after it.
    for (card, index), (typed, rounds) in sorted(edits.items(), reverse=True):
        entry = uses[card].entries[index]
        try:
            spelt[card, index] = spell(uses[card], index, typed, field_of(entry, parsed), rounds=rounds)
        except EditError:
            return None
        cards[card - 1] = in_place(cards[card - 1], uses[card], entry, spelt[card, index].text)
    deck = replace(parsed.deck, cards=tuple(cards))
    after = read_fields(deck, parsed.program, parsed.options)
    is_too_long = deck.card_images and max(map(len, cards)) > CARD_COLUMNS
    if is_too_long or _reading(after, {}) != _reading(parsed, spelt):
        return None
    return deck, spelt


def _reading(parsed: ParsedDeck, spelt: Mapping[Position, Spelling]) -> dict[Position, object]:
    return {
        (card, index): (field_of(entry, parsed), spelt.get((card, index), entry).value, entry.sound)
        for card, use in parsed.uses.items()
        for index, entry in enumerate(use.entries)
    }
