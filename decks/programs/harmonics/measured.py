"""One case of the programs that analyse a tape: SA1024, SA2024 and SA3024."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ....core.harmonics import Grid, analyse
from ....core.harmonics.units import Array
from ...cards.deck_reader import DeckReader
from ...cards.field_map import CardValues
from ...cards.layout import Field, Layout
from .cards import IW, check_degree, grid_of
from .closure import check_closure
from .stray_readings import mended
from .tape import Tape, TapeSource


@dataclass(frozen=True)
class Measurement:
    """`in_doubt` marks the readings that do not fit their neighbours."""

    opening: CardValues
    sphere: CardValues
    grid: Grid
    prints_curves: bool
    tape: Tape
    in_doubt: NDArray[np.bool_] | None = None

    @property
    def is_exact(self) -> bool:
        """Only SA3024 has the exact scheme of integration."""
        return IW in self.opening.layout.fields and self.opening.integer(IW) == 0

    def field_gamma(self) -> Array:
        signal = self.sphere.layout.fields[1]
        return self.tape.field_gamma(self.sphere.real(signal))

    def dipole(self) -> Array:
        return analyse(self.field_gamma(), self.grid, 1, exact=self.is_exact)[1].dipole()

    def checked(self, reader: DeckReader) -> Measurement:
        """Warn of readings that fit neither their neighbours nor the grid."""
        tape = likely = self.tape
        if not reader.is_trial and not reader.problems.error_count:
            likely = mended(reader, tape, self.grid, lambda tried: replace(self, tape=tried).dipole())
        if tape.cards and tape.cards.sound:
            check_closure(tape.cards, likely.readings)
        return replace(self, in_doubt=likely.readings != tape.readings)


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
        if not (grid and tape):
            return None
        tapes.check_radius(tape, grid.radius_in)
        return Measurement(opening, sphere, grid, prints_curves, tape).checked(reader)

    return reader.cases(opening_layout, read_case)
