"""The field of a circle of current and its gradient, by elliptic integrals.

A circle is its centre, its unit axis, its radius and its current. The textbook forms subtract E from K, and
divide by the distance from the axis. Here both are done in the algebra, so that no digit is lost on the
axis, near it, or far away.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ..blocks import (
    BLOCK,
    FIELD_TERMS,
    ON_WIRE,
    SPARE,
    add_field,
    add_field_and_gradient,
    load_points,
    point_in,
    store_sums,
    triple_in,
)
from ..wires import Array

# Enough for full precision down to 1e-14 radii from the wire.
_MEANS = 8
_TINY = 1e-100


def elliptic(m: Any, complement: Any) -> tuple[Any, Any]:
    """K(m), and Q in E = K (1 - m/2 - m² Q), by the arithmetic-geometric mean. `complement` is 1 - m."""
    root = np.sqrt(complement)
    mean, geometric = 0.5 * (1.0 + root), np.sqrt(root)
    gap = 0.25 / mean
    q, weight = gap * gap, 1.0
    for _ in range(_MEANS - 1):
        mean, geometric = 0.5 * (mean + geometric), np.sqrt(mean * geometric)
        gap = 0.25 * m * gap * gap / mean
        weight *= 2.0
        q = q + weight * gap * gap
    return 0.5 * np.pi / mean, q


def cylindrical(circle: Any, point: Any) -> tuple[Any, ...]:
    """The point's offset from the axis, the length of that, and its height along the axis."""
    x, y, z = point[0] - circle[0], point[1] - circle[1], point[2] - circle[2]
    height = x * circle[3] + y * circle[4] + z * circle[5]
    x, y, z = x - height * circle[3], y - height * circle[4], z - height * circle[5]
    return x, y, z, np.sqrt(x * x + y * y + z * z), height


def circle_terms(circle: Any, point: Any) -> tuple[Any, ...]:
    """B, then its gradient row by row, without μ0/4π. On the wire they are not finite."""
    nx, ny, nz, radius, current = circle[3:]
    x, y, z, rho, height = cylindrical(circle, point)
    inset = radius - rho
    near = inset * inset + height * height
    over_far = 1.0 / ((radius + rho) * (radius + rho) + height * height)
    m_over_rho = 4.0 * radius * over_far
    m, complement = m_over_rho * rho, near * over_far
    k, q = elliptic(m, complement)

    # With Δ² = 1 - m sin²θ, these are the integrals over a quarter turn of cos²θ / Δ³,
    # of 3 sin²θ cos²θ / Δ⁵, and of 3 (sin²θ - cos²θ) / (m Δ⁵).
    over_complement = 1.0 / complement
    cosine = k * (0.5 + m * q)
    mixed = k * (0.5 - (2.0 - m) * q) * over_complement
    difference = (3.0 * cosine + (1.0 + m) * mixed) * over_complement

    size = 4.0 * current * radius * over_far * np.sqrt(over_far) / (near > ON_WIRE**2)
    axial = size * (inset * m * mixed + 2.0 * radius * cosine)
    bracket = inset * m * difference + 2.0 * radius * (3.0 * cosine + m * mixed)
    axial_slope = -size * height * over_far * bracket
    # The radial field and its slope along the axis, each over rho.
    radial = size * m_over_rho * height * mixed
    shear = size * m_over_rho * (mixed - height * height * over_far * difference)

    # The field has no divergence and no curl, which gives the rest of the gradient.
    over_rho = 1.0 / (rho + _TINY)
    outward = -(2.0 * radial + axial_slope) * over_rho * over_rho
    along = axial_slope - radial
    px, py, pz = outward * x + shear * nx, outward * y + shear * ny, outward * z + shear * nz
    qx, qy, qz = shear * x + along * nx, shear * y + along * ny, shear * z + along * nz
    xy, xz, yz = px * y + qx * ny, px * z + qx * nz, py * z + qy * nz
    return (
        radial * x + axial * nx, radial * y + axial * ny, radial * z + axial * nz,
        radial + px * x + qx * nx, xy, xz,
        xy, radial + py * y + qy * ny, yz,
        xz, yz, radial + pz * z + qz * nz,
    )  # fmt: skip


def sum_circles(table: Array, scale: float, points: Array, sums: Array, first: int, stop: int) -> None:
    """Written for the compiler, which drops the gradient's arithmetic where only the field is added."""
    work = np.empty(SPARE)
    for start in range(first, stop, BLOCK):
        count = min(BLOCK, stop - start)
        load_points(work, points[start : start + count], len(sums))
        for row in range(len(table)):
            circle = (
                *triple_in(table, row, 0),
                *triple_in(table, row, 3),
                table[row, 6],
                table[row, 7] * scale,
            )
            if len(sums) == FIELD_TERMS:
                for n in range(count):
                    add_field(work, n, circle_terms(circle, point_in(work, n)))
            else:
                for n in range(count):
                    add_field_and_gradient(work, n, circle_terms(circle, point_in(work, n)))
        store_sums(work, sums, start, count)
