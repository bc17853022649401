"""Fitting a Preisach density to measured loops and curves, by non-negative least squares."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..vectors import Array
from .loops import split_branches
from .models import FittedPreisach, cell_shares, distinct_cells, symmetric_preisach
from .sweeps import THIN, Sweep
from .synthetic import flux_gained

CELLS = 40

_MOST_POINTS_OF_A_BRANCH = 100
# Weights, against 1 for each sweep's RMS error as a share of its amplitude.
_AREA_WEIGHT = 1.0
_ROUGHNESS_WEIGHT = 0.05
_ASSUMED_WEIGHT = 0.03
_ASSUMED_CURVES = 12
# Beyond this many times the knee's field, cells widen in proportion to H.
_KNEES = 2.0
_WELL_INSIDE = 0.85
# No cell is left quite empty, so that even the smallest loop has an area.
_LEAST_DENSITY = 1e-6


class Legs(NamedTuple):
    """For each field of a history: the index of the reversal that its curve leaves, and that curve's ends.

    The ends are turned about the origin if the curve descends. The flux is that at the reversal plus
    `factor` times the gain between them. The initial curve leaves index -1.
    """

    origins: list[int]
    low_oe: Array
    high_oe: Array
    factor: Array

    def summed(self, gains: Array) -> Array:
        """The fluxes, from each leg's gain or row of gains."""
        totals = (gains.T * self.factor).T
        for index, origin in enumerate(self.origins):
            if origin >= 0:
                totals[index] += totals[origin]
        return totals


def legs_of(fields_oe: Array) -> Legs:
    """From the demagnetised state, by Madelung's rules."""
    fields = fields_oe.tolist()
    turns: list[int] = []
    origins, last = [], 0.0
    for index, field in enumerate(fields):
        if (last - (fields[turns[-1]] if turns else 0)) * (field - last) < 0:
            turns.append(index - 1)
        while turns:
            begin = fields[turns[-1]]
            end = fields[turns[-2]] if len(turns) > 1 else -begin
            if (end - begin) * (field - end) < 0:
                break
            del turns[-2:]
        origins.append(turns[-1] if turns else -1)
        last = field
    is_initial = np.array(origins) < 0
    begins = np.where(is_initial, -fields_oe, fields_oe[origins])
    signs = np.sign(fields_oe - begins)
    return Legs(origins, signs * begins, signs * fields_oe, np.where(is_initial, signs / 2, signs))


def fitted_flux_kg(model: FittedPreisach, sweep: Sweep) -> Array:
    """At the sweep's points, whose fields are inner ones."""
    flux = _through(sweep, model.gained_kg)
    return flux + np.mean(sweep.flux_kg - flux) if sweep.shape == "biased loop" else flux


def has_inner_curves(sweeps: Sequence[Sweep]) -> bool:
    """Whether any sweep turns back well inside the widest. An initial curve shows no inner loop."""
    reach = max(sweep.reach_oe for sweep in sweeps)
    turns = [end for it in sweeps if it.is_closed for end in (it.field_oe.min(), it.field_oe.max())]
    turns += [it.field_oe[0] for it in sweeps if it.shape == "reversal curve" or len(it.past_oe) > 2]
    return any(abs(turn) < _WELL_INSIDE * reach for turn in turns)


def fit_preisach(sweeps: Sequence[Sweep]) -> FittedPreisach:
    """The smooth density that follows every sweep, and every loop's area. Raises ValueError if none is found.

    Where no inner curve was measured, those of the product density stand in, with a small weight.
    """
    import scipy.optimize  # noqa: F401  Only a library that is loaded can have its threads limited.
    from threadpoolctl import threadpool_limits

    losses = [it.loss_oe_kg for it in sweeps if it.shape == "loop" and not it.is_thin]
    if losses and max(losses) < 0:
        raise ValueError(
            "the loops run clockwise, which would give out energy; check the signs and the rows' order"
        )
    # Threads sum in another order, so the last digits would depend on the number of cores.
    with threadpool_limits(1):
        return _fit([_thinned(sweep) for sweep in sweeps])


