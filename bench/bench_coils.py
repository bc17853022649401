"""The field kernel and TABLE, beside magpylib in the same run."""

import subprocess
import sys
import tempfile
from importlib import import_module
from pathlib import Path

import numpy as np
from scaled_coils import square_loops, survey_cards
from timing import MAGDECK, best_seconds, process_cost, report

from magdeck.core.coils import Wires, wire_field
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


def kernel() -> None:
    wires, points_in = square_loops(32), random_points_in(100_000)
    expected = magpylib_gauss(wires, points_in)
    np.testing.assert_allclose(wire_field(wires, points_in).field_gauss, expected, atol=1e-8 * expected.max())
    theirs = best_seconds(lambda: magpylib_gauss(wires, points_in), 3)
    ours = best_seconds(lambda: wire_field(wires, points_in), 20)
    figure = f"{theirs / ours:.0f}x: {1e3 * ours:.1f} ms, {theirs:.2f} s"
    report("32 wires x 100,000 points, B and gradient, over magpylib's B", figure, "50x", theirs >= 50 * ours)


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
