"""Printing a value or a table and putting it in the result, in one step."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ....core.coils.wires import Array
from ...output.printer import Printer
from ...output.result import Case

_LABEL_COLUMNS = 52
_NUMBER_COLUMNS = 14
_PRINTED_UNITS = str.maketrans({"²": "2", "³": "3", "·": "-", "°": "DEG ", "µ": "MICRO"})

Columns = Mapping[str, tuple[ArrayLike, str]]


class Sections:
    """For the programs that have no original printout. A name is printed as its words: `MEAN TURN`."""

    def __init__(self, printer: Printer, case: Case) -> None:
        self._printer, self._case = printer, case

    def heading(self, text: str) -> None:
        self._printer.line(f"  {text.upper()}", "0")

    def value(
        self, name: str, value: float, unit: str = "", *, label: str = "", answer: bool = False
    ) -> None:
        self._case.add_value(name, value, unit, label=label, answer=answer)
        self._printer.line(_line(_label(name, unit), [_number(value)]))

    def side_by_side(self, name: str, key: str, names: Sequence[str], columns: Columns) -> None:
        """A table of a few rows and many columns, printed on its side."""
        self._case.add_table(name, **{key: (list(names), "")}, **_arrays(columns))
        self._printer.line(_line("", [text.upper() for text in names]))
        for column, (values, unit) in _arrays(columns).items():
            self._printer.line(_line(_label(column, unit), [_number(value) for value in values]))

    def table(self, name: str, columns: Columns, printed_every: int = 1) -> None:
        arrays = _arrays(columns)
        self._case.add_table(name, **arrays)
        widths = [max(len(column) + 2, _NUMBER_COLUMNS) for column in arrays]
        rows = [[_words(column) for column in arrays], [_unit(unit) for _, unit in arrays.values()]]
        for row in list(zip(*(values for values, _ in arrays.values()), strict=True))[::printed_every]:
            rows.append([cell.upper() if isinstance(cell, str) else _number(cell) for cell in row])
        self._printer.lines("".join(map(str.rjust, row, widths)) for row in rows)


def without_noise(values: Array) -> Array:
    """What is zero by symmetry would otherwise print as rounding error, which differs between machines."""
    return np.where(np.abs(values) < 1e-9, 0.0, values)


def _arrays(columns: Columns) -> dict[str, tuple[NDArray[Any], str]]:
    return {name: (np.asarray(values), unit) for name, (values, unit) in columns.items()}


def _line(label: str, cells: Sequence[str]) -> str:
    return f"    {label:<{_LABEL_COLUMNS}}" + "".join(cell.rjust(_NUMBER_COLUMNS) for cell in cells)


def _label(name: str, unit: str) -> str:
    return f"{_words(name)} {_unit(unit)}"


def _words(name: str) -> str:
    return name.replace("_", " ").upper()


def _unit(unit: str) -> str:
    return f"({unit.translate(_PRINTED_UNITS).upper()})" if unit else ""


def _number(value: float) -> str:
    return f"{value + 0.0:.5G}" if np.isfinite(value) else "--"
