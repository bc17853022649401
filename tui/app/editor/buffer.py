"""The cards being edited, with undo. An edit changes no byte outside its own cards."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ....decks.deck import Deck


class Cursor(NamedTuple):
    """Both count from 0."""

    row: int = 0
    column: int = 0


class _Edit(NamedTuple):
    start: int
    old: list[tuple[str, str]]
    new: list[tuple[str, str]]
    cursor_before: Cursor
    cursor_after: Cursor


class Buffer:
    """`version` counts every change; `shape_version` those that add or remove cards."""

    def __init__(self, deck: Deck) -> None:
        self.cards = list(deck.cards)
        self.cursor = Cursor()
        self.version = self.shape_version = 0
        self.file = deck
        self._line_ends = list(deck.line_ends)
        self._done: list[_Edit] = []
        self._undone: list[_Edit] = []
        self._run_of_typing: object = None

    @property
    def has_card_images(self) -> bool:
        return self.file.card_images

    def card(self, row: int) -> str:
        return self.cards[row] if row < len(self.cards) else ""

    def deck(self) -> Deck:
        return replace(self.file, cards=tuple(self.cards), line_ends=tuple(self._line_ends))

    def holds(self, deck: Deck) -> bool:
        return tuple(self.cards) == deck.cards and tuple(self._line_ends) == deck.line_ends

    def refile(self, deck: Deck) -> None:
        """Take the name, path and encoding of a deck with the same cards."""
        self.file = deck
        self.version += 1

    def replace(
        self, start: int, stop: int, cards: Sequence[str], cursor: Cursor, run: object = None
    ) -> None:
        """Put `cards` in place of rows `start` to `stop`. Edits of one `run` are undone together."""
        cards = list(cards)
        stop = min(stop, len(self.cards))
        if stop == len(self.cards) and start and self._line_ends[-1] == "" and len(cards) != stop - start:
            # A file with no final newline keeps that trait, which involves the card before.
            start -= 1
            cards.insert(0, self.cards[start])
        old = list(zip(self.cards[start:stop], self._line_ends[start:stop], strict=True))
        usual = self.file.usual_line_end
        ends = [end or usual for _, end in old[: len(cards)]] + [usual] * (len(cards) - len(old))
        if ends and old and not old[-1][1] and cards[-1]:
            ends[-1] = ""
        edit = _Edit(start, old, list(zip(cards, ends, strict=True)), self.cursor, cursor)
        self.cursor = cursor
        if edit.new == edit.old:
            return
        self._apply(start, edit.old, edit.new)
        if run and run == self._run_of_typing and (self._done[-1].start, self._done[-1].new) == (start, old):
            first = self._done.pop()
            edit = edit._replace(old=first.old, cursor_before=first.cursor_before)
        self._done.append(edit)
        self._undone.clear()
        self._run_of_typing = run

    def replace_all(self, cards: Sequence[str], cursor: Cursor | None = None) -> None:
        """Cards that are the same at the start and at the end keep their own line ends."""
        most = min(len(cards), len(self.cards))
        head = next((n for n in range(most) if cards[n] != self.cards[n]), most)
        tail = next((n for n in range(most - head) if cards[-1 - n] != self.cards[-1 - n]), most - head)
        row, column = cursor or self.cursor
        cursor = Cursor(min(row, max(len(cards) - 1, 0)), column)
        self.replace(head, len(self.cards) - tail, cards[head : len(cards) - tail], cursor)

    def end_run(self) -> None:
        self._run_of_typing = None

    def undo(self) -> bool:
        if not self._done:
            return False
        edit = self._done.pop()
        self._undone.append(edit)
        self._apply(edit.start, edit.new, edit.old)
        self.cursor = edit.cursor_before
        self.end_run()
        return True

    def redo(self) -> bool:
        if not self._undone:
            return False
        edit = self._undone.pop()
        self._done.append(edit)
        self._apply(edit.start, edit.old, edit.new)
        self.cursor = edit.cursor_after
        return True

    def _apply(self, start: int, old: list[tuple[str, str]], new: list[tuple[str, str]]) -> None:
        self.cards[start : start + len(old)] = [card for card, _ in new]
        self._line_ends[start : start + len(old)] = [end for _, end in new]
        self.version += 1
        self.shape_version += len(old) != len(new)
