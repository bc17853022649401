"""HYSTOR on its own: a rod's flux density through a list of fields (GE 64SD5242, section 4.2)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ....core.attitude import ReferenceCurves, trace_flux
from ....core.attitude.rods import TESLA_PER_OERSTED
from ....core.attitude.vectors import Array
from ...cards.deck_reader import DeckReader
from ...cards.layout import Field, Layout
from ...output.plots import LinePlot, Series
from ...program import Job, Program, Sample
from . import material
from .cards import SOURCE, TITLE_CARD, H, read_title
from .curve_report import curves_plot, print_plot
from .material import DataSheet, Material, read_material
from .rod_set import (
    KEEP_UNSOUND,
    NROD,
    RODS,
    RodSet,
    report_peak_torques,
    report_rods,
    rod_set_of,
    warn_of_tracing,
)

MOST_FIELDS = 50_000
_PLOTTED_POINTS = 1500

NH = Field("NH", "number of fields", low=1, high=MOST_FIELDS)
OMEGA = Field("OMEGA", "rate of turning, for the eddy-current torque", "rad/s", low=0, high=1000)
HISTORY = Layout("history", "(I5,F10.0)", (NH, OMEGA))
FIELDS = Layout("fields", "(7F10.0)", each=(H,), when="NH external fields along the rod, in order")


@dataclass(frozen=True)
class History:
    title: str
    rods: RodSet
    material: Material | DataSheet
    fields_oe: Array
    rate_rad_s: float


def read(reader: DeckReader) -> History | None:
    reader.options.get(KEEP_UNSOUND)
    title = read_title(reader)
    rod_card = reader.read(RODS)
    if rod_card.entry(NROD).value == 0:
        rod_card.error(NROD, "NROD is 0 or blank; HYSTOR needs at least one rod")
    rods = rod_set_of(rod_card)
    history = reader.read(HISTORY)
    fields = reader.read(FIELDS, history.count(NH)).rows()[:, 0] + 0.0
    given = read_material(reader, rods.rod if rods else None, needs_tip=True)
    return History(title, rods, given, fields, history.real(OMEGA)) if rods and given else None


def run(history: History | None, job: Job) -> None:
    assert history
    rods, given, fields = history.rods, history.material, history.fields_oe
    used = given.material(given.tip_field_oe, job.problems) if isinstance(given, DataSheet) else given
    literal = job.options.get(KEEP_UNSOUND)
    trace = trace_flux(used.curves, fields, literal=literal, progress=job.progress)
    strongest = float(np.abs(fields).max())
    moment_am2 = rods.moment_am2_per_kg * trace.flux_kg
    energy_j = rods.moment_am2_per_kg * TESLA_PER_OERSTED * trace.work_oe_kg

    case, printer = job.new_case(history.title), job.printer
    printer.line("HYSTOR   " + history.title, "1")
    report_rods(job, case, rods, used)
    report_peak_torques(job, case, rods, strongest, float(np.abs(trace.flux_kg).max()), history.rate_rad_s)
    warn_of_tracing(job, case, used, strongest, trace.unsound_curves, trace.worst_gain_oe_kg)
    case.add_value("energy_lost", energy_j[-1], "J")
    case.add_table(
        "path",
        h=(fields, "Oe"),
        b=(trace.flux_kg, "kG"),
        reversals=(trace.reversals, ""),
        moment=(moment_am2, "A-m^2"),
        work=(trace.work_oe_kg, "Oe-kG"),
        energy_lost=(energy_j, "J"),
    )
    printer.line(
        " POINT       H (OE)    B (KG) REVERSALS MOMENT (A-M**2)    WORK (OE-KG) ENERGY LOST (J)", "0"
    )
    rows = np.arange(1, len(fields) + 1), fields, trace.flux_kg, trace.reversals, moment_am2, trace.work_oe_kg
    printer.rows("(1X,I6,F13.5,F10.4,I10,1P3E16.5)", np.column_stack([*rows, energy_j]))
    print_plot(printer, case, _loops_plot(used.curves, fields, trace.flux_kg, literal))
    case.plots.append(curves_plot(used.curves, used.origins))


def _loops_plot(curves: ReferenceCurves, fields: Array, flux: Array, literal: bool) -> LinePlot:
    """A short list is traced again at points between its own, so that the curves show."""
    path = Series("path", fields, flux, mark="*")
    if (between := min(_PLOTTED_POINTS // len(fields), 100)) > 1:
        fine = np.interp(np.arange((len(fields) - 1) * between + 1) / between, np.arange(len(fields)), fields)
        traced = trace_flux(curves, fine, literal=literal).flux_kg
        path = Series("listed fields", fine, traced, mark="*", measured=(fields, flux))
    return LinePlot("B-H path", "H (Oe)", "B (kG)", [path])


PROGRAM = Program(
    "hystor",
    "B-H loops of a hysteresis rod for a list of fields",
    f"{SOURCE}, section 4.2",
    read=read,
    run=run,
    samples=(Sample.bundled("Loops within loops, in a 60 in rod", "nested-loops.hystor"),),
    layouts=(TITLE_CARD, RODS, HISTORY, FIELDS, *material.LAYOUTS),
    settings=(KEEP_UNSOUND,),
)
