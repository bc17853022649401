"""A sphere of measurements from a CSV, in place of a tape: tilt, turntable angle and field."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ....core.harmonics.units import Array
from ...csv_input.fields import FROM_THE_CENTRE, OUTWARD, hold_to_words, refuse_background_columns
from ...csv_input.headings import DEGREES, METRES, NANOTESLA
from ...csv_input.scaling import check_scaling_columns
from ...csv_input.table import Column, CsvTable, Quantity, read_csv
from ...deck import Deck
from ...options import Options
from ...problems import DeckError, Problems, counted
from ...slips import Cell

TILT = Quantity("Tilt", ("longitude", "phi"), DEGREES)
TURNTABLE = Quantity(
    "Turntable", ("colatitude", "theta", "rotation", "table", "angle"), DEGREES, loose_names=("position",)
)
FIELD = Quantity("Field", ("b", "br", "bn", "bx", "f", "reading"), NANOTESLA)
RADIUS = Quantity("Radius", ("r", "distance", "dist"), METRES, loose_names=("range",))
RUN = Quantity("Run", ("case", "set"))

# Radians to three decimals are within 0.03°.
_ON_THE_GRID_DEG = 0.06
# 96 in may be written as 2.44 m. The dipole is then uncertain by three times this.
_SAME_RADIUS = 0.001


class SphereCsv:
    """The file's data sets: one for each run, in their order, or one in all."""

    def __init__(self, deck: Deck, problems: Problems, options: Options) -> None:
        table = self._csv = read_csv(deck, problems, (TILT, TURNTABLE, FIELD), (RADIUS, RUN), options=options)
        refuse_background_columns(table, "subtract it if need be, and delete the column")
        check_scaling_columns(table)
        hold_to_words(table, table.column(FIELD), OUTWARD | {"r", "x", "n"}, "the field's outward component")
        self._radius_in: Array | None = None
        if radius := table.optional_column(RADIUS):
            words = FROM_THE_CENTRE | {"radial", "sphere", "measurement"}
            hold_to_words(table, radius, words, "the distance from the body's centre to the probe")
            self._radius_in = table.numbers(radius) / METRES["in"]
        self._tilt_deg, self._turn_deg, self._gamma = (
            table.numbers(table.column(quantity)) for quantity in (TILT, TURNTABLE, FIELD)
        )
        run = table.optional_column(RUN)
        sets: dict[str, list[int]] = {}
        for row, name in enumerate(table.texts(run) if run else [""] * len(table)):
            sets.setdefault(name, []).append(row)
            if run and not name:
                table.error(row, run, "where the run must be named")
        self._sets = list(sets.values())

    def __len__(self) -> int:
        return len(self._sets)

    def check_radius(self, index: int, radius_in: float) -> None:
        """Records the first row of a data set whose radius, if the file gives one, is not the deck's."""
        if self._radius_in is None:
            return
        rows = np.array(self._sets[index])
        column = self._csv.column(RADIUS)
        for row in rows[np.abs(self._radius_in[rows] - radius_in) > _SAME_RADIUS * radius_in][:1].tolist():
            stated = f"{radius_in:g} in"
            if column.unit != "in":
                stated += f" ({radius_in * METRES['in'] / METRES[column.unit]:.6g} {column.unit})"
            self._csv.error(row, column, f"but the deck's R1 is {stated}; correct the one that is wrong")

    def cell(self, row: int) -> Cell:
        column = self._csv.column(FIELD)
        return Cell(self._csv.place(row, column), self._csv.describe(row, column), NANOTESLA[column.unit])

    def on_grid(self, index: int, curves: int, points: int) -> tuple[Array, NDArray[np.intp]]:
        """One data set's field in gammas on the deck's grid, and each reading's row.

        Records the rows that do not fit the grid.
        """
        table, rows = self._csv, np.array(self._sets[index])
        tilt, turntable = table.column(TILT), table.column(TURNTABLE)
        tilt_step, turn_step = 180 / curves, 360 / (points - 1)
        turn_deg = self._turn_deg[rows]
        turn_deg = np.where(turn_deg < -_ON_THE_GRID_DEG, turn_deg + 360, turn_deg)
        errors_before = table.problems.error_count
        curve = _steps(table, rows, tilt, self._tilt_deg[rows], tilt_step, curves, f"N0 = {curves}")
        point = _steps(table, rows, turntable, turn_deg, turn_step, points, f"N1 = {points}")
        row_at = np.full((curves, points), -1)
        if table.problems.error_count > errors_before or min(curve.min(), point.min()) < 0:
            return np.full(row_at.shape, np.nan), row_at
        first = np.unique(curve * points + point, return_index=True)[1]
        row_at[curve[first], point[first]] = rows[first]
        is_repeat = np.isin(np.arange(len(table)), np.delete(rows, first))
        table.refuse(
            is_repeat, turntable, "which an earlier row has at this tilt too; name repeats under 'Run'"
        )
        # 0° and 360° are one place, so either may stand for both.
        row_at[:, [0, -1]] = np.where(row_at[:, [0, -1]] < 0, row_at[:, [-1, 0]], row_at[:, [0, -1]])
        if (missing := np.argwhere(row_at[:, :-1] < 0)).size:
            raise DeckError.at(
                table.place(int(rows[0]), tilt),
                f"the data set from row {table.lines[rows[0]].card} lacks {counted(len(missing), 'reading')} "
                f"of the deck's {curves} x {points} grid, first at tilt {missing[0, 0] * tilt_step:g} and "
                f"turntable angle {missing[0, 1] * turn_step:g} degrees; the analysis needs them all",
            )
        return np.asarray(self._gamma[row_at]), row_at


def _steps(
    table: CsvTable,
    rows: NDArray[np.intp],
    column: Column,
    angle_deg: Array,
    step_deg: float,
    count: int,
    why: str,
) -> NDArray[np.intp]:
    """Which of `count` even steps each angle is at; -1 if none, or if its cell could not be read."""
    steps = np.rint(angle_deg / step_deg)
    fits = (np.abs(angle_deg - steps * step_deg) <= _ON_THE_GRID_DEG) & (steps >= 0) & (steps < count)
    grid = f"every {step_deg:.6g} degrees from 0 to {(count - 1) * step_deg:.6g}"
    table.refuse(np.isin(np.arange(len(table)), rows[~fits]), column, f"but the deck's {why} means {grid}")
    return np.where(fits, steps, -1).astype(np.intp)
