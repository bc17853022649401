"""The report of a comparison."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from ...decks.compare.findings import Comparison
from ...decks.compare.original import Original
from ...decks.compare.paper import paper_of_file
from ...decks.compare.printout_file import printout_lines
from ...decks.compare.quoted_lines import quoted_lines
from ...decks.deck import Deck
from ...decks.options import Progress
from ...decks.output.printout import Printout
from ...decks.output.result import Result
from ...decks.parsed_deck import ParsedDeck
from .differences import count_table, counted_apart, marked_differences, verdict_banner
from .listings import deck_listing, problem_list
from .markup import Html, tag
from .origin import deck_facts, file_fact, input_facts, rule_facts
from .page import write_page
from .run_parts import plot_part, summary_part

MOST_PLACES = 200


def write_comparison_report(
    path: Path,
    comparison: Comparison,
    original: Original,
    computed: tuple[ParsedDeck, Result] | Deck,
    hints: Sequence[str] = (),
    progress: Progress | None = None,
) -> str:
    """What was `computed` is a deck with its run, or else a second printout."""
    lines: Sequence[str] | Printout
    passed = comparison.passed
    if isinstance(computed, Deck):
        name, facts, subject = computed.name, deck_facts("Computed", computed), "A printout"
        lines, warnings, of_run = paper_of_file(list(printout_lines(computed))).shown, Html(), {}
    else:
        parsed, result = computed
        name, facts, subject = parsed.deck.name, input_facts(parsed), f"A run of {result.program.upper()}"
        lines, warnings = result.printout, problem_list(result.diagnostics)
        passed = passed and not result.unmet
        of_run = {
            "Summary": [summary_part(result)],
            "Plots": plot_part(result, progress),
            "Deck": [deck_listing(parsed.deck)],
        }
    facts += [file_fact(comparison.other.capitalize(), original.path)]
    facts += [file_fact("Errata", original.errata)] if original.errata else []
    places = quoted_lines(comparison, lines, MOST_PLACES)
    parts = {
        "Verdict": [
            verdict_banner(passed, comparison.summary),
            *(tag("p", hint) for hint in hints),
            count_table(comparison.counts),
        ],
        "Warnings": [warnings],
        "Differences": [marked_differences(places, comparison)],
        "Counted apart": counted_apart(comparison, level=3),
    }
    return write_page(
        path,
        f"Comparison: {Path(name).name} with {original.path.name}",
        f"{subject}, checked figure by figure against the printout in {original.path.name}.",
        facts + rule_facts(original.rules),
        parts | of_run,
    )
