"""Turntable tests computed with magpylib, which shares no code with the programs that analyse them."""

from functools import cache

import magpylib
import numpy as np
from scipy.spatial.transform import Rotation

from magdeck.core.nearfield import Probe

RADII_M = (0.5, 0.65, 0.8, 1.0)
ANGLES_DEG = tuple(range(0, 360, 10))
# Position in m and moment in mA·m².
MAGNETS = (
    ((0.12, 0.05, -0.04), (300, -120, 80)),
    ((-0.08, 0.10, 0.06), (-90, 210, 140)),
    ((0.02, -0.13, 0.03), (40, 60, -320)),
)
HEADER = "Angle (deg),Radius (m),Bx (nT),By (nT),Bz (nT)"


def total_of(magnets):
    return np.sum([moment for _, moment in magnets], axis=0, dtype=float)


def body_of(magnets, side_m=0.01):
    """Magnetised cubes."""
    return magpylib.Collection(
        [
            magpylib.magnet.Cuboid(
                position=position, dimension=[side_m] * 3, magnetization=np.array(moment) / 1000 / side_m**3
            )
            for position, moment in magnets
        ]
    )


@cache
def readings(
    magnets=MAGNETS, radii_m=RADII_M, angles_deg=ANGLES_DEG, rotation="cw", height_m=0.0, side_m=0.01
):
    """[angle, probe, axis] in nT. The body really turns, in front of probes that stand on the room's +x."""
    turns = np.array(angles_deg, dtype=float)[:, None] * (1 if rotation == "ccw" else -1)
    body = body_of(magnets, side_m).rotate(Rotation.from_euler("z", turns, degrees=True), anchor=0, start=0)
    field = 1e9 * magpylib.getB(body, [(radius, 0, height_m) for radius in radii_m])
    return field.reshape(len(angles_deg), len(radii_m), 3)


def probes_of(field, radii_m=RADII_M, angles_deg=ANGLES_DEG, **more):
    angles = np.array(angles_deg, dtype=float)
    return [Probe(radius, angles, field[:, index], **more) for index, radius in enumerate(radii_m)]


def rows_of(field, radii_m=RADII_M, angles=ANGLES_DEG):
    return [
        [angle, radius, *vector]
        for angle, vectors in zip(angles, field.tolist(), strict=True)
        for radius, vector in zip(radii_m, vectors, strict=True)
    ]


def csv_of(rows, header=HEADER):
    return "".join(line + "\n" for line in [header, *(",".join(map(str, row)) for row in rows)])
