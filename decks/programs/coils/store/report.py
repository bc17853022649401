"""STORE's two tables and its graphs."""

from __future__ import annotations

import numpy as np

from .....core.coils.drop import Drop, Ending
from .....core.coils.store import INCHES_PER_FOOT
from .....core.coils.wires import Array
from ....output.digits import duration, rounded
from ....output.plots import LinePlot, Series
from ....output.printer import Printer
from ....output.result import Case, Table, axis_columns
from ....problems import counted
from ..listing import (
    FOUR_BLANK_LINES,
    NEW_PAGE,
    THREE_BLANK_LINES,
    print_rows,
    print_title,
    print_totals,
    print_wires,
)
from .cards import BL, VAC, G, StoreDeck

# The listing's own value.
DEGREES_PER_RADIAN = 57.3

_PATH_NAMES = "2X,'X(IN)',3X,'Y(IN)',3X,'Z(IN)',1X,7HG'S(XZ),1X,'G ANGLE'"


def add_tables(case: Case, deck: StoreDeck, times_s: Array, ideal: Drop, actual: Drop) -> None:
    """The columns are those of the printed tables, in their order."""
    rows = slice(len(times_s))
    path: dict[str, tuple[Array, str]] = {}
    nose: dict[str, tuple[Array, str]] = {}
    for name, drop in (("ideal", ideal), ("actual", actual)):
        along_x, _, along_z = drop.gravity[rows].T
        path |= axis_columns(name + "_{}", drop.positions_in[rows], "in")
        path[f"{name}_gravity"] = np.hypot(along_x, along_z) / (deck.cards[G] or np.nan), "g"
        path[f"{name}_gravity_angle"] = np.arctan(along_x / along_z) * DEGREES_PER_RADIAN, "deg"
        nose[f"{name}_angle_of_attack"] = drop.attack[rows] * DEGREES_PER_RADIAN, "deg"
        nose |= axis_columns(name + "_nose_{}", drop.noses_in[rows], "in")
    errors = 100 * (ideal.positions_in[rows] - actual.positions_in[rows]) / (INCHES_PER_FOOT * deck.cards[BL])
    case.add_table("trajectory", time=(times_s, "s"), **path, **axis_columns("error_{}", errors, "%"))
    wanted, found = ideal.attack[rows], actual.attack[rows]
    # Where the ideal angle is zero, the listing measures the error by the actual one.
    attack_error = np.where(wanted == 0, 100.0 * (found != 0), 100 * (wanted - found) / wanted)
    case.add_table("nose", time=(times_s, "s"), **nose, angle_of_attack_error=(attack_error, "%"))


def print_tables(printer: Printer, deck: StoreDeck, case: Case) -> None:
    print_title(printer, deck.coils.title)
    printer.write(THREE_BLANK_LINES)
    print_wires(printer, deck.coils.wires)
    printer.write(NEW_PAGE)
    printer.write(
        "(17X,'CONSTANT GRAVITY AND ACTUAL TRAJECTORIES FOR WIND TUNNEL STORE DROP WITH ARTIFICIAL GRAVITY')"
    )
    printer.write(FOUR_BLANK_LINES)
    printer.write("(17X,'ARTIFICIAL GRAVITY CONFIGURATION: ',A72)", deck.coils.title)
    printer.write("(17X,'STORE CONFIGURATION:',A72)", deck.title)
    printer.write(THREE_BLANK_LINES)
    print_totals(printer, deck.coils.totals_a)
    printer.write("(3X,'TUNNEL WIND VELOCITY= ',F9.4,' FPS')", deck.cards[VAC[0]])
    printer.write("(17X,'% ERROR IS NORMALIZED TO STORE LENGTH.')")
    printer.write(FOUR_BLANK_LINES)
    printer.write("(20X,'CONSTANT ACCELERATION',27X,'ACTUAL',23X,'% TRAJECTORY ERROR')")
    printer.write(f"(4X,'TIME(S)',{_PATH_NAMES},1X,{_PATH_NAMES},3X,'%ERRORX',3X,'%ERRORY',3X,'%ERRORZ')")
    print_rows(printer, "(4X,F6.3,10F8.4,3F10.4)", _rows(case.tables["trajectory"]))
    printer.write(NEW_PAGE)
    printer.write("(12X,'CONSTANT ACCELERATION NOSE/TAIL POSITION',24X,'ACTUAL NOSE/TAIL POSITION')")
    printer.write(
        "(1X,'TIME(S)',7X,'ANG OF ATTACK',3X,'X(IN)',7X,'Y(IN)',7X,'Z(IN)',4X,"
        "'ANG OF ATTACK',2X,'X(IN)',7X,'Y(IN)',7X,'Z(IN)','%ERROR ALPHA')"
    )
    print_rows(printer, "(10F12.4)", _rows(case.tables["nose"]))


def add_graphs(case: Case) -> None:
    path, nose = case.tables["trajectory"], case.tables["nose"]
    times_s = path.column("time")
    marks = {"ideal": "I", "actual": "A"}
    paths = [
        Series(name, path.column(f"{name}_x"), path.column(f"{name}_z"), mark=marks[name]) for name in marks
    ]
    angles = [
        Series(name, times_s, nose.column(f"{name}_angle_of_attack"), mark=marks[name]) for name in marks
    ]
    errors = [
        Series(f"along {axis}", times_s, path.column(f"error_{axis}"), mark=axis.upper()) for axis in "xyz"
    ]
    case.plots += [
        LinePlot(
            "Path of the store, seen from the side",
            "x (in)",
            "z (in)",
            paths,
            true_aspect=True,
            x_reversed=True,
            y_down=True,
        ),
        LinePlot("Angle of attack", "time (s)", "angle of attack (deg)", angles),
        LinePlot("Ideal less actual position", "time (s)", "error (% of length)", errors),
    ]


def summarise(case: Case, ending: Ending, most_step_error_percent: float) -> None:
    values = case.values
    lean = f"{rounded(round(values['release_gravity_angle'], 6), '°', 3)} from the vertical"
    case.summarise(
        "Miss",
        f"up to {rounded(values['miss'], 'in', 3)} from the ideal path, "
        f"{rounded(values['trajectory_error'], '%', 3)} of the store's length",
    )
    if np.isfinite(values["release_gravity"]):
        case.summarise("Gravity", f"{rounded(values['release_gravity'], 'g')} at release, {lean}")
    steps = f"{duration(values['duration'], 3)} in {counted(values['steps'], 'step')}"
    case.summarise("Drop", f"{steps}; {values['ending']}", concern=ending is not Ending.LEFT_THE_BOX)
    error = values["step_error_percent"]
    share = f"{rounded(round(error, 6), '%', 2)} of the store's length" if np.isfinite(error) else "unknown"
    case.summarise("Step error", share, concern=not error <= most_step_error_percent)


def _rows(table: Table) -> Array:
    return np.column_stack([table.column(name) for name in table.columns])
