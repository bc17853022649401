"""A multi-dipole model: the fewest point dipoles inside the body that explain the readings.

The number of dipoles K minimises Schwarz's criterion, BIC = N ln(χ² / N) + 6 K ln N, for N values.
Standard errors come from the Jacobian at the solution, scaled by the residuals.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .dipole_search import BIN_DEG, Readings, Solution, descend
from .dipoles import dipole_field, field_per_moment, field_per_shift, probe_places
from .fourier import Fourier
from .probe import Array, Probe, angle_keys
from .uncertainty import DipoleEstimate, exceeds_noise

UNKNOWNS_PER_DIPOLE = 6

# No magnetometer is this good, so a closer fit is no reason for another dipole.
_EXACT_FIT = 1e-5
# A dead channel has no noise, and would otherwise take all the weight.
_QUIETEST = 0.1
# With few angles, each channel's own noise is too rough an estimate to weigh it by.
_FREEDOM_TO_WEIGH = 8
_SEARCH_STEPS = 40
_POLISH_STEPS = 200
_SINGULAR = 1e-13


@dataclass(frozen=True)
class Candidate:
    """The best fit found with one number of dipoles. Positions are in m, and moments in mA·m²."""

    positions_m: Array
    moments: Array
    chi_square: float
    bic: float
    restarts_agreeing: int

    def field(self, points_m: ArrayLike) -> Array:
        """Rows of (x, y, z) in nT, in the body's frame."""
        return dipole_field(points_m, self.positions_m, self.moments)

    def probe_field(self, radius_m: Array | float, azimuth_deg: Array, height_m: float = 0.0) -> Array:
        """Rows of (radial, tangential, up) in nT."""
        points, axes = probe_places(radius_m, azimuth_deg, height_m)
        return np.asarray(np.einsum("nab,nb->na", axes, self.field(points)))


@dataclass(frozen=True)
class DipoleFit:
    """The `chosen` one of the `candidates`, which have 1, 2, … dipoles.

    `spread` times its transpose is the covariance of all the moments followed by all the positions.
    `misfit` is the residuals' size in units of the noise. The `rival` has one dipole more, and fits
    better than chance though not enough to be chosen: its difference is part of the standard errors.
    """

    candidates: Sequence[Candidate]
    chosen: Candidate
    rival: Candidate | None
    dipole: DipoleEstimate
    spread: Array
    misfit: float
    fits_within_noise: bool
    runs_disagree: bool

    @property
    def moment_errors(self) -> Array:
        return np.asarray(np.linalg.norm(self.spread, axis=1).reshape(2, -1, 3)[0])

    @property
    def position_errors_m(self) -> Array:
        return np.asarray(np.linalg.norm(self.spread, axis=1).reshape(2, -1, 3)[1])

    def field_errors(self, points_m: ArrayLike) -> Array:
        """The standard error in nT of each component of `chosen.field`."""
        points = np.atleast_2d(np.asarray(points_m, dtype=float))
        tensors = _derivatives(points, self.chosen.positions_m, self.chosen.moments)
        slopes = tensors.transpose(0, 2, 1, 3).reshape(len(points), 3, len(self.spread))
        doubt = self.rival.field(points) - self.chosen.field(points) if self.rival else 0.0
        return np.asarray(np.hypot(np.linalg.norm(slopes @ self.spread, axis=2), doubt))


