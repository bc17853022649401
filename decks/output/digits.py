"""Quantities as a person would write them: few digits, an error, a prefix."""

from __future__ import annotations

import math
from collections.abc import Iterable

_PREFIXES = {-12: "p", -9: "n", -6: "µ", -3: "m", 0: "", 3: "k", 6: "M", 9: "G"}
_SPANS_S = (("days", 86400.0), ("hours", 3600.0), ("minutes", 60.0))
_PLAIN_POWERS = range(-4, 7)
_MOST_DIGITS = 7
UNDEFINED = "undefined"


def rounded(value: float, unit: str = "", digits: int = 4) -> str:
    """`1234 gamma`, `0.25 m`, `1.5e-07 T`. Whole numbers below ten million keep all their digits."""
    return _with_unit(_to_place(value, _last_place(value, digits), trim=True), unit)


def with_error(value: float, error: float | None, unit: str = "") -> str:
    """`12.35 ± 0.12 nT`: two digits of the error, and the value to the same place."""
    if error is None or not 0 < error < math.inf or not math.isfinite(value):
        return rounded(value, unit)
    place = _last_place(error, 2)
    if value:
        place = max(place, _last_place(value, _MOST_DIGITS))
    spread = _to_place(error, place) if error >= 10.0**place else rounded(error, digits=1)
    if 10.0**place <= error < 1 and _power(value) in _PLAIN_POWERS and value:
        spread = f"{error:.{-place}f}"
    return _with_unit(f"{_to_place(value, place)} ± {spread}", unit)


def vector(
    values: Iterable[float], unit: str = "", digits: int = 4, errors: Iterable[float] | None = None
) -> str:
    """`(120.5, 0, -3.2) nT`: all to the last place of the largest, so that rounding noise reads as 0."""
    values = list(values)
    if errors is not None:
        parts = [with_error(value, error) for value, error in zip(values, errors, strict=True)]
    else:
        parts = to_one_place(values, digits)
    return _with_unit(f"({', '.join(parts)})", unit)


def to_one_place(values: list[float], digits: int) -> list[str]:
    """Each value to the place where the largest has so many digits."""
    largest = max((abs(it) for it in values if math.isfinite(it)), default=0.0)
    if digits <= _power(largest) < digits + 3:
        return [f"{value:z.0f}" if math.isfinite(value) else UNDEFINED for value in values]
    return [_to_place(value, _last_place(largest, digits), trim=True) for value in values]


def prefixed(value: float, unit: str, digits: int = 4, error: float | None = None) -> str:
    """`prefixed(4.5e-5, "T")` is `45 µT`. The unit must have no prefix of its own."""
    scale, prefix = prefix_for(float(f"{value:.{digits}g}") or error or 0.0)
    if error is None:
        return rounded(value / scale, prefix + unit, digits)
    return with_error(value / scale, error / scale, prefix + unit)


def prefix_for(size: float) -> tuple[float, str]:
    """The SI prefix that suits a size, after what it stands for: `(1e-6, "µ")`."""
    power = 3 * (_power(size) // 3)
    return (10.0**power, _PREFIXES[power]) if power in _PREFIXES else (1.0, "")


def percent(share: float, digits: int = 2) -> str:
    """`percent(0.0123)` is `1.2%`."""
    return rounded(100 * share, "%", digits)


def duration(seconds: float, digits: int = 2) -> str:
    """`3.2 days`, `45 minutes`, `12 ms`."""
    for name, span_s in _SPANS_S:
        if abs(seconds) >= 2 * span_s:
            return rounded(seconds / span_s, name, digits)
    return prefixed(seconds, "s", digits)


def _power(value: float) -> int:
    return math.floor(math.log10(abs(value))) if 0 < abs(value) < math.inf else 0


def _last_place(value: float, digits: int) -> int:
    """The power of ten of the last digit to show."""
    power = _power(value)
    return min(power - digits + 1, 0) if power in _PLAIN_POWERS else power - digits + 1


def _to_place(value: float, place: int, *, trim: bool = False) -> str:
    if not math.isfinite(value):
        return UNDEFINED
    value = round(float(value), -place) if abs(value) < 1e300 else value
    if value and (place > 0 or _power(value) not in _PLAIN_POWERS):
        figures, _, exponent = f"{value:.{max(_power(value) - place, 0)}e}".partition("e")
    else:
        figures, exponent = f"{value:z.{max(-place, 0) if value or place > -8 else 0}f}", ""
    if trim and "." in figures:
        figures = figures.rstrip("0").removesuffix(".")
    return f"{figures}e{exponent}" if exponent else figures


def _with_unit(figures: str, unit: str) -> str:
    if not unit or figures == UNDEFINED:
        return figures
    return figures + unit if unit in ("%", "°") else f"{figures} {unit}"
