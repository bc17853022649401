"""The cards of FIELD."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from .....core.coils.si.circuits import Circuit
from .....core.coils.si.coil import Coil, frame_of
from .....core.coils.wires import Array
from ....cards.deck_reader import DeckReader
from ....cards.field_map import CannotFollowError, CardValues
from ....cards.groups import Block, Rows
from ....cards.layout import Field, Layout, Usual
from ..cards import CONFG, MOST_AMPERES, TITLE, refuse_lost_fields
from .setup import COPPER_OHM_M, FARTHEST_M, MOST_CIRCUITS, MOST_PLANES, Plane, Setup, Supply

MOST_COILS = 200
_CIRCLE, _RECTANGLE, _SOLENOID = 1, 2, 3
_LEAST_M = 1e-6
_SMALLER_UNITS = ("mm", "cm", "in")
_FIELD_UNITS = ("µT", "nT", "gauss")
_USUAL_LENGTH = Usual(high=20, mistaken=_SMALLER_UNITS)
_USUAL_WIRE = Usual(1e-5, 0.05, ("mm",))


def _place(name: str, meaning: str) -> Field:
    return Field(name, meaning, "m", low=-FARTHEST_M, high=FARTHEST_M)


def _size(name: str, meaning: str, usual: Usual | None = _USUAL_LENGTH) -> Field:
    """Zero is allowed, and has a meaning of its own."""
    rule = f"0 or at least {_LEAST_M:g}", lambda value: value == 0 or value >= _LEAST_M
    return Field(name, meaning, "m", high=FARTHEST_M, rule=rule, usual=usual)


def _vector(name: str, meaning: str, unit: str, usual: Usual | None = None) -> tuple[Field, ...]:
    """`name` and `meaning` have a {} for the axis."""
    return tuple(
        Field(name.format(axis.upper()), meaning.format(axis), unit, low=-1e9, high=1e9, usual=usual)
        for axis in "xyz"
    )


NCOIL = Field("NCOIL", "number of coils", low=1, high=MOST_COILS)
NCIRC = Field("NCIRC", "number of circuits", low=1, high=MOST_CIRCUITS)
NPOINT = Field("NPOINT", "number of points at which the field is wanted", low=0, high=99_999)
NPLANE = Field("NPLANE", "number of planes to map", low=0, high=MOST_PLANES)

SHAPE = Field("SHAPE", "1: circle; 2: rectangle; 3: solenoid", choices=(_CIRCLE, _RECTANGLE, _SOLENOID))
CIRCUIT = Field("CIRCUIT", "number of the circuit that the coil is in", low=1, high=MOST_CIRCUITS)
TURNS = Field("TURNS", "turns; negative to wind the coil the other way", low=-1e9, high=1e9)
SIZE = Field(
    "SIZE",
    "mean diameter, or a rectangle's upright side (its side along x, if the axis is z)",
    "m",
    low=_LEAST_M,
    high=FARTHEST_M,
    usual=_USUAL_LENGTH,
)
SIZE2 = _size("SIZE2", "a rectangle's other side; 0 for a square")
CENTRE = tuple(_place(axis.upper(), f"{axis} of the coil's centre") for axis in "xyz")
THETA = Field("THETA", "angle of the coil's axis from z: 0 for z, 90 for x or y", "deg", low=-180, high=180)
PHI = Field("PHI", "azimuth of the axis from x: 0 for x, 90 for y", "deg", low=-360, high=360)
LENGTH = _size("LENGTH", "length of the winding along the axis; 0 for a thin coil")
DEPTH = _size("DEPTH", "depth of the winding, from its inner turn to its outer; 0 for one layer")

CURRENT = Field("CURRENT", "current in the circuit", "A", low=-MOST_AMPERES, high=MOST_AMPERES)
SPACING = _size(
    "SPACING", "moves its coils along their axis until the outer two are this far apart; 0 leaves them"
)
WIRE = _size("WIRE", "diameter of the wire's metal; 0 if not known", _USUAL_WIRE)
RHO = Field(
    "RHO",
    "resistivity; 0 for copper at 20 °C",
    "ohm·m",
    low=0,
    high=1e-4,
    usual=Usual(high=1e-5, mistaken=("µohm·cm", "µohm·m")),
)
TWIST = Field(
    "TWIST", "turns its rectangles about their own axes, by the right-hand rule", "deg", low=-360, high=360
)

MIDDLE = tuple(_place(f"{axis.upper()}C", f"{axis} of the working volume's centre") for axis in "xyz")
SIDES = (
    _size("XSIDE", "the working volume's side along x; 0 to leave it to FIELD"),
    *(_size(f"{axis.upper()}SIDE", f"its side along {axis}; 0 for the same as XSIDE") for axis in "yz"),
)
WANTED = _vector("B{}WANT", "B{} wanted in the working volume", "T", Usual(high=2, mistaken=_FIELD_UNITS))
AMBIENT = _vector(
    "B{}AMB", "ambient B{}, which the coils must cancel", "T", Usual(high=0.01, mistaken=_FIELD_UNITS)
)
MOMENT = _vector("M{}", "{} moment of a small magnet", "A·m²")

NORMAL = Field("NORMAL", "the axis across the plane: 1 for x, 2 for y, 3 for z", choices=(1, 2, 3))
LEVEL = _place("LEVEL", "where the plane cuts that axis")
SPAN = _size("SPAN", "width of the map; 0 to take in all the coils", None)

COUNTS = Layout("counts", "(4I5)", (NCOIL, NCIRC, NPOINT, NPLANE))
COIL = Layout(
    "coil",
    "(I2,I3,F6.0,F8.0,F7.0,3F8.0,2F5.0,2F6.0)",
    (SHAPE, CIRCUIT, TURNS, SIZE, SIZE2, *CENTRE, THETA, PHI, LENGTH, DEPTH),
    when="NCOIL cards",
)
SUPPLY = Layout("circuit", "(5F12.0)", (CURRENT, SPACING, WIRE, RHO, TWIST), when="NCIRC cards")
VOLUME = Layout("working volume", "(6F12.0)", (*MIDDLE, *SIDES))
TARGET = Layout("wanted field", "(6F12.0)", (*WANTED, *AMBIENT), when="all 0 for none")
MAGNET = Layout("magnet", "(3F12.0)", MOMENT, when="all 0 for none")
POINTS = Layout(
    "point",
    "(3F12.0)",
    each=tuple(_place(f"{axis.upper()}P", f"{axis} of the point") for axis in "xyz"),
    when="NPOINT cards",
)
PLANE = Layout("plane", "(I12,2F12.0)", (NORMAL, LEVEL, SPAN), when="NPLANE cards")
LAYOUTS = (TITLE, COUNTS, COIL, SUPPLY, VOLUME, TARGET, MAGNET, POINTS, PLANE)
GROUPS = (
    Block("coil", NCOIL, (COIL,)),
    Block("circuit", NCIRC, (SUPPLY,), named_by=CIRCUIT),
    Rows("point", NPOINT, (POINTS,)),
    Block("plane", NPLANE, (PLANE,)),
)


def read_field_deck(reader: DeckReader) -> Setup:
    reader.begin_case()
    title, counts = reader.read(TITLE), reader.read(COUNTS)
    coil_cards = [reader.read(COIL) for _ in range(counts.count(NCOIL))]
    supply_cards = [reader.read(SUPPLY) for _ in range(counts.count(NCIRC))]
    volume, target, magnet = map(reader.read, (VOLUME, TARGET, MAGNET))
    points = reader.read(POINTS, counts.count(NPOINT)).rows() + 0.0 if counts.count(NPOINT) else None
    plane_cards = [reader.read(PLANE) for _ in range(counts.count(NPLANE))]
    refuse_lost_fields(reader)
    for card in coil_cards:
        if card.sound:
            _check_coil(card, len(supply_cards))
    if volume.real(SIDES[0]) == 0 and volume.reals()[4:].any():
        volume.error(SIDES[0], "XSIDE is 0; give it, or leave all three sides to FIELD")
    if reader.problems.error_count:
        raise CannotFollowError
    supplies = [
        _supply(number, card, [it for it in coil_cards if it.integer(CIRCUIT) == number])
        for number, card in enumerate(supply_cards, 1)
    ]
    centre_m, sides_m = np.split(volume.reals() + 0.0, 2)
    wanted_t, ambient_t = map(_unless_zero, np.split(target.reals(), 2))
    return Setup(
        title.text(CONFG),
        reader.deck,
        supplies,
        centre_m,
        _unless_zero(np.where(sides_m > 0, sides_m, sides_m[0])),
        points,
        [Plane(card.integer(NORMAL) - 1, card.real(LEVEL) + 0.0, card.real(SPAN)) for card in plane_cards],
        wanted_t,
        ambient_t,
        _unless_zero(magnet.reals()),
        places={
            "currents": supply_cards[0].place(CURRENT),
            "centre_m": volume.place(MIDDLE[0]),
            "sides_m": volume.place(SIDES[0]),
            "wanted_t": target.place(WANTED[0] if wanted_t is not None else AMBIENT[0]),
        },
    )


def _unless_zero(vector: Array) -> Array | None:
    return vector + 0.0 if vector.any() else None


def _check_coil(card: CardValues, circuits: int) -> None:
    shape, coil = card.integer(SHAPE), _coil(card)
    if card.integer(CIRCUIT) > circuits:
        card.error(CIRCUIT, f"CIRCUIT is {card.integer(CIRCUIT)}, but NCIRC is only {circuits}")
    if shape == _SOLENOID and not coil.length_m:
        card.error(LENGTH, "LENGTH is 0, but a solenoid needs one")
    if coil.depth_m >= min(coil.widths_m):
        card.error(
            DEPTH,
            f"DEPTH is {coil.depth_m:g} m, which leaves no hole in a coil {min(coil.widths_m):g} m across",
        )
    if shape != _RECTANGLE and card.real(SIZE2):
        card.warn(SIZE2, "SIZE2 is not used: this coil is round, and SIZE is its diameter")
    if not coil.turns:
        card.warn(TURNS, "TURNS is 0, so this coil makes no field")


def _coil(card: CardValues, twist_deg: float = 0) -> Coil:
    is_round = card.integer(SHAPE) != _RECTANGLE
    widths_m = card.real(SIZE), (not is_round and card.real(SIZE2)) or card.real(SIZE)
    centre_m = np.array([card.real(field) for field in CENTRE]) + 0.0
    frame = frame_of(card.real(THETA), card.real(PHI), twist_deg)
    return Coil(centre_m, frame, widths_m, is_round, *(card.real(it) + 0.0 for it in (TURNS, LENGTH, DEPTH)))


def _supply(number: int, card: CardValues, coil_cards: list[CardValues]) -> Supply:
    coils, wire_m = [_coil(it, card.real(TWIST)) for it in coil_cards], card.real(WIRE) + 0.0
    if not coils:
        card.warn(CURRENT, f"no coil is in circuit {number}")
    elif card.real(TWIST) and all(coil.is_round for coil in coils):
        card.warn(TWIST, "TWIST is not used: this circuit has no rectangle")
    if card.real(SPACING):
        coils = _spaced(card, coils)
    for coil, coil_card in zip(coils, coil_cards, strict=True):
        turns = f"{abs(coil.turns):g} turns of {1e3 * wire_m:g} mm wire"
        room_m2 = max(coil.length_m, wire_m) * max(coil.depth_m, wire_m)
        if not coil.is_thin and abs(coil.turns) * math.pi / 4 * wire_m**2 > room_m2:
            coil_card.warn(LENGTH, f"{turns} do not fit in this LENGTH and DEPTH")
        elif (
            coil.is_thin
            and _USUAL_WIRE.holds(wire_m)
            and math.sqrt(abs(coil.turns)) * wire_m > min(coil.widths_m)
        ):
            coil_card.warn(SIZE, f"{turns} would leave no hole in a coil of this SIZE")
    cards = [it.entries[0].card for it in coil_cards]
    return Supply(
        str(number), Circuit(coils), cards, card.real(CURRENT) + 0.0, wire_m, card.real(RHO) or COPPER_OHM_M
    )


def _spaced(card: CardValues, coils: list[Coil]) -> list[Coil]:
    """All distances along the axis change in proportion, about the middle of the outer two."""
    axis = coils[0].frame[2] if coils else np.zeros(3)
    along_m = np.array([coil.centre_m @ axis for coil in coils])
    if any(abs(coil.frame[2] @ axis) < 1 - 1e-12 for coil in coils) or not coils or np.ptp(along_m) < 1e-12:
        card.error(SPACING, "SPACING needs two or more coils in this circuit, apart along parallel axes")
        return coils
    shifts_m = (along_m - (along_m.min() + along_m.max()) / 2) * (card.real(SPACING) / np.ptp(along_m) - 1)
    return [
        replace(coil, centre_m=coil.centre_m + shift * axis)
        for coil, shift in zip(coils, shifts_m, strict=True)
    ]
