"""Plots through a pseudo-terminal: the cursor, the zoom, and an app left alone."""

import os
import statistics
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from timing import MAGDECK, best_seconds, report

from magdeck.decks.output.plots import LinePlot, Series
from magdeck.decks.registry import OPENING_SAMPLE, program_named
from magdeck.tui.charts.graph import Look, chart_of

sys.path.append(str(Path(__file__).parent.parent / "tests"))
from pseudo_terminal import Terminal

RIGHT, LEFT, RUN, PLOTS = "\x1b[C", "\x1b[D", "\x12", "\x1bOS"
STEPS = [RIGHT] * 12 + [LEFT] * 12
GOAL_MS = 16
IDLE_SECONDS = 2

# The least that Textual takes to answer a key: one changed character.
BARE_APP = """
from textual.app import App
from textual.widgets import Static

class Bare(App):
    count = 0

    def compose(self):
        yield Static("ready")

    def on_key(self):
        self.count += 1
        self.query_one(Static).update(str(self.count), layout=False)

Bare().run()
"""


def key_cost(terminal: Terminal, keys: list[str]) -> tuple[float, float]:
    """The median milliseconds from a key to its redraw, and the bytes that a key brings."""
    terminal.wait_until_quiet()
    delays_ms, bytes_before = [], len(terminal.received)
    for key in keys:
        start = time.perf_counter()
        terminal.send(key)
        terminal.wait_until_readable(5)
        delays_ms.append(1000 * (time.perf_counter() - start))
        terminal.wait_until_quiet(0.06)
    return statistics.median(delays_ms), (len(terminal.received) - bytes_before) / len(keys)


def main_plot(what: str, deck: Path, size: tuple[int, int], bare_ms: float) -> None:
    with Terminal([MAGDECK, deck], size, COLORTERM="truecolor") as terminal:
        terminal.wait_for("Ctrl+R")
        terminal.send(RUN)
        terminal.wait_for("Summary of", 300)
        terminal.send(PLOTS + "a\r" + "z" * (size[0] > 80) + RIGHT)
        terminal.wait_for("▲")
        where = f"{what}, {size[0]}x{size[1]}"
        for action, keys, goal_ms in (("cursor", STEPS, GOAL_MS), ("zoom", [*"+++---"] * 2, 100)):
            delay_ms, sent = key_cost(terminal, keys)
            figure = f"{delay_ms:.1f} ms, {delay_ms / bare_ms:.1f}x, {sent / 1000:.1f} kB"
            report(f"{action}: {where}", figure, f"{goal_ms} ms", delay_ms <= goal_ms)
        terminal.wait_until_quiet()
        sent = len(terminal.read(IDLE_SECONDS))
        report(f"idle for {IDLE_SECONDS} s: {where}", f"{sent} bytes", "0", not sent)


def long_series(count: int) -> None:
    x = np.linspace(0, 1000, count)
    plot = LinePlot("", "x", "y", [Series(str(n), x, np.sin(n * x)) for n in (1, 2, 3)])
    chart = chart_of(plot, Look(159, 44, colour=True, readings=True))
    chart.step(1, 0)

    def step() -> None:
        chart.step(1, 0)
        chart.canvas()

    step_ms = 1000 * best_seconds(step)
    report(f"cursor without the terminal: 3 x {count:,} points", f"{step_ms:.1f} ms", "8 ms", step_ms <= 8)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ |= {"XDG_STATE_HOME": folder, "LC_ALL": "C.UTF-8"}
        with Terminal([sys.executable, "-c", BARE_APP]) as terminal:
            terminal.wait_for("ready")
            bare_ms, _ = key_cost(terminal, STEPS)
        print(f"A bare Textual app answers a key in {bare_ms:.1f} ms; each x is a ratio to that.")
        main_plot("6 curves", OPENING_SAMPLE, (80, 24), bare_ms)
        for what, program in (("GOLD-N-ROD's history", "goldnrod"), ("PLOT's map", "plot")):
            main_plot(what, program_named(program).samples[0].path, (160, 48), bare_ms)
    long_series(1_000_000)


if __name__ == "__main__":
    main()
