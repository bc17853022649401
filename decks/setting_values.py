"""Numbers, words and lists in a setting's text. Each function raises ValueError with what would be right."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import TypeVar

Item = TypeVar("Item")

MOST_IN_A_LIST = 200

_NUMBER = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")


def number(text: str, low: float, high: float) -> float:
    if not (_NUMBER.fullmatch(text) and low <= float(text) <= high):
        raise ValueError(f"give a number from {low:g} to {high:g}, with a point for decimals")
    return float(text)


def whole_number(text: str, low: int, high: int) -> int:
    if not (re.fullmatch("[0-9]{1,18}", text) and low <= int(text) <= high):
        raise ValueError(f"give a whole number from {low} to {high}")
    return int(text)


def one_of(text: str, *words: str) -> str:
    if text.lower() not in words:
        raise ValueError(f"give {' or '.join(words)}")
    return text.lower()


def number_list(text: str, read_item: Callable[[str], Item]) -> tuple[Item, ...]:
    words = text.replace(",", " ").split()
    if not 0 < len(words) <= MOST_IN_A_LIST:
        raise ValueError(f"give from 1 to {MOST_IN_A_LIST} numbers, with commas between them")
    return tuple(map(read_item, words))
