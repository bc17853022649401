"""Warnings for the readings of a tape that do not fit the rest, with what they do to the dipole."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import groupby

import numpy as np

from ....core.harmonics import Grid
from ....core.harmonics.units import Array
from ....core.stray_readings import Curves, Indices
from ...cards.deck_reader import DeckReader
from ...cards.field_map import CardValues
from ...output.digits import vector
from ...problems import Kind
from ...slips import warn_of_stray
from .report import MOMENT_UNIT
from .tape import CALIBRATION_VALUES, Tape

DipoleOf = Callable[[Tape], Array]

# Each costs two analyses.
_MOST_EFFECTS = 6


def mended(reader: DeckReader, tape: Tape, grid: Grid, dipole_of: DipoleOf) -> Tape:
    """Warn of swapped cards and stray readings, and return the tape as it would be without them."""
    curves = Curves(grid.colatitudes_rad, grid.curves)
    values = tape.values
    order = _unswapped_order(tape, tape.cards, curves, dipole_of) if tape.cards else np.arange(len(values))
    values = values[order]
    likely, unswapped = values.copy(), tape.with_values(values)
    strays = curves.strays(values[CALIBRATION_VALUES:], pause=reader.pause)
    cells = [tape.cell(order[CALIBRATION_VALUES + stray.position]) for stray in strays]
    for index, (stray, cell) in enumerate(zip(strays, cells, strict=True)):
        reader.pause()
        # One row of a CSV may stand for both ends of its curve.
        twins = [other for other, it in enumerate(cells) if it.place == cell.place]
        if index == twins[0]:
            at = [CALIBRATION_VALUES + strays[twin].position for twin in twins]
            curve, point = divmod(stray.position, grid.points)
            effect = partial(_effect_of_value, dipole_of, unswapped, at) if index < _MOST_EFFECTS else None
            if effect and index and twins[-1] == len(cells) - 1:
                effect = partial(_effect_of_all, dipole_of, tape.with_values(likely), at, effect)
            likely[at] = warn_of_stray(
                reader.problems,
                cell._replace(
                    label=f"{cell.label}, on curve {curve + 1} at {_angle_deg(grid, point):.4g} degrees,"
                ),
                values[at[0]],
                stray,
                effect,
            )
    return tape.with_values(likely)


def _angle_deg(grid: Grid, point: int) -> float:
    return 360 * point / (grid.points - 1)


def _effect_of_value(dipole_of: DipoleOf, tape: Tape, at: list[int], likely: float) -> str:
    changed = tape.values
    changed[at] = likely
    return _effect(dipole_of, tape, changed)


def _effect_of_all(
    dipole_of: DipoleOf, others_mended: Tape, at: list[int], alone: Callable[[float], str], likely: float
) -> str:
    """The last of several warnings gives the dipole that none of them gives alone."""
    changed = others_mended.values
    changed[at] = likely
    dipole = vector(dipole_of(others_mended.with_values(changed)))
    return f"{alone(likely)}; with all the doubted readings changed, {dipole}"


def _effect(dipole_of: DipoleOf, tape: Tape, changed: Array) -> str:
    then, now = dipole_of(tape.with_values(changed)), dipole_of(tape)
    return f"the dipole would be {vector(then)}, not {vector(now, MOMENT_UNIT)}"


def _unswapped_order(tape: Tape, cards: CardValues, curves: Curves, dipole_of: DipoleOf) -> Indices:
    values, entries = tape.values, cards.entries
    order = np.arange(len(values))
    blocks = [np.array(list(run)) for _, run in groupby(range(len(values)), lambda at: entries[at].card)]
    if pair := curves.swapped(values, blocks, CALIBRATION_VALUES):
        first, second = (blocks[it] for it in pair)
        order[first], order[second] = second, first
        start, end, other = entries[first[0]], entries[first[-1]], entries[second[0]].card
        # BASIC orders its statements by their numbers, so moving the lines would mend nothing.
        is_movable = bool(cards.layout.format)
        cards.problems.warn(
            cards.deck.place(start.card, start.start + 1, end.end),
            f"the readings of cards {start.card} and {other} do not fit their neighbours, but fit each "
            f"other's: two cards swapped? With them changed back {_effect(dipole_of, tape, values[order])}",
            kind=Kind.STRAY_READING,
            swap_with=other if is_movable else None,
        )
    return order
