"""Choosing a file by typing and browsing."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path

from ...files import typed_path
from .dialogs import Choice, Picker


class FilePicker(Picker):
    """Offers `choices`, then the working folder. A path with a slash lists its own folder."""

    def __init__(self, heading: str, choices: Sequence[Choice] = ()) -> None:
        super().__init__(heading, [*choices, *_listing("")], "type to narrow the list, or type a path")

    def matching(self, typed: str) -> Sequence[Choice]:
        path = typed_path(typed)
        exact = [Choice(typed, "file", path)] if os.path.isfile(path) else []  # noqa: PTH113
        folder, slash, start = typed.rpartition("/")
        if slash:
            others = [it for it in _listing(folder + slash) if start.lower() in it.value.name.lower()]
        else:
            others = list(super().matching(typed))
        return exact + [choice for choice in others if not (exact and choice.value == path)]

    def answer(self, answer: Path) -> None:
        if answer.is_dir():
            self.field.value = f"{os.path.normpath(answer)}/".replace("//", "/")
            self.field.cursor_position = len(self.field.value)
        else:
            super().answer(answer)


def _listing(prefix: str) -> list[Choice]:
    folder = typed_path(prefix or ".")
    try:
        with os.scandir(folder) as found:
            entries = sorted(
                (entry.is_dir(), entry.name) for entry in found if not entry.name.startswith(".")
            )
    except (OSError, ValueError):
        return []
    return [
        Choice(name + "/" * is_folder, "folder" if is_folder else "file", folder / name)
        for is_folder, name in [*entries, (True, "..")]
    ]
