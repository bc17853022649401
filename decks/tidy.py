"""Rewriting a deck into clean columns without changing a value."""

from __future__ import annotations

from dataclasses import replace

from .archive.guesses import margin_of, spacings
from .archive.wrapping import Unwrapped
from .cards.field_map import CardUse, Entry
from .cards.sequence import without_sequence
from .deck import CARD_COLUMNS, DATA_COLUMNS, NO_CARD, Deck, plain, plain_text
from .fortran.numerals import fit_exactly, read_number
from .options import Options
from .parsed_deck import ParsedDeck, read_once
from .problems import DeckError, errors_in


def tidy(parsed: ParsedDeck) -> Deck:
    """The deck in UTF-8 lines with no wrapping, each number at the right of its columns.

    Labels and comments stay.
    """
    return _tidied(parsed)[0]


def tidy_line(parsed: ParsedDeck, number: int) -> str:
    """One line of the file with its card tidied, and its indent kept."""
    bare = (parsed.unwrapped or parsed).deck
    indent = bare.wrapping.indent if isinstance(bare, Unwrapped) else 0
    return " " * indent + _tidied(parsed)[1][number - 1]


def _tidied(parsed: ParsedDeck) -> tuple[Deck, list[str]]:
    """The new deck, and what each line of the old one became."""
    if errors_in(parsed.own_problems):
        raise DeckError(parsed.diagnostics)
    parsed = parsed.unwrapped or parsed
    deck = parsed.deck
    cards = list(deck.cards)
    if parsed.uses:
        data = without_sequence([plain(card) for card in cards])
        for number, card in enumerate(cards, 1):
            use = parsed.uses.get(number)
            if card != NO_CARD:
                cards[number - 1] = tidy_card(deck, number, use, data[number - 1]) if use else card.rstrip()
        while len(cards) > max(parsed.uses) and not cards[-1].strip():
            cards.pop()
    kept = [card for card in cards if card != NO_CARD]
    if parsed.uses and all(use.form == "list" for use in parsed.uses.values()):
        kept = _without_spacing(kept, is_wrapped=isinstance(deck, Unwrapped))
    tidied = Deck(deck.name, tuple(kept), ("\n",) * len(kept), path=deck.path)
    _check_same_values(parsed, tidied)
    return tidied, cards


def _without_spacing(lines: list[str], *, is_wrapped: bool) -> list[str]:
    """BASIC statements read the same with it, so their reading does not tell what is wrapping."""
    margin = margin_of([line for line in lines if line.strip()])
    if is_wrapped:
        return [line[margin:] for line in lines if line.strip()]
    spacing = max(spacings(lines, range(len(lines))), key=len)
    return [line[margin:] for index, line in enumerate(lines) if index not in spacing]


def tidy_card(deck: Deck, number: int, use: CardUse, data: str) -> str:
    """`data` is the card made plain, less its label."""
    original = deck.cards[number - 1]
    if not use.entries:
        return original.rstrip()
    if use.form == "list":
        return plain(original)
    last = use.entries[-1]
    label = plain(original)[len(data) :].strip() if last.slot.end <= DATA_COLUMNS else ""
    if use.form == "free":
        comment = data[max(entry.end for entry in use.entries) :].strip(" \t,")
        card = (" " * (last.slot.end + 1) + comment).rstrip()
    else:
        card = (
            plain_text(original) if any(entry.slot.kind == "A" for entry in use.entries) else plain(original)
        )
        card = card[: len(data)] if label else card
    if label and len(card) <= DATA_COLUMNS:
        card = card.ljust(DATA_COLUMNS) + (plain(original)[DATA_COLUMNS:] if "  " in original else label)
    for entry in use.entries:
        if entry.slot.kind != "A":
            text = _in_columns(deck, entry, plain(original)[entry.start : entry.end].strip(), use)
            card = card[: entry.slot.start].ljust(entry.slot.start) + text + card[entry.slot.end :]
    return card.rstrip()


def _in_columns(deck: Deck, entry: Entry, text: str, use: CardUse) -> str:
    """As typed where that reads right, so that a clean deck is left as it is."""
    slot, value = entry.slot, entry.value
    assert isinstance(value, int | float)
    spelled = text.upper()
    if not text or (len(text) <= slot.width and " " not in text and read_number(spelled, slot) == value):
        return spelled.rjust(slot.width)
    fitted = fit_exactly(value, slot, implied=use.layout.tape)
    if fitted is None:
        message = f"{entry.label} is {text}, which cannot be put in {slot.descriptor} without changing it"
        raise DeckError.at(entry.place(deck), message)
    return fitted


def _check_same_values(before: ParsedDeck, tidied: Deck) -> None:
    """Read the new bytes as any later run would, and refuse if one value has moved."""
    options: Options = replace(before.options, blanks="ignore")
    reopened = replace(Deck.from_bytes(tidied.to_bytes(), tidied.name), path=tidied.path)
    after = iter(read_once(reopened, before.program, options).uses.values())
    for number, use in before.uses.items():
        twin = next(after, None)
        if not twin or _values(twin) != _values(use):
            message = "this card cannot be put in clean columns without changing a value; edit it by hand"
            raise DeckError.at(before.deck.place(number, 1, CARD_COLUMNS), message)


def _values(use: CardUse) -> list[object]:
    return [
        plain(entry.value) if isinstance(entry.value, str) else (entry.value, entry.sound)
        for entry in use.entries
    ]
