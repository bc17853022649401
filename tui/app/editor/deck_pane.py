"""The editor with its ruler, status, outline and problems, and the commands that need the field map."""

from __future__ import annotations

import time
from bisect import bisect_right
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Protocol

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Vertical
from textual.timer import Timer

from ....decks.deck import is_csv_name
from ....decks.options import Options
from ....decks.problems import Diagnostic, Kind, counted
from ..widgets.background import Background
from ..widgets.drawing import Bar, Part
from ..widgets.line_view import RowList
from ..widgets.messenger import Messenger
from ..widgets.scopes import LISTS
from .buffer import Buffer
from .checker import Check, check_deck
from .editor import Editor
from .field_status import ruler_lines, status_lines
from .fields import Fields
from .outline import outline_of
from .problem_rows import problem_rows

if TYPE_CHECKING:
    from ....decks.parsed_deck import ParsedDeck
    from .deck_actions import DeckActions

_PAUSE_SECONDS = 0.1
# A deck that is checked faster than this is checked at once when a command can use that.
_UNNOTICED_SECONDS = 0.05
# A small deck whose fields are read faster than this is read between one value and the next.
_KEY_SECONDS = 0.02
_SMALL_DECK_CARDS = 500
_MOST_PROBLEM_LINES = 4


class Editable(Protocol):
    """A deck being edited, with how it is to be read."""

    buffer: Buffer
    program: str | None
    options: Options
    remark: str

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
        self._on_check, self._focus_editor = on_check, focus_editor
        self.editor = Editor(
            document.buffer,
            messenger,
            on_move=self.cursor_moved,
            on_edit=on_edit,
            read_fields=self.read_fields,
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
        self._read_seconds = 0.0
        self.checking = Background(self, messenger.report_failure)

    @cached_property
    def actions(self) -> DeckActions:
        # These bring NumPy and the dialogs, which the first screen should not wait for.
        from .deck_actions import DeckActions

        return DeckActions(self.editor, self.messenger, self._parsed_now, lambda: self.checked(exactly=True))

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
        self.check, self.problems, self._read_seconds = Check(), (), 0
        self.editor.load(document.buffer, plain_text=is_csv_name(document.name))
        self.repaint()
        self.call_after_refresh(self.check_now)

    def check_soon(self) -> None:
        """After a pause in the typing, which is longer for a deck that is slow to read."""
        self._stop_checking()
        if not self.editor.is_amid_value:
            self._timer = self.set_timer(_PAUSE_SECONDS + min(self.check.seconds, 0.4), self.check_now)

    def check_now(self, *, waiting: bool = False) -> None:
        self._stop_checking()
        document = self._document
        versions = document.buffer.version, document.buffer.shape_version
        request = document.buffer.deck(), document.program, document.options, versions, self.check.in_order
        if waiting:
            self._checked(check_deck(*request))
        else:
            self.checking.start(lambda ticket: check_deck(*request, ticket.check), self._checked)

    def catch_up(self, *, exactly: bool = False) -> None:
        """Bring the check up to date. In a long deck, unless `exactly`, only if cards have moved."""
        buffer, check = self.editor.buffer, self.check
        is_needed = (
            exactly or check.seconds < _UNNOTICED_SECONDS or check.shape_version != buffer.shape_version
        )
        if check.version != buffer.version and is_needed:
            self.check_now(waiting=True)

    def read_fields(self, must: bool = False, *, exactly: bool = False) -> None:
        """Bring the editor's fields up to date, with no checks, if that is quick or they `must` be known."""
        editor, buffer, parsed = self.editor, self.editor.buffer, self.editor.fields.parsed
        is_known = editor.fields.has_places_of(buffer, buffer.cursor.row)
        is_quick = parsed and len(buffer.cards) < _SMALL_DECK_CARDS and self._read_seconds < _KEY_SECONDS
        is_needed = exactly or (must and not is_known) or (is_quick and not editor.is_plain_text)
        is_behind = exactly and parsed and parsed.uses and not buffer.holds(parsed.deck)
        if (editor.fields.version == buffer.version and not is_behind) or not is_needed:
            return
        from ....decks.cards.card_edit import read_fields
        from ....decks.csv_input.cell_map import CellMap

        versions, start = (buffer.version, buffer.shape_version), time.thread_time()
        if editor.is_plain_text:
            cells = CellMap(buffer.cards, self._document.options)
            editor.set_marks(Fields(*versions, parsed, cells), editor.problems)
        elif parsed and parsed.program.name == self._document.program:
            parsed = read_fields(buffer.deck(), parsed.program, self._document.options)
            self._read_seconds = time.thread_time() - start
            editor.set_marks(Fields(*versions, parsed), editor.problems)
        else:
            self.check_now(waiting=True)

    def checked(self, *, exactly: bool = False) -> Check:
        self.catch_up(exactly=exactly)
        return self.check

    def show_problems(self, problems: Sequence[Diagnostic]) -> None:
        shortfall = self.check.shortfall if self.check.version == self.editor.buffer.version else None
        if shortfall and shortfall.problem not in problems:
            last = shortfall.problem.place.card if shortfall.is_raised else len(self.editor.buffer.cards) + 1
            kept = (it for it in problems if it.place.card <= last or not self._is_here(it))
            problems = [shortfall.problem, *kept]
        self.problems = sorted(problems, key=lambda problem: problem.severity)
        by_card: dict[int, list[Diagnostic]] = {}
        for problem in filter(self._is_here, problems):
            by_card.setdefault(problem.place.card, []).append(problem)
        self.editor.set_marks(self.editor.fields, by_card)
        self._list_problems()
        self.cursor_moved()

    def repaint(self) -> None:
        self._list_outline()
        self.show_problems(self.problems)

    def cursor_moved(self) -> None:
        editor, width = self.editor, self._status.size.width
        row = editor.buffer.cursor.row
        self._ruler.show(*ruler_lines(editor, width))
        self._status.show(*status_lines(editor, width))
        if self.screen.focused is editor:
            self.outline.choose(bisect_right(self.check.outline, row + 1, key=lambda line: line.card) - 1)

    def go_to_chosen(self) -> None:
        if self.screen.focused is self.outline and self.check.outline:
            self.editor.move_to(0, 0)
            self.editor.go_to_row(self.check.outline[self.outline.chosen].card - 1)
        elif self.screen.focused is self.problem_list and self._problem_rows:
            problem = self._problem_rows[self.problem_list.chosen][0]
            if not self._is_here(problem):
                self.messenger.tell(f"That problem is in {problem.place.file}, not in the deck.", "warning")
                return
            self.editor.arrive(problem.place.card - 1, problem.place.column - 1)
        self._focus_editor()

    def fix(self) -> None:
        """The chosen problem, else the one at the cursor, else the first that has a fix."""
        self.catch_up(exactly=True)
        row, column = self.editor.buffer.cursor
        candidates = list(filter(self._has_fix, self.problems))
        candidates.sort(
            key=lambda it: (it.place.card != row + 1, not it.place.column <= column + 1 <= it.place[3])
        )
        if self.screen.focused is self.problem_list and self._problem_rows:
            candidates = [it for it in candidates if it == self._problem_rows[self.problem_list.chosen][0]]
        if candidates:
            self._focus_editor()
            self.actions.fix(candidates[0])
            if self.check.version != self.editor.buffer.version:
                # The next check may take a while.
                self.show_problems([it for it in self.problems if it != candidates[0]])
        elif other := next((it for it in self.problems if it.fix and not self._is_here(it)), None):
            where = f"line {other.place.card} of {other.place.file}"
            self.messenger.tell(
                f"Only the open file is changed here. In {where}, write {str(other.fix).strip()}."
            )
        else:
            self.messenger.tell("No problem here has just one fix.")

    def replace_all(self, cards: Sequence[str]) -> None:
        self.editor.replace_all(cards)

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

        self.messenger.ask(
            Prompt("Find text, a field's name, unit or meaning, or a name in the outline", self._sought),
            self._find,
        )

    def _find(self, sought: str) -> None:
        from .finder import find

        self._sought = sought
        self.read_fields(must=True)
        parsed = self.editor.fields.parsed
        if found := find(sought, self.editor, outline_of(parsed) if parsed else []):
            self.editor.arrive(*found)
        else:
            self.messenger.tell(f"'{sought}' is not in the deck.", "warning")

    def _parsed_now(self) -> ParsedDeck | None:
        self.read_fields(exactly=True)
        return self.editor.fields.parsed

    def _has_fix(self, problem: Diagnostic) -> bool:
        is_shortfall = self.check.shortfall and problem == self.check.shortfall.problem
        has_one = problem.fix or problem.swap_with or problem.kind == Kind.FREE_FORM or is_shortfall
        return bool(has_one) and self._is_here(problem)

    def _stop_checking(self) -> None:
        self.checking.cancel()
        if self._timer:
            self._timer.stop()
            self._timer = None

    def _checked(self, check: Check) -> None:
        before, self.check = self.check, check
        if check.parsed and not before.parsed and not check.parsed.program.layouts:
            self.editor.is_plain_text = self.editor.inserts = True
        cells = check.cells if self.editor.is_plain_text else None
        self.editor.set_marks(
            Fields(check.version, check.shape_version, check.parsed, cells), self.editor.problems
        )
        if check.outline != before.outline:
            self._list_outline()
        self.show_problems(check.diagnostics)
        if before.version < 0 and (self._document.remark or not check.parsed):
            advice = "" if check.parsed else " Ctrl+U chooses the program that is to read this file."
            self.messenger.tell((self._document.remark + advice).strip(), "warning" if advice else "")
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
        width = self._status.size.width - 3
        rows = problem_rows(self.problems, self._document.name, width, self.inks, self._has_fix)
        if rows != self._problem_rows:
            self._problem_rows = rows
            self.problem_list.set_rows(len(rows), lambda index: rows[index][1])
            self.problem_list.styles.height = min(len(rows), max(_MOST_PROBLEM_LINES, self.size.height // 5))
        if not rows and self.screen.focused is self.problem_list:
            self._focus_editor()
        self.problem_list.display = bool(rows)
