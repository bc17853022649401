"""Small windows that ask one thing."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.content import Content
from textual.screen import ModalScreen
from textual.widget import Widget
from textual.widgets import Button, Input, OptionList, SelectionList, Static
from textual.widgets.option_list import Option

from ...terminal import inert

Answer = TypeVar("Answer")

_MOST_LISTED = 500


def label(text: str, classes: str = "") -> Static:
    return Static("\n".join(map(inert, text.split("\n"))), markup=False, classes=classes)


class Field(Input):
    """A blinking cursor would keep an idle line busy."""

    def __init__(self, value: str = "", placeholder: str = "") -> None:
        super().__init__(inert(value), inert(placeholder), compact=True)
        self.cursor_blink = False
        self._given = value

    @property
    def text(self) -> str:
        """Control characters are shown as pictures, and come back as they were if nothing was typed."""
        return self._given if self.value == inert(self._given) else self.value

    def take_text(self, text: str) -> None:
        self.replace(inert(text), *self.selection)

    def paste(self, text: str) -> None:
        self.take_text(text.strip("\r\n").partition("\n")[0])


class Dialog(ModalScreen[None], Generic[Answer]):
    """Calls `on_answer` at once, so that the next key already meets its effect."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape,ctrl+c", "cancel", priority=True),
        Binding("enter", "accept", priority=True),
    ]

    def __init__(self, heading: str, keys: str = "Enter accepts, Esc cancels") -> None:
        super().__init__()
        self.on_answer: Callable[[Answer], object] = lambda _: None
        self._heading, self._keys = heading, keys

    def body(self) -> Iterable[Widget]:
        raise NotImplementedError

    def compose(self) -> ComposeResult:
        yield Vertical(label(self._heading, "heading"), *self.body(), label(self._keys, "keys"), id="box")

    def on_mount(self) -> None:
        self.set_focus(self.first_focus())

    def first_focus(self) -> Widget | None:
        return next((widget for widget in self.query("*") if widget.can_focus), None)

    def answer(self, answer: Answer) -> None:
        self.action_cancel()
        self.on_answer(answer)

    def action_cancel(self) -> None:
        if self.app.screen is self:
            self.app.pop_screen()

    def action_accept(self) -> None:
        self.action_cancel()


