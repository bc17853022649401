"""The warning for a reading that does not fit its neighbours, and the slip that would explain it."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import NamedTuple

from ..core.stray_readings import Stray
from .output.digits import rounded
from .problems import Kind, Place, Problems

# The neighbours must pin a reading to this share of a change, or some slip would fit by chance.
_SURE_SHARE = 0.2
_PLAIN_NUMBER = re.compile(r"(?P<sign>[-+−]?) *(?P<digits>[0-9]*[.,]?[0-9]*)(?P<power>[EeDd][-+]?[0-9]+)?")


class Slip(NamedTuple):
    """`step` is the least change that a slip of this kind makes, if there are many such slips."""

    cause: str
    text: str
    step: float = 0


def _read_plainly(text: str) -> float | None:
    try:
        return float(text.replace(",", ".").replace("−", "-"))
    except ValueError:
        return None


class Cell(NamedTuple):
    """Where a reading is written. `read` gives a text's value as written, and `scale` is its unit's size."""

    place: Place
    label: str
    scale: float = 1
    read: Callable[[str], float | None] = _read_plainly


def warn_of_stray(
    problems: Problems, cell: Cell, value: float, stray: Stray, effect: Callable[[float], str] | None = None
) -> float:
    """Warn at the reading's columns, and return its likely value. The reading itself is left as it is.

    `effect` says what a value would do to the answer: "the dipole would be ..., not ...". All the values
    are in the program's unit; the message gives them in the file's.
    """
    place, label, scale, read = cell
    text = place.card_text[place.column - 1 : place.last_column].strip(' \t"')
    written = value / scale
    stray = Stray(stray.position, stray.expected / scale, stray.leeway / abs(scale))
    slip = likely_slip(text, written, stray, read)
    likely = (read(slip.text) or 0.0) if slip else stray.expected
    digits = max(2, Decimal(abs(stray.expected)).adjusted() - Decimal(stray.leeway).adjusted() + 1)
    suggested = rounded(stray.expected, digits=min(digits, 6))
    message = f"{label} is {written:.10g}, but its neighbours suggest {suggested}"
    message += f": {slip.cause}?" if slip else "."
    message += " Check it against the record"
    if effect:
        message += f". With {f'{likely:.10g}' if slip else 'that value'} {effect(likely * scale)}"
    problems.warn(place, message, fix=slip.text if slip else None, kind=Kind.STRAY_READING)
    return likely * scale


def likely_slip(
    text: str, value: float, stray: Stray, read: Callable[[str], float | None] = _read_plainly
) -> Slip | None:
    """The likeliest slip whose undoing puts the reading where its neighbours expect it."""
    # Noise may put the true value a little further out than the worst of the other readings.
    leeway = 1.5 * stray.leeway
    is_readable = math.isclose(read(text) or 0.0, value, rel_tol=1e-9)
    if not is_readable or leeway > _SURE_SHARE * 2 * abs(value - stray.expected):
        return None
    misses = {
        slip: abs(meant - stray.expected)
        for slip in _slips(text, value, read)
        if (meant := read(slip.text)) is not None and abs(meant - stray.expected) <= leeway
    }
    # A sign is by far the commonest slip. Of the others, the nearest is taken.
    best = min(misses, key=lambda slip: (bool(slip.step), misses[slip]), default=None)
    return best if best and (not best.step or leeway <= _SURE_SHARE * best.step) else None


def _slips(text: str, value: float, read: Callable[[str], float | None]) -> Iterator[Slip]:
    parts = _PLAIN_NUMBER.fullmatch(text)
    if not parts or not parts["digits"].strip(".,"):
        return
    sign, digits, power = parts["sign"], parts["digits"], parts["power"] or ""
    if value < 0:
        yield Slip("a stray minus sign", digits + power)
    else:
        yield Slip("a lost minus sign", f"-{digits}{power}")
    for spelling in _with_the_point_moved(digits, is_implied=read("1") != 1):
        if meant_size := abs(read(spelling + power) or 0.0):
            yield Slip("a misplaced point", sign + spelling + power, 3 * meant_size)
    places = [at for at, character in enumerate(digits) if character.isdigit()]

    def step_at(at: int) -> float:
        unit = re.sub(r"\d", "0", digits)
        return read(f"{unit[:at]}1{unit[at + 1 :]}{power}") or 0.0

    for at in places:
        before, after = sign + digits[:at], digits[at + 1 :] + power
        for digit in "0123456789":
            meant = re.sub(r"^([-+−]?)0+(?=\d)", r"\1", before + digit + after)
            yield Slip(f"{digits[at]} punched for {digit}", meant, step_at(at))
        if at + 1 in places:
            yield Slip("two digits swapped", before + after[0] + digits[at] + after[1:], step_at(at))
    for digit in "123456789":
        yield Slip("a lost first digit", sign + digit + digits + power, 10 * step_at(places[0]))


def _with_the_point_moved(digits: str, *, is_implied: bool) -> Iterator[str]:
    """Where the format implies the point and none is written, the slip is a column too many or too few."""
    point = next((it for it in digits if not it.isdigit()), "")
    if not point:
        yield from (digits + "0", digits + "00", *(digits[:-1], digits[:-2]) * is_implied)
    exact = Decimal(digits.replace(",", "."))
    for shift in (-1, 1, -2, 2, -3, 3, 0):
        moved = f"{exact.scaleb(shift):f}"
        yield (moved if "." in moved else f"{moved}.").replace(".", point or ".")
