"""The report of a suite's verdicts."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path

from ...decks.compare.wording import listing_hint
from ...decks.deck import Deck
from ...decks.problems import DeckError, counted
from ...decks.suite.case_options import Choices
from ...decks.suite.totals import LABELS, SuiteVerdict
from ...decks.suite.verdicts import Verdict
from .differences import count_table, counted_apart, marked_differences, verdict_banner
from .listings import deck_listing, problem_list
from .markup import Html, cut_note, joined, section, table, tag
from .origin import file_fact, option_facts, rule_facts
from .page import Fact, write_page

MOST_CASES_IN_DETAIL = 500
MOST_FINDINGS_OF_A_CASE = 40
_MOST_CARDS_OF_A_CASE = 60
_BY_NEED = "error", "differs", "accepted", "new", "passed"
_STYLES = {"passed": "good", "differs": "bad", "error": "bad"}
_ROLES = {
    "deck": "Input",
    "tape": "Tape",
    "printout": "Printout",
    "errata": "Errata",
    "punched": "Punched",
    "options": "Options",
}


def write_suite_report(path: Path, suite: SuiteVerdict, root: Path, given: Choices) -> str:
    """`given` is what the user chose for all the cases under `root`."""
    by_need = sorted(enumerate(suite.verdicts, 1), key=lambda pair: _BY_NEED.index(pair[1].state))
    detailed = dict(by_need[:MOST_CASES_IN_DETAIL])
    rows = [
        (
            _label(verdict),
            tag("a", verdict.case.name, href=f"#case-{number}") if number in detailed else verdict.case.name,
            verdict.program.upper(),
            verdict.summary + _warnings_in_words(verdict),
        )
        for number, verdict in enumerate(suite.verdicts, 1)
    ]
    strays = [tag("p", f"{stray} goes with no deck, and was not compared.") for stray in suite.strays]
    note = cut_note(len(detailed), len(rows), "case", "Choose others with --only.")
    parts = {
        "Verdict": [verdict_banner(suite.passed, suite.summary), count_table(suite.counts), *strays],
        "Cases": [table(("Verdict", "Case", "Program", "Found"), rows, "found")],
        "Details": [*(_details(number, verdict) for number, verdict in detailed.items()), note],
    }
    return write_page(
        path,
        f"Verification: {root.resolve().name}",
        "Each deck was run, and checked figure by figure against its trusted printout.",
        [("Folder", str(root.resolve())), *option_facts(given.options), *rule_facts(given.rules)],
        parts,
    )


def _label(verdict: Verdict) -> Html:
    return tag("b", LABELS[verdict.state], style=_STYLES.get(verdict.state, ""))


def _warnings_in_words(verdict: Verdict) -> str:
    count = sum(problem.severity == "warning" for problem in verdict.diagnostics)
    return f"; {counted(count, 'warning')}" if count else ""


def _details(number: int, verdict: Verdict) -> Html:
    parts = [
        tag("p", _label(verdict), f": {verdict.summary}"),
        tag("p", listing_hint(verdict.passes_with)) if verdict.passes_with else Html(),
        table((), _files(verdict), "facts"),
        problem_list(verdict.diagnostics),
    ]
    if verdict.comparison and verdict.state != "accepted":
        differences = marked_differences(verdict.quoted, verdict.comparison)
        parts.append(section("Differences", differences, level=4))
        parts += counted_apart(verdict.comparison, 4, MOST_FINDINGS_OF_A_CASE)
    if verdict.state == "differs":
        with suppress(DeckError):
            deck = deck_listing(Deck.open(verdict.case.deck), _MOST_CARDS_OF_A_CASE)
            parts.append(section("Deck", deck, level=4))
    return section(verdict.case.name, joined(parts), level=3, anchor=f"case-{number}")


def _files(verdict: Verdict) -> list[Fact]:
    """A file that cannot be read has its error among the case's problems."""
    facts = []
    for name, role in _ROLES.items():
        path = getattr(verdict.case, name)
        with suppress(OSError):
            facts += [file_fact(role, path)] if path and path.is_file() else []
    return facts
