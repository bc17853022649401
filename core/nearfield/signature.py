"""How well readings bear the signature of sources inside the probes.

A multipole of degree n gives harmonic m a tangential swing m / (n + 1) times the radial one, a quarter
turn from it, and both fall as the (n + 2)th power of the radius. The multipoles are taken as Gaussian, with
the spectrum of dipoles scattered out to some reach. The evidence is the logarithm of the readings'
likelihood at the best reach, strength and mismatch: only differences of it have a meaning.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from .dipoles import NT_AT_1_M_PER_MAM2
from .fourier import HARMONICS, Fourier
from .probe import Array, Indices

Phasors = NDArray[np.complex128]

_DEGREES = 16
# How far out the sources lie, as a share of the nearest probe's distance.
_REACHES = np.array([0.01, 0.04, 0.1, 0.2, 0.32, 0.45, 0.6, 0.75])
# The share of each harmonic that errors of gain, aim and place may leave unexplained.
_MISMATCHES = np.array([0.0, 0.002, 0.006, 0.02, 0.05, 0.1, 0.2, 0.4])
_COSTS_OF_MISMATCH = np.array([0.0, 0.0, 0.0, 0.0, 1.0, 2.0, 4.0, 6.0])
_STRENGTHS = np.logspace(-4, 7 / 3, 20)
# Symmetry may weaken a harmonic or leave it out, so that costs little: so many steps of strength down.
_WEAKER = (2, 4)
_COST_OF_SYMMETRY = 2.0
# A steady field that is not the body's, as shares of each probe's mean field and of the farthest one's.
_OFFSETS = ((0.0, 0.0), (0.5, 0.0), (0.0, 0.5), (0.0, 0.15))
_COST_OF_AN_OFFSET = 6.0
_MOST_STEADY_MISMATCH = 0.05
_LEAST_SHARE = 1e-4
_LEAST_NT = 1e-12


class Placed(Protocol):
    @property
    def radius_m(self) -> float: ...
    @property
    def height_m(self) -> float: ...
    @property
    def setback_m(self) -> tuple[float, ...]: ...


@dataclass(frozen=True)
class Waves:
    """Each probe's field as Re Σ phasor · exp(i · order · azimuth), in nT. Order 0 comes first.

    `phasors` is [probe, harmonic, axis], and `variance` [probe, harmonic] is that of the noise in one.
    """

    phasors: Phasors
    variance: Array
    orders: Indices
    radii_m: Array
    heights_m: Array

    @classmethod
    def of(cls, fourier: Fourier) -> Waves:
        # Few readings may show less noise than there is.
        errors = np.mean(fourier.error**2, axis=1) * (1 + 2 / np.sqrt(fourier.freedom))
        # At a few even angles, the rounding of a computed field passes for harmonics, and leaves no noise.
        rounding = [[it.rounding_step_nt**2 / 6 / len(it.field_nt)] for it in fourier.probes]
        errors = np.maximum(errors, rounding)
        terms = fourier.coefficients.mT
        phasors = np.concatenate([terms[:, :1], terms[:, 1::2] - 1j * terms[:, 2::2]], axis=1)
        variance = np.column_stack([errors[:, 0], errors[:, 1::2] + errors[:, 2::2]])
        # A term that the readings do not fix is as good as unknown.
        variance = np.where(np.isnan(variance), 1e4 * np.nansum(terms**2), variance)
        return cls.at(fourier.probes, np.nan_to_num(phasors), variance, np.arange(HARMONICS + 1))

    @classmethod
    def at(cls, probes: Sequence[Placed], phasors: Phasors, variance: Array, orders: Indices) -> Waves:
        """Sensors that are set back are brought to their probe's radius, as the lowest multipole falls."""
        radii = np.array([probe.radius_m for probe in probes], dtype=float)
        ratios = 1 + np.array([probe.setback_m for probe in probes]) / radii[:, None]
        gains = ratios[:, None] ** (np.maximum(orders, 1) + 2)[:, None]
        return cls(phasors * gains, variance, orders, radii, np.array([it.height_m for it in probes], float))

    def only(self, probes: list[int]) -> Waves:
        parts = self.phasors[probes], self.variance[probes], self.orders
        return Waves(*parts, self.radii_m[probes], self.heights_m[probes])


