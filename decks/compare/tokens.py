"""A printed line as its words and figures."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

# A CDC machine dropped the E before a three-digit exponent, and an IBM one printed a blank for its plus.
_EXPONENT = r"(?:[EeDd](?:[+-]?\d{1,3}(?![\d.])|[+ -]\d\d)|(?<=\d{4})[+-]\d{3}(?![\d.]))"
_TOKEN = re.compile(
    r"[^\W\d]+(?:\d+(?!\d|\.\d))?\.?|--"
    r"|(?P<touching>[+-]?\d{0,30}(?:\.\d{1,30}){2,200})"
    rf"|(?P<figure>[+-]?(?:(?:\d{{1,99}}\.\d{{0,99}}|\.\d{{1,99}}){_EXPONENT}?|\d{{1,99}}(?:[Ee][+-]\d\d)?))"
    r"|\S",
    re.ASCII,
)
_PARTS = re.compile(r"([+-]?\d*)\.?(\d*)[EeDd]? ?([+-]?\d*)")


class Token(NamedTuple):
    """`is_guess` marks a figure that touched the next, where nothing tells how many decimals it has."""

    text: str
    start: int
    is_figure: bool
    is_guess: bool = False


NO_TOKEN = Token("", 0, False)


class Figure(NamedTuple):
    """`unit` is the worth of the last printed place."""

    value: float
    unit: float
    digits: int
    is_whole: bool


class TokenLine(NamedTuple):
    """`shape` is the line less its blanks, with a placeholder for each figure."""

    tokens: list[Token]
    figures: list[Token]
    shape: str
    has_touching: bool


def split_line(text: str, decimals: Sequence[int] = ()) -> TokenLine:
    """`decimals` of the line's figures, if known from its twin, part fields that touch with no sign."""
    tokens: list[Token] = []
    figures: list[Token] = []
    has_touching = False
    for match in _TOKEN.finditer(text):
        if match.lastgroup == "touching":
            has_touching = True
            before = decimals_of(figures[-1].text) if figures else None
            parted = _part(match.group(), match.start(), decimals[len(figures) :], before)
            tokens += parted
            figures += parted
        else:
            tokens.append(Token(match.group(), match.start(), match.lastgroup == "figure"))
            if match.lastgroup:
                figures.append(tokens[-1])
    shape = "".join("\0" if token.is_figure else token.text for token in tokens)
    return TokenLine(tokens, figures, shape, has_touching)


@lru_cache(maxsize=128)
def line_of(text: str) -> TokenLine:
    return split_line(text)


def split_twins(first_text: str, second_text: str) -> tuple[TokenLine, TokenLine]:
    first, second = line_of(first_text), line_of(second_text)
    if first.has_touching and not second.has_touching:
        first = split_line(first_text, [decimals_of(token.text) for token in second.figures])
    elif second.has_touching and not first.has_touching:
        second = split_line(second_text, [decimals_of(token.text) for token in first.figures])
    return first, second


def count_figures(text: str) -> int:
    return sum(touching.count(".") or bool(figure) for touching, figure in _TOKEN.findall(text))


def decimals_of(text: str) -> int:
    parts = _PARTS.fullmatch(text)
    return len(parts[2]) if parts else 0


def figure_of(text: str) -> Figure | None:
    parts = _PARTS.fullmatch(text)
    if not parts or not (digits := parts[1].lstrip("+-") + parts[2]) or parts[3] in ("+", "-"):
        return None
    whole, fraction, power = parts[1], parts[2], int(parts[3][:9] or 0)
    value, unit = float(f"{whole}.{fraction}e{power}"), float(f"1e{power - len(fraction)}")
    return Figure(value, unit, len(digits), text == whole)


def _part(run: str, start: int, decimals: Sequence[int], before: int | None) -> list[Token]:
    """Part `12345.612345.6`. Unless told, each figure is taken to have the decimals of the last."""
    points = [index for index, character in enumerate(run) if character == "."]
    last_decimals = len(run) - points[-1] - 1
    is_told = len(decimals) >= len(points)
    is_guess = not is_told and before not in (None, last_decimals)
    parted, begin = [], 0
    for index, point in enumerate(points[:-1]):
        end = min(point + 1 + (decimals[index] if is_told else last_decimals), points[index + 1])
        parted.append(Token(run[begin:end], start + begin, True, is_guess))
        begin = end
    return [*parted, Token(run[begin:], start + begin, True)]
