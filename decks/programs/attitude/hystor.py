"""HYSTOR on its own: a rod's flux density through a list of fields (GE 64SD5242, section 4.2)."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ....core.attitude import ReferenceCurves, trace_flux
from ....core.attitude.materials.memory import RodMaterial
from ....core.attitude.materials.trace import FluxTrace, fluxes_kg
from ....core.attitude.motion import RodPeaks
from ....core.attitude.rods import JOULES_PER_M3_PER_OE_KG, TESLA_PER_OERSTED
from ....core.attitude.vectors import Array
from ...cards.deck_reader import DeckReader
from ...cards.groups import Rows
from ...cards.layout import Field, Layout, Usual
from ...output.digits import prefixed, rounded
from ...output.plots import LinePlot, Series
from ...output.result import Case
from ...program import Job, Program, Sample
from .cards import SOURCE, TITLE_CARD, H, read_title
from .curve_report import print_page, screen_curves_plot
from .material import cards as material_cards
from .material.reading import DataSheet, Material, read_material, warn_of_unread_tape
from .material.report import KEEP_UNSOUND, in_words, warn_of_tracing
from .rod_set import NROD, RODS, Rods, report_peaks, report_rods, rod_of, rods_of

MOST_FIELDS = 50_000
_PLOTTED_POINTS = 1500
# A loop is closed if the gap in B, across its range of H, would add less than this share to its area.
_CLOSED = 0.01

NH = Field("NH", "number of fields", low=1, high=MOST_FIELDS)
OMEGA = Field(
    "OMEGA",
    "rate of turning, for the estimate of eddy-current torque",
    "rad/s",
    low=0,
    high=1000,
    usual=Usual(0, 3, ("deg/s",)),
)
HISTORY = Layout("history", "(I5,F10.0)", (NH, OMEGA))
FIELDS = Layout("fields", "(7F10.0)", each=(H,), when="NH external fields along the rod, in order")


@dataclass(frozen=True)
class History:
    title: str
    rods: Rods
    fields_oe: Array
    rate_rad_s: float


def read(reader: DeckReader) -> History | None:
    reader.options.get(KEEP_UNSOUND)
    title = read_title(reader)
    rod_card = reader.read(RODS)
    if rod_card.entry(NROD).value == 0:
        rod_card.error(NROD, "NROD is 0 or blank; HYSTOR needs at least one rod")
    rod = rod_of(rod_card)
    history = reader.read(HISTORY)
    fields = reader.read(FIELDS, history.count(NH)).rows()[:, 0] + 0.0
    material = read_material(reader, rod, needs_tip=True)
    warn_of_unread_tape(reader)
    if not (rod and material):
        return None
    return History(title, rods_of(rod_card, rod, material), fields, history.real(OMEGA))


def run(history: History | None, job: Job) -> None:
    assert history
    rods, given, fields = history.rods, history.rods.material, history.fields_oe
    used = given.material(given.tip_field_oe, job.problems) if isinstance(given, DataSheet) else given
    literal = job.options.get(KEEP_UNSOUND)
    trace = trace_flux(used.model, fields, literal=literal, progress=job.progress)
    strongest, peak = float(np.abs(fields).max()), float(np.abs(trace.flux_kg).max())
    peaks = RodPeaks(strongest, peak, trace.unsound_curves, trace.worst_gain_oe_kg)
    moment_am2 = rods.moment_am2_per_kg * trace.flux_kg
    energy_j = rods.moment_am2_per_kg * TESLA_PER_OERSTED * trace.work_oe_kg

    case, printer = job.new_case(history.title), job.printer
    printer.line("HYSTOR   " + history.title, "1")
    report_rods(printer, case, rods, used)
    report_peaks(printer, case, rods, peaks, history.rate_rad_s)
    warn_of_tracing(job, used, peaks)
    _summarise(case, used, fields, trace, energy_j)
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
    plot = _loops_plot(used.model, fields, trace.flux_kg, literal)
    print_page(printer, plot)
    case.plots.append(replace(plot, series=[replace(plot.series[0], label="path through the listed fields")]))
    if isinstance(used.model, ReferenceCurves):
        case.plots.append(screen_curves_plot(used.model, used.origins))


def _summarise(case: Case, material: Material, fields: Array, trace: FluxTrace, energy_j: Array) -> None:
    flux, first = trace.flux_kg, _start_of_last_loop(fields, trace)
    area = np.nan if first is None else trace.work_oe_kg[-1] - trace.work_oe_kg[first]
    loss = area * JOULES_PER_M3_PER_OE_KG
    case.add_value("final_flux", flux[-1], "kG", label="Last flux density", answer=True)
    case.add_value("last_loop_loss", loss, "J/m^3", label="Loss in the last loop", answer=True)
    case.add_value("energy_lost", energy_j[-1], "J", label="Work done on the rods", answer=True)
    case.summarise("Material", in_words(material))
    case.summarise(
        "Flux",
        f"from {rounded(flux.min())} to {rounded(flux.max(), 'kG')}; it ends at {rounded(flux[-1], 'kG')} "
        f"in {rounded(fields[-1], 'Oe')}",
    )
    if first is not None:
        lost = f"{rounded(area, 'Oe-kG', 3)}, or {rounded(loss, 'J/m^3', 3)}"
        case.summarise("Last loop", f"loses {lost}, from point {first + 1} to {len(fields)}")
    case.summarise("Work", f"{prefixed(energy_j[-1], 'J', 3)} on the rods over the whole path")


def _start_of_last_loop(fields: Array, trace: FluxTrace) -> int | None:
    """The latest point that the path has left, and has come back to at its end."""
    elsewhere = np.flatnonzero(fields != fields[-1])
    same = np.flatnonzero(fields[: elsewhere[-1] if elsewhere.size else 0] == fields[-1])
    # A field inside a loop is passed twice in each round.
    for first in same[:-3:-1].tolist():
        gap = abs(trace.flux_kg[-1] - trace.flux_kg[first]) * np.ptp(fields[first:])
        if gap <= _CLOSED * abs(trace.work_oe_kg[-1] - trace.work_oe_kg[first]):
            return int(first)
    return None


def _loops_plot(model: RodMaterial, fields: Array, flux: Array, literal: bool) -> LinePlot:
    """A short list is traced again at points between its own, so that the curves show."""
    path = Series("path", fields, flux, mark="*")
    if (between := min(_PLOTTED_POINTS // len(fields), 100)) > 1:
        fine = np.interp(np.arange((len(fields) - 1) * between + 1) / between, np.arange(len(fields)), fields)
        traced = fluxes_kg(model, fine, literal=literal)
        path = Series("listed fields", fine, traced, mark="*", measured=(fields, flux))
    return LinePlot("B-H path", "H (Oe)", "B (kG)", [path])


PROGRAM = Program(
    "hystor",
    "B-H loops of a hysteresis rod for a list of fields",
    f"{SOURCE}, section 4.2",
    read=read,
    run=run,
    samples=(
        Sample.bundled("Loops within loops, in a 60 in rod", "data-sheet.hystor"),
        Sample.bundled("The same with the report's polynomials", "nested-loops.hystor"),
        Sample.bundled("A CubeSat's rod, as teams publish it", "whole-rod.hystor"),
    ),
    layouts=(TITLE_CARD, RODS, HISTORY, FIELDS, *material_cards.LAYOUTS),
    groups=(Rows("field", NH, (FIELDS,)),),
    file_kinds=(material_cards.PUNCHED_FILE,),
    settings=(KEEP_UNSOUND,),
)
