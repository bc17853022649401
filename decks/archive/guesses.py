"""The wrappings that a file might have, by the look of its lines alone."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise, product
from math import gcd

from ..deck import CARD_COLUMNS, NO_CARD
from .job_control import holds_figures, job_control_lines
from .wrapping import AMPERSAND_FOR_PLUS, Wrapping

_MOSTLY = 0.8


def evident_wrapping(lines: Sequence[str]) -> Wrapping | None:
    """Job control and form feeds, which are taken off unless the deck reads better with them."""
    control = job_control_lines(lines)
    feeds = [index for index, line in enumerate(lines) if "\f" in line]
    breaks = frozenset(index for index in feeds if not lines[index].strip())
    return Wrapping(control, breaks - control) if control or feeds else None


def possible_wrappings(
    lines: Sequence[str], evident: Wrapping, *, has_columns: bool, may_be_indented: bool
) -> Iterator[Wrapping]:
    """All that might be wrapping or might be data, the fewest changes first."""
    for control in dict.fromkeys((evident.control, frozenset[int]())):
        body = [index for index in range(len(lines)) if index not in control]
        filled = [lines[index].replace("\f", "") for index in body if lines[index].strip()]
        ampersands = frozenset(index for index in body if _has_plus_as_ampersand(lines[index]))
        if not has_columns:
            yield Wrapping(control, evident.spacing, ampersands=ampersands)
            continue
        has_tabs = any("\t" in line for line in filled)
        for spacing, tab_stops in product(spacings(lines, body), (False, True)[: 1 + has_tabs]):
            margin = margin_of([line.expandtabs() for line in filled] if tab_stops else filled)
            # Cards may all begin with blanks of their own, so any part of the margin could be the indent.
            for indent in (0, *range(margin * may_be_indented, 0, -1)):
                yield Wrapping(control, spacing, indent, tab_stops, ampersands)


def spacings(lines: Sequence[str], body: Sequence[int]) -> list[frozenset[int]]:
    """The sets of blank lines that might be no cards. The first card may be a blank title."""
    breaks = frozenset(index for index in body if NO_CARD in lines[index] and not lines[index].strip())
    rows = [index for index in body if index not in breaks]
    filled = [row for row, index in enumerate(rows) if lines[index].strip()]
    found = [breaks]
    gaps = [below - above for above, below in pairwise(filled)]
    for step in sorted({1, gcd(*gaps)}) if gaps else ():
        for first in (filled[0], filled[0] - step):
            if first >= 0:
                found.append(breaks | frozenset(rows).difference(rows[first::step]))
    if sum(gap > 1 for gap in gaps) >= _MOSTLY * len(gaps) or any("\f" in lines[index] for index in body):
        found.append(frozenset(index for index in body if not lines[index].strip()))
    # The first page, or any, may begin with a blank card.
    return list(dict.fromkeys([*found, breaks.difference(body[:1]), frozenset()]))


def margin_of(lines: Sequence[str]) -> int:
    return min(min((len(line) - len(line.lstrip()) for line in lines), default=0), CARD_COLUMNS)


def _has_plus_as_ampersand(line: str) -> bool:
    if "&" not in line or not AMPERSAND_FOR_PLUS.search(line):
        return False
    return not line.lstrip()[0].isalpha() or holds_figures(line)
