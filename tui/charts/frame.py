"""What surrounds a chart's data: the heading, the axes, and the lines of legend or readings below."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .canvas import BOLD, REVERSE, Canvas
from .look import Look
from .scales import Scale

LINES_AROUND = 3
_GAP = 3


class Entry(NamedTuple):
    """A part of the legend: a series' `key` in its `colour`, and words."""

    words: str
    key: str = ""
    colour: str = ""
    is_chosen: bool = False

    @property
    def width(self) -> int:
        return len(self.words) + (len(self.key) + 1 if self.key else 0)


@dataclass(frozen=True)
class Frame:
    """The data's area starts at column `left` of line 1."""

    x: Scale
    y: Scale
    left: int

    def area(self, canvas: Canvas) -> Canvas:
        return canvas.part(self.left, 1, self.x.cells, self.y.cells)

    def draw(self, canvas: Canvas, look: Look) -> None:
        grey, rule_row = look.palette.guide, 1 + self.y.cells
        canvas.put(np.s_[1:rule_row, self.left - 1], "│", grey)
        for row, label in self.y.ticks.items():
            canvas.write(1 + row, self.left - 1 - len(label), label)
            canvas.write(1 + row, self.left - 1, "┤", grey)
        rule = "".join("┬" if column in self.x.ticks else "─" for column in range(self.x.cells))
        canvas.write(rule_row, self.left - 1, "└" + rule, grey)
        free = 0
        for column, label in sorted(self.x.ticks.items()):
            start = min(self.left + column - (len(label) - 1) // 2, canvas.width - len(label))
            if start >= free:
                canvas.write(rule_row + 1, start, label)
                free = start + len(label) + 1

    def point_out(self, canvas: Canvas, column: int, row: int) -> None:
        """The cursor's cell, and an arrow to it on each axis."""
        if 0 <= column < self.x.cells:
            canvas.write(1 + self.y.cells, self.left + column, "▲", weight=BOLD)
            if 0 <= row < self.y.cells:
                canvas.write(1 + row, self.left - 1, "▶", weight=BOLD)
                canvas.weight[1 + row, self.left + column] = BOLD | REVERSE

    def write_below(self, canvas: Canvas, entries: Sequence[Entry], line_count: int) -> None:
        """Centred under the data. If some must be left out, the chosen one stays."""
        if len(flowed(entries, canvas.width)) > line_count:
            entries = _without_repeats(entries)
        lines = flowed(entries, canvas.width)
        if len(lines) > 1 and len(rest := flowed(entries[1:], canvas.width)) < line_count:
            lines = [[entries[0]], *_balanced(rest, canvas.width)]
        kept = list(entries)
        while len(lines) > line_count and len(kept) > 2:
            del kept[-2 if kept[-1].is_chosen else -1]
            lines = flowed([*kept, Entry(f"and {len(entries) - len(kept)} more")], canvas.width)
        for row, line in enumerate(lines[:line_count], LINES_AROUND + self.y.cells):
            width = sum(entry.width + _GAP for entry in line) - _GAP
            column = max(min(self.left + (self.x.cells - width) // 2, canvas.width - width), 0)
            for entry in line:
                canvas.write(row, column, entry.key, entry.colour, BOLD)
                column += entry.width - len(entry.words)
                canvas.write(row, column, entry.words, entry.colour, (BOLD | REVERSE) * entry.is_chosen)
                column += len(entry.words) + _GAP


def _without_repeats(entries: Sequence[Entry]) -> list[Entry]:
    """`curve 1, curve 2, curve 3` as `curve 1, 2, 3`, and `Bx model, By model` as `Bx, By model`."""
    shorter = list(entries[:1])
    for before, entry in pairwise(entries):
        first, _, rest = entry.words.partition(" ")
        repeats = before.key and before.words.startswith(f"{first} ") and rest[:1].isdigit()
        shorter.append(entry._replace(words=rest) if repeats and not entry.is_chosen else entry)
    for place, (entry, after) in enumerate(pairwise(list(shorter))):
        first, _, rest = entry.words.partition(" ")
        if entry.key and rest.isalpha() and after.words.partition(" ")[2] == rest and not entry.is_chosen:
            shorter[place] = entry._replace(words=first.rstrip(","))
    return shorter


def _balanced(lines: list[list[Entry]], width: int) -> list[list[Entry]]:
    """As many lines, as even in length as they can be."""
    entries = [entry for line in lines for entry in line]
    least = sum(entry.width for entry in entries) // len(lines)
    return next((it for room in range(least, width) if len(it := flowed(entries, room)) == len(lines)), lines)


def flowed(entries: Sequence[Entry], width: int) -> list[list[Entry]]:
    lines: list[list[Entry]] = []
    room = -1
    for entry in entries:
        if entry.width > room:
            lines.append([])
            room = width
        lines[-1].append(entry)
        room -= entry.width + _GAP
    return lines


def write_heading(canvas: Canvas, frame: Frame, y_label: str, title: str, right: str, end: int) -> None:
    """The y label over its axis, `right` so as to reach the column `end`, and the title between them."""
    start = max(frame.left - 1 - len(y_label) // 2, 1)
    free = start + len(y_label) + _GAP
    canvas.write(0, start, y_label)
    wanted = len(title) + (_GAP + len(right) if right else 0)
    if title:
        column = max(min(frame.left + (frame.x.cells - len(title)) // 2, canvas.width - wanted), free)
        canvas.write(0, column, title, weight=BOLD)
        free = column + len(title) + _GAP
    if free + len(right) <= canvas.width or not title:
        canvas.write(0, max(min(end, canvas.width) - len(right), free), right)
