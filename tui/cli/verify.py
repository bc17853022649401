"""`magdeck verify`."""

from __future__ import annotations

import json
import sys
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ...decks.compare.original import Rules
from ...decks.problems import DeckError, Place
from ...decks.program import FIXTURES
from ...decks.suite.accepting import accept_cases
from ...decks.suite.case_options import Choices
from ...decks.suite.cases import SuiteCase, find_cases
from ...decks.suite.keeping import BUNDLED_REFUSAL, is_bundled
from ...decks.suite.records import junit_xml, suite_data
from ...decks.suite.totals import LABELS, SuiteVerdict, detail_lines
from ...decks.suite.verdicts import Verdict, verify_cases
from ..files import is_same_file, write_text
from .arguments import options_of
from .console import Exit, progress_bar, report, say, tell, wipe_progress_bar
from .outputs import check_outputs

_MOST_LISTED = 20
_MOST_NAME_COLUMNS = 40


def verify(call: Namespace) -> Exit:
    root = call.folder or FIXTURES
    if call.accept and is_bundled(root):
        raise DeckError.at(Place("--accept"), BUNDLED_REFUSAL)
    found = find_cases(root)
    cases = _chosen(found.cases, call.only)
    if call.junit:
        _check_report_file("--junit", call.junit, found.cases)
    if call.report:
        check_outputs(call)
        _check_report_file("--report", call.report, found.cases)
    for stray in found.strays:
        tell(f"{stray} goes with no deck, and is not compared")
    rules = Rules(strict=call.strict, ignore=tuple(call.ignore), absolute=call.abs, relative=call.rel)
    # Two bundled originals draw a warning for their report's XMU, which no user can mend.
    options = replace(options_of(call), strict=call.strict and not is_bundled(root))
    given = Choices(call.program, options, rules)
    verdicts = _verdicts(call, cases, given)
    noun = "original" if is_bundled(root) else "case"
    suite = SuiteVerdict(verdicts, call.strict, found.strays, len(found.cases) - len(cases), noun)
    if call.report:
        from ..reports.suite_report import write_suite_report

        if news := write_suite_report(call.report, suite, root, given):
            tell(news)
    if call.json:
        json.dump(suite_data(suite), sys.stdout, indent=1)
        print()
    else:
        say([suite.summary])
    if call.junit and (news := write_text(call.junit, [junit_xml(suite, root.resolve().name)])):
        tell(news)
    return Exit.BAD_INPUT if suite.states["error"] else Exit.SUCCESS if suite.passed else Exit.DIFFERS


def _chosen(cases: Sequence[SuiteCase], globs: Sequence[str]) -> list[SuiteCase]:
    """A pattern that is mistyped must not pass by choosing nothing."""
    for glob in globs:
        if not any(case.is_named_by(glob) for case in cases):
            raise DeckError.at(Place("--only"), f"no case is named {glob}; the first is {cases[0].name}")
    return [case for case in cases if not globs or any(map(case.is_named_by, globs))]


def _check_report_file(flag: str, path: Path, cases: Sequence[SuiteCase]) -> None:
    if not path.parent.is_dir():
        raise DeckError.at(Place(flag), f"there is no folder {path.parent} to write {path.name} in")
    for case in cases if path.exists() else ():
        if any(is_same_file(path, file) for file in case.files):
            raise DeckError.at(Place(flag), f"{path} belongs to the case {case.name}; name another file")


def _verdicts(call: Namespace, cases: Sequence[SuiteCase], given: Choices) -> list[Verdict]:
    label_width = max(map(len, LABELS.values())) if call.accept else len(LABELS["error"])
    name_width = min(max(len(case.name) for case in cases), _MOST_NAME_COLUMNS)
    verdicts = []
    with progress_bar("verifying") as progress:
        for verdict in (accept_cases if call.accept else verify_cases)(cases, given, call.jobs, progress):
            verdicts.append(verdict)
            wipe_progress_bar()
            if not call.json:
                label, name = LABELS[verdict.state], verdict.case.name
                say([f"{label:<{label_width}} {name:<{name_width}}  {verdict.summary}"])
                say(detail_lines(verdict, None if call.list_all else _MOST_LISTED))
                # So that in a log each warning stands under its case.
                sys.stdout.flush()
            report(verdict.diagnostics)
    return verdicts
