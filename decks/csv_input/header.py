"""Finding the rows of a CSV, its header among the title lines, and its delimiter."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..deck import MOST_CARDS, Deck, plain
from ..problems import DeckError, Kind
from .cells import BLANKS, DELIMITERS, looks_numeric, split_cells
from .headings import Heading, Quantity, read_heading

MOST_TITLE_LINES = 200
MOST_COLUMNS = 500
LONGEST_ROW = 20_000

_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t]*', re.IGNORECASE)
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t|])"(?:[^"]|"")*\Z')
_CLOSING_QUOTE = re.compile(r'(?:[^"]|"")*"(?:[,;\t|]|\Z)')
_MOST_LINES_IN_A_CELL = 10
_LETTER = re.compile(r"[^\W\d_eE]")


class Row(NamedTuple):
    """One row's text, and the card that it starts on."""

    card: int
    text: str


class Header(NamedTuple):
    """`position` indexes the lines; `headings` has None for each cell that names no known quantity."""

    position: int
    delimiter: str
    cells: list[str]
    headings: list[Heading | None]

    def lacks(self, required: Sequence[Quantity]) -> list[Quantity]:
        named = [heading.quantity for heading in self.headings if heading]
        return [quantity for quantity in required if quantity not in named]


def lines_of(deck: Deck, most: int = MOST_CARDS) -> list[Row]:
    """The first `most` rows that hold anything. A quoted cell may run over several cards."""
    lines: list[Row] = []
    number = 0
    while number < len(deck.cards) and len(lines) < most:
        first = number
        text = deck.cards[first]
        number += 1
        if len(text) > LONGEST_ROW:
            message = f"this row is longer than the limit of {LONGEST_ROW:,} characters"
            raise DeckError.at(deck.place(number)._replace(card_text=""), message, Kind.PAST_LIMIT)
        if text.count('"') % 2 and _OPEN_QUOTE.search(text):
            following = deck.cards[number : number + _MOST_LINES_IN_A_CELL]
            for count, card in enumerate(following, 1):
                if '"' in card and not _CLOSING_QUOTE.match(card):
                    break
                if card.count('"') % 2:
                    number += count
                    break
            text = " ".join(deck.cards[first:number])
        # Trailing tabs are empty cells, which `plain` would drop.
        text = plain(text + ".")[:-1]
        if text.strip(' \t,;|"') and not text.startswith("```"):
            lines.append(Row(first + 1, text))
    return lines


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
        raise DeckError.at(deck.place(lines[0].card if lines else 1), message)
    line = lines[best.position]
    missing = " or ".join(quantity.name for quantity in best.lacks(required))
    message = f"the header has no column for {missing}; it needs headings such as {wanted}"
    raise DeckError.at(deck.place(line.card, 1, len(line.text)), message)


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
                headings = [read_heading(cell, quantities) for cell in cells]
                splits.append(Header(position, delimiter, cells, headings))
        if splits:
            yield max(splits, key=_score)


def _score(header: Header) -> tuple[int, int]:
    named = [heading for heading in header.headings if heading]
    return len({heading.quantity for heading in named}), sum(bool(heading.unit) for heading in named)


def _holds_numbers(header: Header, lines: Sequence[Row]) -> bool:
    return any(sum(map(looks_numeric, split_cells(line.text, header.delimiter))) > 1 for line in lines)
