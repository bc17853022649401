"""The commands that run nothing: `check`, `tidy`, `new` and `describe`."""

from __future__ import annotations

import shutil
import sys
from argparse import Namespace
from pathlib import Path

from ...decks import tidy as tidying
from ...decks.card_tables import describe_program
from ...decks.options import TAPE_FILE
from ...decks.output.export import json_pieces
from ...decks.problems import DeckError, Place, counted, errors_in
from ...decks.registry import all_programs, program_named
from ..files import write_atomically
from .console import Exit, complain, report, say
from .inputs import STANDARD_INPUT, open_deck, read_as_called


def check(call: Namespace) -> Exit:
    status = Exit.SUCCESS
    for name in call.decks:
        try:
            parsed = read_as_called(open_deck(name), call)
            program, problems = parsed.program.name, parsed.diagnostics
        except DeckError as failure:
            program, problems = call.program, failure.diagnostics
        report(problems, in_full=True)
        errors = len(errors_in(problems))
        if errors:
            status = Exit.BAD_INPUT
        if call.json:
            print("".join(json_pieces(program, problems, [])).replace("\n", ""))
        elif not errors:
            warnings = f", {counted(len(problems), 'warning')}" if problems else ""
            say([f"{name}: ok ({program}{warnings})"])
    return status


def tidy(call: Namespace) -> Exit:
    if call.write and call.deck == STANDARD_INPUT:
        raise DeckError.at(Place("--write"), "standard input has no file to replace")
    parsed = read_as_called(open_deck(call.deck), call)
    tidied = tidying.tidy(parsed)
    report(problem for problem in parsed.diagnostics if problem.severity == "warning")
    if not call.write:
        if sys.stdout.isatty():
            say(tidied.cards)
        else:
            sys.stdout.buffer.write(tidied.to_bytes())
    elif tidied.to_bytes() == parsed.deck.to_bytes():
        complain(f"magdeck: {call.deck} is tidy already")
    else:
        write_atomically(Path(call.deck), [tidied.to_bytes()])
        complain(f"magdeck: rewrote {call.deck}")
    return Exit.SUCCESS


def new(call: Namespace) -> Exit:
    samples = program_named(call.program).samples
    if not 1 <= call.sample <= len(samples):
        raise DeckError.at(Place("--sample"), f"{call.program.upper()} has {counted(len(samples), 'sample')}")
    path = samples[call.sample - 1].path
    sys.stdout.buffer.write(path.read_bytes())
    if (tape := path.with_name(TAPE_FILE)).exists():
        complain(f"magdeck: this deck reads a tape; run it with --tape {tape}")
    return Exit.SUCCESS


def describe(call: Namespace) -> Exit:
    if call.program:
        program = program_named(call.program)
        say(describe_program(program, min(max(shutil.get_terminal_size().columns, 60), 110)))
        say(["", f"Samples (magdeck new {program.name} --sample N)"])
        say(f"  {number}  {sample.title}" for number, sample in enumerate(program.samples, 1))
    else:
        say(f"{program.name:<10} {program.summary}" for program in all_programs())
        say(["", "magdeck describe PROGRAM prints its cards; magdeck new PROGRAM prints a working deck."])
    return Exit.SUCCESS
