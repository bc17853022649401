"""The plain arrays in which every model keeps a material and a rod's past. Fields are in Oe, flux in kG.

The models' functions run both interpreted and inside the compiled step loop, which has no objects.
A rod's `stack` has a row for each reversal that it still remembers, and its `status` says where it is now.
"""

from __future__ import annotations

from typing import NamedTuple, Protocol

import numpy as np

from ..vectors import Array

POLYNOMIALS, DATA_SHEET, CELLS, FLATLEY = range(4)

# Entries of `Packed.constants`. A model leaves those that it has no use for at 0.
MODEL, TIP_FIELD, LITERAL, COERCIVITY, STEEPNESS, FLUX_PER_RAD, SHEAR, CLOSE_ENOUGH, CELL_COUNT = range(9)
CONSTANTS = 9

# The columns of `stack` and the entries of `status` that all models share. Each has its own after them.
FIELD, FLUX, HEADING = range(3)
STACK_COLUMNS = 10
TOP, LAST_FIELD, STRONGEST_FIELD, UNSOUND_CURVES, WORST_GAIN, HAS_NEXT_CURVE = range(6)
OWN_STATUS, STATUS_SIZE = 6, 12
FIRST_ROWS = 16


class Packed(NamedTuple):
    """A material as the tracing functions take it. `table` may be larger than the model needs."""

    constants: Array
    table: Array


class RodMaterial(Protocol):
    """`ReferenceCurves`, `DataSheetPreisach`, `FittedPreisach` or `FlatleyRod`."""

    @property
    def tip_field_oe(self) -> float:
        """The external field past which the rod is taken as saturated; infinite if there is none."""

    def packed(self, literal: bool = False) -> Packed: ...


def pack(constants: dict[int, float], table: Array | None = None) -> Packed:
    values = np.array([constants.get(entry, 0) for entry in range(CONSTANTS)], dtype=float)
    return Packed(values, np.zeros((1, 1)) if table is None else np.ascontiguousarray(table))


def with_room(stack: Array, rows_in_use: int) -> Array:
    """The stack (or stacks), doubled if fewer than two rows are free."""
    if rows_in_use + 2 <= stack.shape[-2]:
        return stack
    return np.concatenate([stack, np.zeros_like(stack)], axis=-2)