def _fit(sweeps: Sequence[Sweep]) -> FittedPreisach:
    from scipy.optimize import nnls

    edges = _graded_edges(sweeps)
    weighted = [(sweep, 1.0) for sweep in sweeps]
    if not has_inner_curves(sweeps):
        weighted += [(sweep, _ASSUMED_WEIGHT) for sweep in _assumed(sweeps)]
    sizes, roughness = _roughness(edges, sweeps)
    # The normal equations keep the problem's size apart from the number of points.
    normal, target = _ROUGHNESS_WEIGHT**2 * roughness.T @ roughness, np.zeros(len(sizes))
    for sweep, weight in weighted:
        rows, wanted = _equations(edges, sweep)
        normal += weight**2 * rows.T @ rows
        target += weight**2 * rows.T @ wanted
    scales = np.sqrt(normal.diagonal())
    try:
        root = np.linalg.cholesky(normal / np.outer(scales, scales) + 1e-12 * np.eye(len(scales)))
        fluxes = nnls(root.T, np.linalg.solve(root, target / scales), maxiter=30 * len(scales))[0] / scales
    except (RuntimeError, np.linalg.LinAlgError):
        raise ValueError("no density was found that follows these points") from None
    if not fluxes.any():
        raise ValueError("B falls where H rises; check the signs")
    return symmetric_preisach(edges, np.maximum(fluxes, _LEAST_DENSITY * sizes * fluxes.sum() / sizes.sum()))


def _through(sweep: Sweep, gains: Callable[[Array, Array], Array]) -> Array:
    legs = legs_of(np.concatenate([sweep.past_oe, sweep.field_oe]))
    return legs.summed(gains(legs.low_oe, legs.high_oe))[len(sweep.past_oe) :]


def _thinned(sweep: Sweep) -> Sweep:
    """A long branch is averaged in stretches of equal length along the curve. Its ends stay."""
    if len(sweep.field_oe) <= 2 * _MOST_POINTS_OF_A_BRANCH:
        return sweep
    points, kept = np.column_stack([sweep.field_oe, sweep.flux_kg]), []
    for run in split_branches(sweep.field_oe, sweep.flux_kg):
        own = points[run]
        shares = ((own - own[0]) / np.where(own[-1] == own[0], np.inf, own[-1] - own[0])).mean(axis=1)
        stretches = np.maximum.accumulate(shares * _MOST_POINTS_OF_A_BRANCH).astype(int)
        firsts = np.flatnonzero(np.diff(stretches, prepend=-1))
        kept += [own[:1], np.add.reduceat(own, firsts) / np.diff([*firsts, len(own)])[:, None], own[-1:]]
    field, flux = np.concatenate(kept).T
    return replace(sweep, field_oe=field, flux_kg=flux)


