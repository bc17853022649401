"""The app through a pseudo-terminal: first screen, keystrokes, idling, and a very long printout."""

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
TEXT_AREA_APP = """
import sys
from textual.app import App
from textual.widgets import TextArea

class Peer(App):
    def compose(self):
        area = TextArea(open(sys.argv[1]).read(), show_line_numbers=True, soft_wrap=False)
        area.cursor_blink = False
        yield area

Peer().run()
"""
DOWN, PAGE_DOWN, END, F3, RUN = "\x1b[B", "\x1b[6~", "\x1b[F", "\x1bOR", "\x12"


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


def report_delays(what: str, delays_ms: list[float], peer_ms: float = 0) -> None:
    median, slow = statistics.median(delays_ms), statistics.quantiles(delays_ms, n=20)[-1]
    what += f" ({median / peer_ms:.1f}x TextArea)" if peer_ms else ""
    report(what, f"median {median:.0f} ms, 95% {slow:.0f} ms", "median 16 ms", median <= 16)


def save(terminal: Terminal) -> None:
    """Or the next app would offer to recover the edits."""
    terminal.send("\x13")
    terminal.wait_for("Saved")


def text_area_ms(file: Path) -> float:
    """The median for a key in Textual's own editor."""
    with Terminal([sys.executable, "-c", TEXT_AREA_APP, file], COLORTERM="truecolor") as terminal:
        terminal.wait_for("96.0")
        terminal.wait_until_quiet()
        return statistics.median(keystrokes(terminal, [*"123"] * 10, 0.08)[0])


def editing(folder: Path) -> None:
    deck = folder / "long.sa3024"
    deck.write_text(f"  250  361    3    0    0    0\n    96.0     1.0\n    0\n{tape_cards(250)}    0\n")
    peer_ms = text_area_ms(deck)
    with Terminal([MAGDECK, deck], COLORTERM="truecolor") as terminal:
        terminal.wait_for("N0 = 250")
        terminal.send(6 * DOWN)
        terminal.wait_until_quiet()
        typing = [*"123\t"] * 20
        delays_ms, size = keystrokes(terminal, typing, 0.08)
        report_delays("keystroke on 10,000 cards", delays_ms, peer_ms)
        report("bytes a keystroke, in true colour", f"{size:.0f}", "2,000", size < 2000)
        report_delays("the same, with the check running behind", keystrokes(terminal, typing[:24], 0.6)[0])
        report_delays("Down, which selects a number", keystrokes(terminal, [DOWN] * 40, 0.08)[0])
        save(terminal)


def units_and_idling(folder: Path) -> None:
    """A small deck is read again between one value and the next."""
    deck = folder / "short.table"
    deck.write_text("\n".join(sample_cards("table")))
    with Terminal([MAGDECK, deck], COLORTERM="truecolor") as terminal:
        terminal.wait_for("DA = ")
        terminal.send(3 * DOWN)
        terminal.wait_until_quiet()
        # A blank after a number changes nothing on the screen, so none is timed.
        report_delays("values with units on 37 cards", keystrokes(terminal, [*"1.2m\t"] * 6, 0.08)[0])
        terminal.wait_until_quiet(2)
        size = len(terminal.read(5))
        report("bytes that an idle app sends in 5 s", str(size), "0", not size)
        save(terminal)


def long_csv(folder: Path) -> None:
    table = folder / "long.csv"
    lines = sample_cards("nearfield")[4:]
    table.write_text("\n".join([lines[0], *lines[1:] * (20_000 // len(lines))]))
    with Terminal([MAGDECK, table, "--program", "nearfield"], COLORTERM="truecolor") as terminal:
        terminal.wait_for("NEARFIELD")
        terminal.send(6 * DOWN + 3 * "\t")
        terminal.wait_until_quiet()
        report_delays("keystroke in a CSV of 20,000 rows", keystrokes(terminal, [*"123", DOWN] * 10, 0.08)[0])
        save(terminal)


def long_printout(folder: Path) -> None:
    cards = sample_cards("table")
    deck = folder / "long.table"
    million_points = " 100 100 100  32  0.4000  0.4000  0.4000-20.0000-20.0000-20.0000"
    deck.write_text("\n".join([*cards[:2], million_points, *cards[3:]]))
    with Terminal([MAGDECK, deck]) as terminal:
        terminal.wait_for("TABLE")
        terminal.send(RUN)
        terminal.wait_for("Ran TABLE", 300)
        terminal.send(F3)
        terminal.wait_for("Printout of")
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
        for measure in (editing, units_and_idling, long_csv, long_printout):
            measure(Path(folder))


if __name__ == "__main__":
    main()
