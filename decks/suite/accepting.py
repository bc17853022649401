"""Making a case's run its trusted printout."""

from __future__ import annotations

import os
from collections.abc import Generator, Iterable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from ..options import Progress
from ..output.result import Result
from ..problems import Diagnostic, Place
from ..workers import as_finished, in_order
from .case_options import Choices, choices_for
from .cases import SuiteCase
from .keeping import BUNDLED_REFUSAL, is_bundled, keep_copy, retire, retire_excuses
from .verdicts import Verdict, run_case, verdict_from


def accept_cases(
    cases: Sequence[SuiteCase], given: Choices, jobs: int | None = None, progress: Progress | None = None
) -> Generator[Verdict, None, None]:
    futures = in_order(partial(accept_case, given=given), cases, jobs, progress)
    for case, future in zip(cases, futures, strict=True):
        yield verdict_from(future, case)


def accept_as_reviewed(verdict: Verdict, given: Choices) -> Verdict:
    """In a worker, so that the caller's threads go on."""
    ((_, future),) = as_finished(partial(accept_case, given=given, reviewed=verdict.digest), [verdict.case])
    return verdict_from(future, verdict.case)


def accept_case(case: SuiteCase, given: Choices, reviewed: str = "") -> Verdict:
    """Run a case, and accept the run if it is new or differs. Whatever is replaced is kept beside it.

    `reviewed` is the digest of a run that the user has looked at; no other is accepted in its place.
    """
    verdict, result = run_case(case, given)
    if not (result and verdict.can_be_accepted):
        return verdict
    refusal = _refusal(verdict, given, reviewed)
    if not refusal:
        try:
            return replace(verdict, state="accepted", news="; ".join(_replace_files(verdict, result)))
        except OSError as failure:
            refusal = f"cannot write {Path(failure.filename or case.printout).name}: {failure.strerror}"
    problem = Diagnostic("error", Place(str(case.printout)), f"not accepted: {refusal}")
    return replace(verdict, state="error", diagnostics=[*verdict.diagnostics, problem])


def _refusal(verdict: Verdict, given: Choices, reviewed: str) -> str:
    case = verdict.case
    if is_bundled(case.printout.parent):
        return BUNDLED_REFUSAL
    if reviewed and reviewed != verdict.digest:
        return "the run has changed since it was shown; run it again, and look at that"
    own = choices_for(case, Choices())
    for flag, is_kept in (("--excerpt", own.rules.excerpt), ("--scan", own.rules.scan)):
        if is_kept and case.options and _needs_printout(verdict):
            return f"{flag} would weaken the check of a run; take it out of {case.options.name}"
    return ""


def _needs_printout(verdict: Verdict) -> bool:
    return not (verdict.comparison and verdict.comparison.passed)


def _replace_files(verdict: Verdict, result: Result) -> list[str]:
    case, news = verdict.case, []
    if _needs_printout(verdict):
        news.append(_write(case.printout, (line + "\n" for line in result.printout)))
        news += retire_excuses(case)
    if case.punched and (not verdict.punched or verdict.punched.differs):
        news.append(_write(case.punched, [result.punched.text()]) if result.punched else retire(case.punched))
    return news


def _write(path: Path, pieces: Iterable[str]) -> str:
    """A link is replaced, and what it led to is left alone."""
    temporary = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        with temporary.open("x", encoding="utf-8", errors="replace", newline="") as file:
            file.writelines(pieces)
            file.flush()
            os.fsync(file.fileno())
        kept = keep_copy(path) if path.exists() else None
        if kept:
            temporary.chmod(path.stat().st_mode & 0o777)
        temporary.replace(path)
    except OSError as failure:
        failure.filename = str(path)
        raise
    finally:
        temporary.unlink(missing_ok=True)
    return f"wrote {path.name}" + (f", and kept the old one as {kept.name}" if kept else "")
