"""What FIELD is asked, whichever kind of file it came from."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from .....core.coils.si.circuits import Circuit
from .....core.coils.wires import METRES_PER_INCH, Array
from ....deck import Deck
from ....problems import Place
from ..survey import DataSet

FARTHEST_M = 1e5
MOST_CIRCUITS = 999
MOST_PLANES = 100
# Annealed, at 20 °C.
COPPER_OHM_M = 1.7241e-8


@dataclass(frozen=True)
class Supply:
    """A circuit, and what drives it. `cards` has the card of each of its members; see `Circuit.nearest`."""

    name: str
    circuit: Circuit
    cards: Sequence[int]
    current_a: float
    wire_diameter_m: float = 0
    resistivity_ohm_m: float = COPPER_OHM_M


class Plane(NamedTuple):
    """`normal` counts x, y and z from 0. A `span_m` of 0 takes in all the coils."""

    normal: int
    level_m: float
    span_m: float = 0


@dataclass(frozen=True)
class Setup:
    """What is None is left to FIELD. `places` tells where the user gave some of these, by their names."""

    title: str
    deck: Deck
    supplies: Sequence[Supply]
    centre_m: Array | None = None
    sides_m: Array | None = None
    points: Array | DataSet | None = None
    planes: Sequence[Plane] | None = None
    wanted_t: Array | None = None
    ambient_t: Array | None = None
    moment_a_m2: Array | None = None
    uses_fitted_currents: bool = False
    places: Mapping[str, Place] = field(default_factory=dict)

    @property
    def point_count(self) -> int:
        if isinstance(self.points, DataSet):
            return self.points.size
        return 1 if self.points is None else len(self.points)

    def points_m(self, centre_m: Array) -> Array:
        if isinstance(self.points, DataSet):
            return METRES_PER_INCH * np.concatenate([batch for _, batch in self.points.batches()])
        return centre_m[None] if self.points is None else self.points

    @property
    def target_t(self) -> Array | None:
        """What the coils must make, if anything is asked of them."""
        if self.wanted_t is None and self.ambient_t is None:
            return None
        wanted, ambient = (np.zeros(3) if it is None else it for it in (self.wanted_t, self.ambient_t))
        return wanted - ambient

    def place_of(self, name: str) -> Place:
        return self.places.get(name) or self.whole_card(
            min(min(it.cards) for it in self.supplies if it.cards)
        )

    def place_nearest(self, point_m: Array, currents_a: Array) -> Place:
        """The card of the nearest conductor that carries current."""
        found = [
            (*supply.circuit.nearest(point_m), supply.cards)
            for supply, current_a in zip(self.supplies, currents_a, strict=True)
            if current_a and supply.cards
        ]
        _, member, cards = min(found, key=lambda it: it[0])
        return self.whole_card(cards[member])

    def whole_card(self, card: int) -> Place:
        return self.deck.place(card, 1, len(self.deck.cards[card - 1]))
