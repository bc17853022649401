"""Which sheet of a workbook has the table, and where its header is. A CSV is one sheet with no name."""

from __future__ import annotations

from collections.abc import Sequence

from ..deck import Deck
from ..options import Options
from ..problems import DeckError, Place
from .header import MOST_TITLE_LINES, Header, find_header, given_header
from .headings import Quantity
from .options import COLUMNS, SHEET
from .rows import lines_of


def headers_by_sheet(
    deck: Deck, quantities: Sequence[Quantity], required: Sequence[Quantity], options: Options
) -> dict[str, tuple[Deck, Header]]:
    """By name, each sheet that has the table, with its header. Raises DeckError if none has."""
    names, wanted = options.get(COLUMNS), options.get(SHEET)
    sheets = {it.name: deck.with_cards(it.cards) for it in deck.sheets} or {"": deck}
    if wanted:
        chosen = {name: sheet for name, sheet in sheets.items() if name.casefold() == wanted.casefold()}
        if not chosen:
            has = f"those with numbers are {', '.join(sheets)}" if deck.sheets else "this is not a workbook"
            raise DeckError.at(Place(f"--{SHEET.name}"), f"there is no sheet '{wanted}' to read; {has}")
        sheets = chosen
    found, failures = {}, []
    for name, sheet in sheets.items():
        head = lines_of(sheet, MOST_TITLE_LINES + 3)
        try:
            found[name] = (
                sheet,
                (
                    given_header(names, head, quantities, required)
                    if names
                    else find_header(sheet, head, quantities, required)
                ),
            )
        except DeckError as failure:
            failures.append(failure)
    if not found:
        raise failures[0]
    return found


def locate(
    deck: Deck, quantities: Sequence[Quantity], required: Sequence[Quantity], options: Options
) -> tuple[Deck, Header]:
    """The header, and the deck that holds it: of a workbook, the one sheet that has the table."""
    found = headers_by_sheet(deck, quantities, required, options)
    (sheet, header), *others = found.values()
    if others:
        message = f"the sheets {' and '.join(found)} each have such a table; choose one with --{SHEET.name}"
        # Placed at the header, which shows that this program knows the file.
        raise DeckError.at(sheet.place(lines_of(sheet, header.position + 1).cards[-1]), message)
    return sheet, header
