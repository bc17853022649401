"""The cards that the coil programs share: the iron, the wires and the coil totals."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....core.coils import Iron, Wires
from ....core.coils.wires import METRES_PER_INCH, VACUUM_PERMEABILITY, Array, loose_ends, nearest_wire
from ...cards.deck_reader import DeckReader
from ...cards.field_map import CardValues, Entry
from ...cards.groups import Rows
from ...cards.layout import Field, Layout, Usual
from ...problems import Place, counted

MOST_WIRES = 9_999
FARTHEST_IN = 1e6
MOST_AMPERES = 1e12
WIRES_PER_LOOP = 4

# The listings' own values.
LISTING_PI = 3.1416
_LISTING_INCHES_PER_METRE = 39.37

_TOUCHING = re.compile(r"[0-9.]{2}")


def length_field(name: str, meaning: str) -> Field:
    return Field(name, meaning, "in", low=-FARTHEST_IN, high=FARTHEST_IN)


def _current_field(name: str, meaning: str) -> Field:
    return Field(name, meaning, "A", low=-MOST_AMPERES, high=MOST_AMPERES)


# From the weakest ferrites to cobalt iron.
USUAL_SATURATION = Usual(2000, 25_000, ("T", "mT", "kG"))

DA = Field("DA", "demagnetizing factor of the iron; 1/3 for a sphere", above=0, high=1)
AMS = Field("AMS", "saturation magnetization of the iron", "gauss", above=0, high=1e7, usual=USUAL_SATURATION)
XKT = Field(
    "XKT",
    "force constant, 1.15417E-6; the report's is 1.14E-6",
    "lbf/in²/gauss²",
    above=0,
    high=1e3,
    usual=Usual(1.1e-6, 1.2e-6, effect="every force is out in proportion"),
)
XMU = Field(
    "XMU",
    "permeability of free space, 1.25664E-6",
    "H/m",
    above=0,
    high=1e3,
    usual=Usual.near("μ0", VACUUM_PERMEABILITY, effect="TABLE, PLOT and STORE scale every field by that"),
)
IRON_FIELDS = (DA, AMS, XKT, XMU)
INPOPT = Field("INPOPT", "1: a current on each wire card; 2: a current for each four wires", choices=(1, 2))
LM = Field("LM", "number of wires", low=1, high=MOST_WIRES)
CONFG = Field("CONFG", "description of the coils")

_ENDS = tuple(
    length_field(f"{axis}{number}", f"{axis.lower()} of the wire's {end}")
    for number, end in ((1, "start"), (2, "end"))
    for axis in "XYZ"
)
CUR = _current_field("CUR", "current from start to end")
CURT = _current_field("CURT", "current in the next four wires")
_COILS = ("+{} field", "+{} gradient", "-{} field", "-{} gradient")

TITLE = Layout("title", "(A72)", (CONFG,))
WIRES = Layout(
    "wire",
    "(6F8.4,F10.0)",
    each=(*_ENDS, CUR),
    when="LM cards, if INPOPT is 1",
)
WIRE_ENDS = Layout("wire ends", "(6F8.4)", each=_ENDS, when="LM cards, if INPOPT is 2")
LOOP_CURRENTS = Layout("loop current", "(F10.0)", each=(CURT,), when="LM/4 cards, if INPOPT is 2")
TOTALS = tuple(
    Layout(
        f"{axis.lower()} totals",
        "(4F10.0)",
        tuple(
            _current_field(f"CUR{axis}{number}", f"total in the {coil.format(axis)} coil; only printed")
            for number, coil in enumerate(_COILS, 1)
        ),
    )
    for axis in "XZ"
)
WIRE_LAYOUTS = (WIRES, WIRE_ENDS, LOOP_CURRENTS, *TOTALS)
WIRE_GROUPS = (Rows("wire", LM, (WIRES,)), Rows("loop", LM, (WIRE_ENDS, LOOP_CURRENTS), WIRES_PER_LOOP))


class Cards:
    """Several records, whose fields are looked up without regard to which card holds them."""

    def __init__(self, *records: CardValues) -> None:
        self.sound = all(record.sound for record in records)
        self._records = {field: record for record in records for field in record.layout.fields}

    def __getitem__(self, field: Field) -> float:
        return self._records[field].real(field) + 0.0

    def holding(self, field: Field) -> CardValues:
        return self._records[field]


@dataclass(frozen=True)
class CoilSet:
    """Wires with the cards that they came from. `totals_a` holds CURX1 to CURZ4."""

    title: str
    wires: Wires
    totals_a: Array
    wire_cards: CardValues

    def place_of(self, wire: int) -> Place:
        first, last = (self.wire_cards.place(field, wire) for field in (_ENDS[0], _ENDS[-1]))
        return first._replace(last_column=last.last_column, field=f"wire {wire + 1}")

    def place_nearest(self, point_in: Array) -> Place:
        return self.place_of(nearest_wire(self.wires, point_in))


def iron_of(constants: CardValues) -> Iron:
    return Iron(constants.real(DA), constants.real(AMS), constants.real(XKT))


def permeability_of(constants: CardValues) -> float:
    """XMU, scaled so that the exact formulas give what the listings' 3.1416 and 39.37 give."""
    return constants.real(XMU) * math.pi / LISTING_PI * _LISTING_INCHES_PER_METRE * METRES_PER_INCH


