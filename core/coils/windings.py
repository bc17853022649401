"""The facility's four pairs of square coils, from their shape (section 11.2 and appendix D)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .wires import Array, Wires

X_AXIS, Z_AXIS = 0, 2

# The report's subscripts: axial field, axial gradient, vertical field, vertical gradient.
PAIR_NAMES = ("x", "xx", "z", "zz")

CORNERS = 8

# A loop's corners, counter-clockwise: which coordinate stops short at a bevel, and the signs.
_IS_SHORT = np.array([[0, 1], [1, 0], [1, 0], [0, 1]] * 2, dtype=bool)
_SIGNS = np.repeat([[1, 1], [-1, 1], [-1, -1], [1, -1]], 2, axis=0)


@dataclass(frozen=True)
class Winding:
    """One coil of a pair: the one on the positive side. Its mirror image is the other.

    The cross-section is `length_in` along the axis by `depth_in` across it, and its centre is `offset_in`
    along the axis and `half_side_in` from it. A gradient pair's second coil carries the reverse current.
    """

    axis: int
    is_gradient: bool
    offset_in: float
    half_side_in: float
    length_in: float
    depth_in: float
    inner_radius_in: float
    bevel_deg: float
    loops_along: int
    loops_across: int

    @property
    def area_in2(self) -> float:
        return self.length_in * self.depth_in

    @property
    def opening_in(self) -> float:
        """Half the side of the hole."""
        return self.half_side_in - self.depth_in / 2

    @property
    def mean_turn_in(self) -> float:
        """With round corners (equations 11.7 to 11.9)."""
        return 8 * self.half_side_in - (8 - 2 * math.pi) * (self.inner_radius_in + self.depth_in / 2)

    @property
    def mirror_sign(self) -> int:
        return -1 if self.is_gradient else 1

    def octagons(self, along: Array, across: Array, side: int = 1) -> Array:
        """Corners `[n, corner, xyz]` of the turns at places in the cross-section, each from -1/2 to 1/2.

        All turns bend about the same centres. From there, a bevel starts `bevel_deg` off the side's normal.
        """
        half_side = (self.half_side_in + across * self.depth_in)[:, None, None]
        centre = self.opening_in - self.inner_radius_in
        short = half_side - (half_side - centre) * (1 - math.tan(math.radians(self.bevel_deg)))
        corners = np.empty((len(along), CORNERS, 3))
        corners[..., self.axis] = side * (self.offset_in + along * self.length_in)[:, None]
        corners[..., [(self.axis + 1) % 3, (self.axis + 2) % 3]] = (
            np.where(_IS_SHORT, short, half_side) * _SIGNS
        )
        return corners

    def loops(self, side: int = 1) -> Array:
        """One turn at the centre of each zone of the cross-section."""
        along, across = np.meshgrid(_centres(self.loops_along), _centres(self.loops_across))
        return self.octagons(along.ravel(), across.ravel(), side)

    def coil_wires(self, ampere_turns: float, side: int) -> Wires:
        """One coil, when the pair has `ampere_turns` in all."""
        current_a = ampere_turns / (2 * self.loops_along * self.loops_across)
        return Wires.loops(self.loops(side), current_a if side > 0 else self.mirror_sign * current_a)

    def wires(self, ampere_turns: float) -> Wires:
        return Wires.joined(self.coil_wires(ampere_turns, side) for side in (1, -1))


@dataclass(frozen=True)
class Shape:
    """Sequences run over PAIR_NAMES. `half_bore_in` is R0, `builds` the two α, `widths` the four β.

    `radii` are the inside corner radii over R0. `loops` are the zones along x and along z.
    """

    half_bore_in: float
    builds: tuple[float, float]
    widths: Sequence[float]
    radii: Sequence[float]
    loops: Sequence[tuple[int, int]]
    bevel_deg: float

    def winding(self, pair: int, angle_deg: float) -> Winding:
        """The angle φ is from the z axis to the cross-section's centre, in the plane y = 0."""
        inner_in, outer_in = (build * self.half_bore_in for build in self.builds)
        # The vertical gradient coils lie outside the layer that holds the other six.
        is_outside = PAIR_NAMES[pair] == "zz"
        build_in = outer_in if is_outside else inner_in
        z_in = self.half_bore_in + is_outside * inner_in + build_in / 2
        x_in = z_in * math.tan(math.radians(angle_deg))
        is_vertical = PAIR_NAMES[pair].startswith("z")
        # The x and z of each measure, put in the order along the axis, across it.
        order = -1 if is_vertical else 1
        offset_in, half_side_in = (x_in, z_in)[::order]
        length_in, depth_in = (self.widths[pair] * build_in, build_in)[::order]
        loops_along, loops_across = self.loops[pair][::order]
        return Winding(
            axis=Z_AXIS if is_vertical else X_AXIS,
            is_gradient=len(PAIR_NAMES[pair]) == 2,
            offset_in=offset_in,
            half_side_in=half_side_in,
            length_in=length_in,
            depth_in=depth_in,
            inner_radius_in=self.radii[pair] * self.half_bore_in,
            bevel_deg=self.bevel_deg,
            loops_along=loops_along,
            loops_across=loops_across,
        )

    def windings(self, angles_deg: Sequence[float]) -> list[Winding]:
        return [self.winding(pair, angle_deg) for pair, angle_deg in enumerate(angles_deg)]


def facility_wires(windings: Sequence[Winding], ampere_turns: Sequence[float] | Array) -> Wires:
    """All eight coils. About each axis they run: + gradient, + field, - field, - gradient."""
    return Wires.joined(
        windings[pair].coil_wires(ampere_turns[pair], side)
        for field in (0, 2)
        for pair, side in ((field + 1, 1), (field, 1), (field, -1), (field + 1, -1))
    )


def clearances_in(windings: Sequence[Winding]) -> dict[tuple[str, str], float]:
    """The room between neighbouring coils, by their names; it is negative where they interfere.

    x to xx is equation 11.13a and z to xx is 11.13b, in inches. The others close the gaps that they leave.
    """
    x, xx, z, _ = windings
    # The corner of the z coil's hole cuts into the room for the axial coils' ends.
    room_in = z.opening_in - z.inner_radius_in / math.sqrt(2)
    return {
        ("x", "xx"): abs(xx.offset_in - x.offset_in) - (x.length_in + xx.length_in) / 2,
        ("z", "xx"): room_in - xx.offset_in - xx.length_in / 2,
        ("z", "x"): min(
            room_in - x.offset_in - x.length_in / 2, z.opening_in - x.half_side_in - x.depth_in / 2
        ),
        ("x", "x"): 2 * x.offset_in - x.length_in,
        ("xx", "xx"): 2 * xx.offset_in - xx.length_in,
    }


def _centres(count: int) -> Array:
    return np.arange(count - 1, -count, -2, dtype=np.float64) / (2 * count)
