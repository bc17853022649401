"""Finding the data in a whole batch job."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, islice

from ..deck import DATA_COLUMNS

# Cards that nothing but a job has: IBM's JCL, IBSYS and WATFOR's $, Univac's @, and CDC's record marks.
_SURE = re.compile(
    r"//\S* +(JOB|EXEC|DD)\b"
    r"|\$ ?(JOB|IBJOB|IBFTC|IBSYS|EXECUTE|DATA|ENTRY|STOP|END|EO[DFJ])\b"
    r"|@(RUN|XQT|FIN|EOF)\b"
    r"|\(?(6[/-])?7[/-]8[/-]9\)?( |$)|6[/-]7[/-]9( |$)"
    r"|[*/~#.]{1,2}EO[RFIJ]\b|\W*END[ -]OF[ -](RECORD|FILE|INFORMATION|JOB)\W*$",
    re.IGNORECASE,
)
# Comments, continuations and closing cards, which could also be a title or a remark.
_LIKELY = re.compile(r"(//|/\*|\$[A-Z])[^a-z]*$|//\*")
# Without its strokes a record mark could be a number, so it counts only in a job that shows itself.
_BARE_MARK = re.compile(r"6?789$")
_CDC_STATEMENT = re.compile(r"(LGO|FTN[45]?|RUN|ATTACH|CHARGE|USER)[.,(]|[A-Z]\w*,(T|CM|P)\d+[.,]")
_FIRST_OF_A_NUMBER = frozenset("0123456789+-&.")
# A job shows itself near one end of its file, so a long table need not be searched.
_LINES_AT_AN_END = 100
# A FORTRAN source has far fewer lines of figures than this.
_LEAST_SHARE_OF_FIGURES = 0.25


def job_control_lines(lines: Sequence[str]) -> frozenset[int]:
    """The indices of all that comes before and after the data: control cards, and any source program.

    Whatever stands between two sets of data is left for the program to refuse or to warn of.
    """
    top, bottom = list(_first_filled(lines)), list(_first_filled(reversed(lines)))
    is_cdc = any(_CDC_STATEMENT.match(line.strip()) for line in top) or "6789" in map(str.rstrip, bottom[:1])

    def is_control(line: str) -> bool:
        text = line.strip()
        return bool(_SURE.match(text) or _LIKELY.match(text) or (is_cdc and _BARE_MARK.match(text)))

    if not any(map(is_control, top + bottom)):
        return frozenset()
    marks = list(map(is_control, lines))
    parts = [list(part) for is_mark, part in groupby(range(len(lines)), marks.__getitem__) if not is_mark]
    parts = [part for part in parts if any(lines[index].strip() for index in part)]
    if not parts:
        return frozenset()
    data = [part for part in parts if _is_data([lines[index] for index in part])] or [max(parts, key=len)]
    before, after = range(data[0][0]), range(data[-1][-1] + 1, len(lines))
    is_job = after or is_cdc or any(_SURE.match(lines[index].strip()) for index in before)
    return frozenset((*before, *after)) if is_job else frozenset()


def holds_figures(line: str) -> bool:
    text = line[:DATA_COLUMNS]
    return sum(map(str.isdigit, text)) > sum(map(str.isalpha, text))


def opens_with_figures(line: str) -> bool:
    text = line.strip()
    return text[:1] in _FIRST_OF_A_NUMBER and holds_figures(text)


def _first_filled(lines: Sequence[str] | Iterator[str]) -> Iterator[str]:
    return islice(filter(str.strip, lines), _LINES_AT_AN_END)


def _is_data(lines: Sequence[str]) -> bool:
    filled = list(_first_filled(lines))
    return sum(map(opens_with_figures, filled)) >= _LEAST_SHARE_OF_FIGURES * len(filled)
