"""What can be added, duplicated and removed at the cursor."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

from ....decks.cards.groups import Cases, Extra
from ....decks.editing.group_edit import Edit, GroupEditor
from ....decks.editing.members import DeckMap, Roll
from ....decks.parsed_deck import ParsedDeck
from ..widgets.dialogs import Choice
from .buffer import Cursor


def group_choices(parsed: ParsedDeck, cursor: Cursor) -> list[Choice]:
    """Each choice's value makes its `Edit`."""
    deck_map, card = DeckMap(parsed), cursor.row + 1
    found: list[Choice] = []
    for group in parsed.program.groups:
        roll = deck_map.roll_at(group, card)
        # A count may serve cards that this deck lacks, as those of a tape that is on a file.
        if roll and (roll.members or not roll.stated):
            found += _choices(deck_map, roll, deck_map.member_at(roll, card, cursor.column))
    return found


def _choices(deck_map: DeckMap, roll: Roll, index: int | None) -> Iterator[Choice]:
    def choice(title: str, note: str, edit: Callable[[GroupEditor], Edit]) -> Choice:
        return Choice(title, note, lambda: edit(GroupEditor(deck_map, roll)))

    noun, total = roll.group.noun, len(roll.members)
    if isinstance(roll.group, Extra):
        if total:
            yield choice(f"Remove the {noun}", "", partial(GroupEditor.remove, index=0))
        else:
            yield choice(f"Add the {noun}", "with a sample's values", GroupEditor.add)
        return
    how = "a copy of the last" if isinstance(roll.group, Cases) else "with zeros to type over"
    yield choice(f"Add {noun} {total + 1}", how, GroupEditor.add)
    if index is not None:
        name = f"{noun} {index + 1}"
        yield choice(f"Duplicate {name}", f"of {total}", partial(GroupEditor.duplicate, index=index))
        yield choice(f"Remove {name}", f"of {total}", partial(GroupEditor.remove, index=index))
