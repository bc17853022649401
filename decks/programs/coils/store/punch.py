"""Punching the cards that describe a store, for a drop from rest."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from .....core.coils.store import INCHES_PER_FOOT, STANDARD_GRAVITY_FT_PER_S2
from .....core.coils.wires import Array
from ....cards.punch import punch_cards
from . import cards

# A slender finned body. The coefficients are those of the sample deck.
_LENGTHS_PER_DIAMETER = 8
_DRAG = 0.25
_COEFFICIENTS = {
    cards.CELA: 6.0, cards.CESB: -6.0, cards.CDO: _DRAG, cards.CDA2: 12.0,
    cards.CMA: -1.5, cards.CMAD: -0.0005, cards.CMTD: -0.004,
    cards.CNB: 1.5, cards.CNBD: 0.0005, cards.CNPSID: -0.004,
    cards.ASTL: 2.0, cards.BSTL: 2.0, cards.ALPSTL: 0.35, cards.BETSTL: 0.35,
}  # fmt: skip
_WIND_FT_PER_S = 800.0
_STEPS = 1000
_LBF_PER_IN3_OF_STORE = 0.13
_SLUG_PER_IN3_OF_IRON = 0.0176


class ModelStore(NamedTuple):
    length_in: float
    weight_lbf: float
    slug_per_in3_of_iron: float
    dynamic_pressure_lbf_per_ft2: float

    @classmethod
    def to_suit(cls, height_in: float) -> ModelStore:
        """For a drop of this height: a store that is half iron by weight, with a drag of half its weight."""
        length_in = float(f"{height_in / 5:.2g}")
        area_in2 = math.pi / 4 * (length_in / _LENGTHS_PER_DIAMETER) ** 2
        weight_lbf = _LBF_PER_IN3_OF_STORE * area_in2 * length_in
        return cls(
            length_in,
            weight_lbf,
            _SLUG_PER_IN3_OF_IRON,
            weight_lbf / 2 / (_DRAG * area_in2 / INCHES_PER_FOOT**2),
        )


def punch_store(
    model: ModelStore,
    release_in: Array,
    box_in: Array,
    gravity_ft_per_s2: float,
    constants: Sequence[float],
    wires: int,
) -> list[str]:
    """All the cards before the coils' title. `box_in` holds the least and the greatest corner."""
    length_ft, mass_slug = model.length_in / INCHES_PER_FOOT, model.weight_lbf / STANDARD_GRAVITY_FT_PER_S2
    diameter_ft = length_ft / _LENGTHS_PER_DIAMETER
    transverse = mass_slug * (length_ft**2 / 12 + diameter_ft**2 / 16)
    (x_min, _, z_min), (x_max, _, z_max) = box_in.tolist()
    fall_s = math.sqrt(2 * (z_max - z_min) / INCHES_PER_FOOT / gravity_ft_per_s2)
    values = {
        **_COEFFICIENTS,
        **dict(zip(cards.XE1, (release_in / INCHES_PER_FOOT).tolist(), strict=True)),
        **dict.fromkeys((cards.VAC[0], cards.VS[0], cards.VE[0]), _WIND_FT_PER_S),
        **dict.fromkeys(cards.MASSES, mass_slug),
        **dict(zip(cards.INERTIAS, (mass_slug * diameter_ft**2 / 8, transverse, transverse), strict=True)),
        cards.XNS: length_ft / 2, cards.BD: diameter_ft, cards.BL: length_ft,
        cards.DELT: float(f"{fall_s / _STEPS:.1g}"),
        cards.RHOZE: 2 * model.dynamic_pressure_lbf_per_ft2 / _WIND_FT_PER_S**2,
        cards.XMIN: x_min, cards.XMAX: x_max, cards.ZMIN: z_min, cards.ZMAX: z_max,
        cards.G: STANDARD_GRAVITY_FT_PER_S2,
    }  # fmt: skip
    deck = [f"{model.length_in:.4g} INCH FINNED STORE WITH ASSUMED AERODYNAMICS, FROM REST"]
    for layout in cards.STORE_LAYOUTS:
        deck += punch_cards(layout, [float(f"{values.get(field, 0):.6g}") for field in layout.fields])
    return deck + punch_cards(cards.CONSTANTS, [*constants, model.slug_per_in3_of_iron, wires, 1])
