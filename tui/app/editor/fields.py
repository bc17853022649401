"""Where the fields of the buffer are, as far as is known."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from .buffer import Buffer

if TYPE_CHECKING:
    from ....decks.cards.field_map import CardUse, Entry
    from ....decks.cards.layout import Field
    from ....decks.csv_input.cell_map import CellMap
    from ....decks.parsed_deck import ParsedDeck


@dataclass(frozen=True)
class Fields:
    """The reading of a deck's cards, or the `cells` of a CSV, at one version of the buffer."""

    version: int = -1
    shape_version: int = -1
    parsed: ParsedDeck | None = None
    cells: CellMap | None = None

    def use_on(self, buffer: Buffer, row: int) -> CardUse | None:
        if self.cells:
            return self.cells.use(row + 1, buffer.card(row))
        return self.parsed.uses.get(row + 1) if self.parsed else None

    def field_of(self, entry: Entry) -> Field:
        from ....decks.cards.components import field_of

        return field_of(entry, self.parsed) if self.parsed else entry.field

    def reading_with(self, buffer: Buffer, row: int, card: str) -> ParsedDeck:
        """The reading of the deck as it stands, but with another card in one row."""
        from ....decks.cards.card_edit import read_fields

        parsed = self.parsed
        assert parsed
        deck = replace(buffer.deck(), cards=(*buffer.cards[:row], card, *buffer.cards[row + 1 :]))
        return parsed if parsed.deck == deck else read_fields(deck, parsed.program, parsed.options)

    def has_values_of(self, buffer: Buffer, row: int) -> bool:
        """Whether the card is as it was read."""
        read_as = self.parsed.deck.place(row + 1).card_text if self.parsed else None
        return bool(self.cells) or read_as == buffer.card(row)

    def has_places_of(self, buffer: Buffer, row: int) -> bool:
        """Typing moves no field of a card that is in its columns."""
        if self.shape_version != buffer.shape_version:
            return False
        use = self.use_on(buffer, row)
        if not use:
            # A count that was mended since may have brought the card within reach.
            return bool(self.cells) or self.version == buffer.version
        is_in_columns = use.form == "columns" and all(entry.value is not None for entry in use.entries)
        return is_in_columns or self.has_values_of(buffer, row)
