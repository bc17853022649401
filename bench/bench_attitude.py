"""GOLD-N-ROD: whole runs and ensembles, against release 65554e4 and against the same code interpreted."""

import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

from flights import flight_deck
from scaled import sample_cards
from timing import MAGDECK, best_seconds, process_cost, report

from magdeck.core.attitude import Damper, TiltedDipole, simulate_attitude
from magdeck.decks.deck import Deck
from magdeck.decks.engine import read_deck

RELEASE = "65554e4"
ORBITS_IN_A_WEEK = 106.3
STARTS = 100
# A hundred runs of the release would take seven minutes, so these two stand for them: the angles and rates.
SEPARATE_STARTS = (
    (20, 60, 130, 24, -5, 5),
    (-100, 120, 10, -5, 24, 5),
)

# Through names that both versions have. Prints the best seconds with the IGRF, and for a step with a dipole.
TIME_A_WEEK = """
import sys, time
from datetime import datetime
import numpy as np
import magdeck.core.attitude as it

rod = it.Rod(0.095, 0.001)
sheet = 0.0120637, 3.5, 7.4, rod.demagnetisation
materials = {
    "2": lambda: it.synthetic_curves(*sheet, 0.6),
    "4": lambda: it.DataSheetPreisach(*sheet),
    "5": lambda: it.FlatleyRod(0.0042487, 0.0060618, 3.0),
}
orbit = it.Orbit(6803.7e3, 6790.5e3, 51.6, 233.7, -4.95, 93.3, 47.7, datetime(2020, 4, 28))

def fly(material, field, days, clock):
    damper = it.Damper(materials[material](), rod.moment_am2_per_kg)
    satellite = it.Satellite(it.Body(np.diag([0.0018, 0.0019, 0.002])), None, damper, (0.74, 0, 0))
    start, controls = it.Start((-150, 110, -10), (14.434,) * 3), it.Controls(86400 * days, 600, 1e-7)
    began = clock()
    steps = it.simulate_attitude(satellite, it.Environment(orbit, field), start, controls).steps
    return clock() - began, steps

dipole = it.TiltedDipole(0.3, 9.2, -72.8)
rounds = [[np.divide(*fly(kind, dipole, 0.5, time.process_time)) for kind in sys.argv[1:]] for _ in range(5)]
steps = np.min(rounds, axis=0)
print(min(fly("2", it.Igrf(), 7, time.perf_counter)[0] for _ in range(2)), *steps)
"""


def tumbling_week(rate_deg_s: float) -> list[str]:
    """The CubeSat sample as a 3U with one rod an axis, so that it tumbles for the whole week."""
    cards = sample_cards("goldnrod", 1)
    cards[5] = "    0.0051    0.0218    0.0222"
    cards[9] = f"    1{cards[9][5:]}"
    cards[10] = cards[10][:30] + "".join(f"{share * rate_deg_s:10.3f}" for share in (0.48, 0.6, 0.64))
    cards[11] = f"{cards[11][:30]}{ORBITS_IN_A_WEEK:10.1f}{cards[11][40:]}"
    return cards


def whole_run(cards: list[str], repeats: int) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "bench.goldnrod"
        path.write_text("\n".join(cards) + "\n")
        return min(process_cost([MAGDECK, "run", str(path)]) for _ in range(repeats))


def compare_loops() -> None:
    flight = read_deck(Deck.from_text("\n".join(sample_cards("goldnrod"))), "goldnrod").input
    rods = flight.mounted[0].rods
    satellite = replace(flight.satellite, damper=Damper(rods.material.model, rods.moment_am2_per_kg))
    # With the dipole, nearly all the time is the loop's.
    environment = replace(flight.environment, field=TiltedDipole(0.31, 11.4, -70))
    run = (
        satellite,
        environment,
        flight.start,
        replace(flight.controls, duration_s=environment.orbit.period_s),
    )
    compiled = best_seconds(lambda: simulate_attitude(*run))
    interpreted = best_seconds(lambda: simulate_attitude(*run, compiled=False), 1)
    ratio = interpreted / compiled
    figure = f"{interpreted:.2f} / {compiled:.4f} s = {ratio:.0f}x"
    report("one orbit, interpreted / compiled", figure, "at least 30x", ratio >= 30)


