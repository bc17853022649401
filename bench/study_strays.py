"""How many slips in a tape are located, and how many clean tapes draw a warning, over seeded random bodies.

A body is 1 to 6 dipoles, anywhere within a share of the sphere's radius. Its readings have errors of up to
1% of the field's range and 0.5 degrees, or with --noisy of up to 2 degrees. A slip moves one reading by a
fifth of the range. It is located if that reading, and no other, is named.
"""

import argparse

import numpy as np

from magdeck.core.harmonics import Grid, Multipole, RandomStream, simulate
from magdeck.core.stray_readings import Curves

GRIDS = [(4, 17), (6, 13), (6, 25), (8, 17), (8, 33), (12, 25), (16, 33), (18, 37)]
REACHES = (0.3, 0.45, 0.6)
RADIUS_IN = 96


def random_readings(random: np.random.Generator, grid: Grid, reach: float, worst_angle_deg: float):
    magnets = []
    for _ in range(random.integers(1, 7)):
        place = random.normal(size=3)
        place *= reach * RADIUS_IN * random.random() ** (1 / 3) / np.linalg.norm(place)
        magnets.append(Multipole.from_dipole(random.normal(0, 2e4, 3), tuple(place)))
    return simulate(
        magnets,
        grid,
        field_error_gamma=random.uniform(0, 0.01) * np.ptp(simulate(magnets, grid)),
        angle_error_deg=random.uniform(0, worst_angle_deg),
        stream=RandomStream(int(random.integers(2**31))),
    )


def rates(grid: Grid, reach: float, bodies: int, worst_angle_deg: float) -> tuple[float, float]:
    random = np.random.default_rng([grid.curves, grid.points, round(100 * reach)])
    curves = Curves(grid.colatitudes_rad, grid.curves)
    located = alarms = 0
    for _ in range(bodies):
        readings = random_readings(random, grid, reach, worst_angle_deg).ravel()
        tape = np.concatenate([[1, 0], readings])
        cards = np.split(np.arange(len(tape)), range(9, len(tape), 9))
        alarms += bool(curves.strays(readings) or curves.swapped(tape, cards, skip=2))
        position = int(random.integers(len(readings)))
        readings[position] += random.choice([-0.2, 0.2]) * np.ptp(readings)
        located += [stray.position for stray in curves.strays(readings)] == [position]
    return located / bodies, alarms / bodies


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bodies", type=int, default=200)
    parser.add_argument("--noisy", action="store_true")
    call = parser.parse_args()
    print("located / false alarms, in %, with the magnets within", *REACHES, "of the radius")
    for size in GRIDS:
        grid = Grid(*size, RADIUS_IN)
        found = [rates(grid, reach, call.bodies, 2 if call.noisy else 0.5) for reach in REACHES]
        print(
            f"{grid.curves:2} x {grid.points}",
            *(f"{100 * hits:6.1f} / {100 * no:3.1f}" for hits, no in found),
        )


if __name__ == "__main__":
    main()
