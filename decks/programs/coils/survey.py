"""The data sets of TABLE and PLOT: coils with a grid of points, and the field on that grid."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from ....core.coils import Iron, WireField, force_on_iron, wire_field
from ....core.coils.summation import WORTH_COMPILING, points_in_a_batch
from ....core.coils.wires import Array
from ...cards.deck_reader import MOST_CASES, DeckReader
from ...cards.field_map import CardValues
from ...cards.groups import Cases
from ...cards.layout import Field, Layout
from ...output.digits import percent, rounded, vector
from ...output.result import Case
from ...problems import MOST_OF_A_KIND, counted
from ...program import Job
from . import cards
from .cards import INPOPT, LM, CoilSet, length_field

MOST_POINTS = 10_000_000
FORCE_UNIT = "lbf/in³"

INM = Field("INM", "number of data sets", low=1, high=MOST_CASES)
_COUNTS = tuple(
    Field(name, f"number of points along {axis}", low=1, high=9_999)
    for name, axis in zip(("IM", "JM", "KM"), "xyz", strict=True)
)
_STEPS = tuple(length_field(f"D{axis}", f"step in {axis.lower()}") for axis in "XYZ")
_FIRSTS = tuple(length_field(f"{axis}(1)", f"first {axis.lower()}") for axis in "XYZ")
IM, JM, _ = _COUNTS
GRID_POINT_FIELDS = (*_COUNTS, *_STEPS, *_FIRSTS)

CONSTANTS = Layout("constants", "(F5.3,F9.2,2F12.11,2I5)", (*cards.IRON_FIELDS, INM, INPOPT))
GRID = Layout(
    "grid",
    "(4I4,6F8.4)",
    (*_COUNTS, LM, *_STEPS, *_FIRSTS),
    when="each data set starts at its title; if INPOPT is 2, later ones start at the loop currents",
)
LAYOUTS = (CONSTANTS, cards.TITLE, GRID, *cards.WIRE_LAYOUTS)
GROUPS = (*cards.WIRE_GROUPS, Cases("data set", INM, cards.LOOP_CURRENTS))


@dataclass(frozen=True)
class DataSet:
    coils: CoilSet
    grid: CardValues

    @property
    def shape(self) -> tuple[int, int, int]:
        """Points along y, x and z: the listings' loops, from the outermost in."""
        along_x, along_y, along_z = (self.grid.integer(count) for count in _COUNTS)
        return along_y, along_x, along_z

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    def axes_in(self) -> list[Array]:
        """The x, y and z values, stepped in decimal so that 0.3 - 3 × 0.1 is on the axis."""
        axes = []
        for count, step_field, first_field in zip(_COUNTS, _STEPS, _FIRSTS, strict=True):
            first, step = (Decimal(repr(self.grid.real(field))) for field in (first_field, step_field))
            axes.append(np.array([float(first + n * step) for n in range(self.grid.integer(count))]) + 0.0)
        return axes

    @property
    def central(self) -> int:
        """The index of the point that is nearest the origin."""
        x, y, z = (int(np.abs(axis).argmin()) for axis in self.axes_in())
        return int(np.ravel_multi_index((y, x, z), self.shape))

    def batches(self) -> Iterator[tuple[slice, Array]]:
        """The points in the order of the printout, so many at a time."""
        x, y, z = self.axes_in()
        step = points_in_a_batch(len(self.coils.wires))
        for start in range(0, self.size, step):
            stop = min(start + step, self.size)
            along_y, along_x, along_z = np.unravel_index(np.arange(start, stop), self.shape)
            yield slice(start, stop), np.array([x[along_x], y[along_y], z[along_z]]).T


@dataclass(frozen=True)
class Survey:
    """`constants` are DA, AMS, XKT and XMU as the card has them."""

    iron: Iron
    permeability_h_per_m: float
    constants: list[float]
    data_sets: list[DataSet]
    is_worth_compiling: bool


def read_survey(reader: DeckReader) -> Survey:
    constants = reader.read(CONSTANTS)
    option = constants.count(INPOPT)
    data_sets: list[DataSet] = []
    for number in range(constants.count(INM)):
        reader.begin_case()
        if option == 1 or number == 0:
            title, grid = reader.read(cards.TITLE), reader.read(GRID)
            _check_grid(reader, grid, uses=1 if option == 1 else constants.count(INM))
            wire_cards = cards.read_wire_cards(reader, grid, option)
        data_sets.append(DataSet(cards.read_currents(reader, title, wire_cards), grid))
    cards.refuse_lost_fields(reader)
    pairs = sum(data_set.size * len(data_set.coils.wires) for data_set in data_sets)
    iron, permeability = cards.iron_of(constants), cards.permeability_of(constants)
    given = [constants.real(field) for field in cards.IRON_FIELDS]
    return Survey(iron, permeability, given, data_sets, pairs >= WORTH_COMPILING)


