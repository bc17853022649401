"""`magdeck run`."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Iterable

from ...decks.engine import run_parsed
from ...decks.output.export import json_pieces
from ...decks.output.next_programs import next_programs, punched_for
from ...decks.output.result import Result
from ...decks.output.summary import summary_lines
from ...decks.problems import DeckError, Diagnostic, Place
from ...decks.registry import name_in_suffix
from ..files import write_text
from ..terminal import locale_is_utf8
from .console import Exit, progress_bar, report, tell
from .inputs import open_deck, read_as_called
from .outputs import check_outputs, deliver, input_files, protect_inputs, text_width, write_report


def run(call: Namespace) -> Exit:
    program = call.program
    try:
        _check_call(call)
        parsed = read_as_called(open_deck(call.deck), call)
        program = parsed.program.name
        inputs = input_files(call, parsed)
        protect_inputs(call, inputs)
        with progress_bar(program.upper()) as progress:
            result = run_parsed(parsed, progress, tell)
        punched = _punched_text(result, call) if call.punch else ""
    except DeckError as failure:
        if call.json and not call.output:
            sys.stdout.writelines(json_pieces(program, failure.diagnostics, []))
        raise
    report(result.diagnostics)
    if call.punch and (news := write_text(call.punch, [punched])):
        tell(news)
    write_report(call, result, parsed)
    deliver(call, result, _lines(result, call), inputs)
    if result.unmet:
        tell(result.unmet)
    return Exit.DIFFERS if result.unmet else Exit.SUCCESS


def _check_call(call: Namespace) -> None:
    if call.plot and (call.json or call.asa):
        raise DeckError.at(Place("--plot"), "graphs cannot go into --json or --asa output; run twice")
    if call.punch_for and not call.punch:
        raise DeckError.at(Place("--punch-for"), "also give --punch FILE, for the deck to be written to")
    check_outputs(call)


def _lines(result: Result, call: Namespace) -> Iterable[str]:
    if call.summary:
        return summary_lines(result, text_width(call), ascii_only=call.ascii or not locale_is_utf8())
    return result.printout.records() if call.asa else result.printout


def _punched_text(result: Result, call: Namespace) -> str:
    offered = next_programs(result)
    by_suffix = name_in_suffix(call.punch)
    program = call.punch_for or (
        by_suffix if by_suffix in offered else result.punched and result.punched.program
    )
    if program in offered:
        punched = punched_for(result, program)
        if not punched.fault:
            if by_suffix and by_suffix != program:
                named = by_suffix.upper()
                tell(f"{call.punch} is punched for {program.upper()}, though its suffix names {named}")
            return punched.text()
        cause = punched.fault
    else:
        cause = f"this {result.program.upper()} run punches nothing"
        if offered:
            cause += f" for '{program}'" if program else " unasked"
            cause += f"; give --punch-for {' or '.join(offered)}"
    raise DeckError([*result.diagnostics, Diagnostic("error", Place("--punch"), cause)])
