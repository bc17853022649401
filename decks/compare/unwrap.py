"""Joining the lines that a narrow printer or terminal wrapped, even in the middle of a number.

The other printout says which pieces belong together. Whether they agree with it is decided later.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Container, Iterator, Sequence
from functools import cached_property
from itertools import product

from .paper import Line, folded
from .tokens import Token, split_twins

_MOST_PIECES = 4
_LOOK_AHEAD = 3
_WIDEST_FIELD = 30
_MOST_LOST_BLANKS = 4
# What is left of a line without these is the same for any values, and is the sum of its pieces'.
_VALUES = str.maketrans("", "", "0123456789+- ED")


def unwrapped(
    lines: Sequence[Line], model: Sequence[Line], picture_rows: Container[int]
) -> tuple[list[Line], list[Line]]:
    """The lines, joined where `model` has them as one; and those of them that had a word or figure cut."""
    return _Unwrapper(lines, model, picture_rows).run()


def _outline(line: Line) -> str:
    return line.key.translate(_VALUES)


def _is_cut(line: Line) -> bool:
    return any(" " not in line.text[start - 1 : start + 1] for start, _, _ in line.joints)


class _Unwrapper:
    def __init__(self, lines: Sequence[Line], model: Sequence[Line], picture_rows: Container[int]) -> None:
        self._lines, self._model, self._picture_rows = lines, model, picture_rows
        self._width = max((len(line.text) for line in lines), default=0)
        self._is_width_known = False

    @cached_property
    def _places(self) -> dict[str, list[int]]:
        places: dict[str, list[int]] = {}
        for index, line in enumerate(self._model):
            places.setdefault(_outline(line), []).append(index)
        return places

    @cached_property
    def _margin(self) -> int:
        """The columns that every line lacks, and that were therefore put before the pieces too."""
        theirs, ours = (
            min(len(line.text) - len(line.text.lstrip()) for line in side)
            for side in (self._lines, self._model)
        )
        return max(theirs - ours, 0)

    def run(self) -> tuple[list[Line], list[Line]]:
        lines, model = self._lines, self._model
        joined, cut = [], []
        i = j = 0
        while i < len(lines):
            line, near = lines[i], range(j, min(j + _LOOK_AHEAD, len(model)))
            twin = j if near and line.key == model[j].key else self._twin_after_gap(i, near)
            if twin is None:
                fits = ((fit, at) for at in self._likely_twins(i, j) if (fit := self._fit(i, at)))
                line, twin = next(fits, (line, j - 1))
            joined.append(line)
            if _is_cut(line):
                cut.append(line)
            i, j = i + 1 + len(line.joints), twin + 1
        return joined, cut

    def _twin_after_gap(self, i: int, near: range) -> int | None:
        """Two lines running that are equal show that the model has lines here that are lost."""
        keys = [line.key for line in self._lines[i : i + 2]]
        return next((at for at in near[1:] if [it.key for it in self._model[at : at + 2]] == keys), None)

    def _likely_twins(self, i: int, j: int) -> Iterator[int]:
        """The next lines of the model, and then the nearest with the outline of these pieces."""
        yield from range(j, min(j + _LOOK_AHEAD, len(self._model)))
        outline = ""
        for piece in self._lines[i : i + _MOST_PIECES]:
            outline += _outline(piece)
            if places := self._places.get(outline):
                yield places[min(bisect_left(places, j), len(places) - 1)]

    def _fit(self, i: int, j: int) -> Line | None:
        """Line `i`, with those after it that it needs to be laid out as line `j` of the model."""
        twin, pieces = self._model[j], self._lines[i : i + _MOST_PIECES]
        if j in self._picture_rows:
            return self._picture_row(pieces, twin)
        wanted, outline, counts = _outline(twin), "", []
        for count, piece in enumerate(pieces, 1):
            outline += _outline(piece)
            if not wanted.startswith(outline):
                break
            if outline == wanted:
                counts.append(count)
        if not counts or counts == [1] or pieces[0].key == twin.key:
            return pieces[0] if counts else None
        best, least = None, None
        for count in counts:
            for glue in product((False, True), repeat=count - 1):
                line = self._joined(pieces[:count], glue)
                misfit = _misfit(line, twin)
                if misfit is not None and (least is None or misfit < least):
                    best, least = line, misfit
            if least in (0, 1):
                break
        if best and best.joints and best.key != twin.key and not _is_cut(best):
            # Rows of figures that merely add up to the model's are no sign of wrapping.
            return best if len(pieces[0].text) >= self._width - _WIDEST_FIELD else None
        return best

    def _picture_row(self, pieces: Sequence[Line], twin: Line) -> Line:
        count, symbols, wanted = 0, "", twin.key.replace(" ", "")
        while count < len(pieces) and len(symbols) < len(wanted):
            symbols += pieces[count].key.replace(" ", "")
            count += 1
        if count == 1 or len(symbols) != len(wanted) or len(twin.text) < self._width - self._margin - 1:
            return pieces[0]
        line = self._joined(pieces[:count], [None] * (count - 1))
        if not self._is_width_known:
            # Every full line may have ended in a blank, which is gone. One width serves all the rows.
            lack, rest = divmod(len(twin.text.lstrip()) - len(line.text.lstrip()), count - 1)
            self._width += lack if 0 < lack <= _MOST_LOST_BLANKS and not rest else 0
            self._is_width_known = True
            return self._picture_row(pieces, twin)
        return line

    def _joined(self, pieces: Sequence[Line], glue: Sequence[bool | None]) -> Line:
        """A piece is glued on, or kept apart, or with None left to fall as it may.

        Unless glued it is a whole width on from the last, so that a symbol out of place stays so.
        """
        text, joints = pieces[0].text, []
        for count, (piece, is_glued) in enumerate(zip(pieces[1:], glue, strict=True)):
            rest = piece.text.lstrip()
            if not is_glued:
                text = text.ljust(self._width + count * (self._width - self._margin))
                rest = piece.text[self._margin :]
                text += " " * (is_glued is False and " " not in (text[-1], rest[0]))
            joints.append((len(text), piece.number, len(piece.text) - len(rest)))
            text += rest
        line = Line.of(pieces[0].number, text, pieces[0].starts_page)
        line.joints = tuple(joints)
        return line


def _misfit(line: Line, twin: Line) -> int | None:
    """0 for equal lines, and more as their figures' lengths differ; None if they are not of one shape."""
    if line.key == twin.key:
        return 0
    theirs, ours = split_twins(folded(line.text), twin.key)
    if theirs.shape != ours.shape:
        return None
    lengths = sum(abs(_length(a) - _length(b)) for a, b in zip(theirs.figures, ours.figures, strict=True))
    return 1 + lengths + abs(len(theirs.tokens) - len(ours.tokens))


def _length(figure: Token) -> int:
    return len(figure.text.lstrip("+-").removeprefix("0"))
