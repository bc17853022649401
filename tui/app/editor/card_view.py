"""Cards on the screen: numbers, shaded fields, underlined problems and the cursor."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from itertools import groupby
from typing import TYPE_CHECKING

from rich.segment import Segment
from rich.style import Style
from textual import events
from textual.geometry import Size
from textual.strip import Strip

from ....decks.deck import CARD_COLUMNS, DATA_COLUMNS
from ....decks.problems import Diagnostic
from ...terminal import by_columns
from ..widgets.line_view import LineView
from ..widgets.scopes import DECK
from .buffer import Buffer, Cursor
from .fields import Fields

if TYPE_CHECKING:
    from ....decks.cards.field_map import CardUse, Entry

_LAST_COLUMN = 2000
_MOST_KEPT_LINES = 500


class CardView(LineView):
    """Shows a buffer and moves its cursor. `problems` are by card number, as last checked."""

    def __init__(self, buffer: Buffer, on_move: Callable[[], None]) -> None:
        super().__init__((DECK,), id="editor")
        self.buffer, self._on_move = buffer, on_move
        self.fields = Fields()
        self.problems: Mapping[int, Sequence[Diagnostic]] = {}
        self.is_plain_text = False
        # The other end of a selection of whole cards.
        self.anchor_row: int | None = None
        # The columns of the field that typing would replace.
        self.taken_columns = range(0)
        # Shown over those columns while a value is typed that the card holds in another form.
        self.echo = ""
        self._drawn_row = 0
        self._strips: dict[tuple[object, ...], Strip] = {}

    @property
    def gutter_width(self) -> int:
        return max(len(str(len(self.buffer.cards))), 3) + 2

    @property
    def selected_rows(self) -> range:
        row = self.buffer.cursor.row
        other = row if self.anchor_row is None else self.anchor_row
        return range(min(row, other), max(row, other) + 1)

    def use_on(self, row: int) -> CardUse | None:
        return self.fields.use_on(self.buffer, row)

    def entries_on(self, row: int) -> Sequence[Entry]:
        use = self.use_on(row)
        return use.entries if use else ()

    def entry_at(self, row: int, column: int) -> Entry | None:
        """An empty cell counts as one column wide."""
        least = int(self.is_plain_text)
        entries = self.entries_on(row)
        return next((it for it in entries if it.start <= column < max(it.end, it.start + least)), None)

    def entry_at_cursor(self) -> Entry | None:
        return self.entry_at(*self.buffer.cursor)

    def set_marks(self, fields: Fields, problems: Mapping[int, Sequence[Diagnostic]]) -> None:
        """Redraws only the cards whose look changes, which spares a slow line."""
        rows = range(self.top, self.top + self.room.height)
        before = [self._marks(row) for row in rows]
        self.fields, self.problems = fields, problems
        self._strips.clear()
        for row, marks in zip(rows, before, strict=True):
            if marks != self._marks(row):
                self.refresh_line(row)

    def redraw(self, *, whole: bool = False) -> None:
        """After an edit or a move."""
        row, column = self.buffer.cursor
        self.line_count = max(len(self.buffer.cards), 1)
        end = max(column + 1, self.taken_columns.stop)
        width = max(self.virtual_size.width, self.gutter_width + max(CARD_COLUMNS, end))
        self.virtual_size = Size(width, self.line_count)
        if whole:
            self.refresh()
        for changed in {row, self._drawn_row}:
            self.refresh_line(changed)
        self._drawn_row = row
        # The gutter does not scroll, so the columns to show lie that much further right.
        shown_from = 0 if end + self.gutter_width <= self.room.width else column
        self.reveal(row, shown_from, end + self.gutter_width)
        self._on_move()

    def move_to(self, row: int, column: int, *, selecting: bool = False) -> None:
        self._place_cursor(row, column, selecting=selecting)
        self.redraw()

    def move_by(self, rows: int, columns: int = 0, *, selecting: bool = False) -> None:
        row, column = self.buffer.cursor
        self.move_to(row + rows, column + columns, selecting=selecting)

    def arrive(self, row: int, column: int) -> None:
        """Come to a place from afar, as by a click."""
        self.move_to(row, column)

    def go_to_row(self, row: int) -> None:
        self.move_to(row, self.buffer.cursor.column)

    def go_up(self) -> None:
        self.go_to_row(self.buffer.cursor.row - 1)

    def go_down(self) -> None:
        self.go_to_row(self.buffer.cursor.row + 1)

    def go_left(self) -> None:
        self.move_by(0, -1)

    def go_right(self) -> None:
        self.move_by(0, 1)

    def go_page_up(self) -> None:
        super().go_page_up()
        self.go_to_row(self.buffer.cursor.row - max(self.room.height - 1, 1))

    def go_page_down(self) -> None:
        super().go_page_down()
        self.go_to_row(self.buffer.cursor.row + max(self.room.height - 1, 1))

    def go_start(self) -> None:
        self.move_to(self.buffer.cursor.row, 0)

    def go_end(self) -> None:
        row = self.buffer.cursor.row
        self.move_to(row, len(self.buffer.card(row).rstrip()))

    def go_top(self) -> None:
        self.arrive(0, 0)

    def go_bottom(self) -> None:
        self.arrive(len(self.buffer.cards), 0)

    def select_up(self) -> None:
        self.move_by(-1, selecting=True)

    def select_down(self) -> None:
        self.move_by(1, selecting=True)

    def select_all(self) -> None:
        self.move_to(0, 0)
        self.move_to(len(self.buffer.cards), 0, selecting=True)
        self.refresh()

    def on_click(self, event: events.Click) -> None:
        self.arrive(self.top + event.y, event.x - self.gutter_width + self.scroll_offset.x)

    def on_resize(self) -> None:
        self.redraw()

    def render_line(self, y: int) -> Strip:
        """Cards away from the cursor are kept as drawn, since scrolling asks for them all again."""
        row, first, width = self.top + y, self.scroll_offset.x, self.size.width
        if row >= max(len(self.buffer.cards), 1):
            return Strip.blank(width, self.inks.plain)
        columns = range(first, first + max(width - self.gutter_width, 0))
        if row in self.selected_rows:
            return self._strip(row, columns)
        key = row, self.buffer.card(row), columns, self.app.theme
        if key not in self._strips:
            if len(self._strips) > _MOST_KEPT_LINES:
                self._strips.clear()
            self._strips[key] = self._strip(row, columns)
        return self._strips[key]

    def _place_cursor(self, row: int, column: int, *, selecting: bool = False) -> None:
        had_selection = self.anchor_row is not None
        self.anchor_row = (
            (self.anchor_row if had_selection else self.buffer.cursor.row) if selecting else None
        )
        row = max(min(row, len(self.buffer.cards) - 1), 0)
        self.buffer.cursor = Cursor(row, max(min(column, max(_LAST_COLUMN, len(self.buffer.card(row)))), 0))
        self.buffer.end_run()
        self.taken_columns = range(0)
        if had_selection and not selecting:
            self.refresh()

    def _strip(self, row: int, columns: range) -> Strip:
        card, taken = self.buffer.card(row), self.taken_columns
        if self.echo and taken and row == self.buffer.cursor.row:
            card = card[: taken.start].ljust(taken.start) + self.echo.rjust(len(taken)) + card[taken.stop :]
        text = by_columns(card[columns.start : columns.stop]).ljust(len(columns))
        segments, done = self._gutter(row), 0
        for style, run in groupby(self._styles(row, columns)):
            length = len(list(run))
            segments.append(Segment(text[done : done + length], style))
            done += length
        return Strip(segments)

    def _marks(self, row: int) -> object:
        spans = [(entry.start, entry.end) for entry in self.entries_on(row)]
        return spans, [(problem.severity, problem.place[2:4]) for problem in self.problems.get(row + 1, ())]

    def _gutter(self, row: int) -> list[Segment]:
        inks = self.inks
        worst = min((problem.severity for problem in self.problems.get(row + 1, ())), default="")
        number_style = inks.key if row == self.buffer.cursor.row else inks.faint
        return [
            Segment(f"{row + 1:>{self.gutter_width - 2}}", inks.plain + number_style),
            Segment(f"{worst[:1].upper():<2}", inks.plain + inks.severity.get(worst)),
        ]

    def _styles(self, row: int, columns: range) -> list[Style]:
        inks = self.inks
        styles = [inks.plain] * len(columns)

        def tint(start: int, end: int, style: Style) -> None:
            for index in range(max(start - columns.start, 0), min(end - columns.start, len(columns))):
                styles[index] += style

        entries = self.entries_on(row)
        if not self.is_plain_text:
            tint(max([DATA_COLUMNS, *(entry.end for entry in entries)]), columns.stop, inks.faint)
        for index, entry in enumerate(entries):
            tint(entry.start, entry.end, inks.fields[index % 2])
        for problem in sorted(self.problems.get(row + 1, ()), key=lambda found: found.severity, reverse=True):
            place = problem.place
            tint(place.column - 1, place.last_column, inks.severity[problem.severity] + inks.underline)
        if self.anchor_row is not None and row in self.selected_rows:
            tint(0, columns.stop, inks.chosen)
        elif row == self.buffer.cursor.row and self.screen.focused is self:
            column = self.buffer.cursor.column
            tint(self.taken_columns.start, self.taken_columns.stop, inks.chosen)
            if not self.taken_columns:
                tint(column, column + 1, inks.cursor)
        return styles
