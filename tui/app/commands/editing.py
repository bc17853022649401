"""The commands of the deck and its lists."""

from __future__ import annotations

from ..widgets.keymap import Command
from ..widgets.scopes import DECK, LISTS
from ..workbench import Workbench
from .moves import MOVES

COMMANDS: dict[str, tuple[Command[Workbench], ...]] = {
    DECK: (
        Command(
            "tab",
            lambda bench: bench.deck.editor.next_field(),
            "Next field",
            "Field",
        ),
        Command("shift+tab", lambda bench: bench.deck.editor.previous_field(), "Previous field"),
        Command("ctrl+e", lambda bench: bench.deck.actions.card_form(), "Edit this card in a form"),
        Command(
            "ctrl+a shift+f7",
            lambda bench: bench.deck.actions.change_groups(),
            "Add, duplicate or remove a magnet, wire, curve or case",
            "Add",
        ),
        Command("ctrl+x", lambda bench: bench.deck.fix(), "Apply the fix for a problem"),
        Command(
            "enter", lambda bench: bench.deck.editor.enter(), "Next field, or next card if none is selected"
        ),
        Command("ctrl+g", lambda bench: bench.deck.editor.insert_card(), "Insert a blank card"),
        Command(
            "ctrl+d",
            lambda bench: bench.deck.editor.duplicate_cards(),
            "Duplicate the card or the selected cards",
        ),
        Command(
            "ctrl+k", lambda bench: bench.deck.editor.delete_cards(), "Delete the card or the selected cards"
        ),
        Command("shift+down", lambda bench: bench.deck.editor.select_down(), "Select cards downwards"),
        Command("shift+up", lambda bench: bench.deck.editor.select_up(), "Select cards upwards"),
        Command("", lambda bench: bench.deck.editor.select_all(), "Select all cards"),
        Command("ctrl+c", lambda bench: bench.deck.copy(), "Copy the card or the selected cards"),
        Command("ctrl+v", lambda bench: bench.deck.paste(), "Paste the copied or deleted cards"),
        Command("ctrl+z", lambda bench: bench.deck.editor.undo(), "Undo"),
        Command("ctrl+y", lambda bench: bench.deck.editor.redo(), "Redo"),
        Command(
            "ctrl+f", lambda bench: bench.deck.find(), "Find text, a field, a unit or a name in the outline"
        ),
        Command(
            "insert", lambda bench: bench.deck.editor.toggle_insert(), "Switch between overtype and insert"
        ),
        Command("", lambda bench: bench.deck.actions.tidy(), "Tidy the deck into its columns"),
        Command("", lambda bench: bench.files.choose_sheet(), "Open another sheet of the workbook"),
        Command("f12", lambda bench: bench.edit_outside(), "Open the deck in $EDITOR"),
        Command("backspace", lambda bench: bench.deck.editor.backspace(), is_typing=True),
        Command("delete", lambda bench: bench.deck.editor.delete(), is_typing=True),
        *MOVES,
    ),
    LISTS: (
        Command("enter", lambda bench: bench.deck.go_to_chosen(), "Go to the chosen card", "Go there"),
        Command("ctrl+x", lambda bench: bench.deck.fix(), "Apply the fix for the chosen problem", "Fix"),
        *MOVES,
    ),
}
