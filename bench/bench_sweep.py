"""A sweep against separate commands, two workers against one, and a long sweep's memory."""

import json
import subprocess
import tempfile
import time
from pathlib import Path

from timing import MAGDECK, process_cost, report

from magdeck.decks.registry import program_named
from magdeck.decks.workers import usable_cores

RUNS = 1000
# Separate commands all cost the same, so a few of them stand for the thousand.
SEPARATE_RUNS = 40
HEAVY_RUNS = 48
HEAVY_GRID = "--set", "N0=360", "--set", "N1=721", "--set", "NH2=24"


def sweep(deck: Path, *words: str) -> tuple[float, list[list[object]]]:
    start = time.perf_counter()
    done = subprocess.run([MAGDECK, "sweep", deck, *words, "--json"], capture_output=True, check=True)
    seconds = time.perf_counter() - start
    rows = json.loads(done.stdout)["cases"][0]["tables"]["sweep"]["rows"]
    if any(row[-1] != "ok" for row in rows):
        raise SystemExit(f"a run of {' '.join(words)} was not clean: {rows[0]}")
    return seconds, rows


def against_separate_commands(deck: Path) -> None:
    seconds, rows = sweep(deck, "--set", f"R1=60:160:{RUNS}", "--show", "dipole_error")
    start = time.perf_counter()
    for radius, error, _ in rows[:: RUNS // SEPARATE_RUNS]:
        command = [MAGDECK, "run", str(deck), "--set", f"R1={radius}", "--json"]
        done = subprocess.run(command, capture_output=True, check=True)
        if json.loads(done.stdout)["cases"][0]["values"]["dipole_error"] != error:
            raise SystemExit(f"the sweep and a separate run differ at R1={radius}")
    separate_seconds = (time.perf_counter() - start) * RUNS / SEPARATE_RUNS
    ratio = separate_seconds / seconds
    figure = f"{ratio:.0f}x ({seconds:.1f} / {separate_seconds:.0f} s)"
    report("1,000 SA5024 runs: a sweep against separate commands", figure, "15x or more", ratio >= 15)


def two_workers_against_one(deck: Path) -> None:
    words = *HEAVY_GRID, "--set", f"R1=60:160:{HEAVY_RUNS}"
    (one_s, alone), (two_s, shared) = (sweep(deck, *words, "-j", jobs) for jobs in "12")
    if alone != shared:
        raise SystemExit("the rows depend on the number of workers")
    what = f"{HEAVY_RUNS} heavy runs: two workers against one, on {usable_cores()} cores"
    report(what, f"{one_s / two_s:.2f}x ({two_s:.1f} / {one_s:.1f} s)", "1.6x or more", one_s / two_s >= 1.6)


def memory(deck: Path) -> None:
    """The peak is that of the largest process, whether the command or a worker."""
    few_mb, many_mb = (
        process_cost([MAGDECK, "sweep", str(deck), "--set", f"R1=60:160:{runs}"])[1] for runs in (30, 3000)
    )
    figure = f"{many_mb / few_mb:.2f}x ({many_mb:.0f} / {few_mb:.0f} MB)"
    report("peak memory of 3,000 runs against 30", figure, "1.3x or less", many_mb <= 1.3 * few_mb)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        deck = Path(folder, "body.sa5024")
        deck.write_bytes(program_named("sa5024").samples[0].path.read_bytes())
        against_separate_commands(deck)
        two_workers_against_one(deck)
        memory(deck)


if __name__ == "__main__":
    main()
