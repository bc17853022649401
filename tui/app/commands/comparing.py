"""The commands of the comparison."""

from __future__ import annotations

from ..widgets.keymap import Command
from ..widgets.scopes import COMPARE
from ..workbench import Workbench

COMMANDS: dict[str, tuple[Command[Workbench], ...]] = {
    COMPARE: (
        Command("tab n", lambda bench: bench.results.compare.next(), "Next difference or erratum", "Next"),
        Command(
            "shift+tab N", lambda bench: bench.results.compare.previous(), "Previous difference or erratum"
        ),
        Command(
            "o",
            lambda bench: bench.results.compare.toggle_other(),
            "Compare with the printout or the previous run",
            "Other",
        ),
        Command(
            "f", lambda bench: bench.results.compare.choose_file(), "Compare with a printout file", "File"
        ),
        Command(
            "x",
            lambda bench: bench.results.compare.toggle_excerpt(),
            "Take the printout as an excerpt, or as whole",
        ),
    ),
}