def most_dipoles_for(probes: Sequence[Probe]) -> int:
    """Half the field values are kept to judge the fit by. Repeats of an angle add none."""
    values = 3 * sum(len(np.unique(angle_keys(probe.azimuth_deg, BIN_DEG))) for probe in probes)
    return max(values // (2 * UNKNOWNS_PER_DIPOLE), 1)


def nearest_probe_m(probes: Sequence[Probe]) -> float:
    return min(float(np.hypot(probe.radius_m, probe.height_m)) for probe in probes)


def fit_dipoles(
    fourier: Fourier,
    body_radius_m: float,
    *,
    count: int | None = None,
    most: int = 8,
    restarts: int = 12,
    seed: int = 0,
    tolerance: float = 0.0,
    progress: Callable[[float], None] | None = None,
) -> DipoleFit:
    """Fit `count` dipoles, or add them one at a time, up to `most`, for as long as the BIC falls.

    None is added once the residuals are within a `tolerance`, as a share of the field.
    """
    if not 0 < body_radius_m < nearest_probe_m(fourier.probes):
        raise ValueError(f"body_radius_m must be above 0 and inside the probes; it is {body_radius_m}")
    noise_nt = _weighting_noise(fourier)
    readings = Readings.of(fourier.probes, noise_nt)
    coarse = Readings.of(fourier.probes, noise_nt, binned=True)
    values = readings.weighted_field.size
    whole = float(np.sum(readings.whitened(readings.weighted_field) ** 2))
    exact = max(_EXACT_FIT**2 * whole, 1e-300)
    last = min(count or most, most_dipoles_for(fourier.probes))
    random = np.random.default_rng(seed)
    report = progress or (lambda share: None)

    candidates: list[Candidate] = []
    for size in range(1, last + 1):
        known = candidates[-1].positions_m if candidates else np.zeros((0, 3))
        found = []
        for restart in range(restarts):
            start = _random_points(random, size, body_radius_m)
            if restart % 3 < 2:
                start[: len(known)] = known
            on_step = partial(report, (size - 1 + restart / restarts) / last)
            positions, _, residuals, _ = descend(coarse, start, body_radius_m, _SEARCH_STEPS, on_step)
            found.append((float(residuals @ residuals), positions))
        least, start = min(found, key=lambda result: result[0])
        best = descend(readings, start, body_radius_m, _POLISH_STEPS, partial(report, size / last))
        strongest_first = np.argsort(-np.linalg.norm(best.moments, axis=1), kind="stable")
        agreeing = sum(
            chi_square <= max(least * (1 + 1 / values), least + 1, exact) for chi_square, _ in found
        )
        bic = values * np.log(max(best.chi_square, exact) / values) + UNKNOWNS_PER_DIPOLE * size * np.log(
            values
        )
        candidates.append(
            Candidate(
                best.positions_m[strongest_first],
                best.moments[strongest_first],
                best.chi_square,
                float(bic),
                agreeing,
            )
        )
        is_enough = best.chi_square <= exact or (
            tolerance and best.chi_square - values <= tolerance**2 * whole
        )
        if not count and (is_enough or (size > 1 and bic >= candidates[-2].bic)):
            break
    chosen = candidates[-1] if count else min(candidates, key=lambda candidate: candidate.bic)
    return _with_errors(fourier, readings, candidates, chosen, exact)


def moment_near(fourier: Fourier, fitted: Candidate, body_radius_m: float, probes: Sequence[Probe]) -> Array:
    """The total moment of other readings, starting from the dipoles that were `fitted` to `fourier`'s."""
    readings = Readings.of(probes, _weighting_noise(fourier))
    found = descend(readings, fitted.positions_m, body_radius_m, _SEARCH_STEPS, lambda: None)
    return np.asarray(found.moments.sum(axis=0))


def _weighting_noise(fourier: Fourier) -> Array:
    typical = np.median(fourier.noise_nt)
    if fourier.freedom < _FREEDOM_TO_WEIGH:
        return np.full_like(fourier.noise_nt, typical)
    return np.asarray(np.maximum(fourier.noise_nt, _QUIETEST * typical))


def _random_points(random: np.random.Generator, count: int, radius_m: float) -> Array:
    directions = random.normal(size=(count, 3))
    distances = 0.9 * radius_m * np.sqrt(random.random((count, 1)))
    return np.asarray(directions * distances / np.linalg.norm(directions, axis=1, keepdims=True))


def _derivatives(points_m: Array, positions_m: Array, moments: Array) -> Array:
    per_moment, per_shift = (
        field_per_moment(points_m, positions_m),
        field_per_shift(points_m, positions_m, moments),
    )
    return np.concatenate([per_moment, per_shift], axis=1)


def _with_errors(
    fourier: Fourier, readings: Readings, candidates: list[Candidate], chosen: Candidate, exact: float
) -> DipoleFit:
    size = len(chosen.moments)
    solution = readings.solve_moments(chosen.positions_m)
    freedom = len(solution.residuals) - UNKNOWNS_PER_DIPOLE * size
    variance = solution.chi_square / freedom

    jacobian = readings.columns(_derivatives(readings.points_m, chosen.positions_m, chosen.moments))
    scales = np.maximum(np.linalg.norm(jacobian, axis=0), 1e-100)
    span, sizes, turn = np.linalg.svd(jacobian / scales, full_matrices=False)
    response = turn.T / np.maximum(sizes, _SINGULAR * sizes[0]) / scales[:, None]
    total_response = response[: 3 * size].reshape(size, 3, -1).sum(axis=0)
    is_noise = not exceeds_noise(variance, freedom, fourier.freedom)
    # What is left beyond the noise does not average away: like a gain, it is one error for each channel.
    channels = fourier.noise_nt.size
    systematic = 0.0 if is_noise else max(solution.chi_square - freedom, 0.0) / channels
    variances = (variance + systematic) * (total_response**2).sum(axis=1)
    freedoms = np.full(3, float(freedom if is_noise else channels))

    over_runs, runs = _variance_over_runs(fourier.probes, total_response @ span.T, solution)
    disagree = [
        own > 0 and exceeds_noise(seen / own, runs - 1, freedom)
        for seen, own in zip(over_runs, variances, strict=True)
    ]
    variances, freedoms = np.where(disagree, over_runs, variances), np.where(disagree, runs - 1, freedoms)

    total = chosen.moments.sum(axis=0)
    rival = next(iter(candidates[size:]), None)
    if rival and not _fits_better(rival, chosen, freedom):
        rival = None
    doubt = rival.moments.sum(axis=0) - total if rival else 0.0
    dipole = DipoleEstimate(total, np.sqrt(variances + doubt**2), freedoms)
    fits = is_noise or solution.chi_square <= exact
    spread, misfit = response * np.sqrt(variance + systematic), float(np.sqrt(variance))
    return DipoleFit(candidates, chosen, rival, dipole, spread, misfit, fits, any(disagree))


def _fits_better(rival: Candidate, chosen: Candidate, freedom: int) -> bool:
    left = freedom - UNKNOWNS_PER_DIPOLE
    gain = (chosen.chi_square - rival.chi_square) / UNKNOWNS_PER_DIPOLE
    return rival.chi_square > 0 and exceeds_noise(gain / (rival.chi_square / left), UNKNOWNS_PER_DIPOLE, left)


def _variance_over_runs(probes: Sequence[Probe], influence: Array, solution: Solution) -> tuple[Array, int]:
    """The variance of the total dipole, judged by how each run pulls on it, and the number of runs."""
    run = np.repeat(np.unique(np.concatenate([probe.runs for probe in probes]), return_inverse=True)[1], 3)
    pulls = np.array([np.bincount(run, row * solution.residuals) for row in influence])
    runs = pulls.shape[1]
    return (pulls**2).sum(axis=1) * runs / max(runs - 1, 1), runs
