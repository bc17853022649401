"""What a program module provides, and what it is handed when it runs."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from pathlib import Path
from typing import Any, Generic, TypeVar

from .cards.deck_reader import DeckReader
from .cards.groups import Components, Group
from .cards.layout import Layout
from .file_kinds import FileKind
from .fortran.edit_descriptors import Machine
from .options import Options, Setting
from .options import Progress as Progress
from .output.digits import duration
from .output.pictures import Picture
from .output.printer import Printer
from .output.result import Case, Offer, Punched
from .problems import Place, Problems

Input = TypeVar("Input")

_LONG_S = 120
_LARGE_BYTES = 2e9

_SAMPLES = Path(__file__).parent / "samples"
FIXTURES = Path(__file__).parent.parent / "fixtures"


@dataclass(frozen=True)
class Sample:
    title: str
    path: Path

    @classmethod
    def bundled(cls, title: str, file_name: str) -> Sample:
        return cls(title, _SAMPLES / file_name)

    @classmethod
    def original(cls, title: str, path_in_fixtures: str) -> Sample:
        """A deck that has its report's printout beside it."""
        return cls(title, FIXTURES / path_in_fixtures)


@dataclass(frozen=True)
class Tolerance:
    """A figure is right within `units` of its last place, or `absolute`, or `relative` of itself.

    `noise_under` gives headings, each with the rounding noise of the long figures under it, where that
    does not scale with the figures themselves.
    """

    units: float = 1
    absolute: float = 0
    relative: float = 0
    noise_under: tuple[tuple[str, float], ...] = ()

    def widened(self, absolute: float, relative: float) -> Tolerance:
        return replace(self, absolute=max(self.absolute, absolute), relative=max(self.relative, relative))


class Job:
    """One run in progress: the printer, and the parts of the result."""

    def __init__(
        self,
        options: Options,
        machine: Machine,
        progress: Progress | None = None,
        tell: Callable[[str], object] | None = None,
    ) -> None:
        self.options = options
        self.printer = Printer(machine)
        self.problems = Problems()
        self.cases: list[Case] = []
        self.punched: Punched | None = None
        self.offers: list[Offer] = []
        # Why the run does not meet a requirement of the user's, such as a pass. The exit status is then 1.
        self.unmet = ""
        self._progress, self._tell = progress, tell
        self._part, self._parts = 0, 1

    def new_case(self, title: str = "") -> Case:
        self.cases.append(Case(title.strip()))
        return self.cases[-1]

    def warn(self, place: Place, message: str, *, kind: str = "") -> None:
        self.problems.warn(place, message, kind=kind)

    def expect(self, *, seconds: float = 0, memory_bytes: float = 0) -> None:
        """Call before work that may be long or large, with rough figures, so that the user hears in time."""
        needs = [duration(seconds, digits=1)] if seconds >= _LONG_S else []
        needs += [f"{memory_bytes / 1e9:.0f} GB of memory"] if memory_bytes >= _LARGE_BYTES else []
        if needs and self._tell:
            self._tell(f"this run will need about {' and '.join(needs)}")

    def progress(self, share_done: float) -> None:
        """Call several times a second in a long run: it is also where a run is cancelled."""
        if self._progress:
            self._progress((self._part + share_done) / self._parts)

    def each(self, parts: Sequence[Input]) -> Iterator[Input]:
        """Go through cases; within each, `progress` takes the share done of that case alone."""
        for index, part in enumerate(parts):
            self._part, self._parts = index, len(parts)
            self.progress(0)
            yield part
        self._part, self._parts = 0, 1


@dataclass(frozen=True)
class Program(Generic[Input]):
    """`read` turns a deck into plain input, quickly; `run` computes, and may raise DeckError.

    The first of the `samples` is what `magdeck new` prints. `csv_help` describes the program's CSV
    input, if it takes one. `alternatives` are the programs that run the same input.
    """

    name: str
    summary: str
    source: str
    _: KW_ONLY
    read: Callable[[DeckReader], Input]
    run: Callable[[Input, Job], None]
    samples: tuple[Sample, ...]
    layouts: tuple[Layout, ...] = ()
    # The cards that the editor can add and remove, the innermost group first.
    groups: tuple[Group, ...] = ()
    components: tuple[Components, ...] = ()
    csv_help: str = ""
    # What the program takes besides decks, so that such a file is known without its name.
    file_kinds: tuple[FileKind, ...] = ()
    settings: tuple[Setting[Any], ...] = ()
    alternatives: tuple[str, ...] = ()
    machine: Machine = "ibm"
    tolerance: Tolerance = Tolerance()
    # The printer maps, which are compared by column. Plots by `printer_plot` need no mention.
    pictures: tuple[Picture, ...] = ()
