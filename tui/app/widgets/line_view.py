"""Scrolling views that draw only the lines in sight, so that their length costs nothing."""

from __future__ import annotations

from collections.abc import Callable

from rich.text import Text
from textual import events
from textual.geometry import Size
from textual.scroll_view import ScrollView
from textual.strip import Strip

from .drawing import Part

_SIDEWAYS_STEP = 8


class LineView(Part, ScrollView, can_focus=True, inherit_bindings=False):
    """`scopes` name the lists of commands that apply while it has the focus."""

    def __init__(self, scopes: tuple[str, ...], *, id: str | None = None) -> None:
        super().__init__(id=id)
        self.scopes = scopes
        self.line_count = 0
        self.sideways: Callable[[int], None] = lambda columns: self.jump(self.scroll_offset.x + columns)
        self._line_at: Callable[[int], Text] = lambda _: Text()

    @property
    def top(self) -> int:
        return self.scroll_offset.y

    @property
    def room(self) -> Size:
        return self.scrollable_content_region.size

    def set_lines(self, count: int, width: int, line_at: Callable[[int], Text]) -> None:
        self.line_count, self._line_at = count, line_at
        self.virtual_size = Size(width, count)
        self.refresh()

    def set_texts(self, texts: list[Text]) -> None:
        self.set_lines(len(texts), max((text.cell_len for text in texts), default=0), texts.__getitem__)

    def render_line(self, y: int) -> Strip:
        index = self.top + y
        text = self._line_at(index) if index < self.line_count else Text()
        if text.cell_len > self.virtual_size.width:
            self.call_later(self._widen, text.cell_len)
        return self.strip_of(text, self.inks.plain, self.scroll_offset.x)

    def _widen(self, width: int) -> None:
        self.virtual_size = Size(max(width, self.virtual_size.width), self.virtual_size.height)

    def jump(self, x: int | None = None, y: int | None = None) -> None:
        self.scroll_to(x, y, animate=False, immediate=True, force=True)

    def reveal(self, line: int, start: int = 0, end: int = 0) -> None:
        """Scroll as little as brings a line's columns into sight; a far line lands a third down."""
        (left, top), (width, height) = self.scroll_offset, self.room
        if not top - 1 <= line <= top + height:
            top = line - height // 3
        self.jump(min(max(left, end - width), start), max(min(max(top, line - height + 1), line), 0))

    def go_up(self) -> None:
        self.jump(y=self.top - 1)

    def go_down(self) -> None:
        self.jump(y=self.top + 1)

    def go_left(self) -> None:
        self.sideways(-_SIDEWAYS_STEP)

    def go_right(self) -> None:
        self.sideways(_SIDEWAYS_STEP)

    def go_page_up(self) -> None:
        self.jump(y=self.top - max(self.room.height - 1, 1))

    def go_page_down(self) -> None:
        self.jump(y=self.top + max(self.room.height - 1, 1))

    def go_top(self) -> None:
        self.jump(0, 0)

    def go_bottom(self) -> None:
        self.jump(0, self.line_count)

    def go_start(self) -> None:
        self.go_top()

    def go_end(self) -> None:
        self.go_bottom()


class RowList(LineView):
    """Rows of which one is chosen."""

    def __init__(self, scopes: tuple[str, ...], on_choice: Callable[[], None], *, id: str) -> None:
        super().__init__(scopes, id=id)
        self.chosen = 0
        self._on_choice = on_choice

    def set_rows(self, count: int, row_at: Callable[[int], Text]) -> None:
        def line_at(index: int) -> Text:
            text = Text.assemble(">" if index == self.chosen else " ", row_at(index))
            text.truncate(self.room.width, overflow="ellipsis", pad=True)
            if index == self.chosen and self.screen.focused is self:
                text = Text(text.plain, self.inks.chosen)
            return text

        self.chosen = max(min(self.chosen, count - 1), 0)
        self.set_lines(count, 0, line_at)

    def _widen(self, width: int) -> None:
        """Rows are cut to the width, and never scroll sideways."""

    def choose(self, index: int) -> None:
        before, self.chosen = self.chosen, max(min(index, self.line_count - 1), 0)
        if before != self.chosen:
            self.refresh_line(before)
            self.refresh_line(self.chosen)
            self.reveal(self.chosen)

    def on_click(self, event: events.Click) -> None:
        self.choose(self.top + event.y)
        self._on_choice()

    def go_up(self) -> None:
        self.choose(self.chosen - 1)

    def go_down(self) -> None:
        self.choose(self.chosen + 1)

    def go_page_up(self) -> None:
        self.choose(self.chosen - self.room.height)

    def go_page_down(self) -> None:
        self.choose(self.chosen + self.room.height)

    def go_top(self) -> None:
        self.choose(0)

    def go_bottom(self) -> None:
        self.choose(self.line_count)
