"""The app through a pseudo-terminal: first screen, keystrokes, and a very long printout."""

import os
import statistics
import sys
import tempfile
import time
from pathlib import Path

from scaled import sample_cards
from scaled_harmonics import tape_cards
from timing import MAGDECK, report

sys.path.append(str(Path(__file__).parent.parent / "tests"))
from pseudo_terminal import Terminal

EMPTY_APP = """
from textual.app import App
from textual.widgets import Static

class Empty(App):
    def compose(self):
        yield Static("Ctrl+R")

Empty().run()
"""
DOWN, PAGE_DOWN, END, RUN = "\x1b[B", "\x1b[6~", "\x1b[F", "\x12"


def seconds_to_first_screen(command: list[str]) -> float:
    start = time.perf_counter()
    with Terminal(command) as terminal:
        received = b""
        while b"Ctrl+R" not in received:
            received += os.read(terminal.master, 1 << 20)
        return time.perf_counter() - start


def keystrokes(terminal: Terminal, keys: list[str], pause_seconds: float) -> tuple[list[float], float]:
    """Milliseconds from each key to its redraw, and the bytes that a key brings in all."""
    delays_ms, bytes_before = [], len(terminal.received)
    for key in keys:
        start = time.perf_counter()
        terminal.send(key)
        terminal.wait_until_readable(5)
        delays_ms.append(1000 * (time.perf_counter() - start))
        terminal.wait_until_quiet(pause_seconds)
    return delays_ms, (len(terminal.received) - bytes_before) / len(keys)


def report_delays(what: str, delays_ms: list[float]) -> None:
    median, slow = statistics.median(delays_ms), statistics.quantiles(delays_ms, n=20)[-1]
    report(what, f"median {median:.0f} ms, 95% {slow:.0f} ms", "30 ms", slow < 30)


def editing(folder: Path) -> None:
    deck = folder / "long.sa3024"
    deck.write_text(f"  250  361    3    0    0    0\n    96.0     1.0\n    0\n{tape_cards(250)}    0\n")
    with Terminal([MAGDECK, deck], COLORTERM="truecolor") as terminal:
        terminal.wait_for("N0 = 250")
        terminal.send(6 * DOWN + "\t")
        terminal.wait_until_quiet()
        typing = [*"123\t"] * 20
        delays_ms, size = keystrokes(terminal, typing, 0.08)
        report_delays("keystroke on 10,000 cards", delays_ms)
        report("bytes a keystroke, in true colour", f"{size:.0f}", "2,000", size < 2000)
        report_delays("the same, with the check running behind", keystrokes(terminal, typing[:40], 0.6)[0])
        terminal.send("\x13")
        terminal.wait_for("Saved")


def long_printout(folder: Path) -> None:
    cards = sample_cards("table")
    deck = folder / "long.table"
    million_points = " 100 100 100  32  0.4000  0.4000  0.4000-20.0000-20.0000-20.0000"
    deck.write_text("\n".join([*cards[:2], million_points, *cards[3:]]))
    with Terminal([MAGDECK, deck]) as terminal:
        terminal.wait_for("TABLE")
        terminal.send(RUN)
        terminal.wait_for("Printout of", 300)
        terminal.wait_until_quiet()
        lines = terminal.screen.splitlines()[2].split()[-2]
        delays_ms, _ = keystrokes(terminal, [END, "\x1b[H", *[PAGE_DOWN] * 38], 0.08)
        report_delays(f"paging through {lines} lines", delays_ms)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ |= {"XDG_STATE_HOME": folder, "LC_ALL": "C.UTF-8"}
        commands = [sys.executable, "-c", EMPTY_APP], [MAGDECK]
        rounds = [[seconds_to_first_screen(command) for command in commands] for _ in range(10)]
        empty_seconds, seconds = map(min, zip(*rounds, strict=True))
        ratio = seconds / empty_seconds
        report(
            "first screen / an empty Textual app's", f"{ratio:.2f}x ({seconds:.2f} s)", "1.5x", ratio <= 1.5
        )
        editing(Path(folder))
        long_printout(Path(folder))


if __name__ == "__main__":
    main()
