"""The grammar of `run` and `sweep`, and the flags that other commands share with them."""

from __future__ import annotations

from argparse import ArgumentParser, ArgumentTypeError
from functools import partial
from pathlib import Path

from ...decks.setting_values import whole_number

_MOST_JOBS = 256


def add_run_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--summary", action="store_true", help="the answer in a few lines, for the printout")
    form.add_argument("--json", action="store_true", help="values and tables at full precision")
    form.add_argument("--asa", action="store_true", help="keep the raw carriage control in column 1")
    add_set_flag(parser)
    _add_output_flags(parser)
    add("--punch", type=Path, metavar="FILE", help="write the punched cards or tape there")
    goes_on = "punch a deck for that program (default: the one that FILE's suffix names, else the next)"
    add("--punch-for", type=str.lower, metavar="PROGRAM", help=goes_on)


def add_sweep_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    values = "the values of a field or an option: A,B,C or LOW:HIGH:COUNT; NAME@CARD picks one of several"
    add("--set", dest="sweeps", action="append", default=[], metavar="NAME=VALUES", help=values)
    shown = "a value to show, such as dipole or dipole[0] (default: the summary's)"
    add("--show", action="append", default=[], metavar="VALUE", help=shown)
    sampled = "N runs that sample the values by a Latin hypercube, instead of every combination"
    add("--samples", type=partial(_count, 1, 10**9), metavar="N", help=sampled)
    add(
        "--sample-seed",
        type=partial(_count, 0, 10**18),
        metavar="N",
        help="picks the samples (default: --seed)",
    )
    overlaid = "draw one plot of every run together: its number, or words of its title"
    add("--overlay", nargs="?", const="", metavar="PLOT", help=overlaid)
    add_jobs_flag(parser)
    add("--json", action="store_true", help="the table at full precision")
    _add_output_flags(parser, "; - prints the table as CSV")


def add_set_flag(parser: ArgumentParser) -> None:
    words = "change a field for this call; NAME@CARD picks one of several, and VALUE may have a unit"
    parser.add_argument(
        "--set", dest="changes", action="append", default=[], metavar="NAME=VALUE", help=words
    )


def add_jobs_flag(parser: ArgumentParser) -> None:
    words = "how many to run at once (default: one for each core)"
    parser.add_argument("-j", "--jobs", type=partial(_count, 1, _MOST_JOBS), metavar="N", help=words)


def add_report_flag(parser: ArgumentParser) -> None:
    words = "also write a report: one HTML page that needs no network"
    parser.add_argument("--report", type=Path, metavar="FILE.html", help=words)


def _add_output_flags(parser: ArgumentParser, csv_note: str = "") -> None:
    add = parser.add_argument
    add("-o", "--output", type=Path, metavar="FILE", help="write there instead of to standard output")
    add("--csv", type=Path, metavar="DIR", help=f"also write the values and tables there{csv_note}")
    add_report_flag(parser)
    add("--plot", action="store_true", help="draw the graphs after the text")
    add("--ascii", action="store_true", help="print nothing but ASCII")


def _count(low: int, high: int, text: str) -> int:
    try:
        return whole_number(text, low, high)
    except ValueError as failure:
        raise ArgumentTypeError(f"'{text}' will not do: {failure}") from None
