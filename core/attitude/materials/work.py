"""Following a list of fields with a model whose curves no fixed rule integrates exactly."""

from __future__ import annotations

import math

from ..vectors import Array
from .memory import TOP, Packed
from .tracing import flux_at, move_to

# Columns of the rows that `follow` fills.
TRACED_FLUX, REVERSALS, WORK = range(3)

# A short rod's loop is a thousand times thinner than it is long, and its area is what is wanted.
_TOLERANCE = 1e-8
_SHORTEST_SHARE = 1e-5
_OUTER, _INNER = math.sqrt(2 / 3), math.sqrt(1 / 5)
_NODES = (-_OUTER, -_INNER, 0.0, _INNER, _OUTER, 1.0)
_FINE = (432 / 1470, 625 / 1470, 672 / 1470, 625 / 1470, 432 / 1470, 77 / 1470)
_COARSE = (0.0, 5 / 6, 0.0, 5 / 6, 0.0, 1 / 6)


def work_to(material: Packed, stack: Array, status: Array, begin: float, end: float, first: float) -> float:
    """-∫B dH from where the rod is, with the flux `first`, by Lobatto's four points and Kronrod's seven.

    Both rules take in the ends, so they cannot miss the quick turn that follows a reversal.
    """
    whole = end - begin
    allowed = _TOLERANCE * (abs(flux_at(material, stack, status, end) - first) + 1e-5 * abs(first))
    done, share, total, before = 0.0, 1.0, 0.0, 0.0
    while done < 1:
        share = min(share, 1 - done)
        fine, coarse, flux = _FINE[5] * before, _COARSE[5] * before, 0.0
        for node in range(6):
            field = begin + whole * (done + share * (1 + _NODES[node]) / 2)
            flux = flux_at(material, stack, status, field) - first
            fine += _FINE[node] * flux
            coarse += _COARSE[node] * flux
        error = abs(fine - coarse) * share / 2
        if error > allowed and share > _SHORTEST_SHARE:
            share /= 2
        else:
            done, total, before = done + share, total + fine * share / 2, flux
            share *= 2 if error < allowed / 30 else 1
    return -whole * (first + total)


def follow(material: Packed, stack: Array, status: Array, fields: Array, rows: Array) -> None:
    """From `fields[0]`, where the rod is, fill a row for each other field. Each may add a reversal."""
    for index in range(1, len(fields)):
        begin, end = fields[index - 1], fields[index]
        rows[index, WORK] = work_to(material, stack, status, begin, end, rows[index - 1, TRACED_FLUX])
        move_to(material, stack, status, end)
        rows[index, TRACED_FLUX] = flux_at(material, stack, status, end)
        rows[index, REVERSALS] = status[TOP]
