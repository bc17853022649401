"""Comparing raw OCR text, which has lost its lines and some of its order, figure by figure.

A block is a line with words, and the lines of figures under it. Nothing is matched outside its block.
"""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, groupby, pairwise

from ..options import Progress
from .anchors import anchors, rising
from .findings import Kind
from .judge import Judge
from .paper import Line
from .scan_tokens import Item, items_of_run, items_of_scan
from .tokens import NO_TOKEN, Token, decimals_of, figure_of

# How many computed items, each way, are tried for one that has no equal.
_REACH = 25
_WORDS = re.compile(r"[A-Z]{2}|=")
_LEADING_ZERO = re.compile(r"^\+?(-?)0?(?=\.)")


class ScanComparer:
    """`i` is an index in the scan's items, and `k` one in the computed items."""

    def __init__(
        self, judge: Judge, theirs: Sequence[Line], ours: Sequence[Line], picture_rows: set[int]
    ) -> None:
        self._judge, self._their_lines, self._our_lines, self._picture_rows = (
            judge,
            theirs,
            ours,
            picture_rows,
        )
        self._ours = items_of_run(ours)
        self._theirs = items_of_scan(theirs, self._ours)
        # A picture's row is a block too, so that its symbols stay in it.
        blocks = list(
            accumulate(j in picture_rows or bool(_WORDS.search(it.key)) for j, it in enumerate(ours))
        )
        self._blocks = [blocks[item.index_of_line] for item in self._ours]
        self._twins: dict[int, int] = {}
        self._taken: set[int] = set()
        self._misread: set[int] = set()
        self._unlike: set[int] = set()
        # For each item of the scan with no twin yet: where in the computed items it falls, and its blocks.
        self._places: dict[int, tuple[int, range]] = {}
        self._gaps: list[tuple[range, range]] = []

    def run(self, *, excerpt: bool, progress: Progress) -> None:
        their_keys, our_keys = ([_key(item.token) for item in side] for side in (self._theirs, self._ours))
        in_order = anchors(their_keys, our_keys)
        for pair in in_order:
            self._pair(*pair)
        self._find_gaps(in_order, excerpt=excerpt)
        self._pair_respaced_words()
        self._pair_equals(their_keys, our_keys)
        for step, fits in enumerate((self._matches, self._is_noise, self._is_misread)):
            for share_done in self._pair_nearest(fits):
                progress((step + share_done) / 3)
        self._pair_the_rest()
        self._enter_pairs()
        self._enter_leftovers(excerpt=excerpt)
        self._enter_rows(in_order)

    def _pair(self, i: int, k: int) -> None:
        self._twins[i] = k
        self._taken.add(k)
        self._places.pop(i, None)

    def _find_gaps(self, in_order: Sequence[tuple[int, int]], *, excerpt: bool) -> None:
        i = k = -1
        for next_i, next_k in (*in_order, (len(self._theirs), len(self._ours))):
            left, right = range(i + 1, next_i), range(k + 1, next_k)
            if excerpt and in_order and (i < 0 or next_i == len(self._theirs)):
                right = right[max(len(right) - len(left), 0) :] if i < 0 else right[: len(left)]
            if left and self._ours:
                first = self._blocks[max(right.start - 1, 0)]
                blocks = range(first, self._blocks[max(right.stop - 1, 0)] + 1)
                for n, at in enumerate(left):
                    self._places[at] = right.start + n * len(right) // len(left), blocks
                self._gaps.append((left, right))
            i, k = next_i, next_k

    def _pair_respaced_words(self) -> None:
        for left, right in self._gaps:
            theirs, ours = [self._theirs[i].token for i in left], [self._ours[k].token for k in right]
            is_same = "".join(it.text for it in theirs) == "".join(it.text for it in ours)
            if is_same and not any(token.is_figure for token in ours):
                self._taken.update(right)
                for i in left:
                    del self._places[i]

    def _pair_equals(self, their_keys: Sequence[str], our_keys: Sequence[str]) -> None:
        free: dict[tuple[int, str], deque[int]] = {}
        for k, key in enumerate(our_keys):
            if k not in self._taken and self._may_move(k):
                free.setdefault((self._blocks[k], key), deque()).append(k)
        for i, (_, blocks) in list(self._places.items()):
            for block in blocks[:_REACH]:
                if twins := free.get((block, their_keys[i])):
                    self._pair(i, twins.popleft())
                    break

    def _may_move(self, k: int) -> bool:
        """Words and symbols mean something by their order."""
        item = self._ours[k]
        return item.token.is_figure and item.index_of_line not in self._picture_rows

    def _pair_nearest(self, fits: Callable[[int, int], bool]) -> Iterator[float]:
        """Yields the share done."""
        free = [k for k in range(len(self._ours)) if k not in self._taken]
        for i, (place, blocks) in list(self._places.items()):
            middle = bisect_left(free, place)
            near = [k for k in free[max(middle - _REACH, 0) : middle + _REACH] if self._blocks[k] in blocks]
            for k in sorted(near, key=lambda k: abs(k - place)):
                if k not in self._taken and fits(i, k):
                    self._pair(i, k)
                    break
            if i % 256 == 0:
                yield i / len(self._theirs)

    def _agreement(self, text: str, k: int) -> str:
        return self._judge.agreement(text, self._ours[k].token.text, self._ours[k].index_of_line)[0]

    def _matches(self, i: int, k: int) -> bool:
        return self._may_move(k) and self._agreement(self._theirs[i].token.text, k) == "match"

    def _is_noise(self, i: int, k: int) -> bool:
        text = self._theirs[i].token.text
        return self._may_move(k) and "." in text and bool(self._agreement(text, k))

    def _is_misread(self, i: int, k: int) -> bool:
        theirs, ours = self._theirs[i].token, self._ours[k].token
        is_slip = max(len(theirs.text), len(ours.text)) > 1 and _is_one_edit(
            _bare(theirs.text), _bare(ours.text)
        )
        restored = _restored(theirs.text, ours.text) if theirs.is_figure and ours.is_figure else ()
        if is_slip or any(self._agreement(text, k) for text in restored):
            self._misread.add(i)
        return i in self._misread

    def _pair_the_rest(self) -> None:
        """What is left between the same two anchors differs: figures from figures, and words from words."""
        for left, right in self._gaps:
            theirs, ours = [i for i in left if i in self._places], [k for k in right if k not in self._taken]
            if len(theirs) == len(ours) == 1:
                lists = [(theirs, ours)]
            else:
                lists = [
                    (
                        [i for i in theirs if self._theirs[i].token.is_figure == is_figure],
                        [k for k in ours if self._ours[k].token.is_figure == is_figure],
                    )
                    for is_figure in (True, False)
                ]
            for some, others in lists:
                for i, k in zip(some, others, strict=False) if len(some) == len(others) else ():
                    self._pair(i, k)
                    is_slip = _is_one_edit(self._theirs[i].token.text, self._ours[k].token.text)
                    (self._misread if is_slip else self._unlike).add(i)

    def _enter_pairs(self) -> None:
        judge, pairs = self._judge, sorted(self._twins.items())
        agreeing = [(i, k) for i, k in pairs if i not in self._misread and i not in self._unlike]
        moved = _out_of_order(agreeing)
        lined_up, lines_seen = 0, set()
        for i, k in pairs:
            (index, theirs), (j, ours) = self._theirs[i], self._ours[k]
            line, is_picture = self._their_lines[index], j in self._picture_rows
            if j not in lines_seen:
                lines_seen.add(j)
                if is_picture:
                    row = Token(self._our_lines[j].text, 0, False)
                    judge.enter("unchecked", line, theirs, j, row, note="a picture row, in a scan")
                else:
                    judge.missing_values(line, j)
            if is_picture and theirs.text == ours.text:
                continue
            lined_up += ours.is_figure and not is_picture and i not in self._unlike
            judge.tokens(line, theirs, j, ours, "misread" if i in self._misread else None)
            if i in moved:
                judge.enter("set aside", line, theirs, j, ours, note="out of order in its block")
        judge.result.lined_up = lined_up

    def _enter_leftovers(self, *, excerpt: bool) -> None:
        """Those that follow each other on a line are one finding."""
        if not (self._theirs and self._ours):
            return
        for run in _runs(self._theirs, sorted(self._places)):
            j = self._ours[min(max(self._places[run[0]][0] - 1, 0), len(self._ours) - 1)].index_of_line
            token = _as_one(self._theirs, run)
            line = self._their_lines[self._theirs[run[0]].index_of_line]
            self._judge.enter(_kind_of(token), line, token, j, NO_TOKEN)
        by_computed = sorted((k, i) for i, k in self._twins.items())
        span = (
            range(by_computed[0][0], by_computed[-1][0])
            if excerpt and by_computed
            else range(len(self._ours))
        )
        for run in _runs(self._ours, [k for k in span if k not in self._taken]):
            before = bisect_right(by_computed, (run[0], 0))
            index, neighbour = self._theirs[by_computed[before - 1][1] if before else 0]
            token, place = _as_one(self._ours, run), NO_TOKEN._replace(start=neighbour.start)
            j = self._ours[run[0]].index_of_line
            self._judge.enter(_kind_of(token), self._their_lines[index], place, j, token)

    def _enter_rows(self, in_order: Sequence[tuple[int, int]]) -> None:
        last = -1, -1
        for i, k in in_order:
            index, j = self._theirs[i].index_of_line, self._ours[k].index_of_line
            if j > last[1]:
                line = self._their_lines[index].number if index > last[0] else None
                self._judge.result.rows.append((line, self._our_lines[j].number))
                last = index, j


