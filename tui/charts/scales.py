"""Axes measured in character cells.

A tick can only stand in the middle of a cell. So that ticks are evenly spaced and exactly where they say,
a scale gives a whole number of cells to each step, and takes the step that fills most of the room.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import Any

from ...decks.output.axes import Axis, fitted_axis, widened

CELL_ASPECT = 2

# How much of the room a step must gain, to be chosen over a rounder one.
_FACTORS = {1.0: 0.0, 2.0: 0.0, 5.0: 0.0, 2.5: 0.05, 4.0: 0.07, 3.0: 0.12}
_DEGREE_STEPS = {15.0: 0.0, 30.0: -0.05, 45.0: -0.05, 60.0: -0.05, 90.0: -0.07, 180.0: -0.05}


@dataclass(frozen=True)
class Span:
    """What an axis must show, in drawing coordinates. A `whole` axis counts something."""

    low: float
    high: float
    log: bool = False
    degrees: bool = False
    whole: bool = False

    @property
    def length(self) -> float:
        return self.high - self.low

    def between(self, low: float, high: float) -> Span:
        low, high = widened(low, high)
        return replace(self, low=low, high=high)

    def from_near_zero(self) -> Span:
        """Taken on to zero, if it only just stops short."""
        reach = 0 if self.log else self.length / 20
        low, high = 0.0 if 0 < self.low < reach else self.low, 0.0 if -reach < self.high < 0 else self.high
        return replace(self, low=low, high=high)

    def window(self, middle: float, length: float) -> Span:
        """So much of this span, as near to being about `middle` as its ends allow."""
        if length >= self.length:
            return self
        low = min(max(middle - length / 2, self.low), self.high - length)
        return self.between(low, low + length)


@dataclass(frozen=True)
class Scale:
    """`first` is the drawing coordinate of the middle of cell 0. `ticks` are labels by cell."""

    first: float
    per_cell: float
    cells: int
    ticks: dict[int, str]

    def position(self, drawn: Any) -> Any:
        return (drawn - self.first) / self.per_cell

    def cell(self, drawn: float) -> int:
        return math.floor(float(self.position(drawn)) + 0.5)

    def at(self, position: Any) -> Any:
        return self.first + position * self.per_cell

    def shows(self, drawn: float) -> bool:
        return 0 <= self.cell(drawn) < self.cells

    def flipped(self) -> Scale:
        last = self.cells - 1
        ticks = {last - cell: label for cell, label in self.ticks.items()}
        return Scale(self.at(last), -self.per_cell, self.cells, ticks)


def even_scale(span: Span, room: int, *, across: bool, least: int = 0) -> Scale:
    """The span in at most `room` cells, and at least `least`. Labels go `across`, or one to a row."""
    if span.log and span.length < 4:
        return _uneven_scale(span, room, across=across)
    fits = partial(_fits, span, room=room)
    step, cells_a_step = _best_step(span, room, span.length / (room - 1), fits, across=across)
    return _scale(span, step, step / cells_a_step, room, least)


def true_scales(x: Span, y: Span, columns: int, rows: int, least: tuple[int, int]) -> tuple[Scale, Scale]:
    """Scales on which a square is square."""
    finest_for_x = CELL_ASPECT * x.length / (columns - 1)

    def fits(per_row: float) -> bool:
        fits_x = per_row * (1 + 1e-9) >= finest_for_x and _fits(x, per_row / CELL_ASPECT, columns)
        return fits_x and _fits(y, per_row, rows)

    finest = max(y.length / (rows - 1), finest_for_x)
    step, rows_a_step = _best_step(y, rows, finest, fits, across=False, true_aspect=True)
    per_row = step / rows_a_step
    per_column = per_row / CELL_ASPECT
    # A cell is half as wide as it is tall, so half a step is a whole number of columns too.
    multiples = (0.5, 1, 2, 4, 5, 10, 20)[_tick_count(x, step) >= 3 :]
    x_step = next(
        multiple * step
        for multiple in multiples
        if multiple == 20 or multiple * step / per_column >= _label_room(x, multiple * step)
    )
    return _scale(x, x_step, per_column, columns, least[0]), _scale(y, step, per_row, rows, least[1])


def _best_step(
    span: Span,
    room: int,
    finest: float,
    fits: Callable[[float], bool],
    *,
    across: bool,
    true_aspect: bool = False,
) -> tuple[float, int]:
    """A step, and its cells. `fits` takes the size of a cell, and the best size is about `finest`."""
    liked = min(12, room / 3) if across else min(max(room / 4.5, 2), 6)
    choices = []
    for step, cost in _steps(span, finest):
        rough = math.floor(step / finest + 1e-9)
        # The outer halves of the end cells may hold data too, but their outer edges may not.
        cells = next((it for it in (rough + 1, rough, rough - 1) if it > 0 and fits(step / it)), 0)
        if not cells:
            continue
        is_crowded = cells < (_label_room(span, step) if across else 2)
        ticks = _tick_count(span, step)
        # A lone tick tells no scale, which is worse than a label on every line.
        first, last = _ends(span, step / cells)
        is_lone = last // cells <= math.ceil(first / cells) and not (across or true_aspect)
        cost += is_crowded + 0.25 * max(3 - ticks, 0) + is_lone
        cost += 0.1 * (ticks < room // 8 and not (across or true_aspect))
        cost += 0.08 * abs(math.log(cells / liked)) + 0.1 * (cells > 1.9 * liked and not true_aspect)
        # Data well below zero needs a tick there.
        cost += 0.15 * (-step < span.low < -span.length / 8 and span.high > 0 and not span.log)
        # Ends such as ±90° or 100% are worth a tick of their own.
        cost -= 0.1 * all(abs(math.remainder(end / step, 1)) < 1e-6 for end in (span.low, span.high))
        choices.append((min(finest * cells / step, 1) - cost, step, cells))
    return max(choices)[1:]


def _tick_count(span: Span, step: float) -> int:
    return math.floor(span.high / step + 1e-9) - math.ceil(span.low / step - 1e-9) + 1


def _steps(span: Span, finest: float) -> Iterator[tuple[float, float]]:
    power = math.floor(math.log10(finest))
    for decade in (10.0**power, 10.0 ** (power + 1), 10.0 ** (power + 2)):
        for factor, cost in _FACTORS.items():
            step = decade * factor
            if not ((span.log or (span.whole and span.length >= 1)) and step % 1):
                yield step, cost
    if span.whole or span.log:
        yield 1.0, 0.0
    if span.degrees and span.length >= 90 and not span.log:
        yield from _DEGREE_STEPS.items()
        if span.length > 270:
            yield 90.0, -0.15


def _ends(span: Span, per_cell: float) -> tuple[int, int]:
    return math.floor(span.low / per_cell + 0.5 - 1e-6), math.floor(span.high / per_cell + 0.5 + 1e-6)


def _fits(span: Span, per_cell: float, room: int) -> bool:
    first, last = _ends(span, per_cell)
    return last - first < room


def _label_room(span: Span, step: float) -> int:
    axis = Axis(span.low, span.high, (), span.log)
    near_ends = (round(end / step) + offset for end in (span.low, span.high) for offset in (-1, 0, 1))
    return 2 + max(len(axis.label(count * step)) for count in near_ends)


def _scale(span: Span, step: float, per_cell: float, room: int, least: int) -> Scale:
    first, last = _ends(span, per_cell)
    cells = min(max(last - first + 1, least), room)
    if span.low or span.log:
        spare = max(cells - (last - first + 1), 0)
        first -= spare if span.high == 0 else min(spare // 2, first) if first > 0 else spare // 2
    axis, cells_a_step = Axis(span.low, span.high, (), span.log), round(step / per_cell)
    ticks = {
        cell: axis.label((first + cell) // cells_a_step * step)
        for cell in range(-first % cells_a_step, cells, cells_a_step)
    }
    return Scale(first * per_cell, per_cell, cells, ticks)


def _uneven_scale(span: Span, room: int, *, across: bool) -> Scale:
    """A log axis of few decades, whose round values are not evenly spaced."""
    axis = fitted_axis(span.low, span.high, room // (8 if across else 2), log=True)
    scale = Scale(span.low, span.length / (room - 1), room, {})
    ticks: dict[int, str] = {}

    def add(tick: float, gap: int) -> None:
        if scale.shows(tick) and all(abs(scale.cell(tick) - it) >= gap for it in ticks):
            ticks[scale.cell(tick)] = axis.label(tick)

    # Round values crowd towards the high end, and thin out towards the low one.
    for tick in sorted(axis.ticks, key=lambda it: len(axis.label(it).strip("0."))):
        add(tick, len(axis.label(tick)) + 3 if across else 2)
    for factor, power in product((5, 2, 3, 7, 6, 4), range(math.floor(span.low), math.ceil(span.high))):
        add(power + math.log10(factor), 12 if across else 3)
    return replace(scale, ticks=ticks)
