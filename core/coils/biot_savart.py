"""The field of a straight wire and its gradient: one formula, summed by NumPy or by compiled code."""

from __future__ import annotations

from typing import Any

import numpy as np

from .wires import Array

# Closer than this, the rounding of the coordinates would show in the printed digits.
ON_WIRE_IN = 1e-9

# B, then dB_i/dx_j row by row.
TERMS = 12

# Both are sized for the processor's caches.
COMPILED_POINTS = 128
_NUMPY_PAIRS = 4096


def _wire_terms(wire: Any, x: Any, y: Any, z: Any) -> tuple[Any, ...]:
    """B = I G (a × b) and its gradient, without μ0/4π; a and b lead from the point to the wire's ends.

    G = (|a| + |b|) / (|a||b| D), where D = |a||b| + a·b (equations A-2 to A-21). Beside the wire that sum
    cancels, so there D = |a × b|² / (|a||b| - a·b). On the wire the result is not finite.
    It has no branch, so that it serves arrays as well as numbers, and the compiler can vectorise it.
    """
    x1, y1, z1, x2, y2, z2, current = wire
    lx, ly, lz = x2 - x1, y2 - y1, z2 - z1
    length_squared = lx * lx + ly * ly + lz * lz
    ax, ay, az = x1 - x, y1 - y, z1 - z
    bx, by, bz = x2 - x, y2 - y, z2 - z
    # a × (b - a) keeps the digits that a × b loses far from a short wire.
    u, v, w = ay * lz - az * ly, az * lx - ax * lz, ax * ly - ay * lx
    cross_squared = u * u + v * v + w * w
    a, b = np.sqrt(ax * ax + ay * ay + az * az), np.sqrt(bx * bx + by * by + bz * bz)
    total, product, dot = a + b, a * b, ax * bx + ay * by + az * bz

    is_clear = (cross_squared > ON_WIRE_IN**2 * length_squared) | (dot > ON_WIRE_IN * np.sqrt(length_squared))
    beside = (dot < 0) * 1.0
    beyond = 1.0 - beside
    safe_sum = product + np.abs(dot)
    numerator = beside * cross_squared + beyond * safe_sum

    # One division gives the three reciprocals.
    shared = 1.0 / (is_clear * numerator * product * total)
    over_product = shared * numerator * total
    total_over_d = shared * product * total * total * (beside * safe_sum + beyond)
    g = current * total_over_d * over_product

    # The gradient of ln G, using 2D = (|a| + |b|)² - length².
    over_a, over_b = b * over_product, a * over_product
    common = total_over_d - shared * numerator * product
    along_a, along_b = (common + over_a) * over_a, (common + over_b) * over_b
    sx, sy, sz = along_a * ax + along_b * bx, along_a * ay + along_b * by, along_a * az + along_b * bz

    gu, gv, gw, gx, gy, gz = g * u, g * v, g * w, g * lx, g * ly, g * lz
    return (
        gu, gv, gw,
        gu * sx, gu * sy - gz, gu * sz + gy,
        gv * sx + gz, gv * sy, gv * sz - gx,
        gw * sx - gy, gw * sy + gx, gw * sz,
    )  # fmt: skip


def sum_with_numpy(table: Array, points: Array, sums: Array, first: int, stop: int) -> None:
    """Fills `sums` (TERMS, n) for the `points` (3, n) from `first` to `stop`."""
    wire = tuple(np.ascontiguousarray(table.T)[:, None, :])
    step = max(_NUMPY_PAIRS // max(len(table), 1), 1)
    with np.errstate(all="ignore"):
        for start in range(first, stop, step):
            block = slice(start, min(start + step, stop))
            sums[:, block] = np.array(_wire_terms(wire, *points[:, block, None])).sum(axis=2)


def sum_in_blocks(table: Array, points: Array, sums: Array, first: int, stop: int) -> None:
    """The same, written for the compiler."""
    # One flat buffer with constant offsets proves to the compiler that nothing overlaps.
    size = COMPILED_POINTS
    work = np.empty((3 + TERMS) * size)
    for start in range(first, stop, size):
        count = min(size, stop - start)
        for axis in range(3):
            given = points[axis, start:]
            for n in range(count):
                work[axis * size + n] = given[n]
        work[3 * size :] = 0.0
        for row in table:
            wire = (row[0], row[1], row[2], row[3], row[4], row[5], row[6])
            for n in range(count):
                terms = _wire_terms(wire, work[n], work[size + n], work[2 * size + n])
                # Spelled out, because a loop over a tuple keeps the compiler from vectorising.
                work[3 * size + n] += terms[0]
                work[4 * size + n] += terms[1]
                work[5 * size + n] += terms[2]
                work[6 * size + n] += terms[3]
                work[7 * size + n] += terms[4]
                work[8 * size + n] += terms[5]
                work[9 * size + n] += terms[6]
                work[10 * size + n] += terms[7]
                work[11 * size + n] += terms[8]
                work[12 * size + n] += terms[9]
                work[13 * size + n] += terms[10]
                work[14 * size + n] += terms[11]
        for term in range(TERMS):
            found = sums[term, start:]
            for n in range(count):
                found[n] = work[(3 + term) * size + n]
