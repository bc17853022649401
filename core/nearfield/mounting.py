"""How the probes are mounted: which logged axis points which way, and where each stands round the table."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import permutations, product
from typing import Literal, NamedTuple

import numpy as np

from .probe import Array
from .signature import Fit, Phasors, Signature, Waves

# Evidence, as the logarithm of the odds.
FAR_BETTER = 12.0
AS_GOOD = 5.0
_WORTH_REFINING = 20.0
_COST_OF_OWN_AXES = 8.0
_COST_OF_OTHER_HAND = 1.0
_COST_OF_AN_AZIMUTH = 5.0
_COST_OF_A_CHANGE = 0.1

# The 48 orders and signs, the plainest first. Each turns logged axes into (outward, counter-clockwise, up).
AXES = np.array(
    [
        np.eye(3)[list(order)] * np.array(signs)[:, None]
        for order in permutations(range(3))
        for signs in product((1, -1), repeat=3)
    ]
)
# A source that is negated, or mirrored in the plane of the probes, is still a source: twelve kinds remain.
_KINDS = AXES[(AXES[:, 0].sum(axis=1) > 0) & (AXES[:, 2].sum(axis=1) > 0)]
_KINDS_FOR_OWN_AXES = 2
_NEWTON_STEPS = 3
_LONGEST_STEP_RAD = 0.3
_LEAST_CURVATURE = 4.0

Azimuths = Literal["known", "assumed", "unknown"]


class Mounting(NamedTuple):
    """What to do to the readings: `axes[p]` times each field, and `azimuths_rad[p]` added to each azimuth.

    Each column of `azimuth_doubts_rad` is an independent change of all azimuths by one standard error.
    `score` is the evidence less a cost for each thing that was fitted.
    """

    axes: Array
    azimuths_rad: Array
    azimuth_doubts_rad: Array
    fit: Fit
    score: float

    @property
    def fits_azimuths(self) -> bool:
        return bool(self.azimuth_doubts_rad.size)

    @property
    def keeps_axes(self) -> bool:
        return bool((self.axes == np.eye(3)).all())


def mountings(
    waves: Waves, azimuths: Azimuths, anchor: int = 0, progress: Callable[[], object] = lambda: None
) -> list[Mounting]:
    """The likely mountings, the best first. Among them is one that changes nothing.

    The `anchor` keeps its azimuth. The first probe should have the clearest signal, and keeps its outward
    and upward signs, which no readings can settle.
    """
    count, whole = len(waves.phasors), Signature(waves)
    alike = np.repeat(_KINDS[:, None], count, axis=1)
    trials: list[tuple[Array, Array | None]] = [(axes, None) for axes in alike]
    found = [_mounting(whole, waves, *trials[0], anchor)]
    if count > 1 and (azimuths == "unknown" or not found[0].fit.is_close):
        trials += _probe_by_probe(waves, azimuths != "known", progress)
    turned = [_turned(waves.phasors @ axes.mT, waves, start) for axes, start in trials]
    evidence = whole.evidence(np.array(turned))
    for (axes, start), rough in zip(trials[1:], evidence[1:], strict=True):
        if rough > evidence.max() - _WORTH_REFINING or (start is not None and (axes == np.eye(3)).all()):
            progress()
            found.append(_mounting(whole, waves, axes, start, anchor))
    return sorted(found, key=lambda mounting: -mounting.score)


def _probe_by_probe(
    waves: Waves, fit_azimuths: bool, progress: Callable[[], object]
) -> Iterator[tuple[Array, Array | None]]:
    """Axes and azimuths that bring each probe into line with the first, for each kind of axes of that one."""
    alone = Signature(waves.only([0])).evidence(_with_axes(waves.phasors[0], _KINDS)[:, None])
    likeliest = np.argsort(-alone, kind="stable")[:_KINDS_FOR_OWN_AXES]
    own_kinds = _KINDS[likeliest[alone[likeliest] > alone.max() - FAR_BETTER]]
    searches = [*(_KINDS[:, None] if fit_azimuths else ()), *(AXES @ kind for kind in own_kinds)]
    choices = [[(options[0], 0.0)] for options in searches]
    for probe in range(1, len(waves.phasors)):
        progress()
        pair = waves.only([0, probe])
        signature = Signature(pair)
        for options, choice in zip(searches, choices, strict=True):
            choice.append(_best_beside_first(signature, pair, options, fit_azimuths))
    for options, choice in zip(searches, choices, strict=True):
        axes, azimuths = (np.array(part) for part in zip(*choice, strict=True))
        is_mixed = (axes != axes[0]).any()
        if is_mixed:
            yield axes, None
        if fit_azimuths and (is_mixed or len(options) == 1):
            yield axes, azimuths


def _with_axes(phasors: Phasors, options: Array) -> Phasors:
    return np.asarray(phasors @ options.mT)


def _turned(phasors: Phasors, waves: Waves, azimuths_rad: Array | None) -> Phasors:
    if azimuths_rad is None:
        return phasors
    return np.asarray(phasors * np.exp(-1j * azimuths_rad[:, None] * waves.orders)[..., None])


def _cost_of_axes(axes: Array, first: Array) -> Array:
    """Probes on one bench tend to be alike, and to have the same handedness however they are turned."""
    changes = (axes != first).any(axis=2).sum(axis=1)
    is_other_hand = np.linalg.det(axes) * np.linalg.det(first) < 0
    cost = _COST_OF_OWN_AXES * (changes > 0) + _COST_OF_OTHER_HAND * is_other_hand
    return np.asarray(cost + _COST_OF_A_CHANGE * changes)


def _best_beside_first(
    signature: Signature, pair: Waves, options: Array, fit_azimuths: bool
) -> tuple[Array, float]:
    """The second probe's axes and azimuth. The first of the `options` is the first probe's axes."""
    first, seconds = pair.phasors[0] @ options[0].T, _with_axes(pair.phasors[1], options)
    trials = [np.zeros(len(options)), *(_phase_lags(first, seconds, pair) if fit_azimuths else ())]
    azimuths = np.concatenate(trials)
    turned = _turned(np.tile(seconds, (len(trials), 1, 1)), pair, azimuths)
    scores = signature.evidence(np.stack([np.broadcast_to(first, turned.shape), turned], axis=1))
    costs = np.tile(_cost_of_axes(options, options[0]), len(trials)) + _COST_OF_AN_AZIMUTH * (azimuths != 0)
    best = int(np.argmax(scores - costs))
    return options[best % len(options)], float(azimuths[best])


def _phase_lags(first: Phasors, seconds: Phasors, pair: Waves) -> Iterator[Array]:
    """Every azimuth that brings the strongest harmonic into phase with the first probe's."""
    strongest = 1 + int(np.sum(np.abs(pair.phasors[1, 1:]) ** 2, axis=1).argmax())
    lag = np.angle(seconds[:, strongest] @ first[strongest].conj())
    for whole_turns in range(strongest):
        yield (lag + 2 * np.pi * whole_turns) / pair.orders[strongest]


