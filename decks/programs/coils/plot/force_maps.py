"""PLOT's legends and its three maps of each plane."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .....core.coils.wires import Array
from ....output.pictures import Picture
from ....output.plots import MapPlot
from ....output.printer import Printer
from ....output.result import Case
from ....problems import counted
from ....program import Job
from ..listing import FOUR_BLANK_LINES, NEW_PAGE, THREE_BLANK_LINES, print_title, print_totals
from ..survey import DataSet
from .printed_map import PrintedMap, RowPattern, alphabet_of
from .symbols import Key, Scale

_SATURATION_LINE_WIDTH = 1.05
_ROW_OF_DOTS = " ".join("." * 62)

# A map runs from its row of dots to a footnote, or to the heading of the next map or data set.
PICTURE = Picture(r"(\. *){20,}", "DENOTES|PLOT OF|INPUT DATA")


@dataclass(frozen=True)
class Quantity:
    """`heading` names it on the printed page."""

    name: str
    heading: str
    unit: str
    scale: Scale
    values: Array
    log_scale: bool = False
    cycle: tuple[float, float] | None = None
    diverging: bool = False
    explains_saturation: bool = False


def print_legends(printer: Printer, key: Key) -> None:
    printer.write(NEW_PAGE)
    printer.write("(3X,'SYMBOL',5X,'FORCE RANGE (LBF/CU.IN.)')")
    _print_ranges(printer, key.forces)
    printer.write(FOUR_BLANK_LINES)
    printer.write("(3X,'SYMBOL',9X,'ANGLE RANGE (DEG.)')")
    _print_ranges(printer, key.angles)


def _print_ranges(printer: Printer, scale: Scale) -> None:
    for symbol, low, high in zip(scale.positive, scale.edges, scale.edges[1:], strict=False):
        printer.write("(5X,A2,7X,F9.3,2X,'TO',1X,F9.3)", symbol, low, high)


class ForceMaps:
    """The maps of one data set. `saturation` is the field at each point over the field that saturates."""

    def __init__(self, job: Job, key: Key, data_set: DataSet, saturation: Array) -> None:
        self._job, self._key, self._data_set = job, key, data_set
        self._x, self._y, self._z = data_set.axes_in()
        saturation = saturation.reshape(data_set.shape)
        self._on_saturation_line = (saturation > 1) & (saturation <= _SATURATION_LINE_WIDTH)
        self._on_wire = np.isnan(saturation)
        self._pattern = RowPattern(key.row_format, len(self._x))
        self._beyond_mark, self._no_value_mark = key.spare_marks()

    def add(self, case: Case, quantities: list[Quantity]) -> None:
        for plane in zip(*(self._maps(quantity) for quantity in quantities), strict=True):
            case.plots += plane

    def _maps(self, quantity: Quantity) -> Iterator[MapPlot]:
        """Print the quantity's map of each plane as it is asked for."""
        key, scale, printer = self._key, quantity.scale, self._job.printer
        values = quantity.values.reshape(self._data_set.shape)
        marks = [self._beyond_mark, self._no_value_mark, key.axis_mark, key.saturation_mark]
        alphabet = alphabet_of(scale.symbols + marks)
        beyond, no_value, axis, saturation = range(len(scale.symbols), len(alphabet))
        cells = scale.ranges_of(values)
        cells[np.isnan(values)] = no_value
        cells[:, self._x == 0, :] = cells[:, :, self._z == 0] = axis
        cells[self._on_saturation_line] = saturation
        cells[self._on_wire] = no_value
        self._warn_if_beyond(quantity, values[cells == beyond])
        for y, plane_values, plane_cells in zip(self._y, values, cells, strict=True):
            self._job.progress(1)
            printed = PrintedMap(self._pattern, plane_cells.T, alphabet)
            self._print_heading(quantity, y)
            printer.block(printed)
            if (plane_cells == beyond).any():
                printer.line(f"  {self._beyond_mark} DENOTES A VALUE BEYOND THE LAST SYMBOL", "0")
            if (plane_cells == no_value).any():
                printer.line(
                    f"  {self._no_value_mark} DENOTES NO VALUE: ON A WIRE, OR THE ANGLE OF NO FORCE", "0"
                )
            yield MapPlot(
                f"{quantity.name[0].upper()}{quantity.name[1:]} at y = {y:g} in",
                "x (in)",
                "z (in)",
                f"{quantity.name} ({quantity.unit})",
                self._x,
                self._z,
                plane_values.T,
                true_aspect=True,
                x_reversed=bool(self._x[0] > self._x[-1]),
                y_down=True,
                log_scale=quantity.log_scale,
                cycle=quantity.cycle,
                diverging=quantity.diverging,
                printed=printed,
            )

    def _print_heading(self, quantity: Quantity, y: float) -> None:
        printer, coils = self._job.printer, self._data_set.coils
        printer.write(NEW_PAGE)
        print_title(printer, coils.title)
        printer.write(f"(3X,'PLOT OF {quantity.heading} IN X-Z PLANE AT Y=',F6.1,' IN.')", y)
        for words, axis in (("HORIZONTAL COORDINATE IS X", self._x), ("VERTICAL COORDINATE IS Z", self._z)):
            printer.write(f"(3X,'{words} ',F5.1,' IN. TO ',F5.1,' IN.')", axis[0], axis[-1])
        if quantity.explains_saturation:
            printer.line(f"  {self._key.saturation_mark.strip()} DENOTES SATURATION LINE")
        print_totals(printer, coils.totals_a)
        printer.write(THREE_BLANK_LINES)
        printer.line(_ROW_OF_DOTS)

    def _warn_if_beyond(self, quantity: Quantity, values: Array) -> None:
        if not values.size:
            return
        scale = quantity.scale
        self._job.warn(
            scale.card.place(scale.count_field),
            f"the {quantity.name} reaches {np.abs(values).max():.4g} {quantity.unit}, but the symbols end at "
            f"{scale.edges[-1]:.4g}; {self._beyond_mark} marks {counted(values.size, 'point')} beyond them",
            kind="beyond the symbols",
        )
