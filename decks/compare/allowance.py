"""How far a figure may stand from the original's."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

from ..program import Tolerance
from .tokens import Figure, figure_of, line_of

# A figure this long shows the rounding noise of its machine, which scales with its largest neighbour.
LONG_FIGURE_DIGITS = 12
SHARE_OF_GROUP = 1e-9

_NAMELIST_LINE = re.compile(r"\s*[A-Z][A-Z0-9]*\s*=\s*\S+\s*,\s*")
_LETTERS = re.compile(r"[A-Za-z]{2}")


class Allowances:
    """Groups are measured in the computed lines, so that a misprint cannot widen its own allowance."""

    def __init__(self, computed: Sequence[str], tolerance: Tolerance) -> None:
        self._lines, self._tolerance = computed, tolerance
        self._noise: dict[int, float] = {}

    def of(
        self, original: Figure, computed: Figure, line: int, *, exact: bool = False
    ) -> tuple[float, float]:
        """The allowance of a match, and that of rounding noise. `line` is an index in the computed lines."""
        tolerance = self._tolerance
        if original.is_whole and computed.is_whole:
            return 0, 0
        # A NAMELIST echoes the input in full but drops trailing zeros: 0.96E+02 is not "about 96".
        exact = exact or bool(_NAMELIST_LINE.fullmatch(self._lines[line]))
        allowance = max(tolerance.absolute, tolerance.relative * abs(computed.value))
        is_long = max(original.digits, computed.digits) >= LONG_FIGURE_DIGITS
        noise = self._for_group_at(line) if is_long else 0
        if min(original.value, computed.value) < 0 < max(original.value, computed.value):
            # A sign is no last digit: -0.1 is two units from 0.1, and points the other way.
            return 0, max(allowance, noise)
        if not exact:
            allowance = max(allowance, tolerance.units * min(original.unit, computed.unit))
        return max(allowance, min(noise, SHARE_OF_GROUP * abs(computed.value))), max(allowance, noise)

    def _for_group_at(self, line: int) -> float:
        """A group is the figures between one heading and the next."""
        if line not in self._noise:
            lines, first, last = self._lines, line, line
            if not _LETTERS.search(lines[line]):
                while first > 0 and not _LETTERS.search(lines[first - 1]):
                    first -= 1
                while last + 1 < len(lines) and not _LETTERS.search(lines[last + 1]):
                    last += 1
            group = range(first, last + 1)
            figures = (figure_of(token.text) for n in group for token in line_of(lines[n]).figures)
            sizes = (abs(f.value) for f in figures if f and f.digits >= LONG_FIGURE_DIGITS)
            allowance = SHARE_OF_GROUP * max(filter(math.isfinite, sizes), default=0)
            for heading, noise in self._tolerance.noise_under:
                if first and heading.upper().replace(" ", "") in lines[first - 1].replace(" ", ""):
                    allowance = noise
            self._noise |= dict.fromkeys(group, allowance)
        return self._noise[line]


def is_within(first: Figure, second: Figure, allowance: float) -> bool:
    if not math.isfinite(first.value - second.value):
        return False
    # Decimal figures one unit apart are a hair more than that apart in binary.
    slack = 2 * math.ulp(max(abs(first.value), abs(second.value))) + 1e-12 * allowance if allowance else 0
    return abs(first.value - second.value) <= allowance + slack
