"""A setup with its choices made: the coils, their working volume, and the field at its centre."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .....core.coils.si.circuits import CoilSystem
from .....core.coils.si.uniformity import Box
from .....core.coils.wires import Array
from .figures import FieldUnit
from .setup import Setup

# What is zero by symmetry is left at about these shares of the field nearby, and of the field at its point.
_NOISE_NEARBY = 1e-13
_NOISE_AT_A_POINT = 1e-11
# Beside the field nearby, a field this weak is no measure of uniformity.
_NULL = 1e-8


def round_up(value: float) -> float:
    power = 10.0 ** math.floor(math.log10(value))
    return next(
        float(f"{size * power:.3g}")
        for size in (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)
        if size * power >= value * (1 - 1e-9)
    )


def working_volume(setup: Setup, pieces: Array) -> Box:
    """Unless it is given: at the conductors' centroid, and about a quarter as wide as the room there."""
    centre_m, extent_m = setup.centre_m, float(np.ptp(pieces.reshape(-1, 3), axis=0).max())
    if centre_m is None:
        lengths = np.linalg.norm(pieces[:, 1] - pieces[:, 0], axis=1)
        centroid_m = np.average(pieces.mean(axis=1), axis=0, weights=lengths)
        centre_m = centroid_m.round(8 - math.floor(math.log10(extent_m))) + 0.0
    if setup.sides_m is not None:
        return Box(centre_m, setup.sides_m)
    free_m = Box(centre_m, np.ones(3)).free_scale(pieces)
    return Box(centre_m, np.full(3, round_up((free_m if free_m > 1e-6 * extent_m else extent_m) / 5)))


@dataclass(frozen=True)
class Scene:
    setup: Setup
    system: CoilSystem
    box: Box

    @cached_property
    def pieces(self) -> Array:
        """Of all the circuits, with current or not."""
        return np.concatenate([circuit.outline for circuit in self.system.circuits])

    @cached_property
    def reach_m(self) -> Array:
        """How far the coils and the working volume go from the centre, along each axis."""
        reach: Array = np.maximum(
            np.abs(self.pieces - self.box.centre_m).max(axis=(0, 1)), self.box.sides_m / 2
        )
        return reach

    @cached_property
    def free_side_m(self) -> float:
        """Of the largest cube about the centre that holds no current."""
        return min(Box(self.box.centre_m, np.ones(3)).free_scale(self.system.outline), 2 * self.reach_m.max())

    @cached_property
    def nearby_t(self) -> float:
        """The size of the field around the centre, which may itself be a null."""
        ways = np.array([(1, 0.3, 0.5), (-0.4, 1, 0.2), (0.1, -0.6, -1)])
        fields = self.system.field_t(self.box.centre_m + ways * (self.free_side_m or self.reach_m.max()) / 4)
        return float(np.nan_to_num(np.linalg.norm(fields, axis=1)).max())

    @cached_property
    def centre_t(self) -> Array:
        return self.system.field_t(self.box.centre_m)

    @cached_property
    def reference_t(self) -> float:
        """The field from which deviations are measured; NaN if the centre has none."""
        strength = float(np.linalg.norm(self.centre_t))
        return strength if strength > _NULL * self.nearby_t else math.nan

    @cached_property
    def unit(self) -> FieldUnit:
        return FieldUnit.to_suit(self.nearby_t if math.isnan(self.reference_t) else self.reference_t)

    def deviation_percent(self, field_t: Array) -> Array:
        share = np.linalg.norm(field_t - self.centre_t, axis=-1) / self.reference_t
        return np.where(share < _NOISE_AT_A_POINT, 0.0, 100 * share)

    def noise_t(self, field_t: Array) -> Array:
        """For each point, the size below which a component is rounding noise."""
        noise: Array = np.maximum(
            _NOISE_AT_A_POINT * np.linalg.norm(field_t, axis=-1), _NOISE_NEARBY * self.nearby_t
        )
        return noise

    def without_noise(self, field_t: Array) -> Array:
        return np.where(np.abs(field_t) < self.noise_t(field_t)[..., None], 0.0, field_t)
