"""Putting typed values into a deck's fields: the one way for the editor, its form and `--set`."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any, NamedTuple

from ..archive.wrapping import TAB_COLUMNS
from ..csv_input.cell_map import COMMA_CELLS, QUOTED_CELLS, CellMap
from ..deck import CARD_COLUMNS, DATA_COLUMNS, Deck
from ..fortran.formats import Slot
from ..fortran.numerals import fit_closely, fit_exactly, read_number, why_not_a_number
from ..options import Options, Progress
from ..parsed_deck import ParsedDeck, read_once
from ..problems import MOST_OF_A_KIND
from ..program import Program
from ..units import UnitError, convert, split_unit
from .components import field_of
from .field_map import CardUse, Entry
from .layout import Field

# Rounding may cost a converted value this share of itself, and no digit that was typed.
_MOST_ROUNDING = 5e-4
_DIGITS_WITHOUT_COLUMNS = 7


class EditError(ValueError):
    """A value will not do for the entry at `index`; the message says why."""

    def __init__(self, index: int, message: str) -> None:
        super().__init__(message)
        self.index = index

    def __reduce__(self) -> tuple[type[EditError], tuple[int, str]]:
        return type(self), (self.index, str(self))


class Spelling(NamedTuple):
    """A typed value as it goes on its card. `note` tells of a conversion: `R1: 0.25 m is 9.84252 in.`"""

    text: str
    value: float | str
    note: str = ""


class Change(NamedTuple):
    """The deck with new `values`, which are in their fields' units, as they will be read."""

    deck: Deck
    values: tuple[float | str, ...]
    note: str


def read_fields(
    deck: Deck, program: Program[Any], options: Options, progress: Progress | None = None
) -> ParsedDeck:
    """The field map, as a trial reads it: without the slow checks, and with no search for causes."""
    return read_once(deck, program, options, MOST_OF_A_KIND - 1, progress)


def entries_named(parsed: ParsedDeck, name: str) -> list[Entry]:
    """Every field called `R1`, `A(2)` or `A`, in any letter case; in a CSV, the cells under a heading."""
    wanted = "".join(name.lower().split())
    uses = parsed.uses
    if not uses:
        cells = CellMap(parsed.deck.cards, parsed.options)
        uses = {n: use for n, card in enumerate(parsed.deck.cards, 1) if (use := cells.use(n, card))}
    found = []
    for use in uses.values():
        for entry in use.entries if use.layout.title != "stop" else ():
            names = entry.label, entry.field.name, *([] if parsed.uses else [entry.field.meaning])
            if wanted in ("".join(it.lower().split()) for it in names):
                found.append(entry)
    return found


def set_value(parsed: ParsedDeck, entry: Entry, typed: str, *, rounds: bool = False) -> Change:
    """Raises EditError. With `rounds`, a computed value may lose the digits that its columns lack."""
    use = parsed.uses.get(entry.card) or CellMap(parsed.deck.cards, parsed.options).use(
        entry.card, parsed.deck.cards[entry.card - 1]
    )
    assert use
    return set_values(parsed, use, {use.entries.index(entry): typed}, rounds=rounds)


def set_values(parsed: ParsedDeck, use: CardUse, texts: Mapping[int, str], *, rounds: bool = False) -> Change:
    """Like `set_value`, for some entries of one card, by index. No other value changes."""
    deck, number = parsed.deck, use.entries[0].card
    if not texts:
        return Change(deck, (), "")
    use, before = without_tab_stops(parsed, use, deck.cards[number - 1])
    spelt = {
        index: spell(use, index, typed, field_of(use.entries[index], parsed), rounds=rounds)
        for index, typed in texts.items()
    }
    values = {index: it.value for index, it in spelt.items()}
    for card in _cards_with(before, use, spelt):
        is_too_long = deck.card_images and len(card) > CARD_COLUMNS
        if not is_too_long and reads_as_meant(parsed, use, card, values):
            note = " ".join(it.note for it in spelt.values() if it.note)
            return Change(_deck_with(deck, number, card), tuple(values.values()), note)
    message = f"card {number} cannot take that value without changing another; tidy the deck first"
    raise EditError(min(texts), message)


