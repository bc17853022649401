"""Typing on cards, column by column, and moving whole cards."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

from ....decks.deck import CARD_COLUMNS, Deck
from ..widgets.messenger import Messenger
from .buffer import Buffer, Cursor
from .card_view import CardView
from .fields import Fields


class CardEditor(CardView):
    """Overtypes unless `inserts`, so that no column shifts."""

    def __init__(
        self,
        buffer: Buffer,
        messenger: Messenger,
        *,
        on_move: Callable[[], None],
        on_edit: Callable[[], None],
    ) -> None:
        super().__init__(buffer, on_move)
        self.messenger, self._on_edit = messenger, on_edit
        self.inserts = False
        self.held_cards: Sequence[str] = ()

    def load(self, buffer: Buffer, *, plain_text: bool) -> None:
        self.buffer = buffer
        self.set_marks(Fields(), {})
        self.is_plain_text = self.inserts = plain_text
        self.jump(0, 0)
        self.move_to(*buffer.cursor)
        self.refresh()

    def put_cards(self, rows: range, cards: Sequence[str], cursor: Cursor, run: object = None) -> bool:
        """The one way in which the editor changes its buffer. `run` names the typing that is one undo."""
        if self.buffer.has_card_images and any(len(card) > CARD_COLUMNS for card in cards):
            self.messenger.tell(f"This file holds card images, which end at column {CARD_COLUMNS}.", "error")
            return False
        last_row = max(len(self.buffer.cards) - len(rows) + len(cards) - 1, 0)
        self.buffer.replace(
            rows.start, rows.stop, cards, Cursor(min(cursor.row, last_row), cursor.column), run
        )
        self._changed(whole=len(rows) != 1 or len(cards) != 1, is_typing=bool(run))
        return True

    def replace_all(self, cards: Sequence[str], cursor: Cursor | None = None) -> None:
        self.buffer.replace_all(cards, cursor)
        self._changed(whole=True)

    def take_text(self, text: str) -> None:
        row, column = self.buffer.cursor
        card = self.buffer.card(row)
        rest = card[column if self.inserts else column + len(text) :]
        self._put_card(card[:column].ljust(column) + text + rest, column + len(text), "typing")

    def backspace(self) -> None:
        row, column = self.buffer.cursor
        if column:
            self._erase(column - 1)
        elif self.inserts and row:
            self._join(row - 1)

    def delete(self) -> None:
        row, column = self.buffer.cursor
        if self.anchor_row is not None:
            self.delete_cards()
        elif self.inserts and column >= len(self.buffer.card(row)) and row + 1 < len(self.buffer.cards):
            self._join(row)
        else:
            self._erase(column)

    def enter(self) -> None:
        row, column = self.buffer.cursor
        card = self.buffer.card(row)
        if self.inserts:
            self.put_cards(
                range(row, row + 1), [card[:column], card[column:]], Cursor(row + 1, 0), "splitting"
            )
        elif row + 1 >= len(self.buffer.cards):
            self.put_cards(range(row, row + 1), [card, ""], Cursor(row + 1, 0))
        elif self.buffer.card(row + 1).strip():
            self.move_to(row, 0)
            self.go_down()
        else:
            self.move_to(row + 1, 0)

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

    def _put_card(self, card: str, column: int, run: str) -> None:
        row = self.buffer.cursor.row
        self.put_cards(range(row, row + 1), [card], Cursor(row, column), run)

    def _erase(self, column: int) -> None:
        card = self.buffer.card(self.buffer.cursor.row)
        filler = "" if self.inserts or column >= len(card) - 1 else " "
        self._put_card(card[:column] + filler + card[column + 1 :], column, "erasing")

    def _join(self, row: int) -> None:
        first = self.buffer.card(row)
        self.put_cards(
            range(row, row + 2), [first + self.buffer.card(row + 1)], Cursor(row, len(first)), "joining"
        )

    def _changed(self, *, whole: bool, is_typing: bool = False) -> None:
        whole = whole or self.anchor_row is not None
        self.anchor_row, self.taken_columns = None, range(0)
        self.redraw(whole=whole)
        self._on_edit()
