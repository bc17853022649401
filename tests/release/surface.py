"""What a release offers to programs and to users' baselines. `python surface.py FOLDER` records it there."""

import contextlib
import inspect
import io
import json
import re
import shutil
import sys
from importlib import import_module
from pathlib import Path

from magdeck.tui.cli.main import main

PACKAGES = ("harmonics", "coils", "nearfield", "attitude")
COMMANDS = ("", "run", "check", "tidy", "compare", "verify", "new", "describe", "study")
# A tumble magnifies the last bit of every step, so its printout differs between processors.
CHAOTIC = ("goldnrod",)


def output_of(*words):
    printed = io.StringIO()
    with contextlib.redirect_stdout(printed), contextlib.suppress(SystemExit):
        assert main([str(word) for word in words if word]) == 0
    return printed.getvalue()


def flags(command):
    return sorted(set(re.findall(r"^  (?:(-\w)[^,\n]*, )?(--[\w-]+)", output_of(command, "--help"), re.M)))


def parameters(function):
    """Name, kind, and the default if it is a plain value; "required" or "optional" otherwise."""

    def default(parameter):
        if parameter.default is parameter.empty:
            return "required"
        is_plain = isinstance(parameter.default, int | float | str | None)
        return repr(parameter.default) if is_plain else "optional"

    return [
        f"{it.name} {it.kind.name} {default(it)}" for it in inspect.signature(function).parameters.values()
    ]


def signatures():
    """The parameters of every public name and of its members; None for what is not called."""
    found = {}
    for package in PACKAGES:
        module = import_module(f"magdeck.core.{package}")
        for name in module.__all__:
            public = getattr(module, name)
            is_error = inspect.isclass(public) and issubclass(public, Exception)
            found[f"{package}.{name}"] = None if is_error else parameters(public)
            if inspect.isclass(public) and not is_error:
                for member in (it for it in dir(public) if it[0] != "_" and not hasattr(tuple, it)):
                    value = getattr(public, member)
                    found[f"{package}.{name}.{member}"] = parameters(value) if callable(value) else None
    return found


def json_keys(program, deck):
    """Every key and table column of `run --json`, with its unit."""
    document = json.loads(output_of("run", deck, "--program", program, "--json"))
    keys = set(document) | {f"diagnostics.{key}" for it in document["diagnostics"] for key in it}
    for case in document["cases"]:
        keys |= {f"cases.{key}" for key in case}
        keys |= {f"values.{name} [{case['units'][name]}]" for name in case["values"]}
        for name, table in case["tables"].items():
            keys |= {f"tables.{name}.{key}" for key in table}
            columns = zip(table["columns"], table["units"], strict=True)
            keys |= {f"tables.{name}: {column} [{unit}]" for column, unit in columns}
    return sorted(keys)


def record(folder):
    from magdeck.decks.registry import all_programs

    def write(path, content):
        path.write_text(json.dumps(content, indent=1, ensure_ascii=False) + "\n", "utf-8")

    folder.mkdir()
    write(folder / "flags.json", {it: sorted({*sum(flags(it), ())} - {""}) for it in COMMANDS})
    write(folder / "signatures.json", signatures())
    for program in all_programs():
        for number, sample in enumerate(program.samples, 1):
            case = folder / f"{program.name}-{number}"
            case.mkdir()
            deck = shutil.copy(sample.path, case / f"deck{sample.path.suffix}")
            if (tape := sample.path.with_name("DAT024")).exists():
                shutil.copy(tape, case)
            write(case / "keys.json", json_keys(program.name, deck))
            if program.name not in CHAOTIC:
                (case / "baseline.txt").write_text(output_of("run", deck, "--program", program.name), "utf-8")


if __name__ == "__main__":
    record(Path(sys.argv[1]))
