"""Sequence numbers in columns 73-80."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence

from ..deck import CARD_COLUMNS, DATA_COLUMNS, Deck
from ..problems import Kind, Problems
from .field_map import CardUse

_LABEL = re.compile(r"(?P<name>[A-Za-z0-9 $#_-]*?) *(?P<number>[0-9]*)")
_SQUEEZED_LABEL = re.compile(r"(?: |(?=.{8}$))[A-Za-z0-9$#]{5}[0-9]{3}")
_LABEL_COLUMNS = CARD_COLUMNS - DATA_COLUMNS


def without_sequence(cards: Sequence[str]) -> list[str]:
    """The cards less their labels, which a long free-form card's last value must not be taken for."""
    if _has_squeezed_labels(cards):
        return [card[:-_LABEL_COLUMNS].rstrip() for card in cards]
    labelled = [
        DATA_COLUMNS < len(card) <= CARD_COLUMNS and bool(_LABEL.fullmatch(card, DATA_COLUMNS))
        for card in cards
    ]
    apart = [
        has_label and card[DATA_COLUMNS - 2 : DATA_COLUMNS] == "  "
        for card, has_label in zip(cards, labelled, strict=True)
    ]
    throughout = any(apart) and 2 * sum(labelled) > sum(map(bool, cards))
    return [
        card[:DATA_COLUMNS].rstrip() if is_label else card
        for card, is_label in zip(cards, labelled if throughout else apart, strict=True)
    ]


def _has_squeezed_labels(cards: Sequence[str]) -> bool:
    """Whether the blanks before the labels were collapsed with all others, so that each ends its card."""
    return sum(map(bool, cards)) > 2 and all(
        "  " not in card and _SQUEEZED_LABEL.fullmatch(card[-_LABEL_COLUMNS - 1 :]) for card in cards if card
    )


def warn_if_shuffled(
    deck: Deck, data: Sequence[str], uses: Mapping[int, CardUse], problems: Problems
) -> None:
    """Warn where a sequence number is not above the last one of its series.

    Decks are renumbered too seldom for a gap to mean much, so one is pointed out only beside an error.
    """
    steps: dict[int, int] = {}
    latest: dict[str, tuple[int, str]] = {}
    for number, (card, text) in enumerate(zip(deck.cards, data, strict=True), 1):
        label = _LABEL.fullmatch(card.rstrip(), DATA_COLUMNS)
        is_read = number in uses and any(entry.end > DATA_COLUMNS for entry in uses[number].entries)
        if not label or not label["number"] or len(text) > DATA_COLUMNS or is_read:
            continue
        serial, shown = int(label["number"]), label.group().strip()
        before = latest.get(label["name"])
        if before and serial < before[0]:
            problems.warn(
                deck.place(number, DATA_COLUMNS + 1, CARD_COLUMNS, "sequence number"),
                f"sequence number {shown} follows {before[1]}: the cards are out of order",
                kind=Kind.SEQUENCE,
            )
        elif before:
            steps[number] = serial - before[0]
        latest[label["name"]] = serial, shown
    usual = Counter(steps.values()).most_common(1)[0][0] if steps else 0
    odd = [card for card, step in steps.items() if step != usual]
    if problems.error_count and len(odd) == 1 < len(steps) - 1:
        cause = "a card is missing before this one" if steps[odd[0]] > usual else "a card is extra here"
        place = deck.place(odd[0], DATA_COLUMNS + 1, CARD_COLUMNS, "sequence number")
        problems.warn(place, f"by the sequence numbers, {cause}", kind=Kind.SEQUENCE)
