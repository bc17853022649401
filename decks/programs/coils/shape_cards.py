"""The fields that give the coils' shape, which COILS and DESIGN share, and the cards of COILS."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ....core.coils import Iron
from ....core.coils.windings import PAIR_NAMES, Shape, Winding
from ...cards.layout import Field, Layout
from ...cards.punch import punch_cards
from .cards import IRON_FIELDS, Cards

PAIR_WORDS = dict(
    zip(PAIR_NAMES, ("axial field", "axial gradient", "vertical field", "vertical gradient"), strict=True)
)


class PairFields(NamedTuple):
    width: Field
    angle: Field
    current_density: Field
    radius: Field


def _name(stem: str, pair: str) -> str:
    """The listing's names end in the pair's axis; subscript 1 is a field pair, and 2 a gradient pair."""
    return f"{stem}{pair[0].upper()}({len(pair)})"


PAIRS = tuple(
    PairFields(
        Field(_name("WIDT", pair), f"β, {words} coils: width along x over build", low=0.001, high=100),
        Field(_name("ALPHA", pair), f"φ, {words} coils: angle from the z axis", "deg", above=0, high=89),
        Field(_name("AMPD", pair), f"current density, {words} coils", "A/in²", low=-1e8, high=1e8),
        Field(_name("RCUR", pair), f"inside corner radius over R0, {words} coils", low=0, high=10),
    )
    for pair, words in PAIR_WORDS.items()
)
BUILDS = (
    Field("BUILD(1)", "α1: build of the six inner coils over R0", low=0.001, high=10),
    Field("BUILD(2)", "α2: build of the vertical gradient coils over R0", low=0.001, high=10),
)
ALPHAC = Field("ALPHAC", "bevel angle: 22.5 fits a round corner, 45 is a sharp one", "deg", above=0, high=45)
R0 = Field("R0", "half the clear width inside the coils", "in", low=0.01, high=10_000)
CONF = Field("CONF", "description of the coils")
_LOOPS = tuple(
    tuple(
        Field(
            f"N{pair[0].upper()}{axis.upper()}({len(pair)})",
            f"loops along {axis}, {words} coils",
            low=1,
            high=9,
        )
        for axis in "xz"
    )
    for pair, words in PAIR_WORDS.items()
)

FIELD_COILS = Layout("field coils", "(9F8.1)", (*PAIRS[0], *PAIRS[2], BUILDS[0]))
GRADIENT_COILS = Layout("gradient coils", "(10F8.1)", (*PAIRS[1], *PAIRS[3], BUILDS[1], ALPHAC))
TITLE = Layout("title", "(A80)", (CONF,))
LOOPS = Layout("loops", "(8I1)", (*_LOOPS[0], *_LOOPS[2], *_LOOPS[1], *_LOOPS[3]))
SIZE = Layout("size", "(F10.1)", (R0,))
IRON = Layout(
    "iron",
    "(4F12.0)",
    IRON_FIELDS,
    when="optional: the constants for the punched TABLE deck, if not 0.3333, 21000, 1.14E-6 and 1.25664E-6",
)
LAYOUTS = (FIELD_COILS, GRADIENT_COILS, TITLE, LOOPS, SIZE, IRON)

USUAL_IRON = Iron(demagnetizing_factor=0.3333)
# As many digits as F12.11 holds.
_PUNCHED_XMU = 1.25664e-6


def shape_of(cards: Cards) -> Shape:
    return Shape(
        half_bore_in=cards[R0],
        builds=(cards[BUILDS[0]], cards[BUILDS[1]]),
        widths=[cards[pair.width] for pair in PAIRS],
        radii=[cards[pair.radius] for pair in PAIRS],
        loops=[(int(cards[along_x]), int(cards[along_z])) for along_x, along_z in _LOOPS],
        bevel_deg=cards[ALPHAC],
    )


def unbuildable(windings: Sequence[Winding]) -> list[tuple[Field, str]]:
    """Coils with no hole, or with corners too round for it: the field to blame, and why."""
    faults = []
    for fields, words, winding in zip(PAIRS, PAIR_WORDS.values(), windings, strict=True):
        if winding.opening_in <= 0:
            message = (
                f"{fields.width.name} makes the {words} coils {winding.depth_in:.4g} in wide, leaving no "
                f"hole in a coil of mean side {2 * winding.half_side_in:.4g} in"
            )
            faults.append((fields.width, message))
        elif winding.inner_radius_in > winding.opening_in:
            message = (
                f"{fields.radius.name} gives the {words} coils corners of radius "
                f"{winding.inner_radius_in:.4g} in; their hole allows at most {winding.opening_in:.4g} in"
            )
            faults.append((fields.radius, message))
    return faults


def punch_coils_deck(
    cards: Cards, title: str, angles_deg: Sequence[float], densities_a_per_in2: Sequence[float], iron: Iron
) -> list[str]:
    """A COILS deck with the shape on `cards`, and these angles and currents."""
    found = {fields.angle: angle for fields, angle in zip(PAIRS, angles_deg, strict=True)}
    found |= {fields.current_density: value for fields, value in zip(PAIRS, densities_a_per_in2, strict=True)}

    def punch(layout: Layout) -> list[str]:
        return punch_cards(
            layout, [found[field] if field in found else cards[field] for field in layout.fields]
        )

    deck = [*punch(FIELD_COILS), *punch(GRADIENT_COILS), title, *punch(LOOPS), *punch(SIZE)]
    return deck if iron == USUAL_IRON else deck + punch_cards(IRON, iron_constants(iron))


def iron_constants(iron: Iron) -> list[float]:
    """DA, AMS, XKT and XMU."""
    return [iron.demagnetizing_factor, iron.saturation_gauss, iron.force_constant, _PUNCHED_XMU]
