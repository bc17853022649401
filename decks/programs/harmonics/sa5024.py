"""SA5024: simulated measurements, analysed at once against the true dipole (NOLTR 73-191, appendix I)."""

from __future__ import annotations

import numpy as np

from ....core.harmonics import RandomStream, analyse
from ....core.harmonics.analysis import spherical
from ....core.harmonics.units import Array
from ...cards.deck_reader import DeckReader
from ...cards.field_map import CardValues
from ...cards.layout import Layout
from ...options import SEED
from ...output.digits import percent, rounded, vector
from ...output.printer import Printer
from ...output.result import Case
from ...program import Job, Program, Sample, Tolerance
from . import cards, magnets
from .cards import IW, N0, N1, PY
from .components import add_components
from .curves import add_curves, print_curves, print_plot
from .magnet_deck import offer_of
from .magnets import MagnetSystem, read_magnet_system
from .report import MOMENT_UNIT, Compensation, add_dipole, report_coefficients, report_monopole

NH1 = magnets.group_count_field("NH1")
NH2 = cards.degree_field("NH2")
IP1 = cards.plot_flag("IP1")
IP2 = cards.print_flag("IP2")

_PERCENT_ERROR = "PERCENT ERROR IS --"

GRID = Layout("grid", "(7I5)", (N0, N1, NH1, NH2, IP1, IP2, IW))


def read(reader: DeckReader) -> list[MagnetSystem]:
    def read_case(opening: CardValues) -> MagnetSystem | None:
        system = read_magnet_system(reader, opening, NH1)
        cards.check_degree(opening, system.grid if system else None, NH2)
        return system

    return reader.cases(GRID, read_case)


def run(systems: list[MagnetSystem], job: Job) -> None:
    printer = job.printer
    stream = RandomStream(job.options.get(SEED))
    magnets.forecast(job, systems, is_printed=lambda system: system.opening.integer(IP2) != 0)
    analyses = []
    for system in job.each(systems):
        case = job.new_case()
        opening, grid = system.opening, system.grid
        system.print_input(printer)
        field_gamma, curves = system.measure(stream, job.progress)
        monopole, *multipoles = analyse(
            field_gamma, grid, opening.integer(NH2), exact=opening.integer(IW) == 0
        )
        report_monopole(printer, case, monopole)
        if opening.integer(IP2):
            print_curves(printer, field_gamma)
        add_curves(case, grid, curves, system.sphere.real(PY))
        if opening.integer(IP1):
            print_plot(job, grid, field_gamma, system.sphere)
        _report_error(printer, case, system.dipole(), multipoles[0].dipole())
        report_coefficients(printer, case, multipoles)
        add_components(case, multipoles, grid, field_gamma)
        analyses.append((grid, multipoles))
    job.offers.append(offer_of(analyses))


def _report_error(printer: Printer, case: Case, actual: Array, calculated: Array) -> None:
    printer.write("('1ACTUAL MOMENT IS --'/3F20.6/3F20.6)", *actual, *spherical(actual))
    printer.write("('1CALCULATED MOMENT IS --'/3F20.6/3F20.6)", *calculated, *spherical(calculated))
    size = spherical(actual)[0]
    percent_error = 100 * (actual - calculated) / (size or np.nan)
    if size:
        printer.write(f"('0{_PERCENT_ERROR}'/3E20.12)", *percent_error)
    else:
        printer.line("PERCENT ERROR CANNOT BE COMPUTED - DM = 0", "0")
    add_dipole(case, calculated)
    case.add_value("actual_dipole", actual, MOMENT_UNIT)
    case.add_value("percent_error", percent_error, "%")
    error = spherical(actual - calculated)[0]
    case.add_value("dipole_error", error, MOMENT_UNIT, label="Length of the error", answer=True)
    # Rounding noise reads as no error at all.
    error = error if error > 1e-9 * size else 0
    share = f", or {percent(error / size)} of" if size and error else " from"
    case.summarise("Error", f"{rounded(error, MOMENT_UNIT, 3)}{share} the true dipole, {vector(actual)}")
    Compensation.of(calculated).summarise(case)


PROGRAM = Program(
    "sa5024",
    "simulated measurements and their analysis, with the dipole's error",
    "NOLTR 73-191, appendix I",
    read=read,
    run=run,
    samples=(Sample.original("Appendix J", "sa5024-appendix-j/input.sa5024"),),
    layouts=(GRID, *magnets.LAYOUTS),
    groups=magnets.groups_counted_by(NH1),
    components=magnets.COMPONENTS,
    settings=(SEED,),
    alternatives=("study",),
    machine="cdc",
    # The error is a difference of two dipoles, so its noise is a share of 100%.
    tolerance=Tolerance(noise_under=((_PERCENT_ERROR, 1e-7),)),
)
