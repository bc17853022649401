"""Which dots of a grid a curve touches. The cost of a long curve is one pass over its points."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ...decks.output.plots import Array
from .canvas import Whole

Dots = NDArray[np.bool_]

BRAILLE_ROWS, BRAILLE_COLUMNS = 4, 2
_BRAILLE_BITS = np.array([[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]])
BRAILLE_BLANK = 0x2800
_QUARTERS = np.array([0, *map(ord, "▘▝▀▖▌▞▛▗▚▐▜▄▙▟█")])
_STROKES_AT_ONCE = 4000


def scattered(across: Array, down: Array, shape: tuple[int, int]) -> Dots:
    """Positions count dots from the top left: dot 0 reaches from 0 to 1."""
    dots = np.zeros(shape, dtype=bool)
    inside = (across >= 0) & (across < shape[1]) & (down >= 0) & (down < shape[0])
    dots[down[inside].astype(int), across[inside].astype(int)] = True
    return dots


def joined(across: Array, down: Array, shape: tuple[int, int]) -> Dots:
    """The points and the strokes between them, but none to or from a gap."""
    dots = scattered(across, down, shape)
    if len(across) > 8 * shape[1]:
        across, down = _envelope(across, down)
    start, end = _clipped(np.array([across, down]), shape)
    if start.shape[1] > _STROKES_AT_ONCE:
        sizes = (shape[1] + 1, shape[0] + 1) * 2
        distinct = np.unique(np.ravel_multi_index(tuple(np.vstack([start, end]).astype(int)), sizes))
        start, end = np.split(np.array(np.unravel_index(distinct, sizes)) + 0.5, 2)
    for first in range(0, start.shape[1], _STROKES_AT_ONCE):
        batch = np.s_[:, first : first + _STROKES_AT_ONCE]
        dots |= scattered(*_along(start[batch], end[batch]), shape)
    return dots


def between(upper: Dots, lower: Dots) -> Dots:
    """The dots from one edge of a band to the other, in each column that both reach."""
    edges = upper | lower
    spanned = np.maximum.accumulate(edges) & np.maximum.accumulate(edges[::-1])[::-1]
    filled: Dots = spanned & upper.any(axis=0) & lower.any(axis=0)
    return filled


def braille(dots: Dots) -> Whole:
    """The pattern of each cell, to be added to `BRAILLE_BLANK`."""
    patterns = np.zeros((dots.shape[0] // BRAILLE_ROWS, dots.shape[1] // BRAILLE_COLUMNS), dtype=int)
    for (row, column), bit in np.ndenumerate(_BRAILLE_BITS):
        patterns += bit * dots[row::BRAILLE_ROWS, column::BRAILLE_COLUMNS]
    return patterns


def quarters(dots: Dots) -> Whole:
    """For each cell, the block character that fills those of its quarters that hold a dot, or 0."""
    patterns = braille(dots)
    bits = _BRAILLE_BITS.reshape(2, 2, BRAILLE_COLUMNS).sum(axis=1).flat
    return np.asarray(_QUARTERS[sum((patterns & bit > 0) << place for place, bit in enumerate(bits))])


def is_braille(characters: NDArray[np.integer]) -> Dots:
    return np.asarray(characters >> 8 == BRAILLE_BLANK >> 8)


def dashed(dots: Dots, length: int) -> Dots:
    """Every other `length` dots of a curve, counted along it from left to right."""
    columns, rows = np.nonzero(dots.T)
    left_out = np.arange(len(rows)) // length % 2 == 1
    dots[rows[left_out], columns[left_out]] = False
    return dots


def _envelope(across: Array, down: Array) -> tuple[Array, Array]:
    """Of each run of points in one column of dots, the first, the highest, the lowest and the last."""
    column = np.where(np.isnan(down), np.nan, np.floor(across))
    starts = np.flatnonzero(np.concatenate([[True], column[1:] != column[:-1]]))
    if 4 * len(starts) > len(across):
        return across, down
    ends = np.append(starts[1:], len(across)) - 1
    extremes = np.minimum.reduceat(down, starts), np.maximum.reduceat(down, starts)
    return (
        np.column_stack([across[starts], across[starts], across[ends], across[ends]]).ravel(),
        np.column_stack([down[starts], *extremes, down[ends]]).ravel(),
    )


def _clipped(points: Array, shape: tuple[int, int]) -> tuple[Array, Array]:
    """The starts and ends of the parts of the strokes that are on the grid (Liang and Barsky)."""
    start, reach, limits = points[:, :-1], np.diff(points), np.array([[shape[1]], [shape[0]]])
    with np.errstate(all="ignore"):
        divisor = np.where(reach == 0, 1e-300, reach)
        crossings = -start / divisor, (limits - start) / divisor
        enters = np.maximum(np.minimum(*crossings).max(axis=0), 0)
        leaves = np.minimum(np.maximum(*crossings).min(axis=0), 1)
    kept = enters <= leaves
    start, reach = start[:, kept], reach[:, kept]
    return np.clip(start + enters[kept] * reach, 0, limits), np.clip(start + leaves[kept] * reach, 0, limits)


def _along(start: Array, end: Array) -> tuple[Array, Array]:
    counts = np.ceil(np.abs(end - start).max(axis=0)).astype(int) + 1
    stroke = np.repeat(np.arange(len(counts)), counts)
    place = np.arange(len(stroke)) - (np.cumsum(counts) - counts)[stroke]
    share = place / np.maximum(counts - 1, 1)[stroke]
    across, down = start[:, stroke] + share * (end - start)[:, stroke]
    return across, down
