"""The comparison of two printouts."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import Literal, NamedTuple

from ..problems import counted
from ..program import Progress, Tolerance
from .align import Pair, excerpt_start, pair_lines, squeezed, stretches
from .allowance import Allowances, is_within
from .errata import Erratum
from .tokens import Token, TokenLine, count_figures, figure_of, line_of, split_twins

Kind = Literal["figure", "word", "missing line", "extra line", "erratum"]

# How many computed lines past an excerpt's end are looked at, in case it has lost some of its last.
_EXCERPT_REACH = 50
_MOST_REWRAPPED_LINES = 400
_MOST_TOKENS_TO_ALIGN = 200
_NO_TOKEN = Token("", 0, False)


class Difference(NamedTuple):
    """Lines and columns count from 1. A line that has no twin gives the line after which it would be.

    A "missing line" is in the original only, an "extra line" in the computed printout only.
    """

    kind: Kind
    line: int
    computed_line: int
    original: str
    computed: str
    allowance: float = 0
    column: int = 1
    computed_column: int = 1
    note: str = ""


@dataclass
class Comparison:
    """`rows` are the line numbers that stand side by side; None where a line has no twin."""

    matches: int = 0
    errata: list[Difference] = field(default_factory=list)
    differences: list[Difference] = field(default_factory=list)
    unused_errata: list[Erratum] = field(default_factory=list)
    rows: list[Pair] = field(default_factory=list)

    @property
    def passed(self) -> bool:
        return not self.differences

    @property
    def summary(self) -> str:
        return ", ".join(
            (
                counted(self.matches, "figure matches", "figures match"),
                counted(len(self.errata), "known erratum", "known errata"),
                counted(len(self.differences), "difference"),
            )
        )


def compare(
    computed: Iterable[str],
    original: Iterable[str],
    *,
    errata: Iterable[Erratum] = (),
    tolerance: Tolerance | None = None,
    excerpt: bool = False,
    progress: Progress | None = None,
) -> Comparison:
    """Compare lines. An `excerpt` may lack the computed printout's start and end, but nothing between."""
    comparer = _Comparer(_Side(computed), _Side(original), errata, tolerance or Tolerance())
    return comparer.run(excerpt=excerpt, progress=progress or (lambda _: None))


class _Side:
    """The lines that are not blank, with their numbers in the file."""

    def __init__(self, lines: Iterable[str]) -> None:
        self.numbers: list[int] = []
        self.lines: list[str] = []
        for number, line in enumerate(lines, 1):
            if line and not line.isspace():
                self.numbers.append(number)
                self.lines.append(line)
        self.squeezed = squeezed(self.lines)


