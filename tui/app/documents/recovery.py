"""Unsaved edits, kept on disk so that a dropped line or a kill loses next to nothing."""

from __future__ import annotations

import fcntl
import json
import os
import threading
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ....decks.deck import Deck
from ....decks.options import Options
from ....decks.registry import NAMES
from ..editor.buffer import Buffer, Cursor
from .document import Document
from .state import make_private_folder, state_folder, write_private


def recovery_folder() -> Path:
    return state_folder() / "recovered"


def record_of(document: Document) -> dict[str, object]:
    options = document.options
    tape = options.tape
    return {
        "deck": _deck_record(document.buffer.deck()),
        "cursor": document.buffer.cursor,
        "path": _text(document.path),
        "disk_digest": document.disk_digest,
        "program": document.program,
        "original": _text(document.original),
        "tape": _deck_record(tape) if isinstance(tape, Deck) else _text(tape),
        "blanks": options.blanks,
        "strict": options.strict,
        "settings": dict(options.settings),
    }


class RecoveryFile:
    """This app's own recovery file. Its lock tells other copies that the edits are not abandoned."""

    def __init__(self) -> None:
        self._path = recovery_folder() / f"{os.urandom(8).hex()}.json"
        self._lock_descriptor: int | None = None
        self._writing = threading.Lock()
        self._kept_serial = 0

    def keep(self, record: dict[str, object] | None, serial: int) -> None:
        """None clears it. A record older than the last one written is dropped. Raises OSError."""
        with self._writing:
            if serial < self._kept_serial:
                return
            self._kept_serial = serial
            if record is not None:
                if self._lock_descriptor is None:
                    make_private_folder(self._path.parent)
                    self._lock_descriptor = _take_lock(self._path)
                write_private(self._path, record)
            elif self._lock_descriptor is not None:
                _remove(self._path)
                self.release()

    def release(self) -> None:
        if self._lock_descriptor is not None:
            os.close(self._lock_descriptor)
            self._lock_descriptor = None


@dataclass(frozen=True)
class Abandoned:
    """Edits left by an app that is no longer running. `kept_at` is in seconds since the epoch."""

    file: Path
    kept_at: float
    document: Document

    def discard(self) -> None:
        with suppress(OSError):
            _remove(self.file)


def abandoned_edits() -> list[Abandoned]:
    """Newest first. A file that cannot be understood is left where it is."""
    found = []
    with suppress(OSError):
        for file in recovery_folder().glob("*.json"):
            with suppress(OSError, ValueError, LookupError, TypeError):
                os.close(_take_lock(file))
                found.append(Abandoned(file, file.stat().st_mtime, _document(json.loads(file.read_bytes()))))
    return sorted(found, key=lambda edits: -edits.kept_at)


def _take_lock(file: Path) -> int:
    """The system frees it however its holder ends. Raises OSError if another holds it."""
    descriptor = os.open(file.with_suffix(".lock"), os.O_RDWR | os.O_CREAT, 0o600)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        os.close(descriptor)
        raise
    except OSError:
        # A network folder may have no locks; offering edits twice is better than not keeping them.
        pass
    return descriptor


def _remove(file: Path) -> None:
    file.unlink(missing_ok=True)
    file.with_suffix(".lock").unlink(missing_ok=True)


def _document(record: dict[str, Any]) -> Document:
    tape = record["tape"]
    options = Options(
        _deck(tape) if isinstance(tape, dict) else _path(tape),
        record["blanks"],
        record["strict"],
        record["settings"],
    )
    buffer = Buffer(_deck(record["deck"]))
    buffer.cursor = Cursor(*record["cursor"])
    program = record["program"] if record["program"] in NAMES else None
    path, original = _path(record["path"]), _path(record["original"])
    return Document(buffer, None, path, record["disk_digest"], program, options, original)


def _deck_record(deck: Deck) -> dict[str, object]:
    return {
        "name": deck.name,
        "path": _text(deck.path),
        "cards": deck.cards,
        "line_ends": deck.line_ends,
        "encoding": deck.encoding,
        "byte_order_mark": deck.byte_order_mark.hex(),
        "trailer": deck.trailer,
        "card_images": deck.card_images,
    }


def _deck(record: dict[str, Any]) -> Deck:
    return Deck(
        record["name"],
        tuple(record["cards"]),
        tuple(record["line_ends"]),
        record["encoding"],
        bytes.fromhex(record["byte_order_mark"]),
        record["trailer"],
        record["card_images"],
        _path(record["path"]),
    )


def _text(path: Path | None) -> str | None:
    return str(path.absolute()) if path else None


def _path(text: str | None) -> Path | None:
    return Path(text) if text else None
