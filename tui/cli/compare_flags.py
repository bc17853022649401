"""The grammar of `compare` and `verify`."""

from __future__ import annotations

from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path

from .run_flags import add_report_flag


def add_compare_flags(parser: ArgumentParser, command: str) -> None:
    add = parser.add_argument
    if command == "verify":
        add("folder", metavar="DIR", type=Path, nargs="?", help="decks with their printouts, at any depth")
        add("--only", action="append", default=[], metavar="GLOB", help="just the cases with such a name")
        add("--accept", action="store_true", help="trust the runs of new and differing cases from now on")
        add("--junit", type=Path, metavar="FILE", help="also write the verdicts as JUnit XML")
        add("-j", "--jobs", type=_jobs, metavar="N", help="how many cases run at once (default: one a core)")
    else:
        add("original", metavar="ORIGINAL", type=Path, help="the printout to compare with")
        add("--errata", type=Path, metavar="FILE", help="default: errata.tsv beside the printout")
        add("--excerpt", action="store_true", help="the printout lacks the run's start or end")
        add("--scan", action="store_true", help="the printout is raw OCR text")
        add("--draft", type=Path, metavar="FILE", help="write a scan's likely misreads, to check on paper")
    add("--ignore", type=_pattern, action="append", default=[], metavar="REGEX", help="set such lines aside")
    add("--abs", type=_allowance, default=0, metavar="X", help="also allow a difference of X")
    add("--rel", type=_allowance, default=0, metavar="X", help="also allow X times the figure")
    add("--list-all", action="store_true", help="list all that is not a match: noise, unchecked, set aside")
    add("--json", action="store_true", help="print the outcome as JSON")
    add_report_flag(parser)


def _jobs(text: str) -> int:
    if not (text.isdecimal() and len(text) < 5 and int(text) > 0):
        raise ArgumentTypeError(f"'{text}' is not a whole number from 1 to 9999")
    return int(text)


def _pattern(text: str) -> str:
    from ...decks.suite.case_options import parse_pattern

    try:
        return parse_pattern(text)
    except ValueError as failure:
        raise ArgumentTypeError(str(failure)) from None


def _allowance(text: str) -> float:
    from ...decks.suite.case_options import parse_allowance

    try:
        return parse_allowance(text)
    except ValueError as failure:
        raise ArgumentTypeError(str(failure)) from None
