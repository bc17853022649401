"""The step loop as machine code. The very same functions also run interpreted."""

from __future__ import annotations

import hashlib
import inspect
from collections.abc import Callable
from functools import cache
from pathlib import Path

from . import boom, dynamics, hysteresis, stepping, track, vectors
from .dynamics import Model, Rods
from .stepping import Plan, Run, advance
from .track import Track

Stepper = Callable[[Model, Rods, Track, Plan, Run, int], None]

# The loop allocates nothing, and counting references to its arrays would double its time.
_OPTIONS = {"error_model": "numpy", "_nrt": False}


@cache
def compiled_advance() -> Stepper:
    """Compiles on first use, and keeps the code on disk. It releases the interpreter lock."""
    from numba import njit
    from numba.extending import register_jitable

    for module in (boom, dynamics, hysteresis, stepping, track, vectors):
        for _, function in inspect.getmembers(module, inspect.isfunction):
            if function.__module__ == module.__name__:
                register_jitable(**_OPTIONS)(function)
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    digest = hashlib.sha256(sources).hexdigest()

    def entry(model: Model, rods: Rods, path: Track, plan: Plan, run: Run, attempts: int) -> None:
        # numba's cache sees edits to this file only, but is keyed on what a closure holds too.
        _ = digest
        advance(model, rods, path, plan, run, attempts)

    stepper: Stepper
    try:
        stepper = njit(nogil=True, cache=True, **_OPTIONS)(entry)
    except (RuntimeError, OSError):
        # There is no folder in which to keep the compiled code.
        stepper = njit(nogil=True, **_OPTIONS)(entry)
    return stepper
