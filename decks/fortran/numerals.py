"""Numbers as they are punched: reading one from a field, and fitting one into a field."""

from __future__ import annotations

import math
import re
from decimal import Decimal

from .formats import Slot

_INTEGER = re.compile(r"[+-]? *[0-9]{1,18}")
_REAL = re.compile(
    r"(?P<sign>[+-]?) *(?P<digits>[0-9]+\.?[0-9]*|\.[0-9]+)"
    r"(?:(?:[EeDd](?P<lettered>[+-]? ?[0-9]{1,4}))|(?P<bare>[+-][0-9]{1,3}))?"
)
_WHOLE_WITH_POINT = re.compile(r"([+-]?[0-9]+)\.0*")
_LOOKALIKES = str.maketrans("OoØølIi|", "00001111")


def read_number(text: str, slot: Slot, *, implied: bool = True) -> int | float | None:
    """The value of a field's stripped text, or None if it is no number.

    With `implied`, a real without a point is scaled by the slot's decimals: 96 in F8.4 is 0.0096.
    """
    if slot.kind == "I":
        return int(text.replace(" ", "")) if _INTEGER.fullmatch(text) else None
    match = _REAL.fullmatch(text)
    if not match:
        return None
    written_power = match["lettered"] or match["bare"]
    power = int(written_power.replace(" ", "")) if written_power else -slot.scale * implied
    if implied and "." not in text:
        power -= slot.decimals
    value = float(f"{match['sign']}{match['digits']}e{power}")
    return value if math.isfinite(value) else None


def with_blanks_as_zeros(field_text: str, width: int) -> str:
    """What FORTRAN IV saw: every blank after the first character is a zero."""
    return field_text.ljust(width).lstrip().replace(" ", "0")


def has_lookalike(text: str, slot: Slot) -> bool:
    """Whether a letter stands for a digit in what would otherwise be a number."""
    meant = text.translate(_LOOKALIKES)
    return meant != text and read_number(meant, slot) is not None


def why_not_a_number(text: str, slot: Slot) -> tuple[str, str | None]:
    """The cause, and the text that was surely meant if there is one."""
    meant = text.translate(_LOOKALIKES)
    if re.fullmatch(r"[+-]?(nan|inf|infinity)", text, re.IGNORECASE):
        return "which is not a finite number; give its value in digits", None
    if "*" in text:
        return "asterisks from a number that was too wide for its columns; give the value again", None
    if has_lookalike(text, slot):
        letter, digit = next(pair for pair in zip(text, meant, strict=True) if pair[0] != pair[1])
        return f"with the letter {letter} for the digit {digit}; write {meant}", meant
    if slot.kind == "I" and (whole := _WHOLE_WITH_POINT.fullmatch(text)):
        return f"but {slot.descriptor} takes a whole number with no point; write {whole[1]}", whole[1]
    if _REAL.fullmatch(text) and slot.kind != "I":
        return "which is too large; the limit is 1E+308", None
    wanted = "a whole number, such as 25" if slot.kind == "I" else "a number, such as 96.0 or 1.5E+03"
    if re.search(r"[\d.][ ,\t]+[\d.+-]|[,\t]", text):
        return f"which is split by a blank, comma or tab; its columns take {wanted}", None
    return f"which is not {wanted}", None


def fit_exactly(value: float, slot: Slot, *, implied: bool = False) -> str | None:
    """Text of the slot's width that reads back as exactly `value`, or None if there is none.

    A written point is preferred, unless `implied` asks for the point that the format implies.
    """
    if slot.kind == "I":
        spellings = [str(int(value))] if value == int(value) else []
    else:
        exact = Decimal(repr(float(value)))
        scaled = exact.scaleb(slot.decimals + slot.scale)
        pointless = [f"{scaled.to_integral():f}"] if scaled == scaled.to_integral() else []
        spellings = pointless + _spellings(exact) if implied else _spellings(exact) + pointless
    for text in spellings:
        if len(text) <= slot.width and read_number(text, slot) == value:
            return text.rjust(slot.width)
    return None


def fit_closely(value: float, slot: Slot) -> str | None:
    """Like `fit_exactly`, but rounds a real to the digits that the slot can hold."""
    if not math.isfinite(value):
        return None
    if slot.kind == "I":
        return fit_exactly(value, slot)
    for digits in range(min(slot.width, 17), 0, -1):
        text = fit_exactly(float(f"{value:.{digits - 1}e}"), slot)
        if text and "." in text:
            return text
    return None


def _spellings(exact: Decimal) -> list[str]:
    """Ways to write a value with a point, the most readable first."""
    negative, digit_tuple, exponent = exact.normalize().as_tuple()
    sign, digits = "-" * negative, "".join(map(str, digit_tuple))
    power = int(exponent) + len(digits) - 1
    whole, _, fraction = f"{abs(exact.normalize()):f}".partition(".")
    mantissa = f"{sign}{digits[0]}.{digits[1:]}"
    return [
        f"{sign}{whole}.{fraction or 0}",
        f"{sign}{whole.lstrip('0') if fraction else whole}.{fraction}",
        f"{mantissa}E{power:+03d}",
        f"{mantissa}E{power}",
        f"{sign}{digits}.E{exponent}",
        f"{sign}.{digits}E{power + 1}",
        f"{mantissa}{power:+d}",
    ]
