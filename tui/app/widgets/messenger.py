"""How a part of the app speaks to the user: the message line, dialogs and the clipboard."""

from __future__ import annotations

import os
import textwrap
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rich.text import Text

from ...faults import describe_fault
from ...terminal import inert
from .drawing import Bar

if TYPE_CHECKING:
    from .dialogs import Dialog

Then = Callable[[], object]

# Terminals and tmux drop a longer OSC 52 message without a word.
_MOST_COPIED_BYTES = 74_000
_MOST_LINES = 3


class Messenger(Bar):
    """`on_news` is called after each message and each answer, when other bars may be out of date."""

    def __init__(self, open_dialog: Callable[[Dialog[Any]], None], on_news: Then) -> None:
        super().__init__()
        self._open_dialog, self._on_news = open_dialog, on_news
        self._outlasts_keys = False

    def tell(self, words: str, severity: str = "", *, outlasts_keys: bool = False) -> None:
        """Shown until the next key, or else until the next message."""
        self._outlasts_keys = outlasts_keys
        ink = self.inks.severity.get(severity, self.inks.accent)
        lines = textwrap.wrap(inert(words), max(self.app.size.width - 2, 20), max_lines=_MOST_LINES)
        self.show(*(Text.assemble((f" {line}", ink)) for line in lines))
        self.styles.height = max(len(lines), 1)
        self._on_news()

    def clear(self) -> None:
        """What was said in one view is not shown in the next."""
        self.show()
        self.styles.height = 1

    def key_pressed(self) -> None:
        if self.texts and not self._outlasts_keys:
            self.tell("")

    def report_failure(self, failure: Exception) -> None:
        self.tell(f"Stopped by {describe_fault(failure)}", "error")

    def ask(self, dialog: Dialog[Any], on_answer: Callable[[Any], object] = lambda _: None) -> None:
        def answered(answer: object) -> None:
            on_answer(answer)
            self._on_news()

        dialog.on_answer = answered
        self._open_dialog(dialog)

    def choose(self, heading: str, words: str, actions: dict[str, Then]) -> None:
        from .dialogs import Question

        self.ask(Question(heading, words, *actions), lambda choice: actions[choice]())

    def confirm_overwrite(self, path: Path, write: Then) -> None:
        if os.path.lexists(path):
            self.choose("Overwrite?", f"{path} exists.", {"Cancel": lambda: None, "Overwrite": write})
        else:
            write()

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
