"""What the look of a card says: whether it was punched in its columns, or has shifted or been retyped."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ..fortran.formats import Slot
from .field_map import Entry
from .layout import Field, Layout

Item = tuple[Field, int]

_SIGN_AFTER_A_GAP = re.compile(r"[0-9.] +[+-]")
WIDE_GAP = re.compile(r"[0-9.] {2,}[0-9.]")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}(?: [0-9]{3})+(?:\.[0-9]*)?")
_FIELDS_FOR_ONE_ADRIFT = 5
DIGITS = frozenset("0123456789.")


@dataclass(frozen=True)
class Card:
    """One card under one record of a format."""

    number: int
    text: str
    layout: Layout
    slots: Sequence[Slot]
    items: Sequence[Item]


def is_in_its_columns(card: Card) -> bool:
    """The common case: every field ends in its last column, and nothing stands outside the fields."""
    text, slots = card.text, card.slots
    return (
        len(text) <= slots[-1].end
        and not text[: slots[0].start].strip()
        and all(text[slot.start + slot.width - 1 : slot.start + slot.width] != " " for slot in slots)
        and any(len(text) == slot.start + slot.width for slot in reversed(slots))
    )


def has_cut_number(card: Card) -> bool:
    """Whether a field starts in the middle of a number and does not fill its columns."""
    text = card.text
    return any(
        0 < slot.start < len(text)
        and text[slot.start - 1] != " "
        and text[slot.start] in DIGITS
        and len(text[slot.start : slot.end].rstrip()) < slot.width
        for slot in card.slots
    )


def joins_two_numbers(card: Card, fixed: Sequence[Entry]) -> bool:
    """Whether a blank inside a field is just the gap between the numbers of a card that has shifted."""
    text = card.text
    split = [entry for entry in fixed if entry.value is None]
    if any(_SIGN_AFTER_A_GAP.search(text, entry.start, entry.end) for entry in split):
        return True
    touching = [it for it in split if it.start and DIGITS.issuperset(text[it.start - 1 : it.start + 1])]
    is_ragged = any(map(_is_ragged, _fields(card, fixed)))
    return any(is_ragged or "  " in text[entry.start : entry.end].strip() for entry in touching)


def keeps_to_its_columns(card: Card, fixed: Sequence[Entry]) -> bool:
    """Whether a card with blanks inside its fields looks punched in columns, and not typed in free form.

    It does if the blanks group thousands, or if there is one gap and the numbers are at their fields' edges.
    """
    fields = _fields(card, fixed)
    split = [field for entry, field in zip(fixed, fields, strict=True) if entry.value is None]
    if all(_GROUPED.fullmatch(field.strip()) for field in split):
        return not any(map(_is_ragged, fields))
    field, *others = split
    if others or len(field.split()) > 2:
        return False
    filled = [(entry, text) for entry, text in zip(fixed, fields, strict=True) if text.strip()]
    adrift = sum(not _is_at_an_edge(card, entry, text) for entry, text in filled)
    return adrift <= len(filled) // _FIELDS_FOR_ONE_ADRIFT and (
        field[-1] != " " or not WIDE_GAP.search(field)
    )


def _is_at_an_edge(card: Card, entry: Entry, field: str) -> bool:
    """A number with a point may also start at the left, unless that is the tail of the one before."""
    starts_here = field[0] != " " and not card.text[entry.start - 1 : entry.start].strip()
    return field[-1] != " " or (starts_here and "." in field)


def _fields(card: Card, entries: Sequence[Entry]) -> list[str]:
    return [card.text[entry.start : entry.end].ljust(entry.slot.width) for entry in entries]


def _is_ragged(field: str) -> bool:
    """A number with no point belongs at the right of its field."""
    return bool(field.strip()) and field.endswith(" ") and "." not in field
