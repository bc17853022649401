"""GOLD-N-ROD: the attitude of a satellite damped by hysteresis rods (GE 64SD5242, section 4.1)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from .....core.attitude import IntegrationError, RodSet, Satellite, simulate_attitude
from .....core.attitude.earth_field import strongest_field_oe
from .....core.attitude.motion import RodPeaks, combined_peaks
from .....core.attitude.tle import PropagationError
from ....output.result import Case
from ....problems import DeckError, Place
from ....program import Job, Program, Sample
from ....workers import WorkerDiedError
from ..cards import SOURCE
from ..material.cards import PUNCHED_FILE, WEAKEST_TIP_OE
from ..material.reading import DataSheet, Material
from ..material.report import KEEP_UNSOUND, warn_of_tracing
from ..rod_set import report_peaks
from . import cards, options
from .ensemble_report import report_ensemble
from .flight import Flight, read_flight
from .report import add_sets_table, report_decay, report_history, report_mounted, report_setting
from .starts import fly_starts
from .summary import models_in_words, summarise

# The search for the strongest field is on a coarse grid.
_TIP_MARGIN = 1.02


def run(flight: Flight | None, job: Job) -> None:
    assert flight
    case = job.new_case(flight.title)
    report_setting(job.printer, case, flight)
    materials = [_material(mounted.rods.material, flight, job) for mounted in flight.mounted]
    if job.problems.error_count:
        return
    report_mounted(job.printer, case, flight, materials)
    literal = job.options.get(KEEP_UNSOUND)
    sets = tuple(
        RodSet(axis, material.model, mounted.rods.moment_am2_per_kg, literal)
        for mounted, material in zip(flight.mounted, materials, strict=True)
        for axis in mounted.axes.values()
    )
    fly = _fly_ensemble if flight.starts else _fly_once
    try:
        fly(job, case, flight, replace(flight.satellite, rod_sets=sets), materials)
    except IntegrationError as failure:
        raise DeckError.at(flight.place, f"{failure}; check the inertia, the moments and TOL") from None
    except PropagationError as failure:
        raise DeckError.at(Place(f"--{options.TLE.name}"), f"{failure}; shorten the run") from None
    except WorkerDiedError as failure:
        raise DeckError.at(Place(f"--{options.STARTS.name}"), f"a start was lost: {failure}") from None


def _fly_once(job: Job, case: Case, flight: Flight, satellite: Satellite, materials: list[Material]) -> None:
    motion = simulate_attitude(
        satellite, flight.environment, flight.start, flight.controls, progress=job.progress
    )
    _report_peaks(job, case, flight, materials, motion.rods.sets if motion.rods else ())
    report_decay(job.printer, case, flight, motion)
    report_history(job.printer, case, flight, motion)
    summarise(case, flight, motion, materials)


def _fly_ensemble(
    job: Job, case: Case, flight: Flight, satellite: Satellite, materials: list[Material]
) -> None:
    ensemble = fly_starts(job, flight, satellite)
    _report_peaks(job, case, flight, materials, ensemble.rods)
    report_ensemble(job.printer, case, flight, ensemble)
    if materials:
        case.summarise("Rods", f"by {models_in_words(materials)}")


def _material(given: Material | DataSheet, flight: Flight, job: Job) -> Material:
    if not isinstance(given, DataSheet):
        return given
    environment = flight.environment
    tip_field = given.tip_field_oe or _TIP_MARGIN * strongest_field_oe(environment.field, environment.orbit)
    return given.material(max(tip_field, WEAKEST_TIP_OE), job.problems)


def _report_peaks(
    job: Job, case: Case, flight: Flight, materials: Sequence[Material], of_axes: Sequence[RodPeaks]
) -> None:
    # Appendix I takes twice the orbital rate, which is too little for a satellite that tumbles.
    rate = max(
        2 * flight.environment.orbit.mean_rate_rad_s, math.radians(math.hypot(*flight.start.rate_deg_s))
    )
    remaining = iter(of_axes)
    for mounted, material in zip(flight.mounted, materials, strict=True):
        peaks = combined_peaks([next(remaining) for _ in mounted.axes])
        if mounted.is_pair:
            report_peaks(job.printer, case, mounted.rods, peaks, rate)
        warn_of_tracing(job, material, peaks)
    if of_axes:
        add_sets_table(case, flight, materials, of_axes)


PROGRAM = Program(
    "goldnrod",
    "attitude motion of a satellite with hysteresis rods",
    f"{SOURCE}, section 4.1",
    read=read_flight,
    run=run,
    samples=(
        Sample.bundled("A gravity-gradient satellite with 60 in rods", "gravity-gradient.goldnrod"),
        Sample.bundled("A tumbling CubeSat that locks to the field", "cubesat.goldnrod"),
        Sample.bundled("A CubeSat with its magnet along Z, and two unlike sets of rods", "rod-sets.goldnrod"),
    ),
    layouts=cards.LAYOUTS,
    groups=cards.GROUPS,
    file_kinds=(PUNCHED_FILE,),
    settings=options.SETTINGS,
)
