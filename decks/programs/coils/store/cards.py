"""The cards of STORE."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from .....core.coils import Iron
from .....core.coils.drop import Release
from .....core.coils.store import INCHES_PER_FOOT, Plane, Store, Vector, rotations, turned
from ....cards.deck_reader import DeckReader
from ....cards.layout import Field, Layout, Usual
from ....cards.unusual import why_unusual
from .. import cards as coil_cards
from ..cards import INPOPT, LM, Cards, CoilSet, length_field

_MOST = 1e9
_LEAST = 1e-15
_USUAL_STALL = Usual(high=3.2, mistaken=("deg",), effect="the store never stalls")
# Earth rates worked out with a slide rule should pass.
_RATES_AGREE = 1e-3


def _any(name: str, meaning: str, unit: str = "") -> Field:
    usual = Usual(high=6.3, mistaken=("deg",)) if unit == "rad" else None
    return Field(name, meaning, unit, low=-_MOST, high=_MOST, usual=usual)


def _positive(name: str, meaning: str, unit: str, usual: Usual | None = None) -> Field:
    return Field(name, meaning, unit, low=_LEAST, high=_MOST, usual=usual)


def _vector(name: str, meaning: str, unit: str) -> tuple[Field, ...]:
    """`name` and `meaning` have a {} for the subscript and for the axis."""
    return tuple(_any(name.format(n), meaning.format(axis), unit) for n, axis in enumerate("xyz", 1))


CONFS = Field("CONFS", "description of the store")
XE1 = _vector("XE1({})", "store's {} at release", "ft")
THETA1 = (
    _any("THETA1(1)", "roll at release", "rad"),
    Field(
        "THETA1(2)", "pitch at release", "rad", rule=("within ±π/2", lambda pitch: abs(pitch) < math.pi / 2)
    ),
    _any("THETA1(3)", "yaw at release", "rad"),
)
XAC1 = _vector("XAC1({})", "aircraft's {} at release; the coils are centred on it", "ft")
VAC = _vector("VAC({})", "aircraft's velocity along {}", "ft/s")
MASSES = tuple(_positive(f"XM(1,{n})", "mass of the store", "slug") for n in (1, 2, 3))
INERTIAS = tuple(
    _positive(f"XM(2,{n})", f"moment of inertia about {axis}", "slug·ft²") for n, axis in enumerate("xyz", 1)
)
# AF[power of 1/r][side, lift, pitch, yaw]
AF = [
    [
        _any(f"AF({row},{column})", f"interference {coefficient}: {term}", unit)
        for row, coefficient in enumerate(("side force", "lift", "pitching moment", "yawing moment"), 1)
    ]
    for column, (term, unit) in enumerate(
        (("a", ""), ("b, over r", "in"), ("c, over r²", "in²"), ("d, over r³", "in³")), 1
    )
]
CELA = _any("CELA", "lift slope", "1/rad")
CESB = _any("CESB", "side force slope", "1/rad")
CDO = _any("CDO", "drag coefficient at zero lift")
CDA2 = _any("CDA2", "drag is CDO × (1 + CDA2 × (α² + β²))", "1/rad²")
CMA = _any("CMA", "pitching moment per angle of attack", "1/rad")
CMAD = _any("CMAD", "pitching moment per rate of angle of attack", "s/rad")
CMTD = _any("CMTD", "pitching moment per pitch rate", "s/rad")
CNB = _any("CNB", "yawing moment per sideslip", "1/rad")
CNBD = _any("CNBD", "yawing moment per rate of sideslip", "s/rad")
CNPSID = _any("CNPSID", "yawing moment per yaw rate", "s/rad")
XNS = _any("XNS", "distance from the centre of gravity to the nose", "ft")
DELT = Field("DELT", "time step", "s", low=1e-9, high=1e3)
RHOZE = Field(
    "RHOZE",
    "density of the air",
    "slug/ft³",
    low=0,
    high=_MOST,
    usual=Usual(high=0.05, mistaken=("kg/m³", "lbm/ft³")),
)
BD = Field("BD", "diameter of the store", "ft", low=0, high=_MOST)
BL = _positive("BL", "length of the store", "ft")
XMIN, XMAX, ZMIN, ZMAX = (
    length_field(f"{axis}{end}", f"{word} {axis.lower()} of the box")
    for axis in "XZ"
    for end, word in (("MIN", "least"), ("MAX", "greatest"))
)
BSTL = _any("BSTL", "side force lost past the stall, per square of the excess", "1/rad²")
ASTL = _any("ASTL", "lift lost past the stall, per square of the excess", "1/rad²")
BETSTL = Field("BETSTL", "sideslip at the stall", "rad", low=-_MOST, high=_MOST)
ALPSTL = Field("ALPSTL", "angle of attack at the stall", "rad", low=-_MOST, high=_MOST)
G = Field(
    "G", "acceleration of natural gravity", "ft/s²", low=0, high=_MOST, usual=Usual(31, 33, ("m/s²", "in/s²"))
)
VS = (
    *_vector("VS(1,{})", "velocity along the store's {}", "ft/s"),
    *_vector("VS(2,{})", "turn rate about the store's {}", "rad/s"),
)
VE = (
    *_vector("VE(1,{})", "velocity along the earth's {}", "ft/s"),
    *(_any(f"VE(2,{n})", f"rate of {angle}", "rad/s") for n, angle in enumerate(("roll", "pitch", "yaw"), 1)),
)
RHOI = _positive(
    "RHOI",
    "mass of the store per volume of its iron",
    "slug/in³",
    Usual(0.005, 0.25, ("lbm/in³", "g/cm³", "slug/ft³")),
)

TITLE = Layout("store title", "(A72)", (CONFS,))
STORE_LAYOUTS = (
    Layout("store position", "(3F14.8)", XE1),
    Layout("store attitude", "(3F14.8)", THETA1),
    Layout("aircraft position", "(3F14.8)", XAC1),
    Layout("aircraft velocity", "(3F14.8)", VAC),
    Layout("mass", "(6F12.6)", tuple(field for pair in zip(MASSES, INERTIAS, strict=True) for field in pair)),
    Layout("interference a and b", "(8F9.5)", (*AF[0], *AF[1])),
    Layout("interference c and d", "(8F9.5)", (*AF[2], *AF[3])),
    Layout("force coefficients", "(5F14.8)", (CELA, CESB, CDO, CDA2, CMA)),
    Layout("moment coefficients", "(5F14.8)", (CMAD, CMTD, CNB, CNBD, CNPSID)),
    Layout("size and step", "(5F14.8)", (XNS, DELT, RHOZE, BD, BL)),
    Layout("box", "(5F14.8)", (XMIN, XMAX, ZMIN, ZMAX, BSTL)),
    Layout("stall", "(4F14.8)", (ASTL, BETSTL, ALPSTL, G)),
    Layout("store rates", "(6F12.6)", VS),
    Layout("earth rates", "(6F12.6)", VE),
)
CONSTANTS = Layout("constants", "(F5.3,F9.2,2F12.11,F6.5,2I5)", (*coil_cards.IRON_FIELDS, RHOI, LM, INPOPT))
LAYOUTS = (TITLE, *STORE_LAYOUTS, CONSTANTS, coil_cards.TITLE, *coil_cards.WIRE_LAYOUTS)


@dataclass(frozen=True)
class StoreDeck:
    title: str
    cards: Cards
    iron: Iron
    permeability_h_per_m: float
    coils: CoilSet

    def _values(self, fields: tuple[Field, ...]) -> list[float]:
        return [self.cards[field] for field in fields]

    @property
    def store(self) -> Store:
        cards = self.cards
        side, lift, pitching, yawing = (self._values(series) for series in zip(*AF, strict=True))
        return Store(
            masses=self._values(MASSES),
            inertias=self._values(INERTIAS),
            diameter=cards[BD],
            length=cards[BL],
            nose_distance=cards[XNS],
            air_density=cards[RHOZE],
            zero_lift_drag=cards[CDO],
            drag_growth=cards[CDA2],
            pitch=Plane(
                lift, cards[CELA], cards[ALPSTL], cards[ASTL], pitching, cards[CMA], cards[CMAD], cards[CMTD]
            ),
            yaw=Plane(
                side, cards[CESB], cards[BETSTL], cards[BSTL], yawing, cards[CNB], cards[CNBD], cards[CNPSID]
            ),
        )

    @property
    def release(self) -> Release:
        position = np.subtract(self._values(XE1), self._values(XAC1)).tolist()
        return Release(position, *map(self._values, (THETA1, VAC, VS, VE)))

    def is_inside(self, position_in: Vector) -> bool:
        cards, (x, _, z) = self.cards, position_in
        return cards[XMIN] < x < cards[XMAX] and cards[ZMIN] < z < cards[ZMAX]


def read_store_deck(reader: DeckReader) -> StoreDeck:
    reader.begin_case()
    title, *records, constants = map(reader.read, (TITLE, *STORE_LAYOUTS, CONSTANTS))
    coil_title = reader.read(coil_cards.TITLE)
    wire_cards = coil_cards.read_wire_cards(reader, constants, constants.count(INPOPT))
    coils = coil_cards.read_currents(reader, coil_title, wire_cards)
    coil_cards.refuse_lost_fields(reader)
    iron, permeability = coil_cards.iron_of(constants), coil_cards.permeability_of(constants)
    deck = StoreDeck(title.text(CONFS), Cards(*records, constants), iron, permeability, coils)
    _check_box(deck)
    if deck.cards.sound:
        _warn_of_doubts(deck)
    return deck


def _check_box(deck: StoreDeck) -> None:
    cards = deck.cards
    for least, greatest in ((XMIN, XMAX), (ZMIN, ZMAX)):
        if cards[least] >= cards[greatest]:
            message = (
                f"{greatest.name} is {cards[greatest]:g}; it must be above {least.name}, {cards[least]:g}"
            )
            cards.holding(greatest).error(greatest, message)


def _warn_of_doubts(deck: StoreDeck) -> None:
    cards, release = deck.cards, deck.release

    def warn(field: Field, message: str) -> None:
        cards.holding(field).warn(field, message)

    for mass in MASSES[1:]:
        if cards[mass] != cards[MASSES[0]]:
            warn(mass, f"{mass.name} differs from XM(1,1); the card runs mass, Ix, mass, Iy, mass, Iz")
    # With no force to stall, any angle will do.
    for angle, slope, loss in ((BETSTL, CESB, BSTL), (ALPSTL, CELA, ASTL)):
        if (cards[slope] or cards[loss]) and not _USUAL_STALL.holds(cards[angle]):
            warn(angle, why_unusual(angle.name, cards[angle], angle.unit, _USUAL_STALL)[0])
    if cards[G] == 0:
        warn(G, "G is 0, so gravity cannot be given in g's")
    x, _, z = position_in = [INCHES_PER_FOOT * feet for feet in release.position]
    if not (cards[XMIN] <= x <= cards[XMAX] and cards[ZMIN] <= z <= cards[ZMAX]):
        where = ", ".join(f"{inches:g}" for inches in position_in)
        warn(XE1[0], f"the store starts outside the box, at ({where}) in from the aircraft; XE1 is in feet")
    for matrix, part in zip(rotations(release.euler_angles), (slice(0, 3), slice(3, 6)), strict=True):
        implied = turned(matrix, release.store_rates[part])
        for field, rate in zip(VE[part], implied, strict=True):
            if abs(cards[field] - rate) > _RATES_AGREE * max(math.hypot(*implied), 1):
                message = f"{field.name} is {cards[field]:g}, but VS and THETA1 make it {rate:.6g}"
                warn(field, f"{message}; the first step uses both")
