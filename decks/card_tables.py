"""A program's field map as tables, for `describe`, the app's help and the docs."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator
from typing import Any, NamedTuple

from .cards.layout import Layout
from .fortran.formats import parse_format
from .program import Program


class FieldRow(NamedTuple):
    columns: str
    name: str
    format: str
    unit: str
    meaning: str


def field_rows(layout: Layout) -> Iterator[FieldRow]:
    lines = parse_format(layout.format).lines(layout.size(1)) if layout.format else ()
    slots = [(number, slot) for number, line in enumerate(lines) for slot in line.data]
    for index, (field, subscript) in enumerate(layout.items(1)):
        columns = descriptor = ""
        if slots:
            card, slot = slots[index]
            columns = f"{slot.start + 1}-{slot.end}" + (f" of card {card + 1}" if card else "")
            descriptor = slot.descriptor
        usual = f"usually {field.usual.in_words}" if field.usual else ""
        meaning = "; ".join(filter(None, (field.meaning, field.range_help, usual)))
        yield FieldRow(columns, field.name + (", ..." if subscript else ""), descriptor, field.unit, meaning)


def card_heading(layout: Layout) -> str:
    return f"{layout.title} {layout.format}".strip() + (f": {layout.when}" if layout.when else "")


def describe_program(program: Program[Any], width: int = 80) -> list[str]:
    lines = [*textwrap.wrap(f"{program.name.upper()}: {program.summary}", width), f"Source: {program.source}"]
    for layout in program.layouts:
        rows = list(field_rows(layout))
        lines += ["", *textwrap.wrap(card_heading(layout), width)]
        widths = [max((len(row[cell]) for row in rows), default=0) for cell in range(3)]
        for row in rows:
            lead = "  " + "".join(f"{row[cell]:<{widths[cell]}}  " for cell in range(3) if widths[cell])
            text = (f"[{row.unit}] " if row.unit else "") + row.meaning
            lines += _hanging(lead, text, width)
    if program.csv_help:
        lines += ["", "CSV input"]
        for paragraph in program.csv_help.splitlines():
            lines += _hanging("  ", paragraph, width)
    if program.settings:
        lines += ["", "Options"]
        flags = [f"--{setting.name} {setting.metavar}".rstrip() for setting in program.settings]
        for flag, setting in zip(flags, program.settings, strict=True):
            lines += _hanging(f"  {flag:<{max(map(len, flags))}}  ", setting.help, width)
    return lines


def _hanging(lead: str, text: str, width: int) -> list[str]:
    return textwrap.wrap(text, width, initial_indent=lead, subsequent_indent=" " * len(lead)) or [""]
