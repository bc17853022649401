"""Punching a TABLE deck for a set of wires."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ....core.coils import Wires
from ....core.coils.wires import Array
from ...cards.punch import PunchError, punch_cards
from ...fortran.formats import Slot, parse_format
from . import cards, survey

_STEPS_FROM_CENTRE = 5


def coil_totals_a(coil_a: Array) -> Array:
    """CURX1 to CURZ4, from the ampere-turns in one coil of each pair."""
    totals_a: Array = coil_a[[0, 1, 0, 1, 2, 3, 2, 3]] * [1, 1, 1, -1, 1, 1, 1, -1]
    return totals_a


def punch_table_deck(
    title: str, wires: Wires, totals_a: Array, constants: Sequence[float], half_bore_in: float
) -> list[str]:
    """The grid is the middle half of the bore in the plane y = 0, with a point at the centre."""
    step_in = float(f"{half_bore_in / (2 * _STEPS_FROM_CENTRE):.1g}")
    count, reach_in = 2 * _STEPS_FROM_CENTRE + 1, _STEPS_FROM_CENTRE * step_in
    grid = [count, 1, count, len(wires), -step_in, 0, step_in, reach_in, 0, -reach_in]
    return [
        *punch_cards(survey.CONSTANTS, [*constants, 1, 1]),
        *punch_cards(cards.TITLE, [title]),
        *punch_cards(survey.GRID, grid),
        *punch_wires(wires, totals_a),
    ]


def punch_wires(wires: Wires, totals_a: Array, *, were_read: bool = False) -> list[str]:
    """The wire cards for INPOPT = 1, and the totals. Wires that `were_read` from cards keep every digit."""
    table = wires.table + 0.0
    if were_read:
        wire_cards = punch_cards(cards.WIRES, table.ravel().tolist())
    else:
        *end_slots, current_slot = parse_format(cards.WIRES.format).first_pass[0].data
        ends = _common_format(table[:, :6], end_slots[0], "a wire's end")
        wire_card = ends * len(end_slots) + _common_format(table[:, 6], current_slot, "a wire's current")
        wire_cards = [wire_card % tuple(row) for row in table.tolist()]
    return [
        *wire_cards,
        *punch_cards(cards.TOTALS[0], totals_a[:4].tolist()),
        *punch_cards(cards.TOTALS[1], totals_a[4:].tolist()),
    ]


def _common_format(values: Array, slot: Slot, what: str) -> str:
    """The same decimals for all, with room for a sign, so that rounding keeps the coils symmetric."""
    greatest = float(np.abs(values).max())
    for decimals in reversed(range(slot.width - 2)):
        if len(f"{-greatest:#.{decimals}f}") <= slot.width:
            return f"%#{slot.width}.{decimals}f"
    raise PunchError(f"{what} is {greatest:g}, which does not fit in {slot.descriptor}")
