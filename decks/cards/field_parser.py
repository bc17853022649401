"""Reading the fields of one card: by its columns, or in free form when it has lost them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from ..deck import DATA_COLUMNS, Deck, plain, plain_text
from ..fortran.formats import Slot
from ..fortran.numerals import fit_exactly, has_lookalike, read_number, why_not_a_number, with_blanks_as_zeros
from ..problems import Kind, Problems, counted
from .column_fit import (
    DIGITS,
    WIDE_GAP,
    Card,
    Item,
    has_cut_number,
    is_in_its_columns,
    joins_two_numbers,
    keeps_to_its_columns,
)
from .field_map import Entry
from .free_form import split_free
from .layout import Layout
from .sequence import without_sequence
from .two_readings import listed, two_readings

_UNREAD_NUMBER = re.compile(r"[\s,]*(?:[+-]?[0.]+[\s,]+)*[+-]?[0.]*[1-9]")


class FieldParser:
    """Turns cards into entries, and records what is wrong or doubtful about them."""

    def __init__(self, deck: Deck, *, blanks_as_zeros: bool) -> None:
        self.deck = deck
        self.whole, self.data, self.has_no_run_of_blanks = _made_plain(deck.cards)
        self._blanks_as_zeros = blanks_as_zeros
        self._met_free_form = False

    def read(
        self, number: int, layout: Layout, slots: Sequence[Slot], items: Sequence[Item], problems: Problems
    ) -> tuple[list[Entry], bool]:
        """The entries of a card, and whether it was read in free form."""
        if not slots:
            return [], False
        reads_label = slots[-1].end > len(self.data[number - 1]) and slots[-1].end > 72
        card = Card(number, (self.whole if reads_label else self.data)[number - 1], layout, slots, items)
        fixed = self._by_columns(card)
        is_legible = all(entry.value is not None for entry in fixed)
        if any(slot.kind == "A" for slot in slots) or (is_legible and is_in_its_columns(card)):
            self._report_columns(card, fixed, problems)
            return fixed, False
        card_data = replace(card, text=self.data[number - 1])
        squeezed = self.has_no_run_of_blanks and self._met_free_form
        if self._blanks_as_zeros and not all(entry.sound for entry in fixed):
            is_legible = False
        free = self._in_free_form(card_data, by_width=squeezed or not is_legible)
        closed = None if is_legible else self._with_blanks_closed(card, fixed)
        if closed and not (free and all(entry.sound for entry in free)):
            closed = [self._unless_stray(card, entry, problems) for entry in closed]
            if all(entry.sound for entry in closed):
                self._report_columns(card, closed, problems)
            return closed, False
        may_hold_blanks = closed and self._is_spaced_out(card) and keeps_to_its_columns(card, fixed)
        if may_hold_blanks and closed and free and _values(closed) != _values(free):
            return self._refuse_both(card, closed, free, problems), False
        if free and (not is_legible or (squeezed and self._texts(card, free) != self._texts(card, fixed))):
            self._met_free_form = True
            self._report_free_form(card, free, problems)
            return free, True
        if free and not self._blanks_as_zeros and self._are_rivals(card, fixed, free):
            return self._refuse_both(card, fixed, free, problems), False
        self._report_columns(card, fixed, problems)
        return fixed, False

    def _by_columns(self, card: Card) -> list[Entry]:
        entries = []
        value: int | float | str | None
        for slot, (field, subscript) in zip(card.slots, card.items, strict=True):
            end = slot.start + slot.width
            raw = card.text[slot.start : end]
            if slot.kind == "A":
                title = self.deck.cards[card.number - 1][slot.start : slot.start + len(raw)]
                value = plain_text(title).ljust(slot.width)
                entries.append(Entry(field, subscript, card.number, slot.start, end, slot, value))
                continue
            text = with_blanks_as_zeros(raw, slot.width) if self._blanks_as_zeros else raw.strip(" ")
            # The CDC 6400 read a blank real as minus zero, and its NAMELIST shows that.
            value = read_number(text, slot) if text else (0 if slot.kind == "I" else -0.0)
            sound = value is not None and field.allows(value)
            entries.append(Entry(field, subscript, card.number, slot.start, end, slot, value, sound))
        return entries

    def _with_blanks_closed(self, card: Card, fixed: Sequence[Entry]) -> list[Entry] | None:
        """FORTRAN 77 passes over a blank inside a number. None unless that makes the whole card valid."""
        entries = []
        for entry in fixed:
            if entry.value is None:
                text = card.text[entry.start : entry.end].replace(" ", "")
                value = read_number(text, entry.slot)
                if value is None or ("." not in text and entry.slot.decimals and not card.layout.tape):
                    return None
                entry = entry._replace(value=value, sound=entry.field.allows(value))
            entries.append(entry)
        is_aligned = any(card.text[entry.end - 1 : entry.end].strip() for entry in entries)
        runs_on = entries[-1].end < DATA_COLUMNS and _UNREAD_NUMBER.match(card.text, entries[-1].end)
        is_valid = is_aligned and not runs_on and all(entry.sound for entry in entries)
        return entries if is_valid and not joins_two_numbers(card, fixed) else None

    def _unless_stray(self, card: Card, entry: Entry, problems: Problems) -> Entry:
        """One blank may group digits. A wider gap is as likely to part a number from a stray digit."""
        text = card.text[entry.start : entry.end].strip()
        if not WIDE_GAP.search(text):
            return entry
        message = (
            f"{entry.label} is '{text}', which can be read two ways: as {entry.value:.10g}, since FORTRAN 77 "
            f"passes over blanks, or as {max(reversed(text.split()), key=len)} beside a stray digit. Write "
            "the one that you mean; --blanks zero takes the blanks for zeros, as FORTRAN IV did"
        )
        problems.error(entry.place(self.deck), message, kind="ambiguous")
        return entry._replace(sound=False)

    def _is_spaced_out(self, card: Card) -> bool:
        """Whether a card has blanks that free form has no need of."""
        is_padded = card.text.startswith(" ") and any(len(card.text) == slot.end for slot in card.slots)
        return "  " in card.text or (is_padded and not self.has_no_run_of_blanks)

    def _refuse_both(
        self, card: Card, fixed: Sequence[Entry], free: Sequence[Entry], problems: Problems
    ) -> list[Entry]:
        place = self.deck.place(card.number, 1, len(card.text), card.layout.title)
        problems.error(
            place, two_readings({"By its columns": fixed, "Split on blanks": free}), kind="ambiguous"
        )
        return [entry._replace(sound=False) for entry in fixed]

    def _in_free_form(self, card: Card, *, by_width: bool) -> list[Entry] | None:
        spans = split_free(card.text, card.slots, tape=card.layout.tape, by_width=by_width)
        if not spans:
            return None
        end_of_card = len(card.text)
        spans += [(end_of_card, end_of_card)] * (len(card.slots) - len(spans))
        entries = []
        for (start, end), slot, (field, subscript) in zip(spans, card.slots, card.items, strict=True):
            text = card.text[start:end]
            blank = 0 if slot.kind == "I" else -0.0
            value = read_number(text, slot, implied=card.layout.tape) if text else blank
            sound = value is not None and field.allows(value)
            entries.append(Entry(field, subscript, card.number, start, end, slot, value, sound))
        return entries

    @staticmethod
    def _texts(card: Card, entries: Sequence[Entry]) -> list[str]:
        return [card.text[entry.start : entry.end].strip() for entry in entries]

    def _are_rivals(self, card: Card, fixed: Sequence[Entry], free: Sequence[Entry]) -> bool:
        """Whether a card that is legible in its columns is as likely meant in free form."""
        free_texts = self._texts(card, free)
        if not all(entry.sound for entry in free) or free_texts == self._texts(card, fixed):
            return False
        if _values(free) == _values(fixed):
            return False
        return all(free_texts) or has_cut_number(card)

    def _report_free_form(self, card: Card, entries: Sequence[Entry], problems: Problems) -> None:
        given = [entry for entry in entries if entry.end > entry.start]
        place = self.deck.place(card.number, given[0].start + 1, given[-1].end, card.layout.title)
        if card.layout.each and not card.layout.tape and len(given) < len(entries):
            # In a list, a lost blank field would shift every value after it.
            problems.error(
                place,
                f"this free-form card has {counted(len(given), 'value')} where {len(entries)} are read; "
                "write the zeros too",
            )
        elif all(entry.sound for entry in entries):
            message = f"this card is not in its columns, so it was read in free form: {listed(entries)}"
            problems.warn(place, message, kind=Kind.FREE_FORM)
        for entry in entries:
            if not entry.sound:
                self.report_range(entry, card.text[entry.start : entry.end], problems)

    def _report_columns(self, card: Card, entries: Sequence[Entry], problems: Problems) -> None:
        for entry in entries:
            slot = entry.slot
            if slot.kind == "A":
                continue
            raw = card.text[entry.start : entry.end]
            text = raw.strip(" ")
            if entry.value is None:
                cause, meant = why_not_a_number(text, slot)
                fix = meant and meant.rjust(len(raw.rstrip())).ljust(len(raw))
                kind = Kind.LOOKALIKE if has_lookalike(text, slot) else ""
                problems.error(
                    entry.place(self.deck), f"{entry.label} is '{text}', {cause}", fix=fix, kind=kind
                )
            elif not entry.sound:
                self.report_range(entry, text, problems)
            elif entry.value:
                self._report_doubts(card, entry, raw, problems)
        if all(entry.value is not None for entry in entries) and entries[-1].slot.kind != "A":
            self._report_unread(card, entries, problems)

    def report_range(self, entry: Entry, text: str, problems: Problems) -> None:
        field = entry.field
        shown = f"{entry.value:.10g}" if text else "blank"
        if text and "." not in text and entry.slot.decimals and entry.value and text != shown:
            shown += f" ({text} with the point that {entry.slot.descriptor} implies)"
        problems.error(
            entry.place(self.deck), f"{entry.label} ({field.meaning}) is {shown}; it must be {field.allowed}"
        )

    def _report_doubts(self, card: Card, entry: Entry, raw: str, problems: Problems) -> None:
        slot, text = entry.slot, raw.strip()
        if "." not in text and slot.decimals and not card.layout.tape:
            as_written = read_number(text, slot, implied=False)
            problems.warn(
                entry.place(self.deck),
                f"{entry.label} is {text} with no point, which {slot.descriptor} reads as "
                f"{entry.value:.10g}; write the point if you mean {text}",
                fix=None if as_written is None else fit_exactly(as_written, slot),
                kind=Kind.IMPLIED_DECIMAL,
            )
        has_inner_blank = " " in text and read_number(text, slot) is None
        if (has_inner_blank or len(raw.rstrip()) < slot.width) and not self._blanks_as_zeros:
            then = read_number(with_blanks_as_zeros(raw, slot.width), slot)
            if then != entry.value or has_inner_blank:
                then_read = "refused it" if then is None else f"read {then:.10g}"
                fault = (
                    f"is '{text}', with a blank inside"
                    if has_inner_blank
                    else f"does not end in column {slot.end}"
                )
                problems.warn(
                    entry.place(self.deck),
                    f"{entry.label} {fault}. It is read as {entry.value:.10g}; "
                    f"FORTRAN IV took the blanks for zeros and {then_read} (--blanks zero does the same)",
                    fix=None if has_inner_blank else text.rjust(slot.width),
                    kind=Kind.INNER_BLANK if has_inner_blank else Kind.NOT_JUSTIFIED,
                )

    def _report_unread(self, card: Card, entries: Sequence[Entry], problems: Problems) -> None:
        first, last, text = entries[0], entries[-1], card.text
        if first.start and text[first.start - 1 : first.start] in ("-", ".", *"123456789"):
            problems.error(
                self.deck.place(card.number, first.start, first.end, first.label),
                f"the format skips column {first.start}, so the '{text[first.start - 1]}' there would be "
                f"lost; start {first.label} in column {first.start + 1} or later",
            )
        if not _UNREAD_NUMBER.match(text, last.end):
            return
        # On a full card, columns 73-80 hold a label whatever touches them.
        if text[last.end - 1] in DIGITS and text[last.end] in DIGITS and not card.layout.each:
            if last.end != 72 or len(text) > 80:
                problems.error(
                    self.deck.place(card.number, last.start + 1, len(text), last.label),
                    f"{last.label} runs past its last column, {last.end}, and would lose digits",
                )
        elif last.end < 72 or len(text) > 80:
            problems.warn(
                self.deck.place(card.number, last.end + 1, len(text), card.layout.title),
                f"the numbers after column {last.end} are not read: {last.label} is the last value here"
                + ", so the tape holds more readings than the deck asks for" * card.layout.tape,
                kind=Kind.UNREAD,
            )


@lru_cache(maxsize=8)
def _made_plain(cards: tuple[str, ...]) -> tuple[Sequence[str], Sequence[str], bool]:
    """With and without labels, and whether no blank follows another. Kept, as programs try a deck in turn."""
    whole = [plain(card) for card in cards]
    data = without_sequence(whole)
    return whole, data, not any("  " in card for card in data)


def _values(entries: Sequence[Entry]) -> list[object]:
    return [entry.value for entry in entries]
