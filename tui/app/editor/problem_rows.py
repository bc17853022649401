"""Problems as the lines of the app's list."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Callable, Iterable

from rich.text import Text

from ....decks.problems import Diagnostic
from ...terminal import inert
from ..widgets.inks import Inks

# Messages are worded for the command line; these are the keys that do the same.
_IN_THE_APP = {
    r"--program( (?=sa\d|[a-z]+$)\w+)?": r"Ctrl+U",
    r"`magdeck new` prints": "type its cards, or Ctrl+N starts",
    r"with --([a-z][\w-]+)": r"with the option \1 (Ctrl+T)",
}


def problem_rows(
    problems: Iterable[Diagnostic],
    deck_name: str,
    width: int,
    inks: Inks,
    has_fix: Callable[[Diagnostic], bool] = lambda _: False,
) -> list[tuple[Diagnostic, Text]]:
    rows = []
    for problem in problems:
        place, message = problem.place, problem.message
        for advice, keys in _IN_THE_APP.items():
            message = re.sub(advice, keys, message)
        where = f"{'' if place.file == deck_name else place.file + ':'}{place.card}:{place.column}"
        words = f"{problem.severity} {where} {message}" + " [Ctrl+X fixes it]" * has_fix(problem)
        lines = [Text(line) for line in textwrap.wrap(inert(words), max(width, 30), subsequent_indent="  ")]
        lines[0].stylize(inks.severity[problem.severity], 0, len(problem.severity))
        rows += [(problem, line) for line in lines]
    return rows
