"""Where the fields of the buffer are, as far as is known."""

from __future__ import annotations

from dataclasses import dataclass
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

    def has_values_of(self, buffer: Buffer, row: int) -> bool:
        """Whether the card is as it was read."""
        read_as = self.parsed.deck.place(row + 1).card_text if self.parsed else None
        return bool(self.cells) or read_as == buffer.card(row)

    def has_places_of(self, buffer: Buffer, row: int) -> bool:
        """Typing moves no field of a card that is in its columns."""
        if self.shape_version != buffer.shape_version:
            return False
        use = self.use_on(buffer, row)
        return not use or use.form == "columns" or self.has_values_of(buffer, row)
