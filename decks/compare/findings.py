"""What a comparison finds."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from ..problems import counted
from .align import Pair
from .errata import Erratum

Kind = Literal[
    "figure", "word", "picture", "misread", "missing line", "extra line",
    "erratum", "noise", "unchecked", "set aside",
]  # fmt: skip


class Difference(NamedTuple):
    """Lines and columns count from 1. What has no twin gives the line after which it would be.

    A "missing line" is in the original only, an "extra line" in the computed printout only.
    """

    kind: Kind
    line: int
    computed_line: int
    original: str
    computed: str
    allowance: float = 0
    column: int = 1
    computed_column: int = 1
    note: str = ""


@dataclass
class Counts:
    """`matches` are figures and `cells` the symbols of pictures; nothing is in two counts."""

    matches: int = 0
    cells: int = 0
    errata: int = 0
    noise: int = 0
    unchecked: int = 0
    set_aside: int = 0
    misreads: int = 0
    real_differences: int = 0

    def __add__(self, other: Counts) -> Counts:
        return Counts(**{name: count + getattr(other, name) for name, count in vars(self).items()})

    def __str__(self) -> str:
        parts = (
            counted(self.matches, "figure matches", "figures match"),
            counted(self.errata, "known erratum", "known errata"),
            self.cells and counted(self.cells, "picture cell matches", "picture cells match"),
            self.noise and f"{self.noise:,} rounding noise",
            self.unchecked and f"{self.unchecked:,} unchecked",
            self.set_aside and f"{self.set_aside:,} set aside",
            self.misreads and counted(self.misreads, "likely misread"),
            counted(self.real_differences, "other difference" if self.misreads else "difference"),
        )
        return ", ".join(part for part in parts if part)


@dataclass
class Comparison:
    """`rows` are the line numbers that stand side by side; None where a line has no twin.

    `original_lines` are the original's as they look on paper, and `picture_lines` the numbers of the computed
    lines that are pictures. `lined_up` counts the computed figures that a scan has a likely twin for, and is
    None for what is not a scan. `is_bundled` marks one of the reports' own printouts, or a copy of one.
    """

    matches: int = 0
    cells: int = 0
    errata: list[Difference] = field(default_factory=list)
    noise: list[Difference] = field(default_factory=list)
    unchecked: list[Difference] = field(default_factory=list)
    set_aside: list[Difference] = field(default_factory=list)
    differences: list[Difference] = field(default_factory=list)
    unused_errata: list[Erratum] = field(default_factory=list)
    lined_up: int | None = None
    is_bundled: bool = False
    rows: list[Pair] = field(default_factory=list, repr=False)
    picture_lines: frozenset[int] = field(default=frozenset(), repr=False)
    original_lines: Sequence[str] = field(default=(), repr=False)

    def add(self, found: Difference) -> None:
        apart = {
            "erratum": self.errata,
            "noise": self.noise,
            "unchecked": self.unchecked,
            "set aside": self.set_aside,
        }
        apart.get(found.kind, self.differences).append(found)

    @property
    def passed(self) -> bool:
        """With no figure that matches there is no evidence, and so no pass."""
        return self.matches > 0 and not self.differences

    @property
    def is_from_paper(self) -> bool:
        """Whether the printout is known to be. Any other file may be a saved run."""
        return self.is_bundled or bool(self.errata) or self.lined_up is not None

    @property
    def other(self) -> str:
        """What to call the printout."""
        return "original" if self.is_from_paper else "baseline"

    @property
    def apart(self) -> list[Difference]:
        """What is neither a match nor a difference."""
        return self.errata + self.noise + self.unchecked + self.set_aside

    @property
    def misreads(self) -> list[Difference]:
        return [found for found in self.differences if found.kind == "misread"]

    @property
    def counts(self) -> Counts:
        apart = map(len, (self.errata, self.noise, self.unchecked, self.set_aside))
        misreads = len(self.misreads)
        return Counts(self.matches, self.cells, *(*apart, misreads, len(self.differences) - misreads))

    @property
    def summary(self) -> str:
        lacks_evidence = not (self.passed or self.differences)
        return (
            f"{self.counts}" + "; with no figure that matches, nothing is shown to be right" * lacks_evidence
        )
