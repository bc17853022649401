"""Sequence numbers in columns 73-80."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from .deck import CARD_COLUMNS, DATA_COLUMNS, Deck
from .problems import Problems
from .record import CardUse

_LABEL = re.compile(r"(?P<name>[A-Za-z0-9 $#_-]*?) *(?P<number>[0-9]*)")


def without_sequence(cards: Sequence[str]) -> list[str]:
    """The cards less their labels, which a long free-form card's last value must not be taken for."""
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


def warn_if_shuffled(
    deck: Deck, data: Sequence[str], uses: Mapping[int, CardUse], problems: Problems
) -> None:
    """Warn where a sequence number is not above the last one of its series."""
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
                kind="sequence",
            )
        latest[label["name"]] = serial, shown
