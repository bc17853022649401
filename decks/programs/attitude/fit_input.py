"""The input of POLYFIT and PREISACH: a deck of curves, or a table of whole loops."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

import numpy as np

from ....core.attitude.materials.curves import extrapolated_tip_oe
from ....core.attitude.materials.fitting import DEGREE
from ....core.attitude.materials.loops import split_branches
from ....core.attitude.materials.sweeps import Record, Sweep, sweeps_of
from ....core.attitude.vectors import Array
from ...cards.deck_reader import DeckReader
from ...cards.field_map import CardValues
from ...cards.groups import Block, Rows
from ...cards.layout import Field, Layout
from ...options import Setting
from ...problems import DeckError, Kind, Place
from ...setting_values import number
from .bh_table import MOST_POINTS, TABLE_SETTINGS, BhTable, read_bh_table
from .cards import GREATEST_FLUX_KG, STRONGEST_FIELD_OE, TITLE_CARD, B, H, read_title, zero_or
from .material.cards import WEAKEST_TIP_OE

Shape = TypeVar("Shape")

MOST_CURVES = 500
# Fields closer than this count as one.
_RESOLUTION_OE = 1e-7
_RESOLUTION_KG = 1e-12
_TOO_MANY_TURNS = f"H turns more often than the limit of {MOST_CURVES} branches; are the rows in order?"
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
GROUPS = (Rows("point", N, (POINTS,)), Block("curve", NC, (CURVE, POINTS)))


def _parse_stretch(text: str) -> tuple[float, float]:
    factor, comma, tip = text.partition(",")
    if not comma:
        raise ValueError("give the factor for B and the new tip field in oersted, like 1.15,0.5924")
    return number(factor.strip(), *_FACTORS), number(tip.strip(), WEAKEST_TIP_OE, STRONGEST_FIELD_OE)


DEMAGNETISATION: Setting[float | None] = Setting(
    "demagnetisation",
    "the rod's factor in Oe/G, in place of DM",
    lambda text: number(text, 0, 1),
    None,
    "DM",
    replaces=(DM,),
)
STRETCH: Setting[tuple[float, float] | None] = Setting(
    "stretch",
    "stretches B by SB, and the tip to HTIP oersted",
    _parse_stretch,
    None,
    "SB,HTIP",
    replaces=(SB, HTIP, HE, BT),
)
SETTINGS = (DEMAGNETISATION, STRETCH, *TABLE_SETTINGS)


@dataclass(frozen=True)
class Curve:
    """Points as they were given; `heading` is DA."""

    name: str
    heading: int
    field_oe: Array
    flux_kg: Array


@dataclass(frozen=True)
class FitInput(Generic[Shape]):
    """`stretch` is the factor for B and the new tip field. Warnings about the fit go to `place`."""

    title: str
    curves: list[Shape]
    place: Place
    is_measured: bool = True
    demagnetisation: float = 0.0
    stretch: tuple[float, float] | None = None


def read_curves(reader: DeckReader) -> FitInput[Curve]:
    """For POLYFIT, which takes each branch alone."""
    table = read_bh_table(reader)
    found = FitInput(table.table.title, branches_of(table), table.place) if table else _from_deck(reader)
    return _with_options(found, reader)


def read_sweeps(reader: DeckReader) -> FitInput[Sweep]:
    """For PREISACH, which takes whole loops."""
    if table := read_bh_table(reader):
        given: FitInput[Curve] = FitInput(table.table.title, [], table.place)
        records = [it.record for it in table.records]
        turns = sum(len(split_branches(it.field_oe, it.flux_kg)) for it in records)
        if turns > MOST_CURVES:
            raise DeckError.at(table.place, _TOO_MANY_TURNS, Kind.PAST_LIMIT)
    else:
        given = _from_deck(reader)
        records = [Record(it.name, it.field_oe, it.flux_kg) for it in given.curves]
    sweeps = [] if reader.problems.error_count else sweeps_of(records)
    sweeps = [
        it for it in sweeps if np.ptp(it.field_oe) > _RESOLUTION_OE and it.amplitude_kg > _RESOLUTION_KG
    ]
    if not reader.problems.error_count and not any(len(it.field_oe) > DEGREE for it in sweeps):
        raise DeckError.at(
            given.place, f"no loop or curve has {DEGREE + 1} or more points at which H and B change"
        )
    found = FitInput(
        given.title, sweeps, given.place, given.is_measured, given.demagnetisation, given.stretch
    )
    return _with_options(found, reader)


def _with_options(found: FitInput[Shape], reader: DeckReader) -> FitInput[Shape]:
    demagnetisation = reader.options.get(DEMAGNETISATION)
    return replace(
        found,
        demagnetisation=found.demagnetisation if demagnetisation is None else demagnetisation,
        stretch=reader.options.get(STRETCH) or found.stretch,
    )


def _has_points_enough(field_oe: Array, heading: int) -> bool:
    rise = np.rint(heading * (field_oe - field_oe[0]) / _RESOLUTION_OE)
    return len(np.unique(rise[rise > 0])) >= DEGREE


def _from_deck(reader: DeckReader) -> FitInput[Curve]:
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


def branches_of(found: BhTable) -> list[Curve]:
    """Each run between turns of H that has points enough for a fit of its own. None after an error."""
    curves, runs, table = [], 0, found.table
    for measured in found.records:
        name, field, flux = measured.record
        for ordinal, run in enumerate(split_branches(field, flux), 1):
            row = int(measured.rows[run[0]])
            if (runs := runs + 1) > MOST_CURVES:
                raise DeckError.at(table.place(row, measured.column), _TOO_MANY_TURNS, Kind.PAST_LIMIT)
            heading = 1 if field[run[-1]] > field[run[0]] else -1
            curve = Curve(f"{name}/{ordinal}" if name else str(ordinal), heading, field[run], flux[run])
            if cause := _why_unusable(curve):
                message = f"the branch that begins in row {table.lines[row].card} is left out: {cause}"
                table.problems.warn(table.place(row, measured.column), message, kind="short branch")
            else:
                curves.append(curve)
    if not (curves or table.problems.error_count):
        message = f"no branch has {DEGREE + 1} or more values of H in order, with B moving the same way"
        raise DeckError.at(found.place, message)
    return curves


def _why_unusable(curve: Curve) -> str:
    if not _has_points_enough(curve.field_oe, curve.heading):
        return f"it has fewer than {DEGREE + 1} values of H"
    if curve.heading * (curve.flux_kg[-1] - curve.flux_kg[0]) <= 0:
        return "B does not move the way that H does"
    return ""
