"""Which rows are background readings, and when each row was read."""

from __future__ import annotations

import re
from enum import IntEnum

import numpy as np

from .....core.nearfield.probe import Array, Indices
from ....csv_input.cells import looks_numeric, split_cells
from ....csv_input.fields import BACKGROUND_NAMES
from ....csv_input.headings import words_of
from ....csv_input.table import Column, CsvTable
from .columns import ANGLE, BACKGROUND, CLOCK, FIELDS, RUN


class RowKind(IntEnum):
    READING = 0
    BACKGROUND = 1
    BEFORE = 2
    AFTER = 3


NO_RUN = -1

_BEFORE = frozenset({"before", "pre", "start", "initial"})
_AFTER = frozenset({"after", "post", "end", "final"})
_ALL_WORDS = BACKGROUND_NAMES | _BEFORE | _AFTER | {"reading", "field"}
_MAY_MARK = re.compile("|".join(sorted(BACKGROUND_NAMES | _BEFORE | _AFTER)), re.IGNORECASE)
_FLAGS = dict.fromkeys(("", "0", "no", "n", "false"), RowKind.READING) | dict.fromkeys(
    ("1", "yes", "y", "true", "x"), RowKind.BACKGROUND
)
_OF_NUMBERS_AND_TIMES = "0123456789.,:+-/ TZ"
_HOW_TO_MARK = "write 'background' in place of the angle or time if it is one, else reword this cell"


def row_kinds(table: CsvTable) -> Indices:
    """A word in place of the angle or time, or in a column of remarks, or a yes under `Background`."""
    _refuse_backgrounds_in_titles(table)
    kinds = np.zeros(len(table), np.intp)
    flag = table.optional_column(BACKGROUND)
    leading = [table.column(ANGLE)] if table.columns(ANGLE) else table.columns(CLOCK)
    worded = {column.index for column in leading if not table.is_all_numbers(column)}
    numeric = {column.index for column in table.known if column.quantity.units} - worded
    for index in sorted(set(range(len(table.headings))) - numeric):
        column = Column(index, table.headings[index] or "the cell", RUN, "", ())
        cells = table.texts(column)
        is_flag = flag is not None and index == flag.index
        # What every row says, such as `before` for a test before demagnetising, marks none of them.
        if not is_flag and not _may_mark(set(cells)):
            continue
        marking = {
            cell
            for cell in set(cells)
            if (_FLAGS.get(cell.lower()) != RowKind.READING if is_flag else _MAY_MARK.search(cell))
        }
        words = {cell: {word for word in words_of(cell) if not word.isdigit()} for cell in marking}
        for row, cell in enumerate(cells):
            if cell not in marking:
                continue
            has_angle = index not in worded and any(map(str.isdigit, table.rows[row][leading[0].index]))
            kind = _kind_of(words[cell], has_angle and not is_flag)
            if is_flag and not kind:
                kind = _FLAGS.get(cell.lower())
            if kind is None:
                table.error(row, column, f"which may or may not mark a background reading; {_HOW_TO_MARK}")
            else:
                kinds[row] = max(kinds[row], kind)
    return kinds


def _may_mark(cells: set[str]) -> bool:
    return len(cells) > 1 and any(
        _MAY_MARK.search(cell) for cell in cells if cell.strip(_OF_NUMBERS_AND_TIMES)
    )


def _refuse_backgrounds_in_titles(table: CsvTable) -> None:
    for line in table.titles:
        cells = split_cells(line.text, table.delimiter)
        is_marked = any(_kind_of(set(words_of(cell)), has_angle=False) for cell in cells)
        if is_marked and sum(map(looks_numeric, cells)) >= len(FIELDS):
            table.problems.error(
                table.deck.place(line.card, 1, len(line.text)),
                f"row {line.card} holds a background above the header, which is row {table.header.card}; "
                "move it below, or delete it if it has been subtracted",
            )


def _kind_of(words: set[str], has_angle: bool) -> RowKind | None:
    """None if it cannot be told."""
    if not words <= _ALL_WORDS:
        return None if "background" in words else RowKind.READING
    if has_angle and not words & (BACKGROUND_NAMES - {"zero"}):
        return None if words & {"before", "after", "pre", "post", "zero"} else RowKind.READING
    if words & _BEFORE:
        return None if words & _AFTER else RowKind.BEFORE
    return (
        RowKind.AFTER
        if words & _AFTER
        else RowKind.BACKGROUND
        if words & BACKGROUND_NAMES
        else RowKind.READING
    )


def steps_in_time(kinds: Indices, runs: Indices) -> Array:
    """When each of one magnetometer's rows was read, if the file does not say: a step for each row.

    Runs follow each other. Background rows that stand together share a step.
    """
    is_reading = kinds == RowKind.READING
    readings = np.flatnonzero(is_reading)
    position, run = np.arange(len(kinds), dtype=float), runs.copy()
    for row in np.flatnonzero(~is_reading):
        own = readings[runs[readings] == runs[row]]
        among = own if own.size else readings
        # Some people put both backgrounds at the top, or both at the bottom.
        if kinds[row] == RowKind.AFTER and row < among[0]:
            position[row] = len(kinds)
        elif kinds[row] == RowKind.BEFORE and row > among[-1]:
            position[row] = -1
        if not own.size:
            above = np.searchsorted(readings, position[row])
            run[row] = runs[readings].max() if above == len(readings) else runs[readings[max(above - 1, 0)]]
    order = np.lexsort((position, run))
    is_new = is_reading[order][1:] | (np.diff(kinds[order]) != 0) | (np.diff(run[order]) != 0)
    steps = np.empty(len(kinds))
    steps[order] = np.concatenate([[0], np.cumsum(is_new)])
    return steps
