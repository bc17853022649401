"""The commands of the results."""

from __future__ import annotations

from ..widgets.keymap import Command
from ..widgets.scopes import PLOTS, PRINTOUT, RESULTS, TABLES
from ..workbench import Workbench
from .moves import MOVES

COMMANDS: dict[str, tuple[Command[Workbench], ...]] = {
    RESULTS: (
        Command(
            "s", lambda bench: bench.exports.save(), "Save the printout, CSV, JSON or punched output", "Save"
        ),
        Command("c ctrl+c", lambda bench: bench.exports.copy(), "Copy what is shown to the clipboard"),
        Command("z", lambda bench: bench.toggle_zoom(), "Give the results the whole screen, or share it"),
        *MOVES,
    ),
    PRINTOUT: (
        Command(
            "slash ctrl+f", lambda bench: bench.results.printout.search(), "Search the printout", "Search"
        ),
        Command("n", lambda bench: bench.results.printout.next_match(), "Next match"),
        Command("N", lambda bench: bench.results.printout.previous_match(), "Previous match"),
        Command("tab", lambda bench: bench.results.printout.next_page(), "Next page", "Page"),
        Command("shift+tab", lambda bench: bench.results.printout.previous_page(), "Previous page"),
    ),
    PLOTS: (
        Command("tab n", lambda bench: bench.results.plots.next(), "Next plot", "Next"),
        Command("shift+tab N", lambda bench: bench.results.plots.previous(), "Previous plot"),
        Command("enter", lambda bench: bench.results.plots.choose(), "Choose a plot from a list"),
        Command(
            "p",
            lambda bench: bench.results.plots.toggle_form(),
            "Switch between graph and line printer",
            "Printer",
        ),
        Command(
            "h",
            lambda bench: bench.results.plots.choose_series(),
            "Hide or show series (also keys 1 to 9)",
            "Hide",
        ),
    ),
    TABLES: (
        Command("tab n", lambda bench: bench.results.tables.next(), "Next table", "Next"),
        Command("shift+tab N", lambda bench: bench.results.tables.previous(), "Previous table"),
        Command("enter", lambda bench: bench.results.tables.choose(), "Choose a table from a list", "List"),
    ),
}
