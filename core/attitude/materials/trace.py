"""The flux density of one rod through a history of applied fields."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...compilation import compile_loop
from ..vectors import Array
from . import flatley, memory, polynomials, preisach, tracing, work
from .memory import FIELD, TOP, Packed, RodMaterial

COMPILED_MODULES = (flatley, polynomials, preisach, tracing, work)
# The loops allocate nothing, and counting references to their arrays would double their time. So would
# passing the arrays from call to call.
COMPILER_OPTIONS = {"error_model": "numpy", "_nrt": False, "forceinline": True}

_POINTS_BETWEEN_REPORTS = 200
# A history is traced by machine code if it has more points than this, or crosses its range more often.
_MOST_INTERPRETED_POINTS = 5000
_MOST_INTERPRETED_SWEEPS = 60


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
    curves: RodMaterial,
    fields_oe: ArrayLike,
    *,
    literal: bool = False,
    progress: Callable[[float], None] | None = None,
) -> FluxTrace:
    """Follow the external field from value to value, in a rod of any material.

    `ReferenceCurves` go by the rules of GE 64SD5242, section 4.2. The rod starts on the major loop,
    heading as the field first moves, and is saturated past its tips. Where the interpolation would close
    a loop that gives out energy, the rod retraces the curve that it came on, unless `literal` is set.

    A rod of any other material comes to the first field from the demagnetised state.
    """
    fields = np.asarray(fields_oe, dtype=float)
    if fields.ndim != 1 or not fields.size or not np.isfinite(fields).all():
        raise ValueError("wanted a list of one or more finite fields")
    rod = _Rod(curves.packed(literal), fields)
    rows = np.zeros((len(fields), 3))
    rows[0] = rod.flux_after(rod.field), rod.reversals(), 0.0
    sweeps = np.abs(np.diff(fields)).sum() / (np.ptp(fields) or 1)
    compiled = len(fields) > _MOST_INTERPRETED_POINTS or sweeps > _MOST_INTERPRETED_SWEEPS
    for first in range(0, len(fields), _POINTS_BETWEEN_REPORTS):
        if progress:
            progress(first / len(fields))
        part = slice(first, first + _POINTS_BETWEEN_REPORTS + 1)
        rod.follow(fields[part].copy(), rows[part], compiled)
    flux, reversals, works = rows.T
    unsound, gain = rod.status[[memory.UNSOUND_CURVES, memory.WORST_GAIN]]
    return FluxTrace(flux, reversals.astype(np.int64), np.cumsum(works), int(unsound), float(gain))


def fluxes_kg(material: RodMaterial, fields_oe: Array, *, literal: bool = False) -> Array:
    """The flux of `trace_flux` alone. Its work takes ten times as long to find."""
    rod = _Rod(material.packed(literal), fields_oe)
    return np.array([rod.flux_after(field) for field in fields_oe.tolist()])


class _Rod:
    def __init__(self, material: Packed, fields: Array) -> None:
        self.material = material
        self.has_polynomials = material.constants[memory.MODEL] == memory.POLYNOMIALS
        self.field = float(fields[0])
        self.stack = np.zeros((memory.FIRST_ROWS, memory.STACK_COLUMNS))
        self.status = np.zeros(memory.STATUS_SIZE)
        heading = fields[np.argmax(fields != fields[0])] - fields[0]
        tracing.start(material, self.stack, self.status, self.field, heading)

    def follow(self, fields: Array, rows: Array, compiled: bool) -> None:
        """As `work.follow` does."""
        if self.has_polynomials:
            for row, field in zip(rows[1:], fields[1:].tolist(), strict=True):
                row[work.WORK] = self.sweep_to(field)
                row[work.TRACED_FLUX], row[work.REVERSALS] = self.flux_after(field), self.reversals()
            return
        while len(self.stack) < self.status[TOP] + len(fields) + 2:
            self.stack = memory.with_room(self.stack, len(self.stack))
        arguments = self.material, self.stack, self.status, fields, rows
        loop = work.follow
        if compiled:
            loop = compile_loop(loop, arguments, COMPILED_MODULES, **COMPILER_OPTIONS)
        loop(*arguments)

    def flux_after(self, field: float) -> float:
        self.stack = memory.with_room(self.stack, int(self.status[TOP]) + 1)
        tracing.move_to(self.material, self.stack, self.status, field)
        self.field = field
        return tracing.flux_at(self.material, self.stack, self.status, field)

    def reversals(self) -> int:
        top = int(self.status[TOP])
        if not self.has_polynomials:
            return top
        descends = top >= 2 and self.stack[2, FIELD] == self.material.constants[memory.TIP_FIELD]
        return top - (2 if descends else 1)

    def sweep_to(self, field: float) -> float:
        """-∫B dH up to `field` along polynomials, exactly: the path is cut wherever it changes curves."""
        low, high = sorted((self.field, field))
        corners = self.stack[: int(self.status[TOP]) + 1, FIELD]
        passed = sorted(set(corners[(corners > low) & (corners < high)].tolist()), reverse=field < self.field)
        total = 0.0
        for begin, end in pairwise([self.field, *passed, field]):
            nodes = np.clip(begin + polynomials.NODES * (end - begin), low, high).tolist()
            total -= (end - begin) * float(polynomials.WEIGHTS @ [self.flux_after(node) for node in nodes])
        return total
