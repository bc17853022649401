"""Sorting the straight wires of a file into circuits."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .....core.coils import Filaments, Wires
from .....core.coils.si.circuits import Circuit
from .....core.coils.wires import Array, loose_ends
from ....cards.deck_reader import DeckReader
from ....problems import Kind, Place, counted
from .setup import MOST_CIRCUITS, Supply

_MOST_TOLD_BY_CURRENT = 24


class WireRows(NamedTuple):
    """A row of `table` is a start, an end and the turns. Each wire has its card."""

    table: Array
    cards: NDArray[np.intp]

    def where(self, wanted: NDArray[np.bool_]) -> WireRows:
        return WireRows(self.table[wanted], self.cards[wanted])

    def times(self, factors: Array) -> WireRows:
        return WireRows(np.column_stack([self.table[:, :6], self.table[:, 6] * factors]), self.cards)

    @property
    def live(self) -> WireRows:
        return self.where((self.table[:, 6] != 0) & (self.table[:, :3] != self.table[:, 3:6]).any(axis=1))

    @property
    def loose_ends(self) -> list[tuple[int, bool, float]]:
        return loose_ends(Wires(self.table[:, :3], self.table[:, 3:6], self.table[:, 6]))


def supplies_of(rows: WireRows, currents_a: Array, names: Sequence[str] | None = None) -> list[Supply]:
    """With no `names`, the wires of each size of current are a circuit, if they close by themselves."""
    if names is None:
        rows, currents_a = rows.where(currents_a != 0), currents_a[currents_a != 0]
        sizes = list(dict.fromkeys(np.abs(currents_a).tolist()))
        parts = [np.abs(currents_a) == size for size in sizes[: _MOST_TOLD_BY_CURRENT + 1]]
        if len(parts) > _MOST_TOLD_BY_CURRENT or any(
            rows.times(currents_a).where(it).loose_ends for it in parts
        ):
            parts = [np.ones(len(currents_a), bool)]
        members = {str(number): part for number, part in enumerate(parts, 1)}
    else:
        labels = np.array(names)
        members = {name: labels == name for name in list(dict.fromkeys(names))[: MOST_CIRCUITS + 1]}
    return [_supply(name, rows.where(part), currents_a[part]) for name, part in members.items()]


def _supply(name: str, rows: WireRows, currents_a: Array) -> Supply:
    """The greatest current is the circuit's. A wire that has less counts as part of a turn."""
    current_a = float(currents_a[np.abs(currents_a).argmax()])
    live = (rows.times(currents_a / current_a) if current_a else rows).live
    return Supply(name, Circuit(wires=Filaments(live.table)), live.cards.tolist(), current_a)


def check_supplies(reader: DeckReader, supplies: Sequence[Supply], advice: str = "") -> None:
    """Refuse too many circuits or none, and warn of one that does not close."""
    if len(supplies) > MOST_CIRCUITS:
        reader.give_up(
            Place(reader.deck.name),
            f"there are more circuits than the limit of {MOST_CIRCUITS}",
            Kind.PAST_LIMIT,
        )
    for supply in supplies:
        table = supply.circuit.wires.wire_table
        if loose := WireRows(table, np.array(supply.cards)).loose_ends:
            wire, is_end, inflow = loose[0]
            card, tip = supply.cards[wire], table[wire, 3:6] if is_end else table[wire, :3]
            reader.problems.warn(
                reader.deck.place(card, 1, len(reader.deck.cards[card - 1])),
                f"the wires of circuit {supply.name} do not close into loops: current "
                f"{'has nowhere to go' if inflow > 0 else 'comes from nowhere'} at "
                f"({', '.join(f'{it:g}' for it in tip)}) m ({counted(len(loose), 'such point')} in all), "
                f"so no real coil has this field{advice}",
                kind="open loop",
            )
