"""What a run is told besides its deck."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Generic, Literal, TypeVar

from .cards.layout import Field
from .deck import Deck
from .problems import DeckError, Place

TAPE_FILE = "DAT024"

# Called with the share done, from 0 to 1. It may raise to cancel the work.
Progress = Callable[[float], None]

Value = TypeVar("Value")


@dataclass(frozen=True)
class Setting(Generic[Value]):
    """A choice that has no card: `--NAME TEXT` on the command line, a row of the app's options form.

    `parse` raises ValueError with what would be right. Programs that share a setting share the object.
    With no `metavar` it is a switch, whose text is "yes" when it is given. `as_listed` is the text that
    restores what the report's listing did, if the setting has one. It `replaces` the fields that go unused
    when it is given, which `--set` and sweeps then refuse.
    """

    name: str
    help: str
    parse: Callable[[str], Value]
    default: Value
    metavar: str = "VALUE"
    as_listed: str = ""
    replaces: tuple[Field, ...] = ()


def switch(name: str, help: str) -> Setting[bool]:
    def parse(text: str) -> bool:
        if text.lower() not in ("yes", "no"):
            raise ValueError("give yes or no")
        return text.lower() == "yes"

    return Setting(name, help, parse, False, "")


@dataclass(frozen=True)
class Options:
    """`tape` stands in for the DAT024 beside the deck; `settings` holds text by setting name.

    With `as_listed`, a setting that is not given restores what the report's listing did, if it can.
    """

    tape: Path | Deck | None = None
    blanks: Literal["ignore", "zero"] = "ignore"
    strict: bool = False
    settings: Mapping[str, str] = field(default_factory=dict)
    as_listed: bool = False

    def get(self, setting: Setting[Value]) -> Value:
        text = self.settings.get(setting.name, "").strip() or (setting.as_listed if self.as_listed else "")
        if not text:
            return setting.default
        try:
            return setting.parse(text)
        except ValueError as failure:
            raise DeckError.at(Place(f"--{setting.name}"), f"'{text}' will not do: {failure}") from None


def _parse_seed(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) <= 18):
        raise ValueError("give a whole number from 0 up, of at most 18 digits")
    return int(text)


SEED: Setting[int | None] = Setting("seed", "picks another random stream", _parse_seed, None, "N")
