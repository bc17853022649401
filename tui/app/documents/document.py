"""A deck in the app: its buffer, its file, and how it is to be run."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field, replace
from hashlib import sha256
from pathlib import Path

from ....decks.deck import CARD_COLUMNS, Deck
from ....decks.options import TAPE_FILE, Options
from ....decks.registry import OPENING_SAMPLE
from ....decks.workbook import is_workbook
from ...files import write_atomically
from ..editor.buffer import Buffer

_PACKAGE = OPENING_SAMPLE.parents[2]
_BUNDLED = (_PACKAGE / "fixtures", _PACKAGE / "decks" / "samples")


def digest(content: bytes) -> str:
    return sha256(content).hexdigest()


@dataclass
class Document:
    """`path` is None until there is a file to save to: samples are never written over.

    `saved` is what the buffer held when it was opened or last saved, and `disk_digest` the file then.
    `original` is a printout chosen for comparison; otherwise one is looked for beside the deck.
    The buffer of a `workbook` holds one sheet as CSV. `remark` is told when the document is opened.
    """

    buffer: Buffer
    saved: Deck | None
    path: Path | None = None
    disk_digest: str = ""
    program: str | None = None
    options: Options = field(default_factory=Options)
    original: Path | None = None
    workbook: Deck | None = None
    remark: str = ""
    # Where a deck that has no file yet came from.
    home: Path | None = None

    @classmethod
    def of(cls, deck: Deck, program: str | None = None, options: Options | None = None) -> Document:
        path = deck.path and deck.path.absolute()
        if deck.sheets:
            from .sheets import sheet_as_csv

            sheet, options, remark = sheet_as_csv(deck, program, options or Options())
            opened = cls.of(sheet, program, options)
            return replace(opened, workbook=deck, remark=remark, home=path and path.parent)
        deck = replace(deck, name=Path(deck.name).name, path=path)
        is_sample = path and any(path.resolve().is_relative_to(folder.resolve()) for folder in _BUNDLED)
        on_disk = digest(deck.to_bytes()) if path and path.exists() else ""
        options = options or Options()
        if path and not is_sample:
            from ....decks.suite.opening import as_its_case_says

            program, options = as_its_case_says(path, program, options)
        return cls(Buffer(deck), deck, None if is_sample else path, on_disk, program, options)

    @property
    def name(self) -> str:
        return self.buffer.file.name

    @property
    def source(self) -> Path | None:
        """Where the deck's tape and original are looked for."""
        return self.buffer.file.path

    @property
    def folder(self) -> Path:
        """Where files are saved unless the user names another place."""
        return self.path.parent if self.path else self.home or Path.cwd()

    @property
    def is_modified(self) -> bool:
        return self.saved is None or not self.buffer.holds(self.saved)

    def has_changed_on_disk(self) -> bool:
        try:
            return self.path is not None and digest(self.path.read_bytes()) != self.disk_digest
        except OSError:
            return False

    def save(self, path: Path, tape: Deck | None = None, *, as_utf8: bool = False) -> str:
        """`tape` is put beside the deck. Returns any news of a file that was replaced.

        Raises OSError or ValueError, with the buffer as it was.
        """
        path = path.absolute()
        if _is_for_a_workbook(path):
            raise ValueError("a workbook is never written; give a name that ends in .csv")
        deck = replace(self.buffer.deck(), name=path.name, path=path)
        if as_utf8:
            deck = replace(deck, encoding="utf-8", byte_order_mark=b"")
        if deck.card_images and any(len(card) > CARD_COLUMNS for card in deck.cards):
            raise ValueError(f"the file holds card images, and a card is over {CARD_COLUMNS} columns long")
        content = deck.to_bytes()
        news = write_atomically(path, [content])
        if tape:
            beside = path.with_name(TAPE_FILE)
            if not (beside.is_file() and beside.read_bytes() == tape.to_bytes()):
                write_atomically(beside, [tape.to_bytes()])
            self.options = replace(self.options, tape=None)
        self.saved, self.path, self.disk_digest = deck, path, digest(content)
        self.buffer.refile(deck)
        return news


def _is_for_a_workbook(path: Path) -> bool:
    with suppress(OSError):
        if path.is_file() and is_workbook(path.read_bytes(), path.name):
            return True
    return path.suffix.lower() in (".xlsx", ".xlsm")
