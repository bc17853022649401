"""Printer records, and the lines that their carriage control makes of them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate

PAGE_BREAK = "\f"

_BLANK_LINES_BEFORE = {"0": [""], "-": ["", ""], "1": [PAGE_BREAK]}
_BATCH = 4096


class Block(ABC):
    """Single-spaced lines that are formatted only when asked for, so that millions cost no memory."""

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def lines(self, start: int, stop: int) -> list[str]:
        """Lines `start` to `stop`, without carriage control."""


class Printout:
    """What a run printed. A page break is a line that holds only a form feed."""

    def __init__(self, parts: list[list[str] | Block]) -> None:
        self._parts = parts
        self._rendered = [part if isinstance(part, Block) else _obey_control(part) for part in parts]
        first = self._rendered[0] if parts else None
        if isinstance(first, list) and first[:1] == [PAGE_BREAK]:
            del first[0]
        self._starts = [0, *accumulate(map(len, self._rendered))]

    def __len__(self) -> int:
        return self._starts[-1]

    def __iter__(self) -> Iterator[str]:
        for start in range(0, len(self), _BATCH):
            yield from self.lines(start, start + _BATCH)

    def lines(self, start: int, stop: int) -> list[str]:
        found: list[str] = []
        stop = min(stop, len(self))
        while start < stop:
            index = bisect_right(self._starts, start) - 1
            part, offset = self._rendered[index], self._starts[index]
            end = min(stop, self._starts[index + 1])
            span = start - offset, end - offset
            found += part.lines(*span) if isinstance(part, Block) else part[slice(*span)]
            start = end
        return found

    def records(self) -> Iterator[str]:
        """The raw records, with carriage control in column 1."""
        for part in self._parts:
            if isinstance(part, Block):
                for start in range(0, len(part), _BATCH):
                    yield from (" " + line for line in part.lines(start, min(start + _BATCH, len(part))))
            else:
                yield from part

    def text(self) -> str:
        return "".join(line + "\n" for line in self)


def _obey_control(records: list[str]) -> list[str]:
    lines: list[str] = []
    for record in records:
        control, text = record[:1], record[1:]
        if control == "+" and lines:
            under = lines.pop().ljust(len(text))
            text = "".join(new if new != " " else old for old, new in zip(under, text, strict=False))
            text += under[len(text) :]
        lines += _BLANK_LINES_BEFORE.get(control, ())
        lines.append(text.rstrip())
    return lines
