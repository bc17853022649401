"""Standard output and standard error: results, diagnostics and progress."""

from __future__ import annotations

import io
import os
import sys
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from enum import IntEnum
from itertools import islice
from typing import TYPE_CHECKING

from ...decks.options import Progress
from ...decks.problems import MOST_OF_A_KIND, Diagnostic, counted
from ..terminal import by_columns, inert, to_ascii, wants_colour
from ..time_left import TimeLeft

if TYPE_CHECKING:
    from typing_extensions import Buffer

_WARNINGS_OF_A_KIND = 3
_EXCERPT_COLUMNS = 100
_QUIET_SECONDS = 0.5
_BAR_CELLS = 24


class Exit(IntEnum):
    SUCCESS = 0
    DIFFERS = 1
    BAD_INPUT = 2
    # What a shell reports of a command that a closed pipe has killed.
    CUT_OFF = 141


class _Pipe(io.FileIO):
    """Takes whatever is written, even after its reader has gone."""

    is_broken = False

    def write(self, content: Buffer, /) -> int:
        try:
            return super().write(content)
        except (BrokenPipeError, ConnectionResetError):
            self.is_broken = True
            return memoryview(content).nbytes


def outlive_readers() -> None:
    """Let a command whose output is cut off, as by `head`, still come to its end and its exit status."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream and stream is getattr(sys, f"__{name}__") and not stream.isatty():
            stream.flush()
            pipe = io.BufferedWriter(_Pipe(stream.fileno(), "w", closefd=False))
            by_line = stream.line_buffering or stream.write_through
            setattr(sys, name, io.TextIOWrapper(pipe, stream.encoding, "replace", line_buffering=by_line))


def in_batches(lines: Iterable[str]) -> Iterator[str]:
    remaining = iter(lines)
    while batch := list(islice(remaining, 2048)):
        yield "\n".join(batch) + "\n"


def say(lines: Iterable[str], *, ascii_only: bool = False) -> None:
    """Print lines that may hold a deck's text, which a terminal must not obey."""
    # A pipe may end at a terminal too. A tab does no harm there, and stored printouts have theirs.
    disarmed = inert if sys.stdout.isatty() else _inert_but_for_tabs
    for text in in_batches(line if line.isprintable() or line == "\f" else disarmed(line) for line in lines):
        sys.stdout.write(to_ascii(text) if ascii_only else text)
        if _has_lost_its_reader():
            break


def _inert_but_for_tabs(line: str) -> str:
    return "\t".join(map(inert, line.split("\t")))


def _has_lost_its_reader() -> bool:
    raw = getattr(getattr(sys.stdout, "buffer", None), "raw", None)
    return isinstance(raw, _Pipe) and raw.is_broken


def complain(text: str) -> None:
    print(inert(text), file=sys.stderr)


def tell(news: str) -> None:
    complain(f"magdeck: {news}")


def report(diagnostics: Iterable[Diagnostic], *, in_full: bool = False) -> None:
    """Unless `in_full`, a warning that comes on card after card is shown a few times and then counted."""
    seen: Counter[tuple[str, str]] = Counter()
    left_out = 0
    for problem in diagnostics:
        seen[problem.severity, problem.kind] += 1
        is_repeat = problem.kind and seen["warning", problem.kind] > _WARNINGS_OF_A_KIND
        if problem.severity == "warning" and is_repeat and not in_full:
            left_out += 1
        else:
            print(*_lines_of(problem), sep="\n", file=sys.stderr)
    if left_out:
        complain(
            f"magdeck: {counted(left_out, 'more warning')} of the same kinds; `magdeck check` lists them"
        )
    if max(seen.values(), default=0) >= MOST_OF_A_KIND:
        complain(f"magdeck: only the first {MOST_OF_A_KIND} problems of a kind are listed")


@contextmanager
def progress_bar(label: str) -> Iterator[Progress | None]:
    """A bar on a terminal, once a run has shown itself to be long."""
    if not sys.stderr.isatty():
        yield None
        return
    due = time.monotonic() + _QUIET_SECONDS
    is_shown, time_left = False, TimeLeft()

    def show(share_done: float) -> None:
        nonlocal due, is_shown
        if time.monotonic() >= due:
            due, is_shown = time.monotonic() + 0.1, True
            bar = "#" * int(share_done * _BAR_CELLS)
            words = "  ".join(filter(None, (f"{share_done:4.0%}", time_left.in_words(share_done))))
            sys.stderr.write(f"\r{inert(label)[-18:]} [{bar:<{_BAR_CELLS}}] {words}  Ctrl+C stops\x1b[K")
            sys.stderr.flush()

    try:
        yield show
    finally:
        if is_shown:
            wipe_progress_bar()


def wipe_progress_bar() -> None:
    """Call before printing while a bar may be shown; it comes back by itself."""
    if sys.stderr.isatty():
        sys.stderr.write("\r\x1b[K")
        sys.stderr.flush()


def drop_output() -> None:
    """After standard output has failed, keep Python from complaining as it flushes on exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _lines_of(problem: Diagnostic) -> list[str]:
    place = problem.place
    headline = problem.headline
    if place.file.startswith("--"):
        headline = f"magdeck: {problem.severity}: {place.file}: {problem.message}"
    lines = [inert(headline)]
    if place.card_text.strip():
        start = max(place.column - _EXCERPT_COLUMNS // 2, 0) if place.last_column > _EXCERPT_COLUMNS else 0
        text = by_columns(place.card_text[start : start + _EXCERPT_COLUMNS].replace("\t", " ")).rstrip()
        carets = "^" * min(place.last_column - place.column + 1, start + _EXCERPT_COLUMNS + 1 - place.column)
        gutter = f"{place.card:>6} | "
        pointer = f"{' ' * (place.column - 1 - start)}{carets} {inert(place.field)}".rstrip()
        lines += [gutter + text, "| ".rjust(len(gutter)) + pointer]
    if sys.stderr.isatty() and wants_colour():
        colour = "\x1b[1;31m" if problem.severity == "error" else "\x1b[1;33m"
        lines[0] = lines[0].replace(f" {problem.severity}:", f" {colour}{problem.severity}:\x1b[0m", 1)
    return lines
