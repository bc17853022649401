"""B-H points from a table, as instruments write it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from ....core.attitude.materials.sweeps import Record, loop_order
from ....core.attitude.rods import AMPERES_PER_METRE_PER_OERSTED, MU_0, TESLA_PER_KILOGAUSS, TESLA_PER_OERSTED
from ....core.attitude.vectors import Array, Indices
from ...cards.deck_reader import DeckReader
from ...csv_input.headings import read_heading
from ...csv_input.options import COLUMNS, CSV_SETTINGS
from ...csv_input.preamble import stated_number
from ...csv_input.scaling import check_scaling_columns
from ...csv_input.table import HEADER_ROW, Column, CsvTable, Quantity, has_table, read_csv
from ...deck import Deck, is_csv_name
from ...file_kinds import FileKind, table_columns
from ...options import Options, Setting
from ...problems import DeckError, Place, Problems
from ...units import parse_value, sizes, split_unit
from .cards import GREATEST_FLUX_KG, STRONGEST_FIELD_OE

MOST_POINTS = 100_000
_VOLUMES_M3 = 1e-18, 1.0
# The table of units differs from this in the last bit, which would show in the digits that POLYFIT punches.
_OERSTED_PER_AMPERE_PER_METRE = 1 / AMPERES_PER_METRE_PER_OERSTED

_FIELD = Quantity(
    "H",
    ("field strength", "u0H", "mu0H"),
    sizes("Oe", "Oe", "A/m", "kA/m", "mT", "T", "kOe", "mOe", "A/cm", "uT", "G")
    | {"A/m": _OERSTED_PER_AMPERE_PER_METRE, "kA/m": 1000 * _OERSTED_PER_AMPERE_PER_METRE},
    tagged=True,
    loose_names=("field",),
)
_FLUX = Quantity("B", ("flux density", "induction"), sizes("kG", "G", "kG", "T", "mT"), tagged=True)
_MOMENT = Quantity(
    "moment",
    ("magnetic moment",),
    {"emu": 1e-3, "A·m²": 1.0, "memu": 1e-6, "uemu": 1e-9, "mA·m²": 1e-3, "uA·m²": 1e-6},
    tagged=True,
    loose_names=("m", "magnetisation", "magnetization"),
)
# Each as μ0 M in kG, which is B less the field's own part.
_POLARISATION = Quantity(
    "J",
    ("polarisation", "polarization", "u0M", "mu0M"),
    sizes("kG", "T", "mT", "G", "kG"),
    tagged=True,
)
_MAGNETISATION = Quantity(
    "magnetisation",
    ("magnetization",),
    {
        unit: size * MU_0 / TESLA_PER_KILOGAUSS
        for unit, size in {"A/m": 1, "kA/m": 1e3, "emu/cc": 1e3, "emu/cm³": 1e3}.items()
    },
    tagged=True,
    loose_names=("m",),
)
_RESPONSES = _FLUX, _MOMENT, _MAGNETISATION, _POLARISATION
_LOOP = Quantity("loop", ("curve", "branch"))
_VOLUME = Quantity("volume", ("sample volume",), {"cm³": 1e-6, "mm³": 1e-9, "m³": 1.0, "cc": 1e-6})
_UNIT_OF_H = re.compile(r"(?i)(?<![a-z])(?:[km]?oe|oersteds?|k?a/c?m|[mµμu]?t|g)(?![a-z])")

CSV_HELP = (
    "columns H (Oe, A/m, kA/m, mT or T) and B (G, kG, T or mT), each with its unit in the heading, in the "
    "order measured. M (A/m) or J (T) serves for B, and so does a moment (emu or A·m²), with "
    " --volume or a line like `Volume = 0.01 cm3` "
    "above the table. A column `loop` may name separate records, and the two branches may stand side by "
    "side, like `H (Oe),B up (G),B down (G)`. Whole loops are split where H turns."
)


def _parse_volume(text: str) -> float:
    digits, unit = split_unit(text)
    if not unit:
        raise ValueError('give the unit too, like "0.01 cm3" or "10 mm3"')
    volume = parse_value(f"{digits} cm3" if unit.lower() == "cc" else text, "m3")
    if not _VOLUMES_M3[0] <= volume <= _VOLUMES_M3[1]:
        raise ValueError("give a volume above 0, and at most 1 m3")
    return volume


VOLUME = Setting(
    "volume", "the sample's volume with its unit, if a CSV gives a moment", _parse_volume, 0.0, "V"
)
LOOP = Setting("loop", "fits only this loop of a CSV", str, "", "NAME")
TABLE_SETTINGS = (LOOP, VOLUME, *CSV_SETTINGS)


@dataclass(frozen=True)
class Measured:
    """A record's points, and the rows and column of the table that they came from."""

    record: Record
    rows: Indices
    column: Column


