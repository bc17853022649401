"""A printout's records as they look on paper: carriage control obeyed, and overprinting merged."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

from ..deck import plain
from ..output.printout import PAGE_BREAK

CONTROLS = " 01+-"

_SURELY_CONTROL = re.compile(r"[01][A-Za-zØ$(]")
_FIGURE_FIRST = re.compile(r"[01]\.?\d")
_HEADING_AFTER_CONTROL = re.compile(r"[01] {0,2}[A-Za-zØ]{3}")
_CLOCK = re.compile(r"\d\d[.:]\d\d[.:]\d\d")
_UNDERLINE = re.compile(r"(?: *(?:_|[-=]{3,}+))+ *")
_BACKSPACED = re.compile(r"_\x08|\x08_|(?<=(.))\x08\1")
_SLASHED = {"O/": "O", "/O": "O", "0/": "0", "/0": "0"}


@dataclass(slots=True)
class Line:
    """A line that is not blank. `key` is its text less letter case and spacing.

    If it was wrapped, `joints` say where each later piece starts in `text`, with that piece's line number
    and how many columns were dropped before it.
    """

    number: int
    text: str
    key: str
    starts_page: bool = False
    joints: tuple[tuple[int, int, int], ...] = ()

    @classmethod
    def of(cls, number: int, text: str, starts_page: bool = False) -> Line:
        return cls(number, text, " ".join(folded(text).split()), starts_page)

    def place_of(self, index: int) -> tuple[int, int]:
        """The file's line and column for an index in the text."""
        start, number, dropped = max(
            (it for it in self.joints if it[0] <= index), default=(0, self.number, 0)
        )
        return number, index - start + dropped + 1


@dataclass
class Paper:
    """`shown` has an entry for each record. `overprints` are those merged into a line, by line number."""

    has_control: bool = False
    shown: list[str] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    overprints: list[tuple[int, str]] = field(default_factory=list)


def folded(text: str) -> str:
    """In capitals, with O for Ø, and with every character in its column."""
    if text.isascii():
        return text.upper()
    return "".join(it if len(it.upper()) > 1 else it.upper() for it in text).replace("Ø", "O")


def paper_of_run(lines: Iterable[str]) -> Paper:
    paper, starts_page = Paper(), True
    for number, line in enumerate(lines, 1):
        paper.shown.append(text := plain(line))
        starts_page = starts_page or line == PAGE_BREAK
        if text:
            paper.lines.append(Line.of(number, text, starts_page))
            starts_page = False
    return paper


def paper_of_file(records: Sequence[str], known: Mapping[str, str] | None = None) -> Paper:
    """`known` are lines that the printout should have, by key. They tell data from carriage control."""
    has_control = _has_carriage_control(records, known or {})
    paper, starts_page = Paper(has_control), True
    continuations = _continuations(records) if has_control else set()
    for number, record in enumerate(records, 1):
        control = ""
        if (
            has_control
            and number not in continuations
            and record[:1] in CONTROLS
            and not _CLOCK.match(record)
        ):
            control, record = record[:1], " " + record[1:]
        if control == "1" or "\f" in record:
            starts_page, record = True, record.replace("\f", "")
        text = plain(_merged(record))
        if "\r" in record or "\b" in record:
            paper.overprints.append((number, text))
        paper.shown.append(text)
        if not text:
            continue
        under = paper.lines[-1] if control == "+" and paper.lines and paper.shown[-2] else None
        if under and (both := struck_over(under.text, text)):
            paper.lines[-1] = Line.of(under.number, both, under.starts_page)
            paper.shown[under.number - 1] = both
            paper.overprints.append((number, text))
            continue
        paper.lines.append(Line.of(number, text, starts_page))
        starts_page = False
    return paper


def struck_over(under: str, over: str) -> str:
    """One line printed on another; nothing if they disagree in any column."""
    for text, other in ((under, over), (over, under)):
        if _UNDERLINE.fullmatch(other):
            return text
    merged = []
    for first, second in zip_longest(under, over, fillvalue=" "):
        if second in (first, " ", "_"):
            merged.append(first)
        elif first in " _":
            merged.append(second)
        elif first + second in _SLASHED:
            merged.append(_SLASHED[first + second])
        else:
            return ""
    return "".join(merged)


def _continuations(records: Sequence[str]) -> set[int]:
    """If the records themselves were wrapped, the numbers of the later pieces, which have no control."""
    width = max(map(len, records))
    after_full = {number for number, record in enumerate(records[:-1], 2) if len(record) == width}
    starts = (records[number - 1][:2] for number in after_full)
    is_wrapped = len(after_full) < len(records) - 1 and any(
        it[:1] not in CONTROLS or it == "--" for it in starts
    )
    # A record may also just fill the width.
    return (
        {n for n in after_full if not _HEADING_AFTER_CONTROL.match(records[n - 1])} if is_wrapped else set()
    )


def _merged(record: str) -> str:
    if "\b" in record:
        record = _BACKSPACED.sub("", record)
    text, *strikes = record.split("\r")
    for strike in strikes:
        text = struck_over(text, strike) or f"{text} {strike}"
    return text


def _has_carriage_control(records: Sequence[str], known: Mapping[str, str]) -> bool:
    """A banner or a dayfile may lack the control that the printout between them has."""
    marked, strangers = [], 0
    for record in records:
        control = record[:1]
        if control in " +-" or not record.strip() or _CLOCK.match(record):
            continue
        if Line.of(0, record).key in known:
            return False
        if control in "01":
            marked.append(record)
        else:
            strangers += 1
    if strangers > len(records) / 2:
        return False
    # A first column of figures could also hold 0 or 1, but not before a letter, and not always alone.
    sure = sum(bool(_SURELY_CONTROL.match(record)) for record in marked)
    if any(Line.of(0, it[1:]).key in known for it in marked if not _FIGURE_FIRST.match(it)) or sure:
        return strangers <= sure or bool(known)
    alone = sum(record[1:2] in " " for record in marked)
    twins = [(record, text) for record in records if (text := known.get(Line.of(0, record).key))]
    if not twins:
        return 0 < alone == len(marked) >= strangers
    # Carriage control would have moved each line a column to the right.
    moved = sum(record.startswith(" ") and record.rstrip() != text for record, text in twins)
    return alone > len(marked) / 2 and moved > len(twins) / 2
