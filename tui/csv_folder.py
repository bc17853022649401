"""A result's CSV files in a folder that may hold those of an earlier run, and the user's own."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Sequence
from hashlib import file_digest
from itertools import count
from pathlib import Path

from ..decks.output.export import csv_files
from ..decks.output.result import Result
from ..decks.problems import counted
from .files import is_same_file, write_text

# The name and digest of each file that the last run wrote. Only a file that still matches is ever deleted.
RECORD = ".magdeck-files.json"

_CASE_FILE = re.compile(r"case[0-9]+-(.+)\.csv")


def write_csv_folder(folder: Path, result: Result, inputs: Sequence[Path] = ()) -> str:
    """Returns news for the user, if files had to be renamed. The run's `inputs` are left as they are."""
    files = dict(csv_files(result))
    folder.mkdir(parents=True, exist_ok=True)
    spared = {path.name for path in folder.iterdir() if any(is_same_file(path, it) for it in inputs)}
    for name in spared & files.keys():
        raise FileExistsError(0, "it is an input of this run; name another folder", str(folder / name))
    renamed = _clear_earlier_run(folder, set(files), spared)
    digests = {}
    try:
        for name, pieces in files.items():
            write_text(folder / name, pieces)
            digests[name] = _digest(folder / name)
    finally:
        write_text(folder / RECORD, [json.dumps({"version": 1, "files": digests}, indent=1), "\n"])
    if not renamed:
        return ""
    return f"set aside {counted(len(renamed), 'file')} of an earlier run, such as {renamed[0]}"


def _clear_earlier_run(folder: Path, names: set[str], spared: set[str]) -> list[Path]:
    """A file that could be taken for this run's, but may hold the user's work, is only renamed."""
    recorded = _recorded(folder)
    tables = {_table_in(name) for name in names}
    renamed = []
    for path in sorted(folder.iterdir()):
        table = _table_in(path.name)
        if not table or path.name in spared or path.name in names or not path.is_file():
            continue
        if path.name in recorded and recorded[path.name] == _digest(path):
            path.unlink()
        elif path.name in recorded or table in tables:
            others = (path.with_name(f"{path.name}.old{number or ''}") for number in count())
            renamed.append(path.rename(next(other for other in others if not os.path.lexists(other))))
    return renamed


def _table_in(name: str) -> str:
    return match[1] if (match := _CASE_FILE.fullmatch(name)) else ""


def _recorded(folder: Path) -> dict[str, str]:
    try:
        return dict(json.loads((folder / RECORD).read_bytes())["files"])
    except (OSError, ValueError, TypeError, KeyError):
        return {}


def _digest(path: Path) -> str:
    if not path.is_file():
        return ""
    with path.open("rb") as stream:
        return file_digest(stream, "sha256").hexdigest()
