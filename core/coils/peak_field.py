"""The strongest field that each pair's conductor feels, from all the windings."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from .field import wire_field
from .windings import Winding, facility_wires
from .wires import Array, Wires

# Zones along each side of a cross-section: to find where to look, and then to look.
_COARSE, _FINE = 4, 8
_SECTIONS_KEPT = 2


def peak_fields(
    windings: Sequence[Winding], ampere_turns: Array, progress: Callable[[float], None] = lambda _: None
) -> tuple[Array, Array]:
    """For each pair, the peak in gauss and where it is in inches.

    The peak is sought on the surface, around the middle of every side and bevel. The points are corners of
    zones, where the error of filaments is in proportion to the zone, so two divisions extrapolate it away.
    """
    coarse, fine, finer = (_divided(windings, ampere_turns, zones) for zones in (_COARSE, _FINE, 2 * _FINE))
    peaks_gauss, places_in = np.empty(len(windings)), np.empty((len(windings), 3))
    for pair, winding in enumerate(windings):
        progress(pair / len(windings))
        rough = np.fmax.reduce(np.linalg.norm(_field(coarse, _girdles(winding, _COARSE)), axis=-1), axis=1)
        points_in = _girdles(winding, _FINE)[np.argsort(-rough)[:_SECTIONS_KEPT]].reshape(-1, 3)
        strengths = np.linalg.norm(2 * _field(finer, points_in) - _field(fine, points_in), axis=-1)
        best = np.nan_to_num(strengths).argmax()
        peaks_gauss[pair], places_in[pair] = strengths[best], points_in[best]
    return peaks_gauss, places_in


def _divided(windings: Sequence[Winding], ampere_turns: Array, zones: int) -> Wires:
    return facility_wires(
        [replace(each, loops_along=zones, loops_across=zones) for each in windings], ampere_turns
    )


def _field(wires: Wires, points_in: Array) -> Array:
    return wire_field(wires, points_in).field_gauss


def _girdles(winding: Winding, zones: int) -> Array:
    """Points `[section, n, xyz]` around both coils' cross-sections. Those at y < 0 would only mirror them."""
    rising, edge = np.arange(zones) / zones - 0.5, np.full(zones, 0.5)
    along, across = (
        np.concatenate([rising, edge, -rising, -edge]),
        np.concatenate([-edge, rising, edge, -rising]),
    )
    corners = np.concatenate([winding.octagons(along, across, side) for side in (1, -1)], axis=1)
    following = np.concatenate([np.roll(coil, -1, axis=1) for coil in np.split(corners, 2, axis=1)], axis=1)
    middles: Array = ((corners + following) / 2).swapaxes(0, 1)
    return middles[middles[:, 0, 1] >= 0]
