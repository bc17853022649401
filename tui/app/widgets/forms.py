"""Forms: the fields of one card, and the options of a run."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, ClassVar, NamedTuple, TypeVar

from textual import events
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, VerticalScroll
from textual.widget import Widget

from ....decks.cards import layout
from ....decks.cards.card_edit import Change, EditError, plain_value, set_values
from ....decks.cards.components import field_of
from ....decks.cards.field_map import CardUse, Entry
from ....decks.deck import Deck
from ....decks.options import TAPE_FILE, Options
from ....decks.parsed_deck import ParsedDeck
from ....decks.problems import DeckError
from ....decks.program import Program
from ...files import typed_path
from ...terminal import inert
from .dialogs import Dialog, Field, label

Answer = TypeVar("Answer")


class Row(NamedTuple):
    name: str
    value: str
    about: str
    is_wide: bool = False


class Form(Dialog[Answer]):
    """Stays open, and says why, until every row will do."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up,shift+tab", "step(-1)", priority=True),
        Binding("down,tab", "step(1)", priority=True),
    ]

    def __init__(self, heading: str, rows: Sequence[Row], first: int = 0) -> None:
        super().__init__(heading, "Tab moves on, Enter accepts, Esc cancels")
        self.rows, self._first = rows, first
        self.fields = [Field(row.value) for row in rows]
        self._remark = label("", "remark")

    def read(self, texts: Sequence[str]) -> Answer:
        """Raises EditError."""
        raise NotImplementedError

    def body(self) -> Iterable[Widget]:
        lines = []
        for row, field in zip(self.rows, self.fields, strict=True):
            name = label(row.name, "name")
            name.styles.width = max(len(other.name) for other in self.rows) + 1
            about = () if row.is_wide else (label(row.about, "note"),)
            lines.append(Horizontal(name, field, *about, classes="wide" if row.is_wide else ""))
        yield VerticalScroll(*lines, can_focus=False)
        yield self._remark

    def on_mount(self) -> None:
        self._enter(self._first)

    def first_focus(self) -> Widget:
        return self.fields[self._first]

    def on_descendant_focus(self, event: events.DescendantFocus) -> None:
        if event.widget in self.fields and not self._remark.has_class("refused"):
            self._remark.update(inert(self.rows[self.fields.index(event.widget)].about))

    def action_step(self, step: int) -> None:
        here = self.fields.index(self.focused) if self.focused in self.fields else 0
        self._remark.remove_class("refused")
        self._enter((here + step) % len(self.fields))

    def action_accept(self) -> None:
        try:
            self.answer(self.read([field.text for field in self.fields]))
        except EditError as refusal:
            self._remark.add_class("refused").update(inert(f"Refused: {refusal}"))
            self._enter(refusal.index)

    def _enter(self, index: int) -> None:
        field = self.fields[index]
        # Input selects on a later message, which would swallow keys typed ahead.
        field.select_on_focus = False
        field.select_all()
        self.set_focus(field)


class CardForm(Form[Change]):
    """A value may be given with a unit."""

    def __init__(self, parsed: ParsedDeck, use: CardUse, current: Entry | None) -> None:
        number = use.entries[0].card
        rows = [
            Row(
                entry.label,
                plain_value(entry, parsed.deck.cards[number - 1]),
                _about(field_of(entry, parsed)),
                entry.slot.kind == "A" and entry.slot.width > 16,
            )
            for entry in use.entries
        ]
        first = use.entries.index(current) if current in use.entries else 0
        super().__init__(f"Card {number}: {use.layout.title}", rows, first)
        self._parsed, self._use = parsed, use

    def read(self, texts: Sequence[str]) -> Change:
        changed = {index: text for index, text in enumerate(texts) if text != self.rows[index].value}
        return set_values(self._parsed, self._use, changed)


class OptionsForm(Form[Options]):
    def __init__(self, program: Program[Any], options: Options) -> None:
        tape = f"({options.tape.name})" if isinstance(options.tape, Deck) else str(options.tape or "")
        rows = [
            Row(it.name, options.settings.get(it.name, ""), f"{it.metavar or 'yes|no'}: {it.help}")
            for it in program.settings
        ]
        rows += [
            Row("tape", tape, f"file of measurements; empty: {TAPE_FILE} beside the deck"),
            Row("blanks", options.blanks, "ignore, or zero: blanks after a number count as zeros"),
            Row("strict", "yes" if options.strict else "no", "yes makes every warning an error"),
        ]
        super().__init__(f"Options of {program.name.upper()}", rows)
        self._program, self._options = program, options

    def read(self, texts: Sequence[str]) -> Options:
        *values, tape, blanks, strict = (text.strip() for text in texts)
        settings = {it.name: text for it, text in zip(self._program.settings, values, strict=True) if text}
        options = replace(self._options, settings=settings)
        for index, setting in enumerate(self._program.settings):
            try:
                options.get(setting)
            except DeckError as failure:
                raise EditError(index, failure.diagnostics[0].message) from None
        if tape != self.rows[-3].value:
            options = replace(options, tape=typed_path(tape) if tape else None)
            if isinstance(options.tape, Path) and not options.tape.is_file():
                raise EditError(len(values), f"there is no file {tape}")
        if blanks.lower() not in ("ignore", "zero"):
            raise EditError(len(values) + 1, "write ignore or zero")
        if strict.lower() not in ("yes", "no"):
            raise EditError(len(values) + 2, "write yes or no")
        return replace(
            options, blanks="zero" if blanks.lower() == "zero" else "ignore", strict=strict.lower() == "yes"
        )


def _about(field: layout.Field) -> str:
    return (
        (f"[{field.unit}] " if field.unit else "")
        + field.meaning
        + (f"; {field.range_help}" if field.range_help else "")
    )
