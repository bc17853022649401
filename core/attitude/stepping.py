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
    ROW_SIZE,
    STATE_SIZE,
    TIME,
    UP,
    Model,
    Rods,
    derive,
)
from .hysteresis import TOP, move_to
from .track import Track
from .vectors import Array, Vector, angle_between, length, vector_at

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
# A loop's corner may be cut by this many tolerances, as a share of the field at the tip.
_CORNER_TOLERANCES = 100.0

# Entries of `Run.log`.
STEP, STEPS, ROWS, STUCK, LAST_UNSETTLED, PEAK_FLUX = range(6)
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


class Run(NamedTuple):
    """All that changes.

    `recent` is a ring of H and B on Y and Z at the latest steps, and `swings` the widest of each orbit.
    """

    now: Array
    trial: Array
    slopes: Array
    log: Array
    rows: Array
    recent: Array
    swings: Array

    @classmethod
    def empty(cls, rows: int, recent: int, orbits: int) -> Run:
        now, trial, slopes = np.zeros(ROW_SIZE), np.zeros(ROW_SIZE), np.zeros((_STAGES, STATE_SIZE))
        records = np.zeros((rows, ROW_SIZE)), np.zeros((recent, 4)), np.zeros(orbits)
        return cls(now, trial, slopes, np.zeros(LOG_SIZE), *records)


def try_step(model: Model, rods: Rods, path: Track, run: Run, step: float) -> None:
    now, trial, slopes = run.now, run.trial, run.slopes
    for stage in range(1, _STAGES):
        for index in range(STATE_SIZE):
            slope = 0.0
            for earlier in range(stage):
                slope += _MIX[stage, earlier] * slopes[earlier, index]
            trial[index] = now[index] + step * slope
        trial[TIME] = now[TIME] + step * _WHEN[stage]
        derive(model, rods, path, trial, slopes[stage])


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
    for axis in range(1, 3):
        before, after = run.now[FIELD_RATE + axis], run.trial[FIELD_RATE + axis]
        if before * after < 0:
            turn = before / (before - after)
            missed = step / 2 * min(abs(before) * turn, abs(after) * (1 - turn))
            if missed > _CORNER_TOLERANCES * plan.tolerance * rods.material.tip_field:
                share = min(share, turn)
    return share


def watch_swing(plan: Plan, run: Run) -> None:
    now, log = run.now, run.log
    swing = angle_between(plan.pointer, vector_at(now, FIELD if plan.follows_field else UP))
    orbit = min(int(now[TIME] / plan.period), len(run.swings) - 1)
    run.swings[orbit] = max(run.swings[orbit], swing)
    if swing > plan.settled_rad:
        log[LAST_UNSETTLED] = now[TIME]


def accept(model: Model, rods: Rods, plan: Plan, run: Run) -> None:
    """Make the trial the present. Its last slope is the next step's first."""
    now, log = run.now, run.log
    size = math.sqrt(run.trial[QUATERNION + 3] ** 2 + length(vector_at(run.trial, QUATERNION)) ** 2)
    for index in range(ROW_SIZE):
        now[index] = run.trial[index] / (size if index < MOMENTUM else 1.0)
    for index in range(STATE_SIZE):
        run.slopes[0, index] = run.slopes[_STAGES - 1, index] / (size if index < MOMENTUM else 1.0)
    if model.has_rods:
        slot = int(log[STEPS]) % len(run.recent)
        for rod in range(2):
            move_to(rods.material, rods.stacks[rod], rods.statuses[rod], now[FIELD + 1 + rod])
            run.recent[slot, rod], run.recent[slot, 2 + rod] = now[FIELD + 1 + rod], now[FLUX + rod]
            log[PEAK_FLUX] = max(log[PEAK_FLUX], abs(now[FLUX + rod]))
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
            for index in range(ROW_SIZE):
                run.rows[row, index] = now[index]
            log[ROWS] += 1
            if row + 1 == len(plan.times):
                return
            continue
        deepest = max(rods.statuses[0, TOP], rods.statuses[1, TOP])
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
            share = share_before_reversal(rods, plan, run, step) if model.has_rods else 1.0
            if share < 1:
                corner = max(share * step, SHORTEST_STEP_S)
                continue
        log[STUCK] = 0.0 if error <= 1 and log[STEP] > 10 * SHORTEST_STEP_S else log[STUCK] + 1
        if math.isfinite(error):
            if step == landing - now[TIME]:
                run.trial[TIME] = landing
            accept(model, rods, plan, run)
            corner = math.inf
