"""The commands that work anywhere."""

from __future__ import annotations

from ..widgets.keymap import Command
from ..widgets.scopes import ANYWHERE, COMPARE, DECK, PLOTS, PRINTOUT, SUMMARY, TABLES
from ..workbench import Workbench

COMMANDS: dict[str, tuple[Command[Workbench], ...]] = {
    ANYWHERE: (
        Command("ctrl+r", lambda bench: bench.runner.run(), "Run the deck", "Run"),
        Command("escape", lambda bench: bench.back(), "Cancel the run, or go back to the deck"),
        Command(
            "ctrl+l",
            lambda bench: bench.runner.toggle_live(bench.deck.check.diagnostics),
            "Re-run as you edit, on or off",
        ),
        Command("ctrl+t", lambda bench: bench.choices.options(), "Options of the run: tape, seed and others"),
        Command(
            "ctrl+u", lambda bench: bench.choices.program(), "Run as another program, such as an error study"
        ),
        Command("f9", lambda bench: bench.chain.pass_on(), "Pass the punched output on to another program"),
        Command("shift+f9", lambda bench: bench.chain.go_back(), "Go back to the deck that punched this one"),
        Command("ctrl+s", lambda bench: bench.files.save(), "Save the deck", "Save"),
        Command("ctrl+w", lambda bench: bench.files.save_as(), "Save the deck under another name"),
        Command(
            "ctrl+o", lambda bench: bench.files.open(), "Open a sample, a recent file or any other", "Open"
        ),
        Command("ctrl+n", lambda bench: bench.files.new(), "New deck for any program"),
        Command("f2", lambda bench: bench.show(DECK), "Show the deck"),
        Command("f3", lambda bench: bench.show(PRINTOUT), "Show the printout"),
        Command("f4", lambda bench: bench.show(PLOTS), "Show the plots"),
        Command("f5", lambda bench: bench.show(TABLES), "Show the values and tables"),
        Command("f6", lambda bench: bench.show(COMPARE), "Show the comparison"),
        Command("f10", lambda bench: bench.show(SUMMARY), "Show the summary"),
        Command("shift+f6", lambda bench: bench.suites.show(), "Suite: verify the cases of a folder"),
        Command("", lambda bench: bench.suites.choose_folder(), "Suite: verify another folder"),
        Command("f7", lambda bench: bench.show_outline(), "Outline of cases and card groups"),
        Command("f8", lambda bench: bench.show_problems(), "Go to the list of problems"),
        Command("ctrl+p", lambda bench: bench.palette(), "Command palette", "Commands"),
        Command("f1", lambda bench: bench.help(), "Help", "Help"),
        Command("", lambda bench: bench.choices.describe(), "Describe the cards of this program"),
        Command("", lambda bench: bench.keeper.offer(), "Recover unsaved edits"),
        Command("", lambda bench: bench.toggle_theme(), "Switch between dark and light"),
        Command("ctrl+q", lambda bench: bench.quit(), "Quit", "Quit"),
    ),
}
