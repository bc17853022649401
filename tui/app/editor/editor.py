"""The rule of typing: arriving at a number selects it, and typing replaces it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from ....decks.deck import DATA_COLUMNS
from ....decks.problems import Diagnostic
from ..widgets.messenger import Messenger
from .buffer import Buffer, Cursor
from .card_editor import CardEditor
from .fields import Fields

if TYPE_CHECKING:
    from ....decks.cards.field_map import CardUse, Entry
    from ....decks.cards.layout import Field
    from .value_entry import ValueEntry

_UNREAD = "This card is not read, so its fields are unknown. Left or Right starts overtyping."


class _Course(NamedTuple):
    """What Up and Down keep to: a column, or among cards of one `layout` the field at this `place`."""

    column: int
    layout: object = None
    place: int = 0
    field: Field | None = None


class Editor(CardEditor):
    """A sideways arrow ends the selection, and typing is then column by column."""

    def __init__(
        self,
        buffer: Buffer,
        messenger: Messenger,
        *,
        on_move: Callable[[], None],
        on_edit: Callable[[], None],
        read_fields: Callable[[bool], None],
    ) -> None:
        """`read_fields` brings `fields` up to date: if that is quick, or if it is told that it must."""
        super().__init__(buffer, messenger, on_move=on_move, on_edit=on_edit)
        self._read_fields = read_fields
        self._value: ValueEntry | None = None
        self._course: _Course | None = None
        # The cursor has arrived where the fields are not yet known.
        self._is_arriving = False
        # A deck opens with nothing selected, so that the first Tab takes its first field.
        self._is_untouched = True
        # It has arrived on a card that the reading did not reach, where typing would land among digits.
        self._is_on_unread_numbers = False
        self._overtyped: Cursor | None = None
        # The fields of free-form cards that hold a refused value, by row and text.
        self._marked: dict[tuple[int, str], CardUse] = {}

    @property
    def replaces(self) -> bool:
        entry = self.entry_at_cursor()
        return bool(self._value or (self._is_arriving and entry and _is_number(entry)))

    @property
    def is_typing(self) -> bool:
        """Whether the next character goes on the end of a value."""
        return bool(self._value and self._value.is_begun)

    @property
    def is_amid_value(self) -> bool:
        """Whether what is typed so far is no value yet, so that a check would only find fault with it."""
        return bool(self._value and self._value.is_refused)

    def load(self, buffer: Buffer, *, plain_text: bool) -> None:
        self._value, self._is_arriving, self._marked = None, False, {}
        super().load(buffer, plain_text=plain_text)
        self._is_arriving = self._is_untouched = True

    def use_on(self, row: int) -> CardUse | None:
        return self._marked.get((row, self.buffer.card(row))) or super().use_on(row)

    def set_marks(self, fields: Fields, problems: Mapping[int, Sequence[Diagnostic]]) -> None:
        is_new = fields is not self.fields
        super().set_marks(fields, problems)
        # A selection follows its field, which a new reading may have moved or renamed.
        is_waiting = (
            (self._is_arriving and not self._is_untouched)
            or self._is_on_unread_numbers
            or (self._value and not self._value.is_begun)
        )
        if is_new and is_waiting and fields.has_places_of(self.buffer, self.buffer.cursor.row):
            self._select(self._number_arrived_at())

    def arrive(self, row: int, column: int) -> None:
        self._place_cursor(row, column)
        self._settle()

    def arrive_again(self) -> None:
        """On a return from elsewhere."""
        if not self._is_untouched:
            self.arrive(*(self._overtyped or self.buffer.cursor))

    def go_to_row(self, row: int) -> None:
        course = self._course or self._course_from_here()
        self._place_cursor(row, course.column)
        self._course = course
        self._settle()

    def next_field(self) -> None:
        self._step_field(1)

    def previous_field(self) -> None:
        self._step_field(-1)

    def take_text(self, text: str) -> None:
        if self._is_arriving:
            self._settle(must=True)
        if self._value:
            for character in text:
                self._take_character(character)
        elif self._is_on_unread_numbers:
            self.messenger.tell(_UNREAD, "warning")
        else:
            super().take_text(text)
            self._overtyped = Cursor(self.buffer.cursor.row, max(self.buffer.cursor.column - 1, 0))

    def backspace(self) -> None:
        self._type(self._value, self._value.typed[:-1]) if self._value else super().backspace()

    def delete(self) -> None:
        self._type(self._value, "") if self._value else super().delete()

    def enter(self) -> None:
        self.next_field() if self._value else super().enter()

    def end_value(self) -> None:
        """The next character typed starts another value, and another undo."""
        value = self._value
        if not value or not value.is_begun:
            return
        self._confirm(value)
        self._value, self.echo, self.taken_columns = None, "", range(0)
        self.buffer.end_run()
        self._settle()
        if value.remark:
            self.messenger.tell(value.remark, "error" if value.is_refused else "")
        if value.is_refused:
            self._on_edit()

    def _confirm(self, value: ValueEntry) -> None:
        from ....decks.cards.card_edit import needs_reading_back

        row, card, parsed = self.buffer.cursor.row, value.card, self.fields.parsed
        if parsed and needs_reading_back(parsed, value.use):
            before = self.fields.reading_with(self.buffer, row, value.card_before)
            self._read_fields(True)
            value.confirm(before, self.fields.reading_with(self.buffer, row, card))
        if value.card != card:
            self.put_cards(range(row, row + 1), [value.card], self.buffer.cursor, "value")
            self._read_fields(True)
            if entries := self.entries_on(row)[value.index :]:
                self.buffer.cursor = Cursor(row, entries[0].start)
        if value.use.form == "free" and (value.is_refused or (row, value.card_before) in self._marked):
            use = value.use_after
            if any(entry.value is None for entry in use.entries):
                self._marked[row, value.card] = use

    def _place_cursor(self, row: int, column: int, *, selecting: bool = False) -> None:
        self.end_value()
        self._value = self._course = self._overtyped = None
        self._is_arriving = self._is_untouched = self._is_on_unread_numbers = False
        super()._place_cursor(row, column, selecting=selecting)

    def _settle(self, *, must: bool = False) -> None:
        """Select the number arrived at: now, or else when the fields are known."""
        self._is_arriving = True
        self._read_fields(must)
        if must or self.fields.has_places_of(self.buffer, self.buffer.cursor.row):
            self._select(self._number_arrived_at())
        else:
            self.redraw()

    def _course_from_here(self) -> _Course:
        row, column = self._overtyped or self.buffer.cursor
        use, entry = self.use_on(row), self.entry_at(row, column)
        if not use or not entry or not _is_number(entry):
            return _Course(column)
        return _Course(entry.start, use.layout, use.entries.index(entry), entry.field)

    def _number_arrived_at(self) -> Entry | None:
        """Up and Down take the nearest number, unless they run along a title or the labels."""
        (row, column), course = self.buffer.cursor, self._course
        use, entry = self.use_on(row), self.entry_at_cursor()
        if not use:
            return None
        entries = self._typable(row)
        # In a CSV, a cell that holds a word is no entry, so places differ from row to row.
        alike = [it for it in entries if course and it.field == course.field and self.is_plain_text]
        if len(alike) == 1:
            entry = alike[0]
        elif course and use.layout is course.layout and course.place < len(entries):
            entry = entries[course.place]
        elif course and not entry and entries and (column < DATA_COLUMNS or course.layout):
            entry = min(entries, key=lambda it: max(it.start - column, column - it.end + 1))
        return entry if entry and _is_number(entry) else None

    def _typable(self, row: int) -> list[Entry]:
        """A free-form card has no place for the values that it leaves out."""
        return [entry for entry in self.entries_on(row) if entry.end > entry.start or self.is_plain_text]

    def _select(self, entry: Entry | None) -> None:
        row = self.buffer.cursor.row
        self._value, self._is_arriving, self._is_untouched = None, False, False
        self.taken_columns, self.echo = range(0), ""
        self._is_on_unread_numbers = (
            not self.is_plain_text and not self.use_on(row) and any(map(str.isdigit, self.buffer.card(row)))
        )
        if entry and (use := self.use_on(row)):
            # They bring NumPy, which the first screen should not wait for.
            from ....decks.cards.card_edit import without_tab_stops
            from .value_entry import ValueEntry

            index, card, parsed = use.entries.index(entry), self.buffer.card(row), self.fields.parsed
            use, card = without_tab_stops(parsed, use, card) if parsed else (use, card)
            self._value = ValueEntry(use, use.entries[index], self.fields.field_of(entry), card)
            self.buffer.cursor = Cursor(row, entry.start)
            self.taken_columns = range(entry.start, max(entry.end, entry.start + 1))
        self.redraw()

    def _step_field(self, step: int) -> None:
        """Forwards, a number under the cursor comes first, unless it is selected or was just typed."""
        self.end_value()
        is_done = step < 0 or bool(
            self._value or self._overtyped or (self._is_arriving and not self._is_untouched)
        )
        row, column = self._overtyped or self.buffer.cursor
        self._place_cursor(row, column)
        self._read_fields(True)
        if here := self.entry_at(row, column):
            column = here.start - (_is_number(here) and not is_done)
        count = len(self.buffer.cards)
        for distance in range(count + 1 if count else 0):
            other = (row + step * distance) % count
            starts = [it.start for it in self._typable(other) if distance or step * (it.start - column) > 0]
            if starts:
                self.arrive(other, min(starts) if step > 0 else max(starts))
                return
        self.redraw()

    def _take_character(self, character: str) -> None:
        """A row of values can be typed or pasted, with blanks or a CSV's delimiter between them."""
        value, cells = self._value, self.fields.cells
        if value and value.is_ended_by(character):
            self.next_field()
            value = self._value
        if not value:
            return
        if character == "\t" or (
            cells and character == cells.delimiter and not cells.is_part_of_number(character)
        ):
            self.next_field()
        elif character != " " or value.typed[-1:].strip():
            self._type(value, value.typed + character)

    def _type(self, value: ValueEntry, typed: str) -> None:
        (row, _), fields, start = self.buffer.cursor, self.fields, value.entry.start
        were_known = fields.version == self.buffer.version
        was_in_columns = value.use == self.use_on(row) and value.use.form == "columns"
        before = value.typed
        value.type(typed)
        # In free form a blank may have been put before the value.
        start = value.card.find(value.text, start) if value.use.form == "free" else start
        cursor = Cursor(row, start + max(len(value.text) - 1, 0))
        if not self.put_cards(range(row, row + 1), [value.card], cursor, "value"):
            value.type(before)
            return
        if were_known and value.entry.subscript and was_in_columns:
            # No value of a list decides what other cards hold.
            self.fields = replace(fields, version=self.buffer.version)
        self.echo = value.echo
        self.taken_columns = range(start, start + max(len(value.text), len(value.echo), 1))
        self.redraw()
        if value.remark and not value.is_unfinished:
            self.messenger.tell(value.remark, "warning" if value.is_refused else "")

    def _changed(self, *, whole: bool, is_typing: bool = False) -> None:
        self._course = self._overtyped = None
        self._is_arriving = self._is_untouched = self._is_on_unread_numbers = False
        if not is_typing:
            self._value = None
        super()._changed(whole=whole)
        if not is_typing and self.buffer.card(self.buffer.cursor.row).strip():
            self._settle()


def _is_number(entry: Entry) -> bool:
    return entry.slot.kind != "A"
