"""Comparing two printouts line by line."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from difflib import SequenceMatcher
from itertools import zip_longest

from ..options import Progress
from .align import Pair, excerpt_start, pair_lines, stretches
from .findings import Difference, Kind
from .judge import Judge
from .paper import Line, folded
from .tokens import NO_TOKEN, Token, TokenLine, count_figures, line_of, split_twins

# How many computed lines past an excerpt's end are looked at, in case it has lost some of its last.
_EXCERPT_REACH = 50
_MOST_REWRAPPED_LINES = 400
_MOST_TOKENS_TO_ALIGN = 200


class LineComparer:
    """Picture rows are only paired: `picture_twins` has the original's line for each computed index."""

    def __init__(
        self, judge: Judge, theirs: Sequence[Line], ours: Sequence[Line], picture_rows: set[int]
    ) -> None:
        self._judge, self._theirs, self._ours, self._picture_rows = judge, theirs, ours, picture_rows
        self._line = self._computed_line = 0
        self.picture_twins: dict[int, Line] = {}

    def run(self, *, excerpt: bool, progress: Progress) -> None:
        theirs, ours = [line.key for line in self._theirs], [line.key for line in self._ours]
        start = excerpt_start(theirs, ours) if excerpt and theirs and ours else 0
        for their_span, our_span, is_equal in stretches(theirs, ours, start):
            is_last = their_span.stop == len(theirs)
            pairs: Iterable[Pair] = zip(their_span, our_span, strict=False)
            if not (is_equal or self._are_picture_rows(their_span, our_span)):
                if excerpt and is_last:
                    our_span = our_span[: len(their_span) + _EXCERPT_REACH]
                if self._compare_rewrapped(their_span, our_span):
                    continue
                pairs = pair_lines(theirs, ours, their_span, our_span)
                if excerpt:
                    pairs = _trimmed(pairs, at_start=their_span.start == 0, at_end=is_last)
            for i, j in pairs:
                self._compare_pair(i, j)
                if i and i % 1024 == 0:
                    progress(i / len(theirs))

    def _are_picture_rows(self, their_span: range, our_span: range) -> bool:
        return len(their_span) == len(our_span) and self._picture_rows.issuperset(our_span)

    def _add_row(self, i: int | None, j: int | None) -> None:
        line = None if i is None else self._theirs[i].number
        computed_line = None if j is None else self._ours[j].number
        self._judge.result.rows.append((line, computed_line))
        self._line, self._computed_line = line or self._line, computed_line or self._computed_line

    def _compare_pair(self, i: int | None, j: int | None) -> None:
        self._add_row(i, j)
        judge = self._judge
        if i is None or j is None:
            original = "" if i is None else self._theirs[i].text
            computed = "" if j is None else self._ours[j].text
            kind: Kind = "missing line" if original else "extra line"
            judge.result.add(Difference(kind, self._line, self._computed_line, original, computed))
            judge.lines_without_twin += 1
            return
        theirs, ours = self._theirs[i], self._ours[j]
        if j in self._picture_rows:
            self.picture_twins[j] = theirs
            return
        if theirs.key == ours.key:
            judge.result.matches += count_figures(ours.key)
        else:
            for their_token, our_token in _twins(*split_twins(folded(theirs.text), folded(ours.text))):
                judge.tokens(theirs, their_token, j, our_token)
        judge.missing_values(theirs, j)
        if theirs.text != ours.text:
            judge.spelling(theirs, j)

    def _compare_rewrapped(self, their_span: range, our_span: range) -> bool:
        """Compare as one line, if both sides hold the same words and as many figures in other lines."""
        if len(their_span) == len(our_span) or len(their_span) + len(our_span) > _MOST_REWRAPPED_LINES:
            return False
        if not self._picture_rows.isdisjoint(our_span):
            return False
        theirs = {i: line_of(folded(self._theirs[i].text)) for i in their_span}
        ours = {j: line_of(folded(self._ours[j].text)) for j in our_span}
        if "".join(line.shape for line in theirs.values()) != "".join(line.shape for line in ours.values()):
            return False
        for pair in zip_longest(their_span, our_span):
            self._add_row(*pair)
        their_figures = [(self._theirs[i], token) for i, line in theirs.items() for token in line.figures]
        our_figures = [(j, token) for j, line in ours.items() for token in line.figures]
        for their_figure, our_figure in zip(their_figures, our_figures, strict=False):
            self._judge.tokens(*their_figure, *our_figure)
        for j in our_span:
            self._judge.missing_values(self._theirs[their_span[0]], j)
        return True


def _twins(theirs: TokenLine, ours: TokenLine) -> Iterator[tuple[Token, Token]]:
    """The tokens that stand for each other in two lines; an empty one where a line has none."""
    if theirs.shape == ours.shape and len(theirs.figures) == len(ours.figures):
        yield from zip(theirs.figures, ours.figures, strict=True)
        return
    if len(theirs.tokens) == len(ours.tokens) or len(theirs.tokens) > _MOST_TOKENS_TO_ALIGN:
        yield from zip_longest(theirs.tokens, ours.tokens, fillvalue=NO_TOKEN)
        return
    their_texts, our_texts = ([token.text for token in line.tokens] for line in (theirs, ours))
    for _, i, i_end, j, j_end in SequenceMatcher(None, their_texts, our_texts, False).get_opcodes():
        yield from zip_longest(theirs.tokens[i:i_end], ours.tokens[j:j_end], fillvalue=NO_TOKEN)


def _trimmed(pairs: Sequence[Pair], *, at_start: bool, at_end: bool) -> Sequence[Pair]:
    """Less the computed lines that come before or after an excerpt."""
    inside = [index for index, (i, _) in enumerate(pairs) if i is not None]
    first = (inside[0] if inside else len(pairs)) if at_start else 0
    stop = (inside[-1] + 1 if inside else 0) if at_end else len(pairs)
    return pairs[first:stop]
