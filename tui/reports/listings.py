"""The parts of a report that quote a file: its problems, its cards and its printout."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

from ...decks.deck import Deck
from ...decks.output.printout import PAGE_BREAK, Printout
from ...decks.problems import Diagnostic
from .markup import Html, cut_note, joined, preformatted, tag

MOST_PROBLEMS = 100
MOST_CARDS = 400
MOST_PRINTED_LINES = 2_000
_WIDEST_LINE = 400


def problem_list(problems: Sequence[Diagnostic]) -> Html:
    shown = [_problem(problem) for problem in problems[:MOST_PROBLEMS]]
    return joined([*shown, cut_note(len(shown), len(problems), "problem", "magdeck check lists them.")])


def deck_listing(deck: Deck, most: int = MOST_CARDS) -> Html:
    cards = deck.cards[:most]
    margin = len(str(len(cards)))
    lines = [joined([tag("span", f"{n:>{margin}}  "), clipped(card)]) for n, card in enumerate(cards, 1)]
    note = cut_note(len(cards), len(deck.cards), "line", f"The rest is in {deck.name}.")
    return joined([preformatted(lines), note])


def printout_listing(printout: Printout) -> Html:
    lines = printout.lines(0, MOST_PRINTED_LINES)
    pages = [preformatted(page) for is_break, page in groupby(lines, PAGE_BREAK.__eq__) if not is_break]
    note = cut_note(len(lines), len(printout), "line", "magdeck run prints them all.")
    return joined([*pages, note])


def marked(line: str, spans: Sequence[tuple[int, int]]) -> Html:
    """A line with some of its stretches, in order and counted from 0, picked out."""
    parts, done = list[str](), 0
    for start, end in spans:
        if done <= start < _WIDEST_LINE:
            parts += [
                line[done:start].ljust(start - done),
                tag("mark", clipped(line[start:end].ljust(end - start))),
            ]
            done = end
    return joined([*parts, clipped(line[done:])])


def clipped(line: str) -> str:
    return line if len(line) <= _WIDEST_LINE else f"{line[:_WIDEST_LINE]}…"


def _problem(problem: Diagnostic) -> Html:
    place = problem.place
    where = f"{place.file}, line {place.card}, column {place.column}" if place.card_text else place.file
    words = tag("p", tag("b", f"{problem.severity.capitalize()}: "), problem.message)
    card = marked(place.card_text, [(place.column - 1, place.last_column)])
    quoted = preformatted([card]) if place.card_text.strip() else Html()
    return tag("div", words, tag("p", where, style="note"), quoted, style="problem")
