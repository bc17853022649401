"""The flux density of one rod through a history of applied fields."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import hysteresis
from .curves import ReferenceCurves
from .hysteresis import FIELD, TOP
from .vectors import Array

_POINTS_BETWEEN_REPORTS = 200


@dataclass(frozen=True)
class FluxTrace:
    """For each field: B, the reversal points remembered, and -∫B dH so far.

    Round a closed loop that integral is the loop's area. `unsound_curves` counts the curves whose
    loops would give out energy, and `worst_gain_oe_kg` is the largest area among them.
    """

    flux_kg: Array
    reversals: NDArray[np.int64]
    work_oe_kg: Array
    unsound_curves: int
    worst_gain_oe_kg: float


def trace_flux(
    curves: ReferenceCurves,
    fields_oe: ArrayLike,
    *,
    literal: bool = False,
    progress: Callable[[float], None] | None = None,
) -> FluxTrace:
    """Follow the field from value to value by the rules of GE 64SD5242, section 4.2.

    The rod starts on the major loop, heading as the field first moves, and is saturated past its tips.
    Where the interpolation would close a loop that gives out energy, the rod retraces the curve that
    it came on, unless `literal` is set.
    """
    fields = np.asarray(fields_oe, dtype=float)
    if fields.ndim != 1 or not fields.size or not np.isfinite(fields).all():
        raise ValueError("wanted a list of one or more finite fields")
    rod = _Rod(curves.material(literal), fields)
    flux, work = np.zeros(len(fields)), np.zeros(len(fields))
    reversals = np.zeros(len(fields), dtype=np.int64)
    for index, field in enumerate(fields.tolist()):
        if progress and not index % _POINTS_BETWEEN_REPORTS:
            progress(index / len(fields))
        work[index] = rod.sweep_to(field)
        flux[index] = rod.flux_after(field)
        reversals[index] = rod.reversals()
    unsound, gain = rod.status[[hysteresis.UNSOUND_CURVES, hysteresis.WORST_GAIN]]
    return FluxTrace(flux, reversals, np.cumsum(work), int(unsound), float(gain))


class _Rod:
    def __init__(self, material: hysteresis.Material, fields: Array) -> None:
        self.material = material
        self.field = float(fields[0])
        self.stack = np.zeros((16, hysteresis.STACK_COLUMNS))
        self.status = np.zeros(hysteresis.STATUS_SIZE)
        heading = fields[np.argmax(fields != fields[0])] - fields[0]
        hysteresis.start(material, self.stack, self.status, self.field, heading)

    def flux_after(self, field: float) -> float:
        self.stack = hysteresis.with_room(self.stack, int(self.status[TOP]) + 1)
        hysteresis.move_to(self.material, self.stack, self.status, field)
        self.field = field
        return hysteresis.flux_at(self.material, self.stack, self.status, field)

    def reversals(self) -> int:
        top = int(self.status[TOP])
        return top - (2 if top >= 2 and self.stack[2, FIELD] == self.material.tip_field else 1)

    def sweep_to(self, field: float) -> float:
        """-∫B dH up to `field`, exactly: the path is cut wherever it changes curves."""
        low, high = sorted((self.field, field))
        corners = self.stack[: int(self.status[TOP]) + 1, FIELD]
        passed = sorted(set(corners[(corners > low) & (corners < high)].tolist()), reverse=field < self.field)
        work = 0.0
        for begin, end in pairwise([self.field, *passed, field]):
            nodes = np.clip(begin + hysteresis.NODES * (end - begin), low, high).tolist()
            work -= (end - begin) * float(hysteresis.WEIGHTS @ [self.flux_after(node) for node in nodes])
        return work
