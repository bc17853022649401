"""The cards that open a PLOT deck: its formats, and the symbols for each range of force and angle."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .....core.coils.wires import Array
from ....cards.deck_reader import DeckReader
from ....cards.field_map import CardValues
from ....cards.layout import Field, Layout
from ....fortran.formats import Format, FormatError, parse_format
from ....problems import Kind
from .shifted_cards import warn_of_shifted_cards

MOST_SYMBOLS = 999
# A symbol was kept in one machine word.
SYMBOL_CHARACTERS = 4

_FORMAT_FIELDS = (
    Field("FMT1", "format of one row of a map, such as (2H .,31A2)"),
    Field("FMT2", "format of the symbols for forces below 1"),
    Field("FMT3", "format of the symbols for forces from 1 up"),
    Field("FMT4", "format of the symbols for angles"),
)
FMT1 = _FORMAT_FIELDS[0]
ANLG = Field("ANLG", "ratio from one force range to the next", above=1, high=1000)
ANMX = Field(
    "ANMX",
    "number of force ranges below 1, plus 1",
    low=2,
    high=MOST_SYMBOLS,
    rule=("whole", lambda value: value % 1 == 0),
)
LBNMX = Field("LBNMX", "number of force ranges from 1 up", low=1, high=MOST_SYMBOLS)
DTHETA = Field("DTHETA", "width of an angle range", "deg", above=0, high=90)
NANGM = Field("NANGM", "number of angle ranges on each side of zero", low=1, high=MOST_SYMBOLS)


def _symbol_layout(name: str, ranges: str, example: str, when: str) -> Layout:
    return Layout(f"{ranges} symbol", example, each=(Field(name, f"symbol for a {ranges} range"),), when=when)


FORMATS = Layout("formats", "(A12,A6,A12,A6)", _FORMAT_FIELDS)
FORCE_RANGES = Layout("force ranges", "(2F8.4,I5)", (ANLG, ANMX, LBNMX))
_SMALL, _LARGE = "ANMX - 1 symbols, in format FMT2", "LBNMX symbols, in format FMT3"
SYMB1 = _symbol_layout("SYMB1", "small force", "(12A2)", _SMALL)
SYMB2 = _symbol_layout("SYMB2", "large force", "(36A2/22A2)", _LARGE)
SYMB3 = _symbol_layout("SYMB3", "small negative force", "(12A2)", _SMALL)
SYMB4 = _symbol_layout("SYMB4", "large negative force", "(36A2/22A2)", _LARGE)
MARKS = Layout(
    "marks", "(2A2)", (Field("DOT", "symbol for the axes"), Field("ASTER", "symbol for the saturation line"))
)
ANGLE_RANGES = Layout("angle ranges", "(F6.3,I5)", (DTHETA, NANGM))
ASYMB1 = _symbol_layout("ASYMB1", "positive angle", "(18A2)", "NANGM symbols, in format FMT4")
ASYMB2 = _symbol_layout("ASYMB2", "negative angle", "(18A2)", ASYMB1.when)
LAYOUTS = (FORMATS, FORCE_RANGES, SYMB1, SYMB2, SYMB3, SYMB4, MARKS, ANGLE_RANGES, ASYMB1, ASYMB2)


@dataclass(frozen=True)
class Scale:
    """Range n runs from `edges[n]` up to `edges[n + 1]`. `count_field` of `card` says how many there are."""

    edges: Array
    positive: list[str]
    negative: list[str]
    card: CardValues
    count_field: Field

    @property
    def symbols(self) -> list[str]:
        return self.positive + self.negative

    def ranges_of(self, values: Array) -> NDArray[np.int16]:
        """Indexes into `symbols`; one past their end for a value that is beyond them."""
        count = len(self.positive)
        index = np.searchsorted(self.edges[1:], np.abs(values), side="right").astype(np.int16)
        beyond = index == count
        index[values < 0] += count
        index[beyond] = 2 * count
        return index


@dataclass(frozen=True)
class Key:
    formats_card: CardValues
    row_format: Format
    forces: Scale
    angles: Scale
    axis_mark: str
    saturation_mark: str

    def spare_marks(self) -> tuple[str, str]:
        """Two marks that no symbol of the deck could be taken for."""
        used = set(
            "".join([*self.forces.symbols, *self.angles.symbols, self.axis_mark, self.saturation_mark])
        )
        candidates = "#?@$&%!~^=" + "".join(map(chr, range(0x100, 0x102 + len(used))))
        first, second, *_ = (mark for mark in candidates if mark not in used)
        return first * 2, second * 2


def read_key(reader: DeckReader) -> Key:
    formats_card = reader.read(FORMATS)
    row_format, small_format, large_format, angle_format = _formats(reader, formats_card)
    force_card = reader.read(FORCE_RANGES)
    small, large = force_card.count(ANMX) - 1, force_card.count(LBNMX)
    records: list[CardValues] = []

    def symbols(layout: Layout, count: int = 0, format: Format | None = None) -> list[str]:
        records.append(_kept_in_columns(reader, reader.read(layout, count, format=format)))
        return [str(entry.value) for entry in records[-1].entries]

    positive, negative = (
        symbols(below_one, small, small_format) + symbols(from_one, large, large_format)
        for below_one, from_one in ((SYMB1, SYMB2), (SYMB3, SYMB4))
    )
    edges = np.array([0, *force_card.real(ANLG) ** np.arange(1.0 - small, large + 1)])
    if force_card.sound and math.isinf(edges[-1]):
        force_card.error(LBNMX, f"ANLG to the power {large} is beyond 1E+308; use fewer or narrower ranges")
    forces = Scale(edges, positive, negative, force_card, LBNMX)
    axis_mark, saturation_mark = symbols(MARKS)
    angle_card = reader.read(ANGLE_RANGES)
    count = angle_card.count(NANGM)
    positive, negative = (symbols(layout, count, angle_format) for layout in (ASYMB1, ASYMB2))
    angles = Scale(angle_card.real(DTHETA) * np.arange(count + 1.0), positive, negative, angle_card, NANGM)
    warn_of_shifted_cards(reader, [entry for record in records for entry in record.entries])
    return Key(formats_card, row_format, forces, angles, axis_mark, saturation_mark)


def _formats(reader: DeckReader, card: CardValues) -> list[Format]:
    found = _formats_in_turn(reader.cards.data[card.entries[0].card - 1])
    if not found:
        found = [reader.deck_format(card, field, "A") for field in _FORMAT_FIELDS]
    elif [format.text for format in found] != [card.text(field).strip() for field in _FORMAT_FIELDS]:
        listed = ", ".join(
            f"{field.name}={format.text}" for field, format in zip(_FORMAT_FIELDS, found, strict=True)
        )
        message = f"this card is not in its columns, so it was read in free form: {listed}"
        reader.problems.warn(card.place(FMT1), message, kind=Kind.FREE_FORM)
    for field, format in zip(_FORMAT_FIELDS, found, strict=True):
        slots = [slot for line in format.first_pass for slot in line.data]
        if format.data_kinds != {"A"} or max(slot.width for slot in slots) > SYMBOL_CHARACTERS:
            reader.give_up(card.place(field), f"{field.name} is {format.text}; its fields must be A1 to A4")
    return found


def _formats_in_turn(text: str) -> list[Format]:
    """Parentheses part the four formats wherever they stand. Empty if the card holds anything else."""
    found = []
    for _ in _FORMAT_FIELDS:
        text = text.lstrip()
        try:
            found.append(parse_format(text))
        except FormatError:
            return []
        text = text[len(found[-1].text) :]
    return found


def _kept_in_columns(reader: DeckReader, symbols: CardValues) -> CardValues:
    """A blank is a symbol too, so a card that has lost blanks cannot be read in free form."""
    for last in {entry.card: entry for entry in symbols.entries}.values():
        text = reader.cards.data[last.card - 1]
        if len(text) >= last.end or " " not in text or "  " in text:
            continue
        place = reader.deck.place(last.card, 1, len(text), symbols.layout.title)
        short = f"these symbols end in column {len(text)}, not {last.end}"
        if reader.cards.has_no_run_of_blanks:
            message = (
                f"{short}, and the deck has lost its runs of blanks; a blank is a symbol, so restore them"
            )
            reader.problems.error(place, message)
        elif len(text) <= last.start - last.slot.width:
            reader.problems.warn(place, f"{short}, so the last ranges are all blank; were blanks lost?")
    return symbols
