"""Which lines of a printout are pictures, whose symbols mean something by their columns.

They are told by their text alone, so that a printout from a file is treated like a run's.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .printout import PAGE_BREAK

# The x axis of a printer plot.
_RULE = re.compile(r" +(?=-*\+)[-+]{8,} *")


class Picture(NamedTuple):
    """A kind of printer map. Its top line is matched whole by the regular expression `top`.

    It goes on until a line that holds `until`, or to the end. If that line is on a new page, under a
    title at most, the map ends with its own page.
    """

    top: str
    until: str


def find_pictures(lines: Sequence[str], kinds: Sequence[Picture] = ()) -> list[range]:
    """The indexes of the lines of each map of these kinds, and of each plot that `printer_plot` drew."""
    found = [*_printer_plots(lines), *(span for kind in kinds for span in _maps(lines, kind))]
    return sorted(found, key=lambda span: span.start)


def y_axis_of(picture: Sequence[str]) -> int | None:
    """The index of the y axis in the lines of a printer plot; None for a map."""
    rule = next(filter(_RULE.fullmatch, picture[-2:]), None)
    return None if rule is None else _y_axis_above(rule)


def _y_axis_above(rule: str) -> int:
    return len(rule) - len(rule.lstrip()) - 1


def _printer_plots(lines: Sequence[str]) -> Iterator[range]:
    for index, line in enumerate(lines):
        if "+-" in line and _RULE.fullmatch(line):
            y_axis = _y_axis_above(line)
            top = index
            while top and (
                lines[top - 1][y_axis : y_axis + 1] in ("I", "i", "+") or lines[top - 1] == PAGE_BREAK
            ):
                top -= 1
            if top < index:
                # The rule and the labels of its ticks belong to the plot.
                yield range(top, min(index + 2, len(lines)))


def _maps(lines: Sequence[str], kind: Picture) -> Iterator[range]:
    is_top, ends = re.compile(kind.top, re.I).fullmatch, re.compile(kind.until, re.I).search
    top: int | None = None
    for index, line in enumerate(lines):
        if top is None:
            top = index if is_top(line.strip()) else None
        elif ends(line):
            yield range(top, _before_title(lines, top, index))
            top = None
    if top is not None:
        yield range(top, len(lines))


def _before_title(lines: Sequence[str], top: int, stop: int) -> int:
    printed = 0
    for index in reversed(range(top, stop)):
        printed += bool(lines[index].strip())
        if printed > 1:
            break
        if lines[index] == PAGE_BREAK:
            return index
    return stop
