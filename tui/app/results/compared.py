"""A run compared with a printout or with another run, laid out in rows for the app."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ....decks.deck import Deck
from ....decks.problems import DeckError
from ..widgets.background import Ticket
from .runner import Run

if TYPE_CHECKING:
    from ....decks.compare import Comparison, Difference
    from ....decks.compare.original import Original


@dataclass(frozen=True)
class Compared:
    """`marks` are the differences and errata in order, each with its row; `marks_by_row` has the rest too."""

    other: str
    theirs: Sequence[str]
    ours: Sequence[str]
    comparison: Comparison
    marks: list[tuple[int, Difference]]
    marks_by_row: dict[int, list[Difference]]
    is_tape_changed: bool = False
    passes_with: str = ""
    original: Original | None = None

    @property
    def title(self) -> str:
        return self.other + " (excerpt)" * bool(self.original and self.original.rules.excerpt)


def compare_run(run: Run, other: Run | Original, name: str, ticket: Ticket) -> Compared | DeckError:
    from ....decks.compare import compare
    from ....decks.compare.original import Original
    from ....decks.program import Tolerance

    ours, program, flags = list(run.result.printout), run.parsed.program, ""
    if isinstance(other, Original):
        try:
            comparison = other.compare(ours, program, ticket.check)
            flags = "" if comparison.passed else other.passes_with(run.parsed, ticket.check)
        except DeckError as failure:
            return failure
        name = comparison.other if comparison.is_from_paper else other.path.name
    else:
        # Both ran on this machine, so a change in the last digit is a change.
        comparison = compare(
            ours,
            other.result.printout,
            tolerance=Tolerance(units=0),
            pictures=program.pictures,
            strict=True,
            progress=ticket.check,
        )
    their_rows = {line: row for row, (line, _) in enumerate(comparison.rows)}
    our_rows = {line: row for row, (_, line) in enumerate(comparison.rows)}

    def placed(found: list[Difference]) -> list[tuple[int, Difference]]:
        rows = (
            their_rows.get(it.line, 0) if it.original else our_rows.get(it.computed_line, 0) for it in found
        )
        return sorted(zip(rows, found, strict=True), key=lambda pair: (pair[0], pair[1].column))

    marks = placed(comparison.differences + comparison.errata)
    by_row: dict[int, list[Difference]] = {}
    for row, mark in marks + placed(comparison.unchecked + comparison.set_aside):
        by_row.setdefault(row, []).append(mark)
    theirs = comparison.original_lines
    original, is_tape_changed = other if isinstance(other, Original) else None, _is_tape_changed(run)
    return Compared(name, theirs, ours, comparison, marks, by_row, is_tape_changed, flags, original)


def _is_tape_changed(run: Run) -> bool:
    tape = run.parsed.tape
    if not (tape and tape.path) or tape is run.parsed.options.tape:
        return False
    try:
        return Deck.open(tape.path).to_bytes() != tape.to_bytes()
    except DeckError:
        return True
