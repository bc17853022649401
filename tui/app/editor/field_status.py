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
            name = name if len(name) < room else name[: room - 2] + "…" if room > 2 else name[0]
            name = inert(name)
            shown = name.ljust(room) if entry.slot.kind == "A" else name.rjust(room)
            names.append(" " * (entry.start - len(names)))
            names.append(shown, inks.key if entry == here else inks.accent)
    marks = "".join(f"....+{'.' * 5}"[: 10 - len(str(ten))] + str(ten) for ten in range(10, stop + 10, 10))
    gutter = " " * editor.gutter_width
    return Text.assemble(gutter, names[first:stop]), Text.assemble(gutter, (marks[first:stop], inks.faint))


def status_lines(editor: Editor, width: int) -> tuple[Text, Text]:
    inks = editor.inks
    row, column = editor.buffer.cursor
    noun = "line" if editor.is_plain_text else "card"
    mode = "replace" if editor.replaces else "insert" if editor.inserts else "overtype"
    where = Text(f"{noun} {row + 1}, col {column + 1}  {'typing' if editor.is_typing else mode:>8} ")
    entry, use = editor.entry_at_cursor(), editor.use_on(row)
    if not entry or not use:
        about = (
            f"{use.layout.title} card: nothing reads this column" if use and not editor.is_plain_text else ""
        )
        if editor.fields.parsed and editor.fields.parsed.uses and not use:
            about = "the program does not read this card"
        return spread(Text(f" {about}"), where, width), Text()
    descriptor = (
        entry.slot.descriptor if use.form == "columns" else "cell" if editor.is_plain_text else "free form"
    )
    field = editor.fields.field_of(entry)
    is_read = editor.fields.has_values_of(editor.buffer, row) and not editor.is_amid_value
    value = _as_read(entry, field.unit) if is_read else "..."
    head = Text.assemble(" ", (inert(entry.label), inks.key), " = ", (value, inks.strong), f"  {descriptor}")
    head.append(f", columns {entry.start + 1}-{entry.end}")
    allowed = f"; {field.range_help}" if field.range_help else ""
    unit = f" ({field.unit})" if field.unit and not editor.is_plain_text else ""
    meaning = Text(inert(f" {field.meaning}{unit}{allowed}"))
    meaning.truncate(width, overflow="ellipsis")
    return spread(head, where, width), meaning


def _as_read(entry: Entry, unit: str) -> str:
    if entry.value is None:
        return "not a number"
    if isinstance(entry.value, str):
        text = inert(entry.value.strip())
        return f"'{text[:17]}...'" if len(text) > 20 else f"'{text}'"
    return f"{entry.value + 0:.15g} {inert(unit)}".rstrip()
