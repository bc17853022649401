"""Checking and running a deck."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from .deck import Deck
from .identify import identify, name_better_program
from .misplaced_card import explain_out_of_step
from .options import Options
from .output.result import Result
from .parsed_deck import Reading, read_once
from .problems import DeckError, Diagnostic, Place, errors_in
from .program import Job, Progress
from .registry import program_named


def read_deck(
    deck: Deck, program: str | None = None, options: Options | None = None, progress: Progress | None = None
) -> Reading:
    """Read a deck and list its problems. Raises DeckError only if no program can be chosen for it."""
    options = options or Options()
    reading = read_once(
        deck, program_named(program) if program else identify(deck, options), options, progress=progress
    )
    if not any(card.strip() for card in deck.cards):
        empty = Diagnostic(
            "error", Place(deck.name), "the file is empty; `magdeck new` prints a working deck"
        )
        return replace(reading, diagnostics=[empty])
    diagnostics = reading.diagnostics
    if not _is_too_large(reading):
        diagnostics = name_better_program(reading) or explain_out_of_step(reading) or diagnostics
    return replace(reading, diagnostics=_graded(diagnostics, options))


def run_reading(reading: Reading, progress: Progress | None = None) -> Result:
    if reading.errors:
        raise DeckError(reading.diagnostics)
    program = reading.program
    job = Job(reading.options, program.machine, progress)
    try:
        # What overflows or is undefined shows in the result, as asterisks or as null.
        with np.errstate(all="ignore"):
            program.run(reading.input, job)
    except DeckError as failure:
        raise DeckError([*reading.diagnostics, *job.problems.found, *failure.diagnostics]) from None
    if job.printer.overflows:
        job.warn(
            Place(reading.deck.name),
            "some numbers are too wide for their columns and print as asterisks; --json gives them in full",
        )
    diagnostics = reading.diagnostics + _graded(job.problems.found, reading.options)
    if errors_in(diagnostics):
        raise DeckError(diagnostics)
    return Result(program.name, job.printer.printout(), job.cases, diagnostics, job.punched)


def run_deck(
    deck: Deck, program: str | None = None, options: Options | None = None, progress: Progress | None = None
) -> Result:
    """Run a deck, or raise DeckError with all its problems. Writes no file."""
    return run_reading(read_deck(deck, program, options), progress)


def _is_too_large(reading: Reading) -> bool:
    """A long deck that is past a limit should be refused at once, not read again for a better cause."""
    return len(reading.deck.cards) > 1000 and any("limit of" in it.message for it in reading.errors[:1])


def _graded(diagnostics: list[Diagnostic], options: Options) -> list[Diagnostic]:
    return [replace(problem, severity="error") for problem in diagnostics] if options.strict else diagnostics
