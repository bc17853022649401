"""The commands that change a deck by its field map: the form, groups, fixes and tidying."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

from ....decks.cards.card_edit import Change
from ....decks.editing.fixes import fixed
from ....decks.editing.group_edit import Edit
from ....decks.editing.new_cards import CannotEditError
from ....decks.parsed_deck import ParsedDeck
from ....decks.problems import DeckError, Diagnostic, counted
from ....decks.tidy import tidy
from ..widgets.dialogs import Picker
from ..widgets.forms import CardForm
from ..widgets.messenger import Messenger
from .buffer import Cursor
from .checker import Check
from .editor import Editor
from .group_choices import group_choices


@dataclass
class DeckActions:
    """`read` gives the fields of the deck as it stands, and `check` its problems too, which takes longer."""

    editor: Editor
    messenger: Messenger
    read: Callable[[], ParsedDeck | None]
    check: Callable[[], Check]

    def card_form(self) -> None:
        editor, row, parsed = self.editor, self.editor.buffer.cursor.row, self.read()
        use = editor.use_on(row)
        if not use or not use.entries or not parsed:
            self.messenger.tell("The program reads no fields from this line, so it has no form.")
            return

        def put(change: Change) -> None:
            editor.put_cards(range(row, row + 1), [change.deck.cards[row]], editor.buffer.cursor)
            self.messenger.tell(change.note)

        form = CardForm(replace(parsed, deck=editor.buffer.deck()), use, editor.entry_at_cursor())
        self.messenger.ask(form, put)

    def change_groups(self) -> None:
        parsed = self.read()
        if choices := group_choices(parsed, self.editor.buffer.cursor) if parsed else []:
            self.messenger.ask(Picker("Add, duplicate or remove", choices), self._make)
        elif parsed and parsed.program.groups and parsed.errors:
            self.messenger.tell("Mend the deck's errors first; F8 goes to the list.", "warning")
        else:
            self.messenger.tell("Nothing here is counted. Ctrl+D duplicates a line, and Ctrl+K deletes one.")

    def fix(self, problem: Diagnostic) -> None:
        check = self.check()
        parsed, shortfall = check.parsed, check.shortfall
        if shortfall and problem == shortfall.problem:
            self._make(lambda: shortfall.edit)
        elif parsed:
            self._make(lambda: fixed(parsed, problem))

    def tidy(self) -> None:
        check = self.check()
        try:
            if not check.parsed:
                raise DeckError(check.diagnostics)
            cards = tidy(check.parsed).cards
        except DeckError as failure:
            first = min(failure.diagnostics, key=lambda problem: problem.severity)
            self.messenger.tell(f"Not tidied. Card {first.place.card}: {first.message}", "error")
            return
        changed = sum(new != old for new, old in zip(cards, self.editor.buffer.cards, strict=False))
        self.editor.replace_all(cards)
        self.messenger.tell(f"Tidied {counted(changed, 'card')}.")

    def _make(self, make_edit: Callable[[], Edit]) -> None:
        try:
            edit = make_edit()
        except CannotEditError as refusal:
            self.messenger.tell(f"Not changed: {refusal}.", "error")
            return
        editor = self.editor
        added = len(edit.cards) - len(editor.buffer.cards)
        editor.replace_all(edit.cards, Cursor(edit.row, edit.column))
        editor.reveal(edit.row + max(min(added, editor.room.height // 2) - 1, 0))
        editor.redraw()
        self.messenger.tell(edit.note)
