"""Opening, saving and leaving a deck, without ever losing an edit."""

from __future__ import annotations

import os
import shlex
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from textual.app import SuspendNotSupported

from ....decks.csv_input.options import SHEET
from ....decks.deck import Deck
from ....decks.options import TAPE_FILE, Options
from ....decks.parsed_deck import ParsedDeck
from ....decks.problems import DeckError, counted
from ....decks.registry import COMMANDS, all_programs, name_in_suffix
from ...faults import cause_of
from ...files import is_same_file, typed_path
from ..widgets.dialogs import Choice, Picker, Prompt
from ..widgets.file_picker import FilePicker
from ..widgets.messenger import Messenger, Then
from .document import Document
from .state import Preferences


@dataclass
class FileActions:
    """`load` puts another document in the place of the open one; `parse` reads the open one as it stands."""

    document: Callable[[], Document]
    messenger: Messenger
    preferences: Preferences
    parse: Callable[[], ParsedDeck | None]
    load: Callable[[Document], None]
    on_save: Then

    def open(self) -> None:
        recent = [Path(path) for path in self.preferences.recent if os.path.isfile(path)]  # noqa: PTH113
        choices = [Choice(path.name, f"recent, in {path.parent}", path) for path in recent]
        programs: dict[Path, str] = {}
        for program in all_programs():
            for sample in program.samples:
                if name_in_suffix(sample.path) in (program.name, None):
                    programs[sample.path] = program.name
                    has_original = sample.path.with_name("printout.txt").exists()
                    note = "sample + original" if has_original else "sample"
                    choices.append(Choice(f"{program.name.upper()}: {sample.title}", note, sample.path))
        self.messenger.ask(FilePicker("Open", choices), lambda path: self._open(path, programs.get(path)))

    def new(self) -> None:
        programs = [program for program in all_programs() if program.name not in COMMANDS]
        choices = [Choice(program.name.upper(), program.summary, program) for program in programs]

        def start(name: str, sample: Path) -> None:
            deck = replace(Deck.open(sample), name=f"untitled{sample.suffix}")
            tape = sample.with_name(TAPE_FILE)
            options = Options(Deck.open(tape) if tape.exists() else None)
            self.switch_to(Document.of(replace(deck, path=None), name, options))

        self.messenger.ask(Picker("New deck for", choices), lambda it: start(it.name, it.samples[0].path))

    def choose_sheet(self) -> None:
        document = self.document()
        book, options = document.workbook, document.options
        if not book:
            self.messenger.tell("This deck is not from a workbook.")
            return

        def chosen(name: str) -> None:
            settings = {**options.settings, SHEET.name: name}
            self.switch_to(Document.of(book, None, replace(options, settings=settings)))

        choices = [Choice(it.name, counted(len(it.cards), "line"), it.name) for it in book.sheets]
        self.messenger.ask(Picker(f"Sheets of {Path(book.name).name}", choices), chosen)

    def switch_to(self, document: Document, then: Then = lambda: None) -> None:
        """A deck that has no file yet is offered the folder of the one that it follows."""

        def switch() -> None:
            document.home = document.home or self.document().folder
            self.load(document)
            then()

        self.once_safe(switch)

    def save(self, then: Then = lambda: None) -> None:
        document = self.document()
        path = document.path
        if path is None:
            self.save_as(then)
        elif document.has_changed_on_disk():
            words = f"{path.name} has changed on disk since it was opened here."
            actions: dict[str, Then] = {
                "Cancel": lambda: None,
                "Overwrite": lambda: self._write(path, then),
                "Save as": lambda: self.save_as(then),
            }
            self.messenger.choose("Changed on disk", words, actions)
        else:
            self._write(path, then)

    def save_as(self, then: Then = lambda: None) -> None:
        document = self.document()

        def chosen(text: str) -> None:
            path = document.folder / typed_path(text)
            path = path / document.name if os.path.isdir(path) else path  # noqa: PTH112
            if document.path and is_same_file(path, document.path):
                self.save(then)
            else:
                self.messenger.confirm_overwrite(path, lambda: self._write(path, then))

        note = f"in {document.folder}" + (
            "; samples are never changed" if document.source and not document.path else ""
        )
        self.messenger.ask(Prompt("Save the deck as", document.name, note), chosen)

    def edit_outside(self, on_edit: Callable[[Sequence[str]], None]) -> None:
        """On a copy, so that the result is one more edit that can be undone."""
        editor = os.environ.get("VISUAL") or os.environ.get("EDITOR") or "vi"
        try:
            with tempfile.TemporaryDirectory() as folder:
                path = Path(folder) / self.document().name
                path.write_text("".join(card + "\n" for card in self.document().buffer.cards), "utf-8")
                status = self._run_in_terminal([*shlex.split(editor), str(path)])
                cards = Deck.open(path).cards
        except (OSError, ValueError, DeckError, SuspendNotSupported) as failure:
            self.messenger.tell(f"Could not use {editor}: {cause_of(failure)}", "error")
            return
        if status:
            self.messenger.tell(
                f"{editor} ended with status {status}, so its changes were not taken.", "warning"
            )
            return
        on_edit(cards)

    def _run_in_terminal(self, command: list[str]) -> int:
        # An exception inside `suspend` would leave the app without its screen.
        with self.messenger.app.suspend():
            try:
                return_code: int | OSError = subprocess.call(command)
            except OSError as failure:
                return_code = failure
        if isinstance(return_code, OSError):
            raise return_code
        return return_code

    def _open(self, path: Path, program: str | None) -> None:
        try:
            deck = Deck.open(path)
        except DeckError as failure:
            self.messenger.tell(f"{path.name}: {failure.diagnostics[0].message}", "error")
            return
        # Read again after the question, whose answer may be to save this very file.
        self.once_safe(lambda: self.load(Document.of(_reopened(deck, path), program)))

    def once_safe(self, then: Then) -> None:
        document = self.document()
        if document.is_modified:
            actions = {"Save": lambda: self.save(then), "Discard": then, "Cancel": lambda: None}
            self.messenger.choose("Unsaved edits", f"{document.name} has edits that are not saved.", actions)
        else:
            then()

    def _write(self, path: Path, then: Then) -> None:
        """A deck saved to another folder needs its tape there, or it would reopen on the wrong one."""
        beside = path.absolute().with_name(TAPE_FILE)
        tape = None
        if path.absolute() != self.document().path or isinstance(self.document().options.tape, Deck):
            parsed = self.parse()
            tape = parsed.tape if parsed and not isinstance(parsed.options.tape, Path) else None
        if tape and os.path.lexists(beside) and not _holds(beside, tape):
            words = f"The deck would read {beside}, which is not its tape."
            actions: dict[str, Then] = {
                "Save elsewhere": lambda: self.save_as(then),
                "Replace that tape": lambda: self._store(path, tape, then),
                "Deck only": lambda: self._store(path, None, then),
            }
            self.messenger.choose("Another tape is there", words, actions)
        else:
            self._store(path, tape, then)

    def _store(self, path: Path, tape: Deck | None, then: Then, *, as_utf8: bool = False) -> None:
        try:
            document = self.document()
            document.original = document.original or _printout_beside(document.source)
            news = document.save(path, tape, as_utf8=as_utf8)
        except UnicodeEncodeError as failure:
            words = f"The file is in {failure.encoding}, which has no '{failure.object[failure.start]}'."
            actions: dict[str, Then] = {"Cancel": lambda: None}
            actions["Use UTF-8"] = lambda: self._store(path, tape, then, as_utf8=True)
            self.messenger.choose("Not saved", words, actions)
        except (OSError, ValueError) as failure:
            words = f"{path}: {cause_of(failure)}. Your edits are still here."
            self.messenger.choose(
                "Not saved", words, {"Save as": lambda: self.save_as(then), "Cancel": lambda: None}
            )
        else:
            self.on_save()
            with_tape = f", with its tape as {TAPE_FILE}" if tape else ""
            self.messenger.tell(f"Saved {path.name}{with_tape}{f'; {news}' if news else ''}.")
            then()


def _holds(path: Path, tape: Deck) -> bool:
    try:
        return path.read_bytes() == tape.to_bytes()
    except OSError:
        return False


def _reopened(deck: Deck, path: Path) -> Deck:
    try:
        return Deck.open(path)
    except DeckError:
        return deck


def _printout_beside(source: Path | None) -> Path | None:
    from ....decks.suite.baseline import printout_of

    return printout_of(source)
