"""The field of a straight wire and its gradient: one formula, summed by NumPy or by compiled code.

B = I G (a × b), without μ0/4π, where a and b lead from the point to the wire's ends (equations A-2 to A-21).
A wire is its start, its end and its current. No step has a branch, so each serves arrays as well as numbers.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from .blocks import (
    BLOCK,
    FIELD_TERMS,
    LANES,
    ON_WIRE,
    SPARE,
    add_field,
    add_field_and_gradient,
    load_points,
    point_in,
    store_sums,
    triple_in,
)
from .wires import Array

# The rows of the buffer in which one step leaves its results for the next.
_U, _V, _W, _DOT, _A, _B, _G, _ALONG_A, _ALONG_B, _BUFFER_SIZE = range(SPARE, SPARE + 10 * BLOCK, BLOCK)


def wire_terms(wire: Any, point: Any) -> tuple[Any, ...]:
    """B, then its gradient row by row. On the wire they are not finite."""
    cross, dot = _products(wire, point)
    a, b = _distance(wire[:3], point), _distance(wire[3:6], point)
    g, along_a, along_b, is_clear = _factors(wire, cross, dot, a, b)
    return _terms(wire, point, cross, g * wire[6] / is_clear, along_a, along_b)


def sum_wires(table: Array, scale: float, points: Array, sums: Array, first: int, stop: int) -> None:
    """The same, written for the compiler.

    Each step has its own loop, since a processor overlaps short chains of arithmetic and waits on long ones.
    """
    work = np.empty(_BUFFER_SIZE)
    if len(points) < LANES and len(table) >= BLOCK:
        for n in range(first, stop):
            _sum_at_one_point(table, scale, triple_in(points, n, 0), work)
            store_sums(work, sums, n, 1)
        return
    for start in range(first, stop, BLOCK):
        count = min(BLOCK, stop - start)
        load_points(work, points[start : start + count], len(sums))
        last_end = (np.nan, np.nan, np.nan)
        for row in range(len(table)):
            wire = (*triple_in(table, row, 0), *triple_in(table, row, 3), table[row, 6] * scale)
            # Most wires start where the last one ended, whose distance is known.
            if wire[:3] != last_end:
                for n in range(count):
                    work[_A + n] = _distance(wire[:3], point_in(work, n))
            last_end = wire[3:6]
            for n in range(count):
                point = point_in(work, n)
                (work[_U + n], work[_V + n], work[_W + n]), work[_DOT + n] = _products(wire, point)
                work[_B + n] = _distance(last_end, point)
            if len(sums) == FIELD_TERMS:
                for n in range(count):
                    g = _next_factors(wire, work, n)[0]
                    add_field(work, n, (g * work[_U + n], g * work[_V + n], g * work[_W + n]))
                continue
            for n in range(count):
                work[_G + n], work[_ALONG_A + n], work[_ALONG_B + n] = _next_factors(wire, work, n)
            for n in range(count):
                g, along_a, along_b = work[_G + n], work[_ALONG_A + n], work[_ALONG_B + n]
                terms = _terms(wire, point_in(work, n), _cross_in(work, n), g, along_a, along_b)
                add_field_and_gradient(work, n, terms)
        store_sums(work, sums, start, count)


def _sum_at_one_point(table: Array, scale: float, point: Any, work: Array) -> None:
    """With too few points to fill a vector, a block holds wires instead. The sums end in its first column."""
    work[:SPARE] = 0.0
    for start in range(0, len(table), BLOCK):
        count = min(BLOCK, len(table) - start)
        for n in range(count):
            for column in range(7):
                work[SPARE + column * BLOCK + n] = table[start + n, column]
        for n in range(count):
            wire = (
                *point_in(work, SPARE + n),
                *point_in(work, SPARE + 3 * BLOCK + n),
                work[SPARE + 6 * BLOCK + n] * scale,
            )
            add_field_and_gradient(work, n, wire_terms(wire, point))
    for row in range(0, SPARE, BLOCK):
        for n in range(1, BLOCK):
            work[row] += work[row + n]


def _cross_in(work: Array, n: int) -> tuple[float, float, float]:
    return work[_U + n], work[_V + n], work[_W + n]


def _next_factors(wire: Any, work: Array, n: int) -> tuple[float, float, float]:
    """I G and the two slopes. The distance of this wire's end is left as that of the next one's start."""
    a, b = work[_A + n], work[_B + n]
    g, along_a, along_b, is_clear = _factors(wire, _cross_in(work, n), work[_DOT + n], a, b)
    work[_A + n] = b
    return g * (wire[6] if is_clear else np.nan), along_a, along_b


def _offset(tip: Any, point: Any) -> tuple[Any, Any, Any]:
    return tip[0] - point[0], tip[1] - point[1], tip[2] - point[2]


def _dot(first: Any, second: Any) -> Any:
    return first[0] * second[0] + first[1] * second[1] + first[2] * second[2]


def _distance(tip: Any, point: Any) -> Any:
    offset = _offset(tip, point)
    return np.sqrt(_dot(offset, offset))


def _products(wire: Any, point: Any) -> tuple[Any, Any]:
    """a × b and a·b. As a × (b - a), the first keeps its digits far from a short wire."""
    (ax, ay, az), (lx, ly, lz) = _offset(wire[:3], point), _offset(wire[3:6], wire[:3])
    cross = ay * lz - az * ly, az * lx - ax * lz, ax * ly - ay * lx
    return cross, _dot((ax, ay, az), _offset(wire[3:6], point))


def _factors(wire: Any, cross: Any, dot: Any, a: Any, b: Any) -> tuple[Any, Any, Any, Any]:
    """G, the parts of the gradient of ln G along a and b, and whether the point is clear of the wire.

    G = (|a| + |b|) / (|a||b| D), where D = |a||b| + a·b. Beside the wire that sum cancels, so it is
    taken as |a × b|² / (|a||b| + |a·b|) + (a·b + |a·b|), in which nothing is negative.
    """
    along = _offset(wire[3:6], wire[:3])
    total, product = a + b, a * b
    denominator = product + np.abs(dot)
    numerator = _dot(cross, cross) + denominator * (dot + np.abs(dot))
    shared = 1.0 / (product * numerator)
    g = total * denominator * shared

    # The gradient follows from 2D = (|a| + |b|)² - length².
    over_product = shared * numerator
    over_a, over_b = b * over_product, a * over_product
    common = g * product - 1.0 / total
    is_clear = numerator > ON_WIRE**2 * _dot(along, along)
    return g, (common + over_a) * over_a, (common + over_b) * over_b, is_clear


def _terms(wire: Any, point: Any, cross: Any, g: Any, along_a: Any, along_b: Any) -> tuple[Any, ...]:
    (ax, ay, az), (bx, by, bz) = _offset(wire[:3], point), _offset(wire[3:6], point)
    lx, ly, lz = _offset(wire[3:6], wire[:3])
    sx, sy, sz = along_a * ax + along_b * bx, along_a * ay + along_b * by, along_a * az + along_b * bz
    gu, gv, gw, gx, gy, gz = g * cross[0], g * cross[1], g * cross[2], g * lx, g * ly, g * lz
    return (
        gu, gv, gw,
        gu * sx, gu * sy - gz, gu * sz + gy,
        gv * sx + gz, gv * sy, gv * sz - gx,
        gw * sx - gy, gw * sy + gx, gw * sz,
    )  # fmt: skip
