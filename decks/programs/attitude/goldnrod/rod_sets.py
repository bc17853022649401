"""A flight's rods: the report's pair along Y and Z, and further sets along any direction."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .....core.attitude.angles import angles_between_deg
from .....core.attitude.satellite import DAMPER_AXES
from .....core.attitude.vectors import Vector, as_vector
from ....cards.deck_reader import DeckReader
from ....cards.field_map import CardValues
from ..material.reading import read_material
from ..rod_set import NROD, Rods, rod_of, rods_of
from . import cards

# Nearer than this to a rod, the magnet is said to lie along it.
_ALONG_DEG = 20.0
_LONE_COUNT = re.compile(r" *[0-9]+(?: +[^\W\d].*)?")
_MATERIAL_OPENING = re.compile(r" {4}[1-6]( +[0-9.]+)?")


class Mounted(NamedTuple):
    """Like rods along each of the `axes`: unit vectors, by their names in tables and plots."""

    rods: Rods
    axes: dict[str, Vector]

    @property
    def is_pair(self) -> bool:
        return len(self.axes) > 1


def read_pair(reader: DeckReader, rod_card: CardValues) -> list[Mounted]:
    """Their material follows set 8."""
    if not rod_card.count(NROD):
        if _is_at_material(reader):
            # As when a sweep tries no rods at all.
            read_material(reader, None, needs_tip=False)
            rod_card.warn(NROD, "NROD is 0, so the material after set 8 is not used")
        return []
    rod = rod_of(rod_card)
    material = read_material(reader, rod, needs_tip=False)
    axes = dict(zip("YZ", DAMPER_AXES, strict=True))
    return [Mounted(rods_of(rod_card, rod, material), axes)] if rod and material else []


def _is_at_material(reader: DeckReader) -> bool:
    """MAT alone looks like a count of further sets, but those take three cards or more."""
    rest = [card for card in reader.cards.data[reader.next_card - 1 :] if card.strip()]
    opening = _MATERIAL_OPENING.fullmatch(rest[0].rstrip()) if rest else None
    return bool(opening and (opening[1] or len(rest) <= 2))


def read_further_sets(reader: DeckReader) -> list[Mounted]:
    """A card that is no count is left, to be reported as one too many."""
    if reader.at_end or not _LONE_COUNT.fullmatch(reader.cards.data[reader.next_card - 1].expandtabs()):
        return []
    found = []
    for number in range(1, reader.read(cards.SET_COUNT).count(cards.NSETS) + 1):
        record = reader.read(cards.ROD_SET)
        rod, direction = rod_of(record), np.array([record.real(field) for field in cards.DIRECTION])
        size = math.hypot(*direction)
        if record.sound and size < 1e-9:
            record.error(cards.DIRECTION[0], "UX, UY and UZ are all 0; give the rods' direction in body axes")
        material = read_material(reader, rod, needs_tip=False)
        if rod and material and size >= 1e-9:
            rods = Rods(record.integer(cards.NRODS), rod, material)
            found.append(Mounted(rods, {f"set {number}": as_vector(direction / size)}))
    return found


def warn_of_magnet_along_rods(magnet: CardValues, sets: Sequence[Mounted]) -> None:
    moment = magnet.reals()
    axes = {name: axis for mounted in sets for name, axis in mounted.axes.items()}
    if not (axes and moment.any()):
        return
    angles = angles_between_deg(as_vector(moment), np.array(list(axes.values())))
    along = [name for name, angle in zip(axes, angles, strict=True) if min(angle, 180 - angle) < _ALONG_DEG]
    if along:
        magnet.warn(
            cards.MAGNET.fields[int(np.abs(moment).argmax())],
            f"the magnet lies along the rods of {' and '.join(along)}. They will hardly damp its swing, and "
            "its own field, which is not simulated, may saturate them; mount rods square to the magnet",
        )
