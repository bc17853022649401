"""The cards that describe a system of multipole magnets and its errors, for SA4024 and SA5024."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import dataclass
from functools import partial

import numpy as np

from ....core.harmonics import Grid, Multipole, RandomStream, simulate
from ....core.harmonics.units import Array
from ...cards.deck_reader import DeckReader
from ...cards.field_map import CannotFollowError, CardValues
from ...cards.groups import Block, Cases, Components, Group
from ...cards.layout import Field, Layout, Usual
from ...fortran.formats import Format
from ...output.deferred import Deferred
from ...output.printer import Printer
from ...problems import Kind
from ...program import Job, Progress
from .cards import HIGHEST_DEGREE, N0, N1, PY, R1, grid_of, plot_flag
from .curves import Curves
from .report import MOMENT_UNIT

# Grid points times coefficients, which is two or three minutes' work.
MOST_TERMS = 2_000_000_000
_MOST_POINTS_KEPT = 2000

EG = Field("EG", "largest random error of a reading", "gamma")
EA = Field("EA", "largest random error of an angle", "deg", usual=Usual(high=20))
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


NH, IP = group_count_field("NH"), plot_flag("IP")
SIMULATION_GRID = Layout("grid", "(4I5)", (N0, N1, NH, IP))


def groups_counted_by(count: Field) -> tuple[Group, ...]:
    magnet = POSITION, COSINES, SINES
    return Block("magnet", NM, magnet), Block("magnet group", count, (GROUP, *magnet)), Cases()


def _coefficient(kind: str, degree: int, order: int) -> tuple[str, str]:
    if degree == 1:
        return f"{'y' if kind == 'sine' else 'zx'[order % 2]} component of the dipole", MOMENT_UNIT
    return f"{kind} coefficient of degree {degree} and order {order}", f"gauss-cm^{degree + 2}"


COMPONENTS = (
    Components(A, NN, lambda degree, subscript: _coefficient("cosine", degree, subscript - 1)),
    Components(B, NN, lambda degree, subscript: _coefficient("sine", degree, subscript)),
)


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

    @property
    def terms(self) -> int:
        """Grid points times coefficients, which the work goes with."""
        return self.grid.curves * self.grid.points * sum(magnet.degree + 4 for magnet in self.magnets)

    def dipole(self) -> Array:
        total: Array = np.sum([magnet.dipole() for magnet in self.magnets], axis=0)
        return total

    def measure(self, stream: RandomStream, progress: Progress) -> tuple[Array, Curves]:
        """The field in gammas, and the same to keep: a large one is not kept, but simulated again if read."""
        simulation = partial(
            simulate,
            self.magnets,
            self.grid,
            field_error_gamma=self.sphere.real(EG),
            angle_error_deg=self.sphere.real(EA),
            offset_gamma=self.sphere.real(ED),
        )
        again = partial(_repeated, simulation, copy(stream))
        field_gamma = simulation(stream=stream, progress=progress)
        is_small = field_gamma.size <= _MOST_POINTS_KEPT
        return field_gamma, field_gamma if is_small else Deferred(self.grid.curves, again)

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


def _repeated(simulation: Callable[..., Array], stream: RandomStream) -> Array:
    return simulation(stream=copy(stream))


def forecast(job: Job, systems: Sequence[MagnetSystem], is_printed: Callable[[MagnetSystem], bool]) -> None:
    """The costs of a point were measured on the machine of docs/performance.md."""
    terms = sum(system.terms for system in systems)
    printed = sum(system.grid.curves * system.grid.points for system in systems if is_printed(system))
    job.expect(seconds=70e-9 * terms + 3e-6 * printed, memory_bytes=35 * printed)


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
    reader.work += system.terms
    if reader.work > MOST_TERMS:
        opening.error(
            N0,
            f"grid points times coefficients come to more than the limit of {MOST_TERMS:,}"
            + ", with the cases before this one; split the deck" * (system.terms <= MOST_TERMS),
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