def without_tab_stops(parsed: ParsedDeck, use: CardUse, card: str) -> tuple[CardUse, str]:
    """A card whose tabs stand for columns gets blanks instead, so that a value has its room."""
    bare = parsed.unwrapped.uses.get(use.entries[0].card) if parsed.unwrapped else None
    if use.form != "free" or not bare or bare.form != "columns" or "\t" not in card:
        return use, card
    entries = tuple(it._replace(start=it.slot.start, end=it.slot.end) for it in use.entries)
    return use._replace(entries=entries, form="columns"), card.replace("\f", "").expandtabs(TAB_COLUMNS)


def needs_reading_back(parsed: ParsedDeck, use: CardUse) -> bool:
    """How a free-form card is read depends on where its values fall, and on whether any is spaced out."""
    if use.form == "columns":
        return not any("  " in card.rstrip() for card in (parsed.unwrapped or parsed).deck.cards)
    return use.form in ("free", "list")


def reads_as_meant(parsed: ParsedDeck, use: CardUse, card: str, values: Mapping[int, object]) -> bool:
    """Whether the deck, with `card` for that of `use`, has these `values` there and all its others."""
    if not needs_reading_back(parsed, use):
        return True
    after = read_fields(_deck_with(parsed.deck, use.entries[0].card, card), parsed.program, parsed.options)
    return differs_only_by(parsed, after, use, values)


def differs_only_by(
    parsed: ParsedDeck, after: ParsedDeck, use: CardUse, values: Mapping[int, object]
) -> bool:
    """Whether a later reading has these `values` on the card of `use`, and no other has changed."""
    number = use.entries[0].card
    # To mend a card may rightly change the reading of others.
    others = parsed.uses if all(it.value is not None for it in use.entries) else {}
    may_be_a_count = not all(use.entries[index].subscript for index in values)
    for row, old in sorted({**others, number: use}.items()):
        new = after.uses.get(row)
        is_alike = new and [it.field for it in new.entries] == [it.field for it in old.entries]
        if not new or not (is_alike or (row == number and may_be_a_count)):
            # A new count may give the later cards other parts.
            return row > number and may_be_a_count
        for index, (was, now) in enumerate(zip(old.entries, new.entries, strict=False)):
            if row == number and index in values:
                if now.value != values[index]:
                    return False
            elif was.sound and (now.value != was.value or (is_alike and not now.sound)):
                return False
    return True


def spell(use: CardUse, index: int, typed: str, field: Field, *, rounds: bool = False) -> Spelling:
    """The text for one entry, whose `field` is as `field_of` gives it. Raises EditError."""
    entry = use.entries[index]
    slot, label = entry.slot, entry.label
    if slot.kind == "A":
        if len(typed) > slot.width:
            raise EditError(index, f"{label} has room for {slot.width} characters, not {len(typed)}")
        return Spelling(typed.ljust(slot.width), typed)
    has_commas = use.form in (COMMA_CELLS, QUOTED_CELLS)
    digits, unit = split_unit((typed.replace(",", ".") if has_commas else typed).strip() or "0")
    as_typed = Slot(slot.kind, 0, len(digits))
    value = read_number(digits, as_typed)
    cause, meant = ("", None) if value is not None and not unit else why_not_a_number(typed.strip(), as_typed)
    if value is None or meant:
        raise EditError(index, f"{label} is '{typed.strip()}', {cause}")
    try:
        exact = convert(value, unit, field.unit) if unit else value
    except UnitError as failure:
        cause = f"is in {field.unit}: {failure}" if field.unit else f"has no unit, so it cannot take '{unit}'"
        raise EditError(index, f"{label} {cause}") from None
    shown = f"{typed.strip()} ({exact:.6g} {field.unit})" if exact != value else typed.strip()
    if not field.allows(exact):
        raise EditError(index, f"{label} must be {field.allowed}, not {shown}")
    typed_digits = len(digits.upper().replace("D", "E").partition("E")[0].replace(".", "").strip("+-0"))
    is_exact = exact == value and not rounds
    if use.form in ("columns", "free"):
        text = fit_exactly(exact, slot, implied=use.layout.tape)
        text = text if is_exact else text or _rounded(exact, slot, use.layout.tape)
        kept = read_number(text.strip(), slot) if text else None
    else:
        text = digits if is_exact else f"{exact:.{min(max(typed_digits, _DIGITS_WITHOUT_COLUMNS), 15)}G}"
        kept = exact if is_exact else float(text)
    share = _MOST_ROUNDING if rounds else min(_MOST_ROUNDING, 5 * 10.0 ** -min(typed_digits, 14))
    if text is None or kept is None or abs(kept - exact) > share * abs(exact) or not field.allows(kept):
        raise EditError(index, f"{shown} does not fit the {slot.width} columns of {label}")
    note = f"{label}: {typed.strip()} is {kept:.12g} {field.unit}." if unit and unit != field.unit else ""
    text = text.replace(".", ",") if has_commas else text
    return Spelling(f'"{text}"' if use.form == QUOTED_CELLS and "," in text else text, kept, note)


