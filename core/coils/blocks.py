"""The buffer in which a compiled loop sums a block of points.

It has a row for x, y and z, then one for each term. One flat buffer with constant offsets proves to the
compiler that nothing overlaps, so that it takes several columns in each instruction.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from .wires import Array

# B, then dB_i/dx_j row by row.
FIELD_TERMS = 3
TERMS = 12

# Sized for the processor's cache.
BLOCK = 128
# Points in one of the processor's vectors.
LANES = 4
# Where a loop's own rows may start.
SPARE = (3 + TERMS) * BLOCK

# In the unit of the coordinates. Closer than this, their rounding would show in the printed digits.
ON_WIRE = 1e-9


def load_points(work: Array, points: Array, terms: int) -> None:
    for n in range(len(points)):
        work[n], work[BLOCK + n], work[2 * BLOCK + n] = triple_in(points, n, 0)
    sums = work[3 * BLOCK :]
    for n in range(terms * BLOCK):
        sums[n] = 0.0


def triple_in(table: Array, row: int, column: int) -> tuple[float, float, float]:
    """Not by a view of the row, whose count of references the cores would contend for."""
    return table[row, column], table[row, column + 1], table[row, column + 2]


def point_in(work: Array, n: int) -> tuple[float, float, float]:
    return work[n], work[BLOCK + n], work[2 * BLOCK + n]


def add_field(work: Array, n: int, terms: Any) -> None:
    # Spelled out, because a loop over a tuple keeps the compiler from vectorising.
    work[3 * BLOCK + n] += terms[0]
    work[4 * BLOCK + n] += terms[1]
    work[5 * BLOCK + n] += terms[2]


def add_field_and_gradient(work: Array, n: int, terms: Any) -> None:
    add_field(work, n, terms)
    work[6 * BLOCK + n] += terms[3]
    work[7 * BLOCK + n] += terms[4]
    work[8 * BLOCK + n] += terms[5]
    work[9 * BLOCK + n] += terms[6]
    work[10 * BLOCK + n] += terms[7]
    work[11 * BLOCK + n] += terms[8]
    work[12 * BLOCK + n] += terms[9]
    work[13 * BLOCK + n] += terms[10]
    work[14 * BLOCK + n] += terms[11]


def store_sums(work: Array, sums: Array, start: int, count: int) -> None:
    """A point whose field is not finite gets NaN in every term."""
    for term in range(len(sums)):
        found, summed = sums[term, start:], work[(3 + term) * BLOCK :]
        for n in range(count):
            found[n] = summed[n] if abs(work[3 * BLOCK + n]) < np.inf else np.nan
