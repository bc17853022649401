"""The commands of the results."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from ..widgets.keymap import Command
from ..widgets.scopes import PLOTS, PRINTOUT, RESULTS, SUMMARY, TABLES
from ..workbench import Workbench
from .moves import MOVES

if TYPE_CHECKING:
    from ...charts.chart import Chart


def _on_chart(action: Callable[[Chart], None]) -> Callable[[Workbench], None]:
    return lambda bench: bench.results.plots.lines.change(action)


def _open_main_plot(bench: Workbench) -> None:
    bench.show(PLOTS)
    bench.results.plots.go_to(bench.results.summary.plot_index)


COMMANDS: dict[str, tuple[Command[Workbench], ...]] = {
    RESULTS: (
        Command(
            "s", lambda bench: bench.exports.save(), "Save the printout, CSV, JSON or punched output", "Save"
        ),
        Command("r", lambda bench: bench.exports.report(), "Write a report with figures, as one HTML file"),
        Command("c ctrl+c", lambda bench: bench.exports.copy(), "Copy what is shown to the clipboard"),
        Command("a", lambda bench: bench.show(SUMMARY), "Show the summary, where the terminal keeps F10"),
        Command("z", lambda bench: bench.toggle_zoom(), "Give the results the whole screen, or share it"),
        *MOVES,
    ),
    SUMMARY: (Command("enter", _open_main_plot, "Open the main plot among the plots", "Plot"),),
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
            "right", lambda bench: bench.focused_lines.go_right(), "Cursor; the other arrows too", "Cursor"
        ),
        Command("plus equals_sign", _on_chart(lambda it: it.zoom_by(2)), "Zoom in about the cursor", "Zoom"),
        Command("minus", _on_chart(lambda it: it.zoom_by(1 / 2)), "Zoom out"),
        Command("shift+right", _on_chart(lambda it: it.pan(1, 0)), "Pan; Shift with the other arrows too"),
        Command("shift+left", _on_chart(lambda it: it.pan(-1, 0))),
        Command("shift+up", _on_chart(lambda it: it.pan(0, -1))),
        Command("shift+down", _on_chart(lambda it: it.pan(0, 1))),
        Command("0", _on_chart(lambda it: it.reset()), "Show the whole plot again, without the cursor"),
        Command(
            "pagedown", lambda bench: bench.focused_lines.go_page_down(), "Next part of a plot of many series"
        ),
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
