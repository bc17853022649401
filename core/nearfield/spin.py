"""Logs of a freely spinning body, by time alone, folded into the readings of a turntable test."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from .fourier import HARMONICS
from .mounting import mountings
from .probe import Array, Indices, Mask, Probe, widest_gap_deg
from .signature import Waves
from .spin_rate import MOST_CYCLES_PER_TURN, binned, lines_below, loop_phase, rough_phase, strongest_rate
from .spin_track import TURN, Series, Track, through

FEWEST_TURNS = 3
FEWEST_SAMPLES = 24
WIDEST_STEP_DEG = 65.0

_SAMPLES_PER_CYCLE = 40
_READINGS_PER_RUN = 72
_MOST_RUNS = 6
_GLITCH_DEVIATIONS = 10
_WORST_TURN = 5
_IN_STEP_RAD = 0.1
_CLEAR_CYCLE = 30
_CLEAR_LINE = 1000
_WIDEST_RATES = 6
# Evidence that the signature must give, to overrule the lines that the spectrum shows or lacks.
_COST_OF_A_SLOWER_TURN = 10.0
_COST_OF_A_FASTER_TURN = 12.0


@dataclass(frozen=True, eq=False)
class Log:
    """One probe's samples, in the order of its own clock. The other names are those of a `Probe`.

    If a background was taken away, it was the mean of `background_samples`.
    """

    radius_m: float
    time_s: Array
    field_nt: Array
    _: KW_ONLY
    height_m: float = 0.0
    setback_m: tuple[float, ...] = (0.0, 0.0, 0.0)
    background_samples: int = 0


class Fault(Enum):
    NO_SIGNAL = auto()
    FEW_TURNS = auto()
    FEW_SAMPLES = auto()


class SpinError(ValueError):
    """The log numbered `log` gives no angles. `turns` is how many it seems to have."""

    def __init__(self, fault: Fault, log: int = 0, turns: float = 0) -> None:
        super().__init__(fault, log, turns)
        self.fault, self.log, self.turns = fault, log, turns


class Folded(NamedTuple):
    """A probe whose azimuth grows with time from an arbitrary zero, and the `track` that it came from.

    `glitches` are the samples that lay far off the curve. `angle_variance` is in rad². A probe that
    `has_own_clock` has a zero of its own too; the others share the first one's. If the turn `may_be_faster`,
    what was taken for a higher harmonic could be the dipole.
    """

    probe: Probe
    track: Track
    glitches: Indices
    angle_variance: float
    has_own_clock: bool
    may_be_faster: bool


def fold_logs(
    logs: Sequence[Log], hint_hz: float | None = None, progress: Callable[[], object] = lambda: None
) -> list[Folded]:
    """The first log should have the clearest signal. Raises SpinError."""
    tracks, count = _tracks(logs, hint_hz, None, progress)
    likeliest, is_in_doubt = _likeliest_count(logs, tracks, count, hint_hz, progress)
    if likeliest != count:
        tracks, _ = _tracks(logs, hint_hz, likeliest, progress)
    for number, track in enumerate(tracks):
        if track.turns < FEWEST_TURNS - 0.2:
            raise SpinError(Fault.FEW_TURNS, number, track.turns)
        steps = np.diff(track.angle)
        if max(np.degrees(np.median(steps)), widest_gap_deg(np.degrees(track.angle))) > WIDEST_STEP_DEG:
            raise SpinError(Fault.FEW_SAMPLES, number, track.turns)
    return [
        _folded(log, *_in_step(track, tracks[0]), is_in_doubt)
        for log, track in zip(logs, tracks, strict=True)
    ]


def _in_step(track: Track, first: Track) -> tuple[Track, bool]:
    """A track that keeps pace with the first takes its zero too. Also whether its clock is its own."""
    if track.angle_of is first.angle_of:
        return track, False
    is_covered = _is_within(first, track.time_s)
    leads = track.angle[is_covered] - first.angle_of(track.time_s[is_covered])
    if is_covered.mean() < 0.5 or leads.std() > _IN_STEP_RAD:
        return track, True
    lead = leads.mean()
    return replace(track, angle_of=lambda time_s: track.angle_of(time_s) - lead), False


def _tracks(
    logs: Sequence[Log], hint_hz: float | None, count: int | None, progress: Callable[[], object]
) -> tuple[list[Track], int]:
    """Also the `count` of cycles of the first log's strongest signal that make a turn."""
    for number, log in enumerate(logs):
        if len(np.unique(log.time_s[:100_000])) < 4 or len(log.time_s) < FEWEST_SAMPLES:
            raise SpinError(Fault.FEW_TURNS, number)
    first, count = _own_track(logs[0], hint_hz, count, progress)
    tracks = [first]
    for number, log in enumerate(logs[1:], 1):
        try:
            tracks.append(_track_beside(first, log, progress))
        except SpinError as failure:
            raise SpinError(failure.fault, number, failure.turns) from None
    return tracks, count


