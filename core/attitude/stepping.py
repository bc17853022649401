"""The step loop, in place of NOL3 (GE 64SD5242, section 4.1.13): Dormand and Prince's pair of orders 5 and 4.

A library's integrator will not do, because the rods must hear of each accepted step and of no other.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from .dynamics import (
    BEND_Y,
    BEND_Z,
    FIELD,
    FIELD_RATE,
    FLUX,
    MOMENTUM,
    QUATERNION,
    RATE,
    STATE_SIZE,
    TIME,
    UP,
    Model,
    Rods,
    along,
    derive,
    material_of,
)
from .materials.memory import TIP_FIELD, TOP
from .materials.tracing import move_to
from .track import Surroundings, Track, surroundings
from .vectors import ZERO, Array, Vector, add_scaled, angle_between, length, store, vector_at

_STAGES = 7
_WHEN = np.array([0, 1 / 5, 3 / 10, 4 / 5, 8 / 9, 1, 1])
_MIX = np.array(
    [
        [0, 0, 0, 0, 0, 0],
        [1 / 5, 0, 0, 0, 0, 0],
        [3 / 40, 9 / 40, 0, 0, 0, 0],
        [44 / 45, -56 / 15, 32 / 9, 0, 0, 0],
        [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729, 0, 0],
        [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656, 0],
        [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
    ]
)
_ERROR = np.array([71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40])

# No step is short enough to cross the edge of the shadow without error, so one this short is let through.
SHORTEST_STEP_S = 1e-6
_MOST_SHORTEST_STEPS = 1000
# A loop's corner may be cut by this many tolerances, as a share of the field at the tip of the major
# loop, or of the whole field for a material that needs no tip.
_CORNER_TOLERANCES = 100.0

# Entries of `Run.log`.
STEP, STEPS, ROWS, STUCK, LAST_UNSETTLED, LAST_FAST = range(6)
LOG_SIZE = 6


class Plan(NamedTuple):
    """What to record and how closely to integrate. The swing is the angle of `pointer` from its target."""

    times: Array
    tolerance: float
    period: float
    moments: Vector
    pointer: Vector
    follows_field: bool
    settled_rad: float
    slow_rad_s: float


class Run(NamedTuple):
    """All that changes.

    `recent` is a ring of H and B in each set of rods at the latest steps, and `peak_fluxes` holds each
    set's greatest B. `swings` holds the widest swing of each orbit.
    """

    now: Array
    trial: Array
    slopes: Array
    log: Array
    rows: Array
    recent: Array
    peak_fluxes: Array
    swings: Array

    @classmethod
    def empty(cls, rows: int, recent: int, orbits: int, sets: int) -> Run:
        now, trial, slopes = np.zeros(FLUX + sets), np.zeros(FLUX + sets), np.zeros((_STAGES, STATE_SIZE))
        records = np.zeros((rows, FLUX + sets)), np.zeros((recent, sets, 2)), np.zeros(sets), np.zeros(orbits)
        return cls(now, trial, slopes, np.zeros(LOG_SIZE), *records)


def try_step(model: Model, rods: Rods, path: Track, run: Run, step: float) -> None:
    now, trial, slopes = run.now, run.trial, run.slopes
    around = Surroundings(ZERO, ZERO, ZERO, ZERO)
    for stage in range(1, _STAGES):
        # The last two stages are at the same time.
        if stage < _STAGES - 1:
            trial[TIME] = now[TIME] + step * _WHEN[stage]
            around = surroundings(path, trial[TIME], model.needs_sun)
        # The ten sums go side by side, in registers.
        first, second, third, last = ZERO, ZERO, ZERO, 0.0
        for earlier in range(stage):
            weight, slope = _MIX[stage, earlier], slopes[earlier]
            first = add_scaled(first, weight, vector_at(slope, 0))
            second = add_scaled(second, weight, vector_at(slope, 3))
            third = add_scaled(third, weight, vector_at(slope, 6))
            last += weight * slope[9]
        store(trial, 0, add_scaled(vector_at(now, 0), step, first))
        store(trial, 3, add_scaled(vector_at(now, 3), step, second))
        store(trial, 6, add_scaled(vector_at(now, 6), step, third))
        trial[9] = now[9] + step * last
        derive(model, rods, around, trial, slopes[stage], stage == _STAGES - 1)


def step_error(model: Model, plan: Plan, run: Run, step: float) -> float:
    """In tolerances: of angles in radians, and of rates as shares of the body's plus the orbit's."""
    rate = length(vector_at(run.now, RATE)) + math.tau / plan.period
    total = 0.0
    for index in range(BEND_Z + 1):
        error = 0.0
        for stage in range(_STAGES):
            error += _ERROR[stage] * run.slopes[stage, index]
        if index < MOMENTUM:
            error *= 2
        elif index < BEND_Y:
            error /= plan.moments[index - MOMENTUM] * rate
        else:
            error *= model.boom.length_m
        total += error * error
    return step * math.sqrt(total) / plan.tolerance


def share_before_reversal(rods: Rods, plan: Plan, run: Run, step: float) -> float:
    """1, or the share of the step at which a rod's field turned, if the step cut that corner.

    A rod remembers only the fields of accepted steps, so each loop would come out a little small.
    """
    share = 1.0
    for rod in range(len(rods.mounts)):
        before = along(rods, rod, vector_at(run.now, FIELD_RATE))
        after = along(rods, rod, vector_at(run.trial, FIELD_RATE))
        if before * after < 0:
            turn = before / (before - after)
            missed = step / 2 * min(abs(before) * turn, abs(after) * (1 - turn))
            tip = rods.constants[rod, TIP_FIELD] or length(vector_at(run.now, FIELD))
            if missed > _CORNER_TOLERANCES * plan.tolerance * tip:
                share = min(share, turn)
    return share


def watch_swing(plan: Plan, run: Run) -> None:
    now, log = run.now, run.log
    swing = angle_between(plan.pointer, vector_at(now, FIELD if plan.follows_field else UP))
    orbit = min(int(now[TIME] / plan.period), len(run.swings) - 1)
    run.swings[orbit] = max(run.swings[orbit], swing)
    if swing > plan.settled_rad:
        log[LAST_UNSETTLED] = now[TIME]
    if length(vector_at(now, RATE)) > plan.slow_rad_s:
        log[LAST_FAST] = now[TIME]


def accept(rods: Rods, plan: Plan, run: Run) -> None:
    """Make the trial the present. Its last slope is the next step's first."""
    now, log = run.now, run.log
    size = math.sqrt(run.trial[QUATERNION + 3] ** 2 + length(vector_at(run.trial, QUATERNION)) ** 2)
    for index in range(len(now)):
        now[index] = run.trial[index]
    for index in range(STATE_SIZE):
        run.slopes[0, index] = run.slopes[_STAGES - 1, index]
    for index in range(MOMENTUM):
        now[index] /= size
        run.slopes[0, index] /= size
    slot = int(log[STEPS]) % len(run.recent)
    for rod in range(len(rods.mounts)):
        field, flux = along(rods, rod, vector_at(now, FIELD)), now[FLUX + rod]
        move_to(material_of(rods, rod), rods.stacks[rod], rods.statuses[rod], field)
        run.recent[slot, rod, 0], run.recent[slot, rod, 1] = field, flux
        run.peak_fluxes[rod] = max(run.peak_fluxes[rod], abs(flux))
    log[STEPS] += 1
    watch_swing(plan, run)


