"""Comparing printer maps and plots, whose symbols mean something by their places."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise, zip_longest

from ..output.pictures import Picture, find_pictures, y_axis_of
from .findings import Kind
from .judge import Judge
from .paper import Line, Paper, folded
from .tokens import Token


def pictures_in(paper: Paper, kinds: Sequence[Picture]) -> list[range]:
    """Each picture, as indexes in the paper's lines."""
    texts, indexes = [], []
    for index, line in enumerate(paper.lines):
        if line.starts_page and index:
            texts.append("\f")
            indexes.append(index)
        texts.append(line.text.replace("Ø", "O"))
        indexes.append(index)
    return [range(indexes[span[0]], indexes[span[-1]] + 1) for span in find_pictures(texts, kinds)]


def has_lost_its_blanks(lines: Sequence[Line]) -> bool:
    """True if every run of blanks in the whole printout is one, as after a web page or a word processor."""
    return not any("  " in line.text.lstrip() or "\t" in line.text for line in lines)


class PictureComparer:
    """`twins` are the original's lines that stand for the picture's, by index in the computed lines."""

    def __init__(
        self, judge: Judge, ours: Sequence[Line], span: range, twins: dict[int, Line], shown: Sequence[str]
    ) -> None:
        self._judge, self._ours, self._shown = judge, ours, shown
        self._rows = [(twins[j], j) for j in span if j in twins]
        self._last = span[-1]
        self._y_axis = y_axis_of([ours[j].text for j in span])

    def compare_cells(self) -> None:
        margins = Counter(_indent(line) - _indent(self._ours[j]) for line, j in self._rows)
        for line, j in self._rows:
            self._compare_row(line, j, margins.most_common(1)[0][0])
        self._compare_blank_rows()

    def compare_order(self) -> None:
        """All that can be done without the blanks."""
        for line, j in self._rows:
            theirs, ours = (
                self._cells(line, j).replace(" ", ""),
                self._cells(self._ours[j], j).replace(" ", ""),
            )
            if theirs == ours or (self._y_axis is not None and _same_but_for_axis(theirs, ours)):
                self._enter_row("unchecked", line, j, "a picture row whose blanks are lost")
            else:
                self._enter_row("picture", line, j, "other symbols")

    def _cells(self, line: Line, j: int, margin: int = 0) -> str:
        """A plot's axes and their labels are text, whose letter case means nothing."""
        text = line.text.expandtabs().replace("Ø", "O")
        if self._y_axis is None:
            return text
        frame = len(text) if j == self._last else max(self._y_axis + margin + 1, 0)
        return folded(text[:frame]) + text[frame:]

    def _compare_row(self, line: Line, j: int, margin: int) -> None:
        theirs = " " * -margin + self._cells(line, j, margin)
        ours = " " * margin + self._cells(self._ours[j], j)
        if theirs == ours:
            self._judge.result.cells += len(ours) - ours.count(" ")
            return
        for index, (their_cell, our_cell) in enumerate(zip_longest(theirs, ours, fillvalue=" ")):
            if their_cell == our_cell:
                self._judge.result.cells += our_cell != " "
                continue
            their_token = Token(their_cell, max(index + min(margin, 0), 0), False)
            our_token = Token(our_cell, max(index - max(margin, 0), 0), False)
            self._judge.enter("picture", line, their_token, j, our_token)

    def _compare_blank_rows(self) -> None:
        """They count only in a picture that has some; the original may be double-spaced."""
        gaps = list(self._gaps())
        if not any(ours for _, ours, _, _ in gaps):
            return
        if not any(theirs for theirs, _, _, _ in gaps):
            for _, ours, line, j in gaps:
                if ours:
                    self._enter_row("unchecked", line, j, "a picture's blank rows are lost")
        elif any(theirs != 2 * ours + 1 for theirs, ours, _, _ in gaps):
            for theirs, ours, line, j in gaps:
                if theirs != ours:
                    self._enter_row("picture", line, j, f"blank rows above it: {theirs}, computed {ours}")

    def _gaps(self) -> Iterator[tuple[int, int, Line, int]]:
        """The blank lines above each row, on both sides. A new page brings blank lines of its own."""
        for (above, j_above), (line, j) in pairwise(self._rows):
            between = self._shown[above.number + len(above.joints) : line.number - 1]
            if j == j_above + 1 and not line.starts_page and not any(between):
                our_above = self._ours[j_above]
                yield (
                    len(between),
                    self._ours[j].number - our_above.number - len(our_above.joints) - 1,
                    line,
                    j,
                )

    def _enter_row(self, kind: Kind, line: Line, j: int, note: str) -> None:
        theirs, ours = Token(line.text, 0, False), Token(self._ours[j].text, 0, False)
        self._judge.enter(kind, line, theirs, j, ours, note=note)


def _indent(line: Line) -> int:
    text = line.text.expandtabs()
    return len(text) - len(text.lstrip())


def _same_but_for_axis(theirs: str, ours: str) -> bool:
    return theirs.replace("i", "I", 1) == ours.replace("i", "I", 1)
