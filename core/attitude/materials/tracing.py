"""One way to move a rod of any material, which HYSTOR and the step loop share."""

from __future__ import annotations

from ..vectors import Array
from . import flatley, polynomials, preisach
from .memory import FLATLEY, LITERAL, MODEL, POLYNOMIALS, STRONGEST_FIELD, TIP_FIELD, Packed


def as_polynomials(material: Packed) -> polynomials.Material:
    return polynomials.Material(
        material.table, material.constants[TIP_FIELD], material.constants[LITERAL] > 0
    )


def start(material: Packed, stack: Array, status: Array, field: float, heading: float) -> None:
    """Put a new rod, whose arrays hold zeros, at `field`.

    Polynomials start on the branch of their major loop that has the sign of `heading`, as in the report.
    The other models come to the field from the demagnetised state.
    """
    if material.constants[MODEL] == POLYNOMIALS:
        polynomials.start(as_polynomials(material), stack, status, field, heading)
    else:
        move_to(material, stack, status, field)


def flux_at(material: Packed, stack: Array, status: Array, field: float) -> float:
    """The flux density if the field went straight to `field`. The rod remembers nothing of it."""
    model = material.constants[MODEL]
    if model == POLYNOMIALS:
        return polynomials.flux_at(as_polynomials(material), stack, status, field)
    if model == FLATLEY:
        return flatley.flux_at(material.constants, status, field)
    return preisach.flux_at(material, stack, status, field)


def move_to(material: Packed, stack: Array, status: Array, field: float) -> None:
    """Take the rod to `field` for good. `stack` needs two free rows."""
    model = material.constants[MODEL]
    status[STRONGEST_FIELD] = max(status[STRONGEST_FIELD], abs(field))
    if model == POLYNOMIALS:
        polynomials.move_to(as_polynomials(material), stack, status, field)
    elif model == FLATLEY:
        flatley.move_to(material.constants, status, field)
    else:
        preisach.move_to(material, stack, status, field)
