"""Summing many sources at many points: by NumPy when that is soonest done, else compiled on all cores."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, partial
from queue import Empty, SimpleQueue
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..compilation import compile_loop, is_loaded
from . import blocks
from .blocks import BLOCK, LANES
from .wires import Array

if TYPE_CHECKING:
    from concurrent.futures import ThreadPoolExecutor

# In sources × points. Below the first, NumPy is done before the compiler would have loaded.
WORTH_COMPILING = 3_000_000
_WORTH_A_THREAD = 40_000
_MOST_IN_A_SHARE = 1_000_000
# Sized for the processor's cache.
_NUMPY_PAIRS = 4096
# A batch takes a tenth of a second or so, and its arrays stay small.
_BATCH_PAIRS = 50_000_000
_BATCH_POINTS = 32_768

_OPTIONS = {"error_model": "numpy", "fastmath": {"contract"}, "forceinline": True}


@dataclass
class Kernel:
    """One kind of source. Each is a row of a table, whose last column is its current.

    `terms` takes a row and a point. `loop` takes the table, a scale for its currents, the points, the
    sums, and the range of points to fill.
    """

    terms: Callable[[Any, Any], tuple[Any, ...]]
    loop: Callable[[Array, float, Array, Array, int, int], None]
    _pairs_asked: int = 0

    def sums(self, table: Array, scale: float, points: Array, terms: int, compiled: bool | None) -> Array:
        """The first so many `terms`, as `[term, point]`; NaN on a source.

        Left to itself, it compiles once this process has asked for enough work to repay that.
        """
        if compiled is None:
            self._pairs_asked += len(table) * len(points)
            compiled = is_loaded(self.loop) or self._pairs_asked >= WORTH_COMPILING
        sums = np.empty((terms, len(points)))
        (_sum_compiled if compiled else _sum_with_numpy)(self, table, float(scale), points, sums)
        return sums


def checked_points(points: ArrayLike) -> Array:
    """In the one form that the loops are compiled for."""
    array: Array = np.require(points, float, ["C", "A", "W", "E"])
    if array.shape[-1:] != (3,):
        raise ValueError(f"points must have shape (..., 3), not {array.shape}")
    return array


def points_in_a_batch(sources: int) -> int:
    """For callers that report progress between sums."""
    return min(max(_BATCH_PAIRS // max(sources, 1), 1), _BATCH_POINTS)


def field_and_gradient_of(sums: Array, points_shape: tuple[int, ...]) -> tuple[Array, Array]:
    return sums[:3].T.reshape(points_shape), sums[3:].T.reshape(*points_shape, 3)


def _sum_with_numpy(kernel: Kernel, table: Array, scale: float, points: Array, sums: Array) -> None:
    columns = np.array(table.T, order="C")
    columns[-1] *= scale
    source, coordinates = tuple(columns[:, None, :]), np.ascontiguousarray(points.T)
    step = max(_NUMPY_PAIRS // max(len(table), 1), 1)
    with np.errstate(all="ignore"):
        for start in range(0, len(points), step):
            terms = kernel.terms(source, tuple(coordinates[:, start : start + step, None]))
            sums[:, start : start + step] = np.array(terms[: len(sums)]).sum(axis=2)
    sums[:, ~np.isfinite(sums[0])] = np.nan


def _sum_compiled(kernel: Kernel, table: Array, scale: float, points: Array, sums: Array) -> None:
    sources, count, arguments = len(table), len(points), (table, scale, points, sums)
    helpers = [blocks, sys.modules[kernel.loop.__module__]]
    code = compile_loop(kernel.loop, (*arguments, 0, count), helpers, **_OPTIONS)
    # Fetching a point and storing its sums cost as much as a few sources.
    work = (sources + 2) * count
    if work < 2 * _WORTH_A_THREAD:
        code(*arguments, 0, count)
        return
    threads = min(_cores(), work // _WORTH_A_THREAD)
    if count > LANES:
        even = LANES * -(-count // (threads * LANES))
        step = min(even, BLOCK * (count * _MOST_IN_A_SHARE // work // BLOCK + 1))
        starts = range(0, count, step)
        _share_out([partial(code, *arguments, it, min(it + step, count)) for it in starts], threads)
        return
    # Too few points to share. The sources are parted in one way on any machine, so that rounding is alike.
    parts = np.array_split(table, work // _WORTH_A_THREAD * 2)
    subtotals = np.empty((len(parts), *sums.shape))
    pairs = zip(parts, subtotals, strict=True)
    _share_out([partial(code, part, scale, points, subtotal, 0, count) for part, subtotal in pairs], threads)
    subtotals.sum(axis=0, out=sums)


def _share_out(shares: Sequence[Callable[[], None]], threads: int) -> None:
    """Threads take shares as they come free, so a core that is busy elsewhere holds up little."""
    waiting = SimpleQueue[Callable[[], None]]()
    for share in shares:
        waiting.put(share)

    def take_shares() -> None:
        with suppress(Empty):
            while True:
                waiting.get_nowait()()

    others = [_pool(os.getpid()).submit(take_shares) for _ in range(threads - 1)]
    try:
        take_shares()
    finally:
        # After Ctrl+C, leave the other threads nothing more to take.
        with suppress(Empty):
            while True:
                waiting.get_nowait()
    for other in others:
        if not other.cancel():
            other.result()


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@cache
def _pool(_process: int) -> ThreadPoolExecutor:
    """Kept, as starting threads takes as long as a small sum. A forked process needs its own."""
    from concurrent.futures import ThreadPoolExecutor

    return ThreadPoolExecutor(_cores(), "wire field")
