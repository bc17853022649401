"""Turntable tests computed with magpylib, which shares no code with the programs that analyse them."""

from functools import cache
from itertools import permutations, product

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


EARTH_NT = np.array([9000.0, -11000.0, -43000.0])


def spin_readings(magnets, radius_m, turned_deg, azimuth_deg=0.0, height_m=0.0):
    """[sample, axis] in nT, outward, counter-clockwise and up. The body turns clockwise."""
    turn = Rotation.from_euler("z", (np.asarray(turned_deg) + azimuth_deg)[:, None], degrees=True)
    sources = [magpylib.misc.Dipole(position=at, moment=np.array(moment) / 1000) for at, moment in magnets]
    field = magpylib.getB(sources, turn.apply([radius_m, 0, height_m]), sumup=True)
    return 1e9 * turn.inv().apply(field.reshape(-1, 3))


def random_magnets(random, reach_m, size=20.0):
    count = random.integers(1, 4)
    directions = random.normal(size=(count, 3))
    distances = reach_m * random.uniform(0.2, 1, (count, 1))
    positions = directions * distances / np.linalg.norm(directions, axis=1, keepdims=True)
    return tuple(zip(positions, random.normal(0, size / np.sqrt(3 * count), (count, 3)), strict=True))


def random_spin(seed, *, backgrounds=False, radii_m=(0.12, 0.16, 0.2)):
    """Rows of time, radius and field; and the true dipole. The rate drifts, and samples are uneven or lost.

    Every third log has its probes round the table, and every fourth gives each probe its own clock.
    """
    random = np.random.default_rng(seed)
    magnets = random_magnets(random, 0.35 * radii_m[0])
    rate_hz, turns, per_turn = random.uniform(0.2, 1), random.uniform(6, 20), random.uniform(16, 40)
    span_s, noise_nt = turns / rate_hz, 10 ** random.uniform(0, 1.5)
    drift, wobble, phase = random.uniform(-0.25, 0.25), random.uniform(0, 0.05), random.uniform(0, 7)

    def turned_deg(time_s):
        share = time_s / span_s
        return 360 * turns * (share + drift * share**2 / 2 + wobble * np.sin(10 * share + phase) / 10)

    rows, sense = [], random.choice([-1, 1])
    for radius_m in radii_m:
        count = int(turns * per_turn)
        time_s = (np.arange(count) + random.uniform(0, 0.6, count)) * span_s / count
        time_s = time_s[random.random(count) > 0.05].round(4)
        azimuth_deg = random.uniform(0, 360) * (seed % 3 == 0)
        ambient = EARTH_NT + random.normal(0, 300, 3)
        field = spin_readings(magnets, radius_m, sense * turned_deg(time_s), azimuth_deg)
        clock = (time_s + random.uniform(0, 100) * (seed % 4 == 0)).round(4).tolist()
        if backgrounds:
            clock, field = ["before"] * 20 + clock + ["after"] * 20, np.pad(field, [(20, 20), (0, 0)])
        field = (field + ambient + random.normal(0, noise_nt, field.shape)).round(1)
        rows += [[at, radius_m, *vector] for at, vector in zip(clock, field.tolist(), strict=True)]
    return rows, total_of(magnets)


LOG_HEADER = "Time (s),Radius (m),Bx (nT),By (nT),Bz (nT)"
EVERY_MOUNTING = [
    np.eye(3)[list(order)] * np.array(signs)[:, None]
    for order in permutations(range(3))
    for signs in product((1, -1), repeat=3)
]


def as_logged(rows, axes):
    """By probes whose logged axes, times `axes`, point outward, counter-clockwise and up."""
    fields = (np.array([row[-3:] for row in rows]) @ axes + 0.0).tolist()
    return [[*row[:-3], *field] for row, field in zip(rows, fields, strict=True)]
