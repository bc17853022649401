"""The editor with its ruler, status, outline and problems, and the commands that need the field map."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Sequence
from itertools import chain
from typing import Protocol

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Vertical
from textual.timer import Timer

from ....decks.deck import is_csv_name
from ....decks.options import Options
from ....decks.problems import DeckError, Diagnostic, counted
from ..widgets.background import Background
from ..widgets.drawing import Bar, Part
from ..widgets.line_view import RowList
from ..widgets.messenger import Messenger
from ..widgets.scopes import LISTS
from .buffer import Buffer, Cursor
from .checker import Check, check_deck
from .editor import Editor
from .field_status import ruler_lines, status_lines
from .problem_rows import has_fix, problem_rows

_PAUSE_SECONDS = 0.1
# A deck that reads faster than this is read at once when a key needs its fields.
_UNNOTICED_SECONDS = 0.05
_SMALL_DECK_CARDS = 500
_MOST_PROBLEM_LINES = 4


class Editable(Protocol):
    """A deck being edited, with how it is to be read."""

    buffer: Buffer
    program: str | None
    options: Options

    @property
    def name(self) -> str: ...


class DeckPane(Part):
    def __init__(
        self,
        document: Editable,
        messenger: Messenger,
        *,
        on_edit: Callable[[], None],
        on_check: Callable[[], None],
        focus_editor: Callable[[], None],
    ) -> None:
        super().__init__(id="deck")
        self._document, self.messenger = document, messenger
        self._on_edit, self._on_check, self._focus_editor = on_edit, on_check, focus_editor
        self.editor = Editor(
            document.buffer, messenger, on_move=self.cursor_moved, on_edit=on_edit, catch_up=self.catch_up
        )
        self.outline = RowList((LISTS,), self.go_to_chosen, id="outline")
        self.problem_list = RowList((LISTS,), self.go_to_chosen, id="problems")
        self.check = Check()
        self.problems: Sequence[Diagnostic] = ()
        self._problem_rows: list[tuple[Diagnostic, Text]] = []
        self._ruler = Bar(height=2)
        self._status = Bar(shaded=True, height=2)
        self._timer: Timer | None = None
        self._sought = ""
        self.checking = Background(self, messenger.report_failure)

    def compose(self) -> ComposeResult:
        yield self.outline
        yield Vertical(self._ruler, self.editor, self._status, self.problem_list, id="cards")

    def on_resize(self) -> None:
        self.call_after_refresh(self.repaint)

    @property
    def is_settled(self) -> bool:
        return self._timer is None and not self.checking.is_busy

    def load(self, document: Editable) -> None:
        self._document = document
        self.check, self.problems = Check(), ()
        self.editor.load(document.buffer, plain_text=is_csv_name(document.name))
        self.repaint()
        self.call_after_refresh(self.check_now)

    def check_soon(self) -> None:
        """After a pause in the typing, which is longer for a deck that is slow to read."""
        self._stop_checking()
        self._timer = self.set_timer(_PAUSE_SECONDS + min(self.check.seconds, 0.4), self.check_now)

    def check_now(self, *, waiting: bool = False) -> None:
        self._stop_checking()
        document = self._document
        versions = document.buffer.version, document.buffer.shape_version
        request = document.buffer.deck(), document.program, document.options, versions
        if waiting:
            self._checked(check_deck(*request))
        else:
            self.checking.start(lambda ticket: check_deck(*request, ticket.check), self._checked)

    def catch_up(self, *, exactly: bool = False) -> None:
        """Bring the field map up to date. In a long deck, unless `exactly`, only if cards have moved."""
        buffer, check = self.editor.buffer, self.check
        is_quick = check.seconds < _UNNOTICED_SECONDS or len(buffer.cards) < _SMALL_DECK_CARDS
        is_needed = exactly or is_quick or check.shape_version != buffer.shape_version
        if check.version != buffer.version and is_needed:
            self.check_now(waiting=True)

    def checked(self, *, exactly: bool = False) -> Check:
        self.catch_up(exactly=exactly)
        return self.check

    def show_problems(self, problems: Sequence[Diagnostic]) -> None:
        self.problems = sorted(problems, key=lambda problem: problem.severity)
        by_card: dict[int, list[Diagnostic]] = {}
        for problem in filter(self._is_here, problems):
            by_card.setdefault(problem.place.card, []).append(problem)
        self.editor.set_marks(self.check.parsed.uses if self.check.parsed else {}, by_card)
        self._list_problems()
        self.cursor_moved()

    def repaint(self) -> None:
        self._list_outline()
        self.show_problems(self.problems)

    def cursor_moved(self) -> None:
        editor, width = self.editor, self._status.size.width
        row, parsed = editor.buffer.cursor.row, self.check.parsed
        is_checked = bool(parsed and parsed.deck.place(row + 1).card_text == editor.buffer.card(row))
        self._ruler.show(*ruler_lines(editor, width))
        self._status.show(*status_lines(editor, width, is_checked=is_checked))
        if self.screen.focused is editor:
            self.outline.choose(bisect_right(self.check.outline, row + 1, key=lambda line: line.card) - 1)

    def go_to_chosen(self) -> None:
        if self.screen.focused is self.outline and self.check.outline:
            self.editor.move_to(self.check.outline[self.outline.chosen].card - 1, 0)
        elif self.screen.focused is self.problem_list and self._problem_rows:
            problem = self._problem_rows[self.problem_list.chosen][0]
            if not self._is_here(problem):
                self.messenger.tell(f"That problem is in {problem.place.file}, not in the deck.", "warning")
                return
            self.editor.move_to(problem.place.card - 1, problem.place.column - 1)
        self._focus_editor()

    def fix(self) -> None:
        """The chosen problem, else the one at the cursor, else the first that has a fix."""
        from ....decks.cards.card_edit import overwrite

        self.catch_up(exactly=True)
        row, column = self.editor.buffer.cursor
        candidates = [problem for problem in self.problems if has_fix(problem) and self._is_here(problem)]
        candidates.sort(
            key=lambda it: (it.place.card != row + 1, not it.place.column <= column + 1 <= it.place[3])
        )
        if self.screen.focused is self.problem_list and self._problem_rows:
            candidates = [it for it in candidates if it == self._problem_rows[self.problem_list.chosen][0]]
        if not candidates:
            self.messenger.tell("No problem here has just one fix.")
            return
        place, text = candidates[0].place, candidates[0].fix or ""
        if not text:
            self.tidy(only_row=place.card - 1)
            return
        row = place.card - 1
        card = overwrite(self.editor.buffer.card(row), place.column - 1, place.last_column, text)
        self.editor.put_cards(range(row, row + 1), [card], Cursor(row, place.column - 1))
        self._focus_editor()
        self.messenger.tell(f"{place.field} on card {place.card} is now {text.strip()}.")

    def card_form(self) -> None:
        from ....decks.cards.card_edit import Change
        from ..widgets.forms import CardForm

        self.catch_up(exactly=True)
        editor = self.editor
        row, use = editor.buffer.cursor.row, editor.uses.get(editor.buffer.cursor.row + 1)
        if not use or not use.entries or not self.check.parsed:
            self.messenger.tell("The program reads no fields from this line, so it has no form.")
            return

        def put(change: Change) -> None:
            editor.put_cards(range(row, row + 1), [change.deck.cards[row]], editor.buffer.cursor)
            self.messenger.tell(change.note)

        self.messenger.ask(CardForm(self.check.parsed, use, editor.entry_at_cursor()), put)

    def tidy(self, only_row: int | None = None) -> None:
        from ....decks.tidy import tidy

        self.catch_up(exactly=True)
        try:
            if not self.check.parsed:
                raise DeckError(self.check.diagnostics)
            cards = tidy(self.check.parsed).cards
        except DeckError as failure:
            first = min(failure.diagnostics, key=lambda problem: problem.severity)
            self.messenger.tell(f"Not tidied. Card {first.place.card}: {first.message}", "error")
            return
        if only_row is not None:
            before = self.editor.buffer.cards
            cards = (*before[:only_row], cards[only_row], *before[only_row + 1 :])
        changed = sum(new != old for new, old in zip(cards, self.editor.buffer.cards, strict=False))
        self.replace_all(cards)
        self.messenger.tell(f"Tidied {counted(changed, 'card')}.")

    def replace_all(self, cards: Sequence[str]) -> None:
        self.editor.buffer.replace_all(cards)
        self.editor.move_by(0)
        self.editor.refresh()
        self._on_edit()

    def copy(self) -> None:
        self.editor.held_cards = cards = self.editor.selected_cards()
        self.messenger.copy_lines(cards, counted(len(cards), "card"))

    def paste(self) -> None:
        if self.editor.held_cards:
            self.editor.paste("".join(card + "\n" for card in self.editor.held_cards))
        else:
            self.messenger.tell("No cards have been copied. For other text, use your terminal's paste.")

    def find(self) -> None:
        from ..widgets.dialogs import Prompt

        self.messenger.ask(Prompt("Find text, or a field by its name or meaning", self._sought), self._find)

    def _find(self, sought: str) -> None:
        self._sought, wanted = sought, sought.lower()
        self.catch_up()
        editor, (row, column) = self.editor, self.editor.buffer.cursor
        rows = list(chain(range(row, len(editor.buffer.cards)), range(row + 1)))
        for step, other in enumerate(rows):
            found = editor.buffer.card(other).lower().find(wanted, 0 if step else column + 1)
            if found >= 0:
                editor.move_to(other, found)
                return
        for step, other in enumerate(rows):
            for entry in editor.entries_on(other):
                is_named = wanted in (entry.label.lower(), entry.field.name.lower())
                if (step or entry.start > column) and (is_named or wanted in entry.field.meaning.lower()):
                    editor.take_field(entry)
                    return
        self.messenger.tell(f"'{sought}' is not in the deck.", "warning")

    def _stop_checking(self) -> None:
        self.checking.cancel()
        if self._timer:
            self._timer.stop()
            self._timer = None

    def _checked(self, check: Check) -> None:
        before, self.check = self.check, check
        if check.parsed and not before.parsed and not check.parsed.program.layouts:
            self.editor.is_plain_text = self.editor.inserts = True
        if check.outline != before.outline:
            self._list_outline()
        self.show_problems(check.diagnostics)
        if not check.parsed and before.version < 0:
            self.messenger.tell("Ctrl+U chooses the program that is to read this file.", "warning")
        self._on_check()

    def _is_here(self, problem: Diagnostic) -> bool:
        return problem.place.file == self._document.name

    def _list_outline(self) -> None:
        inks, outline = self.inks, self.check.outline

        def row_at(index: int) -> Text:
            card, label, is_case = outline[index]
            return Text(label, inks.key) if is_case else Text.assemble((f"{card:>4} ", inks.faint), label)

        self.outline.set_rows(len(outline), row_at)

    def _list_problems(self) -> None:
        rows = problem_rows(self.problems, self._document.name, self._status.size.width - 3, self.inks)
        if rows != self._problem_rows:
            self._problem_rows = rows
            self.problem_list.set_rows(len(rows), lambda index: rows[index][1])
            self.problem_list.styles.height = min(len(rows), max(_MOST_PROBLEM_LINES, self.size.height // 5))
        if not rows and self.screen.focused is self.problem_list:
            self._focus_editor()
        self.problem_list.display = bool(rows)