def _mounting(signature: Signature, waves: Waves, axes: Array, start: Array | None, anchor: int) -> Mounting:
    """With a `start`, the azimuths are refined from there by Newton's method."""
    phasors, count = waves.phasors @ axes.mT, len(axes)
    azimuths = np.zeros(count) if start is None else start - start[anchor]
    fit, doubts = signature.fit(_turned(phasors, waves, azimuths)), np.zeros((count, 0))
    cost = _cost_of_axes(axes, axes[0]).sum() + _COST_OF_A_CHANGE * (axes[0] != np.eye(3)).any(axis=1).sum()
    if start is not None:
        cost += _COST_OF_AN_AZIMUTH * (count - 1)
        for _ in range(_NEWTON_STEPS):
            step = _newton(fit, waves, anchor)[0]
            trial = signature.fit(_turned(phasors, waves, azimuths + step))
            if trial.evidence <= fit.evidence:
                break
            azimuths, fit = azimuths + step, trial
        doubts = _newton(fit, waves, anchor)[1]
    return Mounting(axes, azimuths, doubts, fit, float(fit.evidence - cost))


def _newton(fit: Fit, waves: Waves, anchor: int) -> tuple[Array, Array]:
    """The step toward the likeliest azimuths, and their doubts."""
    orders = waves.orders[:, None, None]
    slope = 2 * np.sum(orders * fit.coupling.imag, axis=(0, 2))
    links = 2 * np.sum(orders**2 * fit.coupling.real, axis=0)
    curvature = links - np.diag(links.sum(axis=1))
    is_free = np.arange(len(slope)) != anchor
    sizes, directions = np.linalg.eigh(curvature[np.ix_(is_free, is_free)])
    doubts = np.zeros((len(slope), len(sizes)))
    doubts[is_free] = directions / np.sqrt(np.maximum(np.abs(sizes), _LEAST_CURVATURE))
    return np.clip(doubts @ (doubts.T @ slope), -_LONGEST_STEP_RAD, _LONGEST_STEP_RAD), doubts