class Question(Dialog[str]):
    """Each choice answers to its first letter. The first is the default."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left", "app.focus_previous"),
        Binding("right", "app.focus_next"),
    ]

    def __init__(self, heading: str, words: str, *choices: str) -> None:
        super().__init__(heading, "Press a choice's first letter, or Enter; Esc cancels")
        self._words, self._choices = words, choices

    def body(self) -> Iterable[Widget]:
        yield label(self._words)
        yield Horizontal(*(Button(choice, name=choice, compact=True) for choice in self._choices))

    def take_text(self, letter: str) -> None:
        for choice in self._choices:
            if choice[0].lower() == letter.lower():
                self.answer(choice)
                return

    def action_accept(self) -> None:
        self.answer((self.focused and self.focused.name) or self._choices[0])

    def on_button_pressed(self, event: Button.Pressed) -> None:
        self.answer(event.button.name or "")


class Prompt(Dialog[str]):
    def __init__(self, heading: str, value: str = "", note: str = "") -> None:
        super().__init__(heading)
        self._field, self._note = Field(value), note

    def body(self) -> Iterable[Widget]:
        yield self._field
        if self._note:
            yield label(self._note, "note")

    def on_mount(self) -> None:
        self._field.select_all()

    def action_accept(self) -> None:
        if self._field.text.strip():
            self.answer(self._field.text)


class Choice(NamedTuple):
    title: str
    note: str
    value: Any


class Picker(Dialog[Any]):
    """A list that narrows as words are typed."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up,shift+tab", "move(-1)", priority=True),
        Binding("down,tab", "move(1)", priority=True),
        Binding("pageup", "move(-10)", priority=True),
        Binding("pagedown", "move(10)", priority=True),
    ]

    def __init__(
        self, heading: str, choices: Sequence[Choice], placeholder: str = "type to narrow the list"
    ) -> None:
        super().__init__(heading, "Up and Down choose, Enter accepts, Esc cancels")
        self.choices = choices
        self.field = Field(placeholder=placeholder)
        self._list = OptionList(compact=True)
        self._list.can_focus = False
        self._listed: Sequence[Choice] = ()
        self._listed_for: str | None = None

    def body(self) -> Iterable[Widget]:
        return self.field, self._list

    def matching(self, typed: str) -> Sequence[Choice]:
        words = typed.lower().split()
        found = [it for it in self.choices if all(word in f"{it.title} {it.note}".lower() for word in words)]
        phrase = " ".join(words)

        def remoteness(choice: Choice) -> list[bool]:
            """The start of the title comes first, then the start of a word, then any part."""
            title = choice.title.lower()
            return [not title.startswith(phrase), f" {phrase}" not in f" {title}", phrase not in title]

        return sorted(found, key=remoteness)

    def on_mount(self) -> None:
        self._narrow()

    def on_input_changed(self) -> None:
        self._narrow()

    def on_option_list_option_selected(self) -> None:
        self.action_accept()

    def action_move(self, step: int) -> None:
        self._narrow()
        if self._listed:
            self._list.highlighted = max(min((self._list.highlighted or 0) + step, len(self._listed) - 1), 0)

    def action_accept(self) -> None:
        self._narrow()
        if self._listed:
            self.answer(self._listed[self._list.highlighted or 0].value)

    def _narrow(self) -> None:
        if self._listed_for == self.field.value:
            return
        self._listed_for = self.field.value
        self._listed = self.matching(self.field.value)[:_MOST_LISTED]
        width = min(max((len(choice.title) for choice in self._listed), default=0), 56)
        self._list.set_options(
            Content.assemble(inert(choice.title).ljust(width), "  ", (inert(choice.note), "dim"))
            for choice in self._listed
        )
        self._list.highlighted = 0 if self._listed else None
        if not self._listed:
            self._list.add_option(Option("nothing matches", disabled=True))


class Ticks(Dialog[set[int]]):
    """Answers with the indexes of the items that are left ticked."""

    def __init__(self, heading: str, items: Sequence[tuple[str, bool]]) -> None:
        super().__init__(heading, "Space ticks, a ticks all or none, Enter accepts, Esc cancels")
        self._titles = [inert(title) for title, _ in items]
        rows = ((Content(""), index, is_ticked) for index, (_, is_ticked) in enumerate(items))
        self._list = SelectionList[int](*rows, compact=True)

    def body(self) -> Iterable[Widget]:
        yield self._list

    def on_mount(self) -> None:
        self._list.highlighted = 0
        self.on_selection_list_selected_changed()

    def on_selection_list_selected_changed(self) -> None:
        # The box itself differs by colour alone.
        ticked = set(self._list.selected)
        for index, title in enumerate(self._titles):
            self._list.replace_option_prompt_at_index(
                index, Content(title + " (hidden)" * (index not in ticked))
            )

    def take_text(self, character: str) -> None:
        if character == " " and self._list.highlighted is not None:
            self._list.toggle(self._list.highlighted)
        elif character == "a":
            self._list.deselect_all() if self._list.selected else self._list.select_all()

    def action_accept(self) -> None:
        self.answer(set(self._list.selected))


class Page(Dialog[None]):
    """Text to read."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("f1", "cancel"),
        Binding("pageup", "turn(-1)", priority=True),
        Binding("pagedown", "turn(1)", priority=True),
    ]

    def __init__(self, heading: str, text: Text) -> None:
        super().__init__(heading, "Up, Down, PgUp and PgDn scroll; Esc closes")
        self._text = text

    def body(self) -> Iterable[Widget]:
        yield VerticalScroll(Static(self._text))

    def action_turn(self, pages: int) -> None:
        scroll = self.query_one(VerticalScroll)
        scroll.scroll_relative(y=pages * (scroll.size.height - 1), animate=False, immediate=True)
