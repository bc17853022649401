"""Whether a word or figure of the original stands for the computed one, and under which count."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import Literal

from ..program import Tolerance
from .allowance import Allowances, is_within
from .errata import Erratum
from .findings import Comparison, Difference, Kind
from .paper import Line, folded
from .tokens import NO_TOKEN, Token, figure_of

Agreement = Literal["match", "noise", ""]

# Two asterisks between other things are a power.
_NO_VALUE = re.compile(r"\*{3,}|(?<!\S)\*\*(?!\S)|\b(?:NAN|INF|INFINITY)\b")
_FRAMED_WORDS = re.compile(r"\*+ ?[^*]*[A-Z]{2}[^*]*\*+")
_LETTERS = re.compile(r"(?<![\d.])[^\W\d_]")


class Judge:
    """Enters what it decides in `result`. `j` is always an index in the computed lines."""

    def __init__(self, ours: Sequence[Line], errata: Iterable[Erratum], tolerance: Tolerance) -> None:
        self.result = Comparison()
        # A line lost from the original has already failed it, and has moved the errata below.
        self.lines_without_twin = 0
        self._ours = ours
        self._allowances = Allowances([line.key for line in ours], tolerance)
        self._errata: dict[str, list[Erratum]] = {}
        for erratum in errata:
            self._errata.setdefault(folded(erratum.scan), []).append(erratum)

    @property
    def unused_errata(self) -> list[Erratum]:
        return sorted(erratum for left in self._errata.values() for erratum in left)

    def agreement(self, theirs: str, ours: str, j: int, *, exact: bool = False) -> tuple[Agreement, float]:
        """How two texts agree, and the allowance that they had."""
        original, computed = figure_of(theirs), figure_of(ours)
        if not (original and computed):
            return "match" if theirs == ours else "", 0
        own, with_noise = self._allowances.of(original, computed, j, exact=exact)
        if is_within(original, computed, own):
            return "match", own
        return "noise" if is_within(original, computed, with_noise) else "", with_noise

    def tokens(self, line: Line, theirs: Token, j: int, ours: Token, failure: Kind | None = None) -> None:
        """`failure` is what to call them if they differ."""
        if theirs.text == ours.text:
            self.result.matches += theirs.is_figure
            return
        agreement, allowance = self.agreement(
            theirs.text, ours.text, j, exact=theirs.is_guess or ours.is_guess
        )
        erratum = self._take_erratum(line.place_of(theirs.start)[0], theirs.text, ours.text, j)
        if erratum:
            self.enter("erratum", line, theirs, j, ours, allowance, erratum.where)
        elif agreement == "match":
            self.result.matches += 1
        else:
            failure = failure or ("figure" if theirs.is_figure or ours.is_figure else "word")
            self.enter("noise" if agreement else failure, line, theirs, j, ours, allowance)

    def enter(
        self, kind: Kind, line: Line, theirs: Token, j: int, ours: Token, allowance: float = 0, note: str = ""
    ) -> None:
        our_line = self._ours[j]
        (number, column), (our_number, our_column) = (
            line.place_of(theirs.start),
            our_line.place_of(ours.start),
        )
        texts = _as_written(line, theirs), _as_written(our_line, ours)
        self.result.add(Difference(kind, number, our_number, *texts, allowance, column, our_column, note))

    def missing_values(self, line: Line, j: int) -> None:
        """Asterisks on both sides hide two figures, which may be anything."""
        key = self._ours[j].key
        if ("**" in key or "NAN" in key or "INF" in key) and not _FRAMED_WORDS.fullmatch(key):
            starts = (match.start() for match in _NO_VALUE.finditer(folded(line.text)))
            for match in _NO_VALUE.finditer(folded(self._ours[j].text)):
                theirs, ours = Token(match[0], next(starts, 0), False), Token(match[0], match.start(), False)
                self.enter("unchecked", line, theirs, j, ours, note="neither printout gives the figure")

    def spelling(self, line: Line, j: int) -> None:
        """Note a line whose words agree only once they are in capitals and Ø is O."""
        theirs, ours = ("".join(_LETTERS.findall(it.text)) for it in (line, self._ours[j]))
        if theirs != ours and folded(theirs) == folded(ours):
            note = "Ø for O" if theirs.upper() != ours.upper() else "letter case"
            self.enter("set aside", line, Token(line.text, 0, False), j, NO_TOKEN, note=note)

    def _take_erratum(self, line: int, theirs: str, ours: str, j: int) -> Erratum | None:
        """An erratum excuses one cell, and only if we compute what it says is right."""
        listed = self._errata.get(theirs, [])
        for erratum in listed:
            is_here = abs(erratum.line - line) <= self.lines_without_twin
            if is_here and self.agreement(folded(erratum.computed), ours, j)[0]:
                listed.remove(erratum)
                return erratum
        return None


def _as_written(line: Line, token: Token) -> str:
    written = line.text[token.start : token.start + len(token.text)]
    return written if folded(written) == token.text else token.text