def rate_hz(track: Track) -> float:
    steps = np.diff(track.time_s)
    return float(np.median(np.diff(track.angle)[steps > 0] / steps[steps > 0]) / TURN)


def _thinned(time_s: Array, field: Array, cycles_hz: float) -> tuple[Array, Array]:
    """Short means of a fast log are enough to track it by."""
    if np.median(np.diff(time_s)) * cycles_hz * _SAMPLES_PER_CYCLE > 0.5:
        return time_s, field
    step = ((time_s - time_s[0]) * cycles_hz * _SAMPLES_PER_CYCLE).astype(np.intp)
    _, time_s, field = binned(step, time_s, field)
    return time_s, field


def _without_spikes(field: Array) -> Array:
    """A dropout to zero would outweigh the whole signal; a line between its neighbours stands in for it."""
    low, high = np.quantile(field[:: len(field) // 20_000 + 1], [0.04, 0.96], axis=0)
    is_spike = (np.abs(field - (low + high) / 2) > 3 * np.max(high - low)).any(axis=1)
    if not is_spike.any() or is_spike.all():
        return field
    kept, field = np.flatnonzero(~is_spike), field.copy()
    field[is_spike] = np.column_stack([np.interp(np.flatnonzero(is_spike), kept, it) for it in field[kept].T])
    return field


def _own_track(
    log: Log, hint_hz: float | None, count: int | None, progress: Callable[[], object], turn_hz: float = 0
) -> tuple[Track, int]:
    """`turn_hz` is the rate that another probe has found."""
    samples = log.time_s, _without_spikes(log.field_nt)
    cycles_hz, signal_to_noise = strongest_rate(*samples, hint_hz)
    time_s, field = _thinned(*samples, cycles_hz)
    if signal_to_noise < _CLEAR_LINE:
        # A table that coasts shows its slowest rate best, and was far faster at first.
        finer = _thinned(*samples, _WIDEST_RATES * cycles_hz)
        time_s, field = finer if loop_phase(finer[1]) else (time_s, field)
    if len(time_s) < FEWEST_SAMPLES or not np.ptp(field, axis=0).any():
        raise SpinError(Fault.NO_SIGNAL)
    cycle = _strongest_cycle(time_s, field, cycles_hz, signal_to_noise, progress)
    if count is None:
        count = _cycles_in_a_turn(cycle, hint_hz, turn_hz)
    track = _relocked(Track(cycle.time_s, cycle.field_nt, cycle.scaled(1 / count).angle_of), count)
    track = track.refined(progress)
    if not (kept := _sound_turns(track)).all():
        track = track.only(kept).refined(progress)
    if track.turns < 1.5 and signal_to_noise > _CLEAR_LINE:
        raise SpinError(Fault.FEW_TURNS, 0, track.turns)
    if not track.has_signal or not rate_hz(track) > 0:
        raise SpinError(Fault.NO_SIGNAL)
    return track, count


def _strongest_cycle(
    time_s: Array, field: Array, cycles_hz: float, signal_to_noise: float, progress: Callable[[], object]
) -> Track:
    """A rate that drifts far smears its line until it seems faint, so the shortest window is tried too.

    A table that coasts to a halt leaves no line at all, and is followed round its loop.
    """
    found: list[tuple[float, Track]] = []
    for clearness in (signal_to_noise, np.inf, None):
        rough = loop_phase(field) if clearness is None else rough_phase(time_s, field, cycles_hz, clearness)
        if rough is None or rough.is_turning.sum() < FEWEST_SAMPLES:
            continue
        start = Track(time_s, field, through(time_s, rough.phase), harmonics=3)
        cycle = start.only(rough.is_turning).refined(progress, 2, 1 if clearness is None else 3)
        swing = np.sum(cycle.series.amplitudes**2) / 6
        found.append((len(cycle.time_s) * np.log1p(swing / cycle.variance) - 5 * cycle.knots, cycle))
        if rough.is_turning.all() and swing > _CLEAR_CYCLE * cycle.variance:
            break
    if not found:
        raise SpinError(Fault.NO_SIGNAL)
    return max(found, key=lambda it: it[0])[1]


def _cycles_in_a_turn(cycle: Track, hint_hz: float | None, turn_hz: float) -> int:
    """By another probe's rate, else by the lines under the cycle's own. Only strong ones overrule a hint."""
    cycles_hz, amplitude = rate_hz(cycle), cycle.series.amplitudes[0]
    if turn_hz and abs(cycles_hz / turn_hz - round(cycles_hz / turn_hz)) < 0.15:
        return max(round(cycles_hz / turn_hz), 1)
    # A wobble of the rate makes lines too, but only along the field's slope.
    residuals, slope = cycle.residuals_and_slopes
    along = np.sum(residuals * slope, axis=1) / np.maximum(np.sum(slope**2, axis=1), 1e-300)
    count = lines_below(cycle.angle, residuals - along[:, None] * slope, amplitude * (20 if hint_hz else 1))
    if count > 1 or not hint_hz:
        return count
    return int(np.clip(round(cycles_hz / hint_hz), 1, MOST_CYCLES_PER_TURN))


def _relocked(track: Track, count: int) -> Track:
    """Across a gap, the strongest harmonic may have slipped by a cycle, which is only part of a turn."""
    starts = np.flatnonzero(np.diff(track.angle) > TURN / count) + 1
    if count == 1 or not starts.size:
        return track
    stretches = np.split(np.arange(len(track.angle)), starts)
    longest, angle = max(stretches, key=len), track.angle.copy()
    series = Series.fitted(angle[longest], track.field_nt[longest])
    for rows in stretches:
        trials = angle[rows] + TURN / count * np.arange(count)[:, None]
        angle[rows] = min(trials, key=lambda it: np.sum((track.field_nt[rows] - series.at(it)[0]) ** 2))
    angle = track.angle + np.unwrap(angle - track.angle)
    return replace(track, angle_of=through(track.time_s, angle))


def _sound_turns(track: Track) -> Mask:
    """Not those in which the table was starting, or a hand was on it."""
    turn = np.unique((track.angle - track.angle.min()) // TURN, return_inverse=True)[1]
    misfits = np.sqrt(binned(turn, np.sum(track.residuals**2, axis=1))[1])
    worst = max(_WORST_TURN * np.median(misfits), 0.03 * np.linalg.norm(track.series.amplitudes))
    return np.asarray(misfits[turn] <= worst)


def _track_beside(first: Track, log: Log, progress: Callable[[], object]) -> Track:
    """A weak probe does best with the first one's angles, unless its clock is its own."""
    turn_hz = rate_hz(first)
    cycles_hz = turn_hz * (1 + int(first.series.amplitudes.argmax()))
    time_s, field = _thinned(log.time_s, _without_spikes(log.field_nt), cycles_hz)
    is_covered = _is_within(first, time_s)
    if is_covered.sum() < max(FEWEST_SAMPLES, 0.5 * min(len(time_s), len(first.time_s))):
        return _own_track(log, None, None, progress, turn_hz)[0]
    shared = Track(time_s[is_covered], field[is_covered], first.angle_of).levelled().levelled()
    if shared.has_signal and not shared.refined(progress, 1).beats(shared):
        return shared
    try:
        own = _own_track(log, turn_hz, None, progress, turn_hz)[0]
    except SpinError:
        return shared
    return own if own.beats(shared) else shared


def _is_within(track: Track, time_s: Array) -> Mask:
    """Whether each time is among the track's own, or in a short gap between them."""
    known, usual_s = track.time_s, np.median(np.diff(track.time_s))
    after = np.clip(np.searchsorted(known, time_s), 1, len(known) - 1)
    is_close = np.minimum(np.abs(known[after] - time_s), np.abs(time_s - known[after - 1])) <= usual_s
    is_between = (known[0] <= time_s) & (time_s <= known[-1])
    return np.asarray(is_close | (is_between & (np.diff(known)[after - 1] * rate_hz(track) < 0.5)))


def _likeliest_count(
    logs: Sequence[Log],
    tracks: list[Track],
    count: int,
    hint_hz: float | None,
    progress: Callable[[], object],
) -> tuple[int, bool]:
    """A quadrupole alone repeats twice in a turn. Only its ratios and its fall with radius betray it.

    Also whether the signature, left to itself, would have a lower count.
    """
    harmonics = min(min(len(track.series.phasors) for track in tracks) // count, HARMONICS)
    if not harmonics:
        return count, count > 1
    phasors = np.array([it.series.phasors[count - 1 :: count][:harmonics] for it in tracks])
    phasors = np.concatenate([np.zeros_like(phasors[:, :1]), phasors], axis=1)
    variance = np.outer([8 * it.variance / len(it.time_s) for it in tracks], np.ones(harmonics + 1))
    hinted = round(count * rate_hz(tracks[0]) / hint_hz) if hint_hz else 0
    scores, costs = {}, {}
    for trial in dict.fromkeys([count, *range(1, MOST_CYCLES_PER_TURN)]):
        waves = Waves.at(logs, phasors, variance, trial * np.arange(harmonics + 1))
        best = mountings(waves, "unknown", progress=progress)[0]
        if trial == count and best.fit.is_close and count == 1:
            return count, False
        cost = _COST_OF_A_FASTER_TURN if trial % count else _COST_OF_A_SLOWER_TURN * (trial != count)
        scores[trial], costs[trial] = best.score, cost * (0.3 if trial == hinted else 1)
    likeliest = max(scores, key=lambda trial: scores[trial] - costs[trial])
    return likeliest, likeliest != hinted and any(
        trial < likeliest and scores[trial] > scores[likeliest] for trial in scores
    )


def _folded(log: Log, track: Track, has_own_clock: bool, may_be_faster: bool) -> Folded:
    """Each run of turns gives means of the samples at like angles, corrected for the curve between them."""
    rows = np.flatnonzero(_is_within(track, log.time_s))
    whole = replace(track, time_s=log.time_s[rows], field_nt=log.field_nt[rows])
    is_glitch = np.zeros(len(rows), bool)
    for _ in range(2):
        kept = whole.only(~is_glitch)
        sizes = np.abs(
            whole.residuals if kept is whole else whole.levelled_nt - kept.series.at(whole.angle)[0]
        )
        usual = 1.5 * np.median(sizes[:: len(rows) // 20_000 + 1], axis=0).max()
        swing = np.linalg.norm(track.series.amplitudes)
        is_glitch = (sizes > max(_GLITCH_DEVIATIONS * usual, 0.5 * swing)).any(axis=1)
        if not is_glitch.any():
            break
    whole = whole.only(~is_glitch)
    count = len(whole.time_s)
    runs = int(np.clip(min(whole.turns // 2, count // FEWEST_SAMPLES), 1, _MOST_RUNS))
    groups, around = min(count // runs, _READINGS_PER_RUN), whole.angle % TURN
    angles, residuals = [], []
    # Runs have equal turns. One of equal time might not go round at all, late in a coast.
    turned = np.cumsum(np.clip(np.diff(whole.angle), 0, np.pi))
    starts = 1 + np.searchsorted(turned, turned[-1] * np.arange(1, runs) / runs)
    for members in np.split(np.arange(count), starts):
        members = members[np.argsort(around[members])]
        group = (
            np.arange(len(members)) * (groups if len(members) > 3 * groups else len(members)) // len(members)
        )
        _, mean_angles, mean_residuals = binned(group, around[members], whole.residuals[members])
        angles.append(mean_angles)
        residuals.append(mean_residuals)
    angle, residual = np.concatenate(angles), np.vstack(residuals)
    # The steady field is known no better than it held still.
    drift = float(np.std(whole.field_nt - whole.levelled_nt)) / max(float(np.std(residual)), 1e-30)
    if log.background_samples:
        drift = np.hypot(drift, np.sqrt(count / len(angle) / log.background_samples))
    probe = Probe(
        log.radius_m,
        np.degrees(angle),
        whole.series.at(angle)[0] + residual,
        height_m=log.height_m,
        run=np.repeat(np.arange(runs), list(map(len, angles))),
        background_share=np.full((len(angle), int(drift > 0)), min(drift, 1e5)),
        setback_m=log.setback_m,
    )
    return Folded(probe, whole, rows[is_glitch], whole.angle_variance, has_own_clock, may_be_faster)
