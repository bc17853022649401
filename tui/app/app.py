"""The Textual application: themes, screen filters, and keys in the order they were typed."""

from __future__ import annotations

import time
from collections.abc import Awaitable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rich.segment import Segment
from textual import events
from textual.app import App
from textual.color import Color
from textual.filter import LineFilter, NoColor
from textual.screen import Screen

from ..terminal import to_ascii
from .commands import KEYMAP
from .documents.document import Document
from .documents.hangup import on_hangup
from .documents.state import Preferences
from .widgets.background import Ticket
from .widgets.inks import DARK, LIGHT
from .workbench import Workbench

if TYPE_CHECKING:
    from ...decks.suite.case_options import Choices
    from .widgets.dialogs import Dialog


class AsciiOnly(LineFilter):
    """Applied to every line on its way out, so that no widget can be missed."""

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [Segment(to_ascii(text), style, control) for text, style, control in segments]


class Magdeck(App[None], inherit_bindings=False):
    TITLE = "magdeck"
    CSS_PATH = "app.tcss"
    ENABLE_COMMAND_PALETTE = False
    ALLOW_SELECT = False

    def __init__(
        self, document: Document, *, ascii_only: bool = False, suite: tuple[Path, Choices] | None = None
    ) -> None:
        """`suite` is a folder of cases to begin with, and how to run them."""
        super().__init__()
        self._suite = suite
        self.animation_level = "none"
        # Textual's own answer to NO_COLOR is shades of grey, which are colours still.
        self._own_filters: list[LineFilter] = [NoColor()] if self.no_color else []
        self._own_filters += [AsciiOnly()] * ascii_only
        preferences = Preferences.load()
        self.register_theme(DARK)
        self.register_theme(LIGHT)
        self.theme = (LIGHT if preferences.light else DARK).name
        self.workbench = Workbench(document, preferences, KEYMAP, self._open_dialog, ascii_only=ascii_only)
        self._opening: Awaitable[object] | None = None

    def get_default_screen(self) -> Screen[None]:
        return self.workbench

    def get_line_filters(self) -> Sequence[LineFilter]:
        return [*super().get_line_filters(), *self._own_filters]

    def _open_dialog(self, dialog: Dialog[Any]) -> None:
        self._opening = self.push_screen(dialog)

    def on_mount(self) -> None:
        if self._suite:
            self.workbench.suites.open(*self._suite)
        if not self.is_headless:
            on_hangup(self.workbench.keeper.keep_now, self.exit)

    def on_unmount(self) -> None:
        self.workbench.keeper.close()

    async def on_event(self, event: events.Event) -> None:
        """Handle each key whole before the next.

        Textual sends typed characters and bound keys down different queues. Over a slow line keys
        arrive in bursts, and a character could overtake the Tab before it, into the wrong field.
        """
        if not isinstance(event, events.Key | events.Paste) or event.is_forwarded:
            await super().on_event(event)
            return
        if opening := self._opening:
            self._opening = None
            await opening
        self.app_focus = True
        Ticket.last_key_time = time.monotonic()
        try:
            if self.screen is not self.workbench:
                await self._to_dialog(event)
            elif isinstance(event, events.Paste):
                self.workbench.take_paste(event.text)
            else:
                self.workbench.take_key(event)
        except Exception as failure:
            # One failed command must not take the open deck down with it.
            self.workbench.messenger.report_failure(failure)

    async def _to_dialog(self, event: events.Key | events.Paste) -> None:
        typist = next((it for it in (self.focused, self.screen) if hasattr(it, "take_text")), None)
        if isinstance(event, events.Paste):
            getattr(typist, "paste", lambda _: None)(event.text)
        elif event.is_printable and typist:
            getattr(typist, "take_text")(event.character)  # noqa: B009
        elif event.key == "ctrl+q":
            while self.screen is not self.workbench:
                self.pop_screen()
            self.workbench.quit()
        elif active := self.screen.active_bindings.get(event.key):
            await self.run_action(active.binding.action, active.node)
