"""Printing FIELD's tables, in units and digits that suit the field."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .....core.coils.wires import Array
from ....output.digits import UNDEFINED, rounded, to_one_place
from ....output.printer import Printer
from ....output.printout import Block

DIGITS = 6
_WIDTH = DIGITS + 7


class FieldUnit(NamedTuple):
    tesla: float
    symbol: str
    word: str

    @staticmethod
    def to_suit(field_t: float) -> FieldUnit:
        return next((unit for unit in _UNITS if field_t >= unit.tesla), _UNITS[-1])


_UNITS = (
    FieldUnit(1, "T", "TESLA"),
    FieldUnit(1e-3, "mT", "MILLITESLA"),
    FieldUnit(1e-6, "µT", "MICROTESLA"),
    FieldUnit(1e-9, "nT", "NANOTESLA"),
)


class Columns(NamedTuple):
    """Columns in one unit. In each row all are rounded to the last digit of the largest."""

    names: Sequence[str]
    unit: str
    values: ArrayLike
    digits: int = DIGITS


def figure(value: float, digits: int = DIGITS) -> str:
    return rounded(value, digits=digits).upper() if math.isfinite(value) else "--"


def print_heading(printer: Printer, text: str) -> None:
    printer.line(f"  {text}", "0")


def print_value(printer: Printer, label: str, *figures: str) -> None:
    printer.line(f"    {label:<48}" + "".join(text.rjust(_WIDTH) for text in figures))


def print_table(printer: Printer, *groups: Columns, labels: Sequence[str] = (), width: int = _WIDTH) -> None:
    """`labels` are a heading, and then a name for each row."""
    margin = max((len(label) + 4 for label in labels), default=0)
    labels = [f"    {label}".ljust(margin) for label in labels]
    names = "".join(name.rjust(width) for group in groups for name in group.names)
    units = "".join(
        f"({group.unit})".rjust(width) * bool(group.unit) or " " * width
        for group in groups
        for _ in group.names
    )
    printer.lines(["".join(labels[:1]) + names, (" " * margin + units).rstrip()])
    arrays = [np.asarray(group.values, dtype=float).reshape(-1, len(group.names)) for group in groups]
    printer.block(_Rows(arrays, [group.digits for group in groups], labels[1:], width))


class _Rows(Block):
    """Formatted only when they are read: there may be millions."""

    def __init__(
        self, groups: Sequence[Array], digits: Sequence[int], labels: Sequence[str], width: int
    ) -> None:
        self._groups, self._digits, self._labels, self._width = groups, digits, labels, width

    def __len__(self) -> int:
        return len(self._groups[0])

    def lines(self, start: int, stop: int) -> list[str]:
        rows = zip(*(group[start:stop].tolist() for group in self._groups), strict=True)
        return [
            "".join(self._labels[n : n + 1]) + "".join(self._cells(row)) for n, row in enumerate(rows, start)
        ]

    def _cells(self, row: Sequence[list[float]]) -> Iterable[str]:
        for values, digits in zip(row, self._digits, strict=True):
            for text in to_one_place(values, digits):
                yield " " + ("--" if text == UNDEFINED else text.upper()).rjust(self._width - 1)
