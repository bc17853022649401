"""The materials that need no polynomials. None is in the report. Fields are in oersted, flux in kilogauss."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..rods import GAUSS_PER_KILOGAUSS, external_field_oe
from ..vectors import Array
from . import memory
from .memory import Packed, pack
from .preisach import LAST_CORRECTION

# A model of cells has kinks, across which Newton's last correction is no better than its own size.
_CLOSE_SHARE_OF_A_CELL = 1e-9


@dataclass(frozen=True)
class LimitingLoop:
    """B = (2 Bs/π) atan(k (H ± Hc)), with k set by the remanence."""

    coercivity_oe: float
    remanence_kg: float
    saturation_kg: float

    def __post_init__(self) -> None:
        if not (0 < self.coercivity_oe < math.inf and 0 < self.remanence_kg < self.saturation_kg < math.inf):
            raise ValueError("wanted a coercivity above 0, and a remanence between 0 and saturation")

    @property
    def tip_field_oe(self) -> float:
        return math.inf

    @property
    def steepness_per_oe(self) -> float:
        return math.tan(math.pi / 2 * self.remanence_kg / self.saturation_kg) / self.coercivity_oe

    def descending_kg(self, field_oe: Array) -> Array:
        angle = np.arctan(self.steepness_per_oe * (field_oe + self.coercivity_oe))
        return 2 / math.pi * self.saturation_kg * angle

    def _constants(self) -> dict[int, float]:
        return {
            memory.COERCIVITY: self.coercivity_oe,
            memory.STEEPNESS: self.steepness_per_oe,
            memory.FLUX_PER_RAD: 2 / math.pi * self.saturation_kg,
        }


@dataclass(frozen=True)
class FlatleyRod(LimitingLoop):
    """A whole rod, by Flatley and Henretty's equation with q0 = 0 and p = 2.

    The figures already hold the rod's demagnetisation, and its moment is V B / μ0.
    """

    def packed(self, literal: bool = False) -> Packed:
        return pack({memory.MODEL: memory.FLATLEY, **self._constants()})


@dataclass(frozen=True)
class DataSheetPreisach(LimitingLoop):
    """The Preisach model of product density that has a material's limiting loop.

    `demagnetisation` is the rod's, in oersted per gauss.
    """

    demagnetisation: float = 0.0

    def packed(self, literal: bool = False) -> Packed:
        own = {
            memory.MODEL: memory.DATA_SHEET,
            memory.SHEAR: self.demagnetisation * GAUSS_PER_KILOGAUSS,
            memory.CLOSE_ENOUGH: LAST_CORRECTION / self.steepness_per_oe,
        }
        return pack(own | self._constants())


@dataclass(frozen=True)
class FittedPreisach:
    """A Preisach density that is even within each cell of a grid of inner fields, and a reversible part.

    `edges_oe` rise, and are symmetric about 0. `switched_kg[up, down]` is the flux that the iron gains
    from the switches that turn up within cell `up` and down within cell `down` ≤ `up`. `reversible_kg`
    is what it gains besides in crossing each cell. `demagnetisation` is the rod's, in oersted per gauss.
    """

    edges_oe: Array
    switched_kg: Array
    reversible_kg: Array
    demagnetisation: float = 0.0

    def __post_init__(self) -> None:
        if not ((np.diff(self.edges_oe) > 0).all() and np.array_equal(self.edges_oe, -self.edges_oe[::-1])):
            raise ValueError("wanted edges that rise and are symmetric about 0")
        if not ((self.switched_kg >= 0).all() and (self.reversible_kg >= 0).all()):
            raise ValueError("wanted no flux below 0, which would give out energy")

    @property
    def tip_flux_kg(self) -> float:
        return float(np.tril(self.switched_kg).sum() + self.reversible_kg.sum()) / 2

    @property
    def tip_field_oe(self) -> float:
        return float(external_field_oe(self.edges_oe[-1], np.array(self.tip_flux_kg), self.demagnetisation))

    def stretched(self, flux_factor: float, tip_field_oe: float) -> FittedPreisach:
        """The rod's loops scaled to a new tip, as `ReferenceCurves.stretched` scales them."""
        widen = tip_field_oe / self.tip_field_oe
        fluxes = flux_factor * self.switched_kg, flux_factor * self.reversible_kg
        return FittedPreisach(widen * self.edges_oe, *fluxes, self.demagnetisation * widen / flux_factor)

    def gained_kg(self, low_oe: Array, high_oe: Array) -> Array:
        """The rise in B from each reversal at the inner field `low_oe` up to `high_oe`."""
        ups, downs, within = cell_shares(self.edges_oe, low_oe, high_oe)
        apart = (ups @ np.tril(self.switched_kg, -1) * downs).sum(axis=1)
        return np.asarray(apart + within**2 @ self.switched_kg.diagonal() + within @ self.reversible_kg)

    def packed(self, literal: bool = False) -> Packed:
        edges = self.edges_oe
        gains = self.gained_kg(np.repeat(edges, len(edges)), np.tile(edges, len(edges)))
        constants = {
            memory.MODEL: memory.CELLS,
            memory.SHEAR: self.demagnetisation * GAUSS_PER_KILOGAUSS,
            memory.CLOSE_ENOUGH: _CLOSE_SHARE_OF_A_CELL * float(np.diff(edges).min()),
            memory.CELL_COUNT: len(edges) - 1,
        }
        triangles = np.append(self.switched_kg.diagonal(), 0)
        return pack(constants, np.vstack([edges, triangles, gains.reshape(len(edges), -1)]))


def cell_shares(edges_oe: Array, low_oe: Array, high_oe: Array) -> tuple[Array, Array, Array]:
    """For each pair of fields, the share of each cell that is below the high, above the low, and both."""
    widths = np.diff(edges_oe)
    ups = ((high_oe[:, None] - edges_oe[:-1]) / widths).clip(0, 1)
    downs = ((edges_oe[1:] - low_oe[:, None]) / widths).clip(0, 1)
    return ups, downs, np.maximum(ups + downs - 1, 0)


def distinct_cells(count: int) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """`up` and `down` of one cell of each pair that a turn about the origin exchanges."""
    up, down = np.tril_indices(count)
    kept = up + down >= count - 1
    return up[kept], down[kept]


def symmetric_preisach(edges_oe: Array, fluxes_kg: Array, demagnetisation: float = 0.0) -> FittedPreisach:
    """From the reversible flux of each cell above 0, followed by the flux of the `distinct_cells`."""
    count = len(edges_oe) - 1
    reversible, switched = fluxes_kg[: count // 2], np.zeros((count, count))
    up, down = distinct_cells(count)
    switched[up, down] = switched[count - 1 - down, count - 1 - up] = fluxes_kg[count // 2 :]
    return FittedPreisach(edges_oe, switched, np.concatenate([reversible[::-1], reversible]), demagnetisation)


def distinct_fluxes_kg(model: FittedPreisach) -> Array:
    """The inverse of `symmetric_preisach`."""
    count = len(model.reversible_kg)
    return np.concatenate([model.reversible_kg[count // 2 :], model.switched_kg[distinct_cells(count)]])
