"""A case's printout may be the only copy of an original, so it is kept whenever it is replaced."""

from __future__ import annotations

import errno
import filecmp
import os
import shutil
from itertools import count
from pathlib import Path

from ..registry import OPENING_SAMPLE
from .cases import PRINTOUT_FILE, PRINTOUT_SUFFIXES, PUNCHED_SUFFIX, SuiteCase, case_with, cases_beside

BUNDLED_REFUSAL = "a bundled original is never replaced; copy its folder, and work on the copy"

_ORIGINALS = OPENING_SAMPLE.parents[1]


def is_bundled(path: Path) -> bool:
    return path.resolve().is_relative_to(_ORIGINALS.resolve())


def keep_if_trusted(path: Path) -> Path | None:
    """Call before writing over a file. A case's printout or punched output is copied, and the copy named.

    Raises OSError for a bundled original, or if no copy can be made.
    """
    if not path.is_file():
        return None
    trusted = next(filter(_is_trusted, (path, path.resolve())), None)
    if trusted and is_bundled(trusted):
        raise PermissionError(errno.EACCES, BUNDLED_REFUSAL, str(path))
    return trusted and keep_copy(trusted)


def keep_copy(path: Path) -> Path:
    """A read-only copy named NAME.kept-1, or -2 and so on. One with the same content will serve again."""
    for number in count(1):
        kept = path.with_name(f"{path.name}.kept-{number}")
        if not os.path.lexists(kept):
            break
        if kept.is_file() and not kept.is_symlink() and filecmp.cmp(path, kept, shallow=False):
            return kept
    with path.open("rb") as source, kept.open("xb") as copy:
        try:
            shutil.copyfileobj(source, copy)
            copy.flush()
            os.fsync(copy.fileno())
        except OSError:
            kept.unlink()
            raise
    kept.chmod(path.stat().st_mode & 0o444)
    return kept


def retire(path: Path) -> str:
    """Put a file out of use, under a kept name. Returns news of that."""
    kept = keep_copy(path)
    path.unlink()
    return f"{path.name} is now {kept.name}"


def retire_excuses(case: SuiteCase) -> list[str]:
    """The errata and the excerpt mark tell of a printout that has gone, and must not excuse the new one."""
    return [retire(path) for path in (case.errata, case.excerpt_mark) if path]


def retire_excuses_if_changed(printout: Path, kept: Path) -> list[str]:
    """Call after writing over a file of which `keep_if_trusted` has `kept` a copy."""
    if filecmp.cmp(printout, kept, shallow=False):
        return []
    cases = filter(None, map(case_with, (printout, printout.resolve())))
    return [news for case in cases for news in retire_excuses(case)]


def _is_trusted(path: Path) -> bool:
    if path.suffix.lower() not in (*PRINTOUT_SUFFIXES, PUNCHED_SUFFIX):
        return False
    # A case that is at fault may not know which of several files is its printout.
    return any(
        path in (case.printout, case.punched)
        or (case.fault and path.name.lower().startswith((PRINTOUT_FILE, f"{case.deck.stem.lower()}.")))
        for case in cases_beside(path)
    )
