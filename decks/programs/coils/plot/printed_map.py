"""A map of symbols under the deck's own FORMAT, a few lines at a time."""

from __future__ import annotations

from collections.abc import Sequence
from typing import overload

import numpy as np
from numpy.typing import NDArray

from ....fortran.formats import Format
from ....output.printer import Printer
from ....output.printout import Block
from .symbols import SYMBOL_CHARACTERS

# The first of Unicode's private planes, where no text of a FORMAT will be.
_PLACEHOLDER = 0xF0000


class RowPattern:
    """Where a FORMAT puts each character of a row's symbols, found by writing one row of placeholders."""

    def __init__(self, format: Format, symbols_per_row: int) -> None:
        count = symbols_per_row * SYMBOL_CHARACTERS
        placeholders = "".join(map(chr, range(_PLACEHOLDER, _PLACEHOLDER + count)))
        printer = Printer("ibm")
        printer.write(
            format, *(placeholders[n : n + SYMBOL_CHARACTERS] for n in range(0, count, SYMBOL_CHARACTERS))
        )
        self._lines = []
        for line in printer.printout():
            codes = _codes(line)
            columns = np.flatnonzero((codes >= _PLACEHOLDER) & (codes < _PLACEHOLDER + count))
            self._lines.append((codes, columns, *np.divmod(codes[columns] - _PLACEHOLDER, SYMBOL_CHARACTERS)))

    def __len__(self) -> int:
        return len(self._lines)

    def line(self, number: int, row: NDArray[np.int16], alphabet: NDArray[np.uint32]) -> str:
        codes, columns, symbol, character = self._lines[number]
        codes = codes.copy()
        codes[columns] = alphabet[row[symbol], character]
        return codes.tobytes().decode("utf-32-le").rstrip()


class PrintedMap(Block, Sequence[str]):
    """`cells[row, column]` picks a symbol from the `alphabet`."""

    def __init__(self, pattern: RowPattern, cells: NDArray[np.int16], alphabet: NDArray[np.uint32]) -> None:
        self._pattern, self._cells, self._alphabet = pattern, cells, alphabet

    def __len__(self) -> int:
        return len(self._cells) * len(self._pattern)

    def lines(self, start: int, stop: int) -> list[str]:
        return self[start:stop]

    @overload
    def __getitem__(self, index: int) -> str: ...

    @overload
    def __getitem__(self, index: slice) -> list[str]: ...

    def __getitem__(self, index: int | slice) -> str | list[str]:
        if isinstance(index, slice):
            return [self[number] for number in range(len(self))[index]]
        row, line = divmod(range(len(self))[index], len(self._pattern))
        return self._pattern.line(line, self._cells[row], self._alphabet)


def alphabet_of(symbols: Sequence[str]) -> NDArray[np.uint32]:
    """Character codes, a row for each symbol."""
    return _codes("".join(symbol.ljust(SYMBOL_CHARACTERS) for symbol in symbols)).reshape(
        -1, SYMBOL_CHARACTERS
    )


def _codes(text: str) -> NDArray[np.uint32]:
    return np.frombuffer(text.encode("utf-32-le", "replace"), dtype="<u4")