class _Comparer:
    def __init__(self, ours: _Side, theirs: _Side, errata: Iterable[Erratum], tolerance: Tolerance) -> None:
        self._ours, self._theirs = ours, theirs
        self._allowances = Allowances(ours.lines, tolerance)
        self._errata: dict[str, list[Erratum]] = {}
        for erratum in errata:
            self._errata.setdefault(erratum.scan, []).append(erratum)
        self._result = Comparison()
        self._line = self._computed_line = 0
        self._lines_without_twin = 0

    def run(self, *, excerpt: bool, progress: Progress) -> Comparison:
        theirs, ours = self._theirs.squeezed, self._ours.squeezed
        start = excerpt_start(theirs, ours) if excerpt else 0
        for their_span, our_span, is_equal in stretches(theirs, ours, start):
            is_last = their_span.stop == len(theirs)
            pairs: Iterable[Pair] = zip(their_span, our_span, strict=False)
            if not is_equal:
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
        self._result.unused_errata = sorted(erratum for left in self._errata.values() for erratum in left)
        return self._result

    def _add_row(self, i: int | None, j: int | None) -> None:
        line = None if i is None else self._theirs.numbers[i]
        computed_line = None if j is None else self._ours.numbers[j]
        self._result.rows.append((line, computed_line))
        self._line, self._computed_line = line or self._line, computed_line or self._computed_line

    def _compare_pair(self, i: int | None, j: int | None) -> None:
        self._add_row(i, j)
        if i is None or j is None:
            original = "" if i is None else self._theirs.lines[i]
            computed = "" if j is None else self._ours.lines[j]
            kind: Kind = "missing line" if original else "extra line"
            self._result.differences.append(
                Difference(kind, self._line, self._computed_line, original, computed)
            )
            self._lines_without_twin += 1
        elif self._theirs.squeezed[i] == self._ours.squeezed[j]:
            self._result.matches += count_figures(self._theirs.squeezed[i])
        else:
            for their_token, our_token in _twins(*split_twins(self._theirs.lines[i], self._ours.lines[j])):
                self._compare_tokens(i, their_token, j, our_token)

    def _compare_rewrapped(self, their_span: range, our_span: range) -> bool:
        """Compare as one line, if both sides hold the same words and as many figures in other lines."""
        if len(their_span) == len(our_span) or len(their_span) + len(our_span) > _MOST_REWRAPPED_LINES:
            return False
        theirs = {i: line_of(self._theirs.lines[i]) for i in their_span}
        ours = {j: line_of(self._ours.lines[j]) for j in our_span}
        if "".join(line.shape for line in theirs.values()) != "".join(line.shape for line in ours.values()):
            return False
        for pair in zip_longest(their_span, our_span):
            self._add_row(*pair)
        their_figures = [(i, token) for i, line in theirs.items() for token in line.figures]
        our_figures = [(j, token) for j, line in ours.items() for token in line.figures]
        for their_figure, our_figure in zip(their_figures, our_figures, strict=False):
            self._compare_tokens(*their_figure, *our_figure)
        return True

    def _compare_tokens(self, i: int, theirs: Token, j: int, ours: Token) -> None:
        if theirs.text == ours.text:
            self._result.matches += theirs.is_figure
            return
        line, is_guess = self._theirs.numbers[i], theirs.is_guess or ours.is_guess
        agrees, allowance = self._agree(theirs.text, ours.text, j, exact=is_guess)
        erratum = self._take_erratum(line, theirs.text, ours.text, j)
        if agrees and not erratum:
            self._result.matches += 1
            return
        kind: Kind = "erratum" if erratum else "figure" if theirs.is_figure or ours.is_figure else "word"
        (self._result.errata if erratum else self._result.differences).append(
            Difference(
                kind,
                line,
                self._ours.numbers[j],
                theirs.text,
                ours.text,
                allowance,
                theirs.start + 1,
                ours.start + 1,
                erratum.where if erratum else "",
            )
        )

    def _agree(self, their_text: str, our_text: str, j: int, *, exact: bool = False) -> tuple[bool, float]:
        theirs, ours = figure_of(their_text), figure_of(our_text)
        if not (theirs and ours):
            return their_text == our_text, 0
        allowance = self._allowances.of(theirs, ours, j, exact=exact)
        return is_within(theirs, ours, allowance), allowance

    def _take_erratum(self, line: int, their_text: str, our_text: str, j: int) -> Erratum | None:
        """An erratum excuses one cell, and only if we compute what it says is right."""
        listed = self._errata.get(their_text, [])
        for erratum in listed:
            # A line lost from the original has already failed it, and has moved the errata below.
            is_here = abs(erratum.line - line) <= self._lines_without_twin
            if is_here and self._agree(erratum.computed, our_text, j)[0]:
                listed.remove(erratum)
                return erratum
        return None


def _twins(theirs: TokenLine, ours: TokenLine) -> Iterator[tuple[Token, Token]]:
    """The tokens that stand for each other in two lines; an empty one where a line has none."""
    if theirs.shape == ours.shape and len(theirs.figures) == len(ours.figures):
        yield from zip(theirs.figures, ours.figures, strict=True)
        return
    if len(theirs.tokens) == len(ours.tokens) or len(theirs.tokens) > _MOST_TOKENS_TO_ALIGN:
        yield from zip_longest(theirs.tokens, ours.tokens, fillvalue=_NO_TOKEN)
        return
    their_texts, our_texts = ([token.text for token in line.tokens] for line in (theirs, ours))
    for _, i, i_end, j, j_end in SequenceMatcher(None, their_texts, our_texts, False).get_opcodes():
        yield from zip_longest(theirs.tokens[i:i_end], ours.tokens[j:j_end], fillvalue=_NO_TOKEN)


def _trimmed(pairs: Sequence[Pair], *, at_start: bool, at_end: bool) -> Sequence[Pair]:
    """Less the computed lines that come before or after an excerpt."""
    inside = [index for index, (i, _) in enumerate(pairs) if i is not None]
    first = (inside[0] if inside else len(pairs)) if at_start else 0
    stop = (inside[-1] + 1 if inside else 0) if at_end else len(pairs)
    return pairs[first:stop]
