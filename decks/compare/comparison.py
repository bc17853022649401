"""The comparison of two printouts, from their records to what is found."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence

from ..options import Progress
from ..output.pictures import Picture
from ..program import Tolerance
from .align import Pair
from .by_column import PictureComparer, has_lost_its_blanks, pictures_in
from .by_line import LineComparer
from .errata import Erratum
from .findings import Comparison, Difference
from .furniture import find_furniture
from .judge import Judge
from .paper import Line, Paper, paper_of_file, paper_of_run
from .scan import ScanComparer
from .unwrap import unwrapped

_CUT = "wrapped inside a figure or word"


def compare(
    computed: Iterable[str],
    original: Iterable[str],
    *,
    errata: Iterable[Erratum] = (),
    tolerance: Tolerance | None = None,
    pictures: Sequence[Picture] = (),
    ignore: Sequence[str] = (),
    excerpt: bool = False,
    scan: bool = False,
    strict: bool = False,
    both_files: bool = False,
    progress: Progress | None = None,
) -> Comparison:
    """Compare a run's lines with a file's records, or with `both_files` the records of two.

    An `excerpt` may lack the computed printout's start and end, but nothing between. A `scan` is raw OCR
    text. Lines that match a pattern of `ignore` are set aside on both sides. If `strict`, whatever else
    would be set aside is a difference.
    """
    progress = progress or (lambda _: None)
    records = list(original)
    if both_files:
        ours = paper_of_file(list(computed), _own_lines(paper_of_file(records)))
        theirs = paper_of_file(records, _own_lines(ours))
    else:
        ours = paper_of_run(computed)
        theirs = paper_of_file(records, {line.key: line.text for line in ours.lines})
    progress(0)
    ignored = [*_ignore(theirs, ignore), *map(_on_our_side, _ignore(ours, ignore))]
    aside = _strip_furniture(theirs, ours, both_files=both_files, excerpt=excerpt)
    progress(0)
    if not scan:
        aside += _unwrap(theirs, ours, pictures)
        aside += map(_on_our_side, _unwrap(ours, theirs, pictures) if both_files else ())
    spans = pictures_in(ours, pictures)
    if both_files and len(ours.lines) == len(theirs.lines):
        # A row that is out of place may hide a plot in the file that has it.
        spans = max(spans, pictures_in(theirs, pictures), key=lambda found: sum(map(len, found)))
    picture_rows = {j for span in spans for j in span}
    judge = Judge(ours.lines, errata, tolerance or Tolerance())
    if scan:
        ScanComparer(judge, theirs.lines, ours.lines, picture_rows).run(excerpt=excerpt, progress=progress)
    else:
        by_line = LineComparer(judge, theirs.lines, ours.lines, picture_rows)
        by_line.run(excerpt=excerpt, progress=progress)
        lacks_columns = spans and any(has_lost_its_blanks(paper.lines) for paper in (theirs, ours))
        for span in spans:
            picture = PictureComparer(judge, ours.lines, span, by_line.picture_twins, theirs.shown)
            picture.compare_order() if lacks_columns else picture.compare_cells()
    result = judge.result
    result.unused_errata, result.original_lines = judge.unused_errata, theirs.shown
    result.picture_lines = frozenset(ours.lines[j].number for j in picture_rows)
    result.rows = list(_with_every_line(result.rows, theirs, ours, excerpt=excerpt))
    result.set_aside += aside
    if strict:
        result.differences += result.set_aside
        result.set_aside = []
    result.set_aside += ignored
    _put_in_order(result)
    return result


def _own_lines(file: Paper) -> dict[str, str]:
    """The lines that the program printed, by key."""
    furniture = find_furniture(file.lines, (), other_is_file=True, is_excerpt=False)
    return {
        line.key: line.text[file.has_control :]
        for index, line in enumerate(file.lines)
        if index not in furniture
    }


def _aside(number: int, text: str, why: str) -> Difference:
    return Difference("set aside", number, 0, text, "", note=why)


def _on_our_side(found: Difference) -> Difference:
    return found._replace(line=0, computed_line=found.line, original="", computed=found.original)


def _take_out(paper: Paper, reasons: dict[int, str]) -> list[Difference]:
    taken = [
        _aside(paper.lines[index].number, paper.lines[index].text, why) for index, why in reasons.items()
    ]
    for index in sorted(reasons):
        for line in paper.lines[index + 1 : index + 2]:
            line.starts_page = line.starts_page or paper.lines[index].starts_page
    if reasons:
        paper.lines = [line for index, line in enumerate(paper.lines) if index not in reasons]
    return taken


def _ignore(paper: Paper, patterns: Sequence[str]) -> list[Difference]:
    reasons = {}
    for pattern in map(re.compile, patterns):
        for index, line in enumerate(paper.lines):
            # The margin is no part of the line, so ^ finds its first word too.
            if pattern.search(line.text) or pattern.search(line.text.lstrip()):
                reasons[index] = f"ignored by {pattern.pattern}"
    return _take_out(paper, reasons)


def _strip_furniture(theirs: Paper, ours: Paper, *, both_files: bool, excerpt: bool) -> list[Difference]:
    def find(paper: Paper, other: Sequence[Line]) -> list[Difference]:
        reasons = find_furniture(paper.lines, other, other_is_file=both_files, is_excerpt=excerpt)
        return _take_out(paper, reasons) + [_aside(*it, "overprinting") for it in paper.overprints]

    their_lines = theirs.lines
    return [*find(theirs, ours.lines), *map(_on_our_side, find(ours, their_lines) if both_files else ())]


def _unwrap(paper: Paper, model: Paper, pictures: Sequence[Picture]) -> list[Difference]:
    picture_rows = {j for span in pictures_in(model, pictures) for j in span}
    paper.lines, cut = unwrapped(paper.lines, model.lines, picture_rows)
    return [_aside(line.number, line.text, _CUT) for line in cut]


def _with_every_line(rows: Sequence[Pair], theirs: Paper, ours: Paper, *, excerpt: bool) -> Iterator[Pair]:
    """What was set aside, or joined to the line above, gets a row of its own."""
    their_last = our_last = 0
    for line, our_line in (*rows, (len(theirs.shown) + 1, None if excerpt else len(ours.shown) + 1)):
        if line:
            yield from ((at, None) for at in range(their_last + 1, line) if theirs.shown[at - 1])
            their_last = line
        if our_line:
            if our_last or not excerpt:
                yield from ((None, at) for at in range(our_last + 1, our_line) if ours.shown[at - 1])
            our_last = our_line
        if their_last <= len(theirs.shown):
            yield line, our_line


def _put_in_order(result: Comparison) -> None:
    """What lies on one side only is given the line of the other that it follows."""
    if any(not found.line for found in result.set_aside + result.differences):
        above, line = {}, 0
        for their_line, our_line in result.rows:
            line = their_line or line
            above[our_line] = line
        for findings in (result.set_aside, result.differences):
            findings[:] = [
                it if it.line else it._replace(line=above.get(it.computed_line, 0)) for it in findings
            ]
    for findings in (result.differences, result.errata, result.noise, result.unchecked, result.set_aside):
        findings.sort(key=lambda found: found.line)
