"""A circuit's inductance at low frequency, by Neumann's formula: μ0/4π ∮∮ dl·dl' / r.

A thin conductor sees itself from its geometric mean distance (GMD).
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from ..wires import VACUUM_PERMEABILITY, Array
from .circles import cylindrical, elliptic
from .circuits import Circuit
from .coil import Coil, gauss_rule
from .filaments import Filaments

_SCALE = VACUUM_PERMEABILITY / (4 * math.pi)
# Of a disc over its radius; of a rectangle over the sum of its sides, to 0.2% at any shape.
_DISC_GMD = math.exp(-0.25)
_RECTANGLE_GMD = 0.2235
_SECTION_NODES = 40
_WIRE_NODES = 12
_CIRCLE_NODES = 64
_MOST_TURNS_ALONG = 64
_PAIRS_AT_A_TIME = 50_000


def inductance_h(
    circuit: Circuit, wire_diameter_m: float, pause: Callable[[], object] = lambda: None
) -> float:
    """Turns that have no cross-section are taken as one round bundle, with the area of their metal."""
    bundle_gmd_m = _DISC_GMD * wire_diameter_m / 2
    wires = circuit.wires
    turns = np.abs(np.concatenate([wires.wire_table[:, -1], wires.circle_table[:, -1]]))
    gmds_m = bundle_gmd_m * np.sqrt(np.maximum(turns, 1))
    total_h = _linkage_h(wires, gmds_m, wires, pause)
    earlier = [wires]
    for coil in circuit.coils:
        thin_gmd_m = bundle_gmd_m * math.sqrt(max(abs(coil.turns), 1)) * coil.is_thin
        loops, zone_gmd_m = _in_zones(coil)
        total_h += _coil_alone_h(coil, thin_gmd_m)
        total_h += 2 * _linkage_h(
            loops, np.full(len(loops), thin_gmd_m + zone_gmd_m), Filaments.joined(earlier), pause
        )
        earlier.append(loops)
    return total_h


def _coil_alone_h(coil: Coil, thin_gmd_m: float) -> float:
    """The mean over all pairs of turns, which depends only on their separations and their mean size."""
    (apart, apart_weights), (beside, beside_weights) = map(_separations, (coil.length_m, coil.depth_m))
    nodes, weights = gauss_rule(6)
    middles = np.outer((coil.depth_m - beside) / 2, nodes)
    first, second = (middles + way * beside[:, None] / 2 for way in (1, -1))
    heights = np.hypot(apart, thin_gmd_m)[:, None, None]
    half_x, half_y = np.divide(coil.widths_m, 2)
    if coil.is_round:
        radii = half_x + second
        linkage = 2 * math.pi * radii**2 * _circle_potential(half_x + first, radii, heights**2)
    else:
        linkage = sum(
            2 * sign * _parallel_wires(along + first, along + second, np.hypot(gap, heights))
            for along, across in ((half_x, half_y), (half_y, half_x))
            for sign, gap in ((1, beside[:, None]), (-1, 2 * (across + middles)))
        )
    return (
        _SCALE
        * coil.turns**2
        * float(np.einsum("h,b,m,hbm->", apart_weights, beside_weights, weights, linkage))
    )


def _separations(extent_m: float) -> tuple[Array, Array]:
    """Of two points on a line, with their chances. Nodes crowd to zero, where the linkage has a logarithm."""
    if not extent_m:
        return np.zeros(1), np.ones(1)
    nodes, weights = gauss_rule(_SECTION_NODES)
    roots = (nodes + 1) / 2
    return extent_m * roots**3, 6 * roots**2 * (1 - roots**3) * weights


def _parallel_wires(first_half: Array, second_half: Array, distance: Array) -> Array:
    """∫∫ dl dl' / r, for wires whose middles are abreast."""

    def integral(x: Array) -> Array:
        found: Array = x * np.arcsinh(x / distance) - np.hypot(x, distance)
        return found

    return 2 * (integral(first_half + second_half) - integral(first_half - second_half))


