"""The angle of a spinning body through one log: a spline in time, fitted with the field's Fourier series."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from .fourier import fourier_basis
from .probe import Array, Mask, widest_gap_deg
from .spin_rate import binned, order_spectrum

Curve = Callable[[Array], Array]

TURN = 2 * np.pi

_MOST_HARMONICS = 16
_BINS = 2048
_TABLE = np.linspace(0, TURN, 8193)
# Closer knots could trade a wobble of the angle, or of the baseline, for the field's own harmonics.
_TURNS_BETWEEN_ANGLE_KNOTS = 1.0
_TURNS_BETWEEN_BASELINE_KNOTS = 3.0
# What a coefficient must take off chi-square.
_COST_OF_A_KNOT = 4.0
_STIFFNESS = 1e-7
_SETTLED = 0.02
_MOST_STEPS = 12


@dataclass(frozen=True)
class Series:
    """A field round the turn, with coefficients as `fourier_basis` orders them."""

    coefficients: Array

    @classmethod
    def fitted(cls, angle: Array, field: Array, most: int = _MOST_HARMONICS) -> Series:
        angle = angle % TURN
        counts, angles, means = binned((angle * (_BINS / TURN)).astype(np.intp), angle, field)
        resolved = int(170 / widest_gap_deg(np.degrees(angles)))
        basis = fourier_basis(np.degrees(angles), max(min(most, resolved, len(angle) // 8), 1))
        weighted = basis.T * counts
        return cls(np.asarray(np.linalg.lstsq(weighted @ basis, weighted @ means, rcond=1e-10)[0], float))

    @property
    def phasors(self) -> Array:
        """[harmonic, axis], from the first harmonic."""
        return np.asarray(self.coefficients[1::2] - 1j * self.coefficients[2::2])

    @property
    def amplitudes(self) -> Array:
        return np.asarray(np.linalg.norm(self.phasors, axis=1))

    def at(self, angle: Array) -> tuple[Array, Array]:
        """The field and its slope. A long log has them from a table."""
        is_long = len(angle) > len(_TABLE)
        orders = np.arange(1, len(self.phasors) + 1)
        waves = np.exp(1j * np.outer(_TABLE if is_long else angle, orders))
        field, slope = (
            self.coefficients[0] + (waves @ self.phasors).real,
            -(waves * orders @ self.phasors).imag,
        )
        if not is_long:
            return field, slope
        around = angle % TURN
        nearest = np.rint(around / _TABLE[1]).astype(np.intp)
        slope = slope.take(nearest, axis=0)
        return field.take(nearest, axis=0) + slope * (around - _TABLE[nearest])[:, None], slope


@dataclass(frozen=True)
class Track:
    """Samples, with the curves in time that explain them. `knots` counts the angle's fitted coefficients."""

    time_s: Array
    field_nt: Array
    angle_of: Curve
    baseline_of: Curve | None = None
    knots: int = 0
    harmonics: int = _MOST_HARMONICS

    @cached_property
    def angle(self) -> Array:
        return self.angle_of(self.time_s)

    @cached_property
    def levelled_nt(self) -> Array:
        return self.field_nt - self.baseline_of(self.time_s) if self.baseline_of else self.field_nt

    @cached_property
    def series(self) -> Series:
        return Series.fitted(self.angle, self.levelled_nt, self.harmonics)

    @cached_property
    def residuals_and_slopes(self) -> tuple[Array, Array]:
        field, slope = self.series.at(self.angle)
        return self.levelled_nt - field, slope

    @property
    def residuals(self) -> Array:
        return self.residuals_and_slopes[0]

    @cached_property
    def variance(self) -> float:
        freedom = max(3 * (len(self.time_s) - len(self.series.coefficients)) - self.knots, 1)
        return max(
            float(np.sum(self.residuals**2)) / freedom, (1e-7 * self.series.amplitudes.max()) ** 2, 1e-60
        )

    @property
    def turns(self) -> float:
        """Those that were seen, less any gap of over half a turn."""
        steps = np.diff(self.angle)
        return float(abs(steps[np.abs(steps) < np.pi].sum()) / TURN)

    @cached_property
    def has_signal(self) -> bool:
        """Whether the strongest harmonic stands above the noise near it by more than tracking noise can."""
        strongest = int(self.series.amplitudes.argmax())
        orders, power = order_spectrum(self.angle * (strongest + 1), self.residuals)
        floor = max(np.median(power[np.abs(orders - 1) < 0.5]), 4 * self.variance / len(self.time_s))
        return bool(self.series.amplitudes[strongest] ** 2 > (30 + 3 * self.knots) * floor)

    @property
    def angle_variance(self) -> float:
        """In rad²: of the spline, and of the jitter that shows as residuals along the field's slope."""
        residuals, slope = self.residuals_and_slopes
        weights = np.maximum(np.einsum("na,na->n", slope, slope), 1e-300)
        along = np.sum(np.einsum("na,na->n", residuals, slope) ** 2 / weights)
        jitter = max(along - (np.sum(residuals**2) - along) / 2, 0)
        return float(min((jitter + self.knots * self.variance) / weights.sum(), 1))

    def beats(self, other: Track) -> bool:
        """Whether it fits the same samples better than its further knots would by chance."""
        gain = 3 * len(self.time_s) * np.log(other.variance / self.variance)
        return bool(gain > 10 + 4 * np.sqrt(2 * self.knots))

    def only(self, kept: Mask) -> Track:
        return self if kept.all() else replace(self, time_s=self.time_s[kept], field_nt=self.field_nt[kept])

    def scaled(self, factor: float) -> Track:
        angle_of = self.angle_of
        return replace(self, angle_of=lambda time_s: factor * angle_of(time_s))

    def refined(
        self,
        progress: Callable[[], object],
        steps: int = _MOST_STEPS,
        spacing: float = _TURNS_BETWEEN_ANGLE_KNOTS,
    ) -> Track:
        """By Gauss-Newton steps for the angle, in turn with the baseline and the series."""
        track = self
        for step in range(steps):
            progress()
            residuals, slope = track.residuals_and_slopes
            weights = np.maximum(np.einsum("na,na->n", slope, slope), 1e-300)
            shift = np.clip(np.einsum("na,na->n", residuals, slope) / weights, -1, 1)
            angle_of, knots = _smoothest(track, (track.angle + shift)[:, None], weights, spacing)
            moved = replace(track, angle_of=partial(_first_column, angle_of), knots=knots).levelled()
            has_settled = step > 0 and moved.variance > (1 - _SETTLED) * track.variance
            track = moved
            if has_settled:
                break
        return track

    def levelled(self) -> Track:
        """With a baseline, of mean zero, if the steady field drifts."""
        drift = self.residuals + self.field_nt - self.levelled_nt
        drift -= drift.mean(axis=0)
        curve, knots = _smoothest(self, drift, np.ones(len(drift)), _TURNS_BETWEEN_BASELINE_KNOTS)
        gain = np.sum(curve(self.time_s) ** 2) / self.variance
        baseline_of = curve if gain > 3 * _COST_OF_A_KNOT * knots else None
        return self if baseline_of is self.baseline_of else replace(self, baseline_of=baseline_of)


