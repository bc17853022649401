"""A circuit's inductance at low frequency, by Neumann's formula: μ0/4π ∮∮ dl·dl' / r.

A thin conductor sees itself from its geometric mean distance (GMD).
"""

from __future__ import annotations

import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from ..inductance import RECTANGLE_GMD, rule_along_a_wire
from ..wires import VACUUM_PERMEABILITY, Array
from .circles import cylindrical, elliptic
from .circuits import Circuit
from .coil import Coil, gauss_rule
from .filaments import Filaments

_SCALE = VACUUM_PERMEABILITY / (4 * math.pi)
# Over the disc's radius.
_DISC_GMD = math.exp(-0.25)
_NEAR_NODES = 40
_FAR_NODES = 8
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
    earlier: list[tuple[Coil, Filaments]] = []
    for coil in circuit.coils:
        pause()
        thin_gmd_m = bundle_gmd_m * math.sqrt(max(abs(coil.turns), 1)) * coil.is_thin
        total_h += _coaxial_h(coil, coil, thin_gmd_m)
        askew = [wires]
        for other, other_loops in earlier:
            if _are_coaxial(coil, other):
                total_h += 2 * _coaxial_h(coil, other, thin_gmd_m * other.is_thin)
            else:
                askew.append(other_loops)
        loops, zone_gmd_m = _in_zones(coil)
        gmds_m = np.full(len(loops), thin_gmd_m + zone_gmd_m)
        total_h += 2 * _linkage_h(loops, gmds_m, Filaments.joined(askew), pause)
        earlier.append((coil, loops))
    return total_h


def _are_coaxial(first: Coil, second: Coil) -> bool:
    """And of one shape, with their sides parallel if they have any."""
    aside_m = np.abs(first.frame[:2] @ (second.centre_m - first.centre_m)).max()
    cosines = np.abs(np.einsum("ij,ij->i", first.frame, second.frame))[2 * first.is_round :]
    return bool(first.is_round == second.is_round and aside_m < 1e-9 and cosines.min() > 1 - 1e-12)


def _coaxial_h(first: Coil, second: Coil, least_m: float) -> float:
    """Mutual inductance, as the mean over all pairs of turns. No two are taken as nearer than `least_m`."""
    offset_m = float(first.frame[2] @ (first.centre_m - second.centre_m))
    apart, apart_weights = _separations(first.length_m, second.length_m, offset_m)
    nodes, weights = gauss_rule(6)
    halves, other_halves = np.divide([first.widths_m, second.widths_m], 2)
    mean = 0.0
    for along, across in ((0, 1),) if first.is_round else ((0, 1), (1, 0)):
        wider_m = halves[across] - other_halves[across]
        beside, beside_weights = _separations(first.depth_m, second.depth_m, wider_m)
        beside = beside[:, None]
        # How far outward of its coil's mean turn each of the two lies, over all that have this separation.
        low, high = _overlap(first.depth_m, second.depth_m, beside - wider_m)
        outward = (low + high) / 2 + nodes * (high - low) / 2
        own, other = halves[:, None, None] + outward, other_halves[:, None, None] + outward + wider_m - beside
        heights = np.sqrt(np.maximum(apart[:, None, None] ** 2, least_m**2 - beside**2))
        if first.is_round:
            linkage = 2 * math.pi * other[0] ** 2 * _circle_potential(own[0], other[0], heights**2)
        else:
            linkage = sum(
                2 * sign * _parallel_wires(own[along], other[along], np.hypot(gap, heights))
                for sign, gap in ((1, beside), (-1, own[across] + other[across]))
            )
        mean += float(np.einsum("h,b,m,hbm->", apart_weights, beside_weights, weights, linkage))
    return _SCALE * first.turns * second.turns * float(first.frame[2] @ second.frame[2]) * mean


def _separations(first_m: float, second_m: float, offset_m: float) -> tuple[Array, Array]:
    """Of points on two stretches of a line whose middles are `offset_m` apart, with their chances.

    Nodes crowd towards zero, where the linkage has a logarithm.
    """
    reach_m, level_m = (first_m + second_m) / 2, abs(first_m - second_m) / 2
    if not reach_m:
        return np.array([offset_m]), np.ones(1)
    knots = sorted([-reach_m, -level_m, level_m, reach_m, min(max(-offset_m, -reach_m), reach_m)])
    pieces = []
    for ends in pairwise(offset_m + knot for knot in knots):
        near, far = sorted(ends, key=abs)
        if abs(far - near) > 1e-9 * reach_m:
            count, power = (_FAR_NODES, 1) if abs(near) > abs(far) / 2 else (_NEAR_NODES, 3)
            nodes, weights = gauss_rule(count)
            roots = (nodes + 1) / 2
            widths = abs(far - near) * power * roots ** (power - 1) * weights
            pieces.append((near + (far - near) * roots**power, widths))
    separations, chances = np.concatenate(pieces, axis=1)
    if first_m and second_m:
        low, high = _overlap(first_m, second_m, separations - offset_m)
        chances = chances * (high - low)
    return separations, chances / chances.sum()


def _overlap(first_m: float, second_m: float, shifts_m: Array) -> tuple[Array, Array]:
    """The part of a stretch about zero that is covered by another about each shift."""
    return np.maximum(-first_m / 2, shifts_m - second_m / 2), np.minimum(first_m / 2, shifts_m + second_m / 2)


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
    return loops, RECTANGLE_GMD * float((extents / counts).sum())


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
    shares, weights = rule_along_a_wire()
    wires, circles = filaments.wire_table[:, None], filaments.circle_table[:, None]
    along = wires[..., 3:6] - wires[..., :3]
    around = filaments.around_circles(_CIRCLE_NODES)
    tangents = np.cross(circles[..., 3:6], around - circles[..., :3]) * 2 * math.pi / _CIRCLE_NODES
    points = wires[..., :3] + shares[:, None] * along, around
    steps = weights[:, None] * along * wires[..., 6:], tangents * circles[..., 7:]
    return np.concatenate([it.reshape(-1, 3) for it in points]), np.concatenate(
        [it.reshape(-1, 3) for it in steps]
    )
