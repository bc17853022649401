"""FORTRAN FORMAT statements, turned into the columns of each record."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, cycle
from typing import Any, NamedTuple

from .format_parser import descriptors_of

MOST_REPEATS = 10_000
MOST_DEPTH = 8
MOST_COLUMNS = 2_000

_PIECE = re.compile(r"(?P<count>\d[\d ]*)?(?P<letter>[A-Za-z()/'\"*])|.", re.DOTALL)


class FormatError(ValueError):
    """A FORMAT that cannot be used; the message says why."""


class Slot(NamedTuple):
    """One descriptor in its columns. `kind` is I, F, E, D, G or A for data, and H for fixed text."""

    kind: str
    start: int
    width: int
    decimals: int = 0
    scale: int = 0
    text: str = ""

    @property
    def end(self) -> int:
        return self.start + self.width

    @property
    def descriptor(self) -> str:
        return f"{self.kind}{self.width}" + (f".{self.decimals}" if self.kind in "FEDG" else "")


class FormatRecord(NamedTuple):
    """The slots of one card or printed record, and those of them that hold data."""

    slots: tuple[Slot, ...]
    data: tuple[Slot, ...]

    @classmethod
    def of(cls, slots: list[Slot] | tuple[Slot, ...]) -> FormatRecord:
        return cls(tuple(slots), tuple(slot for slot in slots if slot.kind != "H"))


@dataclass(frozen=True)
class Format:
    text: str
    first_pass: tuple[FormatRecord, ...]
    reversion: tuple[FormatRecord, ...]

    @property
    def data_kinds(self) -> set[str]:
        return {slot.kind for line in self.first_pass for slot in line.data}

    def lines(self, count: int) -> Iterator[FormatRecord]:
        """The records that a READ or WRITE of `count` values goes through, with reversion."""
        for lines in chain([self.first_pass], cycle([self.reversion])):
            for line in lines:
                if len(line.data) > count:
                    yield FormatRecord.of(line.slots[: line.slots.index(line.data[count])])
                    return
                count -= len(line.data)
                yield line
            if count == 0:
                return
            if not any(line.data for line in self.reversion):
                raise FormatError(f"{self.text} has no field left to repeat for the remaining values")


@lru_cache(maxsize=512)
def parse_format(text: str) -> Format:
    """Parse `(1H ,7E10.4)`. Text after the closing parenthesis is ignored, as it was then."""
    modern, length = _modernise(text)
    try:
        first_pass, reversion = descriptors_of(modern)
    except ValueError:
        raise FormatError("it is not a FORMAT such as (7E10.4) or (1X,9F8.1)") from None
    lines, scale = _lay_out(first_pass, 0)
    return Format(text[:length].strip(), lines, _lay_out(reversion, scale)[0])


def _modernise(text: str) -> tuple[str, int]:
    """Rewrite for fortranformat, which refuses nH on input and hangs on a huge repeat count."""
    if not text.lstrip().startswith("("):
        raise FormatError("a FORMAT starts with ( and ends with ), as in (7E10.4)")
    pieces: list[str] = []
    repeats = [1]
    position = 0
    while match := _PIECE.match(text, position):
        position = match.end()
        letter = (match["letter"] or "").upper()
        count = int((match["count"] or "1").replace(" ", "")[:12])
        if count * repeats[-1] > MOST_REPEATS:
            raise FormatError(f"its repeat counts come to more than the limit of {MOST_REPEATS:,}")
        if letter == "H" or letter in ("'", '"', "*"):
            end = position + count if letter == "H" else text.find(letter, position)
            if not position <= end < len(text):
                raise FormatError("its text runs past the closing parenthesis")
            pieces.append(",'" + text[position:end].replace("'", "''") + "',")
            position = end if letter == "H" else end + 1
        elif letter in ("X", "P"):
            pieces.append(f"{count}{letter},")
        elif letter == "/":
            # Digits straight after a descriptor's letter or point are its width, not a repeat count.
            is_width = bool(match["count"]) and pieces[-1][-1:] not in ",(" and pieces[-1] != " "
            pieces.append(f"{count},/," if is_width else ",/," * count)
        else:
            pieces.append(match.group().upper().replace(" ", "") or ("," if pieces[-1:] == [","] else ""))
            if not pieces[-1]:
                pieces.pop()
        if letter == "(":
            repeats.append(repeats[-1] * count)
            if len(repeats) > MOST_DEPTH + 1:
                raise FormatError(f"its parentheses are nested deeper than the limit of {MOST_DEPTH}")
        elif letter == ")":
            repeats.pop()
            if len(repeats) == 1:
                return "".join(pieces), position
            pieces.append(",")
    raise FormatError("a closing parenthesis is missing")


def _lay_out(descriptors: list[Any], scale: int) -> tuple[tuple[FormatRecord, ...], int]:
    lines: list[FormatRecord] = []
    slots: list[Slot] = []
    column = 0
    for descriptor in descriptors:
        kind = type(descriptor).__name__
        if kind == "Slash":
            lines.append(FormatRecord.of(slots))
            slots, column = [], 0
        elif kind == "X":
            column += descriptor.num_chars
        elif kind == "T":
            column = descriptor.num_chars - 1
        elif kind == "P":
            scale = descriptor.scale
        elif kind == "QuotedString":
            slots.append(Slot("H", column, len(descriptor.char_string), text=descriptor.char_string))
            column = slots[-1].end
        elif kind in ("I", "F", "E", "D", "G", "A") and descriptor.width:
            decimals = getattr(descriptor, "decimal_places", 0)
            if decimals > descriptor.width or abs(scale) > 9:
                raise FormatError(f"{kind}{descriptor.width}.{decimals} has more digits than columns")
            for _ in range(descriptor.repeat or 1):
                slots.append(Slot(kind, column, descriptor.width, decimals, scale))
                column += descriptor.width
        else:
            raise FormatError("it may hold only I, F, E, D, G and A with a width, and X, T, P, H and /")
        if column > MOST_COLUMNS:
            raise FormatError(f"it reaches past the limit of {MOST_COLUMNS:,} columns")
    return (*lines, FormatRecord.of(slots)), scale
