"""Flying an ensemble of starts on the pool of workers."""

from __future__ import annotations

from contextlib import closing
from dataclasses import replace
from functools import partial

from .....core.attitude import IntegrationError, Satellite, Start
from .....core.attitude.ensemble import Ensemble, Outcome, SharedFlight, ensemble_of, random_start
from ....program import Job
from ....workers import in_order, task_progress, usable_cores
from .flight import Flight

# Rough, as it only chooses between one process and several, and tells the user of a long wait.
_SECONDS_PER_STEP = 1.2e-6
_SECONDS_TO_START_WORKERS = 3.0
_PILOT_SHARE = 0.02


def fly_starts(job: Job, flight: Flight, satellite: Satellite) -> Ensemble:
    """Raises IntegrationError."""
    starts = [random_start(flight.start, number, flight.seed) for number in range(1, flight.starts + 1)]
    shared = SharedFlight.tabulated(satellite, flight.environment, flight.controls, lambda: job.progress(0))
    # The pilot also compiles the loop here, where that can be told of and cancelled, and only once.
    brief = replace(flight.controls, duration_s=_PILOT_SHARE * flight.controls.duration_s)
    pilot = shared._replace(controls=brief).fly(starts[0], lambda _: job.progress(0))
    seconds = len(starts) * pilot.steps / _PILOT_SHARE * _SECONDS_PER_STEP
    jobs = usable_cores() if seconds > _SECONDS_TO_START_WORKERS else 1
    orbits = flight.controls.duration_s / flight.environment.orbit.period_s
    job.expect(seconds=seconds / jobs, memory_bytes=32 * orbits * len(starts))
    outcomes: list[Outcome] = []
    with closing(in_order(partial(_fly, shared), starts, jobs, job.progress)) as flown:  # type: ignore[type-var]
        try:
            for future in flown:
                outcomes.append(future.result())
        except IntegrationError as failure:
            raise IntegrationError(f"in start {len(outcomes) + 1}, {failure}") from None
    return ensemble_of(starts, shared.kept_times_s(), outcomes)


def _fly(shared: SharedFlight, start: Start) -> Outcome:
    return shared.fly(start, task_progress)
