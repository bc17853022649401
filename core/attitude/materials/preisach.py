"""Tracing a Preisach model, sheared by the rod's demagnetisation.

A curve that leaves a reversal at the inner field `low` has gained G(low, high) in flux when it reaches
`high`; G is twice Everett's function. The external field is the inner one plus SHEAR times the flux, so
each flux takes a solve. Descending curves are ascending ones turned about the origin. Row 0 of the stack
stands for the initial curve, on which B = G(-h, h) / 2.
"""

from __future__ import annotations

import math

from ..vectors import Array
from .memory import (
    CELL_COUNT,
    CLOSE_ENOUGH,
    COERCIVITY,
    DATA_SHEET,
    FIELD,
    FLUX,
    FLUX_PER_RAD,
    HAS_NEXT_CURVE,
    HEADING,
    LAST_FIELD,
    MODEL,
    OWN_STATUS,
    SHEAR,
    STEEPNESS,
    TOP,
    Packed,
)

# Columns of `stack`: the inner field at the reversal, the external field at which its curve ends, and
# the two figures of G that depend on `low` alone.
INNER, END, ANCHOR = 3, 4, 5
# Entries of `status`. The latest solve, with its dh/dH, gives the next one its first guess.
LAST_INNER, LAST_FLUX, TRIED_FIELD, TRIED_INNER, TRIED_SLOPE, TRIED_FLUX = range(OWN_STATUS, OWN_STATUS + 6)
# Rows of the table of a model of cells: their edges, the flux of each triangle on the diagonal, and then
# G between each pair of edges.
EDGES, TRIANGLES, GAINS = range(3)

# Newton's last correction is at most this share of the way, and leaves an error of about its square.
LAST_CORRECTION = 2e-3
_ROUND_OFF = 1e-15
_MOST_ITERATIONS = 100

Pair = tuple[float, float]


def limiting_terms(constants: Array, field: float) -> tuple[float, float, float, float]:
    """A data sheet's ascending branch and the factor f of its product density, each with its slope."""
    size, steepness = constants[FLUX_PER_RAD], constants[STEEPNESS]
    ahead = steepness * (abs(field) + constants[COERCIVITY])
    upper, upper_slope = size * math.atan(ahead), size * steepness / (1 + ahead * ahead)
    root = math.sqrt(upper)
    if field < 0:
        return -upper, upper_slope, root, -upper_slope / (2 * root)
    behind = steepness * (field - constants[COERCIVITY])
    lower, lower_slope = size * math.atan(behind), size * steepness / (1 + behind * behind)
    half = 0.5 / root
    factor = (upper - lower) * half
    return lower, lower_slope, factor, (upper_slope - lower_slope - 2 * factor * upper_slope * half) * half


def cell_of(material: Packed, field: float) -> tuple[int, float]:
    """The cell that holds the field, and how far across it the field is."""
    table, first, last = material.table, 0, int(material.constants[CELL_COUNT])
    while last - first > 1:
        middle = (first + last) >> 1
        if table[EDGES, middle] <= field:
            first = middle
        else:
            last = middle
    share = (field - table[EDGES, first]) / (table[EDGES, last] - table[EDGES, first])
    return first, min(max(share, 0.0), 1.0)


def anchor_at(material: Packed, low: float) -> Pair:
    if material.constants[MODEL] == DATA_SHEET:
        branch, _, factor, _ = limiting_terms(material.constants, -low)
        return branch, 2 * factor
    cell, share = cell_of(material, low)
    return float(cell), 1 - share


