"""The report of a run or a sweep."""

from __future__ import annotations

from pathlib import Path

from ...decks.options import Progress
from ...decks.output.result import Result
from ...decks.parsed_deck import ParsedDeck
from ...decks.sweep.table import TABLE as SWEEP_TABLE
from .listings import deck_listing, printout_listing, problem_list
from .origin import input_facts
from .page import write_page
from .run_parts import plot_part, summary_part, sweep_part, table_part, value_part


def write_run_report(path: Path, result: Result, parsed: ParsedDeck, progress: Progress | None = None) -> str:
    """A sweep's result has its table of runs, and `parsed` is the deck that they started from."""
    runs = result.cases[0].tables.get(SWEEP_TABLE) if result.cases else None
    program, is_sweep = parsed.program, runs is not None
    parts = {
        "Summary": [summary_part(result)],
        "Warnings": [problem_list(result.diagnostics)],
        "Runs": sweep_part(runs) if runs else [],
        "Plots": plot_part(result, progress),
        "Values": [] if is_sweep else value_part(result),
        "Tables": [] if is_sweep else table_part(result),
        "Deck": [deck_listing(parsed.deck)],
        "Printout": [] if is_sweep else [printout_listing(result.printout)],
    }
    return write_page(
        path,
        f"{program.name.upper()}{' sweep' * is_sweep}: {Path(parsed.deck.name).name}",
        f"{program.summary[:1].upper()}{program.summary[1:]}. Source: {program.source}.",
        input_facts(parsed),
        parts,
    )
