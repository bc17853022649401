"""What ten times the size costs, for each program and for the comparison.

Measured inside one warm process, since start-up would hide the growth. Memory is the peak that
Python and NumPy allocate.
"""

import sys
import tracemalloc
from collections import deque
from collections.abc import Callable
from functools import partial

import scaled_attitude
import scaled_coils
import scaled_harmonics
import scaled_nearfield
from timing import best_seconds, report

from magdeck.decks.compare import compare
from magdeck.decks.deck import Deck
from magdeck.decks.engine import run_deck
from magdeck.decks.options import Options
from magdeck.decks.registry import NAMES

DECKS = scaled_harmonics.DECKS | scaled_coils.DECKS | scaled_attitude.DECKS | scaled_nearfield.DECKS


def running(program: str, factor: int) -> Callable[[], object]:
    name, text, settings = DECKS[program](factor)
    return lambda: deque(
        run_deck(Deck.from_text(text, name), program, Options(settings=settings)).printout, 0
    )


def comparing(share_wrong: float, factor: int) -> Callable[[], object]:
    """The original has also lost every thousandth row."""

    def row(n: int, error: float = 0) -> str:
        return "".join(f"{n * 0.37 * column + error:10.2f}" for column in range(1, 9))

    count = 2000 * factor
    original = [row(n, 5.0 * (n * 0.618 % 1 < share_wrong)) for n in range(count) if n % 1000 != 999]
    return partial(compare, [row(n) for n in range(count)], original)


def seconds_each(small: Callable[[], object], large: Callable[[], object]) -> tuple[float, float]:
    """Ten small runs and one large, in turns. One short run alone could fit into a quiet moment."""
    turns = [
        (best_seconds(lambda: [small() for _ in range(10)], 1) / 10, best_seconds(large, 1)) for _ in range(3)
    ]
    return min(turn[0] for turn in turns), min(turn[1] for turn in turns)


def peak_bytes(action: Callable[[], object]) -> int:
    tracemalloc.start()
    action()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def main() -> None:
    subjects = {program: partial(running, program) for program in NAMES}
    subjects["compare, 1% of rows wrong"] = partial(comparing, 0.01)
    subjects["compare, every row wrong"] = partial(comparing, 1)
    for name in sys.argv[1:] or subjects:
        small, large = subjects[name](1), subjects[name](10)
        small_seconds, seconds = seconds_each(small, large)
        times, memory = seconds / small_seconds, peak_bytes(large) / peak_bytes(small)
        figure = f"{times:.1f}x time, {memory:.1f}x memory"
        report(
            f"{name}: ten times the size ({seconds:.2f} s)", figure, "about 12x", max(times, memory) < 12.5
        )


if __name__ == "__main__":
    main()