def unpack_release(folder: Path) -> dict[str, str]:
    """The environment in which Python imports the release."""
    archive = ["git", "archive", "--prefix=magdeck/", RELEASE]
    tar = subprocess.run(archive, cwd=Path(__file__).parent.parent, capture_output=True, check=True).stdout
    subprocess.run(["tar", "-x", "-C", folder], input=tar, check=True)
    return {**os.environ, "PYTHONPATH": str(folder), "NUMBA_CACHE_DIR": str(folder / "compiled")}


def python(*words: str, environment: dict[str, str] | None = None) -> tuple[float, str]:
    """Its seconds, and what it printed."""
    began = time.perf_counter()
    command = [sys.executable, "-P", *words]
    printed = subprocess.run(command, env=environment, capture_output=True, text=True, check=True).stdout
    return time.perf_counter() - began, printed


def compare_steps(release: dict[str, str]) -> None:
    old_week, old_step = map(float, python("-c", TIME_A_WEEK, "2", environment=release)[1].split())
    week, step, *others = map(float, python("-c", TIME_A_WEEK, "2", "4", "5")[1].split())
    figure = f"{old_week:.2f} / {week:.2f} s = {old_week / week:.1f}x"
    report("a week of tumbling with the IGRF, release / now", figure, "at least 2x", old_week >= 2 * week)
    print(f"A step alone takes {1e6 * old_step:.2f} / {1e6 * step:.2f} us = {old_step / step:.1f}x.")
    for material, other in zip("45", others, strict=True):
        report(f"a step, MAT {material} / MAT 2", f"{other / step:.2f}x", "at most 2x", other <= 2 * step)


def compare_ensemble(release: dict[str, str], path: Path) -> None:
    cards, run = flight_deck("Quetzal-1", 2).splitlines(), ("-m", "magdeck.tui", "run", str(path))
    path.write_text("\n".join(cards))
    together, _ = python(*run, "--starts", str(STARTS))
    separate = 0.0
    for start in SEPARATE_STARTS:
        cards[10] = "".join(f"{value:10.1f}" for value in start)
        path.write_text("\n".join(cards))
        separate += python(*run, environment=release)[0] * STARTS / len(SEPARATE_STARTS)
    figure = f"{separate:.0f} / {together:.0f} s = {separate / together:.1f}x"
    report(f"{STARTS} weeks, the release's runs / --starts", figure, "at least 8x", separate >= 8 * together)


def compile_both(release: dict[str, str], path: Path) -> None:
    """Side by side, to save time. The release's loop is then ready to be timed."""
    cards = sample_cards("goldnrod")
    cards[-2] = "    2"
    path.write_text("\n".join(cards))
    fresh = {**os.environ, "NUMBA_CACHE_DIR": str(path.with_name("fresh"))}
    with ThreadPoolExecutor() as pool:
        _, (seconds, _) = pool.map(
            lambda it: python("-m", "magdeck.tui", "run", str(path), environment=it), (release, fresh)
        )
    print(f"The first run after installing, which compiles the loop, takes {seconds:.1f} s.")


def main() -> None:
    compare_loops()
    with tempfile.TemporaryDirectory() as folder:
        release = unpack_release(Path(folder))
        compile_both(release, Path(folder) / "first.goldnrod")
        compare_steps(release)
        compare_ensemble(release, Path(folder) / "quetzal.goldnrod")
    seconds, _ = whole_run(sample_cards("goldnrod"), 2)
    report("magdeck run, 100 orbits of the sample", f"{seconds:.2f} s", "under 5 s", seconds < 5)
    seconds, fast_mb = whole_run(tumbling_week(25), 1)
    report("magdeck run, a week of tumbling at 25 deg/s", f"{seconds:.2f} s", "under 30 s", seconds < 30)
    _, slow_mb = whole_run(tumbling_week(2.5), 1)
    figure = f"{fast_mb:.0f} / {slow_mb:.0f} MB"
    report("memory for the same rows at 25 / 2.5 deg/s", figure, "within 10%", fast_mb < 1.1 * slow_mb)


if __name__ == "__main__":
    main()
