"""Lining up two printouts, in time that grows with their length alone."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from .tokens import TokenLine, line_of

# Indexes of an original line and of its computed twin; None where there is no twin.
Pair = tuple[int | None, int | None]
# A stretch of original lines, the computed lines that stand in its place, and whether they read the same.
Stretch = tuple[range, range, bool]

_MARGIN = 5
_MOST_CELLS = 5000
_WINDOW = 40


def stretches(original: Sequence[str], computed: Sequence[str], start: int = 0) -> Iterator[Stretch]:
    """Alternate runs of equal and of unequal lines, from line `start` of the computed ones."""
    i, j = 0, start
    while i < len(original) or j < len(computed):
        length = 0
        most = min(len(original) - i, len(computed) - j)
        while length < most and original[i + length] == computed[j + length]:
            length += 1
        end_i, end_j = (i + length, j + length) if length else _back_in_step(original, computed, i, j)
        yield range(i, end_i), range(j, end_j), bool(length)
        i, j = end_i, end_j


def excerpt_start(original: Sequence[str], computed: Sequence[str]) -> int:
    """A computed line shortly before the one where an excerpt begins."""
    head = original[:200]
    places: dict[str, list[int]] = {line: [] for line in head}
    for index, line in enumerate(computed):
        if line in places and len(places[line]) < 1000:
            places[line].append(index)
    votes = Counter(place - index for index, line in enumerate(head) for place in places[line])
    offset = max(sorted(votes), key=votes.__getitem__, default=0)
    return offset if offset >= 0 and computed[offset] == head[0] else max(offset - _MARGIN, 0)


def pair_lines(original: Sequence[str], computed: Sequence[str], theirs: range, ours: range) -> list[Pair]:
    """Pair the lines of an unequal stretch with those that they are most like."""
    if len(theirs) == len(ours) and all(
        line_of(original[i]).shape == line_of(computed[j]).shape for i, j in zip(theirs, ours, strict=True)
    ):
        return list(zip(theirs, ours, strict=True))
    if min(len(theirs), len(ours)) * (abs(len(theirs) - len(ours)) + 2 * _MARGIN) > _MOST_CELLS:
        return list(_walk(original, computed, theirs, ours))
    their_lines, our_lines = [line_of(original[i]) for i in theirs], [line_of(computed[j]) for j in ours]
    if len(theirs) > len(ours):
        path = [(i, j) for j, i in _best_path(our_lines, their_lines)]
    else:
        path = _best_path(their_lines, our_lines)
    return _placed(path, theirs, ours)


def _placed(path: list[Pair], theirs: range, ours: range) -> list[Pair]:
    return [(None if i is None else theirs[i], None if j is None else ours[j]) for i, j in path]


def _walk(original: Sequence[str], computed: Sequence[str], theirs: range, ours: range) -> Iterator[Pair]:
    """For a long stretch: straight on, but for a close look wherever a neighbour is the better twin."""
    while len(theirs) > 1 and len(ours) > 1:
        their_line, our_line = line_of(original[theirs[0]]), line_of(computed[ours[0]])
        their_next, our_next = line_of(original[theirs[1]]), line_of(computed[ours[1]])
        pairs: list[Pair] = [(theirs[0], ours[0])]
        if _likeness(their_line, our_line) < max(
            _likeness(their_next, our_line), _likeness(their_line, our_next)
        ):
            pairs = _best_path(
                [line_of(original[i]) for i in theirs[: min(_WINDOW, len(ours))]],
                [line_of(computed[j]) for j in ours[: min(_WINDOW, len(theirs))]],
            )
            # The window's far end is forced into step, so only its near half is believed.
            pairs = _placed(pairs[: len(pairs) // 2], theirs, ours)
        yield from pairs
        theirs = theirs[sum(i is not None for i, _ in pairs) :]
        ours = ours[sum(j is not None for _, j in pairs) :]
    yield from zip_longest(theirs, ours)


def _back_in_step(original: Sequence[str], computed: Sequence[str], i: int, j: int) -> tuple[int, int]:
    """The nearest place where two lines running are equal; one line alone is often a coincidence."""
    seen_original: dict[tuple[str, ...], int] = {}
    seen_computed: dict[tuple[str, ...], int] = {}
    for step in range(max(len(original) - i, len(computed) - j)):
        theirs, ours = tuple(original[i + step : i + step + 2]), tuple(computed[j + step : j + step + 2])
        seen_original.setdefault(theirs, i + step)
        seen_computed.setdefault(ours, j + step)
        if theirs and theirs in seen_computed:
            return i + step, seen_computed[theirs]
        if ours and ours in seen_original:
            return seen_original[ours], j + step
    return len(original), len(computed)


def _best_path(short: Sequence[TokenLine], long: Sequence[TokenLine]) -> list[Pair]:
    """The pairing with the greatest summed likeness, within a band about the diagonal."""
    reach = len(long) - len(short) + _MARGIN
    best: list[dict[int, float]] = [{}]
    for row, line in enumerate(short, 1):
        above = best[-1]
        scores: dict[int, float] = {}
        for column in range(max(row - _MARGIN, 1), min(row + reach, len(long)) + 1):
            paired = above.get(column - 1, 0) + _likeness(line, long[column - 1])
            scores[column] = max(paired, above.get(column, 0), scores.get(column - 1, 0))
        best.append(scores)
    path: list[Pair] = []
    row, column = len(short), len(long)
    while row or column:
        score = best[row].get(column, 0)
        if column and best[row].get(column - 1, 0) == score:
            column -= 1
            path.append((None, column))
        elif row and best[row - 1].get(column, 0) == score:
            row -= 1
            path.append((row, None))
        else:
            row, column = row - 1, column - 1
            path.append((row, column))
    return path[::-1]


def _likeness(first: TokenLine, second: TokenLine) -> float:
    """From 0, for lines that are better shown apart, to 2 for equal ones."""
    if first.shape == second.shape:
        # Without its last digit, a figure is as a rule the same on any machine.
        shared = sum(
            (a.text == b.text) + (a.text[:-1] == b.text[:-1]) + (a.text[:3] == b.text[:3])
            for a, b in zip(first.figures, second.figures, strict=False)
        )
        return 0.5 + 1.5 * (shared / (3 * len(first.figures)) if first.figures else 1)
    texts = Counter(token.text for token in first.tokens) & Counter(token.text for token in second.tokens)
    share = texts.total() / max(len(first.tokens), len(second.tokens))
    return share if share >= 0.4 else 0
