"""The printout that a deck in the app is compared with, and what to call it."""

from __future__ import annotations

from pathlib import Path

from ..compare.errata import errata_beside
from ..compare.original import Original
from .case_options import Choices, choices_for
from .cases import PRINTOUT_FILE, SuiteCase, case_of, cases_beside
from .keeping import is_bundled, was_replaced


def printout_of(deck: Path | None) -> Path | None:
    """Only a case has one: any other deck that lies beside a printout.txt has nothing to do with it."""
    case = case_of(deck) if deck else None
    return case.printout if case and not (case.fault or case.is_new) else None


def original_at(printout: Path) -> Original:
    """With the errata and the rules of its case, if it has one. Raises DeckError."""
    if case := _case_with(printout):
        return choices_for(case, Choices()).original_of(case)
    return Original(printout, errata_beside(printout))


def name_of(printout: Path) -> str:
    """A case folder's printout is its original until a run has taken its place."""
    is_own = printout.name.lower() == PRINTOUT_FILE and _case_with(printout) and not was_replaced(printout)
    return "original" if is_own or is_bundled(printout) else printout.name


def files_of(printout: Path) -> list[Path]:
    """Those on which a comparison with it depends."""
    case = _case_with(printout)
    others = (case.errata, case.excerpt_mark, case.options) if case else (errata_beside(printout),)
    return [printout, *filter(None, others)]


def _case_with(printout: Path) -> SuiteCase | None:
    return next((case for case in cases_beside(printout) if case.printout == printout), None)
