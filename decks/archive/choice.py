"""Choosing, by how well its program reads each, between a file as it stands and with a wrapping off."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from ..cards.field_map import CardUse
from ..cards.two_readings import two_readings
from ..deck import Deck, is_csv_name
from ..problems import Diagnostic, Kind
from .guesses import evident_wrapping, possible_wrappings
from .wrapping import TAB_COLUMNS, Unwrapped, Wrapping

# The warnings which say that cards are not where their program looks for them.
OUT_OF_PLACE = frozenset(
    (
        Kind.FREE_FORM,
        Kind.IMPLIED_DECIMAL,
        Kind.INNER_BLANK,
        Kind.LEFT_OVER,
        Kind.NOT_JUSTIFIED,
        Kind.SHORT_LIST,
        Kind.UNREAD,
    )
)
_DOUBTED, _UNREAD = 1, 3
# An indent shows at once, so a long deck with a slip further down is not read again for one.
_CARDS_THAT_SHOW_AN_INDENT = 20
# Each trial reads the deck again, so long decks get fewer of them.
_CARD_BUDGET = 1_000_000


class Trial(NamedTuple):
    """What a program made of one form of a file. `problems` are those of that file alone."""

    deck: Deck
    uses: dict[int, CardUse]
    problems: list[Diagnostic]

    @property
    def has_errors(self) -> bool:
        return any(problem.severity == "error" for problem in self.problems)

    def faults(self) -> dict[int, int]:
        """How badly each card was read, for those that were not read well."""
        found = {it.place.card: _DOUBTED for it in self.problems if it.kind in OUT_OF_PLACE}
        stops = [it.place.card for it in self.problems if it.severity == "error" or it.kind == Kind.LEFT_OVER]
        cards = self.deck.cards
        for card, use in self.uses.items():
            # A tab among symbols is no error, but moves them all.
            fields = cards[card - 1][: use.entries[-1].end] if len(use.entries) > 1 else ""
            if use.form == "columns" and "\t" in fields.rstrip():
                found[card] = _DOUBTED
        following = range(min(stops), len(cards) + 1) if stops else ()
        unread = [card for card in following if card not in self.uses and cards[card - 1].strip()]
        return found | dict.fromkeys((*stops, *unread), _UNREAD)


def best_form(file: Deck, first: Trial, read: Callable[[Deck], Trial]) -> tuple[Deck, list[Diagnostic]]:
    """The form that reads best, and the errors for cards whose tabs can be read two ways.

    `first` is the trial of `first_form(file)`, and wins a tie.
    """
    best, faults = first, first.faults()
    if not faults or file.sheets:
        return first.deck, []
    evident = _wrapping_of(first)
    top = [card for card, text in enumerate(first.deck.cards, 1) if text.strip()][:_CARDS_THAT_SHOW_AN_INDENT]
    guesses = possible_wrappings(
        file.cards,
        evident,
        has_columns=not is_csv_name(file.name),
        may_be_indented=any(card in faults for card in top),
    )
    trials, least = [first], sum(faults.values())
    for wrapping in islice(
        (it for it in guesses if it != evident), 1 + _CARD_BUDGET // (len(file.cards) + 1)
    ):
        trials.append(trial := _with_text_as_it_stands(file, wrapping, read))
        cost = sum(trial.faults().values())
        if cost < least and _is_credible(trial, best):
            best, least = trial, cost
        if not least:
            break
    return _with_tabs_settled(best, trials)


def first_form(file: Deck) -> Deck:
    evident = None if file.sheets else evident_wrapping(file.cards)
    return Unwrapped.of(file, evident) if evident else file


def _form(file: Deck, wrapping: Wrapping) -> Deck:
    unwrapped = Unwrapped.of(file, wrapping)
    return unwrapped if wrapping.spacing or unwrapped.cards != file.cards else file


def _wrapping_of(trial: Trial) -> Wrapping:
    return trial.deck.wrapping if isinstance(trial.deck, Unwrapped) else Wrapping()


def _with_text_as_it_stands(file: Deck, wrapping: Wrapping, read: Callable[[Deck], Trial]) -> Trial:
    """An & in a title or among symbols is data."""
    trial = read(_form(file, wrapping))
    texts = {
        card - 1 for card, use in trial.uses.items() if any(entry.slot.kind == "A" for entry in use.entries)
    }
    if texts.isdisjoint(wrapping.ampersands):
        return trial
    return read(_form(file, replace(wrapping, ampersands=wrapping.ampersands - texts)))


def _is_credible(trial: Trial, best: Trial) -> bool:
    """A true indent puts cards in their columns; a false one might only turn an error into doubts."""
    if trial.has_errors and not best.has_errors:
        return False
    faulted = trial.faults().keys() & trial.uses
    return not _wrapping_of(trial).indent or 2 * len(faulted) <= len(trial.uses)


def _with_tabs_settled(best: Trial, trials: list[Trial]) -> tuple[Deck, list[Diagnostic]]:
    """Tabs may part values or stand for columns. Where both make sense and differ, neither is taken."""
    wrapping = _wrapping_of(best)
    other = replace(wrapping, tab_stops=not wrapping.tab_stops)
    rival = next((trial for trial in trials if _wrapping_of(trial) == other), None)
    if rival is None:
        return best.deck, []
    parted, stopped = (rival, best) if wrapping.tab_stops else (best, rival)
    if parted.has_errors and not stopped.has_errors:
        return best.deck, []
    stopped_faults, parted_faults = stopped.faults(), parted.faults()
    # Free form stays free form, even if its tabs happen to put most of its values in their columns.
    is_free_form = not parted.has_errors and any(
        "\t" in text and " " not in text
        for text in (parted.deck.cards[card - 1] for card in stopped_faults if card in parted.uses)
    )
    errors = []
    for card, use in parted.uses.items():
        twin = stopped.uses.get(card)
        is_valid = card not in stopped_faults and parted_faults.get(card, 0) < _UNREAD
        if use.form == "free" and twin and twin.layout == use.layout and is_valid and _differ(use, twin):
            ways = {
                f"With tabs as stops at every {TAB_COLUMNS} columns": twin.entries,
                "Split on tabs": use.entries,
            }
            place = parted.deck.place(card, 1, len(parted.deck.cards[card - 1]), use.layout.title)
            errors.append(Diagnostic("error", place, two_readings(ways), kind="ambiguous"))
    return (parted if errors or is_free_form else best).deck, errors


def _differ(use: CardUse, twin: CardUse) -> bool:
    return [entry.value for entry in use.entries] != [entry.value for entry in twin.entries]
