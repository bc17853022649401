"""The DATA statements and the PRINT style of 1973 BASIC, for SA1024."""

from __future__ import annotations

import re
from typing import NamedTuple

from ...cards.deck_reader import DeckReader
from ...cards.field_map import CardUse, CardValues, Entry
from ...cards.layout import Field, Layout
from ...fortran.formats import Slot
from ...fortran.numerals import read_number, why_not_a_number
from ...problems import Kind, counted

_STATEMENT = re.compile(r"\s*(?P<number>[0-9]{1,9})?\s*(?P<data>DATA)?", re.IGNORECASE)
_OTHER_STATEMENT = re.compile(r"$|REM|LET|READ|PRINT|IF|FOR|NEXT|GO|RETURN|DIM|END|STOP|.*=", re.IGNORECASE)
_LABEL = re.compile(r"(?<=[ ,])[A-Z$][A-Z0-9]{3}[0-9]{4}$")
_VALUE = re.compile(r"\s*([^,]*?)\s*(?:,|$)")


class _Datum(NamedTuple):
    card: int
    start: int
    text: str


class DataStatements:
    """The values of all DATA statements as one stream, in the order of their line numbers."""

    def __init__(self, reader: DeckReader) -> None:
        self._reader = reader
        statements = self._statements()
        self._data = [datum for statement in statements for datum in statement]
        self._next = 0
        # A closing DATA 0,0 must not make up for readings that were lost.
        closing = statements[-1] if statements else []
        is_stop = len(closing) <= 2 and all(read_number(datum.text, _slot(datum)) == 0 for datum in closing)
        self._end_of_cases = len(self._data) - len(closing) * is_stop
        reader.next_card = len(reader.deck.cards) + 1

    @property
    def left(self) -> int:
        return len(self._data) - self._next

    def next_is_zero(self) -> bool:
        datum = self._data[self._next]
        return read_number(datum.text, _slot(datum)) == 0

    def read(self, layout: Layout, repeats: int = 0) -> CardValues:
        reader, wanted = self._reader, layout.size(repeats)
        missing = wanted - ((self._end_of_cases if layout.tape else len(self._data)) - self._next)
        if missing > 0:
            card = self._data[self._end_of_cases - 1].card if self._data else 1
            lack = counted(missing, "value is", "values are")
            reader.give_up(
                reader.deck.place(card),
                f"the DATA statements end too soon: {lack} missing from the {layout.title}",
            )
        data = self._data[self._next : self._next + wanted]
        self._next += wanted
        entries = [self._entry(datum, *item) for datum, item in zip(data, layout.items(repeats), strict=True)]
        for entry in entries:
            use = reader.uses.get(entry.card) or CardUse(layout, reader.case, (), "list")
            reader.uses[entry.card] = use._replace(entries=(*use.entries, entry))
        return CardValues(layout, entries, reader.deck, reader.problems)

    def warn_of_leftovers(self) -> None:
        if self.left:
            datum = self._data[self._next]
            message = f"nothing reads the {counted(self.left, 'value')} after N0 = 0"
            self._reader.problems.warn(self._reader.deck.place(datum.card, datum.start + 1), message)

    def _entry(self, datum: _Datum, field: Field, subscript: int) -> Entry:
        reader, slot = self._reader, _slot(datum)
        value = read_number(datum.text, slot)
        sound = value is not None and field.allows(value)
        entry = Entry(field, subscript, datum.card, slot.start, slot.end, slot, value, sound)
        if value is None:
            cause, meant = why_not_a_number(datum.text, slot)
            reader.problems.error(
                entry.place(reader.deck), f"{entry.label} is '{datum.text}', {cause}", fix=meant
            )
        elif not sound:
            reader.cards.report_range(entry, datum.text, reader.problems)
        return entry

    def _statements(self) -> list[list[_Datum]]:
        reader = self._reader
        found: dict[tuple[int, int], list[_Datum]] = {}
        line_number = 0
        for card, text in enumerate(reader.cards.data, 1):
            text = _LABEL.sub("", text).rstrip()
            head = _STATEMENT.match(text)
            assert head
            if not head["data"]:
                is_statement = head["number"] or text[head.end() : head.end() + 3].upper() in ("", "REM")
                if not (is_statement and _OTHER_STATEMENT.match(text, head.end())):
                    place = reader.deck.place(card, head.end() + 1, len(text))
                    reader.give_up(place, "this is not a BASIC statement such as 00690 DATA 6,25")
                continue
            if head["number"] and int(head["number"]) <= line_number and found:
                reader.problems.warn(
                    reader.deck.place(card, 1, head.end("number")),
                    f"line {head['number']} follows line {line_number}; "
                    "as in BASIC, the line numbers set the order",
                    kind=Kind.SEQUENCE,
                )
            line_number = int(head["number"] or line_number)
            values = [value for value in _VALUE.finditer(text, head.end()) if value.start() < len(text)]
            found[line_number, card] = [_Datum(card, value.start(1), value[1]) for value in values]
        return [found[key] for key in sorted(found) if found[key]]


def _slot(datum: _Datum) -> Slot:
    return Slot("F", datum.start, len(datum.text))


def basic_number(value: float) -> str:
    """Six digits, with a blank or minus before them and a blank after."""
    digits = f"{abs(value):.6G}"
    return f"{'-' if value < 0 else ' '}{digits[1:] if digits.startswith('0.') else digits} "
