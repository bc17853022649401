"""The printout, with search and page breaks."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import chain

from rich.text import Text

from ....decks.output.printout import PAGE_BREAK, Printout
from ....decks.problems import counted
from ...terminal import by_columns
from ..widgets.background import Ticket
from ..widgets.messenger import Messenger
from ..widgets.scopes import PRINTOUT
from .result_view import ResultView
from .runner import Run, Runner

_BATCH = 64
_SEARCH_BATCH = 2048


class PrintoutView(ResultView):
    SCOPE = PRINTOUT

    def __init__(self, runner: Runner, messenger: Messenger) -> None:
        super().__init__(runner, messenger)
        self._printout = Printout([])
        self._sought = ""
        self._match_line = -1

    def reset(self) -> None:
        self._printout, self._sought = Printout([]), ""

    def fill(self, run: Run) -> None:
        printout = self._printout = run.result.printout
        batch_at = lru_cache(16)(lambda index: printout.lines(index * _BATCH, (index + 1) * _BATCH))
        widest = max(map(len, printout.lines(0, 500)), default=0)
        self._match_line = -1
        self.lines.set_lines(
            len(printout), widest, lambda n: self._text(n, batch_at(n // _BATCH)[n % _BATCH])
        )
        self.set_caption(f"Printout of {run.result.program.upper()}", counted(len(printout), "line"))

    def plain_lines(self) -> Iterable[str]:
        return self._printout

    def search(self) -> None:
        from ..widgets.dialogs import Prompt

        def begin(sought: str) -> None:
            self._sought, self._match_line = sought, -1
            self.lines.refresh()
            self._seek_match(1)

        self.messenger.ask(Prompt("Search the printout", self._sought), begin)

    def next_match(self) -> None:
        self._seek_match(1) if self._sought else self.search()

    def previous_match(self) -> None:
        self._seek_match(-1) if self._sought else self.search()

    def next_page(self) -> None:
        self._seek_page(range(self.lines.top + 1, len(self._printout)), len(self._printout))

    def previous_page(self) -> None:
        self._seek_page(range(self.lines.top - 1, -1, -1), 0)

    def _seek_page(self, lines: range, otherwise: int) -> None:
        printout = self._printout
        self.working.start(
            lambda ticket: next(_matches(printout, PAGE_BREAK, lines, ticket), (otherwise, 0))[0],
            lambda line: self.lines.jump(y=line),
        )

    def _seek_match(self, step: int) -> None:
        printout, sought, top = self._printout, self._sought, self.lines.top
        is_in_sight = top <= self._match_line < top + self.lines.room.height
        start = self._match_line + (step > 0) if is_in_sight else top
        after, before = range(start, len(printout)), range(start)
        spans = (after, before) if step > 0 else (before[::-1], after[::-1])

        def seek(ticket: Ticket) -> tuple[int, int] | None:
            return next(chain(*(_matches(printout, sought.lower(), span, ticket) for span in spans)), None)

        def found(place: tuple[int, int] | None) -> None:
            if place is None:
                self.tell(f"'{sought}' is not in the printout.", "warning")
                return
            self._match_line, column = place
            self.lines.reveal(self._match_line, max(column - 20, 0), column + len(sought))
            self.lines.refresh()
            self.tell(f"Found on line {self._match_line + 1:,}. n finds the next, N the previous.")

        self.tell(f"Searching for '{sought}'...")
        self.working.start(seek, found)

    def _text(self, index: int, line: str) -> Text:
        inks = self.inks
        if line == PAGE_BREAK:
            return Text(" new page ".center(self.lines.room.width, "─"), inks.faint)
        text = Text(by_columns(line))
        if self._sought:
            style = inks.chosen if index == self._match_line else inks.key + inks.underline
            text.highlight_words([self._sought], style, case_sensitive=False)
        return text


def _matches(printout: Printout, sought: str, lines: range, ticket: Ticket) -> Iterator[tuple[int, int]]:
    """Line and column of each match, in the order of `lines`."""
    for offset in range(0, len(lines), _SEARCH_BATCH):
        ticket.check()
        batch = lines[offset : offset + _SEARCH_BATCH]
        first = min(batch[0], batch[-1])
        texts = printout.lines(first, first + len(batch))
        for index in batch:
            if (column := texts[index - first].lower().find(sought)) >= 0:
                yield index, column
