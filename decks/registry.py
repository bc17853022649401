"""The programs. Each is imported only when it is wanted, which keeps start-up short."""

from __future__ import annotations

from importlib import import_module
from pathlib import Path, PurePath
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .program import Program

# Each name, which is also the suffix of its decks, with its module under programs/.
_MODULES = {
    "sa1024": "harmonics.sa1024",
    "sa2024": "harmonics.sa2024",
    "sa3024": "harmonics.sa3024",
    "sa4024": "harmonics.sa4024",
    "sa5024": "harmonics.sa5024",
    "table": "coils.table.program",
    "plot": "coils.plot.program",
    "coils": "coils.coils",
    "store": "coils.store.program",
    "design": "coils.design.program",
    "field": "coils.field.program",
    "hystor": "attitude.hystor",
    "goldnrod": "attitude.goldnrod.program",
    "polyfit": "attitude.polyfit",
    "ratfit": "attitude.ratfit",
    "preisach": "attitude.preisach",
    "nearfield": "nearfield.nearfield",
    "mdm": "nearfield.mdm",
    "study": "harmonics.study.program",
}
NAMES = tuple(_MODULES)

# Programs that run another program's deck, and so are commands of their own, with their help lines.
COMMANDS = {"study": "error study of an SA5024 deck: how grid, radius and noise set the dipole error"}

# The deck that the app opens when it is given none; named here so that it shows before any program loads.
OPENING_SAMPLE = Path(__file__).parent.parent / "fixtures" / "sa3024-appendix-f" / "input.sa3024"


def name_in_suffix(file: str | PurePath) -> str | None:
    """The program that a file's suffix names, if any."""
    suffix = PurePath(file).suffix.lower().removeprefix(".")
    return suffix if suffix in NAMES else None


def program_named(name: str) -> Program[Any]:
    if name.lower() not in NAMES:
        raise LookupError(f"there is no program '{name}'; choose from {', '.join(NAMES)}")
    program: Program[Any] = import_module(f".programs.{_MODULES[name.lower()]}", __package__).PROGRAM
    return program


def all_programs() -> list[Program[Any]]:
    return [program_named(name) for name in NAMES]
