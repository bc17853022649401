"""MDM: a multi-dipole model, fitted to turntable readings."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np

from ....core.nearfield import fit_dipoles
from ....core.nearfield.multi_dipole import DipoleFit, moment_near, most_dipoles_for
from ...cards.deck_reader import DeckReader
from ...options import SEED
from ...output.text_table import significant
from ...problems import DeckError, Place, counted
from ...program import Job, Program, Sample
from . import settings
from .alignment import align
from .cautions import caution
from .comparison import compare_with_readings
from .dipole_report import report_dipole_estimate
from .dipoles_report import report_candidates, report_dipoles, report_field
from .reading.columns import FILE_KINDS
from .reading.files import CSV_HELP, read_turntable
from .report import report_test
from .settings import BODY_RADIUS, DIPOLES, POINTS, RESTARTS, Points
from .turntable import Turntable

MOST_CHOSEN = 8

_DEFAULT_BODY_SHARE = 0.8
_ON_THE_WALL = 0.999
# Standard errors past these shares of the body's radius and of the moment leave a dipole unfixed.
_LOOSE_POSITION = 0.1
_LOOSE_MOMENT = 0.25


@dataclass(frozen=True)
class Search:
    test: Turntable
    body_radius_m: float
    count: int | None
    restarts: int
    seed: int
    points: Points


def read(reader: DeckReader) -> Search:
    test, get = read_turntable(reader), reader.options.get
    nearest_m = min(float(np.hypot(radius_m, height_m)) for _, radius_m, height_m in test.places)
    body_radius_m, count = get(BODY_RADIUS) or _DEFAULT_BODY_SHARE * nearest_m, get(DIPOLES)
    if body_radius_m >= nearest_m:
        message = f"a body of {body_radius_m:g} m would reach the nearest probe, at {nearest_m:g} m"
        reader.problems.error(Place(f"--{BODY_RADIUS.name}"), message)
    if test.stations:
        _hold_to_readings(count, test)
    return Search(test, body_radius_m, count, get(RESTARTS), get(SEED) or 0, get(POINTS))


def _hold_to_readings(count: int | None, test: Turntable) -> None:
    if count and count > (most := most_dipoles_for(test.probes)):
        message = f"these readings can fix {counted(most, 'dipole')} at most; add angles or probes"
        raise DeckError.at(Place(f"--{DIPOLES.name}"), message)


def run(search: Search, job: Job) -> None:
    aligned = align(search.test, lambda: job.progress(0))
    test, fourier = aligned.test, aligned.fourier
    _hold_to_readings(search.count, test)
    case = job.new_case(test.title)
    fit = fit_dipoles(
        fourier,
        search.body_radius_m,
        count=search.count,
        most=MOST_CHOSEN,
        restarts=search.restarts,
        seed=search.seed,
        # A log's noise averages away, and further dipoles would only fit the errors of its probes.
        tolerance=aligned.mounting.fit.mismatch if aligned.spin else 0.0,
        progress=job.progress,
    )
    report_test(job, case, "MULTI-DIPOLE MODEL", aligned)
    case.add_value("body_radius", search.body_radius_m, "m")
    criterion = "set by --dipoles" if search.count else "the one with the least BIC"
    report_candidates(
        job,
        case,
        fit,
        aligned.has_z,
        f"Each number of dipoles had {counted(search.restarts, 'random start')} (seed {search.seed}) within "
        f"{search.body_radius_m:g} m of the centre. The number used (*) is {criterion}.",
    )
    report_dipoles(job, case, fit, aligned.has_z)
    for doubt in _doubts(search, fit, aligned.has_z):
        caution(job, test.place, doubt)
    dipole = aligned.with_doubts(fit.dipole, partial(moment_near, fourier, fit.chosen, search.body_radius_m))
    if aligned.spin:
        # An error of angle mixes the harmonics, and a fit of dipoles rests on all of them.
        dipole = dipole.widened(aligned.spin.folded[0].angle_variance * dipole.moment**2)
    report_dipole_estimate(
        job, case, aligned, dipole, f"a fit of {counted(len(fit.chosen.moments), 'dipole')}"
    )
    compare_with_readings(job, case, aligned, fit.chosen.probe_field, dipole.moment * [1, 1, aligned.has_z])
    if search.points:
        needs = {"a background": aligned.has_z, "a zero mark": aligned.has_direction}
        if lacks := " and ".join(need for need, is_met in needs.items() if not is_met):
            message = f"the field at a point of the body's frame needs {lacks} in the file"
            raise DeckError.at(Place(f"--{POINTS.name}"), message)
        report_field(job, case, fit, search.points, search.body_radius_m)


def _doubts(search: Search, fit: DipoleFit, has_z: bool) -> list[str]:
    """The ways in which the data fail to fix the answer."""
    chosen, body_m = fit.chosen, search.body_radius_m
    is_loose = (fit.position_errors_m.max(axis=1) > _LOOSE_POSITION * body_m) | (
        fit.moment_errors[:, : 2 + has_z].max(axis=1) > _LOOSE_MOMENT * np.linalg.norm(chosen.moments, axis=1)
    )
    on_wall = np.linalg.norm(chosen.positions_m, axis=1) > _ON_THE_WALL * body_m
    doubts = []
    if not fit.fits_within_noise:
        doubts.append(
            f"the residuals are {significant(fit.misfit, 3)} times the noise, so the model is incomplete and "
            "its errors, though widened, are rough; check radii, gains and background, or give --dipoles"
        )
    if is_loose.any():
        doubts.append(
            f"the data do not fix the place or moment of {_named(is_loose.tolist())}; trust the total and "
            "the field outside the probes only as far as their errors say"
        )
    if on_wall.any():
        doubts.append(
            f"the body radius of {body_m:g} m holds back {_named(on_wall.tolist())}; check --body-radius"
        )
    if chosen.restarts_agreeing < 2:
        doubts.append("no second start confirmed this fit, so a better one may exist; raise --restarts")
    if fit.rival:
        doubts.append("one more dipole fits better than chance; the errors include the difference it makes")
    if fit.runs_disagree:
        doubts.append("the runs differ by more than their noise; the total's errors allow for it")
    return doubts


def _named(which: list[bool]) -> str:
    numbers = [str(number) for number, is_meant in enumerate(which, 1) if is_meant]
    return f"dipole{'s' * (len(numbers) > 1)} {', '.join(numbers)}"


PROGRAM = Program(
    "mdm",
    "multi-dipole model, positions and moments, fitted to a turntable CSV",
    "least squares, with the number of dipoles by Schwarz's criterion",
    read=read,
    run=run,
    samples=(
        Sample.bundled("Three probes side by side (computed)", "side-by-side.mdm"),
        Sample.bundled("Four probes, three runs, drifting background (computed)", "turntable.nearfield"),
        Sample.bundled("A free spin, logged by time (computed)", "spin-log.nearfield"),
    ),
    csv_help=CSV_HELP,
    file_kinds=FILE_KINDS,
    settings=(*settings.SHARED, BODY_RADIUS, DIPOLES, RESTARTS, SEED, POINTS),
    alternatives=("nearfield",),
)
