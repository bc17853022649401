"""The phase of a log's strongest periodic signal, roughly: a spectrum, its ridge through time, demodulation.

That signal may be any harmonic of the turn. `lines_below` looks for the weaker ones under it.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from .probe import Array, Indices, Mask

MOST_CYCLES_PER_TURN = 4

_BAND = 1.15
_HINTED = (0.7, 1.1 * MOST_CYCLES_PER_TURN)
_STEPS_PER_CYCLE = 16
_MOST_STEPS_PER_SAMPLE = 8
# The ridge may wander over these multiples of the usual rate, at a cost for each step between them.
_RIDGE = np.geomspace(0.5, 2, 71)
_COST_OF_A_STEP = 0.01
_FEWEST_CYCLES_IN_A_WINDOW = 4
_SIGNAL_TO_NOISE_IN_A_WINDOW = 100
_LEAST_SUBHARMONIC = 0.01
_CLEAR_OF_NEIGHBOURS = 12
_MUCH_OF_THE_RESIDUAL = 0.4
# A hum swings along one line: less than this share of its power goes round. A dipole's share is 0.8.
_ROUND_SHARE = 0.2
_CLEAR_OF_NOISE = 100
_ROUND_STEP_RAD = 1.3
# A cycle that takes longer than so many usual ones is part of a halt.
_SLOWEST_CYCLE = 2.5


class Rough(NamedTuple):
    """At each sample: the phase in radians, and whether the signal is there."""

    phase: Array
    is_turning: Mask


def binned(group: Indices, *columns: Array) -> tuple[Array, ...]:
    """The count in each group that has members, and then each column's means."""
    counts = np.bincount(group).astype(float)
    has_members = counts > 0
    return counts[has_members], *(_means(group, column, len(counts))[has_members] for column in columns)


def _means(group: Indices, values: Array, groups: int = 0) -> Array:
    """Zero for an empty group."""
    counts = np.maximum(np.bincount(group, minlength=groups), 1)
    sums = [np.bincount(group, column, groups) for column in values.reshape(len(group), -1).T]
    return np.asarray((sums / counts).T.reshape(-1, *values.shape[1:]))


def _on_grid(position: Array, field: Array) -> tuple[Array, Array]:
    """The mean field at each whole position, and its weight. Short gaps are bridged, and long ones empty."""
    step = np.rint(position).astype(np.intp)
    _, at, means = binned(step, position, field)
    grid = np.arange(step[-1] + 1)
    after = np.clip(np.searchsorted(at, grid), 1, len(at) - 1)
    is_covered = at[after] - at[after - 1] < max(_STEPS_PER_CYCLE / 3, 2.5 * float(np.median(np.diff(at))))
    values = np.column_stack([np.interp(grid, at, column) for column in means.T])
    return (values - values[is_covered].mean(axis=0)) * is_covered[:, None], is_covered.astype(float)


