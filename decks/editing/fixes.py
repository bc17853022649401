"""Making the fix that a problem offers."""

from __future__ import annotations

from ..cards.card_edit import in_place, overwrite, reads_as_meant
from ..deck import CARD_COLUMNS, DATA_COLUMNS
from ..fortran.numerals import fit_exactly, read_number
from ..parsed_deck import ParsedDeck
from ..problems import DeckError, Diagnostic, Kind
from ..tidy import tidy_line
from .group_edit import Edit
from .new_cards import CannotEditError


def fixed(parsed: ParsedDeck, problem: Diagnostic) -> Edit:
    """For a problem in the deck itself. Raises CannotEditError."""
    cards, place = list(parsed.deck.cards), problem.place
    row = place.card - 1
    if problem.swap_with:
        other = problem.swap_with - 1
        cards[row], cards[other] = _swapped(parsed, min(row, other), max(row, other))[
            :: 1 if row < other else -1
        ]
        note = f"Cards {place.card} and {problem.swap_with} have changed places."
    elif problem.fix:
        cards[row] = _with_fix(parsed, problem, problem.fix)
        noun = "on card" if parsed.uses else "in line"
        note = f"{place.field or 'The value'} {noun} {place.card} is now {problem.fix.strip()}."
    else:
        assert problem.kind == Kind.FREE_FORM
        try:
            cards[row] = tidy_line(parsed, place.card)
        except DeckError as failure:
            first = min(failure.diagnostics, key=lambda it: it.severity)
            raise CannotEditError(f"card {first.place.card}: {first.message}") from None
        if not reads_as_meant(parsed, parsed.uses[place.card], cards[row], {}):
            raise CannotEditError("other cards would then be misread; tidy the whole deck, from the palette")
        note = f"Card {place.card} is now in its columns."
    return Edit(cards, row, place.column - 1, note)


def _swapped(parsed: ParsedDeck, first: int, second: int) -> list[str]:
    """The two cards the other way round. Labels that were in order stay where they are."""
    pair = [parsed.deck.cards[second], parsed.deck.cards[first]]
    labels = sorted(card[DATA_COLUMNS:] for card in pair)
    is_read = any(entry.end > DATA_COLUMNS for entry in parsed.uses[first + 1].entries)
    if is_read or not all(DATA_COLUMNS < len(card) <= CARD_COLUMNS for card in pair):
        return pair
    return [card[:DATA_COLUMNS] + label for card, label in zip(pair, labels, strict=True)]


def _with_fix(parsed: ParsedDeck, problem: Diagnostic, text: str) -> str:
    """A fix may be narrower or wider than what it replaces, and no column may shift."""
    place = problem.place
    card, use = parsed.deck.cards[place.card - 1], parsed.uses.get(place.card)
    start, end = place.column - 1, place.last_column
    entry = next((it for it in use.entries if it.start == start), None) if use else None
    if not use or not entry:
        # A cell keeps its quotes and blanks.
        old = card[start:end].strip(' \t"')
        return card[:start] + card[start:end].replace(old, text.strip(), 1) + card[end:]
    if use.form != "columns":
        return in_place(card, use, entry, text.strip())
    value = read_number(text.strip(), entry.slot)
    fitted = (
        text if len(text) <= end - start or value is None else fit_exactly(value, entry.slot, implied=True)
    )
    if fitted is None or len(fitted) > end - start:
        raise CannotEditError(f"{text.strip()} does not fit the {end - start} columns of {entry.label}")
    return overwrite(card, start, end, fitted.rjust(end - start))
