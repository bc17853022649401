"""The line printer that a program's `run` function writes to."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from ..fortran.edit_descriptors import Machine, namelist_value, write_value
from ..fortran.formats import Format, FormatRecord, parse_format
from .printout import Block, Printout


class Printer:
    """Collects records. `overflows` counts the numbers that were too wide, and printed as asterisks."""

    def __init__(self, machine: Machine) -> None:
        self.machine: Machine = machine
        self.overflows = 0
        self._parts: list[list[str] | Block] = []

    def write(self, format: str | Format, *values: object, control: bool = True) -> None:
        """A formatted WRITE. Column 1 is carriage control, unless `control` is false or data stands there."""
        parsed = parse_format(format) if isinstance(format, str) else format
        done = 0
        for line in parsed.lines(len(values)):
            record, overflows = format_line(line, values[done : done + len(line.data)], self.machine)
            done += len(line.data)
            self.overflows += overflows
            is_data = bool(line.data) and line.data[0].start == 0
            keeps_column_one = not control or record[:1] not in (" " if is_data else " 01+-")
            self._record(" " + record if keeps_column_one else record or " ")

    def line(self, text: str = "", control: str = " ") -> None:
        """Ready-made text; `control` is "0" for a blank line before it, "1" for a new page."""
        self._record(control + text)

    def lines(self, texts: Iterable[str]) -> None:
        for text in texts:
            self.line(text)

    def rows(self, format: str, values: NDArray[np.float64]) -> None:
        """One record for each row of `values`, formatted when it is read. Column 1 is left blank."""
        block = Rows(next(parse_format(format).lines(values.shape[1])), values, self.machine)
        self.overflows += block.count_overflows()
        self.block(block)

    def block(self, block: Block) -> None:
        self._parts.append(block)

    def namelist(self, group: str, values: Mapping[str, float]) -> None:
        self.line(f"${group}", "1")
        for name, value in values.items():
            self.line(f"{name:<8}= {namelist_value(value)},", "0")
        self.line("$END", "0")

    def printout(self) -> Printout:
        return Printout(self._parts)

    def _record(self, record: str) -> None:
        if not self._parts or isinstance(self._parts[-1], Block):
            self._parts.append([])
        records = self._parts[-1]
        assert isinstance(records, list)
        records.append(record)


def format_line(line: FormatRecord, values: Sequence[object], machine: Machine) -> tuple[str, int]:
    """One record, and how many of its numbers became asterisks."""
    record = ""
    overflows = 0
    remaining = iter(values)
    for slot in line.slots:
        text = slot.text if slot.kind == "H" else write_value(next(remaining), slot, machine)
        if text is None:
            text = "*" * slot.width
            overflows += 1
        record = record[: slot.start].ljust(slot.start) + text + record[slot.end :]
    return record.rstrip(), overflows


class Rows(Block):
    """Rows of numbers. The `%` operator writes those that it can, many times faster than the descriptors."""

    def __init__(self, line: FormatRecord, values: NDArray[np.float64], machine: Machine) -> None:
        self._line, self._values, self._machine = line, values, machine
        self._template = ""
        if machine == "ibm" and all(slot.kind in "FIH" and not slot.scale for slot in line.slots):
            column = 0
            for slot in line.slots:
                piece = {"H": slot.text.replace("%", "%%"), "I": f"%{slot.width}.0f"}.get(slot.kind)
                self._template += " " * (slot.start - column) + (piece or f"%#{slot.width}.{slot.decimals}f")
                column = slot.end

    def __len__(self) -> int:
        return len(self._values)

    def lines(self, start: int, stop: int) -> list[str]:
        width = self._line.slots[-1].end
        lines = []
        for row in (self._values[start:stop] + 0.0).tolist():
            record = self._template % tuple(row) if self._template else ""
            if len(record) != width or "nan" in record or "inf" in record:
                record = format_line(self._line, row, self._machine)[0]
            lines.append(record.removeprefix(" "))
        return lines

    def count_overflows(self) -> int:
        count = 0
        for slot, column in zip(self._line.data, self._values.T, strict=True):
            whole_digits = slot.width - slot.decimals - (slot.kind == "F")
            if slot.kind in "FI":
                suspects = column[(column > 0.9 * 10.0**whole_digits) | (column < -0.09 * 10.0**whole_digits)]
            else:
                suspects = column[np.isinf(column)]
            # One is enough to warn about, and a column may hold millions.
            extremes = (suspects.min(), suspects.max()) if suspects.size else ()
            count += any(write_value(value, slot, self._machine) is None for value in extremes)
        return count
