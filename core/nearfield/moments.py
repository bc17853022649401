"""Eichhorn's near-field dipole analysis, as given by Harris (NASA GSFC).

In the plane of the probes, the first harmonic and the constant term hold only the odd multipoles:

    CX = Σ (n+1) p_n A_n1 / R^(n+2)    SY =  Σ p_n A_n1 / R^(n+2)    DCZ = -Σ p_n A_n0 / R^(n+2)
    SX = Σ (n+1) p_n B_n1 / R^(n+2)    CY = -Σ p_n B_n1 / R^(n+2)

for n = 1, 3, 5, 7 and p_n = 1, -3/2, 15/8, -35/16. Order k solves for the first k by weighted least
squares. With nT and metres, the moment is 10 A_11, 10 B_11, 10 A_10 in mA·m².
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from .dipoles import NT_AT_1_M_PER_MAM2
from .fourier import COS_1, DC, RADIAL, SIN_1, TANGENTIAL, VERTICAL, Fourier
from .probe import Array
from .uncertainty import DipoleEstimate, exceeds_noise

ORDERS = 4

_DEGREES = np.array([1, 3, 5, 7])
_LEGENDRE = np.array([1, -3 / 2, 15 / 8, -35 / 16])
# For the X, Y and Z moments: the axis and term of each coefficient, and its factor for each degree.
_SOURCES = (
    ((RADIAL, COS_1, (_DEGREES + 1) * _LEGENDRE), (TANGENTIAL, SIN_1, _LEGENDRE)),
    ((RADIAL, SIN_1, (_DEGREES + 1) * _LEGENDRE), (TANGENTIAL, COS_1, -_LEGENDRE)),
    ((VERTICAL, DC, -_LEGENDRE),),
)
_WORST_CONDITION = 1e8
_MISMATCHES = np.geomspace(1e-9, 10, 101)

Reason = Literal["converged", "highest", "asked", "not measured"]


@dataclass(frozen=True)
class AxisMoment:
    """One component in mA·m² at each order that the radii allow, from order 1.

    `last_significant` is the last order that changes the moment by more than chance. `truncation`
    estimates what the orders above the `order` in use would add, and is part of `standard_error`.
    """

    moments: Array
    errors: Array
    last_significant: int
    order: int
    reason: Reason
    freedom: float
    runs_disagree: bool
    truncation: float = 0.0

    @property
    def moment(self) -> float:
        return float(self.moments[self.order - 1])

    @property
    def standard_error(self) -> float:
        return float(np.hypot(self.errors[self.order - 1], self.truncation))


_NOT_MEASURED = AxisMoment(np.full(1, np.nan), np.full(1, np.nan), 1, 1, "not measured", 1.0, False)


@dataclass(frozen=True)
class NearFieldMoments:
    """`mismatch` is how far the probes depart from any series, as a share of their field; 0 within noise."""

    axes: tuple[AxisMoment, ...]
    mismatch: float

    @property
    def dipole(self) -> DipoleEstimate:
        columns = np.array([(axis.moment, axis.standard_error, axis.freedom) for axis in self.axes])
        return DipoleEstimate(*columns.T)


class _Equations:
    """The equations of one moment: a row for each coefficient of each probe, a column for each degree."""

    def __init__(self, fourier: Fourier, axis: int) -> None:
        self._sources = _SOURCES[axis]
        nearest_m = fourier.radii_m.min()
        self.design = np.vstack(
            [
                (nearest_m / fourier.axis_radii_m(sensor)[:, None]) ** (_DEGREES + 2) * factors
                for sensor, _, factors in self._sources
            ]
        )
        self.values = self.pick(fourier.coefficients)
        self.errors = self.pick(fourier.error)
        # An error of gain or placing scales with the probe's whole field, however small this term is.
        self.sizes = np.tile([probe.rms_nt for probe in fourier.probes], len(self._sources))
        self.highest = max(order for order in range(1, ORDERS + 1) if order == 1 or self._is_fixed(order))
        weights = 1 / self.pick(fourier.weighting_deviation)
        weighted = self.design * weights[:, None]
        solvers = [np.linalg.pinv(weighted[:, :order])[0] * weights for order in range(1, self.highest + 1)]
        self.solvers = np.array(solvers) * nearest_m**3 / NT_AT_1_M_PER_MAM2

    def pick(self, terms: Array) -> Array:
        return np.concatenate([terms[..., axis, term] for axis, term, _ in self._sources], axis=-1)

    def deviations(self, mismatch: float) -> Array:
        return np.asarray(np.hypot(self.errors, mismatch * self.sizes))

    def chi_square(self, mismatch: float) -> float:
        """What the highest order leaves unexplained."""
        scale = self.deviations(mismatch)
        span = np.linalg.qr(self.design[:, : self.highest] / scale[:, None])[0]
        values = self.values / scale
        return float(np.sum((values - span @ (span.T @ values)) ** 2))

    def _is_fixed(self, order: int) -> bool:
        columns = self.design[:, :order]
        scaled = columns / np.linalg.norm(columns, axis=0)
        return order <= len(columns) and bool(np.linalg.cond(scaled) < _WORST_CONDITION)


def near_field_moments(fourier: Fourier, order: int | None = None) -> NearFieldMoments:
    """The X, Y and Z moments at orders 1 to 4, from probes level with the body's centre.

    Each takes the order after its last significant one, so that its error covers a term that the
    noise hides; or the `order` asked for, as far as the radii allow. Levelled probes give a Z of NaN.
    """
    if any(probe.height_m for probe in fourier.probes):
        raise ValueError("near-field analysis needs every probe at height 0")
    has_z = not any(probe.is_levelled for probe in fourier.probes)
    equations = [_Equations(fourier, axis) for axis in range(2 + has_z)]
    mismatch, freedom = _mismatch(equations, fourier.freedom)
    axes = [_axis_moment(fourier, axis, mismatch, freedom, order) for axis in equations]
    size = float(np.linalg.norm([axis.moment for axis in axes]))
    axes = [replace(axis, truncation=_truncation(axis, size)) for axis in axes]
    return NearFieldMoments(tuple(axes if has_z else [*axes, _NOT_MEASURED]), mismatch)


def _mismatch(equations: list[_Equations], noise_freedom: float) -> tuple[float, float]:
    """The relative error that would make the spare equations agree, and the errors' degrees of freedom."""
    spare = sum(len(axis.values) - axis.highest for axis in equations)

    def misfit(mismatch: float) -> float:
        return sum(axis.chi_square(mismatch) for axis in equations) / spare

    if not spare or not exceeds_noise(misfit(0), spare, noise_freedom):
        return 0.0, noise_freedom
    return float(next((share for share in _MISMATCHES if misfit(share) <= 1), _MISMATCHES[-1])), spare


