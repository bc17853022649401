"""A sweep's table as lines of text."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

from ..output.result import Table
from ..output.summary import value_text

OK = "ok"
DIGITS = 7
# The lines of a summary that say what was run, and not what was found.
SWEEP_TOPIC, CASE_TOPIC = TOPICS_OF_THE_PLAN = "Sweep", "Case"

# Less than this share of the largest value is rounding noise.
_NOISE = 1e-12
_NOTE_WIDTH = 79


def cell_text(value: Any) -> str:
    return "-" if value is None else " ".join(value_text(value, DIGITS).split())


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def without_noise(vector: Sequence[Any]) -> list[Any]:
    """For the eye: an element that is mere rounding beside the largest reads as 0."""
    floor = _NOISE * max((abs(it) for it in vector if is_number(it) and math.isfinite(it)), default=0)
    return [0.0 if isinstance(it, float) and abs(it) < floor else it for it in vector]


def table_lines(table: Table, swept: int) -> Iterator[str]:
    """The first `swept` columns are the settings, and the last is the status.

    A run without values says why in their place. Any other remark is a numbered note below.
    """
    heads = [table.columns, *[table.units] * any(table.units)]
    rows = [[cell_text(cell) for cell in row] for row in table.rows()]
    widths = [max(map(len, column)) for column in zip(*heads, *rows, strict=True)]
    for *cells, last in heads:
        yield "  ".join([*map(str.rjust, cells, widths), last]).rstrip()
    notes: dict[str, int] = {}
    for *cells, status in rows:
        if all(cell == "-" for cell in cells[swept:]):
            del cells[swept:]
        elif status != OK:
            status = f"{status.partition(':')[0]} [{notes.setdefault(status, len(notes) + 1)}]"
        yield "  ".join([*map(str.rjust, cells, widths), status])
    yield from [""] * bool(notes)
    for note, number in notes.items():
        yield from textwrap.wrap(f"[{number}] {note}", _NOTE_WIDTH, subsequent_indent="    ")