def _check_grid(reader: DeckReader, grid: CardValues, uses: int) -> None:
    if not grid.sound:
        return
    reader.work += uses * math.prod(grid.integer(count) for count in _COUNTS)
    if reader.work > MOST_POINTS:
        message = f"IM × JM × KM brings the deck to {reader.work:,} points; the limit is {MOST_POINTS:,}"
        reader.give_up(grid.place(IM), message)
    for count, step in zip(_COUNTS, _STEPS, strict=True):
        if grid.integer(count) > 1 and grid.real(step) == 0:
            grid.warn(step, f"{step.name} is 0, so all {grid.integer(count)} points along it are the same")


def survey_columns(
    survey: Survey, data_set: DataSet, job: Job, columns_of: Callable[[WireField, Array], list[Array]]
) -> Array:
    """x, y, z and the caller's columns of field and force, as `[column, point]`; NaN on a wire."""
    columns = np.empty((0, 0))
    for span, points_in in data_set.batches():
        field = wire_field(
            data_set.coils.wires,
            points_in,
            permeability_h_per_m=survey.permeability_h_per_m,
            compiled=survey.is_worth_compiling,
        )
        batch = [*points_in.T, *columns_of(field, force_on_iron(survey.iron, field))]
        if span.start == 0:
            columns = np.empty((len(batch), data_set.size))
        for column, values in zip(columns, batch, strict=True):
            column[span] = values
        job.progress(span.stop / data_set.size)
    return columns


def add_summary(
    job: Job,
    case: Case,
    survey: Survey,
    data_set: DataSet,
    points_in: Array,
    strength_gauss: Array,
    force: Array,
) -> None:
    """Also warns about points on a wire. `points_in` and `force` are `[axis, point]`."""
    on_wires, central = np.flatnonzero(np.isnan(strength_gauss)), data_set.central
    saturated = np.count_nonzero(strength_gauss > survey.iron.saturating_field_gauss)
    least, centre, greatest = (
        np.fmin.reduce(strength_gauss),
        strength_gauss[central],
        np.fmax.reduce(strength_gauss),
    )
    # A field that is zero by symmetry is rounding noise, and no measure for the rest.
    centre = 0.0 if centre < 1e-12 * greatest else centre
    spread = max(greatest - centre, centre - least) / (centre or np.nan)
    case.add_value("wires", len(data_set.coils.wires))
    case.add_value("points", data_set.size)
    case.add_value("points_on_wires", len(on_wires))
    case.add_value("points_saturated", saturated, label="Points where the iron is saturated")
    case.add_value("centre", points_in[:, central], "in", label="Centre: the point nearest the origin")
    case.add_value("centre_field", centre, "gauss", label="Field at the centre", answer=True)
    case.add_value("centre_force", force[:, central], FORCE_UNIT, label="Force at the centre", answer=True)
    case.add_value(
        "field_spread", 100 * spread, "%", label="Greatest change of field from the centre", answer=True
    )
    case.add_value("least_field", least, "gauss")
    case.add_value("greatest_field", greatest, "gauss")
    case.summarise("Centre field", f"{rounded(centre, 'gauss')} at {vector(points_in[:, central], 'in')}")
    if data_set.size > 1:
        change = f", up to {percent(spread)} from that" if np.isfinite(spread) else ""
        extremes = f"{rounded(least if least >= 1e-12 * greatest else 0)} to {rounded(greatest, 'gauss')}"
        case.summarise("Spread", f"{extremes} over {counted(data_set.size, 'point')}{change}")
    pull = np.where(
        np.abs(force[:, central]) < 1e-12 * np.fmax.reduce(np.abs(force), None), 0, force[:, central]
    )
    case.summarise("Centre force", f"{vector(pull, FORCE_UNIT)} of iron")
    case.summarise("Iron", f"saturated at {saturated:,} of {counted(data_set.size, 'point')}")
    if len(on_wires):
        case.summarise(
            "On wires", f"{counted(len(on_wires), 'point has', 'points have')} no value", concern=True
        )
    first_points = {
        data_set.coils.place_nearest(point): point
        for point in points_in[:, on_wires[:MOST_OF_A_KIND]].T[::-1]
    }
    for place, (x, y, z) in sorted(first_points.items(), key=lambda item: item[0]):
        job.warn(
            place,
            f"the point ({x:g}, {y:g}, {z:g}) is on {place.field}, where the field has no value; it is "
            f"marked ({counted(len(on_wires), 'point')} on wires in this data set)",
            kind="on a wire",
        )
