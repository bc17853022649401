"""Running a case, and comparing it with its trusted printout."""

from __future__ import annotations

import time
from collections.abc import Generator, Sequence
from concurrent.futures import Future
from dataclasses import dataclass, field, replace
from functools import partial
from hashlib import sha256
from itertools import zip_longest
from pathlib import Path
from typing import Literal, NamedTuple

from ..compare.findings import Comparison
from ..compare.quoted_lines import QuotedLines, quoted_lines
from ..deck import Deck
from ..engine import read_deck, run_parsed
from ..options import Progress
from ..output.result import Result
from ..parsed_deck import ParsedDeck
from ..problems import DeckError, Diagnostic, Place, counted, errors_in
from ..workers import WorkerDiedError, as_finished, in_order, task_progress
from .case_options import Choices, choices_for
from .cases import SuiteCase

State = Literal["passed", "differs", "new", "error", "accepted"]
_MOST_PLACES_QUOTED = 40


class PunchedVerdict(NamedTuple):
    differs: bool
    words: str


@dataclass(frozen=True)
class Verdict:
    """What became of a case. It has no `comparison` if it is new or could not be run.

    `digest` stands for what the run printed and punched. `news` says what accepting it changed.
    `passes_with` has the flags that would make it pass by restoring a fault of the listing. `unmet` is a
    requirement of its options that the run missed, which fails it whatever it prints.
    """

    case: SuiteCase
    state: State
    program: str = ""
    comparison: Comparison | None = None
    punched: PunchedVerdict | None = None
    diagnostics: list[Diagnostic] = field(default_factory=list)
    is_excerpt: bool = False
    passes_with: str = ""
    digest: str = ""
    seconds: float = 0
    news: str = ""
    unmet: str = ""
    quoted: Sequence[QuotedLines] = ()

    @property
    def can_be_accepted(self) -> bool:
        return self.state in ("new", "differs") and not self.unmet

    @property
    def gist(self) -> str:
        """A few words, for a list."""
        errors = len(errors_in(self.diagnostics))
        counts = (
            (len(self.comparison.differences) if self.comparison else 0, "difference"),
            (errors, "error"),
            (len(self.diagnostics) - errors, "warning"),
        )
        words = [counted(*count) for count in counts if count[0]]
        words += ["punched output differs"] * bool(self.punched and self.punched.differs)
        words += ["requirement not met"] * bool(self.unmet)
        return ", ".join(words)

    @property
    def summary(self) -> str:
        if self.state == "error":
            return "could not be compared"
        if self.news:
            return self.news
        found = self.comparison.summary if self.comparison else f"there is no {self.case.printout.name} yet"
        remarks = "excerpt" * self.is_excerpt, self.punched.words if self.punched else "", self.unmet
        return "; ".join(filter(None, (found, *remarks)))


def verify_cases(
    cases: Sequence[SuiteCase], given: Choices, jobs: int | None = None, progress: Progress | None = None
) -> Generator[Verdict, None, None]:
    """A verdict for each case in order, on `jobs` cores."""
    futures = in_order(partial(verify_case, given=given), cases, jobs, progress)
    for case, future in zip(cases, futures, strict=True):
        yield verdict_from(future, case)


def verify_as_finished(
    cases: Sequence[SuiteCase], given: Choices, progress: Progress | None = None
) -> Generator[Verdict, None, None]:
    for index, future in as_finished(partial(verify_case, given=given), cases, None, progress):
        yield verdict_from(future, cases[index])


def verdict_from(future: Future[Verdict], case: SuiteCase) -> Verdict:
    """One case that breaks must not lose the others their verdicts."""
    try:
        return future.result()
    except (WorkerDiedError, MemoryError) as failure:
        return failed(case, f"the run was lost: {str(failure) or 'memory ran out'}")
    except Exception as failure:
        return failed(case, f"a fault in magdeck, not in your deck ({type(failure).__name__}: {failure})")


def failed(case: SuiteCase, message: str) -> Verdict:
    return Verdict(case, "error", diagnostics=[Diagnostic("error", Place(str(case.deck)), message)])


def verify_case(case: SuiteCase, given: Choices) -> Verdict:
    return run_case(case, given)[0]


def run_case(case: SuiteCase, given: Choices) -> tuple[Verdict, Result | None]:
    started = time.perf_counter()
    verdict, result = Verdict(case, "new"), None
    try:
        if case.fault:
            raise DeckError.at(Place(str(case.deck)), case.fault)
        choices = choices_for(case, given)
        parsed = _read(case, choices)
        verdict = replace(verdict, program=parsed.program.name)
        result = run_parsed(parsed, task_progress)
        verdict = replace(verdict, diagnostics=result.diagnostics, digest=_digest(result))
        if not case.is_new:
            verdict = _compared(verdict, choices, parsed, result)
        if result.unmet:
            verdict = replace(verdict, state="differs", unmet=result.unmet)
    except DeckError as failure:
        verdict = replace(verdict, state="error", diagnostics=verdict.diagnostics + failure.diagnostics)
    return replace(verdict, seconds=time.perf_counter() - started), result


def _read(case: SuiteCase, choices: Choices) -> ParsedDeck:
    parsed = read_deck(Deck.open(case.deck), choices.program, choices.options)
    known = {setting.name: setting for setting in parsed.program.settings}
    for name, place in choices.own_settings:
        if name not in known:
            raise DeckError.at(place, f"{parsed.program.name.upper()} has no option --{name}")
        try:
            choices.options.get(known[name])
        except DeckError as failure:
            raise DeckError.at(place, f"--{name}: {failure.diagnostics[0].message}") from None
    return parsed


def _compared(verdict: Verdict, choices: Choices, parsed: ParsedDeck, result: Result) -> Verdict:
    original = choices.original_of(verdict.case)
    comparison = original.compare(result.printout, parsed.program, task_progress)
    quoted = quoted_lines(comparison, result.printout, _MOST_PLACES_QUOTED)
    # Only a side-by-side view needs these, and a suite holds many verdicts.
    comparison.rows, comparison.original_lines = [], ()
    punched = _compare_punched(verdict.case.punched, result) if verdict.case.punched else None
    return replace(
        verdict,
        state="passed" if comparison.passed and not (punched and punched.differs) else "differs",
        comparison=comparison,
        quoted=quoted,
        punched=punched,
        is_excerpt=original.rules.excerpt,
        passes_with="" if comparison.passed else original.passes_with(parsed, task_progress),
    )


def _digest(result: Result) -> str:
    digest = sha256()
    for line in (*(result.punched.cards if result.punched else ()), "", *result.printout):
        digest.update(line.encode(errors="replace") + b"\n")
    return digest.hexdigest()


def _compare_punched(path: Path, result: Result) -> PunchedVerdict:
    theirs = Deck.open(path)
    if not result.punched:
        return PunchedVerdict(True, f"{path.name} differs: the run punches nothing")
    if theirs.to_bytes() == result.punched.text().encode():
        return PunchedVerdict(False, f"{path.name} is the same byte for byte")
    for number, (their_card, our_card) in enumerate(zip_longest(theirs.cards, result.punched.cards), 1):
        if their_card != our_card:
            words = f"{path.name} differs at card {number}: '{their_card or ''}', not '{our_card or ''}'"
            return PunchedVerdict(True, words)
    return PunchedVerdict(True, f"{path.name} differs in its line ends or encoding")
