"""The main screen: it lays out the panes, routes keys to commands, and passes news between its parts."""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Iterable
from functools import cached_property
from operator import attrgetter
from typing import TYPE_CHECKING, Any, cast

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.containers import Horizontal
from textual.screen import Screen
from textual.widget import Widget

from ..faults import describe_fault
from ..terminal import inert
from . import chrome
from .commands import ANYWHERE, COMPARE, DECK, LISTS, PLOTS, PRINTOUT, RESULTS, TABLES, Command, command_for
from .documents.document import Document
from .documents.edit_keeper import EditKeeper
from .documents.state import Preferences
from .editor.deck_pane import DeckPane
from .results.results_pane import ResultsPane
from .results.runner import Runner
from .widgets.drawing import Bar
from .widgets.inks import DARK, LIGHT, Inks

if TYPE_CHECKING:
    from .app import Magdeck
    from .documents.file_actions import FileActions
    from .results.exports import Exports
    from .results.run_choices import RunChoices
    from .widgets.dialogs import Dialog

# Terminals and tmux drop a longer OSC 52 message without a word.
_MOST_COPIED_BYTES = 74_000
_MOST_MESSAGE_LINES = 3
_OUTLINE_FROM_COLUMNS = 106
_RESULTS_FROM_COLUMNS = 140
_BOTH_FROM_COLUMNS = 200

_WELCOME = "Tab goes from value to value. Type a new one, then press Ctrl+R to run."


