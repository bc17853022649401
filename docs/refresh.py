"""Rewrite the card and key tables of the docs from the field maps and the app's commands: `make docs`."""

import re
import sys
from pathlib import Path

from magdeck.decks.card_tables import field_rows
from magdeck.decks.registry import program_named
from magdeck.tui.app.commands import KEYMAP

_BLOCK = re.compile(r"(<!-- cards: (\w+) -->\n).*?(<!-- /cards -->)", re.DOTALL)
_KEYS = re.compile(r"(<!-- keys -->\n).*?(<!-- /keys -->)", re.DOTALL)


def card_table(name: str) -> str:
    program = program_named(name)
    parts = []
    if program.layouts:
        rows = [("Card", "Columns", "Name", "Format", "Unit", "Meaning")]
        for layout in program.layouts:
            card = f"**{layout.title}**" + (f" ({layout.when})" if layout.when else "")
            rows += [("" if index else card, *row) for index, row in enumerate(field_rows(layout))]
        parts.append(_table(rows))
    if program.csv_help:
        parts.append(f"CSV input: {program.csv_help}")
    if program.settings:
        options = [
            (f"`--{setting.name} {setting.metavar}".rstrip() + "`", setting.help)
            for setting in program.settings
        ]
        parts.append(_table([("Option", "Meaning"), *options]))
    return "\n\n".join(parts) + "\n"


def key_table() -> str:
    rows, last_scope = [("Where", "Key", "Does")], ""
    for scope, command in KEYMAP.titled():
        rows.append(
            (
                "" if scope == last_scope else f"**{scope}**",
                ", ".join(command.key_names) or "palette",
                command.title,
            )
        )
        last_scope = scope
    return _table(rows) + "\n"


def _table(rows: list[tuple[str, ...]]) -> str:
    lines = ["| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |" for row in rows]
    return "\n".join([lines[0], "|---" * len(rows[0]) + "|", *lines[1:]])


def refreshed(page: str) -> str:
    page = _KEYS.sub(lambda block: block[1] + key_table() + block[2], page)
    return _BLOCK.sub(lambda block: block[1] + card_table(block[2]) + block[3], page)


if __name__ == "__main__":
    for path in map(Path, sys.argv[1:] or sorted(Path(__file__).parent.rglob("*.md"))):
        path.write_text(refreshed(path.read_text("utf-8")), "utf-8")
