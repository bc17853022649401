"""Wording for exceptions."""

from __future__ import annotations

import traceback
from pathlib import PurePath


def describe_fault(failure: Exception) -> str:
    """One line, with enough to find the place again."""
    frames = traceback.extract_tb(failure.__traceback__)
    where = f" at {PurePath(frames[-1].filename).name}:{frames[-1].lineno}" if frames else ""
    return f"a fault in magdeck, not in your deck ({type(failure).__name__}{where}: {failure})"


def cause_of(failure: Exception) -> str:
    """For an OSError, the system's words without its number and file name."""
    return getattr(failure, "strerror", None) or str(failure)
