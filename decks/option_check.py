"""Whether the options that were given suit the deck's program."""

from __future__ import annotations

from collections.abc import Container

from .csv_input.options import MORE_FILES
from .parsed_deck import ParsedDeck
from .problems import DeckError, Place


def refuse_other_options(parsed: ParsedDeck, spare: Container[str] = ()) -> None:
    """To ignore an option that the program lacks would mislead. The caller has a use for the `spare` ones."""
    known = {setting.name: setting for setting in parsed.program.settings}
    for name in parsed.options.settings:
        if name in known:
            parsed.options.get(known[name])
        elif name == MORE_FILES.name:
            message = (
                f"{parsed.program.name.upper()} takes one deck at a time; `verify` runs a folder of them"
            )
            raise DeckError.at(Place(str(parsed.options.get(MORE_FILES)[0])), message)
        elif name not in spare:
            has = "its options are " + ", ".join(f"--{other}" for other in known) if known else "it has none"
            raise DeckError.at(Place(f"--{name}"), f"{parsed.program.name.upper()} has no such option; {has}")
