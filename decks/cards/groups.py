"""How a program says which of its cards repeat, so that they can be added, duplicated and removed."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from .layout import Field, Layout


@dataclass(frozen=True)
class Block:
    """Cards that come `count` times, such as a magnet's. Each begins with the first of its `layouts`.

    `named_by` is a field of other cards that holds a member's number, as a coil's does its circuit's.
    """

    noun: str
    count: Field
    layouts: tuple[Layout, ...]
    named_by: Field | None = None


@dataclass(frozen=True)
class Rows:
    """The repeats of a layout's `each`, such as wires or points, of which there are `count`.

    One member is `size` rows of the first layout, and one row of each of the others. `count` counts
    those rows; but if a field gives the size, as for a tape's curves, it counts the members.
    """

    noun: str
    count: Field
    layouts: tuple[Layout, ...]
    size: int | Field = 1


@dataclass(frozen=True)
class Cases:
    """Whole cases, up to a stop card or else `count` of them.

    If a case has a card of the layout `start`, the cards before it serve all the cases.
    """

    noun: str = "case"
    count: Field | None = None
    start: Layout | None = None


@dataclass(frozen=True)
class Extra:
    """Cards that are there only if `count` is not 0, such as a boom's. New ones come from a sample."""

    noun: str
    count: Field
    layouts: tuple[Layout, ...]


Group = Block | Rows | Cases | Extra


def step_of(group: Group) -> int:
    """What one member adds to the count."""
    return group.size if isinstance(group, Rows) and isinstance(group.size, int) else 1


@dataclass(frozen=True)
class Components:
    """`describe` gives a repeated field's meaning and unit, from the value of `source` and the subscript."""

    field: Field
    source: Field
    describe: Callable[[int, int], tuple[str, str]]
