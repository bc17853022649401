"""One case of the programs that analyse a tape: SA1024, SA2024 and SA3024."""

from __future__ import annotations

from dataclasses import dataclass

from ....core.harmonics import Grid
from ....core.harmonics.units import Array
from ...cards.deck_reader import DeckReader
from ...cards.field_map import CardValues
from ...cards.layout import Field, Layout
from .cards import check_degree, grid_of
from .tape import Tape, TapeSource


@dataclass(frozen=True)
class Measurement:
    opening: CardValues
    sphere: CardValues
    grid: Grid
    prints_curves: bool
    tape: Tape

    def field_gamma(self) -> Array:
        signal = self.sphere.layout.fields[1]
        return self.tape.field_gamma(self.sphere.real(signal))


def read_measurements(
    reader: DeckReader, layouts: tuple[Layout, ...], degree: Field | None = None
) -> list[Measurement]:
    """`layouts` are the opening, sphere, print and tape cards."""
    opening_layout, sphere_layout, print_layout, tape_layout = layouts
    tapes = TapeSource(reader, tape_layout)

    def read_case(opening: CardValues) -> Measurement | None:
        sphere = reader.read(sphere_layout)
        grid = grid_of(opening, sphere)
        check_degree(opening, grid, degree)
        prints_curves = reader.read(print_layout).integer(print_layout.fields[0]) != 0
        tape = tapes.next_tape(opening)
        if grid and tape:
            tapes.check_radius(tape, grid.radius_in)
        return Measurement(opening, sphere, grid, prints_curves, tape) if grid and tape else None

    return reader.cases(opening_layout, read_case)
