"""The lists of an error study, and the conditions that they make of an SA5024 case."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from math import prod
from typing import NamedTuple, TypeVar

import numpy as np

from .....core.harmonics import Grid
from .....core.harmonics.error_study import Conditions
from ....cards.deck_reader import DeckReader
from ....cards.layout import Field
from ....options import Setting
from ....problems import DeckError, Place
from ....setting_values import number, number_list, whole_number
from ..cards import IW, MOST_CURVES, MOST_POINTS, N0, N1, R1
from ..magnets import EA, ED, EG, MagnetSystem

MOST_CONDITIONS = 5000
MOST_TRIALS = 1_000_000
# Readings times (magnets + 3), with a magnet above degree 1 counted as 10 + its degree: a few minutes.
MOST_WORK = 20_000_000_000

Item = TypeVar("Item")


class Accuracy(NamedTuple):
    size: float
    is_percent: bool


def _accuracy(text: str) -> Accuracy:
    return Accuracy(number(text.removesuffix("%").strip(), 1e-12, 1e15), text.endswith("%"))


def _odd_points(text: str) -> int:
    if (points := whole_number(text, 3, MOST_POINTS)) % 2 == 0:
        raise ValueError("N1 must be odd")
    return points


def _list_of(field: Field, meaning: str, read_item: Callable[[str], Item]) -> Setting[tuple[Item, ...]]:
    def parse(text: str) -> tuple[Item, ...]:
        return tuple(dict.fromkeys(number_list(text, read_item)))

    help = f"{meaning} to try (default: the deck's)"
    return Setting(field.name.lower(), help, parse, (), "LIST", replaces=(field,))


CURVES = _list_of(N0, "numbers of curves", lambda text: whole_number(text, 1, MOST_CURVES))
POINTS = _list_of(N1, "odd numbers of points on a curve", _odd_points)
SCHEMES = _list_of(IW, "integration schemes, 0 exact and 1 geometric,", lambda text: whole_number(text, 0, 1))
RADII = _list_of(R1, "radii in inches", lambda text: number(text, 1e-4, 1e6))
FIELD_ERRORS = _list_of(EG, "largest errors of a reading, in gammas,", lambda text: number(text, 0, 1e9))
ANGLE_ERRORS = _list_of(EA, "largest errors of an angle, in degrees,", lambda text: number(text, 0, 180))
TRIALS = Setting(
    "trials",
    "trials of each combination (default 1000)",
    lambda text: whole_number(text, 20, MOST_TRIALS),
    1000,
    "N",
)
ACCURACY: Setting[Accuracy | None] = Setting(
    "accuracy",
    "find the cheapest grid with 95 in 100 errors within this: gauss-cm^3, or percent of the dipole",
    _accuracy,
    None,
    "SIZE[%]",
)
SETTINGS = (CURVES, POINTS, SCHEMES, RADII, FIELD_ERRORS, ANGLE_ERRORS, TRIALS, ACCURACY)


@dataclass(frozen=True)
class Plan:
    """`groups` each hold one IW, R1, EG and EA on every grid, cheapest first. `accuracy` is in gauss-cm³."""

    system: MagnetSystem
    groups: list[list[Conditions]]
    trials: int
    accuracy: float | None
    work: int


def plan_of(reader: DeckReader, system: MagnetSystem) -> Plan:
    get, sphere, grid = reader.options.get, system.sphere, system.grid
    grids = list(product(get(CURVES) or [grid.curves], get(POINTS) or [grid.points]))
    grids.sort(key=lambda size: (prod(size), size))
    lists = (
        get(SCHEMES) or [system.opening.integer(IW)],
        get(RADII) or [grid.radius_in],
        get(FIELD_ERRORS) or [sphere.real(EG)],
        get(ANGLE_ERRORS) or [sphere.real(EA)],
    )
    trials, place = get(TRIALS), Place(reader.deck.name, system.opening.entries[0].card)
    settings = prod(map(len, lists))
    if (count := settings * len(grids)) > MOST_CONDITIONS:
        message = f"the lists make {count:,} combinations, more than the limit of {MOST_CONDITIONS:,}"
        raise DeckError.at(place, message)
    effort = 3 + sum(1 if magnet.degree == 1 else 10 + magnet.degree for magnet in system.magnets)
    work = trials * settings * sum(map(prod, grids)) * effort
    reader.work += work
    if reader.work > MOST_WORK:
        message = f"trials times readings times magnets come to more than the limit of {MOST_WORK:,}"
        raise DeckError.at(place, f"{message}; give fewer --trials or shorter lists")
    _check_lists(reader, system)
    groups = [
        [Conditions(Grid(*size, radius_in), scheme == 0, gamma, degrees, sphere.real(ED)) for size in grids]
        for scheme, radius_in, gamma, degrees in product(*lists)
    ]
    return Plan(system, groups, trials, _accuracy_of(reader, system), work)


def _check_lists(reader: DeckReader, system: MagnetSystem) -> None:
    reach_in = max(float(np.linalg.norm(magnet.position_in)) for magnet in system.magnets)
    if (least := min(reader.options.get(RADII), default=np.inf)) <= reach_in:
        message = f"a sphere of {least:g} in does not enclose the magnets, which reach {reach_in:.6g} in"
        raise DeckError.at(Place(f"--{RADII.name}"), message)


def _accuracy_of(reader: DeckReader, system: MagnetSystem) -> float | None:
    accuracy, size = reader.options.get(ACCURACY), float(np.linalg.norm(system.dipole()))
    if accuracy is None:
        return None
    if accuracy.is_percent and not size:
        message = "the magnets have no dipole to take a percentage of; give the accuracy in gauss-cm^3"
        raise DeckError.at(Place(f"--{ACCURACY.name}"), message)
    return accuracy.size * (size / 100 if accuracy.is_percent else 1)
