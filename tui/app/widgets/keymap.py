"""Commands and their keys, for whatever screen they act on."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

Target = TypeVar("Target")


@dataclass(frozen=True)
class Command(Generic[Target]):
    """`keys` are parted by blanks. A `title` puts it in help and the palette, a `hint` on the key bar."""

    keys: str
    action: Callable[[Target], object]
    title: str = ""
    hint: str = ""
    # Every other command ends a value that is being typed.
    is_typing: bool = False

    @property
    def key_names(self) -> list[str]:
        return [_key_name(key) for key in self.keys.split()]


class Keymap(Generic[Target]):
    """The commands of each scope, gathered from several tables."""

    def __init__(self, *tables: Mapping[str, Sequence[Command[Target]]]) -> None:
        self.by_scope: dict[str, list[Command[Target]]] = {}
        for table in tables:
            for scope, commands in table.items():
                self.by_scope.setdefault(scope, []).extend(commands)

    def within(self, scopes: Sequence[str]) -> list[Command[Target]]:
        return [command for scope in scopes for command in self.by_scope[scope]]

    def command_for(self, key: str, scopes: Sequence[str]) -> Command[Target] | None:
        return next((command for command in self.within(scopes) if key in command.keys.split()), None)

    def titled(self) -> list[tuple[str, Command[Target]]]:
        return [(scope, it) for scope, commands in self.by_scope.items() for it in commands if it.title]


def _key_name(key: str) -> str:
    names = {"escape": "Esc", "pageup": "PgUp", "pagedown": "PgDn", "slash": "/"}
    names |= {"plus": "+", "minus": "-", "equals_sign": "="}
    return key if len(key) == 1 else "+".join(names.get(part, part.capitalize()) for part in key.split("+"))
