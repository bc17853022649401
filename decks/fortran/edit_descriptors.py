"""One value under one descriptor, as the machines of the reports printed it."""

from __future__ import annotations

import math
from typing import Literal

from .formats import Slot

# The CDC 6400 drops the zero before the point; the IBM 360 keeps it where there is room.
Machine = Literal["cdc", "ibm"]


def write_value(value: object, slot: Slot, machine: Machine) -> str | None:
    """The text of a field, or None if the number is too wide for it. NaN prints as dashes."""
    if isinstance(value, str):
        return value[: slot.width].ljust(slot.width) if slot.kind == "A" else value.rjust(slot.width)
    number = float(value)  # type: ignore[arg-type]
    if math.isnan(number):
        return "--"[: slot.width].rjust(slot.width)
    if math.isinf(number):
        return None
    if slot.kind == "I":
        text = str(int(number))
    elif slot.kind == "F":
        text = f"{(number + 0.0) * 10**slot.scale:#.{slot.decimals}f}"
    elif slot.kind == "G" and 0.1 <= abs(number) < 10**slot.decimals - 0.5:
        text = f"{number:#.{slot.decimals}g}    "
    elif number == 0 and machine == "cdc":
        text = "0.".ljust(min(slot.decimals + 6, slot.width))
    else:
        text = _with_exponent(number, slot)
    if slot.decimals and ((machine == "cdc" and number != 0) or len(text) > slot.width):
        text = text[1:] if text.startswith("0.") else text.replace("-0.", "-.", 1)
    return text.rjust(slot.width) if len(text) <= slot.width else None


def namelist_value(value: float) -> str:
    """A value as the CDC's NAMELIST wrote it: ` 25`, ` 0.96E+02`, `-0.0`."""
    if isinstance(value, int):
        return f"{value: d}"
    sign = "-" if math.copysign(1, value) < 0 else " "
    if value == 0:
        return f"{sign}0.0"
    digits, power = _digits_and_power(value, 14)
    return f"{sign}0.{digits.rstrip('0')}E{power:+03d}"


def _with_exponent(number: float, slot: Slot) -> str:
    scale = slot.scale
    digits, power = _digits_and_power(number, slot.decimals + (1 if scale > 0 else scale))
    mantissa = f"{digits[:scale]}.{digits[scale:]}" if scale > 0 else f"0.{'0' * -scale}{digits}"
    power = power - scale if number else 0
    # A third digit of the exponent takes the letter's column.
    letter = "" if abs(power) > 99 else "D" if slot.kind == "D" else "E"
    return f"{'-' if number < 0 else ''}{mantissa}{letter}{power:+03d}"


def _digits_and_power(number: float, count: int) -> tuple[str, int]:
    """|number| = 0.DIGITS × 10^power."""
    mantissa, power = f"{abs(number):.{max(count, 1) - 1}e}".split("e")
    return mantissa.replace(".", ""), int(power) + 1
