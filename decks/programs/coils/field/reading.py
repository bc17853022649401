"""Telling which kind of file FIELD has been given, and applying the options to it."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from .....core.coils.wires import METRES_PER_INCH, Array
from ....cards.deck_reader import DeckReader
from ....cards.field_map import CannotFollowError
from ....cards.layout import Field
from ....cards.unusual import why_unusual
from ....deck import DATA_COLUMNS, Deck, plain
from ....options import Options
from ....problems import Kind, Place, counted
from ..survey import DataSet, read_survey
from . import cards, settings
from .makegrid import is_makegrid, read_makegrid
from .setup import Setup
from .tables import is_wire_table, read_points, read_wire_table
from .wire_circuits import WireRows, supplies_of

MOST_PAIRS = 10**11

# TABLE's first card, where FIELD has its title.
_CONSTANTS = re.compile(r"(?=(?:[^.]*\.){3})[-+0-9.,EeDd\s]+")
_VECTORS = {
    "centre_m": (settings.CENTRE, cards.MIDDLE[0]),
    "sides_m": (settings.VOLUME, cards.SIZE),
    "wanted_t": (settings.WANTED, cards.WANTED[0]),
    "ambient_t": (settings.AMBIENT, cards.AMBIENT[0]),
    "moment_a_m2": (settings.MAGNET, cards.MOMENT[0]),
}


def read(reader: DeckReader) -> list[Setup]:
    setups = _read_file(reader)
    if reader.problems.error_count:
        raise CannotFollowError
    if not (setups and all(any(len(it.circuit.outline) for it in setup.supplies) for setup in setups)):
        reader.give_up(
            Place(reader.deck.name), "there is no wire that has both length and current, so there is no field"
        )
    setups = _with_options(reader, setups)
    pairs = sum(it.point_count * sum(len(supply.cards) for supply in it.supplies) for it in setups)
    if pairs > MOST_PAIRS:
        message = f"wires × points comes to {pairs:.3g}; the limit is {MOST_PAIRS:.0e}"
        reader.give_up(setups[0].place_of("points"), message, Kind.PAST_LIMIT)
    return setups


def _read_file(reader: DeckReader) -> list[Setup]:
    deck = reader.deck
    if is_makegrid(deck, reader.options):
        return [read_makegrid(reader)]
    if reader.is_csv or deck.sheets or is_wire_table(deck, reader.options):
        return [read_wire_table(reader)]
    first = plain(deck.cards[reader.next_card - 1])[:DATA_COLUMNS] if not reader.at_end else ""
    if deck.name.lower().endswith(".table") or (
        _CONSTANTS.fullmatch(first) and not deck.name.lower().endswith(".field")
    ):
        data_sets = read_survey(reader).data_sets
        return [] if reader.problems.error_count else [_of_data_set(deck, it) for it in data_sets]
    return [cards.read_field_deck(reader)]


def _of_data_set(deck: Deck, data_set: DataSet) -> Setup:
    """The wires and the grid. The constants are TABLE's own: FIELD has the true μ0, and no iron."""
    coils = data_set.coils
    table = coils.wires.table
    wire_cards = np.array([coils.place_of(wire).card for wire in range(len(table))])
    rows = WireRows(np.column_stack([METRES_PER_INCH * table[:, :6], np.ones(len(table))]), wire_cards)
    return Setup(coils.title, deck, supplies_of(rows, table[:, 6]), points=data_set)


def _with_options(reader: DeckReader, setups: list[Setup]) -> list[Setup]:
    options = reader.options
    changes: dict[str, object] = {}
    places = {}
    for name, (setting, field) in _VECTORS.items():
        if (vector := options.get(setting)) is not None:
            changes[name], places[name] = vector, Place(f"--{setting.name}")
            _warn_if_unusual(reader, places[name], field, float(np.abs(vector).max()))
    if (points := options.get(settings.POINTS)) is not None:
        changes["points"], places["points"] = _points_m(reader, points), Place("--points")
    if planes := options.get(settings.PLANES):
        changes["planes"] = planes
    if wire_m := options.get(settings.WIRE):
        _warn_if_unusual(reader, Place("--wire"), cards.WIRE, wire_m)
    return [
        _with_supplies(reader, replace(setup, **changes, places={**setup.places, **places}), wire_m)  # type: ignore[arg-type]
        for setup in setups
    ]


def _warn_if_unusual(reader: DeckReader, place: Place, field: Field, value: float) -> None:
    if field.usual and not field.usual.holds(value):
        reader.problems.warn(place, why_unusual("a value", value, field.unit, field.usual)[0])


def _points_m(reader: DeckReader, points: Array | Path) -> Array:
    if not isinstance(points, Path):
        return points
    # --columns and --sheet belong to the wires, if those are a table too.
    is_table = reader.is_csv or is_wire_table(reader.deck, reader.options)
    return read_points(Deck.open(points), reader.problems, Options() if is_table else reader.options)


def _with_supplies(reader: DeckReader, setup: Setup, wire_m: float | None) -> Setup:
    currents, place, supplies = reader.options.get(settings.CURRENTS), Place("--currents"), setup.supplies
    if wire_m is not None:
        supplies = [replace(supply, wire_diameter_m=wire_m) for supply in supplies]
    if currents is None:
        return replace(setup, supplies=supplies)
    if isinstance(currents, str):
        if setup.target_t is None:
            reader.give_up(place, "there is no field to fit them to; give --wanted or --ambient")
    elif len(currents) == len(supplies):
        supplies = [replace(it, current_a=amperes) for it, amperes in zip(supplies, currents, strict=True)]
    else:
        now = ", ".join(f"{it.name} at {it.current_a:g} A" for it in supplies[:8]) + ", ..." * (
            len(supplies) > 8
        )
        has = counted(len(supplies), "circuit")
        reader.give_up(place, f"it gives {counted(len(currents), 'current')}, for {has}: {now}")
    places = {**setup.places, "currents": place}
    return replace(setup, supplies=supplies, uses_fitted_currents=isinstance(currents, str), places=places)
