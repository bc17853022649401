"""HYSTOR's tracing of B-H curves: GE 64SD5242, section 4.2. Fields are in oersted, flux in kilogauss.

Each row of a rod's stack holds a reversal point and the curve that leaves it, which ends where the one
in the row below begins.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..vectors import Array
from .memory import (
    FIELD,
    FLUX,
    HAS_NEXT_CURVE,
    HEADING,
    LAST_FIELD,
    STACK_COLUMNS,
    TOP,
    UNSOUND_CURVES,
    WORST_GAIN,
)

CURVES = 11
TERMS = 8

# Columns of `stack`. A row's curve is ORIGIN to SLIDE, so that a row can take over its neighbour's.
GAIN, ORIGIN, SIGN, SPAN, LOWER, SHARE, SLIDE = range(3, STACK_COLUMNS)

# An interpolated curve is of degree nine, which five Gauss points integrate exactly.
_nodes, _weights = np.polynomial.legendre.leggauss(5)
NODES, WEIGHTS = (_nodes + 1) / 2, _weights / 2

# As multiples of the flux density at the tip.
_ROUND_OFF = 1e-12
_WILD_FLUX = 1.05


class Material(NamedTuple):
    """`coefficients[curve, power]` of the reference curves. `literal` keeps curves that are unsound."""

    coefficients: Array
    tip_field: float
    literal: bool


def reference_flux(coefficients: Array, curve: int, rise: float) -> float:
    """A reference curve, `rise` oersted from its beginning: equation 4.3.1.2(2)."""
    flux: float = coefficients[curve, TERMS - 1]
    for power in range(TERMS - 2, -1, -1):
        flux = flux * rise + coefficients[curve, power]
    return flux


def curve_flux(coefficients: Array, stack: Array, row: int, field: float) -> float:
    """The parabolically sliding interpolation: equations 4.2.3(71), (75) and (76)."""
    sign: float = stack[row, SIGN]
    rise = sign * (field - stack[row, ORIGIN])
    share: float = stack[row, SHARE] + stack[row, SLIDE] * (rise / stack[row, SPAN]) ** 2
    lower = reference_flux(coefficients, int(stack[row, LOWER]), rise)
    upper = reference_flux(coefficients, int(stack[row, LOWER]) + 1, rise)
    return sign * (lower + share * (upper - lower))


def derive_curve(
    coefficients: Array, stack: Array, row: int, begin: tuple[float, float], end: tuple[float, float]
) -> None:
    """Put in `row` the curve between two points (field, flux): equations 4.2.3(69) to (74)."""
    sign = 1.0 if end[0] > begin[0] else -1.0
    span = sign * (end[0] - begin[0])
    lower = 0
    while lower < CURVES - 2 and coefficients[lower + 1, 0] <= sign * begin[1]:
        lower += 1
    share = (sign * begin[1] - coefficients[lower, 0]) / (coefficients[lower + 1, 0] - coefficients[lower, 0])
    lower_end = reference_flux(coefficients, lower, span)
    gap = reference_flux(coefficients, lower + 1, span) - lower_end
    curves_meet = abs(gap) <= _ROUND_OFF * abs(coefficients[0, 0])
    stack[row, FIELD] = stack[row, ORIGIN] = begin[0]
    stack[row, FLUX] = begin[1]
    stack[row, HEADING] = stack[row, SIGN] = sign
    stack[row, GAIN] = 0.0
    stack[row, SPAN] = span
    stack[row, LOWER] = lower
    stack[row, SHARE] = share
    stack[row, SLIDE] = 0.0 if curves_meet else (sign * end[1] - lower_end) / gap - share


def reverse(material: Material, stack: Array, top: int, field: float) -> None:
    """Put above `top` the curve that leaves it at `field` and aims for its beginning.

    The interpolation knows nothing of energy. Where it would close a loop that gives out energy, or
    would leave the range of the major loop, the rod goes back by the curve that it came on.
    """
    coefficients, row = material.coefficients, top + 1
    tip_flux = -coefficients[0, 0]
    begin = field, curve_flux(coefficients, stack, top, field)
    derive_curve(coefficients, stack, row, begin, (stack[top, FIELD], stack[top, FLUX]))
    reach = stack[top, FIELD] - field
    gain, is_wild = 0.0, False
    for node in range(len(NODES)):
        there = field + NODES[node] * reach
        flux = curve_flux(coefficients, stack, row, there)
        gain += WEIGHTS[node] * reach * (flux - curve_flux(coefficients, stack, top, there))
        is_wild = is_wild or abs(flux) > _WILD_FLUX * tip_flux
    if is_wild or gain > _ROUND_OFF * tip_flux * abs(reach):
        stack[row, GAIN] = abs(gain)
        if not material.literal:
            for column in range(ORIGIN, STACK_COLUMNS):
                stack[row, column] = stack[top, column]


def find_curve(material: Material, stack: Array, status: Array, field: float) -> int:
    """The row whose curve holds `field`, inside the tips: tests 4.2.3(51) and (63) to (68)."""
    row = int(status[TOP])
    if stack[row, HEADING] * (field - status[LAST_FIELD]) < 0:
        if not status[HAS_NEXT_CURVE]:
            reverse(material, stack, row, status[LAST_FIELD])
            status[HAS_NEXT_CURVE] = 1.0
        row += 1
    while stack[row, HEADING] * (field - stack[row - 1, FIELD]) >= 0:
        row -= 2
    return row


def flux_at(material: Material, stack: Array, status: Array, field: float) -> float:
    if not abs(field) < material.tip_field:
        return float(-material.coefficients[0, 0] * np.sign(field))
    return curve_flux(material.coefficients, stack, find_curve(material, stack, status, field), field)


def move_to(material: Material, stack: Array, status: Array, field: float) -> None:
    if not abs(field) < material.tip_field:
        start(material, stack, status, field, -field)
        return
    row = find_curve(material, stack, status, field)
    if row > status[TOP] and stack[row, GAIN] > 0:
        status[UNSOUND_CURVES] += 1
        status[WORST_GAIN] = max(status[WORST_GAIN], stack[row, GAIN])
    status[TOP] = row
    status[LAST_FIELD] = field
    status[HAS_NEXT_CURVE] = 0.0


def start(material: Material, stack: Array, status: Array, field: float, heading: float) -> None:
    """Forget all reversals, and stand on the branch of the major loop that has the sign of `heading`.

    Equations 4.2.3(31) to (36). At or past a tip there is only the branch that leaves it.
    """
    tip_field, tip_flux = material.tip_field, -material.coefficients[0, 0]
    ascends = heading >= 0 if abs(field) < tip_field else field < 0
    top = 1 if ascends else 2
    for row in range(top + 1):
        sign = -1.0 if row == 1 else 1.0
        begin = sign * tip_field, sign * tip_flux
        derive_curve(material.coefficients, stack, row, begin, (-begin[0], -begin[1]))
    status[TOP] = top
    status[LAST_FIELD] = min(max(field, -tip_field), tip_field)
    status[HAS_NEXT_CURVE] = 0.0