def _key(token: Token) -> str:
    """The same for figures that are spelled differently, or that differ only past their ninth digit."""
    figure = figure_of(token.text) if token.is_figure else None
    return f"{figure.value + 0:.9g}" if figure else token.text


def _bare(text: str) -> str:
    return _LEADING_ZERO.sub(r"\1", text)


def _is_one_edit(first: str, second: str) -> bool:
    short, long = sorted((first, second), key=len)
    if first == second or len(long) - len(short) > 1:
        return False
    at = next((n for n, (a, b) in enumerate(zip(short, long, strict=False)) if a != b), len(short))
    return short[at + (len(short) == len(long)) :] == long[at + 1 :]


def _restored(theirs: str, ours: str) -> Iterator[str]:
    """A figure with the point or the sign that it may have lost."""
    mantissa, mark, exponent = theirs.partition("E")
    if "." not in theirs and 0 < (decimals := decimals_of(ours)) <= len(mantissa.lstrip("+-")):
        theirs = f"{mantissa[:-decimals]}.{mantissa[-decimals:]}{mark}{exponent}"
        yield theirs
    if ours[0] == "-" and theirs[0] not in "+-":
        yield f"-{theirs}"


def _out_of_order(pairs: Sequence[tuple[int, int]]) -> set[int]:
    return {i for i, _ in pairs} - {i for i, _ in rising(pairs)}


def _runs(items: Sequence[Item], indexes: Sequence[int]) -> Iterator[list[int]]:
    def run_of(entry: tuple[int, int]) -> tuple[int, int]:
        return entry[1] - entry[0], items[entry[1]].index_of_line

    return ([index for _, index in run] for _, run in groupby(enumerate(indexes), run_of))


def _as_one(items: Sequence[Item], run: Sequence[int]) -> Token:
    tokens = [items[index].token for index in run]
    text = tokens[0].text
    for before, token in pairwise(tokens):
        text += " " * (token.start > before.start + len(before.text)) + token.text
    return Token(text, tokens[0].start, any(token.is_figure for token in tokens))


def _kind_of(leftover: Token) -> Kind:
    """A stray or lost mark is one character misread."""
    return "figure" if leftover.is_figure else "misread" if len(leftover.text) == 1 else "word"
