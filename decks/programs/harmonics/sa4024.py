"""SA4024: simulated measurements of a system of multipoles, and their tape (NOLTR 73-191, appendix G)."""

from __future__ import annotations

import numpy as np

from ....core.harmonics import Grid, RandomStream
from ....core.harmonics.analysis import spherical
from ...cards.deck_reader import DeckReader
from ...cards.punch import punch_cards
from ...options import SEED
from ...output.digits import rounded
from ...program import Job, Program, Sample
from . import magnets, sa3024
from .cards import PY
from .curves import add_curves, print_curves, print_plot
from .magnets import IP, NH, SIMULATION_GRID, MagnetSystem, read_magnet_system
from .report import add_dipole
from .tape import punch_tapes

# CS = 1.0 and CZ = 0.0, so that the tape is in gammas when it is read with CV = 1.
_CALIBRATION_TENTHS = [10, 0]


def read(reader: DeckReader) -> list[MagnetSystem]:
    return reader.cases(SIMULATION_GRID, lambda opening: read_magnet_system(reader, opening, NH))


def run(systems: list[MagnetSystem], job: Job) -> None:
    stream = RandomStream(job.options.get(SEED))
    magnets.forecast(job, systems, is_printed=lambda _: True)
    tapes = []
    for system in job.each(systems):
        case = job.new_case()
        system.print_input(job.printer)
        field_gamma, curves = system.measure(stream, job.progress)
        print_curves(job.printer, field_gamma)
        tapes.append(np.concatenate([_CALIBRATION_TENTHS, np.trunc(10 * field_gamma.ravel())]))
        dipole = system.dipole()
        add_dipole(case, dipole)
        job.printer.write("('1ACTUAL MOMENT IS --'/3F20.12/3F20.12)", *dipole, *spherical(dipole))
        peak = np.abs(field_gamma).max()
        case.add_value("peak_field", peak, "gamma", answer=True)
        case.summarise("Field", f"peak {rounded(peak, 'gamma')} at {system.grid.radius_in:g} in")
        add_curves(case, system.grid, curves, system.sphere.real(PY))
        if system.opening.integer(IP):
            print_plot(job, system.grid, field_gamma, system.sphere)
    analysis = [card for system in systems for card in _analysis_cards(system.grid)]
    job.punched = punch_tapes(tapes, [*analysis, "    0"])


def _analysis_cards(grid: Grid) -> list[str]:
    """An SA3024 case that reads this case's tape."""
    opening, sphere, prints, _ = sa3024.LAYOUTS
    degree = min(max(grid.highest_degree, 1), 3)
    return [
        *punch_cards(opening, [grid.curves, grid.points, degree, 1, 0, 0]),
        *punch_cards(sphere, [grid.radius_in, 1, 0]),
        *punch_cards(prints, [0]),
    ]


PROGRAM = Program(
    "sa4024",
    "simulated measurements of multipole magnets, punched as a tape",
    "NOLTR 73-191, appendix G",
    read=read,
    run=run,
    samples=(Sample.original("Appendix H", "sa4024-appendix-h/input.sa4024"),),
    layouts=(SIMULATION_GRID, *magnets.LAYOUTS),
    groups=magnets.groups_counted_by(NH),
    components=magnets.COMPONENTS,
    settings=(SEED,),
    machine="cdc",
)
