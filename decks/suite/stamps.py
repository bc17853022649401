"""Telling cheaply that files have changed."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

Stamps = tuple[tuple[Path, tuple[int, ...]], ...]


def stamps_of(paths: Iterable[Path]) -> Stamps:
    return tuple((path, _stamp(path)) for path in paths)


def are_current(stamps: Stamps) -> bool:
    return all(_stamp(path) == stamp for path, stamp in stamps)


def _stamp(path: Path) -> tuple[int, ...]:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return ()
    return status.st_ino, status.st_size, status.st_mtime_ns
