"""GOLD-N-ROD: the attitude of a satellite damped by hysteresis rods (GE 64SD5242, section 4.1)."""

from __future__ import annotations

import math
from dataclasses import replace

from .....core.attitude import Damper, IntegrationError, simulate_attitude
from .....core.attitude.earth_field import strongest_field_oe
from .....core.attitude.motion import RodSummary
from ....output.result import Case
from ....problems import DeckError
from ....program import Job, Program, Sample
from ..cards import SOURCE
from ..material import WEAKEST_TIP_OE, DataSheet, Material
from ..rod_set import KEEP_UNSOUND, RodSet, report_peak_torques, report_rods, warn_of_tracing
from .cards import LAYOUTS
from .flight import Flight, read_flight
from .report import report_decay, report_history, report_setting

# The search for the strongest field is on a coarse grid.
_TIP_MARGIN = 1.02


def run(flight: Flight | None, job: Job) -> None:
    assert flight
    case = job.new_case(flight.title)
    report_setting(job.printer, case, flight)
    satellite, rods, material = flight.satellite, flight.rods, _material(flight, job)
    if job.problems.error_count:
        return
    if rods and material:
        report_rods(job, case, rods, material)
        damper = Damper(material.curves, rods.moment_am2_per_kg, job.options.get(KEEP_UNSOUND))
        satellite = replace(satellite, damper=damper)
    try:
        motion = simulate_attitude(
            satellite, flight.environment, flight.start, flight.controls, progress=job.progress
        )
    except IntegrationError as failure:
        raise DeckError.at(flight.place, f"{failure}; check the inertia, the moments and TOL") from None
    if rods and material and motion.rods:
        _report_rod_peaks(job, case, flight, rods, material, motion.rods)
    report_decay(job.printer, case, flight, motion)
    report_history(job.printer, case, flight, motion)


def _material(flight: Flight, job: Job) -> Material | None:
    given, environment = flight.material, flight.environment
    if not isinstance(given, DataSheet):
        return given
    tip_field = given.tip_field_oe or _TIP_MARGIN * strongest_field_oe(environment.field, environment.orbit)
    return given.material(max(tip_field, WEAKEST_TIP_OE), job.problems)


def _report_rod_peaks(
    job: Job, case: Case, flight: Flight, rods: RodSet, material: Material, summary: RodSummary
) -> None:
    # Appendix I takes twice the orbital rate, which is too little for a satellite that tumbles.
    rate = max(
        2 * flight.environment.orbit.mean_rate_rad_s, math.radians(math.hypot(*flight.start.rate_deg_s))
    )
    strongest = summary.strongest_field_oe
    report_peak_torques(job, case, rods, strongest, summary.peak_flux_kg, rate)
    warn_of_tracing(job, case, material, strongest, summary.unsound_curves, summary.worst_gain_oe_kg)


PROGRAM = Program(
    "goldnrod",
    "attitude motion of a satellite with hysteresis rods",
    f"{SOURCE}, section 4.1",
    read=read_flight,
    run=run,
    samples=(
        Sample.bundled("A gravity-gradient satellite with 60 in rods", "gravity-gradient.goldnrod"),
        Sample.bundled("A tumbling CubeSat that locks to the field", "cubesat.goldnrod"),
    ),
    layouts=LAYOUTS,
    settings=(KEEP_UNSOUND,),
)
