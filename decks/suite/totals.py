"""The verdicts of a suite, taken together."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from ..compare.findings import Counts
from ..compare.wording import all_findings, listed, listing_hint
from ..problems import counted
from .verdicts import State, Verdict

LABELS: dict[State, str] = {
    "passed": "PASS",
    "differs": "FAIL",
    "new": "NEW",
    "error": "ERROR",
    "accepted": "ACCEPTED",
}


@dataclass(frozen=True)
class SuiteVerdict:
    """`strays` look like printouts and go with no deck. `left_out` counts the cases that were not chosen."""

    verdicts: Sequence[Verdict]
    strict: bool = False
    strays: Sequence[Path] = ()
    left_out: int = 0
    noun: str = "case"

    @property
    def states(self) -> Counter[State]:
        return Counter(verdict.state for verdict in self.verdicts)

    @property
    def counts(self) -> Counts:
        compared = (it.comparison for it in self.verdicts if it.comparison and it.state != "accepted")
        return sum((comparison.counts for comparison in compared), Counts())

    @property
    def fails_new_cases(self) -> bool:
        """If every case is new then nothing was compared, which is no pass."""
        return self.strict or self.states["new"] == len(self.verdicts)

    @property
    def passed(self) -> bool:
        states = self.states
        return not (states["differs"] or states["error"] or (states["new"] and self.fails_new_cases))

    @property
    def tally(self) -> str:
        states = self.states
        others = (
            states["differs"] and counted(states["differs"], "differs", "differ"),
            states["new"] and f"{states['new']:,} new",
            states["accepted"] and f"{states['accepted']:,} accepted",
            states["error"] and counted(states["error"], "error"),
            self.left_out and f"{self.left_out:,} not chosen",
        )
        passed = f"{states['passed']:,} of {counted(len(self.verdicts), self.noun)} passed"
        return ", ".join([passed, *(words for words in others if words)])

    @property
    def summary(self) -> str:
        if self.states["passed"] or self.states["differs"]:
            return f"{self.tally}: {self.counts}"
        return self.tally + ": nothing was compared" * (not self.states["accepted"])


def detail_lines(verdict: Verdict, most: int | None) -> Iterator[str]:
    """A case's first differences; with no limit, everything that is not a match."""
    comparison, file = verdict.comparison, str(verdict.case.printout)
    if not comparison or verdict.state == "accepted":
        return
    if most is None:
        yield from listed(file, all_findings(comparison), comparison.other, in_full=True)
    else:
        lines = listed(file, comparison.differences, comparison.other)
        yield from islice(lines, most)
        if next(lines, None):
            yield f"{file}: and more; --list-all lists all {len(comparison.differences):,} differences"
    if verdict.passes_with:
        yield listing_hint(verdict.passes_with)
