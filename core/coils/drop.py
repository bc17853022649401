"""A store's drop, stepped as the STORE listing steps it."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from .store import INCHES_PER_FOOT, Flow, Motion, Store, Vector, nearness_of, rotations, turned, turned_back
from .wires import Array

# From a position in inches to the acceleration of gravity there in ft/s², in the tunnel's axes.
Gravity = Callable[[Vector], Vector]

# No drop comes near this in any unit; beyond it the step has gone unstable.
RUNAWAY = 1e12

_STEPS_BETWEEN_REPORTS = 50


@dataclass(frozen=True)
class Release:
    """`position` is in feet from the aircraft. The rates are three velocities, then three angular rates."""

    position: Vector
    euler_angles: Vector
    aircraft_velocity: Vector
    store_rates: Vector
    earth_rates: Vector


class Ending(Enum):
    LEFT_THE_BOX = auto()
    OUT_OF_STEPS = auto()
    VERTICAL = auto()
    RAN_AWAY = auto()
    ON_A_WIRE = auto()


@dataclass(frozen=True)
class Drop:
    """A row for each step, from the release. Positions are from the aircraft."""

    positions_in: Array
    noses_in: Array
    euler_angles: Array
    gravity: Array
    attack: Array
    sideslip: Array
    speed: Array
    ending: Ending
    last_position_in: Vector

    def __len__(self) -> int:
        return len(self.attack)


def step_drop(
    store: Store,
    release: Release,
    gravity_at: Gravity,
    step_s: float,
    most_steps: int,
    *,
    is_inside: Callable[[Vector], bool] = lambda _: True,
    first_speed: float | None = None,
    progress: Callable[[float], None] = lambda _: None,
) -> Drop:
    """Equations E-17 to E-32. `first_speed`, if given, sets the dynamic pressure of the first step.

    The step looks like Simpson's rule but is of first order: the acceleration at its start stands for the
    one at its end, and the attitude is held throughout.
    """
    motion = Motion(store)
    position, angles = release.position, release.euler_angles
    rates, earth_rates = release.store_rates, release.earth_rates
    frame_rates = (*release.aircraft_velocity, 0.0, 0.0, 0.0)
    flow = earlier_flow = Flow.of(rates[:3])
    earlier: Vector = ()
    rows = np.empty((most_steps + 1, 15))
    count, ending = 0, Ending.OUT_OF_STEPS
    while True:
        position_in = [INCHES_PER_FOOT * feet for feet in position]
        gravity = gravity_at(position_in)
        if math.isnan(gravity[0]):
            ending = Ending.ON_A_WIRE
            break
        to_earth, to_euler_rates = rotations(angles)
        rows[count] = (*position_in, *(row[0] for row in to_earth), *angles, *gravity, *flow)
        count += 1
        if count > 1 and not is_inside(position_in):
            ending = Ending.LEFT_THE_BOX
            break
        if count > most_steps:
            break
        if count % _STEPS_BETWEEN_REPORTS == 0:
            progress(count / most_steps)

        if count == 1 and first_speed is not None:
            flow = flow._replace(speed=first_speed)
        nearness = nearness_of(position)
        motion.watch_for_stall(flow, nearness)
        attack_rate = (flow.attack - earlier_flow.attack) / step_s
        sideslip_rate = (flow.sideslip - earlier_flow.sideslip) / step_s
        latest = (
            *motion.linear(flow, nearness, rates[:3], rates[3:], turned_back(to_earth, gravity)),
            *motion.angular(flow, nearness, attack_rate, sideslip_rate, rates[3:]),
        )
        # The acceleration is taken to run in a straight line from the last one found to this one.
        terms = list(zip(rates, earlier or latest, latest, strict=True))
        halfway = [rate + (3 * old + new) * step_s / 8 for rate, old, new in terms]
        rates = [rate + (old + new) * step_s / 2 for rate, old, new in terms]
        middle, end = (
            turned(to_earth, each[:3]) + turned(to_euler_rates, each[3:]) for each in (halfway, rates)
        )
        moved = [
            place + ((a + 4 * b + c) / 6 - frame) * step_s
            for place, a, b, c, frame in zip(
                (*position, *angles), earth_rates, middle, end, frame_rates, strict=True
            )
        ]
        position, angles, earth_rates, earlier = moved[:3], moved[3:], end, latest
        earlier_flow, flow = flow, Flow.of(rates[:3])
        if not math.hypot(*moved, *rates) < RUNAWAY:
            ending = Ending.RAN_AWAY
            break
        if abs(angles[1]) >= math.pi / 2:
            ending = Ending.VERTICAL
            break
    positions_in, headings, euler_angles, gravities, flows = np.hsplit(rows[:count].copy(), 5)
    noses_in = positions_in + INCHES_PER_FOOT * store.nose_distance * headings
    speed, attack, sideslip = flows.T
    return Drop(positions_in, noses_in, euler_angles, gravities, attack, sideslip, speed, ending, position_in)
