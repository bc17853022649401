"""`magdeck sweep`."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from ...decks.options import SEED
from ...decks.output.export import json_pieces, table_csv
from ...decks.output.result import Result
from ...decks.output.summary import summary_lines
from ...decks.problems import DeckError, Place, counted, errors_in
from ...decks.sweep.changes import split_assignment
from ...decks.sweep.sweep import Sweep
from ...decks.sweep.table import TABLE, sweep_result
from ..terminal import locale_is_utf8
from .console import Exit, progress_bar, report, tell
from .inputs import open_deck, read_as_called
from .outputs import check_outputs, deliver, input_files, protect_inputs, text_width, write_report

_INTERRUPTED = 130


def sweep(call: Namespace) -> int:
    try:
        as_csv = _check_call(call)
        planned = _plan(call)
        inputs = input_files(call, planned.parsed, _option_texts(planned))
        protect_inputs(call, inputs)
    except DeckError as failure:
        if call.json and not call.output:
            sys.stdout.writelines(json_pieces(call.program, failure.diagnostics, []))
        raise
    for news in planned.news:
        tell(news)
    try:
        with progress_bar(counted(len(planned.points), "run")) as progress:
            planned.run(call.jobs, progress, tell)
    except KeyboardInterrupt:
        tell(f"interrupted after {len(planned.rows):,} of {counted(len(planned.points), 'run')}")
        if not planned.rows:
            return _INTERRUPTED
    result = sweep_result(planned)
    deliver(call, result, _csv_lines(result) if as_csv else _lines(result, call), inputs)
    sys.stdout.flush()
    report(result.diagnostics)
    write_report(call, result, planned.parsed)
    if result.unmet:
        tell(result.unmet)
    if len(planned.rows) < len(planned.points):
        return _INTERRUPTED
    if errors_in(result.diagnostics):
        return Exit.BAD_INPUT
    return Exit.DIFFERS if result.unmet else Exit.SUCCESS


def _check_call(call: Namespace) -> bool:
    """Whether the table itself is wanted as CSV."""
    as_csv = call.csv == Path("-") or (not call.json and call.output and call.output.suffix.lower() == ".csv")
    if call.csv == Path("-"):
        call.csv = None
    if as_csv and call.json:
        raise DeckError.at(Place("--csv"), "only one of CSV and JSON can be printed; give --csv a folder")
    call.plot = call.plot or (call.overlay is not None and not call.report)
    if call.plot and (call.json or as_csv):
        flag = "--plot" if call.overlay is None else "--overlay"
        raise DeckError.at(Place(flag), "graphs cannot go into JSON or CSV; --report FILE.html draws them")
    check_outputs(call)
    return bool(as_csv)


def _plan(call: Namespace) -> Sweep:
    assignments = [split_assignment(text) for text in call.sweeps]
    # --seed picks the samples too, even for a program that has no noise of its own.
    parsed = read_as_called(open_deck(call.deck), call, spare=[SEED.name] if call.samples else [])
    seed = parsed.options.get(SEED) if call.sample_seed is None else call.sample_seed
    if all(setting.name != SEED.name for setting in parsed.program.settings):
        settings = {name: text for name, text in parsed.options.settings.items() if name != SEED.name}
        parsed = replace(parsed, options=replace(parsed.options, settings=settings))
    shown = ["".join(name.split()) for names in call.show for name in names.split(",")]
    return Sweep(parsed, assignments, shown=shown, overlay=call.overlay, samples=call.samples, seed=seed or 0)


def _option_texts(planned: Sweep) -> list[str]:
    return [
        it.text for axis in planned.axes if axis.target.option for it in axis.levels if not it.is_computed
    ]


def _lines(result: Result, call: Namespace) -> Iterator[str]:
    yield from result.printout
    yield ""
    yield from summary_lines(result, text_width(call), ascii_only=call.ascii or not locale_is_utf8())


def _csv_lines(result: Result) -> Iterator[str]:
    for piece in table_csv(result.cases[0].tables[TABLE]):
        yield from piece.removesuffix("\n").split("\n")
