"""A printout to compare with, and the rules for it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from ..engine import read_deck, run_parsed
from ..options import Progress
from ..output.pictures import Picture
from ..parsed_deck import ParsedDeck
from ..problems import DeckError
from ..program import FIXTURES, Program, Tolerance
from ..registry import all_programs
from .comparison import compare
from .errata import read_errata
from .findings import Comparison
from .paper import folded
from .printout_file import read_printout

_WORDS = re.compile(r"[A-Z]{2,}")
_FEWEST_SHARED_HEADINGS = 4


@dataclass(frozen=True)
class Rules:
    """What the user says of a comparison. `absolute` and `relative` widen the program's allowances."""

    excerpt: bool = False
    scan: bool = False
    strict: bool = False
    ignore: tuple[str, ...] = ()
    absolute: float = 0
    relative: float = 0


@dataclass(frozen=True)
class Original:
    path: Path
    errata: Path | None = None
    rules: Rules = field(default_factory=Rules)

    @cached_property
    def records(self) -> Sequence[str]:
        return read_printout(self.path)

    def compare(
        self,
        lines: Iterable[str],
        program: Program[Any] | None,
        progress: Progress | None = None,
        *,
        both_files: bool = False,
    ) -> Comparison:
        """`lines` are a run's, unless they are a second file's records. Raises DeckError for a bad file."""
        rules = self.rules
        comparison = compare(
            lines,
            self.records,
            errata=read_errata(self.errata) if self.errata else (),
            tolerance=(program.tolerance if program else Tolerance()).widened(rules.absolute, rules.relative),
            pictures=program.pictures if program else _maps_in(self.records),
            ignore=rules.ignore,
            excerpt=rules.excerpt,
            scan=rules.scan,
            strict=rules.strict,
            both_files=both_files,
            progress=progress,
        )
        comparison.is_bundled = self.records in _bundled_printouts()
        return comparison

    def shares_headings_with(self, records: Sequence[str]) -> bool:
        """Whether another file is a printout of the same kind; a deck would share its title at most."""
        ours, theirs = (
            {" ".join(_WORDS.findall(folded(it))) for it in side} for side in (records, self.records)
        )
        return len((ours & theirs) - {""}) >= _FEWEST_SHARED_HEADINGS

    def passes_with(self, parsed: ParsedDeck, progress: Progress | None = None) -> str:
        """The flags that make a deck agree by restoring its listing's faults: all of them, or else one."""
        options, program = parsed.options, parsed.program
        listed = replace(options, as_listed=True)
        faults = [it for it in program.settings if it.as_listed and options.get(it) != listed.get(it)]
        trials = {"--as-listed": listed} if faults else {}
        for fault in faults if len(faults) > 1 else ():
            flags = f"--{fault.name} {fault.as_listed}" if fault.metavar else f"--{fault.name}"
            trials[flags] = replace(options, settings={**options.settings, fault.name: fault.as_listed})
        for flags, trial in trials.items():
            with suppress(DeckError):
                result = run_parsed(read_deck(parsed.deck, program.name, trial), progress)
                if self.compare(result.printout, program, progress).passed:
                    return flags
        return ""


@cache
def _bundled_printouts() -> list[list[str]]:
    return [read_printout(path) for path in FIXTURES.glob("*/printout.txt")]


def _maps_in(records: Sequence[str]) -> list[Picture]:
    """With no program named, the kinds of map whose headings the printout has."""
    text = "\n".join(records).replace("Ø", "O")
    return [
        kind for program in all_programs() for kind in program.pictures if re.search(kind.until, text, re.I)
    ]
