"""An orbit from a two-line element set, followed by SGP4.

SGP4's frame is TEME, from which Greenwich lies at the mean sidereal angle, as `Orbit` takes it.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import lru_cache
from typing import Any

import numpy as np

from .orbit import EARTH_GM_M3_S2, SECONDS_PER_DAY, Orbit, OrbitStates
from .vectors import Array

_LINE_LENGTH = 69
_JULIAN_DATE_OF_2000 = 2451544.5


class PropagationError(ValueError):
    """SGP4 cannot follow the orbit so far."""


class LineError(ValueError):
    """A fault in one line of an element set, which is `line` 1 or 2."""

    def __init__(self, line: int, fault: str) -> None:
        super().__init__(f"its {('first', 'second')[line - 1]} line {fault}")
        self.line = line


@dataclass(frozen=True)
class TleOrbit(Orbit):
    """Made by `from_lines`. The ellipse holds the mean elements, for the period; positions are SGP4's."""

    lines: tuple[str, str] = ("", "")

    @classmethod
    def from_lines(cls, first: str, second: str) -> TleOrbit:
        """Raises ValueError, which says what is wrong with them."""
        lines = first.rstrip(), second.rstrip()
        _check(lines)
        elements = _elements(lines)
        if elements.error or not elements.no_kozai > 0:
            raise ValueError("SGP4 finds no orbit with these elements")
        # The period from node to node, with which the field repeats.
        axis_m = (EARTH_GM_M3_S2 / ((elements.mdot + elements.argpdot) / 60) ** 2) ** (1 / 3)
        days = elements.jdsatepoch - _JULIAN_DATE_OF_2000 + elements.jdsatepochF
        return cls(
            apogee_m=axis_m * (1 + elements.ecco),
            perigee_m=axis_m * (1 - elements.ecco),
            inclination_deg=math.degrees(elements.inclo),
            node_deg=math.degrees(elements.nodeo),
            node_rate_deg_day=math.degrees(elements.nodedot) * SECONDS_PER_DAY / 60,
            perigee_deg=math.degrees(elements.argpo),
            epoch=datetime(2000, 1, 1) + timedelta(days),
            lines=lines,
        )

    def states(self, times_s: Array) -> OrbitStates:
        from sgp4.api import SGP4_ERRORS

        elements = _elements(self.lines)
        days = elements.jdsatepochF + times_s / SECONDS_PER_DAY
        errors, position_km, velocity = elements.sgp4_array(np.full_like(days, elements.jdsatepoch), days)
        if errors.any():
            first = int(np.flatnonzero(errors)[0])
            day, cause = times_s[first] / SECONDS_PER_DAY, SGP4_ERRORS[int(errors[first])]
            raise PropagationError(f"SGP4 cannot follow the orbit past day {day:.1f}: {cause}")
        radius_km, momentum = np.linalg.norm(position_km, axis=1), np.cross(position_km, velocity)
        size = np.linalg.norm(momentum, axis=1)
        up, normal = position_km / radius_km[:, None], momentum / size[:, None]
        frames = np.stack([up, np.cross(normal, up), normal], axis=1)
        return OrbitStates(frames, 1000 * radius_km, size / radius_km**2)


@lru_cache(maxsize=8)
def _elements(lines: tuple[str, str]) -> Any:
    from sgp4.api import Satrec

    return Satrec.twoline2rv(*lines)


def _check(lines: tuple[str, str]) -> None:
    """SGP4's fast reader takes anything, and would turn a damaged line into another orbit."""
    from sgp4.earth_gravity import wgs72
    from sgp4.io import compute_checksum, twoline2rv

    for number, line in enumerate(lines, 1):
        if len(line) != _LINE_LENGTH or not line.isascii():
            raise LineError(
                number, f"has {len(line)} characters, not {_LINE_LENGTH} plain ones; keep its blanks"
            )
        if line[-1] != str(due := compute_checksum(line)):
            raise LineError(number, f"ends in the checksum {line[-1]}, but its digits give {due}")
    if lines[0][2:7] != lines[1][2:7]:
        raise ValueError("its two lines are of different satellites")
    try:
        twoline2rv(*lines, wgs72)
    except (ValueError, ArithmeticError, TypeError):
        raise ValueError("its fields are not in the columns of a two-line element set") from None
