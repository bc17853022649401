"""A deck as its bytes: decoding into cards, and encoding back without changing one."""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import BinaryIO

from .problems import DeckError, Place
from .workbook import Sheet, is_workbook, read_sheets

CARD_COLUMNS = 80
DATA_COLUMNS = 72
# A page break on a line of its own, which no program reads.
NO_CARD = "\f"
MOST_BYTES = 20_000_000
MOST_CARDS = 500_000
# An hour of three probes at 100 Hz is a million rows, and 30 to 60 MB.
MOST_CSV_BYTES = 300_000_000

_IF_A_TABLE = "; a table of readings may be larger, if its name ends in .csv"
_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_EBCDIC = "cp037"
_EBCDIC_BLANK_AND_DIGITS = bytes([0x40, *range(0xF0, 0xFA)])
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1a\x1c-\x1f]")
_CLOSING_CTRL_Z = re.compile(r"\x1a[\x1a\x00\r\n]*\Z")
# One character for one, so that no column moves.
_PLAIN_TEXT = str.maketrans("\u00a0\u2007\u2009\u202f\f\u2212", "     -")
_PLAIN = _PLAIN_TEXT | str.maketrans("\u2013", "-")


@dataclass(frozen=True)
class Deck:
    """The cards of a file, with all that is needed to write the same bytes back.

    A workbook has `sheets`, and its cards are the fullest of them as CSV. It must never be written back.
    """

    name: str
    cards: tuple[str, ...]
    line_ends: tuple[str, ...]
    encoding: str = "utf-8"
    byte_order_mark: bytes = b""
    trailer: str = ""
    card_images: bool = False
    path: Path | None = None
    sheets: tuple[Sheet, ...] = ()

    @classmethod
    def from_text(cls, text: str, name: str = "deck") -> Deck:
        return cls(name, *_split_lines(text, "\r\n|\r|\n"))

    @classmethod
    def from_bytes(cls, content: bytes, name: str = "deck", most_lines: int = MOST_CARDS) -> Deck:
        """Decode ASCII, UTF-8, UTF-16, Latin-1 or EBCDIC, in lines or in 80-byte card images."""
        if is_workbook(content, name):
            sheets = read_sheets(content, name)
            return cls(name, sheets[0].cards, ("\n",) * len(sheets[0].cards), sheets=sheets)
        mark, encoding = _encoding_of(content)
        try:
            text = content[len(mark) :].decode(encoding)
        except UnicodeDecodeError as failure:
            where = Place(name, content[: failure.start].count(b"\n") + 1)
            raise DeckError.at(where, f"the file is marked as {encoding} but is not; save it again") from None
        closing = _CLOSING_CTRL_Z.search(text, max(len(text) - 1024, 0))
        trailer = closing.group() if closing else ""
        text = text[: len(text) - len(trailer)]
        if "\x00" in text or len(_CONTROL.findall(text, 0, 4096)) > min(len(text), 4096) / 10:
            raise DeckError.at(Place(name), "this is a binary file, not a deck of text cards")
        if max(text.count("\n"), text.count("\r")) > most_lines:
            message = f"the file has more lines than the limit of {most_lines:,}"
            raise DeckError.at(Place(name), message + _IF_A_TABLE * (most_lines == MOST_CARDS))
        cards, ends = _split_lines(text, "\r\n|\r|\n|\x85" if encoding == _EBCDIC else "\r\n|\r|\n")
        if len(cards) == 1 and len(cards[0]) > CARD_COLUMNS and len(cards[0]) % CARD_COLUMNS == 0:
            images = tuple(re.findall(f".{{{CARD_COLUMNS}}}", cards[0], re.DOTALL))
            return cls(name, images, ("",) * len(images), encoding, mark, ends[0] + trailer, True)
        return cls(name, cards, ends, encoding, mark, trailer)

    @classmethod
    def from_stream(cls, stream: BinaryIO, name: str, most_bytes: int = MOST_BYTES) -> Deck:
        most_bytes = max(most_bytes, MOST_CSV_BYTES) if is_csv_name(name) else most_bytes
        content = stream.read(most_bytes + 1)
        if len(content) > most_bytes:
            message = f"the file is larger than the limit of {most_bytes // 10**6} MB"
            raise DeckError.at(Place(name), message + _IF_A_TABLE * (most_bytes < MOST_CSV_BYTES))
        return cls.from_bytes(content, name, most_bytes * MOST_CARDS // MOST_BYTES)

    @classmethod
    def open(cls, path: str | Path, most_bytes: int = MOST_BYTES) -> Deck:
        try:
            with Path(path).open("rb") as stream:
                return replace(cls.from_stream(stream, str(path), most_bytes), path=Path(path))
        except IsADirectoryError:
            raise DeckError.at(Place(str(path)), "this is a folder; name a file inside it") from None
        except OSError as failure:
            raise DeckError.at(Place(str(path)), f"cannot read the file: {failure.strerror}") from None

    def to_bytes(self) -> bytes:
        """Raises UnicodeEncodeError if a card holds a character that the deck's encoding lacks."""
        if self.card_images:
            text = "".join(card.ljust(CARD_COLUMNS) for card in self.cards)
        else:
            text = "".join(card + end for card, end in zip(self.cards, self.line_ends, strict=True))
        return self.byte_order_mark + (text + self.trailer).encode(self.encoding)

    @property
    def usual_line_end(self) -> str:
        return "" if self.card_images else next((end for end in self.line_ends if end), "\n")

    def with_cards(self, cards: Iterable[str]) -> Deck:
        """The same file, holding other cards."""
        cards = tuple(cards)
        return replace(self, cards=cards, line_ends=(self.usual_line_end,) * len(cards))

    def place(self, card: int, column: int = 1, last_column: int = 0, field: str = "") -> Place:
        text = self.cards[card - 1] if 0 < card <= len(self.cards) else ""
        return Place(self.name, card, column, max(last_column, column), field, text)


def is_csv_name(name: str) -> bool:
    return name.lower().endswith((".csv", ".tsv", ".xlsx", ".xlsm"))


def plain(card: str) -> str:
    """A card with typographic blanks and minus signs made plain, and no trailing blanks."""
    return (card if card.isascii() and "\f" not in card else card.translate(_PLAIN)).rstrip()


def plain_text(card: str) -> str:
    """Like `plain`, for titles, where a dash may be meant."""
    return card.translate(_PLAIN_TEXT).rstrip()


def _split_lines(text: str, line_end: str) -> tuple[tuple[str, ...], tuple[str, ...]]:
    usual = "\r\n" if "\r" in text else "\n"
    if "\x85" not in line_end and (
        usual == "\n" or text.count(usual) == text.count("\r") == text.count("\n")
    ):
        cards = text.split(usual)
        ends = [usual] * (len(cards) - 1) + [""]
    else:
        pieces = re.split(f"({line_end})", text)
        cards, ends = pieces[0::2], [*pieces[1::2], ""]
    if not cards[-1]:
        del cards[-1], ends[-1]
    return tuple(cards), tuple(ends)


def _encoding_of(content: bytes) -> tuple[bytes, str]:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return mark, encoding
    head = content[:4096]
    even_zeros, odd_zeros = head[0::2].count(0), head[1::2].count(0)
    if max(even_zeros, odd_zeros) > 0.4 * len(head) and min(even_zeros, odd_zeros) < 0.02 * len(head):
        return b"", "utf-16-le" if odd_zeros > even_zeros else "utf-16-be"
    if len(head.translate(None, _EBCDIC_BLANK_AND_DIGITS)) < 0.6 * len(head) and b" " not in head:
        return b"", _EBCDIC
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return b"", "latin-1"
    return b"", "utf-8"
