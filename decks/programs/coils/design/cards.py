"""The cards of DESIGN. The report has no such program; the shape cards follow those of COILS."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from .....core.coils import Iron
from .....core.coils.iron import CURIE_POINT_RANKINE
from .....core.coils.scaling import Scaling
from .....core.coils.wires import Array
from ....cards.deck_reader import DeckReader
from ....cards.field_map import CannotFollowError, CardValues
from ....cards.groups import Rows
from ....cards.layout import Field, Layout, Usual
from ..cards import CONFG, TITLE, USUAL_SATURATION, Cards, length_field, refuse_lost_fields
from ..cards import XKT as TABLE_XKT
from ..shape_cards import ALPHAC, BUILDS, LOOPS, PAIR_WORDS, PAIRS, R0

MOST_STORES = 200

_USUAL_RANKINE = Usual(320, mistaken=("K", "°F", "°C"))


def _amount(name: str, meaning: str, unit: str = "", high: float = 1e6, usual: Usual | None = None) -> Field:
    return Field(name, meaning, unit, low=0.001, high=high, usual=usual)


LP = _amount("LP", "length of the prototype store", "in")
WP = _amount("WP", "weight of the prototype store", "lbf")
TP = _amount("TP", "static temperature in flight", "°R", usual=_USUAL_RANKINE)
QP = _amount("QP", "dynamic pressure in flight", "lbf/ft²")
DIVE = Field("DIVE", "dive angle; negative in a climb", "deg", low=-90, high=90)
SCALE = Field("SCALE", "prototype length over model length: 20 for a 1/20 model", low=1, high=1000)
TM = _amount("TM", "static temperature in the tunnel", "°R")
QM = _amount("QM", "dynamic pressure in the tunnel", "lbf/ft²")
WRATIO = Field("WRATIO", "weight of the model over the weight of its iron", low=1, high=1000)
DA = _amount("DA", "demagnetizing factor of the iron; 1/3 for a sphere", high=1)
AMS = Field("AMS", "saturation magnetization at TREF", "gauss", low=100, high=1e5, usual=USUAL_SATURATION)
XKT = replace(TABLE_XKT, above=None, low=1e-7, high=1e-5)
RHOMAG = _amount("RHOMAG", "density of the iron", "lb/in³", high=1)
TREF = Field(
    "TREF", "temperature at which AMS holds", "°R", low=1, below=CURIE_POINT_RANKINE, usual=_USUAL_RANKINE
)
TIRON = Field("TIRON", "temperature of the iron in a test", "°R", low=1, below=CURIE_POINT_RANKINE)
HALF = _amount("HALF", "half the width of the useful region, in x and in y", "in")
ZTOP = Field("ZTOP", "z of its top; z points down", "in", low=-1e6, high=0)
ZBOT = _amount("ZBOT", "z of its bottom", "in")
BAMB = Field(
    "BAMB", "field at the centre; 0 for the least that saturates the region", "gauss", low=0, high=1e7
)
DELTA = _amount("DELTA", "distance along each axis at which the angles match the centre", "in")
RESIST = Field(
    "RESIST",
    "resistivity; 0 for a superconductor",
    "µohm·in",
    low=0,
    high=1e6,
    usual=Usual(1e-4, 10, ("ohm·m", "ohm·cm", "ohm·in")),
)
FP = _amount("FP", "packing factor: the conductor's share of a winding", high=1)
RHOC = _amount("RHOC", "density of the conductor", "lb/in³", high=1)
JREF = Field("JREF", "critical current density at BREF; 0 if there is none", "A/in²", low=0, high=1e10)
BREF = Field("BREF", "field at which JREF holds", "gauss", low=0, high=1e7)
DJDB = Field("DJDB", "fall of the critical current density with field", "A/in²/gauss", low=0, high=1e7)
NSUP = Field(
    "NSUP", "supplies: 4, or 2 with each gradient pair in series with its field pair", choices=(2, 4)
)
TURNS = tuple(
    Field(
        f"N{pair.upper()}",
        f"turns in both {words} coils" + "; 0 with two supplies" * (len(pair) == 2),
        low=0 if len(pair) == 2 else 1,
        high=1e7,
    )
    for pair, words in PAIR_WORDS.items()
)
TRISE = Field("TRISE", "time to reach full current; 0 to switch on the steady voltage", "s", low=0, high=1e7)
NSTORE = Field("NSTORE", "number of stores released together; 0 for none", low=0, high=MOST_STORES)
_CENTRE = tuple(length_field(f"{axis.upper()}S", f"{axis} of a model store's iron") for axis in "xyz")


def _shape_fields(axial: int, vertical: int) -> tuple[Field, ...]:
    return PAIRS[axial].width, PAIRS[axial].radius, PAIRS[vertical].width, PAIRS[vertical].radius


_FIXED_LAYOUTS = (
    Layout("prototype", "(5F10.0)", (LP, WP, TP, QP, DIVE)),
    Layout("model", "(4F10.0)", (SCALE, TM, QM, WRATIO)),
    Layout("iron", "(6F10.0)", (DA, AMS, XKT, RHOMAG, TREF, TIRON)),
    Layout("tunnel", "(6F10.0)", (R0, HALF, ZTOP, ZBOT, BAMB, DELTA)),
    Layout("field coils", "(5F10.0)", (*_shape_fields(0, 2), BUILDS[0])),
    Layout("gradient coils", "(6F10.0)", (*_shape_fields(1, 3), BUILDS[1], ALPHAC)),
    LOOPS,
    Layout("conductor", "(6F10.0)", (RESIST, FP, RHOC, JREF, BREF, DJDB)),
    Layout("supplies", "(5I10,F10.0)", (NSUP, *TURNS, TRISE)),
    Layout("stores", "(I10)", (NSTORE,)),
)
STORE = Layout("store", "(3F10.0)", each=_CENTRE, when="NSTORE cards")
LAYOUTS = (TITLE, *_FIXED_LAYOUTS, STORE)
GROUPS = (Rows("store", NSTORE, (STORE,)),)


@dataclass(frozen=True)
class DesignDeck:
    title: str
    cards: Cards
    stores: CardValues

    @property
    def iron(self) -> Iron:
        return Iron(self.cards[DA], self.cards[AMS], self.cards[XKT])

    @property
    def scaling(self) -> Scaling:
        cards = self.cards
        return Scaling(1 / cards[SCALE], cards[TM] / cards[TP], cards[QM] / cards[QP])

    @property
    def lbf_per_in3_per_g(self) -> float:
        """The force on the iron that gives the whole model one g (equation 4.4)."""
        return self.cards[RHOMAG] * self.cards[WRATIO]

    @property
    def sphere_radius_in(self) -> float:
        return math.cbrt(self.cards[WP] * self.scaling.weight / self.lbf_per_in3_per_g * 3 / (4 * math.pi))

    @property
    def region_in(self) -> Array:
        """The least and greatest corners of the useful region."""
        half = self.cards[HALF]
        return np.array([[-half, -half, self.cards[ZTOP]], [half, half, self.cards[ZBOT]]])


def read_design_deck(reader: DeckReader) -> DesignDeck:
    reader.begin_case()
    title, *records = map(reader.read, (TITLE, *_FIXED_LAYOUTS))
    count = records[-1].count(NSTORE)
    stores = reader.read(STORE, count) if count else CardValues(STORE, [], reader.deck, reader.problems)
    refuse_lost_fields(reader)
    deck = DesignDeck(title.text(CONFG), Cards(*records), stores)
    _check_tunnel(deck)
    _check_supplies(deck.cards)
    if not (deck.cards.sound and stores.sound):
        raise CannotFollowError
    _check_stores(deck)
    return deck


def _check_tunnel(deck: DesignDeck) -> None:
    cards, tunnel = deck.cards, deck.cards.holding(R0)
    for field in (HALF, ZTOP, ZBOT, DELTA):
        if abs(cards[field]) > cards[R0] > 0:
            tunnel.error(
                field, f"{field.name} is {cards[field]:g}, beyond the clear space: R0 is {cards[R0]:g}"
            )
    if cards[DELTA] < cards[R0] / 1000 and tunnel.sound:
        tunnel.error(DELTA, f"DELTA is {cards[DELTA]:g}; it must be at least R0/1000, {cards[R0] / 1000:g}")
    if 0 < cards[BAMB] < deck.iron.saturating_field_gauss and cards.holding(AMS).sound:
        needed = deck.iron.saturating_field_gauss
        tunnel.error(
            BAMB, f"BAMB is {cards[BAMB]:g}; the iron needs DA × AMS = {needed:.6g} gauss to saturate"
        )


def _check_supplies(cards: Cards) -> None:
    supplies = cards.holding(NSUP)
    for turns in TURNS[1::2]:
        if cards[NSUP] == 4 and cards[turns] == 0:
            supplies.error(turns, f"{turns.name} is 0; with four supplies every pair needs its turns")
        elif cards[NSUP] == 2 and cards[turns] > 0:
            supplies.warn(turns, f"{turns.name} is not used: with two supplies the design sets these turns")
    if cards[RESIST] == 0 and cards[TRISE] == 0:
        supplies.error(TRISE, "TRISE is 0, but superconducting coils have no steady voltage; give a time")


def _check_stores(deck: DesignDeck) -> None:
    centres_in, diameter_in = deck.stores.rows(), 2 * deck.sphere_radius_in
    for row in range(1, len(centres_in)):
        distances_in = np.linalg.norm(centres_in[:row] - centres_in[row], axis=1)
        if distances_in.min() < diameter_in:
            message = (
                f"store {row + 1} is {distances_in.min():.4g} in from store {distances_in.argmin() + 1}, "
                f"but their iron spheres are {diameter_in:.4g} in across"
            )
            deck.stores.error(_CENTRE[0], message, row=row)
