"""Keeping unsaved edits as they are typed, and offering back those that an earlier start left."""

from __future__ import annotations

import time
from collections.abc import Sequence
from itertools import count
from typing import TYPE_CHECKING

from ...faults import cause_of
from ..widgets.background import Background
from .recovery import Abandoned, Keeper, abandoned_edits, record_of, recovery_folder

if TYPE_CHECKING:
    from ..workbench import Workbench

_DELAY_SECONDS = 0.3


class EditKeeper:
    def __init__(self, workbench: Workbench) -> None:
        self._bench = workbench
        self._file = Keeper()
        self._serials = count(1)
        self._is_due = False
        self.writing = Background(workbench, self._failed)

    @property
    def is_settled(self) -> bool:
        return not (self._is_due or self.writing.is_busy)

    def keep_soon(self) -> None:
        """Further typing does not put it off."""
        if not self._is_due:
            self._is_due = True
            self._bench.set_timer(_DELAY_SECONDS, self._keep_behind)

    def keep_now(self, *, clear: bool = False) -> bool:
        try:
            self._file.keep(None if clear else self._record(), next(self._serials))
        except OSError as failure:
            self._failed(failure)
            return False
        return True

    def release(self) -> None:
        self._file.release()

    def offer(self, *, quietly: bool = False) -> None:
        here = self._bench.document.path
        found = sorted(abandoned_edits(), key=lambda edits: edits.document.path != here)
        if found:
            self._offer_first(found)
        elif not quietly:
            self._bench.tell("There are no unsaved edits to recover.")

    def _offer_first(self, found: Sequence[Abandoned]) -> None:
        from ..widgets.dialogs import Question

        edits, *others = found

        def restored() -> None:
            if self.keep_now():
                edits.discard()
            self._bench.tell("The edits are back, and still unsaved.")

        def answered(choice: str) -> None:
            if choice == "Restore":
                self._bench.files.switch_to(edits.document, restored)
                return
            if choice == "Discard":
                edits.discard()
            if others:
                self._offer_first(others)

        when = time.strftime("%Y-%m-%d %H:%M", time.localtime(edits.kept_at))
        words = f"Unsaved edits of {edits.document.path or edits.document.name} were kept at {when}."
        self._bench.ask(Question("Recover unsaved edits?", words, "Restore", "Discard", "Later"), answered)

    def _record(self) -> dict[str, object] | None:
        document = self._bench.document
        return record_of(document) if document.is_modified else None

    def _keep_behind(self) -> None:
        self._is_due = False
        if not self._bench.is_leaving:
            record, serial = self._record(), next(self._serials)
            self.writing.start(lambda _: self._file.keep(record, serial), lambda _: None)

    def _failed(self, failure: Exception) -> None:
        if self._bench.is_leaving:
            return
        cause = cause_of(failure)
        self._bench.tell(f"Save often: edits cannot be kept ({cause}) in {recovery_folder()}", "warning")
