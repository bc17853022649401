"""How many slips in turntable readings are located, and how many clean tests draw a warning.

python bench/study_turntable_slips.py [TESTS]

One to three magnets lie within half the nearest radius. Three probes have errors of 0.5% in gain and 0.2° in
angle, and noise of up to 1% of the farthest one's range. A slip is a fifth of its probe's range.
"""

import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))

from turntable import random_magnets, spin_readings

from magdeck.core.nearfield import Probe
from magdeck.core.nearfield.strays import stray_readings

RADII_M = (0.12, 0.16, 0.2)


def found(angles_deg: np.ndarray, field: np.ndarray) -> list[tuple[int, int, int]]:
    probes = [Probe(radius_m, angles_deg, own) for radius_m, own in zip(RADII_M, field, strict=True)]
    return [(it.probe, it.stray.position, it.axis) for it in stray_readings(probes)]


def main(tests: int = 200) -> None:
    for count in (8, 12, 24, 36):
        random, located, alarms = np.random.default_rng(count), 0, 0
        for _ in range(tests):
            angles_deg = (np.arange(count) + random.uniform(-0.2, 0.2, count)) * 360 / count
            magnets, turned_deg = random_magnets(random, RADII_M[0] / 2), random.normal(angles_deg, 0.2)
            field = np.array([spin_readings(magnets, radius_m, turned_deg) for radius_m in RADII_M])
            ranges = np.ptp(field, axis=1).max(axis=1)
            field *= random.normal(1, 0.005, (3, 1, 3))
            field += random.normal(0, ranges[-1] * 10 ** random.uniform(-3.5, -2), field.shape)
            alarms += bool(found(angles_deg, field))
            slip = tuple(random.integers(field.shape))
            field[slip] += random.choice([-1, 1]) * ranges[slip[0]] / 5
            located += slip in found(angles_deg, field)
        print(f"{count} angles: {located} of {tests} slips located; {alarms} clean tests warned", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
