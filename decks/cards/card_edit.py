"""Putting plain values into a card's fields."""

from __future__ import annotations

from collections.abc import Mapping

from ..fortran.formats import Slot
from ..fortran.numerals import fit_exactly, read_number, why_not_a_number
from .field_map import CardUse, Entry


class EditError(ValueError):
    """A value will not do for the entry at `index`; the message says why."""

    def __init__(self, index: int, message: str) -> None:
        super().__init__(message)
        self.index = index


def plain_value(entry: Entry, card: str) -> str:
    """The value as it is read, or the field's text if it is no number."""
    if isinstance(entry.value, str) or entry.value is None:
        text = card[entry.start : entry.end]
        return text.strip() if entry.value is None else text.rstrip()
    return repr(entry.value + 0).removesuffix(".0")


def with_values(card: str, use: CardUse, texts: Mapping[int, str]) -> str:
    """The card with new values for some of its entries, by index. No other column changes."""
    if use.form == "free":
        card = _in_columns(card, use, texts)
    else:
        # From the right, because a value in a list moves those after it.
        for index in sorted(texts, reverse=True):
            entry = use.entries[index]
            card = overwrite(card, entry.start, entry.end, _field_text(index, use, texts[index]))
    return card


def overwrite(card: str, start: int, end: int, text: str) -> str:
    """Replace some columns, adding no trailing blanks that the card did not have."""
    changed = card[:start].ljust(start) + text + card[end:]
    return changed if end < len(card) else changed.rstrip(" ").ljust(min(len(card), len(changed)))


def _in_columns(card: str, use: CardUse, texts: Mapping[int, str]) -> str:
    last = max(max(entry.end for entry in use.entries), use.entries[-1].slot.end)
    changed = " " * last + card[last:]
    for index, entry in enumerate(use.entries):
        text = _field_text(index, use, texts.get(index, plain_value(entry, card)))
        changed = overwrite(changed, entry.slot.start, entry.slot.end, text)
    return changed.rstrip()


def _field_text(index: int, use: CardUse, typed: str) -> str:
    entry = use.entries[index]
    slot, field = entry.slot, entry.field
    if slot.kind == "A":
        if len(typed) > slot.width:
            raise EditError(index, f"{entry.label} has room for {slot.width} characters, not {len(typed)}")
        return typed.ljust(slot.width)
    typed = typed.strip().replace("\u2212", "-") or "0"
    as_typed = Slot(slot.kind, 0, len(typed))
    value = read_number(typed, as_typed)
    if value is None:
        raise EditError(index, f"{entry.label} is '{typed}', {why_not_a_number(typed, as_typed)[0]}")
    if not field.allows(value):
        raise EditError(index, f"{entry.label} must be {field.allowed}")
    text = typed if use.form == "list" else fit_exactly(value, slot, implied=use.layout.tape)
    if text is None:
        raise EditError(index, f"{typed} does not fit the {slot.width} columns of {entry.label}")
    return text
