"""The rows of a CSV and their cells. A log may have millions, so a plain row is split only when asked for."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import repeat
from operator import contains, itemgetter
from typing import NamedTuple, overload

from ..deck import Deck, plain
from ..problems import DeckError, Kind, Place, Problems, counted
from .cells import BLANKS, cell_spans, looks_numeric, split_cells

LONGEST_ROW = 20_000

_OPEN_QUOTE = re.compile(r'(?:^|[,;\t|])"(?:[^"]|"")*\Z')
_CLOSING_QUOTE = re.compile(r'(?:[^"]|"")*"(?:[,;\t|]|\Z)')
_QUOTE_OR_BRACKET = re.compile(r'["(\[]')
_BATCH = 2048
_MOST_LINES_IN_A_CELL = 10
_MOST_UNEVEN_ROWS = 10
_EMPTY = ' \t,;|"'
# With fewer rows above it, a short last row is as likely a slip as a logger that was stopped.
_ROWS_OF_A_LOG = 20


class Row(NamedTuple):
    """One row's text, and the card that it starts on."""

    card: int
    text: str


@dataclass(frozen=True)
class Lines(Sequence[Row]):
    cards: list[int]
    texts: list[str]

    def __len__(self) -> int:
        return len(self.cards)

    @overload
    def __getitem__(self, index: int) -> Row: ...
    @overload
    def __getitem__(self, index: slice) -> Lines: ...
    def __getitem__(self, index: int | slice) -> Row | Lines:
        if isinstance(index, slice):
            return Lines(self.cards[index], self.texts[index])
        return Row(self.cards[index], self.texts[index])

    def without(self, heading_row: str) -> Lines:
        """Less comments, and the headings that come again where files were joined end to end."""
        if heading_row not in self.texts and "#" not in set(map(itemgetter(0), self.texts)):
            return self
        kept = [
            index
            for index, text in enumerate(self.texts)
            if text != heading_row and not (text[0] == "#" and text[1:2] in " ")
        ]
        if len(kept) == len(self):
            return self
        return Lines([self.cards[index] for index in kept], [self.texts[index] for index in kept])


@dataclass(frozen=True)
class PlainRows(Sequence[list[str]]):
    """Rows with no quotes, that all have the same number of cells."""

    texts: list[str]
    delimiter: str

    def __len__(self) -> int:
        return len(self.texts)

    @overload
    def __getitem__(self, index: int) -> list[str]: ...
    @overload
    def __getitem__(self, index: slice) -> PlainRows: ...
    def __getitem__(self, index: int | slice) -> list[str] | PlainRows:
        if isinstance(index, slice):
            return PlainRows(self.texts[index], self.delimiter)
        return split_cells(self.texts[index], self.delimiter)

    @property
    def separator(self) -> str | None:
        """As `str.split` takes it."""
        return None if self.delimiter == BLANKS else self.delimiter

    def column(self, index: int) -> list[str]:
        separator = self.separator
        return [text.split(separator, index + 1)[index].strip() for text in self.texts]


def lines_of(deck: Deck, most: int) -> Lines:
    """The first `most` rows that hold anything. A quoted cell may run over several cards."""
    numbers: list[int] = []
    texts: list[str] = []
    cards, taken = deck.cards, 0
    while taken < len(cards) and len(texts) < most:
        if taken % _BATCH == 0 and _are_plain(batch := cards[taken : taken + min(_BATCH, most - len(texts))]):
            numbers += range(taken + 1, taken + len(batch) + 1)
            texts += batch
            taken += len(batch)
            continue
        number = taken = taken + 1
        text = cards[number - 1]
        if len(text) > LONGEST_ROW:
            message = f"this row is longer than the limit of {LONGEST_ROW:,} characters"
            raise DeckError.at(deck.place(number)._replace(card_text=""), message, Kind.PAST_LIMIT)
        if '"' in text and text.count('"') % 2 and _OPEN_QUOTE.search(text):
            taken = number + _cards_to_closing_quote(cards[number : number + _MOST_LINES_IN_A_CELL])
            text = " ".join(cards[number - 1 : taken])
        if not text.isascii() or "\f" in text:
            # Trailing tabs are empty cells, which `plain` would drop.
            text = plain(text + ".")[:-1]
        if text.strip(_EMPTY) and text[:3] != "```":
            numbers.append(number)
            texts.append(text)
    return Lines(numbers, texts)


