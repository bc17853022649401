"""One `verify` against a command for each case, and what ten times the size costs each kind of comparison."""

import subprocess
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from bench_scaling import seconds_each
from timing import MAGDECK, process_cost, report

from magdeck.decks.compare import compare
from magdeck.decks.registry import program_named

CASES = 200
# Every tenth case is timed as a command of its own, and stands for ten.
TIMED_EVERY = 10
ROWS = 500


def write_cases(folder: Path) -> list[Path]:
    """SA5024's sample, each with a radius of its own."""
    first, second, *rest = program_named("sa5024").samples[0].path.read_text().splitlines(keepends=True)
    decks = [folder / f"radius-{number}.sa5024" for number in range(CASES)]
    for number, deck in enumerate(decks):
        deck.write_text("".join([first, f"{96 + number / 4:8.2f}{second[8:]}", *rest]))
    subprocess.run([MAGDECK, "verify", str(folder), "--accept"], check=True, capture_output=True)
    return decks


def verify_against_commands() -> None:
    with tempfile.TemporaryDirectory() as folder:
        decks = write_cases(Path(folder))
        commands = ([MAGDECK, "compare", str(it), str(it.with_suffix(".txt"))] for it in decks[::TIMED_EVERY])
        apart = TIMED_EVERY * sum(process_cost(command)[0] for command in commands)
        for what, flags in (("all cores", []), ("one core", ["-j", "1"])):
            seconds = min(process_cost([MAGDECK, "verify", folder, *flags])[0] for _ in range(2))
            what = f"verify {CASES} cases, {what} ({seconds:.1f} s against {apart:.0f} s)"
            report(what, f"{apart / seconds:.0f}x faster", "10x", apart / seconds >= 10)


def table(rows: int, error: float = 0) -> list[str]:
    lines = []
    for n in range(rows):
        lines += [f"CURVE NO. {n // 50}"] * (n % 50 == 0)
        lines.append("".join(f"{n * 0.37 * column + error:12.2f}" for column in range(1, 9)))
    return lines


def archived(rows: int) -> Callable[[], object]:
    """Wrapped inside its numbers, with page headings, and every last digit one off."""
    pieces = [piece for line in table(rows, 0.01) for piece in (line[:68], line[68:])]
    original = []
    for index, piece in enumerate(pieces):
        original += [f"\fJOB 4711  09/14/73  PAGE {index // 60}"] * (index % 60 == 0) + [piece]
    return checked(partial(compare, table(rows), original), passes=True)


def mapped(rows: int) -> Callable[[], object]:
    """One row in a hundred is a column out."""
    lines = [
        "1.0",
        ". " * 40,
        *(f".{' ' * (n % 7)}{n:b}".replace("0", "  ").replace("1", "V ") for n in range(rows)),
    ]
    original = [line.replace("V", " V", n % 100 == 50) for n, line in enumerate(lines)]
    return checked(partial(compare, lines, original, pictures=program_named("plot").pictures), passes=False)


def scanned(rows: int) -> Callable[[], object]:
    """A figure to a line, with neighbours swapped and some misread."""
    words = [word for line in table(rows) for word in (line.split() if line[0] == " " else [line])]
    for index in range(3, len(words) - 1, 40):
        words[index : index + 2] = words[index + 1].replace("3", "8", 1), words[index].replace(".", "•")
    return checked(partial(compare, table(rows), words, scan=True), passes=False)


def checked(comparing: Callable[[], object], *, passes: bool) -> Callable[[], object]:
    assert comparing().passed == passes
    return comparing


def main() -> None:
    verify_against_commands()
    for name, subject in (("archive forms", archived), ("a printer map", mapped), ("a scan", scanned)):
        small_seconds, seconds = seconds_each(subject(ROWS), subject(10 * ROWS))
        times = seconds / small_seconds
        report(
            f"compare {name}: ten times the size ({seconds:.2f} s)",
            f"{times:.1f}x time",
            "about 12x",
            times < 12.5,
        )


if __name__ == "__main__":
    main()
