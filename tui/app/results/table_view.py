"""The values and tables of a result, with their units."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import zip_longest
from typing import TYPE_CHECKING, Any

from rich.text import Text

from ....decks.problems import counted
from ...terminal import inert
from ..widgets.messenger import Messenger
from ..widgets.scopes import TABLES
from .result_view import Gallery, case_prefix
from .runner import Run, Runner

if TYPE_CHECKING:
    from ....decks.output.result import Case, Table

_BATCH = 64
_ROWS_MEASURED = 2000
_WIDEST_NUMBER = len("-1.234567891e-100")


def shown(value: Any) -> str:
    if isinstance(value, float):
        return f"{value + 0:.10g}" if value - value == 0 else "-"
    return "-" if value is None else inert(str(value))


class TableView(Gallery):
    SCOPE = TABLES

    def __init__(self, runner: Runner, messenger: Messenger, *, ascii_only: bool) -> None:
        super().__init__(runner, messenger)
        self._ascii_only = ascii_only
        self._items: Sequence[tuple[Case, str | None]] = ()

    def reset(self) -> None:
        super().reset()
        self._items = ()

    def fill(self, run: Run) -> None:
        numbered = [
            (number, case, name)
            for number, case in enumerate(run.result.cases, 1)
            for name in [None] * bool(case.values) + [*case.tables]
        ]
        self._items = [(case, name) for _, case, name in numbered]
        titles = [case_prefix(run, n) + (name or "values").replace("_", " ") for n, _, name in numbered]
        self.set_titles(titles, "This run has no values or tables.")

    def table(self) -> Table | None:
        """What is shown; the values too take the form of a table."""
        from ....decks.output.export import value_rows
        from ....decks.output.result import Table

        if not self._items:
            return None
        case, name = self._items[self.index]
        if name:
            return case.tables[name]
        return Table(("name", "value", "unit"), ("", "", ""), tuple(zip(*value_rows(case), strict=True)))

    def plain_lines(self) -> Iterable[str]:
        from ....decks.output.export import table_csv

        table = self.table()
        return (line for piece in (table_csv(table) if table else ()) for line in piece.splitlines())

    def resized(self) -> None:
        if self._items and not self._items[self.index][1]:
            self.show_item()

    def show_item(self) -> None:
        case, name = self._items[self.index]
        self._show_table(case.tables[name]) if name else self._show_values(case)

    def _show_values(self, case: Case) -> None:
        """Each value's name, which the exports and the command line use, follows where there is room."""
        from ....decks.output.summary import value_lines, wrapped

        inks, width = self.inks, (self.size.width or self.app.size.width) - 3
        plus_minus = "+/-" if self._ascii_only else "±"
        rows = [
            (inert(label), inert(f"{text} {unit}".rstrip()).replace("±", plus_minus), name)
            for label, text, unit, name in value_lines(case)
        ]
        margin = min(max(len(label) for label, _, _ in rows), width * 3 // 5) + 2
        end = min(
            margin + max(len(text) for _, text, _ in rows) + max(len(name) for *_, name in rows) + 4,
            width + 1,
        )
        texts = [
            Text.assemble((f" {it}", inks.strong)) for it in textwrap.wrap(inert(case.title.strip()), width)
        ]
        for label, text, name in rows:
            # A long value starts further left, if that keeps it to one row.
            fits = len(label) + 2 + len(text) <= width
            start = max(min(margin, width - len(text)), len(label) + 2) if fits else margin
            columns = (
                textwrap.wrap(label, start - 2),
                [text] if fits else wrapped(text, max(width - start, 20)),
            )
            for left, right in zip_longest(*columns, fillvalue=""):
                texts.append(Text.assemble((f" {left:<{start}}", inks.accent), right))
            if len(texts[-1]) + 2 + len(name) <= end:
                texts[-1].append(name.rjust(end - len(texts[-1])), inks.faint)
        self.lines.set_texts(texts)
        self.set_caption(
            self.titles[self.index], f"{counted(len(case.values), 'value')}, table {self.position}"
        )

    def _show_table(self, table: Table) -> None:
        inks = self.inks
        headings = [list(table.columns), [inert(unit) for unit in table.units]][: 1 + any(table.units)]
        measured = [[shown(cell) for cell in row] for row in table.rows(0, _ROWS_MEASURED)]
        least = _WIDEST_NUMBER if len(table) > _ROWS_MEASURED else 0
        widths = [max(least, *map(len, column)) for column in zip(*headings, *measured, strict=True)]
        is_text = [all(isinstance(cell, str) for cell in column[:_BATCH]) for column in table.cells]
        batch_at = lru_cache(16)(lambda index: list(table.rows(index * _BATCH, (index + 1) * _BATCH)))

        def joined(cells: Iterable[str]) -> str:
            sized = zip(cells, widths, is_text, strict=True)
            return "".join(f" {cell:{'<' if left else '>'}{width}} " for cell, width, left in sized)

        def line_at(index: int) -> Text:
            # The headings stay at the top, over the rows that have scrolled under them.
            if (pinned := index - self.lines.top) < len(headings):
                return Text(joined(headings[pinned]), inks.faint if pinned else inks.key)
            row = index - len(headings)
            return Text(joined(map(shown, batch_at(row // _BATCH)[row % _BATCH])))

        self.lines.set_lines(len(table) + len(headings), sum(widths) + 2 * len(widths), line_at)
        self.set_caption(self.titles[self.index], f"{counted(len(table), 'row')}, table {self.position}")
