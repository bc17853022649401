"""A printout's line in half a screen."""

from __future__ import annotations

import re

from rich.text import Text

_CUT = "…"


def fitted(line: Text, focus: int, width: int, shift: int, *, tight: bool) -> Text:
    """`width` columns that show the word or figure at `focus`, moved by `shift`.

    `tight` leaves single blanks. A cut is marked and, where it can, falls between figures.
    """
    if tight:
        words = list(re.finditer(r"\S+", line.plain))
        focus = sum(len(word.group()) + 1 for word in words if word.end() <= focus)
        line = Text(" ").join(line[word.start() : word.end()] for word in words)
    plain = line.plain
    focus_end = len(plain) if (blank := plain.find(" ", focus)) < 0 else blank
    start = 0 if len(plain) <= width or focus_end < width - 1 else min(focus_end + 3 - width, focus)
    start = max(min(start + shift, len(plain) - 1), 0) if len(plain) > width else 0
    if start and (blank := plain.find(" ", start - 1, start + width // 2)) >= 0:
        start = blank + 1
    text = Text.assemble(_CUT, line[start:]) if start else line.copy()
    if len(text) > width:
        blank = text.plain.rfind(" ", width // 2, width)
        text = Text.assemble(text[: blank if blank > 0 else width - 1], _CUT)
    text.pad_right(width - len(text))
    return text
