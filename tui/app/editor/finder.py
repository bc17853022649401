"""Finding text, a field by its name, unit or meaning, or a line of the outline."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache, lru_cache

from ....decks.cards.layout import Field
from ....decks.editing.members import DeckMap
from ....decks.units import UnitError, convert
from .buffer import Cursor
from .editor import Editor
from .outline import Heading


def find(sought: str, editor: Editor, outline: Sequence[Heading]) -> Cursor | None:
    """The next match. If no name or unit fits, a meaning may; or else a unit of the same kind."""
    wanted = " ".join(sought.lower().split())

    @cache
    def is_named(field: Field) -> bool:
        return wanted == field.name.lower() or _size_in(sought, field.unit) == 1

    def places(fits_field: Callable[[str, Field], bool], fits_heading: Callable[[str], bool]) -> list[Cursor]:
        uses = editor.fields.parsed.uses if editor.fields.parsed else {}
        entries = (entry for use in uses.values() for entry in use.entries)
        found = [
            Cursor(it.card - 1, it.start)
            for it in entries
            if fits_field(it.label, editor.fields.field_of(it))
        ]
        return found + [_start_of(editor, it.card - 1) for it in outline if fits_heading(it.label.lower())]

    named = places(
        lambda label, field: wanted == label.lower() or is_named(field),
        lambda label: wanted in (label, re.sub(r" x\d+$", "", label)),
    )
    named = named or list(_members_named(wanted, editor))
    # A number is looked for on the cards alone, and not in the words about them.
    if not named and re.search(r"[^\W\d]", wanted):
        start_of_word = re.compile(rf"(?<![a-z]){re.escape(wanted)}")
        named = places(
            lambda _, field: bool(start_of_word.search(f"{field.meaning} ({field.unit})".lower())),
            lambda label: bool(start_of_word.search(label)),
        ) or places(lambda _, field: bool(_size_in(sought, field.unit)), lambda _: False)
    here = editor.buffer.cursor
    in_text = next(_in_text(sought.lower(), editor), None)
    return min([*named, *filter(None, [in_text])], key=lambda it: (it <= here, it), default=None)


def _members_named(wanted: str, editor: Editor) -> Iterator[Cursor]:
    """`wire 7` has no line of its own in the outline."""
    parsed, (noun, _, number) = editor.fields.parsed, wanted.rpartition(" ")
    if not parsed or not re.fullmatch("[1-9][0-9]{0,8}", number):
        return
    deck_map = DeckMap(parsed)
    for roll in (roll for it in parsed.program.groups if it.noun == noun for roll in deck_map.rolls(it)):
        for member in roll.members[int(number) - 1 : int(number)]:
            entry = deck_map.entries[member[0].entries.start]
            yield Cursor(entry.card - 1, entry.start)


def _in_text(wanted: str, editor: Editor) -> Iterator[Cursor]:
    """From the cursor round to it again. A match in a number is at the start of its field."""
    cards, here = editor.buffer.cards, editor.buffer.cursor
    for distance in range(len(cards) + 1 if cards else 0):
        row = (here.row + distance) % len(cards)
        column = cards[row].lower().find(wanted)
        while column >= 0:
            entry = editor.entry_at(row, column + len(wanted) - len(wanted.lstrip()))
            place = Cursor(row, entry.start if entry and entry.slot.kind != "A" else column)
            if distance or place > here:
                yield place
            column = cards[row].lower().find(wanted, column + 1)


def _start_of(editor: Editor, row: int) -> Cursor:
    return Cursor(row, next((entry.start for entry in editor.entries_on(row)), 0))


@lru_cache(maxsize=200)
def _size_in(text: str, unit: str) -> float:
    """That of the unit that a text names, or 0: `inches` is 1 `in`, and `nT` 1 gamma."""
    with suppress(UnitError):
        return convert(1, text.strip(), unit) if unit else 0
    return 0
