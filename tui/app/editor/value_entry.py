"""A value being typed over a number, with or without a unit."""

from __future__ import annotations

import re
from dataclasses import dataclass

from ....decks.cards.card_edit import EditError, in_place, spell
from ....decks.cards.field_map import CardUse, Entry
from ....decks.cards.layout import Field
from ....decks.csv_input.cell_map import CELLS, COMMA_CELLS
from ....decks.fortran.numerals import read_number

_START_OF_A_NUMBER = re.compile(r"[+-]?\.?|[+-]?[0-9.]+[EeDd][+-]?")


@dataclass
class ValueEntry:
    """At every key `card` holds the value that was typed, or else a mark that no reader accepts.

    So a deck that is run, saved or recovered halfway through a value never holds another number.
    """

    use: CardUse
    entry: Entry
    field: Field
    card_before: str
    typed: str = ""
    is_begun: bool = False
    # What stands in the field, and what there is to say of it: a conversion, or why it is refused.
    text: str = ""
    remark: str = ""
    is_refused: bool = False
    # What was typed, where the card shows something else.
    echo: str = ""

    @property
    def card(self) -> str:
        return in_place(self.card_before, self.use, self.entry, self.text)

    @property
    def is_unfinished(self) -> bool:
        """Whether it is no more than the start of a number, such as `-` or `1.5e`."""
        return self.is_refused and bool(_START_OF_A_NUMBER.fullmatch(self.typed))

    def is_ended_by(self, character: str) -> bool:
        """After a blank, a letter begins a unit, and a digit the next value."""
        return self.typed.endswith(" ") and character in "0123456789+-.\u2212"

    def type(self, typed: str) -> None:
        self.typed, self.remark, self.echo, self.is_refused = typed, "", "", False
        self.is_begun = True
        if (text := self._bare_number(typed.strip())) is not None:
            self.text = text
            return
        try:
            self.text, _, self.remark = spell(self.use, self.use.entries.index(self.entry), typed, self.field)
        except EditError as refusal:
            mark = re.sub(r"[^\w.+-]", "", typed, flags=re.ASCII)
            room = self.entry.slot.width if self.use.form == "columns" else len(mark) + 1
            self.text = f"{mark[: room - 1]}?".rjust(room)
            self.remark, self.is_refused = f"{refusal}.", True
        self.echo = typed if typed.strip() != self.text else ""

    def _bare_number(self, typed: str) -> str | None:
        """A number that fits is punched as it is typed. The reader tells if it is out of range."""
        slot, form = self.entry.slot, self.use.form
        if not typed:
            # Where values are parted by blanks, one that is left out would shift the rest.
            return " " * slot.width if form == "columns" else "" if form in (CELLS, COMMA_CELLS) else "0"
        if form in (CELLS, COMMA_CELLS) or read_number(typed, slot) is None or " " in typed:
            return None
        if form != "list" and slot.kind != "I" and not self.use.layout.tape and "." not in typed:
            # Without its point, 120 in F8.4 would be read as 0.012.
            typed = re.sub(r"(?<=[0-9])(?![0-9])", ".", typed, count=1)
        if form != "columns":
            return typed
        return typed.rjust(slot.width) if len(typed) <= slot.width else None
