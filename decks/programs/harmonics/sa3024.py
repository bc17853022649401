"""SA3024: multipole moments of any degree from a tape (NOLTR 73-191, appendix E)."""

from __future__ import annotations

from ....core.harmonics import analyse
from ....core.harmonics.analysis import centred_field
from ...cards.deck_reader import DeckReader
from ...cards.groups import Cases, Rows
from ...cards.layout import Layout
from ...csv_input.options import CSV_SETTINGS
from ...program import Job, Program, Sample
from . import cards
from .cards import IR, IW, N0, N1, PY, R1
from .components import add_components
from .curves import add_curves, print_curves, print_plot
from .magnet_deck import offer_of
from .measured import Measurement, read_measurements
from .report import PRINT_PROMPT, report_coefficients, report_dipole, report_monopole
from .tape import TAPE_KINDS, copy_of_deck_tapes, tape_layout

NH = cards.degree_field("NH")
IP1 = cards.plot_flag("IP1")

LAYOUTS = (
    Layout("grid", "(6I5)", (N0, N1, NH, IR, IP1, IW)),
    Layout("sphere", "(3F8.4)", (R1, cards.calibration_field("CV", "CS - CZ"), PY)),
    Layout("print", "(I5)", (cards.print_flag("IP2"),)),
    tape_layout("CS", "CZ"),
)


def read(reader: DeckReader) -> list[Measurement]:
    return read_measurements(reader, LAYOUTS, NH)


def run(measurements: list[Measurement], job: Job) -> None:
    printer = job.printer
    analyses = []
    for measurement in job.each(measurements):
        case = job.new_case()
        opening, sphere, grid = measurement.opening, measurement.sphere, measurement.grid
        printer.namelist("NAM", opening.by_name() | sphere.by_name())
        printer.line(PRINT_PROMPT, "0")
        exact = measurement.is_exact
        field_gamma = measurement.field_gamma()
        (monopole,) = analyse(field_gamma, grid, 0, exact=exact)
        field_gamma -= centred_field(monopole, grid)
        report_monopole(printer, case, monopole)
        if measurement.prints_curves:
            print_curves(printer, field_gamma)
        if opening.integer(IP1):
            print_plot(job, grid, field_gamma, sphere)
        multipoles = analyse(field_gamma, grid, opening.integer(NH), exact=exact)[1:]
        report_dipole(printer, case, multipoles[0].dipole())
        report_coefficients(printer, case, multipoles)
        add_curves(case, grid, field_gamma, sphere.real(PY), measurement.in_doubt)
        add_components(case, multipoles, grid, field_gamma)
        analyses.append((grid, multipoles))
    job.offers.append(offer_of(analyses))
    job.punched = copy_of_deck_tapes([measurement.tape for measurement in measurements])


PROGRAM = Program(
    "sa3024",
    "dipole, quadrupole and higher moments from a measurement tape",
    "NOLTR 73-191, appendix E",
    read=read,
    run=run,
    samples=(
        Sample.bundled("One case, with its tape in the deck", "three-dipoles.sa3024"),
        Sample.original("Appendix F", "sa3024-appendix-f/input.sa3024"),
    ),
    layouts=LAYOUTS,
    groups=(Rows("curve", N0, LAYOUTS[-1:], size=N1), Cases()),
    settings=CSV_SETTINGS,
    file_kinds=TAPE_KINDS,
    machine="cdc",
)
