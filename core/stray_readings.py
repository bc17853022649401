"""Readings that do not fit their neighbours on a sphere or a circle round a magnetic body.

Each reading is predicted from all the others (kriging), under several guesses at how deep the sources lie
and how noisy the readings are, and the guess that predicts best is used. Readings are stray if they miss
their predictions several times as far as the worst reading that is left once they are taken out. A magnet
close to the probe also makes a spike, but it disturbs the neighbours too; so one is tried under each stray.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .median import median

Array = NDArray[np.float64]
Indices = NDArray[np.intp]

# The power of each degree over that of the one before, and the noise's variance over the field's.
_DECAYS = (0.04, 0.15, 0.35, 0.6)
_NOISES = np.array([1e-8, 1e-6, 2e-5, 3e-4, 3e-3, 3e-2, 1])
_OFFSET_VARIANCE = 100.0
# A guess is dropped if its deviance for each reading is this far above the best.
_UNLIKELY = 1.0

# Where a magnet under a reading is tried, in radii of the sphere, and what it could gain by chance (χ²).
_MAGNET_RADII = np.array([0.45, 0.55, 0.63])
_SIDEWAYS_RAD = np.linspace(-0.3, 0.3, 7)
_CHANCE_GAIN = 6

# Less than this share of the field's range is left alone, however smooth the rest is.
_LEAST_SHARE = 0.06
# Nor is a miss stray if errors of this size in the turntable's angles would make it.
_ANGLE_ERROR_RAD = np.radians(3)
# A miss of less than this share of the range must stand further out from the rest.
_GROSS_SHARE = 0.14
_SURE_MARGIN = 3.5
_FEWEST_READINGS = 8
_LARGEST_READING = 1e100
_MOST_IN_A_PIECE = 6
# The search ends after about this many: the file is then wrong as a whole.
MOST_STRAYS = 50
_SUSPECT_BLOCKS = 8
# Moving a true peak to another curve can halve the misfit too.
_GAIN_OF_A_SWAP = 3
# The work on a piece goes with the cube of its size, and a longer curve needs no help from its neighbours.
_LARGEST_PIECE = 330
_LONG_CURVE = 100


class Stray(NamedTuple):
    """`position` counts through the flattened readings. The true value is within `leeway` of `expected`."""

    position: int
    expected: float
    leeway: float


class _Predictor:
    """The inverse covariances of one set of places, for all guesses, held as eigenvectors and weights."""

    def __init__(self, directions: Array, curves: Indices) -> None:
        self.directions, self._curves = directions, curves
        cosines = directions @ directions.T
        offsets = _OFFSET_VARIANCE * (curves[:, None] == curves)
        solved = [np.linalg.eigh(_covariance(cosines, decay) + offsets) for decay in _DECAYS]
        self._vectors = np.array([vectors for _, vectors in solved])
        self._weights = np.array([1 / (np.maximum(sizes, 0) + _NOISES[:, None]) for sizes, _ in solved])
        self.log_determinants: Array = -np.log(self._weights).sum(axis=-1).ravel()
        self.diagonals: Array = (self._weights @ self._vectors.mT**2).reshape(-1, len(curves))

    def times(self, rows: Array) -> Array:
        """Each guess's inverse covariance times its own row, or times the one row given."""
        by_guess = np.broadcast_to(rows, self.diagonals.shape).reshape(self._weights.shape)
        product: Array = (by_guess @ self._vectors * self._weights) @ self._vectors.mT
        return product.reshape(self.diagonals.shape)

    def inverse(self, guess: int) -> Array:
        decay, noise = divmod(guess, len(_NOISES))
        return np.asarray(self._vectors[decay] * self._weights[decay, noise] @ self._vectors[decay].T)

    def slopes(self, values: Array) -> Array:
        """The field's change for a radian along its curve, from the readings on either side."""
        rings = values.reshape(self._curves[-1] + 1, -1)
        directions = self.directions[: rings.shape[1]]
        steps_rad = np.linalg.norm(directions - np.roll(directions, 1, axis=0), axis=1)
        rises = np.abs(rings - np.roll(rings, 1, axis=1))
        spans_rad = np.maximum(steps_rad + np.roll(steps_rad, -1), _ANGLE_ERROR_RAD)
        return np.ravel((rises + np.roll(rises, -1, axis=1)) / spans_rad)

    def misses(self, values: Array) -> Array:
        """How far each reading is from what the others predict, under the guess that does best."""
        misses = self.times(values) / self.diagonals
        return np.asarray(misses[np.sum(misses**2, axis=1).argmin()])


def _covariance(cosines: Array, decay: float) -> Array:
    """Poisson's kernel less its constant term, scaled to a variance of 1."""
    kernel = (1 - decay**2) / (1 - 2 * decay * cosines + decay**2) ** 1.5 - 1
    return np.asarray(kernel / ((1 + decay) / (1 - decay) ** 2 - 1))


