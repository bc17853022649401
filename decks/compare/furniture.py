"""The lines that a computer centre put around a program's own: page headings, banners and dayfiles.

A line that reads like one of the other printout's, or that could be a row of results, is never taken.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property

from .paper import Line

PAGE_HEADING, JOB_LINE, BANNER = "page heading", "job control or dayfile", "banner"

_MONTH = r"(?:JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC)[A-Z]{0,6}\.?"
_CLOCK = r"[0-2]?\d(?P<by>[.:])[0-5]\d(?P=by)[0-5]\d"
_STAMP = re.compile(
    r"(?<![\d.])(?:\d{1,4}/ ?\d\d?/ ?\d{2,4}|\d{2,4}-\d\d-\d{2,4}|\d\d\.\d\d\.\d{4}"
    rf"|\d\d?[ -]?{_MONTH}[ ,-]*\d{{2,4}}|\b{_MONTH} \d\d?,? \d{{2,4}}|\bDATE ?[=:]? ?\d\d\.?\d{{3}}"
    rf"|{_CLOCK}(?:\.\d\d)?|[0-2]?\d:[0-5]\d)(?!\.?\d)"
)
_PAGE = re.compile(r"\b(?:PAGE|PG\.?|SHEET) ?(?:NO\.?|NUMBER|[=:#])? ?\d+(?: OF \d+)?(?!\.?\d)|^- \d+ -$")
_VERSION = re.compile(
    r"\b(?:(?:FTN|FORTRAN|SCOPE|NOS|KRONOS|MVT|MFT|HASP|LEVEL|RELEASE|REL|VERSION|VER)\W{0,2}|V)[\d.]+"
)
_MEASURE = r"(?:CPU?|PPU?|I/?O|SS|EXECUTION|COMPILATION|COMPILE|ELAPSED|RUN|JOB|CORE|MEMORY)"
_JOB_UNIT = r"(?:S|MS|SEC[A-Z]*|MIN[A-Z]*|K|B|WORDS|BYTES)"
_JOB_LINE = re.compile(
    r"(?:STOP|EXIT)(?: \d{1,5})?\.?"
    r"|\W*END[ -]OF[ -](?:JOB|FILE|RECORD|RUN|EXECUTION|LISTING|INFORMATION)\W*"
    r"|[*/~#-]{0,3} ?EO[RFIJ](?: ?\d\d?)?[ *-]*|(?:6/)?7/8/9"
    r"|/[*&]|(?://|/\*)[A-Z* ].*|\$(?:JOB|EOJ|IBSYS|STOP)\b.*"
    r"|(?:IE[FAW]|IH[CNO])\d{3,4}[A-Z]? .*|\$HASP\d+ .*"
    rf"|(?:TOTAL )?{_MEASURE}(?: {_MEASURE})? (?:TIME|SECONDS|USED)\W*?[\d.:]+(?: ?{_JOB_UNIT}\.?)?"
    r"|[\d.]+ CPU? SECONDS[A-Z .]*|(?:CP[AU]?|PPU?|IO) [\d.]+ SEC\w*\.?"
)
_DAYFILE = re.compile(rf"{_CLOCK}[. ].*[A-Z]{{2}}.*")
_JOB_WORD = re.compile(r"\b(?:JOB|JOBNAME|USER|ACCOUNT|DAYFILE|COMPUT(?:ER|ING) CENT(?:ER|RE)|SYSOUT)\b")
# Large letters are drawn with runs of themselves.
_LARGE_LETTERS = re.compile(r"(?=.*([A-Z$#@])\1)(?:([A-Z\d$#@])\2*+(?: |$))+")
_RULE = re.compile(r"[-*=#$/_+ ]+")
_DECIMAL = re.compile(r"\d\.|\.\d|\dE[+-]\d")
# Numbers that name a place, a machine or a job, or that count its paper. Any other may be a result.
_LABELLED = re.compile(
    r"\b(?:JOB|RUN|USER|ACCOUNT|ACCT|PROJECT|CODE|CLASS|PRIORITY|BOX|BIN|ROOM|BLDG|BUILDING|DEPT|EXT|PRINTER"
    r"|CDC|CYBER|IBM|UNIVAC|GE|OS|SYSTEM|MODEL|PAGES|LINES|CARDS)(?: NO| NUMBER)?\W{0,3}\d[\d/-]*"
    r"|\d+ (?:PAGES|LINES|CARDS)\b|[\d.]+ ?SEC"
)
_FIGURE = re.compile(r"(?<![\w./])[+-]?\.?\d[\d.]*(?:E[+-]\d+)?(?![\w/])")
_TWO_FIGURES = re.compile(rf"{_FIGURE.pattern} {_FIGURE.pattern}")
_VALUE = re.compile(rf"(?:=|\bIS|\bARE|--|{_FIGURE.pattern}.*) ?{_FIGURE.pattern}")
_OUTCOME = re.compile(
    r"\b(?:CASES?|RESULTS?|SOLUTION|VERDICT|(?<!NO )ERRORS?|WARNING|FAIL\w*|ABORT\w*|REJECT\w*|INVALID"
    r"|ILLEGAL|SINGULAR|(?:CON|DI)VERG\w+|(?:OV|UND)ERFLOW|EXCEED\w*|NAN)\b|^[^*]*[A-Z][^*]*\*{3}"
)
_MOST_DAYFILE_FIGURES = 2
_WORD = re.compile(r"[A-Z]{2,}")
_NOT_LETTERS = re.compile(r"[^A-Z*]+")


def find_furniture(
    lines: Sequence[Line], other: Sequence[Line], *, other_is_file: bool, is_excerpt: bool
) -> dict[int, str]:
    """What each such line is, by its index. A file, unlike a run, may have the same furniture itself."""
    finder = _Finder(lines, other, other_is_file)
    found = dict(finder.marked_lines())
    found |= finder.further_headings(found)
    # Where a title that is taken for a banner would not be missed, a banner must show where it ends.
    found |= finder.banner(found, range(len(lines)), may_trail_off=not (other_is_file or is_excerpt))
    return found | finder.banner(found, range(len(lines))[::-1], may_trail_off=False)


def _letters(key: str) -> str:
    return _NOT_LETTERS.sub("", key)


def _unstamped(key: str) -> str:
    return " ".join(_VERSION.sub(" ", _STAMP.sub(" ", _PAGE.sub(" ", key))).split())


def _is_dayfile(key: str) -> bool:
    """Not a row of a table against the time of day."""
    if not _DAYFILE.fullmatch(key):
        return False
    rest = _unnumbered(key)
    return len(_FIGURE.findall(rest)) <= _MOST_DAYFILE_FIGURES and not _TWO_FIGURES.search(rest)


def _unnumbered(key: str) -> str:
    return _LABELLED.sub("#", _unstamped(key)).lstrip(". ")


def _has_figure(key: str) -> bool:
    return bool(_FIGURE.search(_unnumbered(key)))


def _has_stamp(key: str) -> bool:
    return bool(_STAMP.search(key) or _PAGE.search(key))


def _reads_as_result(key: str) -> bool:
    return not _JOB_WORD.search(key) and bool(_OUTCOME.search(key) or _VALUE.search(_unnumbered(key)))


def _shows_banner(key: str) -> bool:
    is_dated = _has_stamp(key) and not _has_figure(key)
    return bool(is_dated or _JOB_WORD.search(key) or _LARGE_LETTERS.fullmatch(key))


class _Finder:
    def __init__(self, lines: Sequence[Line], other: Sequence[Line], other_is_file: bool) -> None:
        self._lines, self._other_is_file = lines, other_is_file
        self._other_keys = {line.key for line in other}

    @cached_property
    def _other_letters(self) -> set[str]:
        return set(map(_letters, self._other_keys))

    @cached_property
    def _other_text(self) -> str:
        return "\n".join(["", *self._other_letters, ""])

    def _is_piece_of_other(self, key: str) -> bool:
        """Either side may have been wrapped."""
        letters, text = _letters(key), self._other_text
        if any(letters[:length] in self._other_letters for length in range(20, len(letters))):
            return True
        return f"\n{letters}" in text or f"{letters}\n" in text or (len(letters) > 8 and letters in text)

    @cached_property
    def _other_stamped(self) -> str:
        """A program prints dates too, and a deck's title may hold anything."""
        return "\n".join({_letters(key) for key in self._other_keys if _has_stamp(key)})

    def marked_lines(self) -> Iterator[tuple[int, str]]:
        """Those that show what they are wherever they stand."""
        stamped = {}
        for index, line in enumerate(self._lines):
            key = line.key
            if key in self._other_keys and not self._other_is_file:
                continue
            if _JOB_LINE.fullmatch(key) or _is_dayfile(key):
                if self._other_is_file or _letters(key) not in self._other_letters:
                    yield index, JOB_LINE
            elif (line.starts_page or _WORD.search(key) or "/" in key or key[-1] == "-") and _has_stamp(key):
                stamped[index] = _unstamped(key)
        repeats = Counter(stamped.values())
        for index, rest in stamped.items():
            if self._is_page_heading(self._lines[index], rest, repeats[rest] > 1):
                yield index, PAGE_HEADING

    def _is_page_heading(self, line: Line, rest: str, is_repeated: bool) -> bool:
        has_page = bool(_PAGE.search(line.key))
        if not _WORD.search(rest) and len(rest.split()) > 1:
            return False
        if _DECIMAL.search(rest):
            is_result = _letters(rest) in self._other_letters and not line.starts_page
            if not (has_page and is_repeated and _WORD.search(rest)) or is_result:
                return False
        if self._other_is_file:
            # A title that two files both have must be compared, whatever date it holds.
            return has_page or bool(_JOB_WORD.search(rest))
        if (letters := _letters(line.key)) and letters in self._other_stamped:
            return False
        if has_page or (is_repeated and line.starts_page):
            return True
        return (is_repeated or line.starts_page) and _shows_banner(line.key) and not _reads_as_result(rest)

    def further_headings(self, found: dict[int, str]) -> dict[int, str]:
        """Lines with no date or page number that stand by every page heading."""
        headings = [index for index, what in found.items() if what == PAGE_HEADING]
        further: dict[int, str] = {}
        for step in (1, -1):
            for distance in (1, 2, 3):
                beside = [index + step * distance for index in headings]
                keys = {self._lines[at].key if 0 <= at < len(self._lines) else "" for at in beside}
                if len(beside) < 2 or len(keys) > 1 or not self._could_be_banner(keys.pop()):
                    break
                further |= dict.fromkeys(beside, PAGE_HEADING)
        return further

    def banner(self, found: dict[int, str], inward: range, *, may_trail_off: bool) -> dict[int, str]:
        """From one end to the last line that shows a banner; at the start, on to the end of that page.

        If it `may_trail_off`, plain words after that line are the banner's though no page ends there.
        """
        lines = self._lines
        taken: list[int] = []
        marks: set[int] = set()
        for index in inward:
            key = lines[index].key
            if index not in found and not self._could_be_banner(key):
                break
            rules = [at for at in taken[-8:] if lines[at].key == key] if _RULE.fullmatch(key) else []
            shows = _LARGE_LETTERS.fullmatch(key) if self._other_is_file else _shows_banner(key)
            if index in found or rules or shows:
                marks |= {index, *rules}
            taken.append(index)
        if not marks:
            return {}
        first, last = min(marks), max(marks)
        if inward.step < 0:
            span, framed = range(first, len(lines)), range(first, last)
        else:
            ends = range(last + 1, min(len(taken) + 1, len(lines)))
            page_end = next((at for at in ends if lines[at].starts_page), None)
            span = range(page_end or (len(taken) if may_trail_off else last + 1))
            framed = span if page_end else range(first, last)
        return dict.fromkeys(self._banner_lines(found, span, framed, marks), BANNER)

    def _banner_lines(
        self, found: dict[int, str], span: range, framed: range, marks: set[int]
    ) -> Iterator[int]:
        """Only a line that is `framed`, between a banner's marks or on its page, may have a figure."""
        lines = self._lines
        pages = [index for index in found if _PAGE.search(lines[index].key)]
        heading = None
        for index in span:
            line = lines[index]
            if index in marks:
                heading = index if _PAGE.search(line.key) else None
                is_banner = index not in found
            elif heading is not None:
                # A numbered page is the program's. Only a lone heading cannot show its further lines.
                is_next = line.number - lines[heading].number == index - heading
                is_banner = len(pages) == 1 and is_next and not _has_figure(line.key)
            else:
                is_banner = index in framed or not _has_figure(line.key)
            if is_banner:
                yield index

    def _could_be_banner(self, key: str) -> bool:
        if not key or key in self._other_keys:
            return False
        if _RULE.fullmatch(key):
            return "*" not in key or _letters(key) not in self._other_letters
        if _DECIMAL.search(_unstamped(key)) or (_reads_as_result(key) and not _LARGE_LETTERS.fullmatch(key)):
            return False
        return bool(_WORD.search(key) or _has_stamp(key)) and not self._is_piece_of_other(key)
