"""The commands of sweeps and of the history."""

from __future__ import annotations

from ..widgets.keymap import Command
from ..widgets.scopes import ANYWHERE, HISTORY, RESULTS, SWEEP
from ..workbench import Workbench

COMMANDS: dict[str, tuple[Command[Workbench], ...]] = {
    ANYWHERE: (
        Command(
            "ctrl+b shift+f2",
            lambda bench: bench.what_if.sweeper.ask(),
            "Sweep the field at the cursor over several values",
        ),
        Command("f11 shift+f5", lambda bench: bench.show(HISTORY), "Show the history of this deck's runs"),
    ),
    RESULTS: (
        Command("w", lambda bench: bench.what_if.show_sweep(), "Show the last sweep"),
        Command("y", lambda bench: bench.show(HISTORY), "Show the history, where the terminal keeps F11"),
    ),
    SWEEP: (
        Command("enter", lambda bench: bench.what_if.sweeper.open_chosen(), "Open the chosen run", "Open"),
        Command("tab n", lambda bench: bench.what_if.sweep.turn_plot(1), "Next plot", "Plot"),
        Command("shift+tab N", lambda bench: bench.what_if.sweep.turn_plot(-1), "Previous plot"),
        Command(
            "v", lambda bench: bench.what_if.sweeper.choose_value(), "Sweep again for another value", "Value"
        ),
    ),
    HISTORY: (
        Command("enter", lambda bench: bench.what_if.open_chosen(), "Show the chosen run", "Open"),
        Command("p space", lambda bench: bench.what_if.toggle_pin(), "Pin the run, or unpin it", "Pin"),
        Command(
            "o",
            lambda bench: bench.what_if.overlay(),
            "Overlay all plots and values of the pinned runs",
            "Overlay",
        ),
        Command(
            "b", lambda bench: bench.what_if.toggle_baseline(), "Make it the comparison's baseline", "Base"
        ),
        Command("d", lambda bench: bench.what_if.restore(), "Restore its deck and options", "Deck"),
    ),
}
