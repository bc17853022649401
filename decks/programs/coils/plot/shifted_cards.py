"""Cards of symbols that stand one column out. Any text is a legal symbol, so only the others can show it."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby, repeat

from ....cards.deck_reader import DeckReader
from ....cards.field_map import Entry
from ....deck import DATA_COLUMNS

# A deck's symbols are flush with the last column of their fields, or with the first.
_SIDES = (-1, 0)


def warn_of_shifted_cards(reader: DeckReader, symbols: Sequence[Entry]) -> None:
    cards = [list(entries) for _, entries in groupby(symbols, lambda entry: entry.card)]
    texts = [_text_of(reader, entries[0].card) for entries in cards]
    votes = {side: sum(map(_is_flush, texts, cards, repeat(side))) for side in _SIDES}
    customs = [side for side in _SIDES if votes[side] == max(votes.values()) > len(cards) / 2]
    for text, entries in zip(texts, cards, strict=True):
        place = reader.deck.place(entries[0].card, 1, len(text) + 1, entries[0].field.name)
        if any(_is_flush(text, entries, side) for side in customs) or reader.problems.has_any_at(place):
            continue
        moves = [("left", " " + text)] + [("right", text[1:])] * text.startswith(" ")
        # Among blank symbols either move may do; then the card's length decides.
        for way, moved in sorted(moves, key=lambda move: abs(len(move[1]) - entries[-1].end)):
            if any(_is_flush(moved, entries, side) for side in customs):
                read = ", ".join(f"'{entry.value}'" for entry in entries[:4]) + ", ..." * (len(entries) > 4)
                message = f"these symbols seem to stand one column too far {way}; they are read as {read}"
                reader.problems.warn(place, message, fix=moved.ljust(len(text) + 1), kind="shifted symbols")
                break
        else:
            if _runs_over(text, entries):
                end = entries[-1].end
                message = f"the symbols end in column {end}, so the '{text[end]}' after it is not read"
                reader.problems.warn(place, message, kind="shifted symbols")


def _text_of(reader: DeckReader, card: int) -> str:
    """A lone character in column 73 is no label, but the end of a full card that has moved."""
    whole = reader.cards.whole[card - 1]
    return whole if len(whole) == DATA_COLUMNS + 1 else reader.cards.data[card - 1]


def _is_flush(text: str, entries: Sequence[Entry], side: int) -> bool:
    symbols = (text.ljust(entry.end)[entry.start : entry.end] for entry in entries)
    return not _runs_over(text, entries) and all(symbol[side] != " " for symbol in symbols if symbol.strip())


def _runs_over(text: str, entries: Sequence[Entry]) -> bool:
    end = entries[-1].end
    return end < DATA_COLUMNS and bool(text[end : end + 1].strip())
