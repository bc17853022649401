"""Opening, saving and leaving a deck, without ever losing an edit."""

from __future__ import annotations

import os
import shlex
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from textual.app import SuspendNotSupported

from ....decks.deck import Deck
from ....decks.options import TAPE_FILE, Options
from ....decks.problems import DeckError
from ....decks.registry import COMMANDS, all_programs, name_in_suffix
from ...faults import cause_of
from ...files import is_same_file, typed_path
from ..widgets.dialogs import Choice, Picker, Prompt, Question
from ..widgets.file_picker import FilePicker
from .document import Document

if TYPE_CHECKING:
    from ..workbench import Workbench

Then = Callable[[], object]


class FileActions:
    def __init__(self, workbench: Workbench) -> None:
        self._bench = workbench

    def open(self) -> None:
        recent = [Path(path) for path in self._bench.preferences.recent if os.path.isfile(path)]  # noqa: PTH113
        choices = [Choice(path.name, f"recent, in {path.parent}", path) for path in recent]
        programs: dict[Path, str] = {}
        for program in all_programs():
            for sample in program.samples:
                if name_in_suffix(sample.path) in (program.name, None):
                    programs[sample.path] = program.name
                    has_original = sample.path.with_name("printout.txt").exists()
                    note = "sample + original" if has_original else "sample"
                    choices.append(Choice(f"{program.name.upper()}: {sample.title}", note, sample.path))
        self._bench.ask(FilePicker("Open", choices), lambda path: self._open(path, programs.get(path)))

    def new(self) -> None:
        programs = [program for program in all_programs() if program.name not in COMMANDS]
        choices = [Choice(program.name.upper(), program.summary, program) for program in programs]

        def start(name: str, sample: Path) -> None:
            deck = replace(Deck.open(sample), name=f"untitled{sample.suffix}")
            tape = sample.with_name(TAPE_FILE)
            options = Options(Deck.open(tape) if tape.exists() else None)
            self.switch_to(Document.of(replace(deck, path=None), name, options))

        self._bench.ask(Picker("New deck for", choices), lambda it: start(it.name, it.samples[0].path))

    def pass_on(self) -> None:
        bench = self._bench
        run = bench.runner.latest
        punched = run and run.result.punched
        if not punched or bench.runner.is_stale:
            cause = (
                "Finish a run of this deck first."
                if not run or punched
                else "This run punched nothing to pass on."
            )
            bench.tell(cause, "warning")
        elif punched.fault:
            bench.tell(f"Cannot pass it on: {punched.fault}.", "error")
        elif punched.is_tape and not punched.deck_cards:
            bench.tell("This run only copied its tape; s in the results saves the copy.", "warning")
        else:
            name = f"{Path(bench.document.name).stem}.{punched.program}"
            output = Deck.from_text(punched.text(), "punched tape" if punched.is_tape else name)
            deck = Deck.from_text("", name).with_cards(punched.deck_cards) if punched.is_tape else output
            document = Document.of(deck, punched.program, Options(output if punched.is_tape else None))
            words = f"This {punched.program.upper()} deck was made from the punched output. Ctrl+R runs it."
            self.switch_to(document, lambda: bench.tell(words))

    def switch_to(self, document: Document, then: Then = lambda: None) -> None:
        def switch() -> None:
            self._bench.load(document)
            then()

        self._once_safe(switch)

    def quit(self) -> None:
        if self._bench.exports.writing.is_busy:
            self._bench.tell("A file is still being written; quit when it is done.", "warning")
        else:
            self._once_safe(self._bench.leave)

    def save(self, then: Then = lambda: None) -> None:
        document = self._bench.document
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
            self._choose("Changed on disk", words, actions)
        else:
            self._write(path, then)

    def save_as(self, then: Then = lambda: None) -> None:
        document = self._bench.document

        def chosen(text: str) -> None:
            path = typed_path(text)
            path = path / document.name if os.path.isdir(path) else path  # noqa: PTH112
            if document.path and is_same_file(path, document.path):
                self.save(then)
            else:
                self.confirm_overwrite(path, lambda: self._write(path, then))

        note = f"in {Path.cwd()}" + (
            "; samples are never changed" if document.source and not document.path else ""
        )
        self._bench.ask(Prompt("Save the deck as", str(document.path or document.name), note), chosen)

    def confirm_overwrite(self, path: Path, write: Then) -> None:
        if os.path.lexists(path):
            self._choose("Overwrite?", f"{path} exists.", {"Cancel": lambda: None, "Overwrite": write})
        else:
            write()

    def edit_outside(self) -> None:
        """On a copy, so that the result is one more edit that can be undone."""
        bench = self._bench
        editor = os.environ.get("VISUAL") or os.environ.get("EDITOR") or "vi"
        bench.keeper.keep_now()
        try:
            with tempfile.TemporaryDirectory() as folder:
                path = Path(folder) / bench.document.name
                path.write_text("".join(card + "\n" for card in bench.document.buffer.cards), "utf-8")
                status = self._run_in_terminal([*shlex.split(editor), str(path)])
                cards = Deck.open(path).cards
        except (OSError, ValueError, DeckError, SuspendNotSupported) as failure:
            bench.tell(f"Could not use {editor}: {cause_of(failure)}", "error")
            return
        if status:
            bench.tell(f"{editor} ended with status {status}, so its changes were not taken.", "warning")
            return
        bench.deck.replace_all(cards)

    def _run_in_terminal(self, command: list[str]) -> int:
        # An exception inside `suspend` would leave the app without its screen.
        with self._bench.app.suspend():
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
            self._bench.tell(f"{path.name}: {failure.diagnostics[0].message}", "error")
            return
        # Read again after the question, whose answer may be to save this very file.
        self._once_safe(lambda: self._bench.load(Document.of(_reopened(deck, path), program)))

    def _once_safe(self, then: Then) -> None:
        document = self._bench.document
        if document.is_modified:
            actions = {"Save": lambda: self.save(then), "Discard": then, "Cancel": lambda: None}
            self._choose("Unsaved edits", f"{document.name} has edits that are not saved.", actions)
        else:
            then()

    def _choose(self, heading: str, words: str, actions: dict[str, Then]) -> None:
        self._bench.ask(Question(heading, words, *actions), lambda choice: actions[choice]())

    def _write(self, path: Path, then: Then) -> None:
        """A deck saved to another folder needs its tape there, or it would reopen on the wrong one."""
        bench, beside = self._bench, path.absolute().with_name(TAPE_FILE)
        tape = None
        if path.absolute() != bench.document.path or isinstance(bench.document.options.tape, Deck):
            bench.deck.catch_up(exactly=True)
            reading = bench.deck.check.reading
            tape = reading.tape if reading and not isinstance(reading.options.tape, Path) else None
        if tape and os.path.lexists(beside) and not _holds(beside, tape):
            words = f"The deck would read {beside}, which is not its tape."
            actions: dict[str, Then] = {
                "Save elsewhere": lambda: self.save_as(then),
                "Replace that tape": lambda: self._store(path, tape, then),
                "Deck only": lambda: self._store(path, None, then),
            }
            self._choose("Another tape is there", words, actions)
        else:
            self._store(path, tape, then)

    def _store(self, path: Path, tape: Deck | None, then: Then, *, as_utf8: bool = False) -> None:
        bench = self._bench
        try:
            bench.document.original = bench.document.original or _printout_beside(bench.document.source)
            bench.document.save(path, tape, as_utf8=as_utf8)
        except UnicodeEncodeError as failure:
            words = f"The file is in {failure.encoding}, which has no '{failure.object[failure.start]}'."
            actions: dict[str, Then] = {"Cancel": lambda: None}
            actions["Use UTF-8"] = lambda: self._store(path, tape, then, as_utf8=True)
            self._choose("Not saved", words, actions)
        except (OSError, ValueError) as failure:
            words = f"{path}: {cause_of(failure)}. Your edits are still here."
            self._choose("Not saved", words, {"Save as": lambda: self.save_as(then), "Cancel": lambda: None})
        else:
            bench.deck_saved()
            bench.tell(f"Saved {path.name}" + (f", with its tape as {TAPE_FILE}." if tape else "."))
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
    from ....decks.compare.originals import Original

    original = Original.beside(source)
    return original.path if original else None
