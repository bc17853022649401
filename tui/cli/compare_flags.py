"""The grammar of `compare` and `verify`."""

from __future__ import annotations

import math
from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path


def add_compare_flags(parser: ArgumentParser, command: str) -> None:
    add = parser.add_argument
    if command == "verify":
        add("folder", metavar="DIR", type=Path, nargs="?", help="folders of input.PROGRAM and printout.txt")
    else:
        add("original", metavar="ORIGINAL", type=Path, help="the printout to compare with")
        add("--errata", type=Path, metavar="FILE", help="default: errata.tsv beside the original")
        add("--excerpt", action="store_true", help="the original lacks the printout's start or end")
    add("--abs", type=_allowance, default=0, metavar="X", help="also allow a difference of X")
    add("--rel", type=_allowance, default=0, metavar="X", help="also allow X times the figure")


def _allowance(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 <= value < math.inf:
        raise ArgumentTypeError(f"'{text}' is not a number from 0 up")
    return value