def plain_value(entry: Entry, card: str) -> str:
    """The value as it is read, or the field's text if it is no number."""
    if isinstance(entry.value, str) or entry.value is None:
        text = card[entry.start : entry.end]
        return text.strip() if entry.value is None else text.rstrip()
    return repr(entry.value + 0).removesuffix(".0")


def overwrite(card: str, start: int, end: int, text: str) -> str:
    """Replace some columns, adding no trailing blanks that the card did not have."""
    changed = card[:start].ljust(start) + text + card[end:]
    return changed if end < len(card) else changed.rstrip(" ").ljust(min(len(card), len(changed)))


def in_place(card: str, use: CardUse, entry: Entry, text: str) -> str:
    """The card with another text for one entry. In free form, it is kept apart from its neighbours."""
    if use.form == "free":
        before, after = card[: entry.start][-1:], card[entry.end :][:1]
        text = " " * (before not in " \t,") + text.strip() + " " * (after not in " \t,")
    changed = overwrite(card, entry.start, entry.end, text)
    label = card[DATA_COLUMNS:]
    has_label = label and len(card) <= CARD_COLUMNS and card[DATA_COLUMNS - 1] in " ,"
    if use.form in ("free", "list") and has_label and use.entries[-1].end < DATA_COLUMNS:
        # A label stays in its columns, unless the values now need them.
        data, end = changed[: -len(label)].rstrip(), entry.start + len(text)
        if len(data) >= DATA_COLUMNS:
            data = data[:end] + re.sub(r"(?<=[, ]) +", "", data[end:])
        return (data if data.endswith(",") else f"{data} ").ljust(DATA_COLUMNS) + label
    return changed


def _rounded(value: float, slot: Slot, is_tape: bool) -> str | None:
    on_tape = float(round(Decimal(repr(value)), slot.decimals)) if is_tape and abs(value) < 1e15 else value
    is_close = abs(on_tape - value) <= _MOST_ROUNDING * abs(value)
    return (fit_exactly(on_tape, slot, implied=True) if is_tape and is_close else None) or fit_closely(
        value, slot
    )


def _deck_with(deck: Deck, number: int, card: str) -> Deck:
    return replace(deck, cards=(*deck.cards[: number - 1], card, *deck.cards[number:]))


def _cards_with(card: str, use: CardUse, spelt: Mapping[int, Spelling]) -> Iterator[str]:
    """The card with the values where the old ones stood; then in its columns; then with commas."""
    changed = card
    # From the right, because a value in a list moves those after it.
    for index in sorted(spelt, reverse=True):
        changed = in_place(changed, use, use.entries[index], spelt[index].text)
    yield changed
    if use.form not in ("free", "columns") or any(entry.slot.kind == "A" for entry in use.entries):
        return
    end = max(entry.end for entry in use.entries)
    last = max(end, use.entries[-1].slot.end)
    changed, texts = " " * last + card[last:], []
    for index, entry in enumerate(use.entries):
        texts.append((spelt.get(index) or spell(use, index, plain_value(entry, card), entry.field)).text)
        changed = overwrite(changed, entry.slot.start, entry.slot.end, texts[-1])
    yield changed.rstrip()
    # In a deck whose blanks were collapsed, a run of them would change how the other cards are read.
    yield ",".join(text.strip() for text in texts) + card[end:]