def through(time_s: Array, values: Array) -> Curve:
    """Straight from each point to the next."""
    return lambda at_s: np.asarray(np.interp(at_s, time_s, values))


def _first_column(curve: Curve, time_s: Array) -> Array:
    return curve(time_s)[:, 0]


def _smoothest(track: Track, values: Array, weights: Array, least_turns: float) -> tuple[Curve, int]:
    """The spline whose knots pay for themselves, and the number of its coefficients."""
    turned = np.maximum.accumulate(track.angle)
    pieces = max(int((turned[-1] - turned[0]) / TURN / least_turns), 1)
    # A spline can follow nothing finer than these means, and they are far fewer than a long log's samples.
    group = ((turned - turned[0]) * (8 * pieces / (turned[-1] - turned[0] + 1e-9))).astype(np.intp)
    if len(group) < 64 * pieces:
        group = np.arange(len(group))
    counts, mean_weights, times, means = binned(
        group, weights, weights * track.time_s, weights[:, None] * values
    )
    times, means, weights = times / mean_weights, means / mean_weights[:, None], counts * mean_weights
    best: tuple[float, Curve, int] | None = None
    for halvings in range(pieces.bit_length() + 1):
        count, degree = max(pieces >> halvings, 1), 3 if pieces >> halvings else 1
        edges = np.interp(np.linspace(turned[0], turned[-1], count + 1), turned, track.time_s)
        edges[[0, -1]] = track.time_s[[0, -1]]
        curve = _spline(times, means, weights, np.unique(edges), degree)
        misfit = weights @ np.sum((means - curve(times)) ** 2, axis=1) / track.variance
        cost = misfit + _COST_OF_A_KNOT * values.shape[1] * (count + degree)
        if best is None or cost < best[0]:
            best = cost, curve, count + degree
        elif count > 8:
            break
    assert best
    return best[1:]


def _spline(time_s: Array, values: Array, weights: Array, edges: Array, degree: int) -> Curve:
    """By least squares. A trace of stiffness carries it straight across a gap."""
    from scipy.interpolate import BSpline
    from scipy.linalg import solveh_banded

    outside = np.arange(1, degree + 1)
    knots = np.concatenate(
        [
            edges[0] - (edges[1] - edges[0]) * outside[::-1],
            edges,
            edges[-1] + (edges[-1] - edges[-2]) * outside,
        ]
    )
    design = BSpline.design_matrix(np.clip(time_s, edges[0], edges[-1]), knots, degree)
    size = len(knots) - degree - 1
    basis = np.asarray(design.data, float).reshape(-1, degree + 1)
    columns = np.asarray(design.indices, np.intp).reshape(-1, degree + 1)
    line = np.polynomial.polynomial.polyfit(time_s - edges[0], values, 1)
    centres = np.convolve(knots[1:-1], np.ones(degree) / degree, "valid")
    bands = np.zeros((degree + 1, size))
    for first in range(degree + 1):
        for second in range(first, degree + 1):
            bands[second - first] += np.bincount(
                columns[:, first], weights * basis[:, first] * basis[:, second], size
            )
    stiffness = _STIFFNESS * bands[0].mean()
    bands[0] += 2 * stiffness
    bands[1] -= stiffness
    departures = values - line[0] - np.outer(time_s - edges[0], line[1])
    solved = solveh_banded(bands, design.T @ (weights[:, None] * departures), lower=True)
    return BSpline(knots, solved + line[0] + np.outer(centres - edges[0], line[1]), degree)
