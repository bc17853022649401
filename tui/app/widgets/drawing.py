"""The base of the widgets that draw their own lines, and the plainest of them."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from rich.style import Style
from rich.text import Text
from textual import events
from textual.strip import Strip
from textual.widget import Widget

from .inks import Inks, inks_for

# A run of text on a bar's first line, and what a click on it does.
Button = tuple[Text, Callable[[], object] | None]


class Part(Widget):
    """A widget that draws in the inks of the theme."""

    @property
    def inks(self) -> Inks:
        return inks_for(self.app.theme, colour=not self.app.no_color)

    def strip_of(self, text: Text, base: Style, start: int = 0, width: int | None = None) -> Strip:
        """Text objects carry no markup, so what a deck says stays text."""
        width = self.size.width if width is None else width
        strip = Strip(text.render(self.app.console)).apply_style(
            base + self.app.console.get_style(text.style)
        )
        return strip.crop_extend(start, start + width, base)


class Bar(Part):
    """Lines that are sent to the terminal only when they change, and never cause a new layout."""

    def __init__(self, *, id: str | None = None, shaded: bool = False, height: int = 1) -> None:
        super().__init__(id=id)
        self.styles.height = height
        self.texts: Sequence[Text] = ()
        self._shaded = shaded
        self._buttons: Sequence[Button] = ()

    def show(self, *texts: Text) -> None:
        before, self.texts = self.texts, texts
        if not self.size.area:
            # Out of sight it has no region to mark, and would come back with its old lines.
            self.refresh()
            return
        for y in range(max(len(before), len(texts))):
            if list(before[y : y + 1]) != list(texts[y : y + 1]):
                self.refresh(self.size.region.crop_size((self.size.width, 1)).translate((0, y)))

    def show_buttons(self, buttons: Sequence[Button]) -> None:
        self._buttons = buttons
        self.show(Text.assemble(*(text for text, _ in buttons)))

    def render_line(self, y: int) -> Strip:
        text = self.texts[y] if y < len(self.texts) else Text()
        return self.strip_of(text, self.inks.bar if self._shaded else self.inks.plain)

    def on_click(self, event: events.Click) -> None:
        end = 0
        for text, action in self._buttons:
            end += text.cell_len
            if event.x < end:
                if action:
                    self.app.call_later(action)
                return


def spread(left: Text, right: Text, width: int) -> Text:
    """One at each end of a line; the left gives way."""
    left = left.copy()
    left.truncate(max(width - right.cell_len - 1, 0), overflow="ellipsis", pad=True)
    return Text.assemble(left, " ", right)
