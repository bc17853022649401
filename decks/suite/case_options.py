"""The flags that a case keeps in a file beside it, spelled as on the command line."""

from __future__ import annotations

import math
import re
import shlex
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ..compare.original import Original, Rules
from ..deck import Deck, plain
from ..options import Options, Setting
from ..problems import DeckError, Place, Problems
from ..registry import NAMES, all_programs
from .cases import SuiteCase

_SWITCHES = ("excerpt", "scan", "strict", "as-listed")
_TAKE_VALUES = ("program", "tape", "blanks", "errata", "ignore", "abs", "rel")


@dataclass(frozen=True)
class Choices:
    """How a case is run and compared. `own_settings` are those that its file gave, each with its place."""

    program: str | None = None
    options: Options = field(default_factory=Options)
    rules: Rules = field(default_factory=Rules)
    errata: Path | None = None
    own_settings: tuple[tuple[str, Place], ...] = ()

    def original_of(self, case: SuiteCase) -> Original:
        rules = replace(self.rules, excerpt=self.rules.excerpt or bool(case.excerpt_mark))
        return Original(case.printout, self.errata or case.errata, rules)


def parse_allowance(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 <= value < math.inf:
        raise ValueError(f"'{text}' is not a number from 0 up")
    return value


def parse_pattern(text: str) -> str:
    try:
        re.compile(text)
    except (re.error, OverflowError, RecursionError) as failure:
        raise ValueError(f"'{text}' is not a regular expression: {failure}") from None
    return text


def choices_for(case: SuiteCase, given: Choices) -> Choices:
    """What the case keeps, over what was `given` for all. Raises DeckError for a fault in its file."""
    choices = given
    if case.own_tape and not given.options.tape:
        choices = replace(given, options=replace(given.options, tape=case.own_tape))
    if not case.options:
        return choices
    file, problems = Deck.open(case.options), Problems()
    for number, card in enumerate(map(plain, file.cards), 1):
        place = file.place(number, 1, len(card))
        try:
            for name, text in _flags_in(card):
                choices = _with_flag(choices, name, text, case.options.parent, place)
        except ValueError as failure:
            problems.error(place, str(failure))
    if problems.found:
        raise DeckError(problems.found)
    return choices


def _flags_in(card: str) -> Iterator[tuple[str, str]]:
    if card.lstrip().startswith("#"):
        return
    words = shlex.shlex(card, posix=True)
    # Backslashes and # belong to the patterns.
    words.whitespace_split, words.escape, words.commenters = True, "", ""
    try:
        left = list(words)
    except ValueError:
        raise ValueError("a quotation mark is not closed") from None
    while left and not left[0].startswith("#"):
        word = left.pop(0)
        if not word.startswith("--"):
            raise ValueError(f"'{word}' is not a flag; write flags such as --ignore 'PAGE \\d+'")
        name, has_value, text = word[2:].partition("=")
        is_switch = name in _SWITCHES or (name not in _TAKE_VALUES and not _setting_named(name).metavar)
        if is_switch and has_value:
            raise ValueError(f"--{name} takes no value")
        if not (is_switch or has_value or left):
            raise ValueError(f"--{name} needs a value")
        yield name, "yes" if is_switch else text if has_value else left.pop(0)


def _setting_named(name: str) -> Setting[Any]:
    for program in all_programs():
        for setting in program.settings:
            if setting.name == name:
                return setting
    flags = ", ".join(f"--{it}" for it in sorted(_SWITCHES + _TAKE_VALUES))
    raise ValueError(f"a case cannot keep --{name}; it can keep {flags} and its program's own options")


def _with_flag(choices: Choices, name: str, text: str, folder: Path, place: Place) -> Choices:
    options, rules = choices.options, choices.rules
    changes: dict[str, Callable[[], dict[str, Any]]] = {
        "excerpt": lambda: {"rules": replace(rules, excerpt=True)},
        "scan": lambda: {"rules": replace(rules, scan=True)},
        "ignore": lambda: {"rules": replace(rules, ignore=(*rules.ignore, parse_pattern(text)))},
        "abs": lambda: {"rules": replace(rules, absolute=max(rules.absolute, parse_allowance(text)))},
        "rel": lambda: {"rules": replace(rules, relative=max(rules.relative, parse_allowance(text)))},
        "strict": lambda: {"rules": replace(rules, strict=True), "options": replace(options, strict=True)},
        "as-listed": lambda: {"options": replace(options, as_listed=True)},
        "tape": lambda: {"options": replace(options, tape=folder / text)},
        "blanks": lambda: {"options": replace(options, blanks=_one_of(text, ("ignore", "zero")))},
        "errata": lambda: {"errata": folder / text},
        "program": lambda: {"program": _one_of(text.lower(), NAMES)},
    }
    if name in changes:
        return replace(choices, **changes[name]())
    options = replace(options, settings={**options.settings, name: _from_folder(folder, name, text)})
    return replace(choices, options=options, own_settings=(*choices.own_settings, (name, place)))


def _from_folder(folder: Path, name: str, text: str) -> str:
    """The files that a setting names lie by the case, wherever the command is given."""
    metavar = _setting_named(name).metavar
    has_suffix = metavar != "NAME" and Path(text).suffix[1:].isalpha()
    if "FILE" in metavar or has_suffix:
        return ";".join(str(folder / part.strip()) for part in text.split(";") if part.strip())
    return text


def _one_of(text: str, allowed: tuple[str, ...]) -> Any:
    if text not in allowed:
        raise ValueError(f"'{text}' will not do: choose from {', '.join(sorted(allowed))}")
    return text
