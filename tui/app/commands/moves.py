"""The arrow keys and their kin, which move whatever has the focus."""

from __future__ import annotations

from ..widgets.keymap import Command
from ..workbench import Workbench

MOVES: tuple[Command[Workbench], ...] = (
    Command("up", lambda bench: bench.focused_lines.go_up()),
    Command("down", lambda bench: bench.focused_lines.go_down()),
    Command("left", lambda bench: bench.focused_lines.go_left()),
    Command("right", lambda bench: bench.focused_lines.go_right()),
    Command("home", lambda bench: bench.focused_lines.go_start()),
    Command("end", lambda bench: bench.focused_lines.go_end()),
    Command("pageup", lambda bench: bench.focused_lines.go_page_up()),
    Command("pagedown", lambda bench: bench.focused_lines.go_page_down()),
    Command("ctrl+home", lambda bench: bench.focused_lines.go_top()),
    Command("ctrl+end", lambda bench: bench.focused_lines.go_bottom()),
)
