"""The fields that the five programs have in common, and the checks of a grid."""

from __future__ import annotations

import math

from ....core.harmonics import Grid
from ....core.harmonics.units import CM_PER_INCH
from ...cards.field_map import CannotFollowError, CardValues
from ...cards.layout import Field, Usual

MOST_CURVES = 720
MOST_POINTS = 1441
HIGHEST_DEGREE = 100

N0 = Field("N0", "number of curves (great circles); 0 ends the deck", low=1, high=MOST_CURVES)
N1 = Field(
    "N1",
    "points on a curve, from 0 to 360 degrees inclusive",
    low=3,
    high=MOST_POINTS,
    rule=("odd", lambda points: points % 2 == 1),
)
R1 = Field(
    "R1", "radius of the measurement sphere", "in", low=1e-4, high=1e6, usual=Usual(3, 1000, ("m", "mm"))
)
IR = Field("IR", "0: the tape follows in the deck; otherwise it is read from DAT024")
IW = Field("IW", "integration: 0 for the exact scheme, otherwise the geometric one")
PY = Field("PY", "scale of the plot; 0 chooses one", "gamma/in", low=0, high=1e12)


def degree_field(name: str) -> Field:
    meaning = "highest degree to compute: 1 for the dipole, 2 for the quadrupole, ..."
    return Field(name, meaning, low=1, high=HIGHEST_DEGREE)


def plot_flag(name: str) -> Field:
    return Field(name, "not 0: plot the curves in the printout")


def print_flag(name: str) -> Field:
    return Field(name, "not 0: print the curves")


def calibration_field(name: str, difference: str) -> Field:
    meaning = f"true size of the calibration signal, {difference}"
    return Field(name, meaning, "gamma", rule=("other than 0", bool))


def grid_size(opening: CardValues) -> tuple[int, int]:
    """N0 and N1. An even N1 is an error, but still tells how many readings follow."""
    points = opening.integer(N1)
    if not 1 < points <= MOST_POINTS:
        raise CannotFollowError
    return opening.count(N0), points


def grid_of(opening: CardValues, sphere: CardValues) -> Grid | None:
    """None if one of its three values is bad."""
    if not (opening.entry(N0).sound and opening.entry(N1).sound and sphere.entry(R1).sound):
        return None
    return Grid(opening.integer(N0), opening.integer(N1), sphere.real(R1))


def check_degree(opening: CardValues, grid: Grid | None, field: Field | None = None) -> None:
    """Check the degree that `field` asks for, or else the dipole, against the grid."""
    if grid is None or (field and not opening.entry(field).sound):
        return
    degree = opening.integer(field) if field else 1
    if field and (degree + 2) * abs(math.log10(grid.radius_in * CM_PER_INCH)) > 280:
        opening.error(field, f"moments of degree {degree} at this radius are beyond the range of a number")
    elif degree > grid.highest_degree:
        opening.warn(
            field or N0,
            f"{grid.curves} curves of {grid.points} points cannot resolve degree {degree}, which needs N0 of "
            f"at least {degree + 1} and N1 of at least {4 * degree + 1} (NOLTR 73-191, table 1)",
        )
