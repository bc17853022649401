"""What every coil program prints: the title, the wire list, the coil totals, and rows of numbers."""

from __future__ import annotations

from functools import cache

import numpy as np

from ....core.coils import Wires
from ....core.coils.wires import Array
from ...fortran.formats import FormatRecord, parse_format
from ...output.printer import Printer
from ...output.result import Case

NEW_PAGE = "(1H1)"
THREE_BLANK_LINES = "(//)"
FOUR_BLANK_LINES = "(///)"

_WIRE_COLUMNS = ("x1", "y1", "z1", "x2", "y2", "z2")


def print_title(printer: Printer, title: str) -> None:
    printer.write("(24X,A72)", title)
    printer.write(FOUR_BLANK_LINES)


def print_wires(printer: Printer, wires: Wires) -> None:
    printer.write("(24X,'INPUT DATA')")
    printer.write("('  X1(IN)  Y1(IN)  Z1(IN)  X2(IN)  Y2(IN)  Z2(IN) CURRENT(A)')")
    print_rows(printer, "(1X,6F8.4,F10.0)", wires.table)


def add_wires(case: Case, wires: Wires) -> None:
    ends = {name: (column, "in") for name, column in zip(_WIRE_COLUMNS, wires.table.T, strict=False)}
    case.add_table("wires", **ends, current=(wires.currents_a, "A"))


def print_totals(printer: Printer, totals_a: Array) -> None:
    for side, (field_a, gradient_a) in zip(("+X", "-X", "+Z", "-Z"), totals_a.reshape(4, 2), strict=True):
        printer.write(
            f"(3X,'TOTAL CURRENT IN {side} FIELD COIL= ',F10.0,' AMPS.',"
            f"3X,'TOTAL CURRENT IN {side} GRADIENT COIL= ',F10.0,' AMPS.')",
            field_a,
            gradient_a,
        )


def print_rows(printer: Printer, format: str, rows: Array) -> None:
    printer.rows(format, without_minus_zero(format, rows))


def without_minus_zero(format: str, rows: Array) -> Array:
    """A value that is zero but for rounding would print as 0.0 on one machine and -0.0 on the next."""
    return np.where(np.abs(rows) < _half_units(format, rows.shape[1]), 0.0, rows)


@cache
def row_line(format: str, count: int) -> FormatRecord:
    return next(parse_format(format).lines(count))


@cache
def _half_units(format: str, count: int) -> Array:
    return np.array(
        [0.5 * 10.0**-slot.decimals * (slot.kind == "F") for slot in row_line(format, count).data]
    )
