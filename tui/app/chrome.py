"""What the bars at the top and bottom of the workbench say."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from rich.text import Text

from ...decks.problems import counted, errors_in
from ..terminal import inert
from .documents.document import Document
from .editor.deck_pane import DeckPane
from .results.runner import Runner
from .widgets.drawing import Button, spread
from .widgets.inks import Inks
from .widgets.keymap import Command, Target
from .widgets.scopes import COMPARE, DECK, PLOTS, PRINTOUT, SUMMARY, TABLES

_TABS = {"F2": DECK, "F3": PRINTOUT, "F4": PLOTS, "F5": TABLES, "F6": COMPARE, "F10": SUMMARY}
_BAR_CELLS = 12


def title_line(document: Document, deck: DeckPane, runner: Runner, status: Text, width: int) -> Text:
    """`status` is what found no room beside the tabs."""
    inks, parsed = deck.inks, deck.check.parsed
    left = Text.assemble((" magdeck ", inks.chosen), " ", (inert(document.name), inks.strong))
    left.append(
        " (modified)" if document.is_modified else " (sample)" if document.source != document.path else ""
    )
    if parsed:
        left.append(f"  {parsed.program.name.upper()}", inks.key)
        left.append(f" {parsed.program.summary}")
    if ticket := runner.running.ticket:
        bar = "#" * int(ticket.share_done * _BAR_CELLS)
        done = f"{ticket.share_done:4.0%} {runner.time_left}".rstrip()
        return spread(left, Text(f"running [{bar:<{_BAR_CELLS}}] {done}, Esc cancels "), width)
    errors = len(errors_in(deck.problems))
    warnings = len(deck.problems) - errors
    right = Text("live " if runner.is_live else "", inks.accent)
    for count, severity in ((errors, "error"), (warnings, "warning")):
        if count:
            right.append(f"{counted(count, severity)} ", inks.severity[severity])
    return spread(left, Text.assemble(right, status), width)


def tab_buttons(
    active: str, show: Callable[[str], None], runner: Runner, badge: Text | None, inks: Inks, width: int
) -> tuple[list[Button], Text]:
    """The tabs with the result's status, or else that status apart."""
    buttons: list[Button] = []
    for key, scope in _TABS.items():
        text = (
            Text(f" {key} {scope} ", inks.chosen)
            if scope == active
            else Text.assemble((f" {key}", inks.key), f" {scope} ")
        )
        buttons.append((text, partial(show, scope)))
    if active not in _TABS.values():
        buttons.append((Text(f" {active} ", inks.chosen), None))
    tabs = len(buttons)
    if runner.is_stale:
        buttons.append((Text(" stale: Ctrl+R re-runs", inks.severity["warning"]), runner.run))
    elif badge:
        buttons.append((badge, partial(show, COMPARE)))
    if len(buttons) > tabs and sum(text.cell_len for text, _ in buttons) > width:
        return buttons[:-1], Text.assemble(buttons[-1][0][1:], " ")
    return buttons, Text()


def key_buttons(
    everywhere: Sequence[Command[Target]],
    here: Sequence[Command[Target]],
    perform: Callable[[Command[Target]], None],
    inks: Inks,
    width: int,
) -> list[Button]:
    """The hinted commands that apply. Where they do not all fit, Run, Help and Quit stay."""
    run, *general, help_, quit_ = (command for command in everywhere if command.hint)
    local = [command for command in here if command.hint]
    optional = local + [command for command in general if command.hint not in {it.hint for it in local}]

    def button(command: Command[Target]) -> Button:
        text = Text.assemble((f" {command.key_names[0]}", inks.key), f" {command.hint} ")
        return text, partial(perform, command)

    buttons = [button(command) for command in (run, *optional, help_, quit_)]
    while len(buttons) > 3 and sum(text.cell_len for text, _ in buttons) > width:
        del buttons[-3]
    return buttons
