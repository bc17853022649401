"""Which combinations of levels a sweep runs."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from itertools import product
from math import inf, prod

import numpy as np

from ..problems import DeckError, Place
from .changes import FLAG
from .levels import MOST_RUNS, Axis, Level

Point = tuple[Level, ...]

_SWAPS_PER_REPEAT = 200
_MOST_LISTED = 4 * MOST_RUNS


def count_combinations(axes: Sequence[Axis]) -> float:
    return inf if any(axis.span for axis in axes) else prod(len(axis.levels) for axis in axes)


def every_combination(axes: Sequence[Axis]) -> list[Point]:
    """The last axis varies fastest."""
    if (count := count_combinations(axes)) > MOST_RUNS:
        message = f"that makes {count:,} runs, and the limit is {MOST_RUNS:,}; --samples N runs N of them"
        raise DeckError.at(FLAG, message)
    return list(product(*(axis.levels for axis in axes)))


def latin_hypercube(axes: Sequence[Axis], samples: int, seed: int) -> list[Point]:
    """Each of `samples` equal parts of an axis is tried once. Fewer levels are each tried equally often."""
    from scipy.stats import qmc

    if samples > MOST_RUNS:
        raise DeckError.at(Place("--samples"), f"the limit is {MOST_RUNS:,} runs")
    generator = np.random.default_rng(seed)
    shares = qmc.LatinHypercube(len(axes), rng=generator).random(samples)
    columns = []
    for axis, column in zip(axes, shares.T, strict=True):
        if axis.span:
            columns.append([axis.span.level_at(Fraction(share)) for share in column.tolist()])
        else:
            # One offset for all the parts, or two neighbours could fall on the same level.
            count = len(axis.levels)
            parts = np.floor(column * samples).astype(np.int64)
            columns.append([axis.levels[n] for n in (parts * count + generator.integers(count)) // samples])
    points = _with_fewer_repeats(list(zip(*columns, strict=True)), generator)
    if len(taken := dict.fromkeys(points)) < samples and count_combinations(axes) <= _MOST_LISTED:
        # Nearly every combination is wanted, and exchanges no longer find the few that are free.
        free = [it for it in dict.fromkeys(product(*(axis.levels for axis in axes))) if it not in taken]
        return [*taken, *(free[n] for n in generator.permutation(len(free))[: samples - len(taken)])]
    return points


def _with_fewer_repeats(points: list[Point], generator: np.random.Generator) -> list[Point]:
    """Two points that exchange one level leave every axis as evenly covered as it was."""
    counts = Counter(points)
    for index in range(len(points)):
        for _ in range(_SWAPS_PER_REPEAT):
            if counts[points[index]] == 1:
                break
            other, axis = int(generator.integers(len(points))), int(generator.integers(len(points[0])))
            old = points[index], points[other]
            new = [(*it[:axis], twin[axis], *it[axis + 1 :]) for it, twin in (old, old[::-1])]
            if not counts[new[0]] and (not counts[new[1]] or other > index):
                counts.subtract(old)
                counts.update(new)
                points[index], points[other] = new
    return points
