"""The cards that describe a system of multipole magnets and its errors, for SA4024 and SA5024."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ....core.harmonics import Grid, Multipole, RandomStream, simulate
from ....core.harmonics.units import Array
from ...cards.deck_reader import DeckReader
from ...cards.field_map import CannotFollowError, CardValues
from ...cards.layout import Field, Layout
from ...fortran.formats import Format
from ...output.printer import Printer
from ...problems import Kind
from ...program import Progress
from .cards import HIGHEST_DEGREE, N0, PY, R1, grid_of

# Grid points times coefficients, which is about a minute's work.
MOST_TERMS = 2_000_000_000

EG = Field("EG", "largest random error of a reading", "gamma")
EA = Field("EA", "largest random error of an angle", "deg")
ED = Field("ED", "constant offset of the readings, which shows as a monopole", "gamma")
F9 = Field("F9", "FORMAT of the coefficient cards, such as (1H ,7E10.4)")
NN = Field("NN", "degree of the magnets: 1 for dipoles, 2 for quadrupoles, ...", low=1, high=HIGHEST_DEGREE)
NM = Field("NM", "number of magnets of that degree", low=1)
PX, PY_POSITION, PZ = (Field(f"P({n})", f"{axis} of the magnet", "in") for n, axis in enumerate("xyz", 1))
A = Field("A", "cosine coefficients from order 0; a dipole's are DZ and DX", "gauss-cm^(NN+2)")
B = Field("B", "sine coefficients from order 1; a dipole's is DY", "gauss-cm^(NN+2)")

SPHERE = Layout("sphere and errors", "(5F8.4)", (R1, EG, EA, ED, PY))
FORMAT = Layout("format", "(A70)", (F9,))
GROUP = Layout("magnet group", "(2I5)", (NN, NM), when="one for each group, followed by its magnets")
POSITION = Layout("position", "(3F8.4)", (PX, PY_POSITION, PZ), when="for each magnet")
COSINES = Layout("A coefficients", "(7E10.4)", each=(A,), when="NN + 1 values for each magnet, under F9")
SINES = Layout("B coefficients", "(7E10.4)", each=(B,), when="NN values for each magnet, under F9")
LAYOUTS = (SPHERE, FORMAT, GROUP, POSITION, COSINES, SINES)


def group_count_field(name: str) -> Field:
    return Field(name, "number of magnet groups, each of one degree", low=1)


@dataclass(frozen=True)
class MagnetSystem:
    """One case of SA4024 or SA5024."""

    opening: CardValues
    sphere: CardValues
    grid: Grid
    coefficient_format: Format
    groups: list[list[Multipole]]

    @property
    def magnets(self) -> list[Multipole]:
        return [magnet for group in self.groups for magnet in group]

    def dipole(self) -> Array:
        total: Array = np.sum([magnet.dipole() for magnet in self.magnets], axis=0)
        return total

    def measure(self, stream: RandomStream, progress: Progress | None = None) -> Array:
        return simulate(
            self.magnets,
            self.grid,
            field_error_gamma=self.sphere.real(EG),
            angle_error_deg=self.sphere.real(EA),
            offset_gamma=self.sphere.real(ED),
            stream=stream,
            progress=progress,
        )

    def print_input(self, printer: Printer) -> None:
        printer.namelist("NAM", self.opening.by_name() | self.sphere.by_name())
        coefficients = self.coefficient_format
        printer.line(f"F9 = {coefficients.text}", "0")
        first_data = coefficients.first_pass[0].data
        has_control_column = not first_data or first_data[0].start > 0
        for group in self.groups:
            counts = f"{group[0].degree:3d} {len(group):2d}"
            printer.line(f"POSITION VECTOR AND COEFFICIENTS FOR NN & NM = {counts} ARE --", "1")
            for magnet in group:
                printer.write(POSITION.format, *magnet.position_in, control=False)
                printer.write(coefficients, *magnet.cosine, control=has_control_column)
                printer.write(coefficients, *magnet.sine, control=has_control_column)


def read_magnet_system(reader: DeckReader, opening: CardValues, group_count: Field) -> MagnetSystem | None:
    """The cards after the opening one. None if the grid is bad."""
    sphere = reader.read(SPHERE)
    grid = grid_of(opening, sphere)
    coefficient_format = reader.deck_format(reader.read(FORMAT), F9, "EFDG")
    groups = []
    for _ in range(opening.count(group_count)):
        group = reader.read(GROUP)
        degree, count = group.count(NN), group.count(NM)
        groups.append([_read_magnet(reader, degree, coefficient_format, grid) for _ in range(count)])
    if grid is None:
        return None
    system = MagnetSystem(opening, sphere, grid, coefficient_format, groups)
    reader.work += grid.curves * grid.points * sum(magnet.degree + 4 for magnet in system.magnets)
    if reader.work > MOST_TERMS:
        opening.error(
            N0,
            f"grid points times coefficients come to more than the limit of {MOST_TERMS:,}",
            kind=Kind.PAST_LIMIT,
        )
        raise CannotFollowError
    return system


def _read_magnet(reader: DeckReader, degree: int, coefficient_format: Format, grid: Grid | None) -> Multipole:
    position = reader.read(POSITION)
    if grid and position.sound:
        _check_position(position, grid)
    cosine = reader.read(COSINES, degree + 1, format=coefficient_format).rows().ravel()
    sine = reader.read(SINES, degree, format=coefficient_format).rows().ravel()
    x, y, z = position.reals().tolist()
    return Multipole(cosine, sine, (x, y, z))


def _check_position(position: CardValues, grid: Grid) -> None:
    where = position.reals() / grid.radius_in
    reach = float(np.linalg.norm(where))
    # A position has only six or seven digits on its card.
    closeness = 1e-5
    if abs(reach - 1) < closeness:
        distances = np.linalg.norm(grid.directions() - where, axis=-1)
        curve, point = np.unravel_index(distances.argmin(), distances.shape)
        if distances[curve, point] < closeness:
            position.error(
                PX,
                f"this magnet is on a measuring point (curve {curve + 1}, point {point + 1}), where its "
                f"field is infinite; put it inside the sphere of R1 = {grid.radius_in:g} in",
            )
    if reach >= 1:
        position.warn(
            PX,
            f"this magnet is {reach * grid.radius_in:.6g} in from the centre, outside the sphere of R1 = "
            f"{grid.radius_in:g} in; the analysis finds the moments of magnets inside it only",
        )
