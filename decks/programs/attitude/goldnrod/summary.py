"""One flight's answer in words."""

from __future__ import annotations

import math

from .....core.attitude.motion import Motion
from ....output.digits import duration, prefixed, rounded
from ....output.result import Case
from ..material.reading import Material
from ..material.report import in_words
from .flight import Flight

# A satellite tumbles if it swings over the top, or if it starts unsettled and faster than this.
_TUMBLING_DEG, _TUMBLING_DEG_S = 90.0, 1.0


def settled_in_words(flight: Flight) -> str:
    return f"within {flight.controls.settled_deg:g}° of the {flight.controls.target}"


def summarise(case: Case, flight: Flight, motion: Motion, materials: list[Material]) -> None:
    controls, swings, speed = flight.controls, motion.swings_deg, motion.speed_deg_s
    mark, length = settled_in_words(flight), duration(controls.duration_s)
    if swings.max() <= controls.settled_deg:
        case.summarise("Settling", f"stayed {mark} for all {length}")
    elif math.isnan(motion.settling_time_s):
        case.summarise("Settling", f"did not settle {mark} in {length}", concern=True)
    else:
        orbits = rounded(motion.settling_time_s / flight.environment.orbit.period_s, "orbits", 3)
        case.summarise("Settling", f"settled after {duration(motion.settling_time_s)} ({orbits}), {mark}")
    first, last = (rounded(it, "°", 3) for it in swings[[0, -1]])
    case.summarise("Swing", f"{first} in the first orbit, {last} in the last" if len(swings) > 1 else first)
    rate = f"from {rounded(speed[0], digits=3)} to {rounded(speed[-1], 'deg/s', 3)}"
    if not math.isnan(spin := motion.spin_about_field_deg_s[-1]):
        rate += f", with {rounded(abs(spin), 'deg/s', 2)} left as spin about the field"
    if math.isnan(motion.slowing_time_s):
        if speed.max() > controls.slow_deg_s:
            rate += f"; not below {controls.slow_deg_s:g} deg/s"
            rate += " for a whole orbit yet" * bool(speed[-1] < controls.slow_deg_s)
    elif motion.slowing_time_s:
        rate += f"; below {controls.slow_deg_s:g} deg/s after {duration(motion.slowing_time_s)}"
    case.summarise("Rate", rate)
    if materials:
        case.summarise(
            "Rods", f"took {prefixed(motion.energy_lost_j[-1], 'J', 3)}, by {models_in_words(materials)}"
        )
    if swings.max() > (
        min(controls.settled_deg, _TUMBLING_DEG) if speed[0] > _TUMBLING_DEG_S else _TUMBLING_DEG
    ):
        case.summarise(
            "Caution", "a tumble is chaotic, so this run is one draw; --starts 100 gives the spread"
        )


def models_in_words(materials: list[Material]) -> str:
    return " and ".join(dict.fromkeys(map(in_words, materials)))