@dataclass(frozen=True)
class BhTable:
    """`records` is empty after an error. Warnings about a fit go to `place`."""

    table: CsvTable
    place: Place
    records: Sequence[Measured]


def _response_in(deck: Deck, options: Options) -> Quantity | None:
    """What the file has beside H, if it has headings or is given them."""
    if names := options.get(COLUMNS):
        named = [heading.quantity for name in names if (heading := read_heading(name, (_FIELD, *_RESPONSES)))]
        return next((it for it in _RESPONSES if it in named and _FIELD in named), None)
    if not (deck.sheets or any(_UNIT_OF_H.search(card[:200]) for card in deck.cards[:250])):
        return None
    return next((it for it in _RESPONSES if has_table(deck, (_FIELD, it), options)), None)


def _is_given_as_a_table(deck: Deck, options: Options) -> bool:
    return bool(is_csv_name(deck.name) or deck.sheets or options.get(COLUMNS))


def _is_bh_table(deck: Deck, options: Options) -> bool:
    """A deck's title or symbols may look like headings, but few of its cards like rows."""
    if not (response := _response_in(deck, options)):
        return False
    if _is_given_as_a_table(deck, options):
        return True
    problems = Problems()
    try:
        table = read_csv(deck, problems, (_FIELD, response), (_LOOP,), MOST_POINTS, options=options)
        table.numbers(_columns(table, _FIELD)[0])
    except DeckError:
        # RATFIT's cards of points make a table too, but follow a card that gives only the direction.
        return bool(table_columns(deck)) and deck.cards[1].strip() not in ("1", "-1")
    return 2 * problems.error_count < len(table)


BH_FILE = FileKind("a B-H loop", _is_bh_table, "H (Oe),B (kG)")


def read_bh_table(reader: DeckReader) -> BhTable | None:
    """None if the file is a deck. A table need not be named as one."""
    deck, options = reader.deck, reader.options
    if not (_is_given_as_a_table(deck, options) or _is_bh_table(deck, options)):
        for name in LOOP.name, VOLUME.name:
            if options.settings.get(name, "").strip():
                raise DeckError.at(Place(f"--{name}"), "it is for a CSV, and this is a deck")
        return None
    required = _FIELD, _response_in(deck, options) or _FLUX
    table = read_csv(deck, reader.problems, required, (_LOOP,), MOST_POINTS, options=options)
    check_scaling_columns(table)
    records = list(_records(table, required[1], options))
    place = table.place(HEADER_ROW, _columns(table, _FIELD)[0])
    return BhTable(table, place, [] if reader.problems.error_count else records)


def _columns(table: CsvTable, quantity: Quantity) -> list[Column]:
    """`H set` beside `H (Oe)` is some other thing."""
    found = table.columns(quantity)
    return [column for column in found if column.unit] or found


