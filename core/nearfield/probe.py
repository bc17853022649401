"""One three-axis magnetometer's readings of a turning body, and the background under them."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass, replace

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

SAME_ANGLE_DEG = 0.01
FEWEST_ANGLES = 4
WIDEST_GAP_DEG = 180.0


@dataclass(frozen=True, eq=False)
class Probe:
    """Readings at `radius_m` from the axis of rotation, which is the body's z axis.

    `azimuth_deg` is the probe's direction in the body's frame, from +x toward +y. Each row of
    `field_nt` is (radial outward, tangential toward greater azimuth, up), free of background.
    `run` numbers the turn that each reading is from. `background_share[i, k]` is the error that
    reading i took from background k, in units of one reading's noise. `setback_m` is how much farther
    out each axis's sensor lies. A probe that `is_levelled` has lost its steady field, the body's included.
    """

    radius_m: float
    azimuth_deg: Array
    field_nt: Array
    _: KW_ONLY
    height_m: float = 0.0
    run: Indices | None = None
    background_share: Array | None = None
    setback_m: tuple[float, ...] = (0.0, 0.0, 0.0)
    is_levelled: bool = False

    def __post_init__(self) -> None:
        count = len(self.azimuth_deg)
        if np.shape(self.field_nt) != (count, 3):
            raise ValueError(f"field_nt must have shape ({count}, 3); it has {np.shape(self.field_nt)}")
        if not (self.radius_m > 0 and np.isfinite(self.field_nt).all()):
            raise ValueError("radius_m must be above zero, and field_nt finite")
        if distinct_angles(self.azimuth_deg) < FEWEST_ANGLES:
            raise ValueError(f"a probe needs at least {FEWEST_ANGLES} different angles")

    @property
    def runs(self) -> Indices:
        return np.zeros(len(self.azimuth_deg), np.intp) if self.run is None else np.asarray(self.run)

    @property
    def shared_errors(self) -> Array:
        count = len(self.azimuth_deg)
        return np.zeros((count, 0)) if self.background_share is None else self.background_share

    @property
    def axis_radii_m(self) -> Array:
        return np.asarray(self.radius_m + np.array(self.setback_m))

    def levelled(self) -> Probe:
        """Without its steady field, when that cannot be told from the room's."""
        return replace(self, field_nt=self.field_nt - self.field_nt.mean(axis=0), is_levelled=True)

    def remounted(self, axes: Array, azimuth_deg: float = 0.0) -> Probe:
        """With `axes`, a matrix of 0 and ±1, times each field, and moved round the table."""
        return replace(
            self,
            azimuth_deg=np.mod(self.azimuth_deg + azimuth_deg, 360),
            field_nt=self.field_nt @ axes.T,
            setback_m=tuple((np.abs(axes) @ self.setback_m).tolist()),
        )

    @property
    def rounding_step_nt(self) -> float:
        """The last decimal place in which the readings differ, or 0 if they are not rounded."""
        changes = np.diff(self.field_nt, axis=0)
        steps = 10.0 ** np.arange(3, -7, -1)
        steps = steps[steps < 1.001 * np.abs(changes).max()]
        return next(
            (float(it) for it in steps if np.allclose(changes / it, np.rint(changes / it), 0, 1e-3)), 0.0
        )

    @property
    def rms_nt(self) -> float:
        """The root mean square of the field's magnitude."""
        return float(np.linalg.norm(self.field_nt) / np.sqrt(len(self.field_nt)))


def angle_keys(angle_deg: Array, step_deg: float = SAME_ANGLE_DEG) -> Indices:
    """The same whole number for angles that round to the same step, so that 360° is 0°."""
    keys: Indices = np.rint(np.asarray(angle_deg) / step_deg).astype(np.intp) % round(360 / step_deg)
    return keys


def distinct_angles(angle_deg: Array) -> int:
    return len(np.unique(angle_keys(angle_deg)))


def widest_gap_deg(angle_deg: Array) -> float:
    around = np.sort(np.mod(angle_deg, 360))
    return float(np.diff(around, append=around[0] + 360).max())


def group_means(group: Indices, values: Array) -> Array:
    """The mean row of `values` for each group; groups are numbered from 0 with none missing."""
    counts = np.bincount(group)
    sums = np.zeros((len(counts), *values.shape[1:]))
    np.add.at(sums, group, values)
    return (sums.T / counts).T


def mean_angles_deg(group: Indices, angle_deg: Array) -> Array:
    """The mean direction of each group, from 0° up to 360°."""
    member = np.zeros(group.max() + 1)
    member[group] = angle_deg
    offsets = (angle_deg - member[group] + 180) % 360 - 180
    return np.mod(member + group_means(group, offsets), 360)


def drift_weights(times: Array, background_times: Array) -> Array:
    """How much of each background is in each reading: linear between two, and level beyond the ends."""
    order = np.argsort(background_times, kind="stable")
    weights = np.zeros((len(times), len(order)))
    for column, only_this in zip(order, np.eye(len(order)), strict=True):
        weights[:, column] = np.interp(times, background_times[order], only_this)
    return weights