def _axis_moment(
    fourier: Fourier, equations: _Equations, mismatch: float, freedom: float, asked: int | None
) -> AxisMoment:
    solvers, deviations, highest = equations.solvers, equations.deviations(mismatch), equations.highest
    moments = solvers @ equations.values
    errors = np.linalg.norm(solvers * deviations, axis=1)
    steps = np.diff(moments) / np.linalg.norm(np.diff(solvers, axis=0) * deviations, axis=1)
    significant = [order for order, step in enumerate(steps, 2) if exceeds_noise(step**2, 1, freedom)]
    last = max(significant, default=1)
    order = min(asked or last + 1, highest)
    reason: Reason = "asked" if order == asked else "converged" if last < order and not asked else "highest"

    runs, runs_disagree = len(fourier.by_run), False
    if runs > 1:
        scatter = (equations.pick(fourier.by_run) @ solvers.T).var(axis=0, ddof=1)
        expected = ((solvers * equations.pick(fourier.run_error)) ** 2).sum(axis=1)
        # The first order is the least noisy, and so the first to show a body that changed.
        ratios = (scatter / expected)[[0, order - 1]]
        runs_disagree = any(exceeds_noise(ratio, runs - 1, fourier.freedom) for ratio in ratios)
        if runs_disagree:
            excess = np.maximum(scatter - expected, 0) / runs
            own, extra = errors[order - 1] ** 2, excess[order - 1]
            freedom = (own + extra) ** 2 / (own**2 / freedom + extra**2 / (runs - 1))  # Satterthwaite
            errors = np.sqrt(errors**2 + excess)
    return AxisMoment(moments, errors, last, order, reason, freedom, runs_disagree)


def _truncation(axis: AxisMoment, dipole_size: float) -> float:
    """The distance to a significant order that was passed over, else the next step of a geometric series."""
    if axis.order < axis.last_significant:
        return float(abs(axis.moments[axis.last_significant - 1] - axis.moment))
    if axis.order > axis.last_significant or axis.order == 1:
        return 0.0
    before, last = [dipole_size, *np.abs(np.diff(axis.moments[: axis.order]))][-2:]
    return float(last * last / max(before, last))
