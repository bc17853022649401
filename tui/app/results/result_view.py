"""What the views of a result have in common."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult

from ...terminal import inert
from ..widgets.background import Background
from ..widgets.drawing import Bar, Part, spread
from ..widgets.line_view import LineView
from ..widgets.messenger import Messenger
from ..widgets.scopes import RESULTS
from .runner import Run, Runner

NOT_RUN = "Results appear here when a run has finished. Ctrl+R starts one."


class ResultView(Part):
    """A caption over scrolling lines. A view that is out of sight is filled only when it is shown."""

    SCOPE: ClassVar[str]
    CAN_BE_STALE: ClassVar[bool] = True

    def __init__(self, runner: Runner, messenger: Messenger, lines: LineView | None = None) -> None:
        super().__init__(classes="result")
        self.runner, self.messenger = runner, messenger
        self.lines = lines or LineView((self.SCOPE, RESULTS))
        self.working = Background(self, messenger.report_failure)
        self._caption = Bar(shaded=True)
        self._caption_words = ("", "")
        self._is_filled = False

    def compose(self) -> ComposeResult:
        yield self._caption
        yield self.lines

    def on_resize(self) -> None:
        self.set_caption(*self._caption_words)
        if self._is_filled:
            self.resized()

    def take_run(self) -> None:
        self.working.cancel()
        self._is_filled = False
        if self.display:
            self.fill_if_needed()

    def fill_if_needed(self) -> None:
        if not self._is_filled:
            self._is_filled = True
            if run := self.runner.latest:
                self.fill(run)
            else:
                self.reset()
                self.say(NOT_RUN)

    def fill(self, run: Run) -> None:
        raise NotImplementedError

    def reset(self) -> None:
        """Forget what was chosen for another deck."""

    def resized(self) -> None:
        """Most views scroll, and need nothing."""

    def plain_lines(self) -> Iterable[str]:
        """What a copy takes."""
        raise NotImplementedError

    def tell(self, words: str, severity: str = "") -> None:
        """Work that ends after the user has gone elsewhere says nothing there."""
        if self.screen.focused is self.lines:
            self.messenger.tell(words, severity)

    def say(self, *lines: str) -> None:
        self.set_caption("")
        self.lines.set_texts([Text(), *(Text(f"  {inert(line)}") for line in lines)])
        self.lines.jump(0, 0)

    def set_caption(self, left: str, right: str = "") -> None:
        self._caption_words = left, right
        stale = Text(" STALE ", self.inks.chosen) if self.CAN_BE_STALE and self.runner.is_stale else Text()
        self._caption.show(
            spread(Text.assemble(stale, f" {inert(left)}"), Text(f"{right} "), self.size.width)
        )

    def refresh_caption(self) -> None:
        self.set_caption(*self._caption_words)


class Gallery(ResultView):
    """A view of one item among many. The choice outlasts a new run, so that an edit's effect shows."""

    def __init__(self, runner: Runner, messenger: Messenger, lines: LineView | None = None) -> None:
        super().__init__(runner, messenger, lines)
        self.titles: Sequence[str] = ()
        self.index = 0

    def show_item(self) -> None:
        raise NotImplementedError

    def reset(self) -> None:
        self.titles, self.index = (), 0

    def go_to(self, index: int) -> None:
        if self.titles:
            self.index = index % len(self.titles)
            self.lines.jump(0, 0)
            self.show_item()

    def next(self) -> None:
        self.go_to(self.index + 1)

    def previous(self) -> None:
        self.go_to(self.index - 1)

    def choose(self) -> None:
        from ..widgets.dialogs import Choice, Picker

        choices = [Choice(title, "", index) for index, title in enumerate(self.titles)]
        self.messenger.ask(Picker(self.SCOPE, choices), self.go_to)

    def set_titles(self, titles: Sequence[str], if_none: str) -> None:
        self.titles, self.index = titles, self.index if self.index < len(titles) else 0
        if titles:
            self.show_item()
        else:
            self.say(if_none)

    @property
    def position(self) -> str:
        return f"{self.index + 1} of {len(self.titles)}"


def case_prefix(run: Run, number: int) -> str:
    return f"Case {number}: " if len(run.result.cases) > 1 else ""
