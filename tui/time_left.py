"""How much longer some work will take."""

from __future__ import annotations

import time
from collections.abc import Callable

_LEAST_EVIDENCE_SECONDS = 1.0


class TimeLeft:
    """Goes by the pace since the first progress, since starting up says nothing about the rest."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._first: tuple[float, float] | None = None

    def in_words(self, share_done: float) -> str:
        """`40 s left`, `12 min left`; empty until it can be told."""
        now = self._clock()
        if not self._first or share_done < self._first[1]:
            self._first = (now, share_done) if share_done > 0 else None
            return ""
        seconds, gained = now - self._first[0], share_done - self._first[1]
        if seconds < _LEAST_EVIDENCE_SECONDS or gained <= 0:
            return ""
        left_s = max(seconds * (1 - share_done) / gained, 1)
        if left_s < 100:
            return f"{left_s:.0f} s left"
        return f"{left_s / 60:.0f} min left" if left_s < 6000 else f"{left_s / 3600:.1f} h left"
