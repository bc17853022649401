"""Rewrite the card tables of the docs from the programs' field maps: `make docs`."""

import re
import sys
from pathlib import Path

from magdeck.decks.card_tables import field_rows
from magdeck.decks.registry import program_named

_BLOCK = re.compile(r"(<!-- cards: (\w+) -->\n).*?(<!-- /cards -->)", re.DOTALL)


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
        options = [(f"`--{setting.name} {setting.metavar}`", setting.help) for setting in program.settings]
        parts.append(_table([("Option", "Meaning"), *options]))
    return "\n\n".join(parts) + "\n"


def _table(rows: list[tuple[str, ...]]) -> str:
    lines = ["| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |" for row in rows]
    return "\n".join([lines[0], "|---" * len(rows[0]) + "|", *lines[1:]])


def refreshed(page: str) -> str:
    return _BLOCK.sub(lambda block: block[1] + card_table(block[2]) + block[3], page)


if __name__ == "__main__":
    for path in map(Path, sys.argv[1:] or sorted(Path(__file__).parent.glob("*.md"))):
        path.write_text(refreshed(path.read_text()))
