"""The `magdeck` command. Each command's module is imported only when it is called."""

from __future__ import annotations

import atexit
import gc
import io
import sys
from argparse import Namespace
from collections.abc import Sequence

_OBJECTS_BETWEEN_COLLECTIONS = 100_000


def main(words: Sequence[str] | None = None) -> int:
    if words is None:
        # Searching the modules for garbage, as they load and again at exit, is a fifth of a short run.
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        return _guarded(sys.argv[1:] if words is None else words)
    except KeyboardInterrupt:
        print("magdeck: interrupted", file=sys.stderr)
        return 130


def _guarded(words: Sequence[str]) -> int:
    from ...decks.problems import DeckError
    from .arguments import parse
    from .console import Exit, complain, drop_output, outlive_readers, report

    outlive_readers()
    try:
        status = _dispatch(parse(words))
        sys.stdout.flush()
        return status
    except DeckError as failure:
        report(failure.diagnostics)
    except BrokenPipeError:
        # A pipe that was named as a file: the command did not come to its verdict.
        return Exit.CUT_OFF
    except OSError as failure:
        complain(f"magdeck: error: cannot write {failure.filename or 'the output'}: {failure.strerror}")
        if not failure.filename:
            drop_output()
    except MemoryError:
        complain("magdeck: error: there is not enough memory for this run")
    except Exception as failure:
        # Python's own exit status, 1, would read as "differs".
        from ..faults import describe_fault

        complain(f"magdeck: error: {describe_fault(failure)}")
    return Exit.BAD_INPUT


def _dispatch(call: Namespace) -> int:
    if call.command == "app":
        from .launch import launch

        return launch(call)
    if call.command == "compare":
        from .compare import compare

        return compare(call)
    if call.command == "verify":
        from .verify import verify

        return verify(call)
    if call.command in ("check", "tidy", "new", "describe"):
        from .deck_tools import check, describe, new, tidy

        return {"check": check, "tidy": tidy, "new": new, "describe": describe}[call.command](call)
    if call.command == "sweep":
        from .sweep import sweep

        return sweep(call)
    from .run import run

    return run(call)
