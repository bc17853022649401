"""Eleven reference curves from ascending branches: GE 64SD5242, sections 4.3.1.2 and 4.3.2.5."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.polynomial import polynomial

from ..vectors import Array
from .curves import ReferenceCurves, spans_to_tip
from .fitting import basis, in_powers
from .polynomials import CURVES, TERMS

Origin = Literal["data", "interpolated", "modelled", "horizontal", "parallel"]

_GRID = np.linspace(0, 1, 81)
# How much more a broken condition counts than an error of the fit.
_INSISTENCE = 1e3
# The least gap between neighbours, as a share of the flux at the tip: equation 4.2.3(73) divides by it.
_LEAST_GAP = 0.002
# A loop whose slope at the tip is above this share of its mean slope is far from saturation.
_UNSATURATED = 2 / 3


class Branch(NamedTuple):
    """A curve that ascends to the tip of the major loop; `rise_oe` is the external field from its start."""

    rise_oe: Array
    flux_kg: Array
    origin: Origin

    def at_shares(self, shares: Array) -> Array:
        return np.asarray(np.interp(shares * self.rise_oe[-1], self.rise_oe, self.flux_kg))


@dataclass(frozen=True)
class Family:
    """Reference curves, where each came from, and how far each strays from its branch."""

    curves: ReferenceCurves
    origins: tuple[Origin, ...]
    worst_errors_kg: Array


def with_curves_between(branches: Sequence[Branch]) -> list[Branch]:
    """Ten branches from the major one and some that leave its descending twin, lowest first.

    Each gap is shared out evenly, and a new branch is the blend of its two neighbours at equal shares
    of their ranges: equation 4.3.2.5(9). Four evenly spaced branches get one between each pair.
    """
    major = branches[0]
    tip_flux = major.flux_kg[-1]
    known = [*branches, Branch(_GRID, np.full_like(_GRID, tip_flux), "horizontal")]
    gaps = np.diff([branch.flux_kg[0] for branch in known])
    parts = np.ones(len(gaps), dtype=int)
    while parts.sum() < CURVES - 1:
        parts[np.argmax(gaps / parts)] += 1
    found = []
    for lower, upper, count in zip(known, known[1:], parts, strict=False):
        found.append(lower)
        for share in np.arange(1, count) / count:
            flux = (1 - share) * lower.at_shares(_GRID) + share * upper.at_shares(_GRID)
            span = np.interp(-flux[0], np.maximum.accumulate(major.flux_kg), major.rise_oe)
            found.append(Branch(span * _GRID, flux, "interpolated"))
    return found


def fit_family(branches: Sequence[Branch]) -> Family:
    """Fit ten branches, lowest first, and add the eleventh curve, which begins at the tip.

    Each is carried on in a straight line to the range of the one below, which the interpolation needs.
    """
    major = branches[0]
    tip_flux, tip_field = float(major.flux_kg[-1]), float(major.rise_oe[-1]) / 2
    near_tip = float(major.at_shares(np.array([0.95]))[0])
    tip_slope = max(tip_flux - near_tip, 0) / (0.1 * tip_field)
    rows = [_fit_branch(major, 2 * tip_field, tip_slope, tip_flux, None)]
    spans = spans_to_tip(rows[0], tip_field, np.array([branch.flux_kg[0] for branch in branches]))
    for span_below, branch in zip(spans, branches[1:], strict=False):
        rows.append(_fit_branch(branch, max(span_below, branch.rise_oe[-1]), tip_slope, tip_flux, rows[-1]))
    errors = [
        np.abs(polynomial.polyval(branch.rise_oe, row) - branch.flux_kg).max()
        for branch, row in zip(branches, rows, strict=True)
    ]
    # The report's horizontal line suits a saturated tip. Above a steep one it gives loops ten times too fat.
    is_steep = tip_slope > _UNSATURATED * tip_flux / tip_field
    last = np.array([tip_flux, *(rows[-1][1:] if is_steep else np.zeros(TERMS - 1))])
    origins: tuple[Origin, ...] = (
        *(branch.origin for branch in branches),
        "parallel" if is_steep else "horizontal",
    )
    return Family(ReferenceCurves(np.array([*rows, last]), tip_field), origins, np.array([*errors, 0.0]))


def _fit_branch(
    branch: Branch, reach: float, tip_slope: float, tip_flux: float, below: Array | None
) -> Array:
    """Least squares that keeps both ends and the area, never falls, and stays above the curve `below`.

    A free fit to a curve with a knee ripples, and a ripple is a loop that gives out energy.
    """
    start, span = branch.flux_kg[0], branch.rise_oe[-1]
    own, grid = basis(branch.rise_oe / reach), basis(_GRID)
    gained = branch.flux_kg - start
    widths = np.convolve(np.diff(branch.rise_oe), [0.5, 0.5]) / reach
    beyond = _GRID * reach > span
    emphasis = np.sqrt(widths * len(_GRID))
    equations = [
        (own * emphasis[:, None], gained * emphasis),
        (grid[beyond], gained[-1] + tip_slope * (_GRID[beyond] * reach - span)),
        (_INSISTENCE**2 * own[-1:], _INSISTENCE**2 * gained[-1:]),
        (_INSISTENCE * widths[None] @ own, _INSISTENCE * widths[None] @ gained),
    ]
    if below is None:
        # The ascending branch stays under its own image through the origin.
        floor = -(grid + grid[::-1]), np.full_like(_GRID, 2 * start)
    else:
        under = polynomial.polyval(_GRID * reach, below)
        floor = grid, under + min(_LEAST_GAP * tip_flux, (start - below[0]) / 2) - start
    floors = [floor, (_slopes(), np.zeros(len(_GRID)))]
    return in_powers(_least_squares_above(equations, floors), reach, start)


def _slopes() -> Array:
    """The slope of each of the basis on the grid, scaled to count as much as its value."""
    return (basis(_GRID + 1e-6) - basis(_GRID - 1e-6)) / 2e-5


def _least_squares_above(
    equations: Sequence[tuple[Array, Array]], floors: Sequence[tuple[Array, Array]]
) -> Array:
    """Solve each A x = b as well as may be while each G x stays at or above its h."""
    from scipy.optimize import nnls

    weighted = [*equations, *((_INSISTENCE * rows, _INSISTENCE * least) for rows, least in floors)]
    matrix, target = (np.concatenate(parts) for parts in zip(*weighted, strict=True))
    bounded = sum(len(least) for _, least in floors)
    # With slack s ≥ 0 in G x - s = h, projecting x out leaves a non-negative problem in s alone.
    q, r = np.linalg.qr(matrix)
    leftover = -q @ q[-bounded:].T
    leftover[-bounded:] += np.eye(bounded)
    try:
        target[-bounded:] += nnls(leftover, q @ (q.T @ target) - target, maxiter=100 * bounded)[0]
    except RuntimeError:
        raise ValueError("no polynomials that rise and keep apart were found") from None
    return np.asarray(np.linalg.solve(r, q.T @ target), dtype=float)
