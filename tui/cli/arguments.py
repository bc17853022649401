"""The command line's grammar."""

from __future__ import annotations

import re
from argparse import SUPPRESS, ArgumentParser, ArgumentTypeError, Namespace, RawDescriptionHelpFormatter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ...decks.csv_input.options import MORE_FILES
from ...decks.options import Options, Setting
from ...decks.problems import DeckError, Place
from ...decks.registry import COMMANDS, NAMES, all_programs, program_named
from .compare_flags import add_compare_flags
from .run_flags import add_run_flags, add_set_flag, add_sweep_flags

_SETTING_PREFIX = "setting:"

SUMMARIES = {
    "run": "run a deck and print its printout",
    "sweep": "run a deck over many values of its fields or options",
    "check": "list every problem of some decks, and run nothing",
    "tidy": "put a deck's values in their proper columns",
    "compare": "compare a deck's printout, or a printout, with an original",
    "verify": "compare the bundled originals, or a folder of your own",
    "new": "print a working deck",
    "describe": "list the programs, or print the cards of one",
    **COMMANDS,
}
_NO_SETTINGS = ("new", "describe", "tidy")


def parse(words: Sequence[str]) -> Namespace:
    """`command` is "app" if the words name none."""
    command = words[0] if words and words[0] in SUMMARIES else "app"
    rest = words if command == "app" else words[1:]
    parser = _app_parser() if command == "app" else _command_parser(command)
    parser.set_defaults(command=command)
    # Only the programs know their own flags, and importing them all would slow every start.
    wants_help = command != "app" and ("-h" in rest or "--help" in rest)
    known = set(parser._option_string_actions)
    has_other_flags = any(word.startswith("--") and word.split("=")[0] not in known for word in rest)
    if command not in _NO_SETTINGS and (wants_help or has_other_flags):
        _add_settings(parser, command)
    return parser.parse_intermixed_args(_with_negative_values_joined(rest))


def options_of(call: Namespace) -> Options:
    settings = {}
    for key, texts in vars(call).items():
        if key.startswith(_SETTING_PREFIX):
            name = key.removeprefix(_SETTING_PREFIX)
            if len(texts) > 1:
                raise DeckError.at(Place(f"--{name}"), "given twice; give it once, with all its values")
            settings[name] = texts[0]
    if more_files := getattr(call, "more_files", None):
        settings[MORE_FILES.name] = ";".join([*more_files, settings.get(MORE_FILES.name, "")]).rstrip(";")
    if call.as_listed and call.command == "app":
        # Spelled out, so that the options form shows them and can undo them.
        listed = {it.name: it.as_listed for each in all_programs() for it in each.settings if it.as_listed}
        return Options(call.tape, call.blanks, call.strict, listed | settings)
    return Options(call.tape, call.blanks, call.strict, settings, call.as_listed)


def _with_negative_values_joined(words: Sequence[str]) -> list[str]:
    """argparse would take the value in `--at -1,0,0` or `--axes -z,x,y` for a flag."""
    joined: list[str] = []
    for word in words:
        is_negative = word[:1] == "-" and word[1:2] in tuple("0123456789.xyz")
        if (
            is_negative
            and joined
            and joined[-1].startswith("--")
            and joined[-1][2:]
            and "=" not in joined[-1]
        ):
            joined[-1] += "=" + word
        else:
            joined.append(word)
    return joined


def _app_parser() -> ArgumentParser:
    commands = "\n".join(f"  {name:<9} {summary}" for name, summary in SUMMARIES.items())
    parser = ArgumentParser(
        prog="magdeck",
        usage="magdeck [DECK or FOLDER] [options]\n       magdeck COMMAND ...",
        description="A terminal workbench for card-deck magnetics programs. With no command, opens the app.",
        epilog=f"commands (magdeck COMMAND --help tells more):\n{commands}\n\n"
        "exit status: 0 success, 1 differs, 2 a bad deck or call",
        formatter_class=RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("deck", metavar="DECK", nargs="?", help="a deck, a CSV or a folder of cases to open")
    parser.add_argument("--ascii", action="store_true", help="put nothing but ASCII on the screen")
    parser.add_argument("--version", action="store_true", help="print the version")
    _add_reading_flags(parser)
    return parser


def _command_parser(command: str) -> ArgumentParser:
    parser = ArgumentParser(prog=f"magdeck {command}", description=SUMMARIES[command], allow_abbrev=False)
    add = parser.add_argument
    if command in ("new", "describe"):
        add("program", metavar="PROGRAM", type=_program, nargs="?" if command == "describe" else None)
        if command == "new":
            add("--sample", type=int, default=1, metavar="N", help="which sample; `describe` lists them")
        return parser
    if command == "check":
        add("decks", metavar="DECK", nargs="+", help="- is standard input")
        add("--json", action="store_true", help="print the problems as JSON, a line for each deck")
    elif command != "verify":
        add("deck", metavar="DECK", help="- is standard input")
    if command == "run":
        add("more_files", metavar="FILE", nargs="*", help="further probes of a turntable test, a file each")
    if command == "tidy":
        add("--write", action="store_true", help="replace the file instead of printing the tidy deck")
    elif command in ("compare", "verify"):
        add_compare_flags(parser, command)
    elif command == "run" or command in COMMANDS:
        add_run_flags(parser)
    elif command == "sweep":
        add_sweep_flags(parser)
    if command in ("check", "compare"):
        add_set_flag(parser)
    _add_reading_flags(parser, fixed_program=command if command in COMMANDS else None)
    return parser


def _add_reading_flags(parser: ArgumentParser, fixed_program: str | None = None) -> None:
    add = parser.add_argument
    if fixed_program:
        parser.set_defaults(program=fixed_program)
    else:
        add("--program", type=_program, metavar="NAME", help="default: from the suffix, else the content")
    add("--tape", type=Path, metavar="FILE", help="measurements (default: DAT024 beside the deck)")
    blanks = "zero: blanks after a number are zeros, as in FORTRAN IV"
    add("--blanks", choices=("ignore", "zero"), default="ignore", help=blanks)
    add("--strict", action="store_true", help="make every warning an error")
    add("--as-listed", action="store_true", help="compute as the reports' listings did, faults and all")


def _add_settings(parser: ArgumentParser, command: str) -> None:
    programs = [program_named(command)] if command in COMMANDS else all_programs()
    users: dict[str, list[tuple[str, Setting[Any]]]] = {}
    for program in programs:
        for setting in program.settings:
            users.setdefault(setting.name, []).append((program.name, setting))
    group = parser.add_argument_group("options of single programs")
    for name, uses in users.items():
        setting = uses[0][1]
        meanings = [
            words
            + f" ({', '.join(owner for owner, it in uses if it.help == words)})" * (command not in COMMANDS)
            for words in dict.fromkeys(it.help for _, it in uses)
        ]
        takes: dict[str, Any] = {"action": "append", "metavar": re.sub(r"\[.*?\]|%", "", setting.metavar)}
        group.add_argument(
            f"--{name}",
            dest=_SETTING_PREFIX + name,
            default=SUPPRESS,
            help="; ".join(meanings).replace("%", "%%"),
            **(takes if setting.metavar else {"action": "append_const", "const": "yes"}),
        )


def _program(text: str) -> str:
    if text.lower() not in NAMES:
        raise ArgumentTypeError(f"there is no program '{text}'; choose from {', '.join(sorted(NAMES))}")
    return text.lower()
