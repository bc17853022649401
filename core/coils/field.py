"""The field of many wires at many points."""

from __future__ import annotations

import os
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..compilation import compile_loop
from . import biot_savart
from .biot_savart import COMPILED_POINTS, TERMS, sum_in_blocks, sum_with_numpy
from .wires import METRES_PER_INCH, VACUUM_PERMEABILITY, Array, Wires, live_table

# In wires × points. Below the first, NumPy is done before the compiler would have loaded.
WORTH_COMPILING = 3_000_000
_PAIRS_PER_SHARE = 200_000

_GAUSS_PER_TESLA = 1e4


class WireField(NamedTuple):
    """`field_gauss[..., i]` is B_i, and `gradient_gauss_per_in[..., i, j]` is dB_i/dx_j."""

    field_gauss: Array
    gradient_gauss_per_in: Array


def wire_field(
    wires: Wires,
    points_in: ArrayLike,
    *,
    permeability_h_per_m: float = VACUUM_PERMEABILITY,
    compiled: bool | None = None,
) -> WireField:
    """B = μ/4π Σ I ∫ dl × r / r³ and its gradient (equations A-22, A-23), at points of shape (..., 3).

    A point on a wire gives NaN. Large problems run as compiled code on all cores; `compiled` forces
    the choice.
    """
    points = np.asarray(points_in, dtype=float)
    if points.shape[-1:] != (3,):
        raise ValueError(f"points must have shape (..., 3), not {points.shape}")
    coordinates = np.array(points.reshape(-1, 3).T, order="C")
    scale = permeability_h_per_m / (4 * np.pi) * _GAUSS_PER_TESLA / METRES_PER_INCH
    table = np.multiply(live_table(wires), (1, 1, 1, 1, 1, 1, scale), order="C")
    count = coordinates.shape[1]
    sums = np.empty((TERMS, count))
    if compiled or (compiled is None and len(table) * count >= WORTH_COMPILING):
        _sum_on_all_cores(table, coordinates, sums)
    else:
        sum_with_numpy(table, coordinates, sums, 0, count)
    sums[:, ~np.isfinite(sums[0])] = np.nan
    return WireField(sums[:3].T.reshape(points.shape), sums[3:].T.reshape(*points.shape, 3))


def _sum_on_all_cores(table: Array, coordinates: Array, sums: Array) -> None:
    count = coordinates.shape[1]
    arguments = table, coordinates, sums, 0, count
    options = {"error_model": "numpy", "fastmath": {"contract"}, "forceinline": True}
    summation = compile_loop(sum_in_blocks, arguments, [biot_savart], **options)
    step = COMPILED_POINTS * (_PAIRS_PER_SHARE // (COMPILED_POINTS * max(len(table), 1)) + 1)
    if count <= step:
        summation(table, coordinates, sums, 0, count)
        return
    from concurrent.futures import ThreadPoolExecutor

    # Threads take shares as they come free, so a core that is busy elsewhere holds up little.
    starts = SimpleQueue[int]()
    for start in range(0, count, step):
        starts.put(start)

    def take_shares() -> None:
        with suppress(Empty):
            while True:
                start = starts.get_nowait()
                summation(table, coordinates, sums, start, min(start + step, count))

    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with ThreadPoolExecutor(cores) as pool:
        others = [pool.submit(take_shares) for _ in range(min(cores, starts.qsize()) - 1)]
        try:
            take_shares()
        finally:
            # After Ctrl+C, leave the other threads nothing more to take.
            with suppress(Empty):
                while True:
                    starts.get_nowait()
        for other in others:
            other.result()
