"""`magdeck compare` and `magdeck verify`."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterable, Iterator
from itertools import groupby

from ...decks import compare as comparing
from ...decks.compare.errata import errata_beside
from ...decks.compare.originals import Original, folders_in, verify_folder
from ...decks.compare.printout_file import MOST_PRINTOUT_BYTES, printout_lines
from ...decks.compare.wording import describe
from ...decks.deck import MOST_CARDS, Deck
from ...decks.engine import run_parsed
from ...decks.problems import DeckError, Kind, counted
from ...decks.program import FIXTURES, Tolerance
from ...decks.registry import name_in_suffix, program_named
from .arguments import options_of
from .console import Exit, progress_bar, report, say, tell
from .inputs import STANDARD_INPUT, open_deck, read_as_called

_MOST_LISTED_BY_VERIFY = 20
_MOST_LINES_OF_A_GAP = 5


def compare(call: Namespace) -> Exit:
    original = comparing.read_printout(call.original)
    errata = comparing.read_errata(call.errata) if call.errata else errata_beside(call.original)
    computed, tolerance = _computed_side(call)
    with progress_bar("comparing") as progress:
        comparison = comparing.compare(
            computed,
            original,
            errata=errata,
            tolerance=tolerance.widened(call.abs, call.rel),
            excerpt=call.excerpt,
            progress=progress,
        )
    name = str(call.original)
    say(_listed(name, sorted(comparison.errata + comparison.differences, key=lambda found: found.line)))
    say(
        f"{name}:{erratum.line}: note: the erratum {erratum.scan} for {erratum.computed} was not used"
        for erratum in comparison.unused_errata
    )
    lines = [found.line for found in comparison.differences if found.kind == "extra line"]
    ends = 0, max((line or 0 for line, _ in comparison.rows), default=0)
    if lines and len(lines) == len(comparison.differences) and all(line in ends for line in lines):
        say(["The original lacks only the start or the end; if it is an excerpt, add --excerpt."])
    say([f"{_verdict(comparison.passed)}: {comparison.summary}"])
    return Exit.SUCCESS if comparison.passed else Exit.DIFFERS


def verify(call: Namespace) -> Exit:
    folders = folders_in(call.folder or FIXTURES)
    names = [folder.resolve().name for folder in folders]
    width = max(map(len, names))
    status, passed, total = Exit.SUCCESS, 0, comparing.Comparison()
    for folder, name in zip(folders, names, strict=True):
        try:
            with progress_bar(name) as progress:
                verdict = verify_folder(
                    folder, call.program, options_of(call), progress, absolute=call.abs, relative=call.rel
                )
        except DeckError as failure:
            report(failure.diagnostics)
            say([f"{'ERROR':<4} {name:<{width}}  could not be compared"])
            status = Exit.BAD_INPUT
            continue
        comparison = verdict.comparison
        remarks = ["excerpt"] * verdict.original.is_excerpt + [verdict.punched] * bool(verdict.punched)
        say([f"{_verdict(verdict.passed):<5} {name:<{width}}  {'; '.join([comparison.summary, *remarks])}"])
        say(_first_differences(verdict.original, comparison))
        passed += verdict.passed
        status = max(status, Exit.SUCCESS if verdict.passed else Exit.DIFFERS)
        total.matches += comparison.matches
        total.errata += comparison.errata
        total.differences += comparison.differences
    say([f"{passed} of {counted(len(folders), 'original')} passed: {total.summary}"])
    return status


def _computed_side(call: Namespace) -> tuple[Iterable[str], Tolerance]:
    """The first file's printout if it is a deck; else its own lines."""
    file = open_deck(call.deck) if call.deck == STANDARD_INPUT else Deck.open(call.deck, MOST_PRINTOUT_BYTES)
    is_named_deck = bool(name_in_suffix(call.deck))
    try:
        if is_named_deck or len(file.cards) <= MOST_CARDS:
            parsed = read_as_called(file, call)
            with progress_bar(parsed.program.name.upper()) as progress:
                result = run_parsed(parsed, progress, tell)
            report(result.diagnostics)
            return result.printout, parsed.program.tolerance
    except DeckError as failure:
        if is_named_deck or failure.diagnostics[0].kind != Kind.NOT_A_DECK:
            raise
    return printout_lines(file), program_named(call.program).tolerance if call.program else Tolerance()


def _verdict(passed: bool) -> str:
    return "PASS" if passed else "FAIL"


def _listed(name: str, differences: Iterable[comparing.Difference]) -> Iterator[str]:
    """A long run of lines that the original lacks is one fact, and is cut short."""
    for (kind, line), group in groupby(differences, lambda found: (found.kind, max(found.line, 1))):
        run = list(group)
        shown = run[:_MOST_LINES_OF_A_GAP] if kind == "extra line" else run
        yield from (f"{name}:{line}:{found.column}: {describe(found)}" for found in shown)
        if len(run) > len(shown):
            yield f"{name}:{line}:1: and {counted(len(run) - len(shown), 'more line')} missing there"


def _first_differences(original: Original, comparison: comparing.Comparison) -> Iterator[str]:
    yield from _listed(str(original.path), comparison.differences[:_MOST_LISTED_BY_VERIFY])
    if (more := len(comparison.differences) - _MOST_LISTED_BY_VERIFY) > 0:
        yield f"and {more:,} more, which `magdeck compare` lists"
