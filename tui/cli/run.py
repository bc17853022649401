"""`magdeck run`."""

from __future__ import annotations

import shutil
import sys
from argparse import Namespace
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

from ...decks.engine import run_parsed
from ...decks.output.export import json_pieces, result_json
from ...decks.output.result import Result
from ...decks.parsed_deck import ParsedDeck
from ...decks.problems import DeckError, Place
from ..files import is_same_file, write_csv_folder, write_text
from ..terminal import locale_is_utf8, to_ascii, wants_colour
from .console import Exit, in_batches, progress_bar, report, say, tell
from .inputs import open_deck, read_as_called


def run(call: Namespace) -> Exit:
    program = call.program
    try:
        _check_call(call)
        parsed = read_as_called(open_deck(call.deck), call)
        program = parsed.program.name
        _protect_inputs(call, parsed)
        with progress_bar(program.upper()) as progress:
            result = run_parsed(parsed, progress, tell)
        punched = _punched_text(result) if call.punch else ""
    except DeckError as failure:
        if call.json and not call.output:
            sys.stdout.writelines(json_pieces(program, failure.diagnostics, []))
        raise
    report(result.diagnostics)
    if call.punch:
        write_text(call.punch, [punched])
    if call.csv:
        write_csv_folder(call.csv, result)
    lines = result.printout.records() if call.asa else result.printout
    if call.output:
        graphs = _graphs(result, call, on_terminal=False) if call.plot else ()
        pieces: Iterable[str] = result_json(result) if call.json else in_batches(chain(lines, graphs))
        write_text(call.output, map(to_ascii, pieces) if call.ascii else pieces)
    elif call.json:
        sys.stdout.writelines(result_json(result))
    else:
        say(lines, ascii_only=call.ascii)
        if call.plot:
            sys.stdout.writelines(in_batches(_graphs(result, call, on_terminal=sys.stdout.isatty())))
    if result.unmet:
        tell(result.unmet)
    return Exit.DIFFERS if result.unmet else Exit.SUCCESS


def _check_call(call: Namespace) -> None:
    """Refuse before the run what would fail after it."""
    if call.plot and (call.json or call.asa):
        raise DeckError.at(Place("--plot"), "graphs cannot go into --json or --asa output; run twice")
    if call.output == Path("-"):
        call.output = None
    if call.punch == Path("-"):
        raise DeckError.at(Place("--punch"), "name a file; standard output is for the printout")
    if call.output and call.punch and call.output.resolve() == call.punch.resolve():
        raise DeckError.at(Place("--punch"), "it names the same file as --output")
    for flag, path in (("--output", call.output), ("--punch", call.punch)):
        if path and (path.is_dir() or not path.parent.is_dir()):
            cause = f"{path} is a folder" if path.is_dir() else f"there is no folder {path.parent}"
            raise DeckError.at(Place(flag), cause)
    if call.csv and call.csv.exists() and not call.csv.is_dir():
        raise DeckError.at(Place("--csv"), f"{call.csv} is a file; name a folder")


def _protect_inputs(call: Namespace, parsed: ParsedDeck) -> None:
    inputs = parsed.deck.path, call.tape, parsed.tape and parsed.tape.path
    for flag, path in (("--output", call.output), ("--punch", call.punch)):
        if path and any(is_same_file(path, used) for used in inputs if used):
            raise DeckError.at(Place(flag), f"{path} is an input of this run; name another file")


def _punched_text(result: Result) -> str:
    if not result.punched or result.punched.fault:
        cause = (
            result.punched.fault if result.punched else f"this {result.program.upper()} run punches nothing"
        )
        raise DeckError([*result.diagnostics, *DeckError.at(Place("--punch"), cause).diagnostics])
    return result.punched.text()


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
