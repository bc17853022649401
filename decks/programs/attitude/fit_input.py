"""POLYFIT's input: a deck of curves, or a CSV of whole loops."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from ....core.attitude.materials.curves import extrapolated_tip_oe
from ....core.attitude.materials.fitting import DEGREE
from ....core.attitude.materials.loops import split_branches
from ....core.attitude.rods import AMPERES_PER_METRE_PER_OERSTED
from ....core.attitude.vectors import Array
from ...cards.deck_reader import DeckReader
from ...cards.field_map import CardValues
from ...cards.layout import Field, Layout
from ...csv_input.scaling import check_scaling_columns
from ...csv_input.table import HEADER_ROW, Column, CsvTable, Quantity, read_csv
from ...options import Setting
from ...problems import DeckError, Kind, Place, Problems
from ...setting_values import number
from .cards import GREATEST_FLUX_KG, STRONGEST_FIELD_OE, TITLE_CARD, B, H, read_title, zero_or
from .material import WEAKEST_TIP_OE

MOST_CURVES = 500
MOST_POINTS = 100_000
# Fields closer than this count as one.
_RESOLUTION_OE = 1e-7
_FACTORS = 0.1, 10

NC = Field("NC", "number of curves", low=1, high=MOST_CURVES)
ISYN = Field("ISYN", "0: the points were measured; 1: they are synthetic", choices=(0, 1))
DM = Field("DM", "demagnetisation factor; 0 if H is already the external field", "Oe/G", low=0, high=1)
SB = Field("SB", "factor that stretches B; 0 for no stretch", rule=zero_or(*_FACTORS))
HTIP = Field(
    "HTIP",
    "external field at the stretched tip; 0 finds it from three loop tips",
    "Oe",
    rule=zero_or(WEAKEST_TIP_OE, STRONGEST_FIELD_OE),
)
CONTROL = Layout("control", "(2I5,3F10.0)", (NC, ISYN, DM, SB, HTIP))
HE = Field("HE", "external field at a loop's tip", "Oe", above=0, high=STRONGEST_FIELD_OE)
BT = Field("BT", "flux density there, in kilogauss", "kG", low=1e-3, high=GREATEST_FLUX_KG)
TIPS = Layout(
    "loop tips", "(6F10.0)", each=(HE, BT), when="three pairs, smallest first, if SB is given and HTIP is 0"
)
N = Field("N", "number of points", low=DEGREE + 1, high=MOST_POINTS)
DA = Field("DA", "1 for an ascending curve, -1 for a descending one", choices=(1, -1))
CURVE = Layout("curve", "(2I5)", (N, DA), when="NC times, each with its points")
POINTS = Layout("points", "(6F10.0)", each=(H, B), when="N pairs, from the curve's beginning")
LAYOUTS = (TITLE_CARD, CONTROL, TIPS, CURVE, POINTS)

_PER_AMPERE = 1 / AMPERES_PER_METRE_PER_OERSTED
_FIELD = Quantity("H", ("field strength",), {"Oe": 1.0, "A/m": _PER_AMPERE, "kA/m": 1000 * _PER_AMPERE})
_FLUX = Quantity("B", ("flux density", "induction"), {"G": 1e-3, "kG": 1.0, "T": 10.0, "mT": 1e-2})
_LOOP = Quantity("loop", ("curve", "branch"))
_HEADING_OF_H = re.compile(r"(?i)(?<![a-z])(oe|oersteds?|a/m)\b")
CSV_HELP = (
    "columns H (Oe, A/m or kA/m) and B (G, kG, T or mT), each with its unit in the heading, in the order "
    "measured. A column `loop` may name separate records. Whole loops are split where H turns."
)


def _parse_stretch(text: str) -> tuple[float, float]:
    factor, comma, tip = text.partition(",")
    if not comma:
        raise ValueError("give the factor for B and the new tip field in oersted, like 1.15,0.5924")
    return number(factor.strip(), *_FACTORS), number(tip.strip(), WEAKEST_TIP_OE, STRONGEST_FIELD_OE)


DEMAGNETISATION: Setting[float | None] = Setting(
    "demagnetisation", "the rod's factor in Oe/G, in place of DM", lambda text: number(text, 0, 1), None, "DM"
)
STRETCH: Setting[tuple[float, float] | None] = Setting(
    "stretch", "stretches B by SB, and the tip to HTIP oersted", _parse_stretch, None, "SB,HTIP"
)
LOOP = Setting("loop", "fits only this loop of a CSV", str, "", "NAME")


@dataclass(frozen=True)
class Curve:
    """Points as they were given; `heading` is DA."""

    name: str
    heading: int
    field_oe: Array
    flux_kg: Array


@dataclass(frozen=True)
class FitInput:
    """`stretch` is the factor for B and the new tip field. Warnings about the fit go to `place`."""

    title: str
    curves: list[Curve]
    place: Place
    is_measured: bool = True
    demagnetisation: float = 0.0
    stretch: tuple[float, float] | None = None


def read_fit_input(reader: DeckReader) -> FitInput:
    csv_file = _csv(reader)
    found = _from_csv(csv_file, reader.options.get(LOOP)) if csv_file else _from_deck(reader)
    if not csv_file and reader.options.get(LOOP):
        raise DeckError.at(Place("--loop"), "it picks a loop of a CSV, and this is a deck")
    demagnetisation = reader.options.get(DEMAGNETISATION)
    return replace(
        found,
        demagnetisation=found.demagnetisation if demagnetisation is None else demagnetisation,
        stretch=reader.options.get(STRETCH) or found.stretch,
    )


def _has_points_enough(field_oe: Array, heading: int) -> bool:
    rise = np.rint(heading * (field_oe - field_oe[0]) / _RESOLUTION_OE)
    return len(np.unique(rise[rise > 0])) >= DEGREE


def _from_deck(reader: DeckReader) -> FitInput:
    title = read_title(reader)
    control = reader.read(CONTROL)
    factor, tip_field = control.real(SB), control.real(HTIP)
    if factor == 0 and tip_field > 0:
        control.error(SB, "SB is 0 or blank, but HTIP asks for a stretch; 1.0 would leave B as it is")
    tips = reader.read(TIPS, 3) if factor > 0 and tip_field == 0 else None
    curves, points = [], 0
    for ordinal in range(1, control.count(NC) + 1):
        opening = reader.read(CURVE)
        points += opening.count(N)
        if points > MOST_POINTS:
            reader.give_up(
                opening.place(N),
                f"the curves have more points than the limit of {MOST_POINTS:,}",
                Kind.PAST_LIMIT,
            )
        curves.append(_curve(str(ordinal), opening, reader.read(POINTS, opening.count(N))))
    if tips and not reader.problems.error_count:
        tip_field = _tip_on_parabola(
            tips, factor * max(abs(c.flux_kg[-1] - c.flux_kg[0]) for c in curves) / 2
        )
    stretch = (factor, tip_field) if factor else None
    return FitInput(title, curves, control.place(NC), not control.integer(ISYN), control.real(DM), stretch)


def _curve(name: str, opening: CardValues, points: CardValues) -> Curve:
    heading, (field, flux) = opening.integer(DA), points.rows().T
    if opening.sound and points.sound:
        backward = np.flatnonzero(heading * np.diff(field) < 0)
        if heading * (field[-1] - field[0]) < 0:
            opening.error(DA, f"DA is {heading}, but H goes from {field[0]:g} to {field[-1]:g}")
        elif backward.size:
            row = int(backward[0]) + 1
            message = f"H({row + 1}) is {field[row]:g} after {field[row - 1]:g}; a curve cannot turn back"
            points.error(H, message, row=row)
        elif heading * (flux[-1] - flux[0]) <= 0:
            points.error(B, "B must end further along than it began, as H does", row=len(flux) - 1)
        elif not _has_points_enough(field, heading):
            opening.error(N, f"the curve needs at least {DEGREE + 1} different values of H")
    return Curve(name, heading, field, flux)


def _tip_on_parabola(tips: CardValues, flux_kg: float) -> float:
    if (np.diff(tips.rows(), axis=0) < 1e-6).any():
        tips.error(HE, "each loop tip must have a greater HE and a greater BT than the one before")
        return math.nan
    field = extrapolated_tip_oe(tips.rows()[:, 0], tips.rows()[:, 1], flux_kg)
    if not WEAKEST_TIP_OE <= field <= STRONGEST_FIELD_OE:
        tips.error(HE, f"the parabola through these tips gives {field:.4g} Oe at {flux_kg:.4g} kG; give HTIP")
    return field


def _csv(reader: DeckReader) -> CsvTable | None:
    """The table, if the file is named as one, or is one under another name."""
    if reader.is_csv:
        return read_csv(reader.deck, reader.problems, (_FIELD, _FLUX), (_LOOP,), MOST_POINTS)
    if not any(_HEADING_OF_H.search(card[:200]) for card in reader.deck.cards[:10]):
        return None
    try:
        csv_file = read_csv(reader.deck, Problems(), (_FIELD, _FLUX), (_LOOP,), MOST_POINTS)
    except DeckError:
        return None
    return replace(csv_file, problems=reader.problems)


def _from_csv(csv_file: CsvTable, wanted: str) -> FitInput:
    check_scaling_columns(csv_file)
    field_column, flux_column = csv_file.column(_FIELD), csv_file.column(_FLUX)
    field, flux = csv_file.numbers(field_column), csv_file.numbers(flux_column)
    csv_file.refuse(
        np.abs(field) > STRONGEST_FIELD_OE, field_column, f"which is past {STRONGEST_FIELD_OE:g} Oe"
    )
    csv_file.refuse(
        np.abs(flux) > GREATEST_FLUX_KG, flux_column, "which is past 3 T; check the heading's unit"
    )
    found = FitInput(csv_file.title, [], csv_file.place(HEADER_ROW, field_column))
    if csv_file.problems.error_count:
        return found
    runs = 0
    for name, rows in _records(csv_file, wanted):
        for ordinal, run in enumerate(split_branches(field[rows], flux[rows]), 1):
            if (runs := runs + 1) > MOST_CURVES:
                message = (
                    f"H turns more often than the limit of {MOST_CURVES} branches; are the rows in order?"
                )
                raise DeckError.at(csv_file.place(rows[run[0]], field_column), message, Kind.PAST_LIMIT)
            at = rows[run]
            heading = 1 if field[at[-1]] > field[at[0]] else -1
            curve = Curve(f"{name}/{ordinal}" if name else str(ordinal), heading, field[at], flux[at])
            if _is_usable(curve, csv_file, field_column, int(at[0])):
                found.curves.append(curve)
    if not found.curves:
        message = f"no branch has {DEGREE + 1} or more values of H in order, with B moving the same way"
        raise DeckError.at(found.place, message)
    return found


def _records(csv_file: CsvTable, wanted: str) -> list[tuple[str, NDArray[np.intp]]]:
    """The rows of each stretch that has one name in the loop column."""
    column = csv_file.optional_column(_LOOP)
    names = csv_file.texts(column) if column else [""] * len(csv_file)
    if wanted and wanted not in names:
        known = ", ".join(list(dict.fromkeys(names))[:10]) if column else "no column that names loops"
        raise DeckError.at(Place("--loop"), f"there is no loop '{wanted}'; the file has {known}")
    groups = groupby(range(len(csv_file)), names.__getitem__)
    return [(name, np.array(list(rows))) for name, rows in groups if wanted in ("", name)]


def _is_usable(curve: Curve, csv_file: CsvTable, column: Column, row: int) -> bool:
    if not _has_points_enough(curve.field_oe, curve.heading):
        cause = f"it has fewer than {DEGREE + 1} values of H"
    elif curve.heading * (curve.flux_kg[-1] - curve.flux_kg[0]) <= 0:
        cause = "B does not move the way that H does"
    else:
        return True
    message = f"the branch that begins in row {csv_file.lines[row].card} is left out: {cause}"
    csv_file.problems.warn(csv_file.place(row, column), message, kind="short branch")
    return False
