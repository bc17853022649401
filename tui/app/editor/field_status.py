"""The ruler above the cards, and the lines below them that explain the field at the cursor."""

from __future__ import annotations

from typing import TYPE_CHECKING

from rich.text import Text

from ...terminal import inert
from ..widgets.drawing import spread
from .editor import Editor

if TYPE_CHECKING:
    from ....decks.cards.field_map import Entry


def ruler_lines(editor: Editor, width: int) -> tuple[Text, Text]:
    """The names of the current card's fields, each over its columns; and the column numbers."""
    inks, first = editor.inks, editor.scroll_offset.x
    stop = first + max(width - editor.gutter_width, 0)
    names, here = Text(), editor.entry_at_cursor()
    for entry in editor.entries_on(editor.buffer.cursor.row):
        room = entry.end - entry.start
        if room and entry.start >= len(names):
            name = entry.label if len(entry.label) < room else entry.field.name
            name = name if len(name) < room else name.partition("(")[0]
            name = name if len(name) < room else name[: room - 2] + "…" if room > 2 else "|"
            shown = name.ljust(room) if entry.slot.kind == "A" else name.rjust(room)
            names.append(" " * (entry.start - len(names)))
            names.append(shown, inks.key if entry is here else inks.accent)
    marks = "".join(f"....+{'.' * 5}"[: 10 - len(str(ten))] + str(ten) for ten in range(10, stop + 10, 10))
    gutter = " " * editor.gutter_width
    return Text.assemble(gutter, names[first:stop]), Text.assemble(gutter, (marks[first:stop], inks.faint))


def status_lines(editor: Editor, width: int, *, is_checked: bool) -> tuple[Text, Text]:
    """`is_checked` is false while the card has changed since its values were read."""
    inks = editor.inks
    row, column = editor.buffer.cursor
    noun = "line" if editor.is_plain_text else "card"
    mode = " replace" if editor.taken_columns else "  insert" if editor.inserts else "overtype"
    where = Text(f"{noun} {row + 1}, col {column + 1}  {mode} ")
    entry, use = editor.entry_at_cursor(), editor.uses.get(row + 1)
    if not entry or not use:
        about = f"{use.layout.title} card: nothing reads this column" if use else ""
        if editor.uses and not use:
            about = "the program does not read this card"
        return spread(Text(f" {about}"), where, width), Text()
    descriptor = entry.slot.descriptor if use.form == "columns" else "free form"
    value = _as_read(entry) if is_checked else "..."
    head = Text.assemble(" ", (entry.label, inks.key), " = ", (value, inks.strong), f"  {descriptor}")
    head.append(f", columns {entry.start + 1}-{entry.end}")
    allowed = f"; {entry.field.range_help}" if entry.field.range_help else ""
    unit = f" ({entry.field.unit})" if entry.field.unit else ""
    meaning = Text(f" {entry.field.meaning}{unit}{allowed}")
    meaning.truncate(width, overflow="ellipsis")
    return spread(head, where, width), meaning


def _as_read(entry: Entry) -> str:
    if entry.value is None:
        return "not a number"
    if isinstance(entry.value, str):
        text = inert(entry.value.strip())
        return f"'{text[:17]}...'" if len(text) > 20 else f"'{text}'"
    return f"{entry.value + 0:.15g} {entry.field.unit}".rstrip()
