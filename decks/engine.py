"""Checking and running a deck."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..core.compilation import while_compiling
from .deck import Deck
from .identify import identify, name_better_program
from .misplaced_card import explain_misplaced_card
from .options import Options
from .output.result import Result
from .parsed_deck import ParsedDeck, read_once
from .problems import DeckError, Diagnostic, Kind, Place, errors_in
from .program import Job, Progress
from .registry import program_named

COMPILING = "compiling the fast loop, which only a first run has to do"


def read_deck(
    deck: Deck, program: str | None = None, options: Options | None = None, progress: Progress | None = None
) -> ParsedDeck:
    """Read a deck and list its problems. Raises DeckError only if no program can be chosen for it."""
    options = options or Options()
    parsed = read_once(
        deck, program_named(program) if program else identify(deck, options), options, progress=progress
    )
    if not any(card.strip() for card in deck.cards):
        empty = Diagnostic(
            "error", Place(deck.name), "the file is empty; `magdeck new` prints a working deck"
        )
        return replace(parsed, diagnostics=[empty])
    diagnostics = parsed.diagnostics
    if not _is_too_large(parsed):
        diagnostics = name_better_program(parsed) or explain_misplaced_card(parsed) or diagnostics
    return replace(parsed, diagnostics=_graded(diagnostics, options))


def run_parsed(
    parsed: ParsedDeck, progress: Progress | None = None, tell: Callable[[str], object] | None = None
) -> Result:
    """`tell` is given news of the run that is no problem with the deck."""
    if parsed.errors:
        raise DeckError(parsed.diagnostics)
    program = parsed.program
    job = Job(parsed.options, program.machine, progress, tell)
    news = [COMPILING]

    def waiting() -> None:
        if tell and news:
            tell(news.pop())
        job.progress(0)

    try:
        # What overflows or is undefined shows in the result, as asterisks or as null.
        with np.errstate(all="ignore"), while_compiling(waiting):
            program.run(parsed.input, job)
    except DeckError as failure:
        raise DeckError([*parsed.diagnostics, *job.problems.found, *failure.diagnostics]) from None
    if job.printer.overflows:
        job.warn(
            Place(parsed.deck.name),
            "some numbers are too wide for their columns and print as asterisks; --json gives them in full",
        )
    diagnostics = parsed.diagnostics + _graded(job.problems.found, parsed.options)
    if errors_in(diagnostics):
        raise DeckError(diagnostics)
    printout = job.printer.printout()
    return Result(program.name, printout, job.cases, diagnostics, job.punched, job.unmet, job.offers)


def run_deck(
    deck: Deck, program: str | None = None, options: Options | None = None, progress: Progress | None = None
) -> Result:
    """Run a deck, or raise DeckError with all its problems. Writes no file."""
    return run_parsed(read_deck(deck, program, options), progress)


def _is_too_large(parsed: ParsedDeck) -> bool:
    """A long deck that is past a limit should be refused at once, not read again for a better cause."""
    return len(parsed.deck.cards) > 1000 and any(it.kind == Kind.PAST_LIMIT for it in parsed.errors[:1])


def _graded(diagnostics: list[Diagnostic], options: Options) -> list[Diagnostic]:
    return [replace(problem, severity="error") for problem in diagnostics] if options.strict else diagnostics
