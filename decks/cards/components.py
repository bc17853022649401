"""Fields whose meaning and unit depend on their subscript, and on the cards before them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from ..parsed_deck import ParsedDeck
from .field_map import CardUse, Entry
from .layout import Field


def latest_entry(uses: Mapping[int, CardUse], field: Field, card: int) -> Entry | None:
    """Where a field was last read, on or before a card."""
    for number in range(card, 0, -1):
        for entry in uses[number].entries if number in uses else ():
            if entry.field == field:
                return entry
    return None


def field_of(entry: Entry, parsed: ParsedDeck) -> Field:
    """The entry's field as it applies there: A(2) of a dipole is its x moment, in gauss-cm³."""
    for declared in parsed.program.components:
        source = declared.field == entry.field and latest_entry(parsed.uses, declared.source, entry.card)
        if source and source.sound and isinstance(source.value, int | float):
            meaning, unit = declared.describe(int(source.value), entry.subscript)
            return replace(entry.field, meaning=meaning, unit=unit)
    return entry.field
