"""One pass of a program's reader over a deck."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from .cards.deck_reader import DeckReader
from .cards.field_map import CannotFollowError, CardUse
from .cards.unusual import warn_of_unusual_values
from .deck import Deck
from .options import Options, Progress
from .problems import MOST_OF_A_KIND, DeckError, Diagnostic, Kind, Place, errors_in
from .program import Program


@dataclass(frozen=True)
class ParsedDeck:
    """The field map (`uses`, by card number), the problems, and the input for `run` if there is no error."""

    deck: Deck
    program: Program[Any]
    options: Options
    uses: dict[int, CardUse]
    diagnostics: list[Diagnostic]
    input: Any
    tape: Deck | None = None

    @property
    def errors(self) -> list[Diagnostic]:
        return errors_in(self.diagnostics)


def read_once(
    deck: Deck,
    program: Program[Any],
    options: Options,
    most_errors: int = MOST_OF_A_KIND,
    progress: Progress | None = None,
) -> ParsedDeck:
    reader = DeckReader(deck, options, most_errors=most_errors, progress=progress)
    found = reader.problems.found
    program_input = None
    try:
        with np.errstate(all="ignore"):
            program_input = program.read(reader)
        if reader.uses:
            reader.finish()
    except CannotFollowError:
        pass
    except DeckError as failure:
        found += failure.diagnostics
    except (ArithmeticError, ValueError):
        # Checks across fields may trip over a value that is already reported as bad.
        if not reader.problems.error_count:
            raise
    if options.tape and not reader.asked_for_tape and not errors_in(found):
        message = f"nothing in this deck asks for a tape, so {options.tape.name} (--tape) is not read"
        reader.problems.warn(Place(deck.name), message, kind=Kind.TAPE_FILE)
    # Trials of other programs and of repairs give up early, and have no use for these checks.
    if reader.uses and most_errors == MOST_OF_A_KIND:
        reader.check_sequence()
        warn_of_unusual_values(deck, reader.uses.values(), reader.problems)
    found.sort(key=lambda problem: (problem.place.file != deck.name, *problem.place[:3]))
    return ParsedDeck(deck, program, options, reader.uses, found, program_input, reader.tape)
