"""The card reader that a program's `read` function drives, one READ statement at a time."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import groupby, islice
from pathlib import Path
from typing import NoReturn, TypeVar

from ..deck import NO_CARD, Deck, is_csv_name
from ..fortran.formats import Format, FormatError, Slot, parse_format
from ..options import TAPE_FILE, Options, Progress
from ..problems import MOST_OF_A_KIND, Kind, Place, Problems, counted
from .column_fit import Item
from .field_map import CannotFollowError, CardUse, CardValues, Entry
from .field_parser import FieldParser
from .layout import Field, Layout
from .sequence import warn_if_shuffled

MOST_CASES = 10_000

CaseInput = TypeVar("CaseInput")


class DeckReader:
    """Walks a deck, and keeps the map of where every field was found.

    A bad field does not stop it: the problem is recorded and reading goes on, so that one pass finds
    all independent problems. The program's `run` is called only if there was no error.
    """

    def __init__(
        self,
        deck: Deck,
        options: Options,
        problems: Problems | None = None,
        most_errors: int = MOST_OF_A_KIND,
        progress: Progress | None = None,
    ) -> None:
        self.deck = deck
        self.options = options
        self.problems = problems or Problems()
        self.uses: dict[int, CardUse] = {}
        self.case = 0
        self.next_card = self._card_after(0)
        # A program's running total of the work that its cases ask for, to hold against its limit.
        self.work = 0
        self._most_errors, self._progress = most_errors, progress
        self._opener: Layout | None = None
        self._stop_reason = ""
        self.asked_for_tape = False
        self.tape: Deck | None = None

    @cached_property
    def cards(self) -> FieldParser:
        """Made late: a log of a million rows is never read as cards."""
        return FieldParser(self.deck, blanks_as_zeros=self.options.blanks == "zero")

    @cached_property
    def _last_data_card(self) -> int:
        data = self.cards.data
        return next((n for n in range(len(data), 0, -1) if data[n - 1]), 0)

    @property
    def at_end(self) -> bool:
        """Whether only blank cards are left."""
        return self.next_card > self._last_data_card

    @property
    def is_csv(self) -> bool:
        return is_csv_name(self.deck.name)

    @property
    def is_trial(self) -> bool:
        """Whether this reading only tries another program or a repair, and so needs no slow checks."""
        return self._most_errors < MOST_OF_A_KIND

    def pause(self) -> None:
        """Call often in slow work: the app drops here a check that typing has outdated."""
        if self._progress:
            self._progress(self.next_card / (len(self.deck.cards) + 1))

    def open_tape(self) -> Deck:
        """The file named by the options, else DAT024 beside the deck. Raises DeckError."""
        self.asked_for_tape = True
        named, folder = self.options.tape, self.deck.path.parent if self.deck.path else Path()
        self.tape = named if isinstance(named, Deck) else Deck.open(named or folder / TAPE_FILE)
        return self.tape

    def begin_case(self) -> None:
        """Put the cards that follow under a new case in the outline."""
        self.case += 1
        if self.case > MOST_CASES:
            self.next_card, card = len(self.deck.cards) + 1, self.next_card
            self.give_up(
                self.deck.place(card),
                f"the deck has more cases than the limit of {MOST_CASES:,}",
                Kind.PAST_LIMIT,
            )

    def give_up(self, place: Place, message: str, kind: str = "") -> NoReturn:
        """Record an error after which the following cards cannot be read."""
        self.problems.error(place, message, kind=kind)
        raise CannotFollowError

    def stop(self, reason: str) -> None:
        """Say that the deck has ended in good order, so that cards left over are only a warning."""
        self._stop_reason = reason

    def read(self, layout: Layout, repeats: int = 0, *, format: Format | None = None) -> CardValues:
        """Read the layout's fields, and its `each` `repeats` times; `format` is one from the deck."""
        items = layout.items(repeats)
        wanted = layout.size(repeats)
        entries: list[Entry] = []
        try:
            for line in (format or parse_format(layout.format)).lines(wanted):
                if self.problems.error_count >= self._most_errors:
                    raise CannotFollowError
                card_items = list(islice(items, len(line.data)))
                if self.next_card > len(self.deck.cards) or (
                    layout.tape and not self._continues_tape(layout, line.data, card_items)
                ):
                    break
                entries += self._read_card(layout, line.data, card_items)
        except FormatError as failure:
            self.give_up(self.deck.place(self.next_card), str(failure))
        if layout.tape:
            self._check_tape(layout, entries, wanted)
        elif len(entries) < wanted:
            more = f": {counted(wanted - len(entries), 'value is', 'values are')} missing" if repeats else ""
            message = f"the deck ends before its {layout.title} card{more}"
            self.give_up(self.deck.place(self.next_card), message, kind=Kind.SHORT_DECK)
        elif repeats:
            self._warn_if_list_ends_early(layout, entries)
        return CardValues(layout, entries, self.deck, self.problems)

    def deck_format(self, record: CardValues, field: Field, kinds: str) -> Format:
        """The FORMAT that a text field holds, which must read only the descriptors in `kinds`."""
        try:
            found = parse_format(record.text(field))
        except FormatError as failure:
            self.give_up(record.place(field), f"{field.name} is '{record.text(field).strip()}': {failure}")
        if not found.data_kinds or not found.data_kinds <= set(kinds):
            message = f"{field.name} is {found.text}; it needs fields, all of them {' or '.join(kinds)}"
            self.give_up(record.place(field), message)
        return found

    def cases(self, opener: Layout, read_case: Callable[[CardValues], CaseInput | None]) -> list[CaseInput]:
        """Read cases up to the stop card: an `opener` card whose first field is zero.

        `read_case` may return None for a case in which it has recorded an error.
        """
        self._opener = opener
        stop_name = opener.fields[0].name
        found: list[CaseInput] = []
        while self.next_card <= len(self.deck.cards):
            if self._is_stop_card(opener):
                if not self.case:
                    message = f"{stop_name} is 0 or blank, which ends the deck before its first case"
                    self.give_up(self.deck.place(self.next_card, field=stop_name), message)
                self.stop(f"the stop card (card {self.next_card}, where {stop_name} is 0)")
                self.read(_stop_layout(opener))
                return found
            self.begin_case()
            try:
                if (case := read_case(self.read(opener))) is not None:
                    found.append(case)
            except CannotFollowError:
                # A limit on the whole deck's work would be passed again by every case that follows.
                is_past_limit = any(it.kind == Kind.PAST_LIMIT for it in self.problems.found[-1:])
                if is_past_limit or not self._find_next_case(opener):
                    raise
        self._report_no_stop_card(opener)
        return found

    def finish(self) -> None:
        """Report the cards that nothing read."""
        if self.at_end:
            return
        first = next(card for card in self._cards_left() if self.cards.data[card - 1])
        place = self.deck.place(first, 1, len(self.cards.data[first - 1]))
        left = counted(sum(card >= first for card in self._cards_left()), "card")
        if self._stop_reason:
            self.problems.warn(
                place, f"nothing reads the {left} after {self._stop_reason}", kind=Kind.LEFT_OVER
            )
        elif not self.problems.error_count:
            message = f"the deck is complete with {left} left over: a card is extra, or a count is too low"
            self.problems.error(place, message, kind=Kind.LEFT_OVER)

    def check_sequence(self) -> None:
        warn_if_shuffled(self.deck, self.cards.data, self.uses, self.problems)

    def _read_card(self, layout: Layout, slots: Sequence[Slot], items: Sequence[Item]) -> list[Entry]:
        self.pause()
        entries, is_free = self.cards.read(self.next_card, layout, slots, items, self.problems)
        self._refuse_repeated_card(layout)
        self.uses[self.next_card] = CardUse(
            layout, self.case, tuple(entries), "free" if is_free else "columns"
        )
        self.next_card = self._card_after(self.next_card)
        return entries

    def _card_after(self, card: int) -> int:
        cards = self.deck.cards
        while card < len(cards) and cards[card] == NO_CARD:
            card += 1
        return card + 1

    def _cards_left(self) -> Iterator[int]:
        """Up to the last that is not blank."""
        card = self.next_card
        while card <= self._last_data_card:
            yield card
            card = self._card_after(card)

    def _refuse_repeated_card(self, layout: Layout) -> None:
        """A copy of the card before, read as another kind that leaves numbers unread, is no accident."""
        card, found = self.next_card, self.problems.found
        before, data = next(reversed(self.uses), 0), self.cards.data
        is_copy = before and self.uses[before].layout != layout and data[card - 1] == data[before - 1]
        if is_copy and found and (found[-1].kind, found[-1].place.card) == (Kind.UNREAD, card):
            message = f"this card repeats the one before, where the {layout.title} card is due"
            self.problems.error(self.deck.place(card, 1, len(self.cards.data[card - 1])), message)

    def _try(self, layout: Layout, card: int) -> tuple[list[Entry], Problems]:
        """Read a layout's first card without recording anything."""
        slots = next(parse_format(layout.format).lines(len(layout.fields))).data
        problems = Problems()
        entries, _ = self.cards.read(card, layout, slots, list(layout.items(0))[: len(slots)], problems)
        return entries, problems

    def _is_stop_card(self, opener: Layout) -> bool:
        entries, problems = self._try(_stop_layout(opener), self.next_card)
        is_blank_before_data = not self.cards.data[self.next_card - 1][: entries[0].end].strip() and any(
            entry.value for entry in entries
        )
        return entries[0].value == 0 and not problems.error_count and not is_blank_before_data

    def _report_no_stop_card(self, opener: Layout) -> None:
        """If the last card is the very picture of a stop card, it has stood in for a lost one."""
        last, use = self._last_data_card, self.uses.get(self._last_data_card)
        zero = "0".rjust(next(parse_format(opener.format).lines(1)).data[0].end)
        if use and use.entries and use.entries[0].slot.kind in "FEDG" and not use.layout.tape:
            text = self.cards.data[last - 1]
            if text.startswith(zero) and not text.strip("0 ") and use.entries[0].end != len(zero):
                message = f"this looks like the stop card, but is read as the {use.layout.title} card"
                self.give_up(
                    self.deck.place(last, 1, len(text)), f"{message}: a card is missing", Kind.SHORT_DECK
                )
        message = f"the deck has no stop card; end it with {opener.fields[0].name} = 0"
        self.problems.warn(self.deck.place(self.next_card), message)

    def _find_next_case(self, opener: Layout) -> bool:
        if self.problems.error_count >= self._most_errors:
            return False
        for card in self._cards_left():
            if not self._try(opener, card)[1].found:
                self.next_card = card
                return True
        return False

    def _continues_tape(self, layout: Layout, slots: Sequence[Slot], items: Sequence[Item]) -> bool:
        """False at the end of the data, and at a card that opens the next case or stops the deck."""
        text = self.cards.data[self.next_card - 1]
        if (
            self.at_end
            or self._opener is None
            or (len(text) == slots[-1].end and text[slots[0].end - 1] != " ")
        ):
            return not self.at_end
        problems = Problems()
        entries, _ = self.cards.read(self.next_card, layout, slots, items, problems)
        is_full = text[entries[-1].start : entries[-1].end] and not problems.error_count
        opener = _stop_layout(self._opener) if self._is_stop_card(self._opener) else self._opener
        as_opener = self._try(opener, self.next_card)[1]
        # A full tape card yields only to an opening card that is right in its own columns.
        return bool(as_opener.found if is_full else as_opener.error_count)

    def _warn_if_list_ends_early(self, layout: Layout, entries: Sequence[Entry]) -> None:
        """On a card that holds one row of a list, or is the whole list, blanks are zeros by custom."""
        cards = [list(on_card) for _, on_card in groupby(entries, lambda entry: entry.card)]
        holds_rows = len(cards[0]) > len(layout.each)
        for on_card in cards:
            card = on_card[0].card
            if on_card[-1].value != 0:
                continue
            lost = [
                entry
                for entry in on_card
                if entry.start >= len(self.cards.data[card - 1]) and entry.value == 0
            ]
            is_blank = len(lost) == len(on_card)
            is_short = (len(cards) > 1 or card > self._last_data_card) if is_blank else holds_rows
            if lost and is_short and all(entry.sound for entry in on_card):
                names = lost[0].label + (f" to {lost[-1].label} are" if lost[1:] else " is")
                message = (
                    f"the card ends before its list does, so {names} read as 0: a value is lost, "
                    "or the count is too high. Write the zeros if they are meant"
                )
                self.problems.warn(lost[0].place(self.deck), message, kind=Kind.SHORT_LIST)

    def _check_tape(self, layout: Layout, entries: Sequence[Entry], wanted: int) -> None:
        lost = []
        for entry in entries:
            text = self.cards.data[entry.card - 1]
            if entry.start >= len(text):
                lost.append(entry)
            elif entry.value == 0 and not text[entry.start : entry.end].strip():
                self.problems.warn(
                    entry.place(self.deck), f"{entry.label} is blank, and is read as 0", kind="gap"
                )
        missing = wanted - len(entries) + len(lost)
        if missing:
            place = lost[0].place(self.deck) if lost else self.deck.place(self.next_card)
            self.give_up(
                place,
                f"the {layout.title} has {wanted - missing:,} of its {wanted:,} values: "
                f"{missing:,} {'is' if missing == 1 else 'are'} missing",
                kind=Kind.SHORT_TAPE,
            )


def _stop_layout(opener: Layout) -> Layout:
    """The opening card with no ranges, since nothing on a stop card is used."""
    fields = tuple(Field(field.name, field.meaning, field.unit) for field in opener.fields)
    return Layout("stop", opener.format, (Field(fields[0].name, "0 ends the deck"), *fields[1:]))
