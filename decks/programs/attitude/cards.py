"""What the four programs' decks have in common."""

from __future__ import annotations

from collections.abc import Callable

from ...cards.deck_reader import DeckReader
from ...cards.layout import Field, Layout

SOURCE = "GE 64SD5242"
STRONGEST_FIELD_OE = 1e4
# No material carries more; a larger figure is most likely in gauss.
GREATEST_FLUX_KG = 30.0

TITLE = Field("TITLE", "any 72 characters")
TITLE_CARD = Layout("title", "(A72)", (TITLE,))

H = Field("H", "field", "Oe", low=-STRONGEST_FIELD_OE, high=STRONGEST_FIELD_OE)
B = Field("B", "flux density in kilogauss", "kG", low=-GREATEST_FLUX_KG, high=GREATEST_FLUX_KG)


def read_title(reader: DeckReader) -> str:
    return reader.read(TITLE_CARD).text(TITLE).strip()


def zero_or(least: float, most: float) -> tuple[str, Callable[[float], bool]]:
    """The rule for a field in which 0 asks for a default."""
    return f"0, or from {least:g} to {most:g}", lambda value: value == 0 or least <= value <= most