def _are_plain(cards: Sequence[str]) -> bool:
    """Whether each is a row as it stands."""
    whole = "".join(cards)
    return (
        whole.isascii()
        and not any(mark in whole for mark in "\f`")
        and ('"' not in whole or not any(count % 2 for count in set(map(str.count, cards, repeat('"')))))
        and max(map(len, cards)) <= LONGEST_ROW
        and all(map(str.strip, cards, repeat(_EMPTY)))
    )


def _cards_to_closing_quote(following: Sequence[str]) -> int:
    for count, card in enumerate(following, 1):
        if '"' in card and not _CLOSING_QUOTE.match(card):
            break
        if card.count('"') % 2:
            return count
    return 0


def is_cut_off(deck: Deck, lines: Lines, delimiter: str) -> bool:
    """Whether the last row stops short, as it does when a logger is switched off."""
    is_log, is_open = (
        len(lines) > _ROWS_OF_A_LOG,
        lines.cards[-1] == len(deck.cards) and not deck.line_ends[-1],
    )
    if len(lines) < 3 or not (is_log or is_open):
        return False
    *above, last = (split_cells(text, delimiter) for text in lines.texts[-_ROWS_OF_A_LOG - 1 :])
    if len(last) != min(map(len, above)):
        return len(last) < min(map(len, above))
    ends = [row[len(last) - 1] for row in above]
    if not (is_open and all(map(looks_numeric, ends))):
        return False
    # A number that has lost its end is still a number: only the form of those above it tells.
    tails = {_tail_length(cell) for cell in ends}
    return not looks_numeric(last[-1]) or (is_log and len(tails) == 1 and _tail_length(last[-1]) < min(tails))


def _tail_length(number: str) -> int:
    """How many characters there are from the decimal mark on."""
    return len(number.lstrip("+-0123456789"))


def even_rows(deck: Deck, lines: Lines, delimiter: str, width: int) -> Sequence[Sequence[str]]:
    """The cells of each row. With one too many or too few, the rest would sit under the wrong headings."""
    if plain_rows := _plain_rows(lines.texts, delimiter, width):
        return plain_rows
    rows = [split_cells(text, delimiter) for text in lines.texts]
    usual = min(Counter(map(len, rows)).most_common(1)[0][0], width)
    uneven = Problems()
    for card, text, row in zip(lines.cards, lines.texts, rows, strict=True):
        if (len(row) < usual or any(row[width:])) and uneven.error_count < _MOST_UNEVEN_ROWS:
            advice = "give every column a heading, and a cell in every row"
            if len(row) > width and delimiter == ",":
                advice = "if numbers hold commas, part the cells with semicolons; else add the heading"
            uneven.error(
                cell_place(deck, Row(card, text), delimiter, min(len(row), width), ""),
                f"row {card} has {counted(len(row), 'cell')} under {width} headings; {advice}",
            )
        row += [""] * (width - len(row))
    if uneven.found:
        raise DeckError(uneven.found)
    return rows


def _plain_rows(texts: list[str], delimiter: str, width: int) -> PlainRows | None:
    if delimiter == BLANKS:
        is_plain = not _QUOTE_OR_BRACKET.search("".join(texts)) and set(map(len, map(str.split, texts))) == {
            width
        }
        return PlainRows(texts, delimiter) if is_plain else None
    if any(map(contains, texts, repeat('"'))):
        mark = re.escape(delimiter)
        needless_quotes = re.compile(rf'"(?<![^{mark}\n]")([^"{mark}\n]*)"(?![^{mark}\n])')
        whole = "".join(needless_quotes.split("\n".join(texts)))
        if '"' in whole:
            return None
        texts = whole.split("\n")
    return (
        PlainRows(texts, delimiter) if set(map(str.count, texts, repeat(delimiter))) == {width - 1} else None
    )


def cell_place(deck: Deck, line: Row, delimiter: str, index: int, heading: str) -> Place:
    spans = cell_spans(line.text, delimiter)
    start, end = spans[index] if index < len(spans) else (len(line.text), len(line.text))
    return deck.place(line.card, start + 1, end, heading)
