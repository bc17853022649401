"""The same drop integrated accurately, which shows what the listing's step costs."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from .drop import RUNAWAY, Gravity, Release
from .store import (
    INCHES_PER_FOOT,
    Airfoil,
    Flow,
    Motion,
    Store,
    Vector,
    nearness_of,
    rotations,
    turned,
    turned_back,
)
from .wires import Array

# A drop needs about a thousand. One that needs more than this is tumbling, or stuck at a jump in its forces.
MOST_EVALUATIONS = 20_000

_TOLERANCE = 1e-10
_POSITION, _ANGLES, _VELOCITY, _TURN_RATES = (slice(start, start + 3) for start in range(0, 12, 3))


class _TooHardError(Exception):
    pass


class _Stall:
    """An event for the solver: the first time that an angle of the flow passes its stall angle."""

    terminal, direction = True, 1.0

    def __init__(self, airfoil: Airfoil, angle_of: Callable[[Flow], float]) -> None:
        self.airfoil, self._angle_of = airfoil, angle_of

    def __call__(self, _: float, state: Array, /) -> float:
        return self._angle_of(Flow.of(state[_VELOCITY].tolist())) - self.airfoil.plane.stall_angle

    def happen(self, state: Array) -> None:
        self.airfoil.stall(self.airfoil.plane.stall_angle, nearness_of(state[_POSITION].tolist()))


def accurate_drop(
    store: Store,
    release: Release,
    gravity_at: Gravity,
    times_s: Array,
    progress: Callable[[float], None] = lambda _: None,
) -> tuple[Array, Array]:
    """Positions in inches and angles of attack at rising times from 0; NaN where the solver gave up."""
    from scipy.integrate import solve_ivp

    motion = Motion(store)
    motion.watch_for_stall(Flow.of(release.store_rates[:3]), nearness_of(release.position))
    stalls = [_Stall(motion.pitch, lambda flow: flow.attack), _Stall(motion.yaw, lambda flow: flow.sideslip)]
    evaluations = 0

    def derivatives(time_s: float, state: Array) -> Array:
        nonlocal evaluations
        evaluations += 1
        if evaluations > MOST_EVALUATIONS:
            raise _TooHardError
        if evaluations % 50 == 0:
            progress(time_s / times_s[-1] if time_s > 0 else 0)
        return np.array(_derivatives(motion, release, gravity_at, state.tolist()))

    states = np.full((len(times_s), 12), np.nan)
    states[0] = state = np.array(
        [*release.position, *release.euler_angles, *release.store_rates], dtype=float
    )
    start_s, done = 0.0, 1
    with suppress(_TooHardError):
        while done < len(times_s):
            awaited = [stall for stall in stalls if stall.airfoil.force_at_stall is None]
            leg = solve_ivp(
                derivatives,
                (start_s, times_s[-1]),
                state,
                method="DOP853",
                t_eval=times_s[done:],
                events=awaited,
                rtol=_TOLERANCE,
                atol=_TOLERANCE,
            )
            states[done : done + len(leg.t)] = np.reshape(leg.y, (12, -1)).T
            done += len(leg.t)
            if leg.status != 1 or leg.t_events is None or leg.y_events is None:
                break
            which = next(n for n, times in enumerate(leg.t_events) if len(times))
            start_s, state = float(leg.t_events[which][0]), leg.y_events[which][0]
            awaited[which].happen(state)
            # The other plane may have stalled at the same instant.
            motion.watch_for_stall(Flow.of(state[_VELOCITY].tolist()), nearness_of(state[_POSITION].tolist()))
    attack = np.array([Flow.of(velocity).attack for velocity in states[:, _VELOCITY].tolist()])
    return INCHES_PER_FOOT * states[:, _POSITION], attack


def _derivatives(motion: Motion, release: Release, gravity_at: Gravity, state: Vector) -> list[float]:
    if not math.hypot(*state) < RUNAWAY:
        # The solver rejects such a trial step, and tries a shorter one.
        return [math.nan] * len(state)
    position, velocity, turn_rates = state[_POSITION], state[_VELOCITY], state[_TURN_RATES]
    to_earth, to_euler_rates = rotations(state[_ANGLES])
    flow, nearness = Flow.of(velocity), nearness_of(position)
    gravity = turned_back(to_earth, gravity_at([INCHES_PER_FOOT * feet for feet in position]))
    linear = motion.linear(flow, nearness, velocity, turn_rates, gravity)
    attack_rate, sideslip_rate = (_angle_rate(velocity, linear, axis) for axis in (2, 1))
    return [
        *(
            own - frame
            for own, frame in zip(turned(to_earth, velocity), release.aircraft_velocity, strict=True)
        ),
        *turned(to_euler_rates, turn_rates),
        *linear,
        *motion.angular(flow, nearness, attack_rate, sideslip_rate, turn_rates),
    ]


def _angle_rate(velocity: Vector, acceleration: Vector, axis: int) -> float:
    """The rate of arcsin(velocity[axis] / speed), which the listing takes from a difference."""
    speed = math.hypot(*velocity)
    in_plane = math.hypot(velocity[0], velocity[3 - axis])
    if not in_plane:
        return 0.0
    speeding_up = sum(v * a for v, a in zip(velocity, acceleration, strict=True)) / speed
    return (acceleration[axis] - velocity[axis] / speed * speeding_up) / in_plane
