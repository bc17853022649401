"""Typing on cards."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ....decks.deck import CARD_COLUMNS, Deck
from ..widgets.messenger import Messenger
from .buffer import Buffer, Cursor
from .card_view import CardView

if TYPE_CHECKING:
    from ....decks.cards.field_map import Entry

_CELL_START = re.compile(r"^|(?<=[,;\t])")


@dataclass
class _Entering:
    """A number being typed over a whole field. `card` is the card as it was before."""

    entry: Entry
    card: str
    keeps_columns: bool
    needs_point: bool
    typed: str = ""

    def text(self) -> str:
        typed, width = self.typed, self.entry.end - self.entry.start
        if not self.keeps_columns:
            return typed
        # Without its point, 120 in F8.4 would be read as 0.012.
        if self.needs_point and re.search(r"\d", typed) and "." not in typed:
            typed = re.sub(r"(?=[EeDd])|$", ".", typed, count=1)
        return typed.rjust(width)


class Editor(CardView):
    """Overtypes unless `inserts`, so that no column shifts."""

    def __init__(
        self,
        buffer: Buffer,
        messenger: Messenger,
        *,
        on_move: Callable[[], None],
        on_edit: Callable[[], None],
        catch_up: Callable[[], None],
    ) -> None:
        """`catch_up` brings `uses` up to date."""
        super().__init__(buffer, on_move)
        self.messenger, self._on_edit, self._catch_up = messenger, on_edit, catch_up
        self.inserts = False
        self.held_cards: Sequence[str] = ()
        self._entering: _Entering | None = None

    def load(self, buffer: Buffer, *, plain_text: bool) -> None:
        self.buffer, self.uses, self.problems = buffer, {}, {}
        self.is_plain_text = self.inserts = plain_text
        self.jump(0, 0)
        self.move_to(*buffer.cursor)
        self.refresh()

    def put_cards(self, rows: range, cards: Sequence[str], cursor: Cursor, run: object = None) -> bool:
        """The one way in which the editor changes its buffer."""
        if self.buffer.has_card_images and any(len(card) > CARD_COLUMNS for card in cards):
            self.messenger.tell(f"This file holds card images, which end at column {CARD_COLUMNS}.", "error")
            return False
        last_row = max(len(self.buffer.cards) - len(rows) + len(cards) - 1, 0)
        self.buffer.replace(
            rows.start, rows.stop, cards, Cursor(min(cursor.row, last_row), cursor.column), run
        )
        self._changed(whole=len(rows) != 1 or len(cards) != 1)
        return True

    def take_text(self, text: str) -> None:
        if self.taken_columns and self._entering:
            self._take_value_text(text)
            return
        row, column = self.buffer.cursor
        card = self.buffer.card(row)
        rest = card[column if self.inserts else column + len(text) :]
        self._put_card(card[:column].ljust(column) + text + rest, column + len(text), "typing")

    def backspace(self) -> None:
        row, column = self.buffer.cursor
        if self.taken_columns and self._entering:
            self._enter_value(self._entering, self._entering.typed[:-1])
        elif column:
            self._erase(column - 1)
        elif self.inserts and row:
            self._join(row - 1)

    def delete(self) -> None:
        row, column = self.buffer.cursor
        if self.anchor_row is not None:
            self.delete_cards()
        elif self.taken_columns and self._entering:
            self._enter_value(self._entering, "")
        elif self.inserts and column >= len(self.buffer.card(row)) and row + 1 < len(self.buffer.cards):
            self._join(row)
        else:
            self._erase(column)

    def enter(self) -> None:
        row, column = self.buffer.cursor
        card = self.buffer.card(row)
        if self.taken_columns:
            self.next_field()
        elif self.inserts:
            self.put_cards(range(row, row + 1), [card[:column], card[column:]], Cursor(row + 1, 0))
        elif row + 1 >= len(self.buffer.cards):
            self.put_cards(range(row, row + 1), [card, ""], Cursor(row + 1, 0))
        else:
            self.move_to(row + 1, 0)
            if self.buffer.card(row + 1).strip():
                self._take_field_here()

    def go_up(self) -> None:
        self._move_keeping_mode(-1)

    def go_down(self) -> None:
        self._move_keeping_mode(1)

    def _move_keeping_mode(self, rows: int) -> None:
        """From one taken field to the one above or below, as in a spreadsheet."""
        taken = self.taken_columns
        self.move_to(self.buffer.cursor.row + rows, taken.start if taken else self.buffer.cursor.column)
        if taken:
            self._take_field_here()

    def _take_field_here(self) -> None:
        self._catch_up()
        if entry := self.entry_at_cursor() or next(iter(self.entries_on(self.buffer.cursor.row)), None):
            self.take_field(entry)

    def paste(self, text: str) -> None:
        """Lines come in as whole cards, above the cursor's; a part of one line is typed."""
        if not re.search(r"[\r\n]", text):
            self.take_text(text)
            return
        cards = Deck.from_text(text).cards
        row = self.selected_rows.start
        is_replaced = self.anchor_row is not None or not self.buffer.card(row)
        rows = self.selected_rows if is_replaced else range(row, row)
        self.put_cards(rows, cards, Cursor(row + len(cards), 0))

    def insert_card(self) -> None:
        row = self.buffer.cursor.row
        self.put_cards(range(row, row), [""], Cursor(row, 0))

    def selected_cards(self) -> list[str]:
        return [self.buffer.card(row) for row in self.selected_rows]

    def duplicate_cards(self) -> None:
        rows, cards = self.selected_rows, self.selected_cards()
        self.put_cards(rows, cards * 2, Cursor(rows.stop, self.buffer.cursor.column))

    def delete_cards(self) -> None:
        self.held_cards = self.selected_cards()
        self.put_cards(self.selected_rows, [], Cursor(self.selected_rows.start, self.buffer.cursor.column))

    def undo(self) -> None:
        if self.buffer.undo():
            self._changed(whole=True)
        else:
            self.messenger.tell("Nothing to undo.")

    def redo(self) -> None:
        if self.buffer.redo():
            self._changed(whole=True)
        else:
            self.messenger.tell("Nothing to redo.")

    def toggle_insert(self) -> None:
        self.inserts = not self.inserts
        self.move_by(0)

    def next_field(self) -> None:
        self._step_field(1)

    def previous_field(self) -> None:
        self._step_field(-1)

    def take_field(self, entry: Entry) -> None:
        """Go to a field; what is typed next replaces its number."""
        row = entry.card - 1
        self.move_to(row, entry.start)
        use = self.uses[entry.card]
        if entry.slot.kind != "A" and entry.end > entry.start:
            in_columns = use.form == "columns"
            needs_point = entry.slot.kind != "I" and not use.layout.tape
            self._entering = _Entering(entry, self.buffer.card(row), in_columns, needs_point)
            self.taken_columns = range(entry.start, entry.end)
            self.redraw()

    def _step_field(self, step: int) -> None:
        self._catch_up()
        row, column = self.buffer.cursor
        here = self.entry_at_cursor()
        column = here.start if here else column
        count = len(self.buffer.cards)
        for distance in range(count + 1 if count and (self.uses or self.is_plain_text) else 0):
            other = (row + step * distance) % count
            entries = {entry.start: entry for entry in self.entries_on(other) if entry.end > entry.start}
            cells = [cell.start() for cell in _CELL_START.finditer(self.buffer.card(other))]
            starts = cells if self.is_plain_text else list(entries)
            ahead = [start for start in starts if distance or step * (start - column) > 0]
            if ahead:
                start = min(ahead) if step > 0 else max(ahead)
                self.take_field(entries[start]) if start in entries else self.move_to(other, start)
                return

    def _take_value_text(self, text: str) -> None:
        """A blank after a value ends it, so that a row of values can be typed or pasted."""
        for character in text:
            if not (self.taken_columns and self._entering):
                return
            if character == ",":
                # It could be a decimal comma, or part two values.
                self.messenger.tell("Use a point for decimals, and a blank or Tab between values.", "error")
                self._enter_value(self._entering, self._entering.typed + "?")
            elif character not in " \t":
                self._enter_value(self._entering, self._entering.typed + character)
            elif self._entering.typed:
                self.next_field()

    def _enter_value(self, entering: _Entering, typed: str) -> None:
        from ....decks.cards.card_edit import overwrite

        entry, before = entering.entry, entering.typed
        entering.typed = typed
        text = entering.text()
        if entering.keeps_columns and len(text) > entry.end - entry.start:
            entering.typed = before
            self.messenger.tell(f"{entry.label} has only {entry.end - entry.start} columns.", "error")
            self.app.bell()
            return
        card = overwrite(entering.card, entry.start, entry.end, text)
        self._put_card(card, entry.start + max(len(text) - 1, 0), "entering")
        self.taken_columns = range(entry.start, entry.start + max(len(text), 1))
        self.redraw()

    def _put_card(self, card: str, column: int, run: str) -> None:
        row = self.buffer.cursor.row
        self.put_cards(range(row, row + 1), [card], Cursor(row, column), run)

    def _erase(self, column: int) -> None:
        card = self.buffer.card(self.buffer.cursor.row)
        filler = "" if self.inserts or column >= len(card) - 1 else " "
        self._put_card(card[:column] + filler + card[column + 1 :], column, "erasing")

    def _join(self, row: int) -> None:
        first = self.buffer.card(row)
        self.put_cards(range(row, row + 2), [first + self.buffer.card(row + 1)], Cursor(row, len(first)))

    def _changed(self, *, whole: bool) -> None:
        whole = whole or self.anchor_row is not None
        self.anchor_row, self.taken_columns = None, range(0)
        self.redraw(whole=whole)
        self._on_edit()