def _circle_potential(radius: Array, rho: Array, height_squared: Array) -> Array:
    """∮ dl / r, over the distance from the axis."""
    far = (radius + rho) ** 2 + height_squared
    k, q = elliptic(4 * radius * rho / far, ((radius - rho) ** 2 + height_squared) / far)
    potential: Array = 32 * radius**2 * k * q / far**1.5
    return potential


def _in_zones(coil: Coil) -> tuple[Filaments, float]:
    """Turns enough for what the coil does to other coils, and the GMD of the zone that each stands for."""
    extents = np.array([coil.depth_m, coil.length_m])
    counts = np.minimum(np.ceil(32 * extents / min(coil.widths_m)) + (extents > 0), _MOST_TURNS_ALONG).clip(1)
    (across, rows), (along, columns) = (gauss_rule(int(count)) for count in counts)
    loops = coil.loops(across[:, None] * coil.depth_m / 2, along * coil.length_m / 2, np.outer(rows, columns))
    return loops, _RECTANGLE_GMD * float((extents / counts).sum())


def _linkage_h(sources: Filaments, gmds_m: Array, targets: Filaments, pause: Callable[[], object]) -> float:
    """The inner integral is exact. `gmds_m` are those of the source's wires, and then of its circles."""
    points, steps = _elements(targets)
    wires, circles = sources.wire_table, sources.circle_table
    wire_gmds, circle_gmds = np.split(gmds_m, [len(wires)])
    lengths = np.linalg.norm(wires[:, 3:6] - wires[:, :3], axis=1)
    directions = (wires[:, 3:6] - wires[:, :3]) / lengths[:, None]
    total, count = 0.0, _PAIRS_AT_A_TIME // (len(sources) + 1) + 1
    for start in range(0, len(points), count):
        pause()
        point, step = points[start : start + count], steps[start : start + count]
        offsets = point[:, None] - wires[:, :3]
        along = np.einsum("pwi,wi->pw", offsets, directions)
        aside = np.sqrt(np.maximum(np.einsum("pwi,pwi->pw", offsets, offsets) - along**2, 0) + wire_gmds**2)
        potential = np.arcsinh(along / aside) + np.arcsinh((lengths - along) / aside)
        total += np.einsum("pw,pw,w->", potential, step @ directions.T, wires[:, 6])
        *outward, rho, height = cylindrical(circles.T, point.T[:, :, None])
        around = np.einsum("pci,pi->pc", np.cross(circles[:, 3:6], np.stack(outward, axis=-1)), step)
        potential = _circle_potential(circles[:, 6], rho, height**2 + circle_gmds**2)
        total += np.einsum("pc,pc,c->", potential, around, circles[:, 7])
    return _SCALE * total


def _elements(filaments: Filaments) -> tuple[Array, Array]:
    """Points along the conductors, and turns × dl at each."""
    # Nodes crowd towards the ends of a wire, where the potential changes fastest.
    nodes, weights = gauss_rule(_WIRE_NODES)
    shares, weights = (2 + 3 * nodes - nodes**3) / 4, 1.5 * weights * (1 - nodes**2)
    wires, circles = filaments.wire_table[:, None], filaments.circle_table[:, None]
    along = wires[..., 3:6] - wires[..., :3]
    around = filaments.around_circles(_CIRCLE_NODES)
    tangents = np.cross(circles[..., 3:6], around - circles[..., :3]) * 2 * math.pi / _CIRCLE_NODES
    points = wires[..., :3] + shares[:, None] * along, around
    steps = weights[:, None] * along * wires[..., 6:], tangents * circles[..., 7:]
    return np.concatenate([it.reshape(-1, 3) for it in points]), np.concatenate(
        [it.reshape(-1, 3) for it in steps]
    )
