"""A case's deck is run as `verify` would run it, wherever it is opened."""

from __future__ import annotations

import os
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ..options import TAPE_FILE, Options
from ..problems import DeckError
from ..registry import all_programs


class CaseFlags(NamedTuple):
    """`source` is the case's file that changed the program or the options, if any did."""

    program: str | None
    options: Options
    source: Path | None = None


def with_case_flags(deck: Path | None, program: str | None, options: Options) -> CaseFlags:
    """What is given comes first. Raises DeckError for a fault in the case's options file."""
    given = CaseFlags(program, options)
    if not (deck and _may_have_flags(deck)):
        return given
    from .case_options import Choices, choices_for
    from .cases import case_of

    if not (case := case_of(deck)):
        return given
    choices = choices_for(case, Choices(program, options))
    own = choices.options
    own = replace(
        own,
        tape=options.tape or own.tape,
        blanks="zero" if options.blanks == "zero" else own.blanks,
        settings={**own.settings, **options.settings},
    )
    flags = CaseFlags(program or choices.program, own)
    return given if flags == given else flags._replace(source=case.options or case.own_tape)


def as_its_case_says(deck: Path, program: str | None, options: Options) -> tuple[str | None, Options]:
    """For the app, which leaves a fault in the case's file for the comparison to report."""
    try:
        program, options, source = with_case_flags(deck, program, options)
    except DeckError:
        return program, options
    if source and options.as_listed:
        # Spelled out, so that the options form shows them and can undo them.
        listed = {it.name: it.as_listed for each in all_programs() for it in each.settings if it.as_listed}
        options = replace(options, settings={**listed, **options.settings}, as_listed=False)
    return program, options


def _may_have_flags(deck: Path) -> bool:
    """Few decks have, and the others should not wait while their folder is sorted into cases."""
    try:
        names = os.listdir(deck.parent)  # noqa: PTH208
    except OSError:
        return False
    return any(name.lower().endswith((".options", f".{TAPE_FILE.lower()}")) for name in names)