class Fit(NamedTuple):
    """`offset_nt` is the size at the farthest probe of a steady field that no source explains, or 0.

    `moment` is a rough size in mA·m² of the dipole in the plane, and of the one across it.
    `coupling[h, p, q]` sums, over p and q, to the chi-square of harmonic h.
    """

    evidence: float
    mismatch: float
    reach: float
    offset_nt: float
    moment: tuple[float, float]
    coupling: Phasors

    @property
    def is_close(self) -> bool:
        """So close, with sources so well inside, that no one probe can be askew."""
        return self.mismatch <= 0.02 and self.reach <= 0.45

    @property
    def is_a_source(self) -> bool:
        return self.mismatch < 0.2

    @property
    def is_like_a_source(self) -> bool:
        """Enough so to show how the probes are mounted."""
        return self.mismatch <= 0.2


class Signature:
    """Weighs other arrangements of the same readings: exchanged axes, signs and phases leave it as it is.

    Its arrays run over [reach, mismatch, layer], with a layer for order 0 with each offset, and then one
    for each harmonic.
    """

    def __init__(self, waves: Waves) -> None:
        self._harmonic = np.array([0] * (len(_OFFSETS) - 1) + list(range(len(waves.orders))))
        self._weight = np.where(self._harmonic, 1.0, 0.5)
        self._orders = waves.orders
        distances = np.hypot(waves.radii_m, waves.heights_m)
        self._nearest_m, self._farthest = distances.min(), distances.argmax()
        power = np.sum(np.abs(waves.phasors) ** 2, axis=2)
        sizes = np.maximum(np.sqrt(power[:, 1:].sum(axis=1) + _LEAST_SHARE * power[:, 0]), _LEAST_NT)
        variance = (waves.variance + (_LEAST_SHARE * sizes[:, None]) ** 2).T[self._harmonic]
        self._offsets = np.array(
            [own**2 * power[:, 0] + far**2 * power[self._farthest, 0] for own, far in _OFFSETS]
        )
        variance[: len(_OFFSETS)] += self._offsets
        mismatches = np.minimum(_MISMATCHES[:, None], np.where(self._harmonic, 1, _MOST_STEADY_MISMATCH))
        variance = variance + mismatches[..., None] ** 2 * power.T[self._harmonic]
        self._noise = np.repeat(np.sqrt(variance), 3, axis=2)

        degrees = np.maximum(waves.orders, 1)[self._harmonic, None] + np.arange(_DEGREES)
        fields = _multipole_fields(degrees, waves.orders[self._harmonic], waves, self._nearest_m)
        spectrum = np.sqrt(degrees) * _REACHES[:, None, None] ** (degrees - degrees.min())
        design = fields * spectrum[:, None, :, None] / self._noise[..., None]
        self._span, self._gains, self._turn = np.linalg.svd(design, full_matrices=False)
        nearest = distances.argmin()
        self._strengths = _STRENGTHS * max(sizes[nearest], 0.1 * np.sqrt(power[nearest, 0]))
        widths = 1 + (self._gains[..., None] * self._strengths) ** 2
        self._shrinkage = 1 - 1 / widths
        self._empty_volume = 2 * np.log(self._noise).sum(axis=2)
        self._volume = np.log(widths).sum(axis=3) + self._empty_volume[..., None]

    def evidence(self, phasors: Phasors) -> Array:
        """For each of several arrangements, [arrangement, probe, harmonic, axis]."""
        return np.asarray(self._totals(self._layers(phasors)).max(axis=(1, 2, 3)))

    def fit(self, phasors: Phasors) -> Fit:
        layers = self._layers(phasors[None])
        totals = self._totals(layers)[0]
        reach, mismatch, strength = np.unravel_index(totals.argmax(), totals.shape)
        by_layer = layers[0, reach, mismatch]
        choices = np.append(strength + _WEAKER[-1] - np.array([0, *_WEAKER]), 0)
        scores = by_layer[:, choices] - _COST_OF_SYMMETRY * (choices != choices[0])
        offset = int(scores[: len(_OFFSETS)].max(axis=1).argmax())
        whitened = self._whitened(phasors[None])[mismatch, :, 0]
        couplings, dipoles = [], []
        for layer in (offset, *range(len(_OFFSETS), len(by_layer))):
            at, step = (reach, mismatch, layer), choices[scores[layer].argmax()]
            parts = np.einsum(
                "pak,pa->pk", self._span[at].reshape(len(phasors), 3, -1), whitened[layer].reshape(-1, 3)
            )
            own = np.sum(np.abs(whitened[layer].reshape(-1, 3)) ** 2, axis=1)
            shrinkage = self._shrinkage[at][:, step]
            couplings.append(np.diag(own) - (parts.conj() * shrinkage) @ parts.T)
            amounts = parts.sum(axis=0) * shrinkage / np.maximum(self._gains[at], _LEAST_NT**2)
            dipoles.append(
                float(abs(amounts @ self._turn[at][:, 0])) * self._nearest_m**3 / NT_AT_1_M_PER_MAM2
            )
        offset_nt = float(np.sqrt(self._offsets[offset, self._farthest]))
        moment = dipoles[1] * (self._orders[1] == 1), dipoles[0]
        return Fit(
            float(totals.max()),
            float(_MISMATCHES[mismatch]),
            float(_REACHES[reach]),
            offset_nt,
            moment,
            np.array(couplings),
        )

    def _whitened(self, phasors: Phasors) -> Phasors:
        """[mismatch, layer, arrangement, probe × axis], with the tangential field a quarter turn on."""
        turned = phasors * np.where(self._orders[:, None] > 0, [1, 1j, 1], 1)
        rows = turned.transpose(2, 0, 1, 3).reshape(len(self._orders), len(phasors), -1)
        return np.asarray(rows[self._harmonic] / self._noise[:, :, None])

    def _layers(self, phasors: Phasors) -> Array:
        """Log likelihoods, [arrangement, reach, mismatch, layer, strength]. The first strength is zero."""
        whitened = self._whitened(phasors)
        whole = np.sum(np.abs(whitened) ** 2, axis=3)[..., None]
        along = (whitened.real @ self._span) ** 2 + (whitened.imag @ self._span) ** 2
        misfit = whole - along @ self._shrinkage + self._volume[:, :, :, None]
        misfit[..., 0] = whole[..., 0] + self._empty_volume[:, :, None]
        layers = -misfit.transpose(3, 0, 1, 2, 4) * self._weight[:, None]
        layers[:, :, :, 1 : len(_OFFSETS)] -= _COST_OF_AN_OFFSET
        return np.asarray(layers)

    @staticmethod
    def _totals(layers: Array) -> Array:
        """[arrangement, reach, mismatch, strength]."""
        count = len(_STRENGTHS) - _WEAKER[-1]
        weaker = layers[..., :1]
        for steps in _WEAKER:
            weaker = np.maximum(weaker, layers[..., _WEAKER[-1] - steps :][..., :count])
        best = np.maximum(layers[..., _WEAKER[-1] :], weaker - _COST_OF_SYMMETRY)
        steady, turning = np.split(best, [len(_OFFSETS)], axis=3)
        return np.asarray(steady.max(axis=3) + turning.sum(axis=3) - _COSTS_OF_MISMATCH[:, None])


def _multipole_fields(degrees: Indices, orders: Indices, waves: Waves, unit_m: float) -> Array:
    """[layer, probe × axis, degree] for Schmidt coefficients of 1, less the tangential field's factor -i."""
    from scipy.special import sph_legendre_p

    degree, order = degrees[:, None], orders[:, None, None]
    colatitude = np.arctan2(waves.radii_m, waves.heights_m)[:, None]
    decay = (unit_m / np.hypot(waves.radii_m, waves.heights_m))[:, None] ** (degree + 2)
    scale = decay * np.sqrt(4 * np.pi * (1 + (order > 0)) / (2 * degree + 1))
    value, slope = sph_legendre_p(degree, order, colatitude, diff_n=1) * scale
    sine, cosine, outward = np.sin(colatitude), np.cos(colatitude), (degree + 1) * value
    parts = [outward * sine - slope * cosine, order * value / sine, outward * cosine + slope * sine]
    return np.stack(parts, axis=2).reshape(len(degrees), -1, _DEGREES)
