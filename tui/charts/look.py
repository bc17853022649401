"""The room and the means that a chart is drawn with."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

from ...decks.output.colours import ON_DARK, ON_LIGHT, Palette


@dataclass(frozen=True)
class Look:
    """`printer` asks for the line-printer form; `hidden` holds the indexes of series to leave out.

    A chart is not `titled` where a caption names it, and keeps room for a cursor's `readings` if asked.
    """

    width: int
    height: int
    colour: bool = False
    ascii_only: bool = False
    printer: bool = False
    hidden: Collection[int] = ()
    dark: bool = True
    titled: bool = True
    readings: bool = False

    @property
    def palette(self) -> Palette:
        return ON_DARK if self.dark else ON_LIGHT
