"""The main screen: it lays out the panes, routes keys to commands, and passes news between its parts."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Any

from textual import events
from textual.app import ComposeResult
from textual.containers import Horizontal
from textual.screen import Screen
from textual.widget import Widget

from ...decks.problems import DeckError, counted, errors_in
from . import chrome
from .documents.document import Document
from .documents.edit_keeper import EditKeeper
from .documents.state import Preferences
from .editor.deck_pane import DeckPane
from .results.results_pane import ResultsPane
from .results.runner import Run, Runner
from .what_if.what_if import WhatIf
from .widgets.drawing import Bar
from .widgets.inks import DARK, LIGHT, Inks
from .widgets.keymap import Command, Keymap
from .widgets.line_view import LineView, RowList
from .widgets.messenger import Messenger, Then
from .widgets.scopes import ANYWHERE, DECK, LISTS, RESULTS, SUMMARY

if TYPE_CHECKING:
    from .documents.file_actions import FileActions
    from .results.exports import Exports
    from .results.pass_on import Chain
    from .results.run_choices import RunChoices
    from .suite.suites import Suites
    from .widgets.dialogs import Dialog

_OUTLINE_FROM_COLUMNS = 106
_RESULTS_FROM_COLUMNS = 140
_BOTH_FROM_COLUMNS = 200

# Over a slow line Esc and a digit may arrive together, which Textual takes for a Mac's Option and that digit.
_ESCAPED_DIGITS = dict(zip("º¡™£¢∞§¶•ª", "0123456789", strict=True))

_WELCOME = "Tab goes from value to value. Type a new one, then press Ctrl+R to run."


class Workbench(Screen[None], inherit_bindings=False):
    AUTO_FOCUS = ""

    def __init__(
        self,
        document: Document,
        preferences: Preferences,
        keymap: Keymap[Workbench],
        open_dialog: Callable[[Dialog[Any]], None],
        *,
        ascii_only: bool,
    ) -> None:
        super().__init__()
        self.document, self.preferences, self._keymap = document, preferences, keymap
        self.messenger = messenger = Messenger(open_dialog, self.refresh_bars)
        self.deck = DeckPane(
            document,
            messenger,
            on_edit=self._deck_changed,
            on_check=self._deck_checked,
            focus_editor=self.show_deck,
        )
        self.runner = Runner(
            lambda: self.document,
            messenger,
            on_run=self._ran,
            on_refusal=self._refused,
            on_progress=self.refresh_bars,
        )
        self.results = ResultsPane(self.runner, messenger, self.refresh_bars, ascii_only=ascii_only)
        self.what_if = WhatIf(
            self.runner,
            messenger,
            self.deck,
            self.results,
            show=self.show,
            on_change=self._deck_changed,
            ascii_only=ascii_only,
        )
        self.keeper = EditKeeper(lambda: self.document, messenger, self.switch_to)
        self.is_in_results = self._is_zoomed = False
        self._active_tab = DECK
        self._title, self._tabs, self._keys = Bar(shaded=True), Bar(), Bar(shaded=True)

    # These load their dialogs on first use, so that the first screen does not wait for them.
    @cached_property
    def files(self) -> FileActions:
        from .documents.file_actions import FileActions

        return FileActions(
            lambda: self.document,
            self.messenger,
            self.preferences,
            parse=lambda: self.deck.checked(exactly=True).parsed,
            load=self.load,
            on_save=self._deck_saved,
        )

    @cached_property
    def choices(self) -> RunChoices:
        from .results.run_choices import RunChoices

        return RunChoices(lambda: self.document, self.messenger, self.deck.checked, self._deck_changed)

    @cached_property
    def exports(self) -> Exports:
        from .results.exports import Exports

        return Exports(self.runner, self.results, self.messenger)

    @cached_property
    def chain(self) -> Chain:
        from .results.pass_on import Chain

        return Chain(self.runner, self.messenger, self.switch_to)

    @cached_property
    def suites(self) -> Suites:
        from .suite.suites import Suites

        def run_and_show(scope: str) -> None:
            self.show(scope)
            self.runner.run()

        return Suites(lambda: self.document, self.messenger, self.switch_to, run_and_show)

    @property
    def focused_lines(self) -> LineView:
        return self.focused if isinstance(self.focused, LineView) else self.deck.editor

    @property
    def inks(self) -> Inks:
        return self.deck.inks

    @property
    def scopes(self) -> tuple[str, ...]:
        return (*getattr(self.focused, "scopes", ()), ANYWHERE)

    def compose(self) -> ComposeResult:
        yield from (self._title, self._tabs, Horizontal(self.deck, self.results), self.messenger, self._keys)

    def on_mount(self) -> None:
        self.load(self.document)
        self.call_after_refresh(self.keeper.offer, quietly=True)

    def on_resize(self) -> None:
        self._arrange()

    def on_descendant_focus(self, event: events.DescendantFocus) -> None:
        if event.widget is self.focused:
            self._focus_on(event.widget)

    def take_key(self, event: events.Key) -> None:
        self.messenger.key_pressed()
        if self.focused is not self.deck.editor and (digit := _ESCAPED_DIGITS.get(event.character or "")):
            self.back()
            event = events.Key(digit, digit)
        if command := self._keymap.command_for(event.key, self.scopes):
            self.perform(command)
        elif event.is_printable and event.character:
            if self.focused is self.deck.editor:
                self.deck.editor.take_text(event.character)
            elif self.focused is self.results.plots.lines:
                self.results.plots.take_text(event.character)

    def on_mouse_down(self) -> None:
        self.deck.editor.end_value()

    def take_paste(self, text: str) -> None:
        if self.focused is self.deck.editor:
            self.deck.editor.paste(text)

    def perform(self, command: Command[Workbench]) -> None:
        if not command.is_typing:
            self.deck.editor.end_value()
        command.action(self)
        self.refresh_bars()

    def refresh_bars(self) -> None:
        inks, width, results = self.inks, self.size.width, self.results
        active = results.current.SCOPE if self.is_in_results else DECK
        if active != self._active_tab:
            self._active_tab = active
            self.messenger.clear()
        tabs, status = chrome.tab_buttons(
            active, self.show, self.runner, results.compare.badge(), inks, width
        )
        self._title.show(chrome.title_line(self.document, self.deck, self.runner, status, width))
        self._tabs.show_buttons(tabs)
        has_fields = self.is_in_results or not self.deck.editor.is_plain_text
        here = self._keymap.within(self.scopes[:-1]) if has_fields else []
        self._keys.show_buttons(
            chrome.key_buttons(self._keymap.by_scope[ANYWHERE], here, self.perform, inks, width)
        )
        results.current.refresh_caption()

    def load(self, document: Document) -> None:
        self.document = document
        self.runner.forget()
        self.results.clear()
        self.results.select(SUMMARY)
        self.deck.load(document)
        self.show_deck()
        self.messenger.tell("" if self.deck.editor.is_plain_text else _WELCOME, outlasts_keys=True)
        self.keeper.keep_now()
        if document.path and document.disk_digest:
            self.call_after_refresh(self.preferences.remember, document.path)

    def _deck_changed(self) -> None:
        self.deck.check_soon()
        self.keeper.keep_soon()
        self.refresh_bars()

    def _deck_checked(self) -> None:
        # Once known, the program stays, whatever a half-made edit looks like.
        if self.deck.check.parsed:
            self.document.program = self.deck.check.parsed.program.name
        self.runner.run_if_live(self.deck.check.diagnostics)
        self.refresh_bars()

    def _deck_saved(self) -> None:
        self.keeper.keep_now()
        self.deck.check_soon()
        if self.document.path:
            self.preferences.remember(self.document.path)

    def _ran(self, run: Run) -> None:
        if run.is_single and not self.runner.is_stale:
            self.deck.show_problems(run.result.diagnostics)
        self.results.show_run()
        if self.runner.may_take_focus and not self.results.display:
            self.show(self.results.current.SCOPE)

    def _refused(self, refusal: DeckError) -> None:
        parsed = self.deck.checked(exactly=True).parsed
        self.deck.show_problems(refusal.diagnostics)
        if self.runner.may_take_focus and not parsed:
            self.choices.program()
            return
        if self.runner.may_take_focus:
            self.show_deck()
        errors = counted(len(errors_in(refusal.diagnostics)), "error")
        self.messenger.tell(f"Not run: {errors}. F8 goes to the list.", "error")

    def switch_to(self, document: Document, then: Then = lambda: None) -> None:
        self.files.switch_to(document, then)

    def edit_outside(self) -> None:
        self.keeper.keep_now()
        self.files.edit_outside(self.deck.replace_all)

    def quit(self) -> None:
        def leave() -> None:
            self.keeper.leave()
            self.app.exit()

        if self.exports.writing.is_busy:
            self.messenger.tell("A file is still being written; quit when it is done.", "warning")
        else:
            self.files.once_safe(leave)

    def show(self, scope: str) -> None:
        if scope != DECK:
            self.results.select(scope)
        self._focus_on(self.deck.editor if scope == DECK else self.results.current.lines)

    def show_deck(self) -> None:
        self.show(DECK)

    def show_outline(self) -> None:
        self.deck.catch_up()
        self._toggle_list(self.deck.outline, "There are no card groups to outline.")

    def show_problems(self) -> None:
        self.deck.catch_up(exactly=True)
        self._toggle_list(self.deck.problem_list, "There are no problems.")

    def back(self) -> None:
        if self.runner.running.is_busy:
            self.runner.cancel()
        elif self.focused is self.deck.editor:
            self.deck.editor.arrive_again()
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

        self.messenger.ask(help_page(self._keymap, self.inks))

    def palette(self) -> None:
        from .help import palette

        self.messenger.ask(palette(self._keymap, self.scopes), lambda chosen: self._perform_in(*chosen))

    def _perform_in(self, scope: str, command: Command[Workbench]) -> None:
        if scope not in self.scopes:
            if scope == LISTS:
                self.show_problems() if self.deck.problems else self.show_outline()
                return
            self.show(self.results.current.SCOPE if scope == RESULTS else scope)
        self.perform(command)

    def _toggle_list(self, rows: RowList, if_empty: str) -> None:
        if self.focused is rows:
            self.show_deck()
        elif rows.line_count:
            self._focus_on(rows)
        else:
            self.messenger.tell(if_empty)

    def _focus_on(self, widget: Widget) -> None:
        before = self.focused
        self.is_in_results = self.results in widget.ancestors
        self._arrange(widget)
        self.set_focus(widget, scroll_visible=False)
        if widget is self.deck.editor and before is not widget:
            self.deck.editor.arrive_again()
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
