"""Work off the UI thread, of which only the latest request counts."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from typing import ClassVar, TypeVar

from textual.message_pump import MessagePump

Outcome = TypeVar("Outcome")

_KEY_SECONDS = 0.025


class CancelledError(Exception):
    """Raised inside work that nobody waits for any more."""


class Ticket:
    """Long work calls `check` now and then."""

    # Python runs one thread at a time, so all work stands still while a key is being answered.
    last_key_time: ClassVar[float] = 0

    def __init__(self) -> None:
        self.is_cancelled = False
        self.share_done = 0.0

    def check(self, share_done: float = 0) -> None:
        self.share_done = share_done
        if (wait_seconds := Ticket.last_key_time + _KEY_SECONDS - time.monotonic()) > 0:
            time.sleep(wait_seconds)
        if self.is_cancelled:
            raise CancelledError


class Background:
    """Runs one piece of work at a time, on a daemon thread so that quitting never waits for it."""

    def __init__(self, owner: MessagePump, on_failure: Callable[[Exception], None]) -> None:
        self._owner, self._on_failure = owner, on_failure
        self._turn = threading.Lock()
        self.ticket: Ticket | None = None

    @property
    def is_busy(self) -> bool:
        return self.ticket is not None

    def start(self, work: Callable[[Ticket], Outcome], done: Callable[[Outcome], None]) -> None:
        """Cancel earlier work. `done`, or the failure handler, is called on the UI thread."""
        self.cancel()
        ticket = self.ticket = Ticket()

        def deliver(report: Callable[[], None]) -> None:
            if not ticket.is_cancelled:
                self.ticket = None
                report()

        def perform() -> None:
            with self._turn:
                try:
                    ticket.check()
                    outcome = work(ticket)
                    self._owner.call_later(deliver, lambda: done(outcome))
                except CancelledError:
                    return
                except Exception as failure:
                    self._owner.call_later(deliver, lambda cause=failure: self._on_failure(cause))

        threading.Thread(target=perform, daemon=True).start()

    def cancel(self) -> None:
        if self.ticket:
            self.ticket.is_cancelled = True
            self.ticket = None
