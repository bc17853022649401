"""Cards in, printouts out. The public API is `__all__`; every module below is internal."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .api import Case, Comparison, Run, run
    from .problems import DeckError

__all__ = ["Case", "Comparison", "DeckError", "Run", "run"]


def __getattr__(name: str) -> Any:
    """The app imports this package before its first screen, which must not wait for NumPy."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(".problems" if name == "DeckError" else ".api", __name__), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
