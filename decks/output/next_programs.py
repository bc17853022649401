"""The programs that can go on from a run: the one that it punches for, and those that it offers decks to."""

from __future__ import annotations

from ..problems import DeckError
from .result import Punched, Result


def next_programs(result: Result) -> dict[str, str]:
    """Each program's name and what it would be given, the run's own punched output first."""
    own = result.punched
    punched = {own.program: f"reads the punched {'tape' if own.is_tape else 'deck'}"} if own else {}
    return punched | {offer.program: offer.purpose for offer in result.offers}


def punched_for(result: Result, program: str) -> Punched:
    """The output for one of `next_programs`. Its `fault` says why not, if it cannot be made."""
    offer = next((offer for offer in result.offers if offer.program == program), None)
    if offer is None:
        assert result.punched and result.punched.program == program
        return result.punched
    try:
        return Punched(offer.cards(), program)
    except ValueError as failure:
        return Punched([], program, fault=str(failure))
    except DeckError as failure:
        return Punched([], program, fault=failure.diagnostics[-1].message)


def usable_programs(result: Result) -> list[str]:
    """Those that would be given a deck to run: a mere copy of a tape comes with none."""
    own = result.punched
    is_copy = own and own.is_tape and not (own.deck_cards or own.fault)
    return list(next_programs(result))[bool(is_copy) :]
