"""Start-up of the command line against importing NumPy, and how soon a deck past a limit is refused."""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from scaled import sample_cards
from timing import MAGDECK, process_cost, report

from magdeck.decks.registry import OPENING_SAMPLE

ADDRESS_SPACE_BYTES = 3 * 10**9


def past_the_limits() -> dict[str, list[str]]:
    magnets, measured = sample_cards("sa4024"), sample_cards("sa3024")
    return {
        "30 MB.sa3024": [" " * 99] * 300_000,
        "600,000 cards.sa3024": ["1"] * 600_000,
        "grid.sa3024": ["9999999999" + measured[0][10:], *measured[1:]],
        "degree.sa3024": [measured[0][:10] + "99999", *measured[1:]],
        "points x magnets.sa4024": ["  720 1441    1", *magnets[1:3], "    1 3000", *magnets[4:7] * 3000],
        "format repeats.sa4024": [*magnets[:2], "(9999(9999(9999E10.4)))", *magnets[3:]],
        "400,000 rows.nearfield": [
            "angle (deg),radius (m),bx (nT),by (nT),bz (nT)",
            *["1,2,3,4,5"] * 400_000,
        ],
    }


def seconds_to_refuse(path: Path) -> float:
    def confine() -> None:
        resource.setrlimit(resource.RLIMIT_AS, (ADDRESS_SPACE_BYTES, ADDRESS_SPACE_BYTES))

    start = time.perf_counter()
    run = subprocess.run([MAGDECK, "run", path], capture_output=True, text=True, preexec_fn=confine)
    if run.returncode != 2 or not ("limit" in run.stderr or "must be" in run.stderr):
        raise SystemExit(f"{path.name} was not refused for its size: {run.stderr[:300]}")
    return time.perf_counter() - start


def main() -> None:
    commands = [sys.executable, "-c", "import numpy"], [MAGDECK, "run", str(OPENING_SAMPLE)]
    rounds = [[process_cost(command)[0] for command in commands] for _ in range(15)]
    numpy_seconds, seconds = map(min, zip(*rounds, strict=True))
    ratio = seconds / numpy_seconds
    report("run appendix F / import numpy", f"{ratio:.2f}x ({seconds:.3f} s)", "2.5x", ratio <= 2.5)
    with tempfile.TemporaryDirectory() as folder:
        for name, cards in past_the_limits().items():
            path = Path(folder, name)
            path.write_text("\n".join(cards))
            seconds = seconds_to_refuse(path)
            figure = f"{seconds / numpy_seconds:.1f}x import ({seconds:.2f} s)"
            report(f"refusal in 3 GB: {path.stem}", figure, "2 s", seconds <= 2)


if __name__ == "__main__":
    main()
