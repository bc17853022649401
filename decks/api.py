"""Running a deck from Python. What is public here is kept in later releases, so it wraps the internals."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .compare.original import Original
from .compare.printout_file import printout_lines
from .compare.wording import listed
from .deck import Deck
from .engine import read_deck, run_parsed
from .option_check import refuse_other_options
from .options import Options
from .output import result as internal
from .output.next_programs import next_programs, punched_for
from .output.summary import findings_of, summary_lines
from .problems import DeckError, Diagnostic, Place
from .registry import program_named
from .suite.baseline import original_at
from .suite.case_options import parse_pattern
from .suite.opening import with_case_flags
from .sweep.changes import set_by_name

File = str | os.PathLike[str]


def run(
    deck: File,
    program: str | None = None,
    *,
    changes: Mapping[str, object] | None = None,
    options: Mapping[str, object] | None = None,
) -> Run:
    """Run a deck or a CSV, given as its path or, if the string has a line end, as its text.

    `changes` are as for `--set`: `{"R1": "2.5 m", "A(2)@6": 2e4}`. A float is rounded to fit its columns,
    and a string must fit as it is. `options` are the command line's, without their dashes:
    `{"seed": 3, "strict": True, "tape": "DAT024"}`. A case's options file supplies the rest.
    Writes no file. Raises DeckError.
    """
    if program is not None:
        try:
            program = program_named(program).name
        except LookupError as failure:
            raise DeckError.at(Place("--program"), str(failure)) from None
    file = _deck_of(deck, "deck")
    flags = with_case_flags(file.path, program, _options_of(options or {}))
    parsed = read_deck(file, flags.program, flags.options)
    refuse_other_options(parsed)
    if changes:
        assignments = [(name, _text_of(value)) for name, value in changes.items()]
        computed = [isinstance(internal.to_python(it), float) for it in changes.values()]
        parsed = set_by_name(parsed, assignments, computed=computed).parsed
    return Run(run_parsed(parsed))


class Case:
    """One case of a run. Names and units are those of `magdeck run --json`."""

    def __init__(self, case: internal.Case) -> None:
        self.title: str = case.title
        self.values: dict[str, Any] = case.values
        self.units: dict[str, str] = case.units
        self.summary: list[str] = [str(finding) for finding in findings_of(case)]
        self.tables: Mapping[str, dict[str, NDArray[Any]]] = _Tables(case.tables)
        self.table_units: dict[str, dict[str, str]] = {
            name: dict(zip(table.columns, table.units, strict=True)) for name, table in case.tables.items()
        }

    def __repr__(self) -> str:
        return "\n".join(filter(None, (self.title, *self.summary)))


class Run:
    """What `run` returns. `values`, `units` and `tables` are those of its only case."""

    def __init__(self, result: internal.Result) -> None:
        self._result = result
        self.program: str = result.program
        self.cases: list[Case] = [Case(case) for case in result.cases]
        self.warnings: list[Diagnostic] = list(result.diagnostics)
        # Why the command would exit with status 1, if it would.
        self.unmet: str = result.unmet

    @property
    def values(self) -> dict[str, Any]:
        return self._only_case().values

    @property
    def units(self) -> dict[str, str]:
        return self._only_case().units

    @property
    def tables(self) -> Mapping[str, dict[str, NDArray[Any]]]:
        return self._only_case().tables

    @cached_property
    def printout(self) -> str:
        return self._result.printout.text()

    def punch(self, program: str | None = None) -> str:
        """The text that `--punch` writes; with a `program`, as `--punch-for` does. Raises DeckError."""
        result = self._result
        wanted = program.lower() if program else result.punched and result.punched.program
        if wanted not in (offered := next_programs(result)):
            fault = f"this run punches for {' and '.join(offered) or 'no program'}"
        elif not (fault := (punched := punched_for(result, wanted)).fault):
            return punched.text()
        raise DeckError.at(Place("--punch"), fault)

    def compare(
        self, printout: File, *, excerpt: bool = False, ignore: Iterable[str] = (), scan: bool = False
    ) -> Comparison:
        """Compare with a printout, given as its path or its text, as `magdeck compare` does.

        A file's errata apply, and so do the rules of its case. Raises DeckError if it cannot be read.
        """
        original = (
            _OriginalText(Path("printout"), text=str(printout))
            if _is_text(printout)
            else original_at(Path(printout))
        )
        rules = original.rules
        try:
            patterns = *rules.ignore, *map(parse_pattern, [ignore] if isinstance(ignore, str) else ignore)
        except ValueError as failure:
            raise DeckError.at(Place("--ignore"), str(failure)) from None
        rules = replace(rules, excerpt=excerpt or rules.excerpt, scan=scan or rules.scan, ignore=patterns)
        found = replace(original, rules=rules).compare(self._result.printout, program_named(self.program))
        differences = list(listed(str(original.path), found.differences, found.other, in_full=True))
        return Comparison(found.passed, found.summary, found.matches, len(found.errata), differences)

    def __repr__(self) -> str:
        warnings = (problem.headline for problem in self.warnings)
        return "\n".join([self.program.upper(), *summary_lines(self._result), *warnings])

    def _only_case(self) -> Case:
        if len(self.cases) != 1:
            raise ValueError(f"this run has {len(self.cases)} cases; choose one, as in run.cases[0]")
        return self.cases[0]


@dataclass(frozen=True)
class Comparison:
    """True if it `passed`, so that it can be asserted. `matches` and `errata` count figures."""

    passed: bool
    summary: str
    matches: int
    errata: int
    differences: list[str]

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return "\n".join([f"{'PASS' if self.passed else 'FAIL'}: {self.summary}", *self.differences[:10]])


@dataclass(frozen=True)
class _OriginalText(Original):
    text: str = ""

    @cached_property
    def records(self) -> Sequence[str]:
        return printout_lines(Deck.from_text(self.text, str(self.path)))


class _Tables(Mapping[str, dict[str, NDArray[Any]]]):
    """A large table is computed only when it is read."""

    def __init__(self, tables: Mapping[str, internal.Table]) -> None:
        self._tables = tables

    def __getitem__(self, name: str) -> dict[str, NDArray[Any]]:
        table = self._tables[name]
        return {column: np.array(table.column(column)) for column in table.columns}

    def __iter__(self) -> Iterator[str]:
        return iter(self._tables)

    def __len__(self) -> int:
        return len(self._tables)

    def __repr__(self) -> str:
        return repr({name: table.columns for name, table in self._tables.items()})


def _is_text(file: File) -> bool:
    return isinstance(file, str) and ("\n" in file or "\r" in file or not file)


def _deck_of(file: File, name: str) -> Deck:
    if _is_text(file):
        return Deck.from_bytes(str(file).encode(errors="replace"), name)
    return Deck.open(os.fspath(file))


def _options_of(given: Mapping[str, Any]) -> Options:
    named = {name.lstrip("-").replace("_", "-"): value for name, value in given.items() if value is not None}
    tape, blanks = named.pop("tape", None), named.pop("blanks", "ignore")
    if blanks not in ("ignore", "zero"):
        raise DeckError.at(Place("--blanks"), f"'{blanks}' will not do: give ignore or zero")
    strict, as_listed = (_is_on(name, named.pop(name, False)) for name in ("strict", "as-listed"))
    settings = {name: _text_of(value) for name, value in named.items()}
    tape = tape and (_deck_of(tape, "tape") if _is_text(tape) else Path(tape))
    return Options(tape, blanks, strict, settings, as_listed)


def _is_on(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise DeckError.at(Place(f"--{name}"), f"{value!r} will not do: give True or False")
    return bool(value)


def _text_of(value: object) -> str:
    """As it would be typed: `[[0, 0, 1], [0, 0, 2]]` is `0,0,1;0,0,2`."""
    value = internal.to_python(value)
    if isinstance(value, list):
        return (";" if any(isinstance(it, list) for it in value) else ",").join(map(_text_of, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return os.fspath(value) if isinstance(value, os.PathLike) else str(value)
