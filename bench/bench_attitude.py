"""GOLD-N-ROD: whole runs, and the compiled step loop against the same code interpreted."""

import os
import tempfile
from dataclasses import replace
from pathlib import Path

from scaled import sample_cards
from timing import MAGDECK, best_seconds, process_cost, report

from magdeck.core.attitude import Damper, TiltedDipole, simulate_attitude
from magdeck.decks.deck import Deck
from magdeck.decks.engine import read_deck
from magdeck.decks.problems import Problems

ORBITS_IN_A_WEEK = 106.3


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
    curves = flight.material.material(flight.material.tip_field_oe, Problems()).curves
    satellite = replace(flight.satellite, damper=Damper(curves, flight.rods.moment_am2_per_kg))
    # With the dipole, nearly all the time is the loop's.
    environment = replace(flight.environment, field=TiltedDipole(0.31, 11.4, -70))
    run = (
        satellite,
        environment,
        flight.start,
        replace(flight.controls, duration_s=environment.orbit.period_s),
    )
    compiled = best_seconds(lambda: simulate_attitude(*run))
    interpreted = best_seconds(lambda: simulate_attitude(*run, compiled=False), 2)
    ratio = interpreted / compiled
    figure = f"{interpreted:.2f} / {compiled:.4f} s = {ratio:.0f}x"
    report("one orbit, interpreted / compiled", figure, "at least 30x", ratio >= 30)


def main() -> None:
    compare_loops()
    seconds, _ = whole_run(sample_cards("goldnrod"), 3)
    report("magdeck run, 100 orbits of the sample", f"{seconds:.2f} s", "under 5 s", seconds < 5)
    seconds, fast_mb = whole_run(tumbling_week(25), 1)
    report("magdeck run, a week of tumbling at 25 deg/s", f"{seconds:.2f} s", "under 30 s", seconds < 30)
    _, slow_mb = whole_run(tumbling_week(2.5), 1)
    figure = f"{fast_mb:.0f} / {slow_mb:.0f} MB"
    report("memory for the same rows at 25 / 2.5 deg/s", figure, "within 10%", fast_mb < 1.1 * slow_mb)
    with tempfile.TemporaryDirectory() as os.environ["NUMBA_CACHE_DIR"]:
        seconds, _ = whole_run(sample_cards("goldnrod"), 1)
    print(f"The first run after installing, which compiles the loop, takes {seconds:.1f} s.")


if __name__ == "__main__":
    main()
