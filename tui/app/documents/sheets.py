"""Opening one sheet of a workbook as a CSV, since a workbook is never written."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ....decks.csv_input.options import SHEET
from ....decks.deck import Deck
from ....decks.engine import read_deck
from ....decks.options import Options
from ....decks.problems import DeckError, Place
from ....decks.workbook import Sheet


def sheet_as_csv(book: Deck, program: str | None, options: Options) -> tuple[Deck, Options, str]:
    """The sheet that the options name, else the fullest that a program reads; and words that say so.

    The options come back without the sheet's name. Raises DeckError if there is no such sheet.
    """
    wanted = options.get(SHEET).casefold()
    options = replace(
        options, settings={key: it for key, it in options.settings.items() if key != SHEET.name}
    )
    sheets = [sheet for sheet in book.sheets if wanted in ("", sheet.name.casefold())]
    if not sheets:
        names = ", ".join(sheet.name for sheet in book.sheets)
        raise DeckError.at(Place(f"--{SHEET.name}"), f"the sheets with numbers are {names}")
    sheet = (
        min(sheets, key=lambda it: _misfit(_as_csv(book, it), program, options)) if sheets[1:] else sheets[0]
    )
    remark = f"This is the sheet '{sheet.name}' of {Path(book.name).name}, and is saved as CSV."
    remark += " Ctrl+P, 'sheet', opens another." * (len(book.sheets) > 1)
    return _as_csv(book, sheet), options, remark


def _as_csv(book: Deck, sheet: Sheet) -> Deck:
    ending = "-" + re.sub(r"\W+", "-", sheet.name).strip("-") if len(book.sheets) > 1 else ""
    return Deck(f"{Path(book.name).stem}{ending}.csv", (), ()).with_cards(sheet.cards)


def _misfit(deck: Deck, program: str | None, options: Options) -> int:
    with suppress(DeckError):
        return int(bool(read_deck(deck, program, options).errors))
    return 2
