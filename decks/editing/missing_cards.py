"""Telling that a count was raised and its cards are not there yet, and adding them."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from ..cards.card_edit import EditError, read_fields, set_value
from ..cards.field_map import Entry
from ..cards.groups import Extra, Group, step_of
from ..options import Progress
from ..parsed_deck import ParsedDeck
from ..problems import Diagnostic, Kind, counted, errors_in
from .group_edit import Edit, GroupEditor
from .members import DeckMap, Roll
from .new_cards import CannotEditError

# Each trial reads the deck again, so long decks get fewer of them.
_CARD_BUDGET = 30_000
_MOST_TRIALS = 60
# Cards that follow a list may pass for members of it.
_MOST_MISREAD = 12
_OUT_OF_STEP = (Kind.LEFT_OVER, Kind.UNREAD, Kind.SHORT_LIST)


class Shortfall(NamedTuple):
    problem: Diagnostic
    edit: Edit
    # The count was raised since an earlier reading, so what is wrong below it follows from that.
    is_raised: bool = False


def find_shortfall(
    parsed: ParsedDeck, earlier: ParsedDeck | None = None, progress: Progress | None = None
) -> Shortfall | None:
    """A count with a lower value of which the deck would read cleanly.

    It is the one that is higher than in an `earlier` reading, or else the only one there is.
    """
    if not _faults(parsed) or not parsed.program.groups:
        return None
    as_read = read_fields(parsed.deck, parsed.program, parsed.options, progress)
    deck_map = DeckMap(as_read)

    def shortfalls(suspects: Iterator[tuple[Roll, int]], old_faults: int = 0) -> Iterator[Shortfall]:
        trials = min(max(_CARD_BUDGET // max(len(parsed.deck.cards), 1), 2), _MOST_TRIALS)
        for roll, present in islice(suspects, trials):
            assert roll.count
            with suppress(EditError, CannotEditError):
                deck = set_value(as_read, roll.count, str(present * step_of(roll.group))).deck
                lowered = read_fields(deck, parsed.program, parsed.options, progress)
                if not errors_in(lowered.own_problems) and len(_faults(lowered)) <= old_faults:
                    yield _shortfall(as_read, roll, DeckMap(lowered), present)

    if earlier:
        for known in shortfalls(_raised(deck_map, DeckMap(earlier)), len(_faults(earlier))):
            return known._replace(is_raised=True)
    first_fault = min((it.place.card for it in _faults(as_read)), default=0)
    found = list(islice(shortfalls(_suspects(deck_map, first_fault)), 2))
    return found[0] if len(found) == 1 else None


def _raised(deck_map: DeckMap, earlier: DeckMap) -> Iterator[tuple[Roll, int]]:
    for group in deck_map.parsed.program.groups:
        for now, then in zip(deck_map.rolls(group), earlier.rolls(group), strict=False):
            if now.count and then.stated is not None and (now.stated or 0) > then.stated:
                yield now, then.stated


def _faults(parsed: ParsedDeck) -> list[Diagnostic]:
    own = parsed.own_problems
    return [*errors_in(own), *(it for it in own if it.kind in _OUT_OF_STEP)]


def _suspects(deck_map: DeckMap, first_fault: int) -> Iterator[tuple[Roll, int]]:
    """Counts, each with a number of members that may be there: the likeliest first."""
    guesses = []
    for group in deck_map.parsed.program.groups:
        before = [
            it for it in deck_map.rolls(group) if it.count and it.count.card < first_fault and it.stated
        ]
        for roll in reversed(before[-2:]):
            assert roll.stated
            read = sum(member[0].cards.start <= first_fault for member in roll.members)
            # Of a list that is too short, BASIC reads nothing.
            guesses.append((roll, min(roll.stated - 1, read if roll.members else roll.stated)))
    for fewer in range(_MOST_MISREAD):
        yield from ((roll, most - fewer) for roll, most in guesses if most >= fewer)


def _shortfall(as_read: ParsedDeck, roll: Roll, lowered: DeckMap, present: int) -> Shortfall:
    count, group, stated = roll.count, roll.group, roll.stated
    assert count
    assert stated
    twin = next(it for it in lowered.rolls(group) if it.count and it.count[:3] == count[:3])
    if len(twin.members) != present:
        raise CannotEditError("the count is not that of these cards")
    editor = GroupEditor(lowered, twin)
    edit = editor.add(stated - present, count.value if isinstance(group, Extra) else None)
    return Shortfall(
        Diagnostic(
            "error" if as_read.errors else "warning",
            count.place(as_read.deck),
            _in_words(count, group, present),
        ),
        edit,
    )


def _in_words(count: Entry, group: Group, present: int) -> str:
    there = (
        f"the cards of the {group.noun} are missing"
        if isinstance(group, Extra)
        else f"the deck has {'only ' * bool(present)}{counted(present, group.noun)} for it"
    )
    return f"{count.label} is {count.value:g}, but {there}"
