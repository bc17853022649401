"""Whether a tape's readings fit its grid: every curve passes the two poles, and ends where it began."""

from __future__ import annotations

import numpy as np

from ....core.harmonics.units import Array
from ....core.median import median
from ...cards.field_map import CardValues
from ...problems import Kind

# A misfit must be large beside the field itself, and beyond what the scatter of the readings explains.
_SHARE_OF_RANGE = 0.15
_TIMES_ROUGHNESS = 5
_FEWEST_POINTS = 9


def check_closure(tape: CardValues, readings: Array) -> None:
    """Catches most tapes that have a wrong N0 or N1, or a card out of place."""
    points = readings.shape[1]
    if points < _FEWEST_POINTS or points % 2 == 0:
        return
    far_pole = points // 2
    pole_to_pole = readings[:, far_pole] - readings[:, 0]
    misfits = np.abs([pole_to_pole - median(pole_to_pole), readings[:, -1] - readings[:, 0]]).T
    roughness = median(np.abs(np.diff(readings, 2)))
    allowed = max(_SHARE_OF_RANGE * np.ptp(readings, axis=1).max(), _TIMES_ROUGHNESS * roughness)
    for curve, is_at_end in np.argwhere(misfits > allowed)[:1].tolist():
        where = "its own start, which is the same place" if is_at_end else "the others at the far pole"
        message = (
            f"curve {curve + 1} is {misfits[curve, is_at_end]:.5g} away from {where}: "
            "N0 or N1 may not be the tape's, or a card may be extra or out of order"
        )
        last_card = tape.deck.name, tape.entries[-1].card
        has_more = any(it.kind == Kind.UNREAD and it.place[:2] == last_card for it in tape.problems.found)
        report = tape.error if has_more else tape.warn
        report(tape.layout.each[0], message, row=curve * points + (points - 1 if is_at_end else far_pole))