class Workbench(Screen[None], inherit_bindings=False):
    AUTO_FOCUS = ""

    def __init__(self, document: Document, preferences: Preferences, *, ascii_only: bool) -> None:
        super().__init__()
        self.document, self.preferences, self.ascii_only = document, preferences, ascii_only
        self.deck, self.results = DeckPane(document.buffer), ResultsPane()
        self.runner, self.keeper = Runner(self), EditKeeper(self)
        self.is_in_results = self.is_leaving = self._is_zoomed = False
        self._title, self._tabs = Bar(shaded=True), Bar()
        self.message, self._keys = Bar(), Bar(shaded=True)

    # These three load their dialogs on first use, so that the first screen does not wait for them.
    @cached_property
    def files(self) -> FileActions:
        from .documents.file_actions import FileActions

        return FileActions(self)

    @cached_property
    def choices(self) -> RunChoices:
        from .results.run_choices import RunChoices

        return RunChoices(self)

    @cached_property
    def exports(self) -> Exports:
        from .results.exports import Exports

        return Exports(self)

    @property
    def inks(self) -> Inks:
        return self.deck.inks

    @property
    def scopes(self) -> tuple[str, ...]:
        return (*getattr(self.focused, "scopes", ()), ANYWHERE)

    def compose(self) -> ComposeResult:
        yield from (self._title, self._tabs, Horizontal(self.deck, self.results), self.message, self._keys)

    def on_mount(self) -> None:
        self.load(self.document)
        self.call_after_refresh(self.keeper.offer, quietly=True)

    def on_resize(self) -> None:
        self._arrange()

    def on_descendant_focus(self, event: events.DescendantFocus) -> None:
        if event.widget is self.focused:
            self._focus_on(event.widget)

    def take_key(self, event: events.Key) -> None:
        if self.message.texts and not self._is_welcoming:
            self.tell("")
        if command := command_for(event.key, self.scopes):
            self.perform(command)
        elif event.is_printable and event.character:
            if self.focused is self.deck.editor:
                self.deck.editor.take_text(event.character)
            elif self.focused is self.results.plots.lines:
                self.results.plots.take_text(event.character)

    def take_paste(self, text: str) -> None:
        if self.focused is self.deck.editor:
            self.deck.editor.paste(text)

    def perform(self, command: Command) -> None:
        attrgetter(command.action)(self)()
        self.refresh_bars()

    def ask(self, dialog: Dialog[Any], on_answer: Callable[[Any], object] = lambda _: None) -> None:
        def answered(answer: object) -> None:
            on_answer(answer)
            self.refresh_bars()

        dialog.on_answer = answered
        cast("Magdeck", self.app).open_dialog(dialog)

    def tell(self, words: str, severity: str = "") -> None:
        """Shown until the next key."""
        ink = self.inks.severity.get(severity, self.inks.accent)
        lines = textwrap.wrap(inert(words), max(self.app.size.width - 2, 20), max_lines=_MOST_MESSAGE_LINES)
        self.message.show(*(Text.assemble((f" {line}", ink)) for line in lines))
        self.message.styles.height = max(len(lines), 1)
        self.refresh_bars()

    def report_failure(self, failure: Exception) -> None:
        self.tell(f"Stopped by {describe_fault(failure)}", "error")

    def copy_lines(self, lines: Iterable[str], what: str) -> None:
        kept: list[str] = []
        size = 0
        for line in lines:
            size += len(line.encode(errors="replace")) + 1
            if size > _MOST_COPIED_BYTES:
                what = f"only the first {len(kept):,} lines; save to a file for all"
                break
            kept.append(line + "\n")
        if kept:
            self.app.copy_to_clipboard("".join(kept))
        self.tell(f"Copied {what}." if kept else "There is nothing here to copy.")

    def refresh_bars(self) -> None:
        self._title.show(chrome.title_line(self))
        self._tabs.show_buttons(chrome.tab_buttons(self))
        self._keys.show_buttons(chrome.key_buttons(self))
        self.results.current.refresh_caption()

    def load(self, document: Document) -> None:
        self.document = document
        self.runner.forget()
        self.results.clear()
        self.results.select(PRINTOUT)
        self.deck.load()
        self.show_deck()
        self.tell("" if self.deck.editor.is_plain_text else _WELCOME)
        self.keeper.keep_now()
        if document.path and document.disk_digest:
            self.call_after_refresh(self.preferences.remember, document.path)

    def deck_changed(self) -> None:
        self.deck.check_soon()
        self.keeper.keep_soon()
        self.refresh_bars()

    def deck_checked(self) -> None:
        # Once known, the program stays, whatever a half-made edit looks like.
        if self.deck.check.reading:
            self.document.program = self.deck.check.reading.program.name
        self.runner.run_if_live()
        self.refresh_bars()

    def deck_saved(self) -> None:
        self.keeper.keep_now()
        self.deck.check_soon()
        if self.document.path:
            self.preferences.remember(self.document.path)

    def leave(self) -> None:
        self.is_leaving = True
        self.keeper.keep_now(clear=True)
        self.app.exit()

    def show(self, scope: str) -> None:
        if scope != DECK:
            self.results.select(scope)
        self._focus_on(self.deck.editor if scope == DECK else self.results.current.lines)

    def show_deck(self) -> None:
        self.show(DECK)

    def show_printout(self) -> None:
        self.show(PRINTOUT)

    def show_plots(self) -> None:
        self.show(PLOTS)

    def show_tables(self) -> None:
        self.show(TABLES)

    def show_compare(self) -> None:
        self.show(COMPARE)

    def show_outline(self) -> None:
        self.deck.catch_up()
        self._toggle_list(self.deck.outline, "There are no card groups to outline.")

    def show_problems(self) -> None:
        self.deck.catch_up(exactly=True)
        self._toggle_list(self.deck.problem_list, "There are no problems.")

    def bring_results_into_view(self) -> None:
        if not self.results.display:
            self.show(self.results.current.SCOPE)

    def back(self) -> None:
        if self.runner.running.is_busy:
            self.runner.cancel()
        elif self.focused is self.deck.editor:
            self.deck.editor.move_by(0)
        else:
            self.show_deck()

    def toggle_zoom(self) -> None:
        self._is_zoomed = not self._is_zoomed
        self._arrange()

    def toggle_theme(self) -> None:
        self.preferences.light = not self.preferences.light
        self.preferences.store()
        self.app.theme = (LIGHT if self.preferences.light else DARK).name
        self.deck.repaint()
        self.results.show_run()

    def help(self) -> None:
        from .help import help_page

        self.ask(help_page(self.inks))

    def palette(self) -> None:
        from .help import palette

        self.ask(palette(self.scopes), lambda chosen: self._perform_in(*chosen))

    @property
    def _is_welcoming(self) -> bool:
        return self.message.texts[0].plain.strip() == _WELCOME

    def _perform_in(self, scope: str, command: Command) -> None:
        if scope not in self.scopes:
            if scope == LISTS:
                self.show_problems() if self.deck.problems else self.show_outline()
                return
            self.show(self.results.current.SCOPE if scope == RESULTS else scope)
        self.perform(command)

    def _toggle_list(self, rows: Any, if_empty: str) -> None:
        if self.focused is rows:
            self.show_deck()
        elif rows.line_count:
            self._focus_on(rows)
        else:
            self.tell(if_empty)

    def _focus_on(self, widget: Widget) -> None:
        before = self.focused
        self.is_in_results = self.results in widget.ancestors
        self._arrange(widget)
        self.set_focus(widget, scroll_visible=False)
        for changed in (before, widget):
            if changed:
                changed.refresh()
        self.refresh_bars()

    def _arrange(self, focused: Widget | None = None) -> None:
        width = self.app.size.width
        is_shared = width >= _RESULTS_FROM_COLUMNS and not (self._is_zoomed and self.is_in_results)
        has_room = width >= _BOTH_FROM_COLUMNS or _OUTLINE_FROM_COLUMNS <= width < _RESULTS_FROM_COLUMNS
        self.deck.display = is_shared or not self.is_in_results
        self.results.display = is_shared or self.is_in_results
        self.deck.outline.display = has_room or (focused or self.focused) is self.deck.outline
        self.deck.set_class(is_shared, "shared")
        self.deck.set_class(self.deck.outline.display, "outlined")
        self.refresh_bars()
