"""Every action of the app, once: keys, help, the palette and the key bar are all made from this list."""

from __future__ import annotations

from typing import NamedTuple


class Command(NamedTuple):
    """`action` is a method's path from the workbench. With a `hint`, the key bar shows it."""

    keys: tuple[str, ...]
    action: str
    title: str
    hint: str = ""

    @property
    def key_names(self) -> str:
        return ", ".join(map(key_name, self.keys))


def key_name(key: str) -> str:
    names = {"escape": "Esc", "pageup": "PgUp", "pagedown": "PgDn", "slash": "/"}
    return key if len(key) == 1 else "+".join(names.get(part, part.capitalize()) for part in key.split("+"))


def _command(keys: str, action: str, title: str, hint: str = "") -> Command:
    return Command(tuple(keys.split()), action, title, hint)


def _moves(owner: str, *names: str) -> tuple[Command, ...]:
    keys = {"start": "home", "page_up": "pageup", "page_down": "pagedown", "top": "ctrl+home"}
    keys["bottom"] = "ctrl+end"
    return tuple(_command(keys.get(name, name), f"{owner}.go_{name}", "") for name in names)


ANYWHERE, DECK, LISTS, RESULTS = "Anywhere", "Deck", "Outline and problems", "Any result"
PRINTOUT, PLOTS, TABLES, COMPARE = "Printout", "Plots", "Tables", "Compare"

_ALL_MOVES = ("up", "down", "left", "right", "start", "end", "page_up", "page_down", "top", "bottom")

# Commands without a title are the arrow keys and their kin.
COMMANDS: dict[str, tuple[Command, ...]] = {
    ANYWHERE: (
        _command("ctrl+r", "runner.run", "Run the deck", "Run"),
        _command("escape", "back", "Cancel the run, or go back to the deck"),
        _command("ctrl+l", "runner.toggle_live", "Re-run as you edit, on or off"),
        _command("ctrl+t", "choices.options", "Options of the run: tape, seed and others"),
        _command("ctrl+u", "choices.program", "Run as another program, such as an error study"),
        _command("f9", "files.pass_on", "Pass the punched output on to the next program"),
        _command("ctrl+s", "files.save", "Save the deck", "Save"),
        _command("ctrl+w", "files.save_as", "Save the deck under another name"),
        _command("ctrl+o", "files.open", "Open a sample, a recent file or any other", "Open"),
        _command("ctrl+n", "files.new", "New deck for any program"),
        _command("f2", "show_deck", "Show the deck"),
        _command("f3", "show_printout", "Show the printout"),
        _command("f4", "show_plots", "Show the plots"),
        _command("f5", "show_tables", "Show the values and tables"),
        _command("f6", "show_compare", "Show the comparison"),
        _command("f7", "show_outline", "Outline of cases and card groups"),
        _command("f8", "show_problems", "Go to the list of problems"),
        _command("ctrl+p", "palette", "Command palette", "Commands"),
        _command("f1", "help", "Help", "Help"),
        _command("", "choices.describe", "Describe the cards of this program"),
        _command("", "keeper.offer", "Recover unsaved edits"),
        _command("", "toggle_theme", "Switch between dark and light"),
        _command("ctrl+q", "files.quit", "Quit", "Quit"),
    ),
    DECK: (
        _command("tab", "deck.editor.next_field", "Next field; typing then replaces its number", "Field"),
        _command("shift+tab", "deck.editor.previous_field", "Previous field"),
        _command("ctrl+e", "deck.card_form", "Edit this card in a form", "Form"),
        _command("ctrl+x", "deck.fix", "Apply the fix for a problem"),
        _command("enter", "deck.editor.enter", "Next card, or next field after a value"),
        _command("ctrl+g", "deck.editor.insert_card", "Insert a blank card"),
        _command("ctrl+d", "deck.editor.duplicate_cards", "Duplicate the card or the selected cards"),
        _command("ctrl+k", "deck.editor.delete_cards", "Delete the card or the selected cards"),
        _command("shift+down", "deck.editor.select_down", "Select cards downwards"),
        _command("shift+up", "deck.editor.select_up", "Select cards upwards"),
        _command("", "deck.editor.select_all", "Select all cards"),
        _command("ctrl+c", "deck.copy", "Copy the card or the selected cards"),
        _command("ctrl+v", "deck.paste", "Paste the copied or deleted cards"),
        _command("ctrl+z", "deck.editor.undo", "Undo"),
        _command("ctrl+y", "deck.editor.redo", "Redo"),
        _command("ctrl+f", "deck.find", "Find text, or a field by its name or meaning"),
        _command("insert", "deck.editor.toggle_insert", "Switch between overtype and insert"),
        _command("", "deck.tidy", "Tidy the deck into its columns"),
        _command("f12", "files.edit_outside", "Open the deck in $EDITOR"),
        _command("backspace", "deck.editor.backspace", ""),
        _command("delete", "deck.editor.delete", ""),
        *_moves("deck.editor", *_ALL_MOVES),
    ),
    LISTS: (
        _command("enter", "deck.go_to_chosen", "Go to the chosen card", "Go there"),
        _command("ctrl+x", "deck.fix", "Apply the fix for the chosen problem", "Fix"),
        *_moves("focused", *_ALL_MOVES),
    ),
    RESULTS: (
        _command("s", "exports.save", "Save the printout, CSV, JSON or punched output", "Save"),
        _command("c ctrl+c", "exports.copy", "Copy what is shown to the clipboard"),
        _command("z", "toggle_zoom", "Give the results the whole screen, or share it"),
        *_moves("focused", *_ALL_MOVES),
    ),
    PRINTOUT: (
        _command("slash ctrl+f", "results.printout.search", "Search the printout", "Search"),
        _command("n", "results.printout.next_match", "Next match"),
        _command("N", "results.printout.previous_match", "Previous match"),
        _command("tab", "results.printout.next_page", "Next page", "Page"),
        _command("shift+tab", "results.printout.previous_page", "Previous page"),
    ),
    PLOTS: (
        _command("tab n", "results.plots.next", "Next plot", "Next"),
        _command("shift+tab N", "results.plots.previous", "Previous plot"),
        _command("enter", "results.plots.choose", "Choose a plot from a list"),
        _command("p", "results.plots.toggle_form", "Switch between graph and line printer", "Printer"),
        _command("h", "results.plots.choose_series", "Hide or show series (also keys 1 to 9)", "Hide"),
    ),
    TABLES: (
        _command("tab n", "results.tables.next", "Next table", "Next"),
        _command("shift+tab N", "results.tables.previous", "Previous table"),
        _command("enter", "results.tables.choose", "Choose a table from a list", "List"),
    ),
    COMPARE: (
        _command("tab n", "results.compare.next", "Next difference or erratum", "Next"),
        _command("shift+tab N", "results.compare.previous", "Previous difference or erratum"),
        _command(
            "o", "results.compare.toggle_other", "Compare with the original or the previous run", "Other"
        ),
        _command("f", "results.compare.choose_file", "Compare with a printout file", "File"),
        _command("x", "results.compare.toggle_excerpt", "Take the original as an excerpt, or as whole"),
    ),
}


def command_for(key: str, scopes: tuple[str, ...]) -> Command | None:
    return next((command for scope in scopes for command in COMMANDS[scope] if key in command.keys), None)


def titled_commands() -> list[tuple[str, Command]]:
    return [(scope, command) for scope, listed in COMMANDS.items() for command in listed if command.title]
