"""FIELD's options. Each takes the place of a card, or gives what a file of wires cannot."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np

from .....core.coils.wires import Array
from ....cards.layout import Field
from ....options import Setting
from ....units import parse_value, split_unit
from ..cards import CUR, CURT
from ..survey import GRID_POINT_FIELDS
from . import cards
from .setup import MOST_PLANES, Plane

FITTED = "fitted"

_GAUGE = re.compile(r"(?:AWG *([0-9]{1,2})|([0-9]{1,2}) *AWG)", re.IGNORECASE)
_PLANE = re.compile(r"\s*([xyz])\s*=(.*)", re.IGNORECASE)
_STARTS_WITH_NUMBERS = re.compile(r"[\s(]*[+-]?\.?[0-9][^/\\]*[,;\s]\s*[+-]?\.?[0-9][^/\\]*")
_BETWEEN_VALUES = re.compile(r"\s*,\s*|\s+(?=[+-]?\.?[0-9])")
_FILE_SUFFIX = re.compile(r"\.[A-Za-z]{3,4}\Z")


def _values(text: str, field: Field) -> list[float]:
    """A unit after the last value alone serves for them all."""
    words = _BETWEEN_VALUES.split(text.strip("() "))
    units = [split_unit(word)[1] for word in words]
    if not any(units[:-1]):
        words = [f"{word} {units[-1]}" for word in words[:-1]] + words[-1:]
    values = [parse_value(word, field.unit) + 0.0 for word in words]
    if not all(map(field.allows, values)):
        raise ValueError(f"each value, in {field.unit}, must be {field.allowed}")
    return values


def _vector(fields: Sequence[Field], text: str) -> Array:
    values = _values(text, fields[0])
    if len(values) != 3:
        raise ValueError(f"give x, y and z with commas between them, in {fields[0].unit} or with a unit")
    return np.array(values)


def _sides(text: str) -> Array:
    values = _values(text, cards.SIZE)
    if len(values) not in (1, 3):
        raise ValueError("give the side of a cube, or the sides along x, y and z")
    return np.resize(values, 3)


def _currents(text: str) -> list[float] | str:
    return FITTED if text.lower() == FITTED else _values(text, cards.CURRENT)


def _points(text: str) -> Array | Path:
    if _FILE_SUFFIX.search(text) or not _STARTS_WITH_NUMBERS.fullmatch(text):
        return Path(text)
    points = [point for point in text.split(";") if point.strip()]
    has_unit = [bool(re.search(r"[a-df-z]", point, re.IGNORECASE)) for point in points]
    found = np.array([_vector(cards.CENTRE, point) for point in points])
    if any(has_unit) and found[np.logical_not(has_unit)].any():
        raise ValueError("give a unit with every point, or with none")
    return found


def _planes(text: str) -> list[Plane]:
    matches = [_PLANE.fullmatch(part) for part in re.split("[;,]", text) if part.strip()]
    planes = [Plane("xyz".index(it[1].lower()), _one(it[2], cards.LEVEL)) for it in matches if it]
    if not 0 < len(matches) == len(planes) <= MOST_PLANES:
        raise ValueError(f"give up to {MOST_PLANES} planes, like y=0;z=0.1")
    return planes


def _one(text: str, field: Field) -> float:
    value, *others = _values(text, field)
    if others:
        raise ValueError("give one number, with a point for decimals")
    return value


def _wire_diameter_m(text: str) -> float:
    if gauge := _GAUGE.fullmatch(text):
        return float(0.127e-3 * 92 ** ((36 - int(gauge[1] or gauge[2])) / 39))
    return _one(text, cards.WIRE)


def _vector_setting(name: str, help: str, fields: Sequence[Field], metavar: str) -> Setting[Array | None]:
    return Setting(name, help, partial(_vector, fields), None, metavar, replaces=tuple(fields))


CURRENTS: Setting[list[float] | str | None] = Setting(
    "currents",
    f"each circuit's amperes, or {FITTED} for those that give the wanted field",
    _currents,
    None,
    "A,B,...",
    replaces=(cards.CURRENT, CUR, CURT),
)
POINTS: Setting[Array | Path | None] = Setting(
    "points",
    "where the field is wanted: a list in metres, or a CSV with x, y and z",
    _points,
    None,
    '"X,Y,Z;..."',
    replaces=(*cards.POINTS.each, *GRID_POINT_FIELDS),
)
PLANES: Setting[list[Plane] | None] = Setting(
    "planes", "the planes to map", _planes, None, '"y=0;z=0.1"', replaces=cards.PLANE.fields
)
CENTRE = _vector_setting("centre", "the centre of the working volume", cards.MIDDLE, "X,Y,Z")
VOLUME: Setting[Array | None] = Setting(
    "working-volume", "its side, or its three sides", _sides, None, "SIDE", replaces=cards.SIDES
)
WANTED = _vector_setting(
    "wanted", 'find the currents that give this field, like "0,0,50 uT"', cards.WANTED, "BX,BY,BZ"
)
AMBIENT = _vector_setting("ambient", "find the currents that cancel this field", cards.AMBIENT, "BX,BY,BZ")
MAGNET = _vector_setting(
    "magnet", "the moment of a small magnet, for its force and torque", cards.MOMENT, "MX,MY,MZ"
)
WIRE: Setting[float | None] = Setting(
    "wire",
    'the size of the wire, like "1 mm" or "18 AWG"',
    _wire_diameter_m,
    None,
    "DIAMETER",
    replaces=(cards.WIRE,),
)
SETTINGS = (CURRENTS, POINTS, PLANES, CENTRE, VOLUME, WANTED, AMBIENT, MAGNET, WIRE)
