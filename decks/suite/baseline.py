"""The printout that a deck in the app is compared with."""

from __future__ import annotations

from pathlib import Path

from ..compare.errata import errata_beside
from ..compare.original import Original
from .case_options import Choices, choices_for
from .cases import case_of, case_with


def printout_of(deck: Path | None) -> Path | None:
    """Only a case has one: any other deck that lies beside a printout.txt has nothing to do with it."""
    case = case_of(deck) if deck else None
    return case.printout if case and not (case.fault or case.is_new) else None


def original_at(printout: Path) -> Original:
    """With the errata and the rules of its case, if it has one. Raises DeckError."""
    if case := case_with(printout):
        return choices_for(case, Choices()).original_of(case)
    return Original(printout, errata_beside(printout))


def files_of(printout: Path) -> list[Path]:
    """Those on which a comparison with it depends."""
    case = case_with(printout)
    others = (case.errata, case.excerpt_mark, case.options) if case else (errata_beside(printout),)
    return [printout, *filter(None, others)]
