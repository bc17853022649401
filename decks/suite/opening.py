"""A case's deck in the app is run as `verify` would run it."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from ..options import Options
from ..problems import DeckError
from ..registry import all_programs
from .cases import case_of


def as_its_case_says(deck: Path, program: str | None, options: Options) -> tuple[str | None, Options]:
    """What is given comes first. A fault in the case's file is left for the comparison to report."""
    case = case_of(deck)
    if not (case and (case.options or case.own_tape)):
        return program, options
    from .case_options import Choices, choices_for

    try:
        choices = choices_for(case, Choices(program, options))
    except DeckError:
        return program, options
    own = choices.options
    # Spelled out, so that the options form shows them and can undo them.
    listed = {it.name: it.as_listed for each in all_programs() for it in each.settings if it.as_listed}
    settings = {**(listed if own.as_listed else {}), **own.settings, **options.settings}
    return program or choices.program, replace(
        own, tape=options.tape or own.tape, settings=settings, as_listed=False
    )
