"""What the app keeps between starts, in a folder that only the user can read."""

from __future__ import annotations

import json
import os
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path

from ...files import write_atomically

FORMAT_VERSION = 1

_MOST_RECENT = 12


def state_folder() -> Path:
    base = os.environ.get("XDG_STATE_HOME", "")
    return (Path(base) if Path(base).is_absolute() else Path("~/.local/state").expanduser()) / "magdeck"


def make_private_folder(folder: Path) -> None:
    for path in (state_folder(), folder):
        path.mkdir(mode=0o700, parents=True, exist_ok=True)
        path.chmod(0o700)


def write_private(path: Path, content: dict[str, object]) -> None:
    make_private_folder(path.parent)
    write_atomically(path, [json.dumps({"version": FORMAT_VERSION, **content}).encode()], mode=0o600)


@dataclass
class Preferences:
    recent: list[str] = field(default_factory=list)
    light: bool = False

    @classmethod
    def load(cls) -> Preferences:
        try:
            stored = json.loads((state_folder() / "settings.json").read_bytes())
            return cls([path for path in stored["recent"] if isinstance(path, str)], bool(stored["light"]))
        except (OSError, ValueError, KeyError, TypeError):
            return cls()

    def remember(self, path: Path) -> None:
        # Another running copy may have added files of its own.
        others = [other for other in self.load().recent if other != str(path)]
        self.recent = [str(path), *others][:_MOST_RECENT]
        self.store()

    def store(self) -> None:
        # Nothing here is worth an interruption; unsaved edits report a bad folder themselves.
        with suppress(OSError):
            write_private(state_folder() / "settings.json", asdict(self))
