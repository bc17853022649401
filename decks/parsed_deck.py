"""What a program's reader makes of a deck."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .archive.choice import Trial, best_form, first_form
from .archive.wrapping import Unwrapped
from .cards.deck_reader import DeckReader
from .cards.field_map import CannotFollowError, CardUse
from .cards.unusual import warn_of_unusual_values
from .deck import Deck
from .options import Options, Progress
from .problems import MOST_OF_A_KIND, DeckError, Diagnostic, Kind, Place, errors_in
from .program import Program

_ERRORS_ON_TRIAL = 20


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
    # The reading of the deck with its wrapping off, if it has any. Its cards keep the file's line numbers.
    unwrapped: ParsedDeck | None = None

    @property
    def errors(self) -> list[Diagnostic]:
        return errors_in(self.diagnostics)

    @property
    def own_problems(self) -> list[Diagnostic]:
        """Those of the deck itself, and not of its tape or its options."""
        name = self.deck.name
        return [it for it in self.diagnostics if it.place.file == name and it.kind != Kind.TAPE_FILE]


def read_once(
    deck: Deck,
    program: Program[Any],
    options: Options,
    most_errors: int = MOST_OF_A_KIND,
    progress: Progress | None = None,
) -> ParsedDeck:
    """Read a deck and its tape, each in the form that suits the program best."""

    def read(cards: Deck, tape: Deck | None = None, errors: int = most_errors) -> ParsedDeck:
        return read_as_it_stands(
            cards, program, replace(options, tape=tape or options.tape), errors, progress
        )

    on_trial = min(most_errors, _ERRORS_ON_TRIAL)
    parsed = read(first_form(deck))
    cards, remarks = best_form(deck, _of_deck(parsed), lambda form: _of_deck(read(form, errors=on_trial)))
    if cards is not parsed.deck:
        parsed = read(cards)
    if tape := parsed.tape:
        if (form := first_form(tape)) is not tape:
            parsed = read(cards, form)
        best, _ = best_form(tape, _of_tape(parsed), lambda form: _of_tape(read(cards, form, on_trial)))
        if best is not form:
            parsed = read(cards, best)
        remarks += [best.warning()] if isinstance(best, Unwrapped) else []
        parsed = replace(parsed, options=options, tape=tape)
    if remarks:
        refused = {problem.place[:2] for problem in remarks if problem.severity == "error"}
        kept = [problem for problem in parsed.diagnostics if problem.place[:2] not in refused]
        parsed = replace(parsed, diagnostics=_in_order([*remarks, *kept], deck))
    if not isinstance(cards, Unwrapped):
        return parsed
    return replace(
        parsed,
        deck=deck,
        uses={card: cards.use_in_file(card, use) for card, use in parsed.uses.items()},
        diagnostics=[cards.warning(), *map(cards.problem_in_file, parsed.diagnostics)],
        unwrapped=parsed,
    )


def read_as_it_stands(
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
    if reader.uses and not reader.is_trial:
        reader.check_sequence()
        warn_of_unusual_values(deck, reader.uses.values(), reader.problems)
    return ParsedDeck(deck, program, options, reader.uses, _in_order(found, deck), program_input, reader.tape)


def _in_order(found: list[Diagnostic], deck: Deck) -> list[Diagnostic]:
    return sorted(found, key=lambda problem: (problem.place.file != deck.name, *problem.place[:3]))


def _of_deck(parsed: ParsedDeck) -> Trial:
    return Trial(parsed.deck, parsed.uses, parsed.own_problems)


def _of_tape(parsed: ParsedDeck) -> Trial:
    tape = parsed.tape
    assert tape
    return Trial(tape, {}, [problem for problem in parsed.diagnostics if problem.place.file == tape.name])
