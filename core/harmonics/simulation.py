"""Simulated measurements, with the errors and the random numbers of 1973."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from .grid import Grid, unit_vectors
from .multipole import Multipole
from .units import Array

_MODULUS = 2**48
_MULTIPLIER = 0o553645
_FIRST_STATE = 0o1274321477413155
_POINTS_AT_ONCE = 16_384


class RandomStream:
    """RANF of the CDC 6400: the 1973 stream, or with a `seed` the same generator started elsewhere."""

    def __init__(self, seed: int | None = None) -> None:
        self._state = _FIRST_STATE
        if seed is not None:
            import hashlib

            # Hashed, since neighbouring states give streams that are multiples of each other.
            self._state = int.from_bytes(hashlib.sha256(str(seed).encode()).digest()[:6], "big") | 1

    def draw(self, count: int) -> Array:
        """The next `count` numbers between 0 and 1."""
        # Products wrap at 2^64, which leaves their low 48 bits right.
        powers = np.cumprod(np.full(count, _MULTIPLIER, dtype=np.uint64))
        states = powers * np.uint64(self._state) % np.uint64(_MODULUS)
        self._state = self._state * pow(_MULTIPLIER, count, _MODULUS) % _MODULUS
        shares: Array = states.astype(float) / _MODULUS
        return shares


def simulate(
    multipoles: Sequence[Multipole],
    grid: Grid,
    *,
    field_error_gamma: float = 0,
    angle_error_deg: float = 0,
    offset_gamma: float = 0,
    stream: RandomStream | None = None,
    progress: Callable[[float], None] | None = None,
) -> Array:
    """The normal field in gammas on the grid, with errors spread evenly within ± each bound (EG, EA, ED).

    Numbers are drawn in the order of SA4024, and even when an error is zero.
    """
    stream = stream or RandomStream()
    angle_draws = 2 * stream.draw(grid.curves * (grid.points + 1)).reshape(grid.curves, -1) - 1
    field_draws = 2 * stream.draw(grid.curves * grid.points) - 1
    slips_rad = np.radians(angle_error_deg) * angle_draws
    directions = unit_vectors(
        grid.longitudes_rad[:, None] + slips_rad[:, :1], grid.colatitudes_rad + slips_rad[:, 1:]
    ).reshape(-1, 3)
    field = offset_gamma + field_error_gamma * field_draws
    for start in range(0, len(field), _POINTS_AT_ONCE):
        block = directions[start : start + _POINTS_AT_ONCE]
        for done, multipole in enumerate(multipoles):
            if progress:
                progress((start + len(block) * done / len(multipoles)) / len(field))
            field[start : start + len(block)] += np.sum(
                multipole.field(grid.radius_in * block) * block, axis=1
            )
    return field.reshape(grid.curves, grid.points)
