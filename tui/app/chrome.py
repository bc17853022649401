"""What the bars at the top and bottom of the workbench say."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from rich.text import Text

from ...decks.problems import counted, errors_in
from ..terminal import inert
from .commands import ANYWHERE, COMMANDS, COMPARE, DECK, PLOTS, PRINTOUT, TABLES, Command, key_name
from .widgets.drawing import Button, spread

if TYPE_CHECKING:
    from .workbench import Workbench

_TABS = {"F2": DECK, "F3": PRINTOUT, "F4": PLOTS, "F5": TABLES, "F6": COMPARE}
_BAR_CELLS = 12


def title_line(bench: Workbench) -> Text:
    inks, document, reading = bench.inks, bench.document, bench.deck.check.reading
    left = Text.assemble((" magdeck ", inks.chosen), " ", (inert(document.name), inks.strong))
    left.append(
        " (modified)" if document.is_modified else " (sample)" if document.source != document.path else ""
    )
    if reading:
        left.append(f"  {reading.program.name.upper()}", inks.key)
        left.append(f" {reading.program.summary}")
    if ticket := bench.runner.running.ticket:
        bar = "#" * int(ticket.share_done * _BAR_CELLS)
        return spread(
            left,
            Text(f"running [{bar:<{_BAR_CELLS}}] {ticket.share_done:4.0%} Esc cancels "),
            bench.size.width,
        )
    errors = len(errors_in(bench.deck.problems))
    warnings = len(bench.deck.problems) - errors
    right = Text("live " if bench.runner.is_live else "", inks.accent)
    for count, severity in ((errors, "error"), (warnings, "warning")):
        if count:
            right.append(f"{counted(count, severity)} ", inks.severity[severity])
    return spread(left, right, bench.size.width)


def tab_buttons(bench: Workbench) -> list[Button]:
    inks = bench.inks
    active = bench.results.current.SCOPE if bench.is_in_results else DECK
    buttons: list[Button] = []
    for key, scope in _TABS.items():
        text = (
            Text(f" {key} {scope} ", inks.chosen)
            if scope == active
            else Text.assemble((f" {key}", inks.key), f" {scope} ")
        )
        buttons.append((text, partial(bench.show, scope)))
    compared = bench.results.compare.compared
    if bench.runner.is_stale:
        buttons.append((Text(" stale: Ctrl+R re-runs", inks.severity["warning"]), bench.runner.run))
    elif compared:
        differences = len(compared.comparison.differences)
        verdict = (
            counted(differences, "difference") if differences else f"matches {compared.other.split(' (')[0]}"
        )
        style = inks.severity["warning"] if differences else inks.good
        buttons.append((Text(f" {verdict}", style), partial(bench.show, COMPARE)))
    return buttons


def key_buttons(bench: Workbench) -> list[Button]:
    """The hinted commands that apply. Where they do not all fit, Run, Help and Quit stay."""
    inks = bench.inks
    run, *general, help_, quit_ = (command for command in COMMANDS[ANYWHERE] if command.hint)
    local = [command for scope in bench.scopes[:-1] for command in COMMANDS[scope] if command.hint]
    if bench.deck.editor.is_plain_text and not bench.is_in_results:
        local = []
    optional = local + [command for command in general if command.hint not in {it.hint for it in local}]

    def button(command: Command) -> Button:
        text = Text.assemble((f" {key_name(command.keys[0])}", inks.key), f" {command.hint} ")
        return text, partial(bench.perform, command)

    buttons = [button(command) for command in (run, *optional, help_, quit_)]
    while len(buttons) > 3 and sum(text.cell_len for text, _ in buttons) > bench.size.width:
        del buttons[-3]
    return buttons
