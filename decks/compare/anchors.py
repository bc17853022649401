"""The items that two long sequences share in order, in time that grows little faster than their length."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from difflib import SequenceMatcher

_SMALL = 120
_MOST_DEPTH = 8


def anchors(theirs: Sequence[str], ours: Sequence[str]) -> list[tuple[int, int]]:
    """Pairs of indexes of equal items, rising on both sides.

    As in a patience diff, runs that occur once on each side cut the work into gaps.
    """
    found: list[tuple[int, int]] = []
    gaps = [(range(len(theirs)), range(len(ours)), 0)]
    while gaps:
        left, right, depth = gaps.pop()
        if not (left and right):
            continue
        pairs = []
        if depth < _MOST_DEPTH and max(len(left), len(right)) > _SMALL:
            pairs = rising(
                _unique_runs(theirs, left, ours, right, 3) or _unique_runs(theirs, left, ours, right, 1)
            )
        if not pairs:
            found += _by_windows(theirs, left, ours, right)
            continue
        found += pairs
        i, j = left.start, right.start
        for next_i, next_j in (*pairs, (left.stop, right.stop)):
            gaps.append((range(i, next_i), range(j, next_j), depth + 1))
            i, j = next_i + 1, next_j + 1
    return sorted(found)


def _unique_runs(
    theirs: Sequence[str], left: range, ours: Sequence[str], right: range, length: int
) -> list[tuple[int, int]]:
    def places(items: Sequence[str], span: range) -> dict[tuple[str, ...], int]:
        found: dict[tuple[str, ...], int] = {}
        for index in range(span.start, span.stop - length + 1):
            run = tuple(items[index : index + length])
            found[run] = -1 if run in found else index
        return found

    our_places = places(ours, right)
    return [
        (i, j) for run, i in places(theirs, left).items() if i >= 0 and (j := our_places.get(run, -1)) >= 0
    ]


def rising(pairs: Sequence[tuple[int, int]]) -> list[tuple[int, int]]:
    """The most pairs whose second indexes rise too."""
    ends: list[int] = []
    end_pairs: list[int] = []
    before = []
    for index, (_, j) in enumerate(pairs):
        length = bisect_left(ends, j)
        ends[length : length + 1], end_pairs[length : length + 1] = [j], [index]
        before.append(end_pairs[length - 1] if length else -1)
    chain, index = [], end_pairs[-1] if pairs else -1
    while index >= 0:
        chain.append(pairs[index])
        index = before[index]
    return chain[::-1]


def _by_windows(
    theirs: Sequence[str], left: range, ours: Sequence[str], right: range
) -> list[tuple[int, int]]:
    found: list[tuple[int, int]] = []
    while left and right:
        near, our_near = left[:_SMALL], right[:_SMALL]
        matcher = SequenceMatcher(
            None, theirs[near.start : near.stop], ours[right.start : our_near.stop], False
        )
        pairs = [
            (near[i + n], right[j + n]) for i, j, size in matcher.get_matching_blocks() for n in range(size)
        ]
        found += pairs
        if near == left and our_near == right:
            break
        i, j = pairs[-1] if pairs else (near[-1], our_near[-1])
        left, right = range(i + 1, left.stop), range(j + 1, right.stop)
    return found
