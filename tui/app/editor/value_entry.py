"""A value being typed over a number, with or without a unit."""

from __future__ import annotations

import re
from dataclasses import dataclass

from ....decks.cards.card_edit import EditError, differs_only_by, in_place, set_values, spell
from ....decks.cards.field_map import CardUse, Entry
from ....decks.cards.layout import Field
from ....decks.csv_input.cell_map import CELL_FORMS
from ....decks.fortran.numerals import read_number
from ....decks.parsed_deck import ParsedDeck

_START_OF_A_NUMBER = re.compile(r"[+-]?\.?|[+-]?[0-9.]+[EeDd][+-]?")
_WORD = re.compile(r"[^\W\d]\w*")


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
    # The whole card, if it had to be written anew.
    _rewritten: str = ""

    @property
    def card(self) -> str:
        return self._rewritten or in_place(self.card_before, self.use, self.entry, self.text)

    @property
    def value(self) -> float | None:
        """That of the `text`, on a card."""
        is_implied = self.use.form == "columns" or (self.use.form == "free" and self.use.layout.tape)
        return (
            None
            if self.is_refused
            else read_number(self.text.strip() or "0", self.entry.slot, implied=is_implied)
        )

    @property
    def use_after(self) -> CardUse:
        """Where the values of a free-form card now stand. With a mark on it, the reader cannot tell."""
        index, start = self.index, self.card.find(self.text.strip(), self.entry.start)
        end, entries = start + len(self.text.strip()), self.use.entries
        later = [it for it in entries[index + 1 :] if it.end > it.start]
        shift = (
            self.card.find(self.card_before[later[0].start : later[0].end], end) - later[0].start
            if later
            else end - self.entry.end
        )
        typed = self.entry._replace(start=start, end=end, value=self.value, sound=not self.is_refused)
        moved = (it._replace(start=it.start + shift, end=it.end + shift) for it in entries[index + 1 :])
        return self.use._replace(entries=(*entries[:index], typed, *moved))

    @property
    def index(self) -> int:
        return self.use.entries.index(self.entry)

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
            self.text, _, self.remark = spell(self.use, self.index, typed, self.field)
        except EditError as refusal:
            self._refuse(refusal)
        self.echo = typed if typed.strip() != self.text else ""

    def confirm(self, before: ParsedDeck, after: ParsedDeck) -> None:
        """If the reading `after` the typing has any value wrong, write the card another way, or refuse."""
        value, use = self.value, self.use
        if value is None or any(it.value is None for it in use.entries if it != self.entry):
            return
        if use.form == "columns":
            # Other values of the card may have been typed since `use` was read.
            use = before.uses.get(self.entry.card, use)
        if not differs_only_by(before, after, use, {self.index: value}):
            try:
                change = set_values(before, use, {self.index: str(value)})
                self._rewritten = change.deck.cards[self.entry.card - 1]
            except EditError as refusal:
                self._refuse(refusal)

    def _refuse(self, refusal: EditError) -> None:
        mark = re.sub(r"[^\w.+-]", "", self.typed, flags=re.ASCII)
        room = self.entry.slot.width if self.use.form == "columns" else len(mark) + 1
        self.text = f"{mark[: room - 1]}?".rjust(room)
        self.remark, self.is_refused = f"{refusal}.", True

    def _bare_number(self, typed: str) -> str | None:
        """A number that fits is punched as it is typed. The reader tells if it is out of range."""
        slot, form = self.entry.slot, self.use.form
        if not typed:
            # Where values are parted by blanks, one that is left out would shift the rest.
            return " " * slot.width if form == "columns" else "" if form in CELL_FORMS else "0"
        if form in CELL_FORMS:
            # A cell may take a label, such as `before`.
            return typed if _WORD.fullmatch(typed) else None
        if read_number(typed, slot) is None or " " in typed:
            return None
        if form != "list" and slot.kind != "I" and not self.use.layout.tape and "." not in typed:
            # Without its point, 120 in F8.4 would be read as 0.012.
            typed = re.sub(r"(?<=[0-9])(?![0-9])", ".", typed, count=1)
        if form != "columns":
            return typed
        return typed.rjust(slot.width) if len(typed) <= slot.width else None
