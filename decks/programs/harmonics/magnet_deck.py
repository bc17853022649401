"""An SA4024 deck of the multipoles that an analysis found, which gives their curves and a tape."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from ....core.harmonics import Grid, Multipole
from ...cards.punch import punch_cards
from ...output.result import Offer
from .magnets import GROUP, POSITION, SIMULATION_GRID, SPHERE

Analysis = tuple[Grid, Sequence[Multipole]]

_PER_CARD = 3
_FORMAT = f"(1X,{_PER_CARD}E23.15)"


def offer_of(analyses: Sequence[Analysis]) -> Offer:
    return Offer("sa4024", "simulates the curves of these coefficients", partial(_cards, analyses))


def _cards(analyses: Sequence[Analysis]) -> list[str]:
    cards = []
    for grid, multipoles in analyses:
        cards += punch_cards(SIMULATION_GRID, [grid.curves, grid.points, len(multipoles), 0])
        cards += [*punch_cards(SPHERE, [grid.radius_in, 0, 0, 0, 0]), _FORMAT]
        for multipole in multipoles:
            cards += [*punch_cards(GROUP, [multipole.degree, 1]), *punch_cards(POSITION, [0, 0, 0])]
            for values in (multipole.cosine, multipole.sine):
                fields = [f"{value:23.14E}" for value in values]
                cards += [
                    " " + "".join(fields[at : at + _PER_CARD]) for at in range(0, len(fields), _PER_CARD)
                ]
    return [*cards, "    0"]
