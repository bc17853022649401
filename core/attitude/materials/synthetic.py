"""Curves that nobody measured, from a Preisach model that has a given major loop. Not in the report.

If the Preisach density is a product f(up) f(-down) of the two switching fields, the loop alone fixes
it, and every reversal curve follows in closed form.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..rods import GAUSS_PER_KILOGAUSS
from ..vectors import Array
from .curves import ReferenceCurves
from .family import Branch, Family, fit_family
from .models import LimitingLoop
from .polynomials import CURVES

# Flux density in kilogauss on the descending branch, at internal fields in oersted.
Descending = Callable[[Array], Array]

_DENSE = np.linspace(0, 1, 4001)
_FITTED = np.linspace(0, 1, 81)
# Of 0, 0.3, 0.6 and 1, this brings the minor loops of nickel-iron rods closest to the model's.
_WEIGHT_OF_FLAT = 0.6


def flux_gained(descending: Descending, low: Array, high: Array) -> Array:
    """The rise in B from a reversal at the internal field `low` up to `high`: twice Everett's function."""

    def factor(field: Array) -> Array:
        upper, lower = descending(np.abs(field)), -descending(-np.abs(field))
        root = np.sqrt(np.maximum(upper, np.finfo(float).tiny))
        return np.where(field >= 0, np.maximum(upper - lower, 0) / (2 * root), root)

    return -descending(-high) - descending(low) + 2 * factor(high) * factor(-low)


def reversal_branches(descending: Descending, inner_tip_oe: float, demagnetisation: float) -> list[Branch]:
    """The major branch and nine that leave its descending twin, in external field: equation 4.3.1.1(1)."""
    tip = np.array(inner_tip_oe)
    shear = demagnetisation * GAUSS_PER_KILOGAUSS
    turns = tip * (2 * _DENSE - 1)
    drops = flux_gained(descending, turns, tip)
    # Spacing by flux alone would leave the long flat below the knee to a single pair of curves.
    flat = np.minimum(turns + shear * (drops[0] / 2 - drops), 0)
    along = 1 - drops / drops[0] + _WEIGHT_OF_FLAT * (1 - flat / flat[0])
    branches = []
    for turn in np.interp(np.arange(CURVES - 1) / (CURVES - 1) * along[-1], along, turns):
        inner = turn + (tip - turn) * _DENSE
        gained = np.maximum.accumulate(flux_gained(descending, np.array(turn), inner))
        gained -= gained[0]
        rise = inner - turn + shear * gained
        flux = drops[0] / 2 - gained[-1] + np.interp(_FITTED * rise[-1], rise, gained)
        branches.append(Branch(_FITTED * rise[-1], flux, "modelled"))
    return branches


def synthetic_family(
    coercivity_oe: float,
    remanence_kg: float,
    saturation_kg: float,
    demagnetisation: float,
    tip_field_oe: float,
) -> Family:
    """`synthetic_curves`, with the errors of their fit to the model."""
    if not tip_field_oe > 0:
        raise ValueError("wanted a tip field above 0")
    descending = LimitingLoop(coercivity_oe, remanence_kg, saturation_kg).descending_kg

    def excess(inner: float) -> float:
        flux = float(flux_gained(descending, np.array(-inner), np.array(inner))) / 2
        return inner + demagnetisation * GAUSS_PER_KILOGAUSS * flux - tip_field_oe

    from scipy.optimize import brentq

    inner_tip = brentq(excess, 0, 2 * tip_field_oe, xtol=1e-15 * tip_field_oe, maxiter=500)
    return fit_family(reversal_branches(descending, inner_tip, demagnetisation))


def synthetic_curves(
    coercivity_oe: float,
    remanence_kg: float,
    saturation_kg: float,
    demagnetisation: float,
    tip_field_oe: float,
) -> ReferenceCurves:
    """Reference curves for a rod, from its material's data sheet.

    The material's limiting loop is B = (2 Bs/π) atan(k (H ± Hc)), with k set by the remanence. The rod's
    major loop is the loop inside it that the external field `tip_field_oe` reaches, after
    `demagnetisation` (oersted per gauss).
    """
    return synthetic_family(coercivity_oe, remanence_kg, saturation_kg, demagnetisation, tip_field_oe).curves
