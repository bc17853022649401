"""Fourier coefficients of each probe's readings, and the noise that is left beside them.

B(θ) = DC + Σ C_m cos mθ + S_m sin mθ, fitted by least squares. For even angles this is the sum in
Harris, "Near-Field Magnetic Dipole Moment Analysis" (NASA GSFC), with 360° not counted twice.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .probe import Array, Probe, distinct_angles
from .uncertainty import pooled

HARMONICS = 4
TERMS = 2 * HARMONICS + 1
DC, COS_1, SIN_1 = 0, 1, 2
RADIAL, TANGENTIAL, VERTICAL = 0, 1, 2

# Harmonics past the fourth are fitted and dropped, or they would pass for noise and leak across gaps.
_MOST_HARMONICS = 24
# What a harmonic's six coefficients must take off chi-square to count; noise does so once in 160 times.
_HARMONIC_PENALTY = 18
_WORST_CONDITION = 1e7
# Computed fields have no noise, but every weight needs some.
_LEAST_RELATIVE_NOISE = 1e-9
_LEAST_NOISE_NT = 1e-15


@dataclass(frozen=True)
class Fourier:
    """Arrays are [probe, axis, term] in nT, with terms DC, C1, S1, … C4, S4.

    NaN is a term that the angles cannot fix, or that was levelled. `by_run` has the runs first, and only
    those that every probe has in full.
    `deviation` is the standard deviation over them, NaN with fewer than two.
    `error` is the standard error that the noise gives a coefficient, and `run_error` the deviation
    that it alone would give. `noise_nt` is [probe, axis], with `freedom` degrees of freedom.
    """

    probes: Sequence[Probe]
    coefficients: Array
    error: Array
    by_run: Array
    deviation: Array
    run_error: Array
    noise_nt: Array
    freedom: float
    residuals_nt: Sequence[Array]

    @property
    def radii_m(self) -> Array:
        return np.array([probe.radius_m for probe in self.probes], dtype=float)

    def axis_radii_m(self, axis: int) -> Array:
        return np.array([probe.axis_radii_m[axis] for probe in self.probes])

    @property
    def weighting_deviation(self) -> Array:
        """The paper's σ: 1 for a single run. The floor keeps runs that agree by chance from ruling."""
        if len(self.by_run) < 2:
            return np.ones_like(self.coefficients)
        return np.fmax(self.deviation, self.run_error)


class _Series(NamedTuple):
    """One probe's fit. The gains turn the noise's variance into a coefficient's."""

    coefficients: Array
    gain: Array
    by_run: dict[int, Array]
    run_gain: Array
    residuals: Array
    variance: Array
    freedom: int


def fourier_basis(azimuth_deg: Array, harmonics: int = HARMONICS) -> Array:
    """A row for each angle: 1, cos θ, sin θ, cos 2θ, …"""
    phases = np.radians(azimuth_deg)[:, None] * np.arange(1, harmonics + 1)
    waves = np.stack([np.cos(phases), np.sin(phases)], axis=2).reshape(len(phases), 2 * harmonics)
    return np.column_stack([np.ones(len(phases)), waves])


