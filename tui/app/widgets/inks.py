"""The app's two themes, and the styles of what it draws itself."""

from __future__ import annotations

from functools import cache

from rich.style import Style
from textual.theme import Theme

# Greys and colours of the 256-colour palette, so that they are the same in any terminal that has it.
DARK = Theme(
    "magdeck-dark",
    primary="#d7af5f",
    accent="#87afd7",
    foreground="#dadada",
    background="#121212",
    surface="#1c1c1c",
    panel="#303030",
    error="#ff5f5f",
    warning="#ffd75f",
    success="#87d787",
    dark=True,
)
LIGHT = Theme(
    "magdeck-light",
    primary="#875f00",
    accent="#005faf",
    foreground="#1c1c1c",
    background="#ffffff",
    surface="#eeeeee",
    panel="#d0d0d0",
    error="#d70000",
    warning="#af5f00",
    success="#008700",
    dark=False,
)


class Inks:
    """Whatever has a colour also has a weight, a line or a word that tells the same."""

    def __init__(self, theme: Theme, *, colour: bool) -> None:
        faint, shades = (
            ("#8a8a8a", ("#262626", "#3a3a3a")) if theme.dark else ("#6c6c6c", ("#eeeeee", "#dadada"))
        )
        self.plain = Style(color=theme.foreground, bgcolor=theme.background)
        self.bar = Style(color=theme.foreground, bgcolor=theme.panel)
        self.faint = Style(color=faint, dim=not colour)
        self.strong = Style(bold=True)
        self.key = Style(color=theme.primary, bold=True)
        self.accent = Style(color=theme.accent)
        self.chosen = Style(color=theme.primary, bgcolor=theme.background, bold=True, reverse=True)
        self.cursor = Style(color=theme.foreground, bgcolor=theme.background, reverse=True)
        self.fields = Style(bgcolor=shades[0]), Style(bgcolor=shades[1], bold=not colour)
        self.good = Style(color=theme.success, bold=True)
        self.severity = {
            "error": Style(color=theme.error, bold=True),
            "warning": Style(color=theme.warning, bold=True),
        }
        self.underline = Style(underline=True)


@cache
def inks_for(theme_name: str, *, colour: bool) -> Inks:
    return Inks(LIGHT if theme_name == LIGHT.name else DARK, colour=colour)
