"""A spin log as a turntable test: the angles that were recovered, or why there are none."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ....core.nearfield.spin import (
    FEWEST_TURNS,
    WIDEST_STEP_DEG,
    Fault,
    Folded,
    SpinError,
    fold_logs,
    rate_hz,
)
from ....core.nearfield.spin_track import TURN
from ...output.digits import rounded
from ...output.plots import LinePlot, Series
from ...output.result import Case
from ...output.text_table import fixed, print_section, print_table, significant
from ...problems import DeckError, counted
from ...program import Job
from .cautions import caution
from .settings import SPIN_RATE
from .turntable import Station, Turntable

_LOOSEST_MARKS_RAD = np.radians(25)
_FAR_FROM_THE_HINT = 1.4
_POINTS_IN_A_PLOT = 400


@dataclass(frozen=True)
class Spin:
    """The log numbered `marked` has the zero marks, whose mean place is known to `mark_error_rad`."""

    folded: list[Folded]
    marked: int | None
    mark_error_rad: float

    @property
    def has_own_clocks(self) -> bool:
        return any(it.has_own_clock for it in self.folded)

    @property
    def rate_hz(self) -> float:
        return rate_hz(self.folded[0].track)


def fold(test: Turntable, progress: Callable[[], object]) -> tuple[Turntable, Spin]:
    """The azimuths grow with time, as they do on a table that turns clockwise. Raises DeckError."""
    try:
        folded = fold_logs([it.log for it in test.logs], test.spin_rate_hz, progress)
    except SpinError as failure:
        raise _refusal(test, failure) from None
    marked, zero_rad, error_rad = _zero_mark(test, folded)
    stations = [
        Station(it.probe.remounted(np.eye(3), -np.degrees(zero_rad)), logged.source, None, logged.backgrounds)
        for it, logged in zip(folded, test.logs, strict=True)
    ]
    runs = 1 + max(int(it.probe.runs.max()) for it in folded)
    names = [str(run) for run in range(1, runs + 1)]
    return replace(test, stations=stations, run_names=names), Spin(folded, marked, error_rad)


def _refusal(test: Turntable, failure: SpinError) -> DeckError:
    logged = test.logs[failure.log]
    log = logged.log
    lasts = f"{counted(len(log.time_s), 'sample')} in {rounded(float(np.ptp(log.time_s)), 's', 3)}"
    if failure.fault is Fault.NO_SIGNAL:
        cause = (
            f"shows no turning signal in its {lasts}, so no angle can be recovered. Log at least "
            f"{FEWEST_TURNS} steady turns, or more of a weak part, and move the probe closer; "
            f"--{SPIN_RATE.name} helps to find a faint signal. A part with no signal needs a column of angles"
        )
    elif failure.fault is Fault.FEW_TURNS:
        seen = f", and about {failure.turns:.1f} turns" if failure.turns else ""
        cause = f"has too few turns: it has {lasts}{seen}. Log at least {FEWEST_TURNS} turns, and better 10"
    else:
        cause = (
            f"has too few samples in a turn, which must be at most {WIDEST_STEP_DEG:g} degrees apart; log "
            f"faster or turn slower, or give --{SPIN_RATE.name} if it did not make {failure.turns:.0f} turns"
        )
    return DeckError.at(logged.source.place, f"the log of the probe at {log.radius_m:g} m {cause}")


def _zero_mark(test: Turntable, folded: list[Folded]) -> tuple[int | None, float, float]:
    """The first log whose marks come at one angle, with that angle and its standard error."""
    for number, (logged, it) in enumerate(zip(test.logs, folded, strict=True)):
        time_s, marks_s = it.track.time_s, logged.marks_s
        angles = it.track.angle_of(marks_s[(time_s[0] <= marks_s) & (marks_s <= time_s[-1])])
        if angles.size:
            mean = np.mean(np.exp(1j * angles))
            scatter = np.sqrt(-2 * np.log(min(abs(mean), 1) or 1e-9))
            step = TURN * rate_hz(it.track) * np.median(np.diff(logged.log.time_s))
            if scatter < _LOOSEST_MARKS_RAD:
                return (
                    number,
                    float(np.angle(mean)),
                    float(np.sqrt((scatter**2 + step**2 / 12) / angles.size)),
                )
    return None, 0.0, 0.0


def report_spin(job: Job, case: Case, test: Turntable, spin: Spin) -> None:
    folded, numbers = spin.folded, range(1, len(spin.folded) + 1)
    samples, used = [len(it.rows) for it in test.logs], [len(it.track.time_s) for it in folded]
    turns, rates = [it.track.turns for it in folded], [rate_hz(it.track) for it in folded]
    errors_deg = [float(np.degrees(np.sqrt(it.angle_variance))) for it in folded]
    clocks = ["own" if it.has_own_clock else "probe 1's" for it in folded]
    case.add_value("spin_rate", spin.rate_hz, "Hz")
    case.add_value("turns", turns[0])
    case.add_table(
        "spin",
        probe=(numbers, ""),
        samples=(samples, ""),
        used=(used, ""),
        turns=(turns, ""),
        rate=(rates, "Hz"),
        angle_error=(errors_deg, "deg"),
        clock=(clocks, ""),
    )
    zero = "With no zero mark, azimuth 0 is put near the dipole's direction in the plane."
    guessed = {it.time_unit for it in test.logs} - {""}
    print_section(
        job.printer,
        "THE SPIN",
        "The angles were recovered from the signal. Each reading is a mean of samples at like angles, and "
        f"each run a stretch of the log. {zero if spin.marked is None else 'The marks fix azimuth 0.'}"
        + "".join(
            f" The times have no unit, and are taken as {unit}; the moment does not rest on that."
            for unit in sorted(guessed)
        ),
    )
    print_table(
        job.printer,
        ("PROBE", "SAMPLES", "USED", "TURNS", "RATE (Hz)", "ANGLE ERROR (deg)", "<CLOCK"),
        zip(
            numbers,
            samples,
            used,
            (fixed(it, 1) for it in turns),
            map(significant, rates),
            (significant(it, 2) for it in errors_deg),
            clocks,
            strict=True,
        ),
    )
    _warn_of_doubts(job, test, spin)


def _warn_of_doubts(job: Job, test: Turntable, spin: Spin) -> None:
    for logged, it in zip(test.logs, spin.folded, strict=True):
        if it.glitches.size:
            table, row = logged.source.table, int(logged.rows[it.glitches[0]])
            caution(
                job,
                table.place(row, logged.source.fields[0]),
                f"the probe at {it.probe.radius_m:g} m has {counted(it.glitches.size, 'sample')} far off its "
                f"curve and left out, the first in row {table.lines[row].card}",
            )
    if spin.folded[0].may_be_faster:
        message = (
            f"the spin of {rounded(spin.rate_hz, 'Hz', 3)} may be only a fraction of the true one, and the "
            f"dipole then far larger; time the table, and give --{SPIN_RATE.name}"
        )
        caution(job, test.place, message)
    if spin.marked is None and any(it.marks_s.size for it in test.logs):
        caution(job, test.place, "the zero marks do not come at one angle of the turn, and are not used")
    if test.spin_rate_hz and abs(np.log(spin.rate_hz / test.spin_rate_hz)) > np.log(_FAR_FROM_THE_HINT):
        found, given = (rounded(it, "Hz", 3) for it in (spin.rate_hz, test.spin_rate_hz))
        caution(
            job,
            test.place,
            f"the signal shows a spin of {found}, which is used, not the {given} of --{SPIN_RATE.name}",
        )


def rate_plot(spin: Spin) -> LinePlot:
    series = []
    for number, it in enumerate(spin.folded, 1):
        if number == 1 or it.has_own_clock:
            time_s = np.linspace(it.track.time_s[0], it.track.time_s[-1], _POINTS_IN_A_PLOT)
            rates_hz = np.gradient(it.track.angle_of(time_s), time_s) / TURN
            series.append(
                Series(
                    f"by the clock of probe {number}",
                    time_s - time_s[0],
                    rates_hz.round(9),
                    mark=str(number % 10),
                )
            )
    return LinePlot("Spin rate", "time (s)", "rate (Hz)", series)
