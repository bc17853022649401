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
    from ....decks.cards.field_map import Entry
    from .value_entry import ValueEntry


class _Course(NamedTuple):
    """What Up and Down keep to: a column, or among cards of one `layout` the field at this `place`."""

    column: int
    layout: object = None
    place: int = 0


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
        self._overtyped: Cursor | None = None

    @property
    def replaces(self) -> bool:
        entry = self.entry_at_cursor()
        return bool(self._value or (self._is_arriving and entry and _is_number(entry)))

    @property
    def is_amid_value(self) -> bool:
        """Whether what is typed so far is no value yet, so that a check would only find fault with it."""
        return bool(self._value and self._value.is_refused)

    def load(self, buffer: Buffer, *, plain_text: bool) -> None:
        self._value, self._is_arriving = None, False
        super().load(buffer, plain_text=plain_text)
        self._is_arriving = self._is_untouched = True

    def set_marks(self, fields: Fields, problems: Mapping[int, Sequence[Diagnostic]]) -> None:
        is_new = fields is not self.fields
        super().set_marks(fields, problems)
        # A selection follows its field, which a new reading may have moved or renamed.
        is_waiting = (self._is_arriving and not self._is_untouched) or (
            self._value and not self._value.is_begun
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
        if not self._value:
            super().take_text(text)
            self._overtyped = Cursor(self.buffer.cursor.row, max(self.buffer.cursor.column - 1, 0))
            return
        for character in text:
            self._take_character(character)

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
        self._value, self.echo, self.taken_columns = None, "", range(0)
        self.buffer.end_run()
        self._settle()
        if value.remark:
            self.messenger.tell(value.remark, "error" if value.is_refused else "")
        if value.is_refused:
            self._on_edit()

    def _place_cursor(self, row: int, column: int, *, selecting: bool = False) -> None:
        self.end_value()
        self._value = self._course = self._overtyped = None
        self._is_arriving = self._is_untouched = False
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
        return _Course(entry.start, use.layout, use.entries.index(entry))

    def _number_arrived_at(self) -> Entry | None:
        """Up and Down take the nearest number, unless they run along a title or the labels."""
        (row, column), course = self.buffer.cursor, self._course
        use, entry = self.use_on(row), self.entry_at_cursor()
        if not use:
            return None
        entries = self._typable(row)
        if course and use.layout is course.layout and course.place < len(entries):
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
        if entry and (use := self.use_on(row)):
            # It brings NumPy, which the first screen should not wait for.
            from .value_entry import ValueEntry

            entry = use.entries[use.entries.index(entry)]
            self._value = ValueEntry(use, entry, self.fields.field_of(entry), self.buffer.card(row))
            self.buffer.cursor = Cursor(row, entry.start)
            self.taken_columns = range(entry.start, max(entry.end, entry.start + 1))
        self.redraw()

    def _step_field(self, step: int) -> None:
        """Forwards, a number under the cursor comes first, unless it is selected or was just typed."""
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
        if character == "\t" or (cells and character == cells.delimiter != " "):
            self.next_field()
        elif character != " " or value.typed[-1:].strip():
            self._type(value, value.typed + character)

    def _type(self, value: ValueEntry, typed: str) -> None:
        (row, _), fields, start = self.buffer.cursor, self.fields, value.entry.start
        were_known = fields.version == self.buffer.version
        before = value.typed
        value.type(typed)
        # In free form a blank may have been put before the value.
        start = value.card.find(value.text, start) if value.use.form == "free" else start
        cursor = Cursor(row, start + max(len(value.text) - 1, 0))
        if not self.put_cards(range(row, row + 1), [value.card], cursor, "value"):
            value.type(before)
            return
        if were_known and value.entry.subscript and value.use.form == "columns":
            # No value of a list decides what other cards hold.
            self.fields = replace(fields, version=self.buffer.version)
        self.echo = value.echo
        self.taken_columns = range(start, start + max(len(value.text), len(value.echo), 1))
        self.redraw()
        if value.remark and not value.is_unfinished:
            self.messenger.tell(value.remark, "warning" if value.is_refused else "")

    def _changed(self, *, whole: bool, is_typing: bool = False) -> None:
        self._course = self._overtyped = None
        self._is_arriving = self._is_untouched = False
        if not is_typing:
            self._value = None
        super()._changed(whole=whole)
        if not is_typing and self.buffer.card(self.buffer.cursor.row).strip():
            self._settle()


def _is_number(entry: Entry) -> bool:
    return entry.slot.kind != "A"
