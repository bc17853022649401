"""The words and figures of raw OCR text, with the numbers that it split put together again."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .paper import Line, folded
from .tokens import Token, decimals_of, figure_of, split_line

_MOST_PIECES = 5
_TAIL_REACH = 3

# One character for one: points, dashes, and the Greek and Cyrillic twins of capitals.
_READ_AS = str.maketrans(
    "•·∙⋅●—‐‑ΑΒΕΖΗΙΚΜΝΟΡΤΥΧАВЕКМНОРСТХ",
    ".....---ABEZHIKMNOPTYXABEKMHOPCTX",
)
_MARKUP = re.compile(r"```|\\(?=[$*_#])")
_SPACED_EXPONENT = re.compile(r"(?<=\d)E ?[+-] ?\d\d")
_FIGURE_WITH_A_LETTER = re.compile(
    r"(?<!\S)[+-]?(?=\S*\d\S*\d)[\d.]*(?:[^\s\d.+=()-]|,)[\d.]*(?:E[+-]\d\d)?(?<!,)(?!\S)"
)
_PIECE = re.compile(r"[\d.+-]*(?:E[\d+-]*)?")
_WHOLE_FIGURE = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:E[+-]\d\d)?")


class Item(NamedTuple):
    """A token, and the index of its line."""

    index_of_line: int
    token: Token


def items_of_run(lines: Sequence[Line]) -> list[Item]:
    return [
        Item(index, token)
        for index, line in enumerate(lines)
        for token in split_line(folded(line.text).translate(_READ_AS)).tokens
    ]


def items_of_scan(lines: Sequence[Line], computed: Sequence[Item]) -> list[Item]:
    """The computed figures say what a whole number of the printout looks like."""
    joiner = _Joiner(computed)
    items = [Item(index, token) for index, line in enumerate(lines) for token in joiner.tokens_of(line)]
    return joiner.with_tails(list(joiner.joined(items)))


def _form(text: str) -> tuple[bool, int]:
    """Whether a figure has an exponent; then its digits, which a lost point leaves, or else its decimals."""
    mantissa, has_exponent, _ = text.partition("E")
    if has_exponent:
        return True, sum(map(str.isdigit, mantissa.lstrip("+-").removeprefix("0.")))
    return False, decimals_of(text)


def _is_tail(text: str) -> bool:
    return text[0].isdigit() and "E" in text and "." not in text


class _Joiner:
    def __init__(self, computed: Sequence[Item]) -> None:
        self._texts = {item.token.text for item in computed}
        self._forms = {_form(item.token.text) for item in computed if item.token.is_figure}

    def tokens_of(self, line: Line) -> list[Token]:
        text = _MARKUP.sub(lambda it: " " * len(it[0]), folded(line.text).translate(_READ_AS))
        text = _SPACED_EXPONENT.sub(lambda it: it[0].replace(" ", "").ljust(len(it[0])), text)
        spoiled = [
            Token(match[0], match.start(), True)
            for match in _FIGURE_WITH_A_LETTER.finditer(text)
            if not figure_of(match[0]) and not self._texts.issuperset(self._words_in(match[0]))
        ]
        for token in spoiled:
            text = text[: token.start] + " " * len(token.text) + text[token.start + len(token.text) :]
        return sorted(split_line(text).tokens + spoiled, key=lambda token: token.start)

    @staticmethod
    def _words_in(text: str) -> list[str]:
        return [token.text for token in split_line(text).tokens]

    def joined(self, items: Sequence[Item]) -> Iterator[Item]:
        at = 0
        while at < len(items):
            texts: list[str] = []
            for item in items[at : at + _MOST_PIECES]:
                if not _PIECE.fullmatch(item.token.text) or (item.token.text == "E" and not texts):
                    break
                texts.append(item.token.text)
            count = next((n for n in range(len(texts), 1, -1) if self._are_one(texts[:n])), 1)
            yield _with_text(items[at], "".join(texts[:count])) if count > 1 else items[at]
            at += count

    def with_tails(self, items: list[Item]) -> list[Item]:
        """The end of a wrapped number may come a few figures after its start."""
        kept: list[Item] = []
        for item in items:
            tail = item.token.text
            heads = range(len(kept) - 1, max(len(kept) - _TAIL_REACH, 0) - 1, -1)
            is_tail = _is_tail(tail) and tail not in self._texts
            at = next((at for at in heads if is_tail and self._are_one([kept[at].token.text, tail])), None)
            if at is None:
                kept.append(item)
            else:
                kept[at] = _with_text(kept[at], kept[at].token.text + tail)
        return kept

    def _are_one(self, pieces: Sequence[str]) -> bool:
        whole = "".join(pieces)
        if not _WHOLE_FIGURE.fullmatch(whole) or whole.endswith("."):
            return whole in self._texts and pieces[0] in "+-" and pieces[1] not in self._texts
        if self._texts.issuperset(pieces):
            return False
        if whole in self._texts:
            return True
        figures = [piece for piece in pieces if figure_of(piece)]
        if len(figures) == 1:
            return figures[0] == pieces[-1] or "E" in whole
        is_piece_odd = any(_form(it) not in self._forms or _is_tail(it) for it in figures)
        return _form(whole) in self._forms and is_piece_odd and self._texts.isdisjoint(figures[-1:])


def _with_text(item: Item, text: str) -> Item:
    return Item(item.index_of_line, Token(text, item.token.start, True))
