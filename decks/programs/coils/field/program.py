"""FIELD: the field of real coils in SI units, its uniformity, and the currents that give a wanted one."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from .....core.coils.si.circuits import CoilSystem
from .....core.coils.si.uniformity import Fit, best_currents
from .....core.coils.summation import WORTH_COMPILING
from ....csv_input.options import CSV_SETTINGS
from ....file_kinds import FileKind
from ....problems import DeckError
from ....program import Job, Program, Sample
from . import cards, circuit_report, field_report, maps, views
from .makegrid import is_makegrid
from .reading import read
from .scene import Scene, working_volume
from .settings import SETTINGS
from .setup import Setup
from .tables import CSV_HELP, is_field_map, is_wire_table

# About how many points the uniformity takes, and a map. The first are asked for in small lots.
_POINTS_FOR_UNIFORMITY = 10_000
_POINTS_IN_A_MAP = 3_700
_SECONDS_PER_PAIR = 2e-9
_BYTES_PER_POINT = 450


class _Stage:
    """The share of a case that is done, which the sums report as they pause."""

    def __init__(self, job: Job) -> None:
        self.job, self.share = job, 0.0

    def pause(self) -> None:
        self.job.progress(self.share)


def run(setups: list[Setup], job: Job) -> None:
    pairs = sum(map(_pairs, setups))
    job.expect(
        seconds=_SECONDS_PER_PAIR * pairs,
        memory_bytes=_BYTES_PER_POINT * sum(it.point_count for it in setups),
    )
    for number, setup in enumerate(job.each(setups)):
        stage, case, printer = _Stage(job), job.new_case(setup.title), job.printer
        circuits, currents_a = [it.circuit for it in setup.supplies], [it.current_a for it in setup.supplies]
        system = CoilSystem(circuits, np.array(currents_a), pairs >= WORTH_COMPILING, stage.pause)
        scene = Scene(setup, system, working_volume(setup, np.concatenate([it.outline for it in circuits])))
        fit = _fit(scene)
        fitted = replace(scene, system=replace(system, currents_a=fit.currents_a)) if fit else scene
        scene = fitted if setup.uses_fitted_currents else scene
        if not (len(scene.system.outline) or fit):
            job.warn(setup.place_of("currents"), "no coil carries current, so there is no field")

        printer.line(f"  {setup.title or 'FIELD OF COILS'}", "1" if number else " ")
        circuit_report.report_coils(job, case, scene)
        field_report.report_centre(job, case, scene)
        field_report.report_uniformity(job, case, scene)
        stage.share = 0.4
        circuit_report.report_circuits(job, case, scene)
        if fit:
            circuit_report.report_fit(job, case, scene, fitted, fit)
        stage.share = 0.5
        field_report.report_points(job, case, scene)
        views.report_profiles(printer, case, scene)
        views.add_views(case, scene)
        planes = [maps.default_plane(scene)] if setup.planes is None else setup.planes
        for done, plane in enumerate(planes):
            stage.share = 0.8 + 0.2 * done / len(planes)
            maps.report_plane(printer, case, scene, plane)


def _pairs(setup: Setup) -> int:
    points = setup.point_count + _POINTS_FOR_UNIFORMITY + _POINTS_IN_A_MAP * len(setup.planes or [None])
    return points * sum(supply.circuit.cost for supply in setup.supplies)


def _fit(scene: Scene) -> Fit | None:
    if (target_t := scene.setup.target_t) is None:
        return None
    if scene.box.free_scale(scene.pieces) > 1:
        fit = best_currents(scene.system, scene.box, target_t)
        if np.isfinite(fit.rms_t):
            return fit
    message = "a conductor is in the working volume, so no currents can make the wanted field throughout it"
    raise DeckError.at(scene.setup.place_of("sides_m"), message)


PROGRAM = Program(
    "field",
    "field, uniformity and currents of real coils, in metres and amperes",
    "no report: the law of Biot and Savart",
    read=read,
    run=run,
    samples=(
        Sample.bundled("A square Helmholtz pair", "square-pair.field"),
        Sample.bundled("A three-axis cage that cancels the earth's field", "three-axis-cage.field"),
        Sample.bundled("Merritt's four square coils", "merritt.field"),
    ),
    layouts=cards.LAYOUTS,
    groups=cards.GROUPS,
    csv_help=CSV_HELP,
    file_kinds=(
        FileKind("a MAKEGRID coils file", is_makegrid),
        FileKind("a table of wires", is_wire_table, "x (m),y (m),z (m),current (A)"),
        FileKind("a table of points and their field", is_field_map),
    ),
    settings=(*SETTINGS, *CSV_SETTINGS),
    pictures=(maps.PICTURE,),
)