def gain(material: Packed, anchor: Pair, high: float) -> Pair:
    """G from the field of the anchor up to `high`, and its slope there."""
    if material.constants[MODEL] == DATA_SHEET:
        branch, branch_slope, factor, factor_slope = limiting_terms(material.constants, high)
        return branch + anchor[0] + anchor[1] * factor, branch_slope + anchor[1] * factor_slope
    table, first, left = material.table, int(anchor[0]), anchor[1]
    last, right = cell_of(material, high)
    if last <= first:
        # Within one cell of even density this is Rayleigh's parabola.
        right = max(right + left - 1, 0.0) if last == first else 0.0
        near, far = 0.0, table[GAINS + first, first + 1]
    else:
        inner, outer = GAINS + first + 1, GAINS + first
        sag = table[TRIANGLES, first] * left * (1 - left)
        near = (1 - left) * table[inner, last] + left * table[outer, last] - sag
        far = (1 - left) * table[inner, last + 1] + left * table[outer, last + 1] - sag
    triangle = table[TRIANGLES, last]
    slope = (far - near - triangle * (1 - 2 * right)) / (table[EDGES, last + 1] - table[EDGES, last])
    is_saturated = abs(high) > -table[EDGES, 0]
    return near + right * (far - near - triangle * (1 - right)), 0.0 if is_saturated else slope


def find_curve(material: Packed, stack: Array, status: Array, field: float) -> int:
    """The row whose curve holds `field`. A curve that has come back to an earlier reversal is forgotten."""
    row, last = int(status[TOP]), status[LAST_FIELD]
    heading = stack[row, HEADING] if row else last
    if heading * (field - last) < 0:
        row += 1
        if not status[HAS_NEXT_CURVE]:
            sign = -math.copysign(1.0, heading)
            stack[row, FIELD], stack[row, FLUX], stack[row, HEADING] = last, status[LAST_FLUX], sign
            stack[row, INNER] = status[LAST_INNER]
            stack[row, END] = stack[row - 1, FIELD] if row > 1 else -last
            stack[row, ANCHOR], stack[row, ANCHOR + 1] = anchor_at(material, sign * status[LAST_INNER])
            status[HAS_NEXT_CURVE] = 1.0
    while row and stack[row, HEADING] * (field - stack[row, END]) >= 0:
        row = max(row - 2, 0)
    return row


def curve_flux(material: Packed, stack: Array, status: Array, row: int, field: float) -> float:
    """Newton's method for how far the inner field has come along the curve, kept within a bracket."""
    shear = material.constants[SHEAR]
    sign: float = stack[row, HEADING] if row else math.copysign(1.0, field)
    low, rise = sign * stack[row, INNER], sign * (field - stack[row, FIELD])
    anchor = stack[row, ANCHOR], stack[row, ANCHOR + 1]
    guess = status[TRIED_INNER] + (field - status[TRIED_FIELD]) * status[TRIED_SLOPE]
    way = min(max(sign * guess - low, 0.0), rise)
    least, most = 0.0, rise
    gained = slope = correction = 0.0
    for _ in range(_MOST_ITERATIONS):
        gained, slope = gain(material, anchor if row else anchor_at(material, -way), low + way)
        if not row:
            gained /= 2
        status[TRIED_SLOPE] = 1 / (1 + shear * slope)
        correction = (rise - way - shear * gained) * status[TRIED_SLOPE]
        if correction > 0:
            least = way
        else:
            most = way
        enough = min(LAST_CORRECTION * way, material.constants[CLOSE_ENOUGH])
        if not min(abs(correction), most - least) > enough + _ROUND_OFF * (abs(low) + rise):
            break
        way = way + correction if least < way + correction < most else (least + most) / 2
    status[TRIED_FIELD], status[TRIED_INNER] = field, sign * (low + way + correction)
    flux: float = stack[row, FLUX] + sign * (gained + slope * correction)
    status[TRIED_FLUX] = flux
    return flux


def flux_at(material: Packed, stack: Array, status: Array, field: float) -> float:
    return curve_flux(material, stack, status, find_curve(material, stack, status, field), field)


def move_to(material: Packed, stack: Array, status: Array, field: float) -> None:
    row = find_curve(material, stack, status, field)
    # The step loop accepts the field that it has just tried.
    is_solved = field == status[TRIED_FIELD]
    status[LAST_FLUX] = status[TRIED_FLUX] if is_solved else curve_flux(material, stack, status, row, field)
    status[TOP], status[LAST_FIELD], status[LAST_INNER] = row, field, status[TRIED_INNER]
    status[HAS_NEXT_CURVE] = 0.0