def _strays_of_piece(predictor: _Predictor, values: Array) -> list[Stray]:
    """Take out the worst reading again and again, under every guess at once."""
    count = len(values)
    guesses = np.arange(len(predictor.diagonals))
    whole = predictor.times(values)
    scores, diagonals = whole, predictor.diagonals
    misfits, log_determinants = whole @ values, predictor.log_determinants
    is_left = np.ones(scores.shape, dtype=bool)
    taken: list[Indices] = []
    columns: list[Array] = []
    updates: list[Array] = []
    found: list[Stray] = []
    chosen = 0
    for step in range(1, min(_MOST_IN_A_PIECE, count // _FEWEST_READINGS) + 1):
        worst = np.where(is_left, scores**2 / diagonals, -1).argmax(axis=1)
        taken.append(worst)
        columns.append(predictor.times((np.arange(count) == worst[:, None]).astype(float)))
        pivot = np.sqrt(diagonals[guesses, worst, None])
        updates.append((columns[-1] - sum(it * it[guesses, worst, None] for it in updates)) / pivot)
        misfits = np.maximum(misfits - (scores[guesses, worst] / pivot[:, 0]) ** 2, 1e-300)
        log_determinants = log_determinants + 2 * np.log(pivot[:, 0])
        scores = scores - updates[-1] * scores[guesses, worst, None] / pivot
        is_left[guesses, worst] = False
        diagonals = np.where(is_left, np.maximum(diagonals - updates[-1] ** 2, 1e-9), 1)
        # A guess of no noise can be made to predict noisy readings by freeing a few, but stays unlikely.
        deviances = np.log(misfits) + log_determinants / (count - step)
        squares = np.where(is_left, (scores / diagonals) ** 2, 0).sum(axis=1)
        best = int(np.where(deviances <= deviances.min() + _UNLIKELY, squares, np.inf).argmin())
        out = np.array([indices[best] for indices in taken])
        covariance = np.linalg.pinv([column[best, out] for column in columns], hermitian=True)
        errors = covariance @ whole[best, out]
        leeways = np.sqrt(covariance.diagonal() * np.where(is_left, scores**2 / diagonals, 0)[best].max())
        if np.all(np.abs(errors) > _margin(count - step, step) * leeways):
            found = list(map(Stray, out.tolist(), (values[out] - errors).tolist(), leeways.tolist()))
            chosen = best
    if not found:
        return []
    inverse, all_out = predictor.inverse(chosen), {stray.position for stray in found}
    mended = values.copy()
    mended[[stray.position for stray in found]] = [stray.expected for stray in found]
    slopes = predictor.slopes(mended)

    def stands(stray: Stray) -> bool:
        at = stray.position
        others = _without(inverse, sorted(all_out - {at}))
        by_angles = _ANGLE_ERROR_RAD * np.linalg.norm(others[at] * slopes) / others[at, at]
        by_noise = min(_SURE_MARGIN * stray.leeway, _GROSS_SHARE * np.ptp(mended))
        is_large = abs(values[at] - stray.expected) > max(by_angles, by_noise)
        return is_large and not _is_magnet(predictor.directions, others, values, at)

    return list(filter(stands, found))


def _margin(readings_left: int, strays: int) -> float:
    """How many times the worst of the rest a stray must miss by. Among few readings, chance does more."""
    return float(1.8 + 0.5 * (strays > 1) + (25 / readings_left) ** 1.5)


def _without(inverse: Array, out: list[int]) -> Array:
    """The inverse covariance of the other readings, with zeros for those that are out."""
    return np.asarray(inverse - inverse[:, out] @ np.linalg.solve(inverse[np.ix_(out, out)], inverse[out]))


def _is_magnet(directions: Array, inverse: Array, values: Array, position: int) -> bool:
    """Whether a dipole under this reading explains the readings clearly better than leaving it out does."""
    above = directions[position]
    steps = np.stack(np.meshgrid(_SIDEWAYS_RAD, _SIDEWAYS_RAD), axis=-1).reshape(-1, 2)
    bearings = above + steps @ np.linalg.svd(above[None])[2][1:]
    bearings /= np.linalg.norm(bearings, axis=1, keepdims=True)
    places = (_MAGNET_RADII[:, None, None] * bearings).reshape(-1, 3, 1)
    offsets = directions.T - places
    squares = np.sum(offsets**2, axis=1, keepdims=True)
    outward = np.sum(offsets * directions.T, axis=1, keepdims=True)
    fields = (3 * offsets * outward / squares - directions.T) / squares**1.5
    weighted = (fields.reshape(-1, len(values)) @ inverse).reshape(fields.shape)
    pulls = (weighted @ values)[..., None]
    gains = pulls.mT @ np.linalg.pinv(weighted @ fields.mT, hermitian=True, rtol=1e-9) @ pulls
    scores = inverse @ values
    gain_if_out = scores[position] ** 2 / inverse[position, position]
    variance = (values @ scores - gain_if_out) / len(values)
    return bool(gains.max() - gain_if_out > _CHANCE_GAIN * variance)


class Curves:
    """Where readings lie: on great circles through the poles, each with an unknown offset of its own.

    `angles_rad` are the colatitudes along a curve, in any order and at any spacing.
    """

    def __init__(self, angles_rad: Array, curves: int = 1) -> None:
        self._angles_rad, self._curves = np.asarray(angles_rad, dtype=float), curves
        self._in_order = np.argsort(self._angles_rad % (2 * np.pi), kind="stable")

    def strays(
        self, readings: Array, field_range: float | None = None, pause: Callable[[], object] | None = None
    ) -> list[Stray]:
        """`field_range` is the size that a miss is judged against, if not the readings' own range.

        `pause` is called between pieces of the work, and may raise to end it.
        """
        values = np.ravel(readings)
        least, is_rough = self._screen(values, field_range)
        found: dict[int, Stray] = {}
        for indices, predictor in self._pieces(is_rough):
            if pause:
                pause()
            if len(found) >= MOST_STRAYS:
                break
            centre = float(median(values[indices]))
            for within, expected, leeway in _strays_of_piece(predictor, values[indices] - centre):
                position = int(indices[within])
                if abs(values[position] - centre - expected) > least:
                    found[position] = Stray(position, centre + expected, leeway)
        return sorted(found.values())

    def swapped(self, values: Array, blocks: Sequence[Indices], skip: int = 0) -> tuple[int, int] | None:
        """Which two of `blocks` (of positions) have changed places, if that is why the readings are rough.

        The first `skip` of the values are not readings, though they may be in a block.
        """
        least, is_rough = self._screen(values[skip:])
        misses = np.concatenate([np.zeros(skip), self._misses(values[skip:], is_rough)])
        if misses.max() <= least:
            return None
        suspects = sorted(np.argsort([-misses[block].max() for block in blocks])[:_SUSPECT_BLOCKS].tolist())
        is_near = np.isin(np.arange(len(values)), np.concatenate([blocks[it] for it in suspects]))[skip:]
        best, least_misfit = None, self._misses(values[skip:], is_near).sum() / _GAIN_OF_A_SWAP
        for first, second in combinations(suspects, 2):
            if len(blocks[first]) == len(blocks[second]):
                tried = values.copy()
                tried[blocks[first]], tried[blocks[second]] = values[blocks[second]], values[blocks[first]]
                if (misfit := self._misses(tried[skip:], is_near).sum()) < least_misfit:
                    best, least_misfit = (first, second), misfit
        return best

    def _misses(self, values: Array, is_wanted: NDArray[np.bool_]) -> Array:
        misses = np.zeros(len(values))
        for indices, predictor in self._pieces(is_wanted):
            misses[indices] = predictor.misses(values[indices] - median(values[indices]))
        return np.abs(misses)

    def _screen(self, values: Array, field_range: float | None = None) -> tuple[float, NDArray[np.bool_]]:
        """The least miss that counts, and where to look: a stray reading puts a kink in its curve."""
        is_rough = np.zeros((self._curves, len(self._in_order)), dtype=bool)
        if len(values) < _FEWEST_READINGS or not np.all(np.abs(values) < _LARGEST_READING):
            return np.inf, is_rough.ravel()
        rings = values.reshape(is_rough.shape)[:, self._in_order]
        if field_range is None:
            # Not the whole range, which a stray reading would set.
            ordered = np.sort(rings - median(rings, axis=1)[:, None], axis=None)
            field_range = ordered[-1 - len(values) // 10] - ordered[len(values) // 10]
        least = _LEAST_SHARE * field_range
        kinks = np.abs(rings - (np.roll(rings, 1, axis=1) + np.roll(rings, -1, axis=1)) / 2)
        noise = 6 * median(kinks) if rings.shape[1] > _LONG_CURVE else 0
        is_rough[:, self._in_order] = kinks > max(least / 3, noise)
        return least, is_rough.ravel()

    def _pieces(self, is_wanted: NDArray[np.bool_]) -> Iterator[tuple[Indices, _Predictor]]:
        """Bands of neighbouring curves; a long curve is dealt out into several thinner ones."""
        points = len(self._angles_rad)
        band = min(max(_LARGEST_PIECE // points, 1), self._curves) if points <= _LONG_CURVE else 1
        hands = -(-points // _LONG_CURVE)
        for hand in range(hands):
            along = self._in_order[hand::hands]
            for start in range(0, self._curves, band):
                curves = min(start, self._curves - band) + np.arange(band)
                indices = (curves[:, None] * points + along).ravel()
                if is_wanted[indices].any():
                    yield indices, _predictor(self._angles_rad[along].tobytes(), band, self._curves)


@lru_cache(maxsize=16)
def _predictor(angle_bytes: bytes, band: int, curves: int) -> _Predictor:
    angles = np.frombuffer(angle_bytes)
    curve = np.repeat(np.arange(band), len(angles))
    tilt, turn = curve * np.pi / curves, np.tile(angles, band)
    directions = np.stack([np.cos(tilt) * np.sin(turn), np.sin(tilt) * np.sin(turn), np.cos(turn)], axis=1)
    return _Predictor(directions, curve)