def fourier_analysis(probes: Sequence[Probe], progress: Callable[[float], None] | None = None) -> Fourier:
    """Coefficients to fourth order for every probe and axis, at any angles."""
    fits = []
    for probe in probes:
        fits.append(_fit(probe))
        if progress:
            progress(len(fits) / len(probes))
    floors = [[max(_LEAST_RELATIVE_NOISE * probe.rms_nt, _LEAST_NOISE_NT) ** 2] for probe in probes]
    variance, freedom = pooled(
        np.maximum([fit.variance for fit in fits], floors), np.array([[fit.freedom] * 3 for fit in fits])
    )
    noise = np.sqrt(variance)
    runs = sorted(set.intersection(*(set(fit.by_run) for fit in fits)))
    coefficients = np.array([fit.coefficients for fit in fits])
    by_run = np.array([[fit.by_run[run] for fit in fits] for run in runs]).reshape(-1, *coefficients.shape)
    error = noise[:, :, None] * np.sqrt([fit.gain for fit in fits])[:, None]
    is_levelled = np.array([probe.is_levelled for probe in probes])
    coefficients[is_levelled, :, DC] = error[is_levelled, :, DC] = by_run[:, is_levelled, :, DC] = np.nan
    return Fourier(
        probes,
        coefficients,
        error,
        by_run,
        by_run.std(axis=0, ddof=1) if len(runs) > 1 else np.full_like(coefficients, np.nan),
        noise[:, :, None] * np.sqrt([fit.run_gain for fit in fits])[:, None],
        noise,
        freedom,
        [fit.residuals for fit in fits],
    )


def _fit(probe: Probe) -> _Series:
    field, shared = np.asarray(probe.field_nt, dtype=float), probe.shared_errors
    basis = fourier_basis(probe.azimuth_deg, _harmonics_present(probe))
    kept = min(TERMS, basis.shape[1])
    solver = np.linalg.pinv(basis)
    coefficients = solver @ field
    residuals = field - basis @ coefficients
    by_run, own_gains, shared_parts = {}, [], []
    for run in np.unique(probe.runs).tolist():
        rows = probe.runs == run
        if rows.sum() > kept and np.linalg.cond(basis[rows, :kept]) < _WORST_CONDITION:
            run_solver = np.linalg.pinv(basis[rows, :kept])
            change = run_solver @ residuals[rows]
            residuals[rows] -= basis[rows, :kept] @ change
            by_run[run] = _padded((coefficients[:kept] + change).T)
            own_gains.append((run_solver**2).sum(axis=1))
            shared_parts.append(run_solver @ shared[rows])
    gain = (solver[:kept] ** 2).sum(axis=1) + ((solver[:kept] @ shared) ** 2).sum(axis=1)
    run_gain = gain
    if len(by_run) > 1:
        run_gain = np.mean(own_gains, axis=0) + np.var(shared_parts, axis=0, ddof=1).sum(axis=1)
    freedom = max(len(field) - basis.shape[1] - kept * max(len(by_run) - 1, 0), 1)
    variance = (residuals**2).sum(axis=0) / freedom
    return _Series(
        _padded(coefficients[:kept].T), _padded(gain), by_run, _padded(run_gain), residuals, variance, freedom
    )


def _harmonics_present(probe: Probe) -> int:
    """One more than the last harmonic that stands out of the noise, and four if the angles allow."""
    count = len(probe.azimuth_deg)
    resolved = (distinct_angles(probe.azimuth_deg) - 1) // 2
    least = min(HARMONICS, resolved, (count - 2) // 2)
    # A quarter of the readings are kept back to measure the noise.
    most = max(least, min(_MOST_HARMONICS, resolved, (3 * count // 4 - 1) // 2))
    columns = np.column_stack([fourier_basis(probe.azimuth_deg, most), probe.field_nt])
    triangle = np.asarray(np.linalg.qr(columns, mode="r"))
    while most > 1 and np.linalg.cond(triangle[: 2 * most + 1, : 2 * most + 1]) > _WORST_CONDITION:
        most -= 1
    left_after = np.cumsum((triangle[::-1, -3:] ** 2).sum(axis=1))[::-1][1 : 2 * most + 2 : 2]
    variance = max(left_after[-1] / (3 * (count - 2 * most - 1)), _LEAST_NOISE_NT**2)
    last_seen = int(np.argmin(left_after / variance + _HARMONIC_PENALTY * np.arange(most + 1)))
    return min(max(least, last_seen + 1), most)


def _padded(terms: Array) -> Array:
    padded = np.full((*terms.shape[:-1], TERMS), np.nan)
    padded[..., : terms.shape[-1]] = terms
    return padded
