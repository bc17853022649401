"""Least squares for the positions of dipoles, with their moments solved for at every step.

This is variable projection (Golub and Pereyra 1973) with Kaufman's Jacobian (1975).
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from .dipoles import field_per_moment, field_per_shift, probe_places
from .probe import Array, Probe, angle_keys, group_means, mean_angles_deg

# Two dipoles at one place have no separate moments.
_SINGULAR = 1e-10
BIN_DEG = 5.0
# A levelled probe has lost a steady field of about this size. With no bound, a huge Z moment would fit noise.
_STEADY_FIELD_PER_SWING = 10


class Solution(NamedTuple):
    """`residuals` are in units of the noise; `span` is an orthonormal basis of what moments can explain."""

    positions_m: Array
    moments: Array
    residuals: Array
    span: Array

    @property
    def chi_square(self) -> float:
        return float(self.residuals @ self.residuals)


@dataclass(frozen=True)
class Readings:
    """Every probe's readings together. `whitened` makes their errors independent and of unit size.

    `shared` holds, for each probe with a background, its rows, the patterns in which the background's
    error appears, and how much of each pattern to take away. If any sensor is set back, `points_m` has a
    row for each axis of each reading.
    """

    points_m: Array
    weighted_axes: Array
    weighted_field: Array
    shared: Sequence[tuple[slice, Array, Array]] = field(default_factory=list)

    @classmethod
    def of(cls, probes: Sequence[Probe], noise_nt: Array, *, binned: bool = False) -> Readings:
        """With `binned`, readings at nearly the same angle are averaged, which is enough for a search."""
        points, axes, fields, shared = [], [], [], []
        start, has_setbacks = 0, any(any(probe.setback_m) for probe in probes)
        for probe, noise in zip(probes, noise_nt, strict=True):
            azimuth, values, errors = probe.azimuth_deg, np.asarray(probe.field_nt), probe.shared_errors
            if probe.is_levelled:
                unknown = _STEADY_FIELD_PER_SWING * probe.rms_nt / noise.min()
                errors = np.column_stack([errors, np.full(len(values), unknown)])
            gain = np.ones((len(values), 1))
            if binned:
                group = np.unique(angle_keys(azimuth, BIN_DEG), return_inverse=True)[1]
                azimuth, values = mean_angles_deg(group, azimuth), group_means(group, values)
                gain = np.sqrt(np.bincount(group))[:, None]
                errors = group_means(group, errors) * gain
            at, frames = probe_places(probe.radius_m, azimuth, probe.height_m)
            setbacks = np.array(probe.setback_m)[:, None] * frames[:, :1]
            points.append((at[:, None] + setbacks).reshape(-1, 3) if has_setbacks else at)
            axes.append(frames * (gain / noise)[:, :, None])
            fields.append(values * gain / noise)
            if errors.size:
                patterns, sizes, _ = np.linalg.svd(errors, full_matrices=False)
                shared.append((slice(start, start + len(at)), patterns, 1 - 1 / np.hypot(1, sizes)))
            start += len(at)
        return cls(np.vstack(points), np.vstack(axes), np.vstack(fields), shared)

    def whitened(self, weighted: Array) -> Array:
        """[reading, axis, …] as [reading × axis, column]."""
        flat = weighted.reshape(len(weighted), -1).copy()
        for rows, patterns, shares in self.shared:
            flat[rows] -= patterns @ (shares[:, None] * (patterns.T @ flat[rows]))
        return flat.reshape(3 * len(flat), -1)

    def columns(self, tensors: Array) -> Array:
        """Derivatives of the field, [point, dipole, a, b], as three columns for each dipole."""
        by_point = tensors.transpose(0, 2, 1, 3).reshape(len(tensors), 3, -1)
        weighted = self.weighted_axes.reshape(len(tensors), -1, 3) @ by_point
        return self.whitened(weighted.reshape(len(self.weighted_axes), 3, -1))

    def solve_moments(self, positions_m: Array) -> Solution:
        design = self.columns(field_per_moment(self.points_m, positions_m))
        target = self.whitened(self.weighted_field)[:, 0]
        span, sizes, turn = np.linalg.svd(design, full_matrices=False)
        rank = int((sizes > _SINGULAR * sizes[0]).sum())
        along = span[:, :rank].T @ target
        moments = turn[:rank].T @ (along / sizes[:rank])
        return Solution(positions_m, moments.reshape(-1, 3), span[:, :rank] @ along - target, span[:, :rank])


def descend(
    readings: Readings, start_m: Array, body_radius_m: float, most_steps: int, on_step: Callable[[], None]
) -> Solution:
    """The nearest minimum of chi-square with every dipole inside the body, by Levenberg-Marquardt.

    The search is free in u, where the position is R sin|u| u / |u|, which never leaves the sphere.
    """
    from scipy.optimize import leastsq

    latest: dict[bytes, Solution] = {}

    def solved(free: Array) -> Solution:
        if free.tobytes() not in latest:
            on_step()
            rows = free.reshape(-1, 3)
            shrink = np.sinc(np.linalg.norm(rows, axis=1, keepdims=True) / np.pi)
            latest.clear()
            latest[free.tobytes()] = readings.solve_moments(body_radius_m * shrink * rows)
        return latest[free.tobytes()]

    def residuals(free: Array, /, *args: Any, **kwargs: Any) -> Array:
        return solved(free).residuals

    def jacobian(free: Array, /, *args: Any, **kwargs: Any) -> Array:
        positions, moments, _, span = solved(free)
        stretch = body_radius_m * _sphere_derivative(free.reshape(-1, 3))
        columns = readings.columns(field_per_shift(readings.points_m, positions, moments) @ stretch)
        return np.asarray(columns - span @ (span.T @ columns))

    share = np.clip(np.linalg.norm(start_m, axis=1, keepdims=True) / body_radius_m, 1e-12, 1)
    # A start on the wall could never leave it.
    free = start_m / body_radius_m * np.arcsin(np.minimum(share, 0.999)) / share
    found, *_ = leastsq(
        residuals,
        free.ravel(),
        Dfun=jacobian,
        full_output=True,
        ftol=1e-2 / len(readings.weighted_field) if most_steps < 100 else 1e-10,
        maxfev=most_steps,
        factor=0.5 / max(float(np.linalg.norm(free)), 1e-6),
        diag=np.ones(free.size),
    )
    return solved(found)


def _sphere_derivative(free: Array) -> Array:
    size = np.maximum(np.linalg.norm(free, axis=1), 1e-12)[:, None, None]
    along = free[:, :, None] * free[:, None, :] / size**2
    return np.asarray(np.cos(size) * along + np.sin(size) / size * (np.eye(3) - along))
