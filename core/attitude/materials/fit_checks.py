"""How well a fitted material follows the loops that were measured, and those that it was not shown."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .memory import RodMaterial
from .models import FittedPreisach
from .preisach_fit import fit_preisach, fitted_flux_kg
from .sweeps import Sweep
from .trace import trace_flux

# Loops that are meant to be equal differ by this share of their reach.
_AS_FAR = 0.97
_DEGAUSSING_SWINGS = 40


class Miss(NamedTuple):
    """The RMS error as a share of `Sweep.scale_kg`, the area's error as a share of it, and the model's area.

    A curve has no area, and that of a very thin loop is too uncertain to have an error.
    """

    rms: float = math.nan
    area: float = math.nan
    loss_oe_kg: float = math.nan


def miss_of(model: FittedPreisach, sweep: Sweep) -> Miss:
    flux = fitted_flux_kg(model, sweep)
    rms = float(np.sqrt(np.mean((flux - sweep.flux_kg) ** 2))) / sweep.scale_kg
    if not sweep.is_closed:
        return Miss(rms)
    loss = float(sweep.area_oe_kg(flux))
    return Miss(rms, math.nan if sweep.is_thin else loss / sweep.loss_oe_kg - 1, loss)


def predictable(sweeps: Sequence[Sweep], most: int) -> list[int]:
    """Up to `most` unlike sweeps that others reach as far as, spread evenly. Loops go before curves."""
    reaches, alike = np.array([sweep.reach_oe for sweep in sweeps]), _alike(sweeps)
    inside = [
        index
        for index, twins in enumerate(alike)
        if twins.argmax() == index and reaches[~twins].max(initial=0) > _AS_FAR * reaches[index]
    ]
    chosen: list[int] = []
    for is_closed in True, False:
        kind = [index for index in inside if sweeps[index].is_closed == is_closed]
        chosen += [
            kind[round(at)] for at in np.linspace(0, len(kind) - 1, min(most - len(chosen), len(kind)))
        ]
    return chosen


def left_out_miss(sweeps: Sequence[Sweep], index: int) -> Miss:
    """Of one sweep, by a model fitted to the others. Its repeats go too, or the check could not fail."""
    others = [sweep for sweep, is_twin in zip(sweeps, _alike(sweeps)[index], strict=True) if not is_twin]
    try:
        return miss_of(fit_preisach(others), sweeps[index])
    except ValueError:
        return Miss()


def _alike(sweeps: Sequence[Sweep]) -> NDArray[np.bool_]:
    """For each pair, whether they run between the same two fields."""
    ends = np.array([(sweep.field_oe.min(), sweep.field_oe.max()) for sweep in sweeps])
    return np.asarray(np.abs(ends[:, None] - ends).max(axis=2) <= (1 - _AS_FAR) / 2 * np.diff(ends))


def degaussed_flux_kg(material: RodMaterial) -> float:
    """What is left after swings that shrink from the tip to nothing. Iron keeps next to none."""
    return float(trace_flux(material, _shrinking(material, 0.0)).flux_kg[-1])


def centred_loss_oe_kg(material: RodMaterial, amplitude_oe: float) -> float:
    """The area of the loop about the origin that shrinking swings end in."""
    swings = _shrinking(material, amplitude_oe)
    work = trace_flux(material, [*swings, *swings[-1] * np.array([-1, 1])]).work_oe_kg
    return float(work[-1] - work[-3])


def _shrinking(material: RodMaterial, last_oe: float) -> list[float]:
    sizes = np.linspace(material.tip_field_oe, last_oe, _DEGAUSSING_SWINGS + 1)
    return [(-1) ** swing * size for swing, size in enumerate(sizes.tolist())]
