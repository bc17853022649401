"""From measured B-H points to the branches that a family of reference curves is fitted to."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..rods import external_field_oe
from ..vectors import Array
from .family import Branch, Family, fit_family, with_curves_between
from .polynomials import CURVES
from .synthetic import reversal_branches

Role = Literal["major", "second rank", "other"]

# All are shares of the range of H or of B.
_NOISE = 0.02
_SAME_POINT = 0.03
_OFF_CENTRE = 0.1
_GAP_IN_A_CLOSED_LOOP = 0.1

_SHARES = np.linspace(0, 1, 161)


class Ascent(NamedTuple):
    """A curve in external field, turned about the origin if it was measured descending."""

    field_oe: Array
    flux_kg: Array

    def point(self, index: int) -> Array:
        return np.array([self.field_oe[index], self.flux_kg[index]])

    @property
    def size(self) -> Array:
        return self.point(-1) - self.point(0)

    @property
    def loop_area_oe_kg(self) -> float:
        """Between this curve and its image through its own middle."""
        return float(-2 * np.trapezoid(self.flux_kg - self.flux_kg[[0, -1]].mean(), self.field_oe))

    def evenly(self) -> Array:
        """B at even shares of the range of H."""
        fields = np.maximum.accumulate(self.field_oe)
        return np.asarray(np.interp(fields[0] + _SHARES * self.size[0], fields, self.flux_kg))


def split_branches(field: Array, flux: Array) -> list[NDArray[np.intp]]:
    """The indices of each run between turning points of the field. Neighbours share their turning point.

    If the record closes on itself in mid-branch, its last run and its first are one branch.
    """
    values, noise = field.tolist(), _NOISE * np.ptp(field)
    turns, heading, farthest = [0], 0.0, 0
    for index, value in enumerate(values):
        moved = value - values[farthest]
        if moved * heading > 0:
            farthest = index
        elif abs(moved) > noise:
            turns += [farthest] if heading else []
            heading, farthest = np.sign(moved), index
    runs = [np.arange(first, last + 1) for first, last in pairwise([*turns, farthest])]
    gap, flux_gap = heading * (field[0] - field[farthest]), abs(flux[0] - flux[farthest])
    closes = -noise <= gap <= _GAP_IN_A_CLOSED_LOOP * np.ptp(field)
    if len(runs) > 1 and len(runs) % 2 and closes and flux_gap <= _GAP_IN_A_CLOSED_LOOP * np.ptp(flux):
        return [*runs[1:-1], np.concatenate([runs[-1], runs[0]])]
    return runs


def family_from(ascents: Sequence[Ascent], demagnetisation: float) -> tuple[Family, list[Role]]:
    """The reference curves, and the part that each ascent plays. Raises ValueError if none is a major branch.

    The widest ascent between opposite tips is the major branch, averaged with its like. Those that leave
    the descending branch for the tip are of the second rank; with none, a model stands in for them.
    """
    centred = [ascent for ascent in ascents if is_centred(ascent)]
    if not centred:
        raise ValueError("no curve runs from one tip of a loop to the opposite tip")
    widest = max(centred, key=lambda ascent: float(ascent.size[0]))
    roles = [_role(ascent, widest) for ascent in ascents]
    twins = [ascent for ascent, role in zip(ascents, roles, strict=True) if role == "major"]
    flux = np.mean([twin.evenly() for twin in twins], axis=0)
    flux -= (flux[0] + flux[-1]) / 2
    major = Branch(_SHARES * np.mean([twin.size[0] for twin in twins]), flux, "data")
    if np.trapezoid(flux) >= 0:
        raise ValueError(
            "the ascending branch is not below the descending one, so the loop would lose no energy"
        )
    others = [ascent for ascent, role in zip(ascents, roles, strict=True) if role == "second rank"]
    branches = _well_apart(major, others)
    if len(branches) == 1:
        return fit_family([major, *_modelled(major, demagnetisation)]), roles
    return fit_family(with_curves_between(branches)), roles


def is_centred(ascent: Ascent) -> bool:
    return bool((np.abs(ascent.point(0) + ascent.point(-1)) < _OFF_CENTRE * ascent.size).all())


def _role(ascent: Ascent, widest: Ascent) -> Role:
    if is_centred(ascent) and (np.abs(ascent.size / widest.size - 1) < _SAME_POINT).all():
        return "major"
    descending = -np.column_stack([widest.field_oe[0] + _SHARES * widest.size[0], widest.evenly()])
    from_branch = np.hypot(*((descending - ascent.point(0)) / widest.size).T).min()
    from_tip = np.abs((ascent.point(-1) - widest.point(-1)) / widest.size).max()
    return "second rank" if max(from_branch, from_tip) < _SAME_POINT else "other"


def _well_apart(major: Branch, ascents: Sequence[Ascent]) -> list[Branch]:
    """The major branch and up to nine others, lowest first, each moved to end exactly at the tip."""
    tip = major.flux_kg[-1]
    branches = [major]
    for ascent in sorted(ascents, key=lambda ascent: -float(ascent.size[1])):
        flux = ascent.evenly()
        flux += tip - flux[-1]
        if branches[-1].flux_kg[0] + _NOISE * tip < flux[0] < (1 - _NOISE) * tip:
            branches.append(Branch(_SHARES * ascent.size[0], flux, "data"))
    kept = np.linspace(0, len(branches) - 1, min(len(branches), CURVES - 1)).round().astype(int)
    return [branches[index] for index in kept]


def _modelled(major: Branch, demagnetisation: float) -> list[Branch]:
    flux = np.maximum.accumulate(major.flux_kg)
    inner = external_field_oe(major.rise_oe - major.rise_oe[-1] / 2, flux, -demagnetisation)
    inner = np.maximum.accumulate(inner)
    return reversal_branches(lambda field: -np.interp(-field, inner, flux), -inner[0], demagnetisation)[1:]
