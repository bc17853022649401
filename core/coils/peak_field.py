"""The strongest field that each pair's conductor feels, from all the windings."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from .field import repeatable_field
from .windings import Winding, facility_wires
from .wires import Array

# Zones along each side of a cross-section, and places along each side and bevel of a turn.
_ZONES = 8
_STATIONS = 8


def peak_fields(
    windings: Sequence[Winding], ampere_turns: Array, progress: Callable[[float], None] = lambda _: None
) -> tuple[Array, Array]:
    """For each pair, the peak in gauss and where it is in inches.

    The peak is sought all over the surface. The points are corners of zones, where the error of filaments
    is in proportion to the zone, so two divisions extrapolate it away.
    """
    divisions = [
        facility_wires(
            [replace(each, loops_along=zones, loops_across=zones) for each in windings], ampere_turns
        )
        for zones in (_ZONES, 2 * _ZONES)
    ]
    peaks_gauss, places_in = np.empty(len(windings)), np.empty((len(windings), 3))
    for pair, winding in enumerate(windings):
        progress(pair / len(windings))
        points_in = _surface(winding)
        coarse, fine = (repeatable_field(wires, points_in).field_gauss for wires in divisions)
        strengths = np.linalg.norm(2 * fine - coarse, axis=-1)
        # Symmetry makes ties, which rounding must not decide.
        best = np.argmax(strengths >= np.fmax.reduce(strengths) * (1 - 1e-9))
        peaks_gauss[pair], places_in[pair] = strengths[best], points_in[best]
    return peaks_gauss, places_in


def _surface(winding: Winding) -> Array:
    """Points on both coils. Those at y < 0 would only mirror them."""
    rising, edge = np.arange(_ZONES) / _ZONES - 0.5, np.full(_ZONES, 0.5)
    along = np.concatenate([rising, edge, -rising, -edge])
    corners = np.concatenate([winding.octagons(along, np.roll(along, _ZONES), side) for side in (1, -1)])
    points = np.linspace(corners, np.roll(corners, -1, axis=1), _STATIONS, endpoint=False).reshape(-1, 3)
    on_one_side: Array = points[points[:, 1] > -1e-9 * winding.half_side_in]
    return on_one_side
