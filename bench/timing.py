"""Timing for the benchmarks. Every figure is a ratio to something measured in the same run."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path

MAGDECK = str(Path(sys.executable).with_name("magdeck"))


def best_seconds(action: Callable[[], object], repeats: int = 5) -> float:
    """The fastest of several runs, which is the least disturbed by other work."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return min(times)


def process_cost(command: Sequence[str]) -> tuple[float, float]:
    """Seconds and peak megabytes of a whole process, with its output thrown away."""
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def report(what: str, figure: str, goal: str, met: bool) -> None:
    print(f"{what:<58} {figure:>26}   goal {goal}: {'met' if met else 'MISSED'}", flush=True)
