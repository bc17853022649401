"""Writing files so that a failure never leaves half of one."""

from __future__ import annotations

import errno
import os
import stat
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

_USUAL_MODE = 0o666


def write_atomically(path: Path, pieces: Iterable[bytes], *, mode: int = _USUAL_MODE) -> str:
    """Follows links, and keeps an existing file's mode and owner. `mode` is for a new file.

    A case's printout that is replaced is kept beside it; news of that for the user is returned.
    """
    return _news_of(path, _replace(path, pieces, mode))


def _replace(path: Path, pieces: Iterable[bytes], mode: int) -> Path | None:
    """Returns the copy that was kept, if any."""
    try:
        kept = _keep(path)
        _write(path, pieces, mode)
    except OSError as failure:
        failure.filename = str(path)
        raise
    return kept


def _news_of(path: Path, kept: Path | None) -> str:
    return f"the {path.name} that was there is kept as {kept.name}" if kept else ""


def _keep(path: Path) -> Path | None:
    if not path.is_file():
        return None
    from ..decks.suite.keeping import keep_if_trusted

    return keep_if_trusted(path)


def _write(path: Path, pieces: Iterable[bytes], mode: int) -> None:
    try:
        before = path.stat()
    except FileNotFoundError:
        before = None
    if before and not stat.S_ISREG(before.st_mode):
        # A device or a pipe, such as /dev/stdout, must not be replaced by a file.
        with path.open("wb") as stream:
            stream.writelines(pieces)
        return
    target = Path(os.path.realpath(path))
    # Renaming needs only the folder's permission, and would overrule the file's.
    if before and not (before.st_mode & 0o222 and os.access(target, os.W_OK)):
        raise PermissionError(errno.EACCES, "the file is read-only", str(path))
    temporary = target.with_name(f".magdeck-{os.urandom(6).hex()}.tmp")
    descriptor = os.open(temporary, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600 if before else mode)
    try:
        with os.fdopen(descriptor, "wb") as stream:
            stream.writelines(pieces)
            stream.flush()
            os.fsync(descriptor)
        if before:
            with suppress(PermissionError, AttributeError):
                os.chown(temporary, before.st_uid, before.st_gid)
            temporary.chmod(stat.S_IMODE(before.st_mode))
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)


def write_text(path: Path, pieces: Iterable[str]) -> str:
    """For what magdeck made. Unlike an edited file, it is not the printout that a case's errata tell of."""
    kept = _replace(path, (piece.encode(errors="replace") for piece in pieces), _USUAL_MODE)
    if not kept:
        return ""
    from ..decks.suite.keeping import retire_excuses_if_changed

    return "; ".join([_news_of(path, kept), *retire_excuses_if_changed(path, kept)])


def is_same_file(first: Path, second: Path) -> bool:
    try:
        return first.is_file() and first.samefile(second)
    except OSError:
        return False


def typed_path(text: str) -> Path:
    """Unlike Path.expanduser, leaves a `~name` that is no user's as it is."""
    return Path(os.path.expanduser(text.strip()))  # noqa: PTH111