def is_stuck(run: Run) -> bool:
    return bool(run.log[STUCK] > _MOST_SHORTEST_STEPS)


def advance(model: Model, rods: Rods, path: Track, plan: Plan, run: Run, attempts: int) -> None:
    """Step until the attempts, the track, the rows or the room in a rod's stack run out."""
    now, log = run.now, run.log
    corner = math.inf
    for _ in range(attempts):
        row = int(log[ROWS])
        if now[TIME] == plan.times[row]:
            for index in range(len(now)):
                run.rows[row, index] = now[index]
            log[ROWS] += 1
            if row + 1 == len(plan.times):
                return
            continue
        deepest = 0.0
        for rod in range(len(rods.mounts)):
            deepest = max(deepest, rods.statuses[rod, TOP])
        if now[TIME] >= path.end or deepest + 3 > rods.stacks.shape[1] or is_stuck(run):
            return
        landing = min(plan.times[row], path.end)
        step = min(log[STEP], corner, landing - now[TIME])
        try_step(model, rods, path, run, step)
        error = step_error(model, plan, run, step)
        factor = min(max(0.9 * (error + 1e-30) ** -0.2, 0.2), 5.0) if math.isfinite(error) else 0.2
        # A step that was cut short for another reason says nothing about a longer one.
        if step == log[STEP] or factor < 1:
            log[STEP] = min(max(step * factor, SHORTEST_STEP_S), 2 * path.spacing)
        if step > SHORTEST_STEP_S:
            if not error <= 1:
                continue
            share = share_before_reversal(rods, plan, run, step)
            if share < 1:
                corner = max(share * step, SHORTEST_STEP_S)
                continue
        log[STUCK] = 0.0 if error <= 1 and log[STEP] > 10 * SHORTEST_STEP_S else log[STUCK] + 1
        if math.isfinite(error):
            if step == landing - now[TIME]:
                run.trial[TIME] = landing
            accept(rods, plan, run)
            corner = math.inf
