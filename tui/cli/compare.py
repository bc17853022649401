"""`magdeck compare`."""

from __future__ import annotations

import json
import os
import sys
from argparse import Namespace
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...decks.compare.errata import Erratum, draft_errata, errata_beside, unchecked_rows
from ...decks.compare.findings import Comparison
from ...decks.compare.original import Original, Rules
from ...decks.compare.printout_file import MOST_PRINTOUT_BYTES, printout_lines
from ...decks.compare.wording import all_findings, lacks_only_its_ends, listed, listed_apart, listing_hint
from ...decks.deck import MOST_CARDS, Deck
from ...decks.engine import run_parsed
from ...decks.output.export import diagnostic_json
from ...decks.output.result import Result
from ...decks.parsed_deck import ParsedDeck
from ...decks.problems import DeckError, Diagnostic, Kind, Place, counted
from ...decks.program import Program
from ...decks.registry import name_in_suffix, program_named
from ...decks.suite.case_options import Choices, choices_for
from ...decks.suite.cases import case_with
from ...decks.suite.records import comparison_data
from ..files import write_text
from .console import Exit, progress_bar, report, say, tell
from .inputs import STANDARD_INPUT, open_deck, read_as_called
from .outputs import check_outputs, input_files, protect_inputs


@dataclass(frozen=True)
class _Computed:
    """The first file: a deck that was run, or else a printout, whose program may be unknown."""

    lines: Iterable[str]
    program: Program[Any] | None
    source: tuple[ParsedDeck, Result] | Deck
    parsed: ParsedDeck | None = None
    diagnostics: Sequence[Diagnostic] = ()
    unmet: str = ""


def compare(call: Namespace) -> Exit:
    try:
        original = _original(call)
        _check_call(call, original)
        computed = _computed_side(call, original)
        with progress_bar("comparing") as progress:
            comparison = original.compare(
                computed.lines, computed.program, progress, both_files=not computed.parsed
            )
            failed_deck = None if comparison.passed else computed.parsed
            flags = original.passes_with(failed_deck, progress) if failed_deck else ""
    except DeckError as failure:
        if call.json:
            _print_json(Comparison(), failure.diagnostics, summary="could not be compared")
        raise
    if call.draft:
        _write_draft(call, comparison)
    hints = [*_hints(original, comparison), *[listing_hint(flags)] * bool(flags)]
    hints += filter(None, [computed.unmet])
    passed = comparison.passed and not computed.unmet
    if call.report:
        from ..reports.comparison_report import write_comparison_report

        with progress_bar("report") as progress:
            news = write_comparison_report(
                call.report, comparison, original, computed.source, hints, progress
            )
        if news:
            tell(news)
    if call.json:
        _print_json(comparison, computed.diagnostics, passed=passed, passes_with=flags or None, hints=hints)
    else:
        say(_findings(str(call.original), comparison, in_full=call.list_all))
        say([*hints, f"{'PASS' if passed else 'FAIL'}: {comparison.summary}"])
    return Exit.SUCCESS if passed else Exit.DIFFERS


def _original(call: Namespace) -> Original:
    """A case's printout is compared by the rules of its options file too."""
    choices = Choices(
        rules=Rules(call.excerpt, call.scan, call.strict, tuple(call.ignore), call.abs, call.rel)
    )
    if case := case_with(call.original):
        typed, choices = choices, choices_for(case, choices)
        if (choices.rules, choices.errata) != (typed.rules, typed.errata):
            tell(f"comparing as {case.options} says")
    errata = call.errata or choices.errata or (case and case.errata) or errata_beside(call.original)
    return Original(call.original, errata, choices.rules)


def _check_call(call: Namespace, original: Original) -> None:
    """Before a run that may be long."""
    if call.draft and not call.scan:
        raise DeckError.at(Place("--draft"), "likely misreads are found in a scan; add --scan")
    if call.draft and os.path.lexists(call.draft):
        raise DeckError.at(Place("--draft"), f"{call.draft} exists, and may hold your work; name a new file")
    check_outputs(call)
    protect_inputs(call, filter(None, (Path(call.deck), original.path, original.errata)))
    _ = original.records


def _computed_side(call: Namespace, original: Original) -> _Computed:
    file = open_deck(call.deck) if call.deck == STANDARD_INPUT else Deck.open(call.deck, MOST_PRINTOUT_BYTES)
    is_named_deck = bool(name_in_suffix(call.deck))
    try:
        if is_named_deck or len(file.cards) <= MOST_CARDS:
            parsed = read_as_called(file, call)
            protect_inputs(call, input_files(call, parsed))
            with progress_bar(parsed.program.name.upper()) as progress:
                result = run_parsed(parsed, progress, tell)
            report(result.diagnostics)
            source = parsed, result
            return _Computed(
                result.printout, parsed.program, source, parsed, result.diagnostics, result.unmet
            )
    except DeckError as failure:
        is_printout = failure.diagnostics[0].kind == Kind.NOT_A_DECK or original.shares_headings_with(
            file.cards
        )
        if is_named_deck or not is_printout:
            raise
    return _Computed(printout_lines(file), program_named(call.program) if call.program else None, file)


def _findings(file: str, comparison: Comparison, *, in_full: bool) -> Iterator[str]:
    if in_full:
        yield from listed(file, all_findings(comparison), comparison.other, in_full=True)
    else:
        yield from listed_apart(file, comparison.set_aside + comparison.unchecked)
        # Misreads are listed first, so that what is left stands next to the verdict.
        findings = comparison.errata + comparison.differences
        findings.sort(key=lambda found: (found.kind != "misread", found.line))
        yield from listed(file, findings, comparison.other)
    for erratum in comparison.unused_errata:
        yield f"{file}:{erratum.line}: note: the erratum {erratum.scan} for {erratum.computed} was not used"


def _hints(original: Original, comparison: Comparison) -> Iterator[str]:
    if comparison.lined_up is not None:
        noise = f", {len(comparison.noise):,} of them only as rounding noise" if comparison.noise else ""
        yield f"The scan lines up with {counted(comparison.lined_up, 'computed figure')}{noise}."
    if original.errata and (rows := unchecked_rows(original.errata)):
        yield f"{original.errata} has {counted(rows, 'row')} not yet checked on paper, and so not used."
    if lacks_only_its_ends(comparison):
        yield f"The {comparison.other} lacks only the start or the end; if it is an excerpt, add --excerpt."


def _write_draft(call: Namespace, comparison: Comparison) -> None:
    misreads = [found for found in comparison.misreads if found.original and found.computed]
    if misreads:
        rows = (Erratum(it.line, it.original, it.computed, f"column {it.column}") for it in misreads)
        write_text(call.draft, draft_errata(rows))
        tell(f"wrote {counted(len(misreads), 'likely misread')} to {call.draft}; check each on the paper")
    else:
        tell(f"there are no likely misreads, so {call.draft} was not written")


def _print_json(comparison: Comparison, diagnostics: Iterable[Diagnostic], **more: object) -> None:
    data = comparison_data(comparison) | {"passes_with": None, "hints": []} | more
    json.dump(data | {"diagnostics": [*map(diagnostic_json, diagnostics)]}, sys.stdout, indent=1)
    print()
