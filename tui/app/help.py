"""F1 help and the command palette."""

from __future__ import annotations

from itertools import groupby
from typing import Any

from rich.text import Text

from .widgets.dialogs import Choice, Page, Picker
from .widgets.inks import Inks
from .widgets.keymap import Keymap

_INTRODUCTION = """\
A deck is a stack of cards, one to a line. Each value has its own columns,
shaded in turn; the lines under the deck say what the one at the cursor is.
Press Tab until you reach a value, type a new one, and run with Ctrl+R.
A run opens on its summary (F10). F3 to F6 show the rest, and Esc brings you
back. Arrows, Home, End, PgUp and PgDn move and scroll everywhere.
"""


def help_page(keymap: Keymap[Any], inks: Inks) -> Page:
    text = Text(_INTRODUCTION)
    for scope, listed in groupby(keymap.titled(), key=lambda pair: pair[0]):
        text.append(f"\n{scope}\n", inks.strong)
        for _, command in listed:
            text.append(f" {', '.join(command.key_names) or '(palette)':<15}", inks.key)
            text.append(f"{command.title}\n")
    return Page("magdeck help", text)


def palette(keymap: Keymap[Any], scopes: tuple[str, ...]) -> Picker:
    """Every command; those of `scopes`, which apply where the focus is, come first."""
    ordered = sorted(keymap.titled(), key=lambda pair: pair[0] not in scopes)
    return Picker(
        "Commands", [Choice(it.title, ", ".join(it.key_names), (scope, it)) for scope, it in ordered]
    )
