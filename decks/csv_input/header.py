"""Finding a CSV's header among the title lines, and its delimiter."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..deck import Deck
from ..problems import DeckError, Place, counted
from .cells import BLANKS, DELIMITERS, looks_numeric, split_cells
from .headings import Heading, Quantity, read_heading
from .options import COLUMNS, MOST_COLUMNS
from .rows import Row

MOST_TITLE_LINES = 200

_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t]*', re.IGNORECASE)
_LETTER = re.compile(r"[^\W\d_eE]")


class Header(NamedTuple):
    """`position` indexes the lines; `headings` has None for each cell that names no known quantity.

    A header that `is_given` by --columns has no line of its own, and takes the position of the first row.
    """

    position: int
    delimiter: str
    cells: list[str]
    headings: list[Heading | None]
    is_given: bool = False

    def lacks(self, required: Sequence[Quantity]) -> list[Quantity]:
        named = [heading.quantity for heading in self.headings if heading]
        return [quantity for quantity in required if quantity not in named]


def is_separator_line(line: Row) -> bool:
    return bool(_SEPARATOR_LINE.fullmatch(line.text))


def find_header(
    deck: Deck, lines: Sequence[Row], quantities: Sequence[Quantity], required: Sequence[Quantity]
) -> Header:
    """The row that names the `required` quantities. Raises DeckError if there is none."""
    best: Header | None = None
    for header in _candidates(lines, quantities):
        if best and not best.lacks(required) and _holds_numbers(best, lines[best.position : header.position]):
            break
        # A title may list the columns too, so of two equal rows the one nearer the numbers is the header.
        if best is None or len(header.lacks(required)) <= len(best.lacks(required)):
            best = header
    if best and not best.lacks(required):
        for line in lines[: best.position]:
            cells = split_cells(line.text, best.delimiter)
            if len(cells) == len(best.cells) and all(map(looks_numeric, cells)):
                message = f"this row of numbers is above the header, which is row {lines[best.position].card}"
                raise DeckError.at(deck.place(line.card, 1, len(line.text)), message)
        return best
    wanted = ", ".join(quantity.example for quantity in required)
    if best is None or len(best.lacks(required)) == len(required):
        message = f"no row of headings was found; this must be a CSV with columns such as {wanted}"
        if any(_numbers_in(line.text, delimiter) > 1 for line in lines[-2:] for delimiter in DELIMITERS):
            message += f". Add the row, or name the columns from the left with --{COLUMNS.name}"
        raise DeckError.at(deck.place(lines[0].card if lines else 1), message)
    line = lines[best.position]
    missing = " or ".join(quantity.name for quantity in best.lacks(required))
    message = f"the header has no column for {missing}; it needs headings such as {wanted}"
    raise DeckError.at(deck.place(line.card, 1, len(line.text)), message)


def given_header(
    names: Sequence[str], lines: Sequence[Row], quantities: Sequence[Quantity], required: Sequence[Quantity]
) -> Header:
    """The header that --columns gives, at the first row with numbers in most of the columns that it names."""
    place = Place(f"--{COLUMNS.name}")
    header = Header(0, ",", list(names), [read_heading(name, quantities) for name in names], is_given=True)
    if lacking := header.lacks(required):
        missing = " or ".join(quantity.name for quantity in lacking)
        wanted = ", ".join(quantity.example for quantity in required)
        raise DeckError.at(place, f"it names no column for {missing}; it needs names such as {wanted}")
    numeric = [index for index, heading in enumerate(header.headings) if heading and heading.quantity.units]
    head = lines[:MOST_TITLE_LINES]
    # The last rows show the delimiter, since a title may part in any way.
    for delimiter in (*DELIMITERS[1:-1], ",", BLANKS):
        if max((_numbers_in(line.text, delimiter) for line in lines[-3:]), default=0) > 1:
            break
    else:
        raise DeckError.at(place, "the file has no rows of numbers for it to name")
    for position, line in enumerate(head):
        cells = split_cells(line.text, delimiter)
        is_as_wide = len(cells) >= len(names) and not any(cells[len(names) :])
        if is_as_wide and sum(looks_numeric(cells[index]) for index in numeric) > len(numeric) / 2:
            return header._replace(position=position, delimiter=delimiter)
    widest = max(lines[-3:], key=lambda line: _numbers_in(line.text, delimiter))
    has = counted(len(split_cells(widest.text, delimiter)), "cell")
    message = f"it names {len(names)} columns, and row {widest.card} has {has}: {widest.text[:60]}"
    raise DeckError.at(place, f"{message}; name every column in its place, with - for one to pass over")


def _candidates(lines: Sequence[Row], quantities: Sequence[Quantity]) -> Iterator[Header]:
    stated = _SEPARATOR_LINE.fullmatch(lines[0].text) if lines else None
    # Reading headings is slow, and a file of prose has a great many cells.
    cells_left = 8 * MOST_COLUMNS
    for position, line in enumerate(lines[:MOST_TITLE_LINES]):
        if not _LETTER.search(line.text):
            continue
        splits: list[Header] = []
        for delimiter in (stated[1],) if stated else DELIMITERS:
            if delimiter == BLANKS and any(_score(split)[0] > 1 for split in splits):
                continue
            cells = split_cells(line.text, delimiter)
            if delimiter == BLANKS and cells[:1] == ["#"]:
                del cells[0]
            if 1 < len(cells) <= min(MOST_COLUMNS, cells_left):
                cells_left -= len(cells)
                headings = _headings(cells, lines[position + 1 : position + 2], delimiter, quantities)
                splits.append(Header(position, delimiter, cells, headings))
        if splits:
            yield max(splits, key=_score)


def _headings(
    cells: Sequence[str], next_line: Sequence[Row], delimiter: str, quantities: Sequence[Quantity]
) -> list[Heading | None]:
    """A loose name such as `Field` counts only with a unit, which may stand in the row below."""
    headings = [read_heading(cell, quantities) for cell in cells]
    below = split_cells(next_line[0].text, delimiter) if next_line else []
    if len(below) == len(cells) and not any(map(looks_numeric, below)):
        for index, (cell, unit) in enumerate(zip(cells, below, strict=True)):
            if not headings[index] and (fitting := [it for it in quantities if it.unit_of(unit)]):
                joined = read_heading(f"{cell} ({unit.strip('()[]{}')})", fitting)
                headings[index] = joined if joined and joined.is_loose else None
    return headings


def _score(header: Header) -> tuple[int, int]:
    named = [heading for heading in header.headings if heading]
    return len({heading.quantity for heading in named}), sum(bool(heading.unit) for heading in named)


def _holds_numbers(header: Header, lines: Sequence[Row]) -> bool:
    return any(_numbers_in(line.text, header.delimiter) > 1 for line in lines)


def _numbers_in(text: str, delimiter: str) -> int:
    return sum(map(looks_numeric, split_cells(text, delimiter)))