def _spectra(values: Array, taper: Array) -> list[NDArray[np.complex128]]:
    """Of each axis, at frequencies that are k / (2 (length - 1)) cycles a step."""
    from scipy.fft import next_fast_len, rfft

    size = 2 * next_fast_len(max(len(values) // 2 + 1, min(2 * len(values), 4096)), real=True)
    return [rfft(column * taper, size) for column in values.T]


def _power(spectra: list[NDArray[np.complex128]]) -> Array:
    return np.asarray(sum(np.abs(it) ** 2 for it in spectra))


def strongest_rate(time_s: Array, field: Array, hint_hz: float | None) -> tuple[float, float]:
    """Its frequency in Hz, and its power over the noise's in the whole log."""
    span_s, steps = time_s[-1] - time_s[0], np.diff(time_s)
    step_s = max(float(np.median(steps[steps > 0])), span_s / (_MOST_STEPS_PER_SAMPLE * len(time_s)))
    values, weights = _on_grid((time_s - time_s[0]) / step_s, field)
    ramp = np.linspace(-1, 1, len(values))
    values -= np.outer(ramp * weights, ramp @ values / (ramp**2 @ weights))
    spectra = _spectra(values, np.minimum(5 * (1 - np.abs(ramp)), 1))
    power = _power(spectra)
    resolution_hz = 0.5 / step_s / (len(power) - 1)
    lowest, highest = np.array(_HINTED) * hint_hz if hint_hz else (0, np.inf)
    ends = np.clip([lowest, highest], 1 / span_s, 0.4 / step_s) / resolution_hz
    centres = np.geomspace(ends[0], ends[1], 600)

    def strongest(among: Array) -> tuple[float, float, float]:
        """Its frequency, its power over the noise's, and the share of its power that goes round."""
        below = np.concatenate([[0], np.cumsum(power[: int(among[-1] * _BAND) + 3])])
        edges = np.multiply.outer([1 / _BAND, _BAND], [among, among / 1.4]) + 0.5
        own, under = np.diff(np.interp(edges, np.arange(len(below)), below), axis=0)[0]
        # Noise has as much power in the band below, for its width, and drift has more.
        centre = among[np.argmax(own - 1.5 * under)]
        near = np.arange(int(centre / _BAND), min(int(centre * _BAND) + 2, len(power)))
        noise = np.median(power[near[0] // 2 : 3 * near[-1] + 20]) + 1e-20 * power.max() + 1e-300
        whole = power[near].sum() + 1e-300
        rate_hz = (near @ power[near] + 1e-300 * centre) / whole * resolution_hz
        phasors = np.column_stack([it[near] for it in spectra])
        return (
            float(max(rate_hz, 1 / span_s)),
            float(np.sum(power[near] - noise) * resolution_hz * span_s / noise),
            float(2 * np.linalg.norm(np.cross(phasors.real, phasors.imag).sum(axis=0)) / whole),
        )

    line = strongest(centres)
    slower = centres[centres * resolution_hz * _BAND < line[0] / (MOST_CYCLES_PER_TURN + 0.5)]
    if line[2] < _ROUND_SHARE and slower.size:
        _, signal_to_noise, round_share = turn = strongest(slower)
        if signal_to_noise > _CLEAR_OF_NOISE and round_share > _ROUND_SHARE:
            return turn[:2]
    return line[:2]


def loop_phase(field: Array) -> Rough | None:
    """The angle round the loop that a clear signal draws, which holds however the rate changes.

    None if the samples fill the loop, or jump about on it.
    """
    centred = field - field.mean(axis=0)
    # Samples count by the path that they cover, so that a halt does not draw the centre to itself.
    weights = np.linalg.norm(np.gradient(centred, axis=0), axis=1) + 1e-300
    centred -= np.average(centred, axis=0, weights=weights)
    sizes, directions = np.linalg.eigh(centred.T @ (centred * weights[:, None]) / weights.sum())
    if not sizes[1] > 1e-3 * sizes[2]:
        return None
    around = centred @ (directions[:, 1:] / np.sqrt(sizes[1:])) @ np.array([1, 1j])
    phase = np.unwrap(np.angle(around))
    if np.quantile(np.abs(around), 0.01) < 0.5 or np.quantile(np.abs(np.diff(phase)), 0.99) > _ROUND_STEP_RAD:
        return None
    phase *= np.sign(phase[-1] - phase[0])
    reached = np.maximum.accumulate(phase)

    def samples_in_cycle(at: Array) -> Array:
        first = np.clip(at - np.pi, reached[0], max(reached[-1] - 2 * np.pi, reached[0]))
        return np.asarray(
            np.searchsorted(reached, first + 2 * np.pi) - np.searchsorted(reached, first), float
        )

    usual = np.median(samples_in_cycle(np.linspace(reached[0], reached[-1], 50)))
    return Rough(phase, samples_in_cycle(reached) <= _SLOWEST_CYCLE * usual)


def rough_phase(time_s: Array, field: Array, rate_hz: float, signal_to_noise: float) -> Rough:
    position = (time_s - time_s[0]) * rate_hz * _STEPS_PER_CYCLE
    values, weights = _on_grid(position, field)
    cycles = len(values) / _STEPS_PER_CYCLE
    needed = cycles * _SIGNAL_TO_NOISE_IN_A_WINDOW / max(signal_to_noise, 1)
    width = int(_STEPS_PER_CYCLE * min(max(_FEWEST_CYCLES_IN_A_WINDOW, needed), cycles))
    width = max(min(width, len(values), 400 * _STEPS_PER_CYCLE), 3)
    phase = np.cumsum(_ridge(values, weights, width)) * 2 * np.pi / _STEPS_PER_CYCLE

    taper = np.hanning(width + 2)[1:-1]
    cover = np.maximum(_averaged(weights[:, None], taper), 1e-9)
    values = values - weights[:, None] * _averaged(values, taper) / cover
    envelope = _averaged(values * np.exp(-1j * phase)[:, None], taper) / cover
    signal = envelope @ np.linalg.eigh(envelope.conj().T @ (envelope * weights[:, None]))[1][:, -1]
    size, seen = np.abs(signal), np.flatnonzero(weights)
    grid = np.arange(len(values))
    phase += np.interp(grid, seen, np.unwrap(np.angle(signal[seen])))
    is_still = (size < 0.3 * np.quantile(size[seen], 0.9)) * weights
    # A window that reaches into a halt has already lost the phase.
    is_near_halt = _averaged(is_still[:, None], np.ones(width))[:, 0] > 0.5 / width
    return Rough(np.interp(position, grid, phase), ~is_near_halt[np.rint(position).astype(np.intp)])


def _averaged(columns: Array, taper: Array) -> Array:
    return np.column_stack([np.convolve(column, taper / taper.sum(), "same") for column in columns.T])


def _ridge(values: Array, weights: Array, width: int) -> Array:
    """The frequency at each step, as a multiple of the usual one: Viterbi's path through a spectrogram."""
    hop = max(width // 4, 1)
    windows, covers = (sliding_window_view(it, width, axis=0)[::hop] for it in (values, weights[:, None]))
    taper = np.hanning(width + 2)[1:-1]
    windows = windows - covers * ((windows @ taper) / np.maximum(covers @ taper, 1e-9))[..., None]
    ridge = _RIDGE ** min(8 * _STEPS_PER_CYCLE / width, 1)
    phases = 2 * np.pi / _STEPS_PER_CYCLE * np.outer(np.arange(width), ridge)
    flat = windows.reshape(-1, width) * taper
    power = ((flat @ np.cos(phases)) ** 2 + (flat @ np.sin(phases)) ** 2).reshape(len(windows), 3, -1).sum(1)
    gains = power / max(np.quantile(power.max(axis=1), 0.9), 1e-300)
    states = np.arange(len(ridge))
    costs = _COST_OF_A_STEP * (states[:, None] - states) ** 2
    best, came_from = gains[0], []
    for gain in gains[1:]:
        reached = best - costs
        came_from.append(reached.argmax(axis=1))
        best = reached[states, came_from[-1]] + gain
    path = [int(best.argmax())]
    for sources in reversed(came_from):
        path.append(sources[path[-1]])
    return np.interp(np.arange(len(values)), hop * np.arange(len(path)) + width / 2, ridge[path[::-1]])


def order_spectrum(phase: Array, residuals: Array) -> tuple[Array, Array]:
    """Frequencies in cycles for each cycle of the phase, and the squared amplitude at each."""
    step = ((phase - phase.min()) / (2 * np.pi) * _STEPS_PER_CYCLE).astype(np.intp)
    taper = np.hanning(step.max() + 3)[1:-1] * np.bincount(step)
    power = _power(_spectra(_means(step, residuals), 2 * taper / taper.sum()))
    return np.linspace(0, _STEPS_PER_CYCLE / 2, len(power)), power


def lines_below(phase: Array, residuals: Array, amplitude: float) -> int:
    """How many cycles of the phase make a turn, going by what its own harmonics leave in the `residuals`."""
    orders, power = order_spectrum(phase, residuals)
    cycles = np.ptp(phase) / (2 * np.pi)
    reach = max(0.3, 3 / cycles)
    found, strongest = 1, (_LEAST_SUBHARMONIC * amplitude) ** 2
    for count in range(2, min(MOST_CYCLES_PER_TURN, int(cycles / 1.9)) + 1):
        lines = np.array([step / count for step in range(1, 2 * count) if np.gcd(step, count) == 1])
        heights = np.sum(
            np.abs(2 * np.exp(-1j * np.outer(lines, phase)) @ residuals / len(phase)) ** 2, axis=1
        )
        floors = np.array([np.median(power[np.abs(orders - line) < reach]) for line in lines])
        is_clear = heights > _CLEAR_OF_NEIGHBOURS * floors
        if heights.sum() / 2 > _MUCH_OF_THE_RESIDUAL * np.mean(residuals**2) * 3:
            is_clear[:] = True
        # A quarter's lines, however weak, include those of a half.
        if heights[is_clear].sum() > (
            strongest if count % found or found == 1 else (_LEAST_SUBHARMONIC * amplitude) ** 2
        ):
            found, strongest = count, heights[is_clear].sum()
    return found
