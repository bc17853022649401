"""Wording for an error that is magdeck's own."""

from __future__ import annotations

import traceback
from pathlib import PurePath


def describe_fault(failure: Exception) -> str:
    """One line, with enough to find the place again."""
    frames = traceback.extract_tb(failure.__traceback__)
    where = f" at {PurePath(frames[-1].filename).name}:{frames[-1].lineno}" if frames else ""
    return f"a fault in magdeck, not in your deck ({type(failure).__name__}{where}: {failure})"
