"""The coils file of MAKEGRID, which stellarator codes share.

A row is x, y and z in metres, and the turns from there to the next row. A row that also has a group's number
and name ends a coil. A coil of one row is a circle about the z axis, of radius x at height z.
"""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from .....core.coils import Filaments
from .....core.coils.si.circuits import Circuit
from ....cards.deck_reader import DeckReader
from ....cards.field_map import CannotFollowError
from ....deck import Deck, plain
from ....options import Options
from ....problems import MOST_OF_A_KIND, Kind, Place
from ..cards import MOST_AMPERES
from .setup import FARTHEST_M, Setup, Supply
from .wire_circuits import WireRows, check_supplies

MOST_CIRCLES = 9_999

_LINES_LOOKED_AT = 400
_BEGIN = re.compile(r"\s*begin\s+filament", re.IGNORECASE)
_WORD = re.compile(r"[^\s,]+")
_COLUMNS = (("x", FARTHEST_M), ("y", FARTHEST_M), ("z", FARTHEST_M), ("the number of turns", MOST_AMPERES))
_NUMBER = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdD][+-]?[0-9]+)?")


@dataclass
class _Group:
    """Each row of `wires` and of `circles` ends with its card."""

    name: str = ""
    wires: list[list[float]] = field(default_factory=list)
    circles: list[list[float]] = field(default_factory=list)

    def supply(self, number: int) -> Supply:
        wires, circles = np.reshape(self.wires, (-1, 8)), np.reshape(self.circles, (-1, 4))
        rows = WireRows(wires[:, :7], wires[:, 7].astype(int)).live
        radii, heights, turns, cards = circles[circles[:, 2] != 0].T
        loops = Filaments.circles(np.outer(heights, [0, 0, 1]), [0, 0, 1], radii, turns)
        circuit = Circuit(wires=Filaments(rows.table, loops.circle_table))
        return Supply(f"{number} {self.name}".strip(), circuit, [*rows.cards.tolist(), *map(int, cards)], 1.0)


def is_makegrid(deck: Deck, _: Options) -> bool:
    return any(map(_BEGIN.match, deck.cards[:_LINES_LOOKED_AT]))


def read_makegrid(reader: DeckReader) -> Setup:
    """Every coil is in the file, so the line that gives the periods changes nothing."""
    deck, groups = reader.deck, defaultdict[int, _Group](_Group)
    begin = next(number for number, card in enumerate(deck.cards, 1) if _BEGIN.match(card))
    coil: list[list[float]] = []
    for number, card in enumerate(deck.cards[begin:], begin + 1):
        words = _WORD.findall(plain(card).partition("!")[0])
        first = words[0].lower() if words else "#"
        if first == "end":
            _warn_of_rows_after(reader, number)
            break
        if first[0] == "#" or (first == "mirror" and not coil):
            continue
        if number % 4096 == 0:
            reader.pause()
        coil.append([*_numbers(reader, number, words), number])
        if words[4:]:
            group = groups[_group_number(reader, number, words[4])]
            group.name = group.name or " ".join(words[5:])
            _add_coil(reader, group, coil)
            coil = []
    else:
        message = "the file has no `end` line, so it may have been cut off"
        reader.problems.warn(deck.place(len(deck.cards)), message)
    if coil:
        message = "this coil has no last row: one with a group's number and name after the turns"
        reader.problems.error(_place(deck, int(coil[-1][4])), message)
    if sum(len(group.circles) for group in groups.values()) > MOST_CIRCLES:
        reader.give_up(
            deck.place(begin), f"there are more circles than the limit of {MOST_CIRCLES:,}", Kind.PAST_LIMIT
        )
    if reader.problems.error_count:
        raise CannotFollowError
    supplies = [groups[number].supply(number) for number in sorted(groups)]
    check_supplies(reader, supplies)
    return Setup(plain(deck.cards[0]).lstrip("! ") if deck.cards[0].startswith("!") else "", deck, supplies)


def _place(deck: Deck, card: int, word: int | None = None) -> Place:
    text = plain(deck.cards[card - 1])
    start, end = (0, len(text)) if word is None else list(_WORD.finditer(text))[word].span()
    return deck.place(card, start + 1, end)


def _numbers(reader: DeckReader, card: int, words: list[str]) -> list[float]:
    """One that is wrong is reported, and read as 1."""
    values = [1.0] * len(_COLUMNS)
    if len(words) < len(_COLUMNS):
        message = f"this row has {len(words)} of its four values: x, y, z and the number of turns"
        reader.problems.error(_place(reader.deck, card), message)
        words = []
    for index, (word, (name, greatest)) in enumerate(zip(words, _COLUMNS, strict=False)):
        if _NUMBER.fullmatch(word) and abs(value := float(word.lower().replace("d", "e"))) <= greatest:
            values[index] = value
        else:
            message = f"{name} is '{word[:40]}'; it must be a number within ±{greatest:g}"
            reader.problems.error(_place(reader.deck, card, index), message)
    if reader.problems.error_count >= MOST_OF_A_KIND:
        raise CannotFollowError
    return values


def _group_number(reader: DeckReader, card: int, word: str) -> int:
    if not re.fullmatch("[0-9]{1,9}", word):
        reader.give_up(_place(reader.deck, card, 4), f"the group is '{word[:40]}'; it must be a whole number")
    return int(word)


def _add_coil(reader: DeckReader, group: _Group, coil: list[list[float]]) -> None:
    if coil[1:]:
        group.wires += [[*row[:3], *following[:3], *row[3:]] for row, following in pairwise(coil)]
        return
    x, y, z, turns, card = coil[0]
    if x <= 0 or y:
        message = (
            "a coil of one row is a circle about the z axis, so its x must be a radius above 0, and its y 0"
        )
        reader.problems.error(_place(reader.deck, int(card)), message)
    group.circles.append([x, z, turns, card])


def _warn_of_rows_after(reader: DeckReader, end: int) -> None:
    for number, card in enumerate(reader.deck.cards[end:], end + 1):
        if _NUMBER.match(card.lstrip()):
            reader.problems.warn(_place(reader.deck, number), "nothing reads the rows after `end`")
            return
