"""Ensembles of two CubeSats, for the table in docs/hysteresis.md. It takes some minutes.

`python bench/study_flights.py [STARTS]`
"""

import sys

import numpy as np
from flights import flight_deck

from magdeck.decks.deck import Deck
from magdeck.decks.engine import run_deck
from magdeck.decks.options import Options

# Each is flown past its week, since a start counts as settled only if it stays so.
DAYS = {"Quetzal-1": 14, "CSSWE": 21}
WEEK = 7


def study(name: str, material: int, starts: int) -> None:
    settings = {"starts": str(starts), "days": str(DAYS[name]), "slow-rate": "3.5"}
    result = run_deck(Deck.from_text(flight_deck(name, material)), "goldnrod", Options(settings=settings))
    (case,) = result.cases
    print(f"{name}, MAT {material}", *(problem.headline for problem in result.diagnostics), sep="\n")
    days = case.tables["days"]
    for row in days.rows():
        if row[0] % WEEK == 0:
            day, settled, _, low, high, slow, median, fast = row
            print(
                f"  day {day:2.0f}: {settled:3} settled ({low:.0%} to {high:.0%}); "
                f"rate {median:.1f} deg/s ({slow:.1f} to {fast:.1f})"
            )
    slowed = np.sum(case.tables["starts"].column("slowing_time") <= WEEK * 86400)
    print(f"  below 3.5 deg/s by day {WEEK}: {slowed}", *case.summary, sep="\n  ", flush=True)


if __name__ == "__main__":
    for name in DAYS:
        for material in 4, 5:
            study(name, material, int(sys.argv[1]) if sys.argv[1:] else 100)
