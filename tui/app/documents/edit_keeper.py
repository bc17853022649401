"""Keeping unsaved edits as they are typed, and offering back those that an earlier start left."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from itertools import count

from ...faults import cause_of
from ..widgets.background import Background
from ..widgets.messenger import Messenger, Then
from .document import Document
from .recovery import Abandoned, RecoveryFile, abandoned_edits, record_of, recovery_folder

_DELAY_SECONDS = 0.3


class EditKeeper:
    def __init__(
        self,
        document: Callable[[], Document],
        messenger: Messenger,
        switch_to: Callable[[Document, Then], None],
    ) -> None:
        self._document, self.messenger, self._switch_to = document, messenger, switch_to
        self.is_leaving = False
        self._file = RecoveryFile()
        self._serials = count(1)
        self._is_due = False
        self.writing = Background(messenger, self._failed)

    @property
    def is_settled(self) -> bool:
        return not (self._is_due or self.writing.is_busy)

    def keep_soon(self) -> None:
        """Further typing does not put it off."""
        if not self._is_due:
            self._is_due = True
            self.messenger.set_timer(_DELAY_SECONDS, self._keep_behind)

    def keep_now(self, *, clear: bool = False) -> bool:
        try:
            self._file.keep(None if clear else self._record(), next(self._serials))
        except OSError as failure:
            self._failed(failure)
            return False
        return True

    def leave(self) -> None:
        """The user has chosen to quit, so nothing is left to recover."""
        self.is_leaving = True
        self.keep_now(clear=True)

    def close(self) -> None:
        was_asked_to, self.is_leaving = self.is_leaving, True
        if not was_asked_to:
            self.keep_now()
        self._file.release()

    def offer(self, *, quietly: bool = False) -> None:
        here = self._document().path
        found = sorted(abandoned_edits(), key=lambda edits: edits.document.path != here)
        if found:
            self._offer_first(found)
        elif not quietly:
            self.messenger.tell("There are no unsaved edits to recover.")

    def _offer_first(self, found: Sequence[Abandoned]) -> None:
        from ..widgets.dialogs import Question

        edits, *others = found

        def restored() -> None:
            if self.keep_now():
                edits.discard()
            self.messenger.tell("The edits are back, and still unsaved.")

        def answered(choice: str) -> None:
            if choice == "Restore":
                self._switch_to(edits.document, restored)
                return
            if choice == "Discard":
                edits.discard()
            if others:
                self._offer_first(others)

        when = time.strftime("%Y-%m-%d %H:%M", time.localtime(edits.kept_at))
        words = f"Unsaved edits of {edits.document.path or edits.document.name} were kept at {when}."
        self.messenger.ask(Question("Recover unsaved edits?", words, "Restore", "Discard", "Later"), answered)

    def _record(self) -> dict[str, object] | None:
        document = self._document()
        return record_of(document) if document.is_modified else None

    def _keep_behind(self) -> None:
        self._is_due = False
        if not self.is_leaving:
            record, serial = self._record(), next(self._serials)
            self.writing.start(lambda _: self._file.keep(record, serial), lambda _: None)

    def _failed(self, failure: Exception) -> None:
        if self.is_leaving:
            return
        cause = cause_of(failure)
        self.messenger.tell(f"Save often: edits cannot be kept ({cause}) in {recovery_folder()}", "warning")