def _graded_edges(sweeps: Sequence[Sweep]) -> Array:
    """Each cell takes an equal part of the sweeps' changes of H and B, and so is narrow at a knee.

    Far past the knee H counts by its logarithm, or a loop that runs deep into saturation would put a vast
    cell beside a narrow one.
    """
    widest = max(sweeps, key=lambda sweep: sweep.reach_oe)
    unit_oe = _KNEES * _knee_oe(widest)
    reach = np.arcsinh(widest.reach_oe / unit_oe)
    fields = reach * np.linspace(0, 1, 801) ** 2
    weights = [sweep.amplitude_kg / sweep.scale_kg for sweep in sweeps]
    passed = sum(weights) * fields / reach
    for sweep, weight in zip(sweeps, weights, strict=True):
        own, rises = np.arcsinh(sweep.field_oe / unit_oe), np.abs(np.diff(sweep.flux_kg))
        steps = np.abs(np.diff(own))
        lengths = steps / steps.sum() + 2 * rises / rises.sum()
        lows = np.minimum(own[:-1], own[1:])[steps > 0, None]
        for sign in 1, -1:
            shares = ((sign * fields - lows) / steps[steps > 0, None]).clip(0, 1)
            passed += sign * weight * lengths[steps > 0] @ (shares - shares[:, :1])
    half = unit_oe * np.sinh(np.interp(np.linspace(0, passed[-1], CELLS // 2 + 1), passed, fields))
    half[-1] = widest.reach_oe
    return np.concatenate([-half[:0:-1], half])


def _knee_oe(sweep: Sweep) -> float:
    """The field within which half of the change of B takes place."""
    sizes = np.maximum(np.abs(sweep.field_oe[:-1]), np.abs(sweep.field_oe[1:]))
    median = np.quantile(sizes, 0.5, weights=np.abs(np.diff(sweep.flux_kg)), method="inverted_cdf")
    return float(median) or sweep.reach_oe


def _equations(edges_oe: Array, sweep: Sweep) -> tuple[Array, Array]:
    """A column for each flux of `symmetric_preisach`; a row for each point, and one for a loop's area."""
    up, down = distinct_cells(CELLS)

    def gains(low_oe: Array, high_oe: Array) -> Array:
        ups, downs, within = cell_shares(edges_oe, low_oe, high_oe)
        own, twin = (
            np.where(up == down, within[:, i] ** 2, ups[:, i] * downs[:, j])
            for i, j in ((up, down), (CELLS - 1 - down, CELLS - 1 - up))
        )
        reversible = (within + within[:, ::-1])[:, CELLS // 2 :]
        return np.hstack([reversible, own + twin * (up + down > CELLS - 1)])

    system = np.column_stack([_through(sweep, gains), sweep.flux_kg])
    if sweep.shape == "biased loop":
        system -= system.mean(axis=0)
    rows = system / (sweep.scale_kg * np.sqrt(len(system)))
    if sweep.is_closed:
        least = THIN * np.ptp(sweep.field_oe) * np.ptp(sweep.flux_kg)
        rows = np.vstack([rows, _AREA_WEIGHT * sweep.area_oe_kg(system) / max(abs(sweep.loss_oe_kg), least)])
    return rows[:, :-1], rows[:, -1]


def _roughness(edges_oe: Array, sweeps: Sequence[Sweep]) -> tuple[Array, Array]:
    """Each flux's cell size, and rows that give the step in density between neighbouring cells.

    A step counts as the flux that it makes in such cells, as a share of the B measured within their reach.
    """
    widths, half = np.diff(edges_oe) / edges_oe[-1], CELLS // 2
    up, down = distinct_cells(CELLS)
    sizes = np.concatenate([widths[half:], widths[up] * widths[down] / np.where(up == down, 2, 1)])
    column = np.full((CELLS + 1, CELLS + 1), -1)
    column[up, down] = column[CELLS - 1 - down, CELLS - 1 - up] = half + np.arange(len(up))
    pairs = [(np.arange(half - 1), np.arange(1, half), np.arange(half + 1, CELLS))]
    for others in column[up + 1, down], column[up, down + 1]:
        exists = (others >= 0) & (others != column[up, down])
        pairs.append((column[up, down][exists], others[exists], up[exists]))
    ones, others, outer = map(np.concatenate, zip(*pairs, strict=True))
    reaches, amplitudes = np.array(sorted((it.reach_oe, it.amplitude_kg) for it in sweeps)).T
    scale = np.interp(edges_oe[outer + 1], reaches, np.maximum.accumulate(amplitudes))
    rows, weights = np.zeros((len(ones), len(sizes))), np.sqrt(sizes[ones] * sizes[others]) / scale
    rows[np.arange(len(ones)), ones] = weights / sizes[ones]
    rows[np.arange(len(ones)), others] = -weights / sizes[others]
    return sizes, rows


def _assumed(sweeps: Sequence[Sweep]) -> list[Sweep]:
    """Nested loops of the product density that has the widest branch."""
    widest = max(sweeps, key=lambda sweep: float(np.ptp(sweep.field_oe)))
    if not widest.is_centred:
        return []
    tip, branches = widest.reach_oe, []
    fields = np.union1d(widest.field_oe, -widest.field_oe)
    for run in split_branches(widest.field_oe, widest.flux_kg):
        way = np.sign(widest.field_oe[run[-1]] - widest.field_oe[run[0]])
        rising = np.maximum.accumulate(way * widest.field_oe[run])
        branches.append(np.interp(fields, rising, way * widest.flux_kg[run]))
    ascending = np.maximum.accumulate(np.mean(branches, axis=0))
    ascending -= (ascending[0] + ascending[-1]) / 2

    def descending(field_oe: Array) -> Array:
        return -np.interp(-field_oe, fields, ascending)

    if not descending(np.zeros(1))[0] > 0:
        return []
    sizes = fields[fields > 0]
    tips = np.maximum.accumulate(flux_gained(descending, -sizes, sizes))
    loops = []
    for reach in np.interp(np.linspace(0.2, 0.97, _ASSUMED_CURVES) ** 2 * tips[-1], tips, sizes):
        field = np.linspace(-1, 1, 41) * min(reach, tip)
        gained = flux_gained(descending, field[:1], field)
        flux = gained - gained[-1] / 2
        if np.ptp(flux) > 0:
            loops.append(Sweep("", np.append(field, -field), np.append(flux, -flux), (), "loop"))
    return loops
