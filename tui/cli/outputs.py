"""Where a command's results go: standard output and files, but never over an input."""

from __future__ import annotations

import os
import shutil
import stat
import sys
from argparse import Namespace
from collections.abc import Iterable, Iterator
from itertools import chain, combinations
from pathlib import Path

from ...decks.csv_input.options import MORE_FILES
from ...decks.output.export import result_json
from ...decks.output.result import Result
from ...decks.parsed_deck import ParsedDeck
from ...decks.problems import DeckError, Place
from ..files import is_same_file, write_text
from ..terminal import locale_is_utf8, to_ascii, wants_colour
from .console import in_batches, progress_bar, say, tell
from .inputs import STANDARD_INPUT

_FILE_FLAGS = ("output", "punch", "report")


def check_outputs(call: Namespace) -> None:
    """Refuse before the work what would fail after it."""
    if getattr(call, "output", None) == Path("-"):
        call.output = None
    files = _output_files(call)
    for flag, path in files.items():
        if path == Path("-"):
            raise DeckError.at(Place(flag), "name a file; standard output is for the printout")
        if path.is_dir() or not path.parent.is_dir():
            cause = f"{path} is a folder" if path.is_dir() else f"there is no folder {path.parent}"
            raise DeckError.at(Place(flag), cause)
    for first, second in combinations(files, 2):
        if files[first].resolve() == files[second].resolve():
            raise DeckError.at(Place(second), f"it names the same file as {first}")
    if (folder := getattr(call, "csv", None)) and folder.exists() and not folder.is_dir():
        raise DeckError.at(Place("--csv"), f"{folder} is a file; name a folder")


def input_files(call: Namespace, parsed: ParsedDeck, more_options: Iterable[str] = ()) -> list[Path]:
    """The deck, its tape, and the files that its options name."""
    texts = *parsed.options.settings.values(), *more_options
    named = [Path(text) for text in texts if os.path.isfile(text)]  # noqa: PTH113
    named += parsed.options.get(MORE_FILES)
    return [path for path in (parsed.deck.path, call.tape, parsed.tape and parsed.tape.path, *named) if path]


def protect_inputs(call: Namespace, inputs: Iterable[Path]) -> None:
    inputs = list(inputs)
    is_piped = getattr(call, "deck", None) == STANDARD_INPUT
    for flag, path in _output_files(call).items():
        if any(is_same_file(path, used) for used in inputs) or (is_piped and _is_standard_input(path)):
            raise DeckError.at(Place(flag), f"{path} is an input of this run; name another file")


def deliver(call: Namespace, result: Result, lines: Iterable[str], inputs: Iterable[Path]) -> None:
    """The CSV files, and then the JSON, or else `lines` and the graphs."""
    if call.csv:
        from ..csv_folder import write_csv_folder

        if news := write_csv_folder(call.csv, result, list(inputs)):
            tell(news)
    on_terminal = sys.stdout.isatty() and not call.output
    graphs = in_batches(_graphs(result, call, on_terminal=on_terminal) if call.plot else ())
    if call.output:
        pieces = result_json(result) if call.json else chain(in_batches(lines), graphs)
        if news := write_text(call.output, map(to_ascii, pieces) if call.ascii else pieces):
            tell(news)
    elif call.json:
        sys.stdout.writelines(result_json(result))
    else:
        say(lines, ascii_only=call.ascii)
        sys.stdout.writelines(graphs)


def write_report(call: Namespace, result: Result, parsed: ParsedDeck) -> None:
    if call.report:
        from ..reports.run_report import write_run_report

        with progress_bar("report") as progress:
            news = write_run_report(call.report, result, parsed, progress)
        if news:
            tell(news)


def text_width(call: Namespace) -> int:
    return shutil.get_terminal_size().columns - 1 if sys.stdout.isatty() and not call.output else 79


def _output_files(call: Namespace) -> dict[str, Path]:
    return {f"--{name}": path for name in _FILE_FLAGS if (path := getattr(call, name, None))}


def _is_standard_input(path: Path) -> bool:
    try:
        source = os.fstat(sys.stdin.fileno())
        return stat.S_ISREG(source.st_mode) and os.path.samestat(source, path.stat())
    except (OSError, ValueError, AttributeError):
        return False


def _graphs(result: Result, call: Namespace, *, on_terminal: bool) -> Iterator[str]:
    from ..charts.graph import Look, draw

    columns, rows = shutil.get_terminal_size() if on_terminal else (80, 26)
    look = Look(
        min(max(columns, 40), 160),
        min(max(rows - 2, 14), 40),
        colour=on_terminal and wants_colour(),
        ascii_only=call.ascii or not locale_is_utf8(),
    )
    for number, case in enumerate(result.cases, 1):
        if len(result.cases) > 1 and case.plots:
            yield from ("", f"Case {number}")
        for plot in case.plots:
            yield from ("", *draw(plot, look))
