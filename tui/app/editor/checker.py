"""Reading the deck behind the typing."""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ....decks.deck import Deck
from ....decks.options import Options, Progress
from ....decks.problems import DeckError, Diagnostic
from .outline import Heading, outline_of

if TYPE_CHECKING:
    from ....decks.csv_input.cell_map import CellMap
    from ....decks.editing.missing_cards import Shortfall
    from ....decks.parsed_deck import ParsedDeck


@dataclass(frozen=True)
class Check:
    """A reading of the buffer at one version. `parsed` is None if no program fits the deck."""

    version: int = -1
    shape_version: int = -1
    parsed: ParsedDeck | None = None
    diagnostics: Sequence[Diagnostic] = ()
    outline: Sequence[Heading] = field(default_factory=list)
    seconds: float = 0
    cells: CellMap | None = None
    shortfall: Shortfall | None = None
    # The latest reading with no error, which shows what count has been raised since.
    in_order: ParsedDeck | None = None


def check_deck(
    deck: Deck,
    program: str | None,
    options: Options,
    versions: tuple[int, int],
    in_order: ParsedDeck | None,
    progress: Progress | None = None,
) -> Check:
    # The engine brings NumPy, which the first screen should not wait for.
    from ....decks.csv_input.cell_map import CellMap
    from ....decks.editing.missing_cards import find_shortfall
    from ....decks.engine import read_deck

    start = time.thread_time()
    try:
        parsed = read_deck(deck, program, options, progress)
    except DeckError as failure:
        return Check(*versions, None, failure.diagnostics, cells=CellMap(deck.cards, options))
    outline = outline_of(parsed)
    cells = None if parsed.uses else CellMap(deck.cards, options)
    shortfall = find_shortfall(parsed, in_order, progress)
    in_order = in_order if parsed.errors or shortfall else parsed
    seconds = time.thread_time() - start
    return Check(*versions, parsed, parsed.diagnostics, outline, seconds, cells, shortfall, in_order)
