"""The field kernel beside cfsem, the fastest exact peer, and TABLE beside magpylib, in the same run."""

import subprocess
import sys
import tempfile
from importlib import import_module
from pathlib import Path

import numpy as np
from scaled_coils import square_loops, survey_cards
from timing import MAGDECK, best_seconds, process_cost, report

from magdeck.core.coils import Filaments, Wires, coil_field, flux_density
from magdeck.core.coils.wires import METRES_PER_INCH, Array
from magdeck.decks.registry import program_named

# magpylib holds some hundred bytes for each pair of wire and point, so it is called for this many at a time.
MAGPYLIB_PAIRS = 3_200_000


def random_points_in(count: int) -> Array:
    return np.random.default_rng(0).uniform(-20, 20, (count, 3))


def magpylib_gauss(wires: Wires, points_in: Array) -> Array:
    # magpylib has no type annotations.
    magpylib = import_module("magpylib")
    corners_m = wires.starts_in.reshape(-1, 4, 3) * METRES_PER_INCH
    loops = [
        magpylib.current.Polyline(current=wires.currents_a[0], vertices=corners[[0, 1, 2, 3, 0]])
        for corners in corners_m
    ]
    blocks = np.array_split(points_in * METRES_PER_INCH, -(-len(wires) * len(points_in) // MAGPYLIB_PAIRS))
    tesla: Array = np.concatenate([magpylib.getB(loops, block, sumup=True) for block in blocks])
    return 1e4 * tesla


def beside_cfsem(wire_count: int, point_count: int, goals: tuple[float, float]) -> None:
    """Each is given its arrays in the order that it wants, and all cores."""
    peer = import_module("cfsem").flux_density_linear_filament
    table = square_loops(wire_count).table
    starts_m, ends_m = METRES_PER_INCH * table[:, :3], METRES_PER_INCH * table[:, 3:6]
    points_m = METRES_PER_INCH * random_points_in(point_count)
    filaments = Filaments.wires(starts_m, ends_m, table[:, 6])
    arguments = [tuple(it.T.copy()) for it in (points_m, starts_m, ends_m - starts_m)] + [table[:, 6].copy()]
    expected = np.transpose(peer(*arguments))
    found = flux_density(filaments, points_m, compiled=True)
    np.testing.assert_allclose(found, expected, atol=1e-8 * expected.max())
    calls = (
        lambda: peer(*arguments),
        lambda: coil_field(filaments, points_m),
        lambda: flux_density(filaments, points_m),
    )
    # In turns, so that a busy moment slows all three alike.
    rounds = min(max(300_000_000 // (wire_count * point_count), 5), 200)
    theirs, *ours = np.min([[best_seconds(call, 1) for call in calls] for _ in range(rounds)], axis=0)
    for what, seconds, goal in zip(("B and gradient", "B alone"), ours, goals, strict=True):
        figure = f"{theirs / seconds:.1f}x: {1e3 * seconds:.4g}, {1e3 * theirs:.4g} ms"
        size = f"{wire_count:,} wires x {point_count:,} points"
        report(f"{size}, {what}, over cfsem's B", figure, f"{goal:g}x", theirs >= goal * seconds)


def kernel() -> None:
    for size in ((32, 100_000), (4000, 32_000)):
        beside_cfsem(*size, goals=(1.5, 3))
    for size in ((4, 25_000), (32, 3125), (4000, 25), (100_000, 1)):
        beside_cfsem(*size, goals=(1, 1))


def table_command(folder: Path, wires: int, counts: tuple[int, int, int]) -> list[str]:
    path = folder / "bench.table"
    path.write_text("\n".join(survey_cards(wires, counts)) + "\n")
    return [MAGDECK, "run", str(path)]


def whole_process(folder: Path) -> None:
    command = table_command(folder, 4000, (40, 20, 40))
    ours = min(process_cost(command)[0] for _ in range(3))
    wires, points_in = square_loops(4000), random_points_in(32_000)
    theirs = best_seconds(lambda: magpylib_gauss(wires, points_in), 1)
    figure = f"{theirs / ours:.0f}x: {ours:.2f} s, {theirs:.1f} s"
    report("4,000 wires x 32,000 points, whole run, over magpylib's B", figure, "10x", theirs >= 10 * ours)


def million_points(folder: Path) -> None:
    seconds, megabytes = process_cost(table_command(folder, 32, (100, 100, 100)))
    report("TABLE, a million points", f"{megabytes:.0f} MB, {seconds:.1f} s", "500 MB", megabytes < 500)


def sample_deck() -> None:
    command = [MAGDECK, "run", str(program_named("table").samples[0].path)]
    imports = subprocess.run([sys.executable, "-X", "importtime", *command], capture_output=True, check=True)
    seconds = min(process_cost(command)[0] for _ in range(5))
    report("TABLE, the sample deck", f"{seconds:.2f} s", "no compiler", b"numba" not in imports.stderr)


if __name__ == "__main__":
    # Whole processes go first: a child's peak memory counts what its parent held when it was started.
    with tempfile.TemporaryDirectory() as name:
        sample_deck()
        million_points(Path(name))
        whole_process(Path(name))
    kernel()
