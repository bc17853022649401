"""SA2024: the dipole moment and its compensating magnets from a tape (NOLTR 73-191, appendix C)."""

from __future__ import annotations

from ...cards.deck_reader import DeckReader
from ...cards.groups import Cases, Rows
from ...cards.layout import Layout
from ...csv_input.options import CSV_SETTINGS
from ...program import Job, Program, Sample
from .cards import IR, N0, N1, R1, calibration_field, print_flag
from .curves import add_curves, print_curves
from .measured import Measurement, read_measurements
from .report import PRINT_PROMPT, report_dipole
from .tape import copy_of_deck_tapes, tape_layout

LAYOUTS = (
    Layout("grid", "(3I5)", (N0, N1, IR)),
    Layout("sphere", "(2F6.1)", (R1, calibration_field("C6", "C7 - C8"))),
    Layout("print", "(I5)", (print_flag("N2"),)),
    tape_layout("C7", "C8"),
)


def read(reader: DeckReader) -> list[Measurement]:
    return read_measurements(reader, LAYOUTS)


def run(measurements: list[Measurement], job: Job) -> None:
    for measurement in job.each(measurements):
        case = job.new_case()
        field_gamma = measurement.field_gamma()
        job.printer.line(PRINT_PROMPT, "0")
        if measurement.prints_curves:
            print_curves(job.printer, field_gamma)
        report_dipole(job.printer, case, measurement.dipole())
        add_curves(case, measurement.grid, field_gamma, in_doubt=measurement.in_doubt)
    job.punched = copy_of_deck_tapes([measurement.tape for measurement in measurements])


PROGRAM = Program(
    "sa2024",
    "dipole moment and compensating magnets from a measurement tape",
    "NOLTR 73-191, appendix C",
    read=read,
    run=run,
    samples=(
        Sample.bundled("One case, with its tape in the deck", "three-dipoles.sa2024"),
        Sample.original("Appendix D", "sa2024-appendix-d/input.sa2024"),
    ),
    layouts=LAYOUTS,
    groups=(Rows("curve", N0, LAYOUTS[-1:], size=N1), Cases()),
    settings=CSV_SETTINGS,
    machine="cdc",
)