def _records(table: CsvTable, response: Quantity, options: Options) -> Iterator[Measured]:
    fields, responses = _columns(table, _FIELD), _columns(table, response)
    volume_m3 = _volume_m3(table, responses[0], options)
    names = _names(table, options.get(LOOP))
    if len(fields) not in (1, len(responses)) or len(responses) > 2 * len(fields):
        extra = fields if len(fields) > len(responses) else responses
        raise _two_columns(table, extra[0], extra[-1])
    pairs = zip(fields * (len(responses) // len(fields)), responses, strict=True)
    sides = [_points(table, *pair, volume_m3, may_be_short=len(responses) > 1) for pair in pairs]
    if table.problems.error_count:
        return
    for name, rows in names:
        parts = []
        for number, ((field, flux), column) in enumerate(zip(sides, responses, strict=True), 1):
            filled = rows[~np.isnan(flux[rows])]
            own = f"{name}.{number}".lstrip(".") if len(sides) > 1 else name
            parts += [Measured(Record(own, field[filled], flux[filled]), filled, column)] * bool(filled.size)
        if len(parts) == 2 and (loop := _as_one_loop(name, *parts)):
            yield loop
        elif len(parts) > 1 and (len(fields) == 1 or _have_one_field(parts)):
            raise _two_columns(table, *responses[:2])
        else:
            yield from parts


def _two_columns(table: CsvTable, first: Column, other: Column) -> DeckError:
    return table.header_error(
        other,
        f"holds {other.quantity.name}, and so does column {first.index + 1}; keep one of them, unless they "
        "are the two branches of a loop, each from tip to tip",
    )


def _have_one_field(parts: Sequence[Measured]) -> bool:
    """Then they are one measurement in two units, or a measurement and somebody's fit to it."""
    one, other = (part.record.field_oe for part in parts[:2])
    return len(one) == len(other) and bool(np.abs(one - other).max() < 1e-3 * np.ptp(one))


def _as_one_loop(name: str, first: Measured, second: Measured) -> Measured | None:
    field = np.append(first.record.field_oe, second.record.field_oe)
    flux = np.append(first.record.flux_kg, second.record.flux_kg)
    order = loop_order(field, flux, *np.split(np.arange(len(field)), [len(first.rows)]))
    if order is None or first.column.unit != second.column.unit:
        return None
    return Measured(
        Record(name, field[order], flux[order]), np.append(first.rows, second.rows)[order], first.column
    )


def _volume_m3(table: CsvTable, response: Column, options: Options) -> float:
    """0 unless the table gives a moment."""
    given = options.get(VOLUME)
    if response.quantity is not _MOMENT:
        if given:
            raise DeckError.at(
                Place(f"--{VOLUME.name}"), f"it is for a moment, and the file has '{response.heading}'"
            )
        return 0.0
    # A heading with no known unit, such as emu/g, is refused when its numbers are read.
    if given or not response.unit:
        return given
    if not (stated := stated_number(table, _VOLUME)):
        raise table.header_error(
            response,
            f'is a moment, so B needs the sample\'s volume; give it like --{VOLUME.name} "0.01 cm3", or on a '
            "line like `Volume = 0.01 cm3` above the table",
        )
    if not _VOLUMES_M3[0] <= stated[0] <= _VOLUMES_M3[1]:
        raise DeckError.at(
            stated[1], f"the volume must be above 0, and at most 1 m3; or give --{VOLUME.name}"
        )
    return stated[0]


def _points(
    table: CsvTable, field_column: Column, response: Column, volume_m3: float, *, may_be_short: bool
) -> tuple[Array, Array]:
    """H in Oe and B in kG. Of columns side by side, one may have empty rows, which give NaN."""
    filled = np.array([bool(text) for text in table.texts(response)]) if may_be_short else None
    field, flux = table.numbers(field_column, filled), table.numbers(response, filled)
    if volume_m3:
        flux = (TESLA_PER_OERSTED * field + MU_0 * flux / volume_m3) / TESLA_PER_KILOGAUSS
    elif response.quantity is not _FLUX:
        flux += TESLA_PER_OERSTED * field / TESLA_PER_KILOGAUSS
    table.refuse(np.abs(field) > STRONGEST_FIELD_OE, field_column, f"which is past {STRONGEST_FIELD_OE:g} Oe")
    cause = (
        "which makes B more than 3 T; check the volume"
        if volume_m3
        else "which is past 3 T; check the heading's unit"
    )
    table.refuse(np.abs(flux) > GREATEST_FLUX_KG, response, cause)
    return field, flux


def _names(table: CsvTable, wanted: str) -> list[tuple[str, Indices]]:
    """The rows of each stretch that has one name in the loop column."""
    column = table.optional_column(_LOOP)
    names = table.texts(column) if column else [""] * len(table)
    if wanted and wanted not in names:
        known = ", ".join(list(dict.fromkeys(names))[:10]) if column else "no column that names loops"
        raise DeckError.at(Place(f"--{LOOP.name}"), f"there is no loop '{wanted}'; the file has {known}")
    groups = groupby(range(len(table)), names.__getitem__)
    return [(name, np.array(list(rows))) for name, rows in groups if wanted in ("", name)]