def read_wire_cards(reader: DeckReader, counts: CardValues, option: int) -> CardValues:
    wire_count = counts.count(LM)
    if option == 2 and wire_count % WIRES_PER_LOOP:
        message = f"LM is {wire_count}; with INPOPT = 2 it must be a multiple of 4, the wires of one loop"
        reader.give_up(counts.place(LM), message)
    return reader.read(WIRES if option == 1 else WIRE_ENDS, wire_count)


def read_currents(reader: DeckReader, title: CardValues, wire_cards: CardValues) -> CoilSet:
    """Read what follows the wire cards: any loop currents, then the totals."""
    rows, errors_before = wire_cards.rows(), reader.problems.error_count
    if wire_cards.layout is WIRES:
        currents_a = rows[:, 6]
    else:
        currents_a = np.repeat(reader.read(LOOP_CURRENTS, len(rows) // WIRES_PER_LOOP).rows(), WIRES_PER_LOOP)
    totals_a = np.concatenate([reader.read(layout).reals() for layout in TOTALS])
    coils = CoilSet(title.text(CONFG), Wires(rows[:, :3], rows[:, 3:6], currents_a), totals_a, wire_cards)
    if wire_cards.sound and reader.problems.error_count == errors_before:
        _warn_if_open(coils)
    return coils


def _warn_if_open(coils: CoilSet) -> None:
    loose = loose_ends(coils.wires)
    if not loose:
        return
    wire, is_end, amperes = loose[0]
    coils.wire_cards.problems.warn(
        coils.place_of(wire),
        f"the wires do not close into loops: {abs(amperes):.7g} A "
        f"{'has nowhere to go' if amperes > 0 else 'comes from nowhere'} at the "
        f"{'end' if is_end else 'start'} of wire {wire + 1} ({counted(len(loose), 'such point')} in all), "
        "so no real coil has this field",
        kind="open loop",
    )


def refuse_lost_fields(reader: DeckReader) -> None:
    """Refuse the cards of a collapsed deck whose values can no longer be told with certainty."""
    # A deck in its columns always has a run of blanks, before INPOPT if nowhere else.
    if not reader.cards.has_no_run_of_blanks:
        return
    for card, use in reader.uses.items():
        text = reader.cards.whole[card - 1]
        is_numeric = use.entries and use.entries[0].slot.kind != "A"
        if is_numeric and "," not in text and (doubt := _doubt_of(text, use.entries)):
            place = reader.deck.place(card, 1, len(text), use.layout.title)
            reader.problems.error(place, f"the deck has lost its runs of blanks, and {doubt}")


def _doubt_of(text: str, entries: Sequence[Entry]) -> str:
    words = [text[entry.start : entry.end].strip() for entry in entries]
    given = sum(map(bool, words))
    if 0 < given < len(entries):
        return (
            f"this card has {counted(given, 'value')} where {len(entries)} are read, "
            "so there is no telling which were blank; write the zeros too"
        )
    for entry, word in zip(entries[1:], words[1:], strict=True):
        slot = entry.slot
        # Touching digits can be parted if the second value fills its field, at a size usual for it.
        is_too_large = isinstance(entry.value, float) and entry.value >= 10 ** (
            slot.width - slot.decimals - 1
        )
        is_usual = len(word) == slot.width and not is_too_large
        if _TOUCHING.match(text, entry.start - 1) and not is_usual:
            return f"there is no telling where {entry.label} starts; part it from the value before it"
    return ""
