"""SA1024: the dipole moment from curves given in BASIC DATA statements (NOLTR 73-191, appendix B)."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ....core.harmonics.analysis import spherical
from ....core.harmonics.units import Array
from ...cards.deck_reader import DeckReader
from ...cards.groups import Cases, Rows
from ...cards.layout import Field, Layout
from ...output.printer import Printer
from ...program import Job, Program, Sample
from .basic import DataStatements, basic_number
from .cards import N0, N1, R1, calibration_field, check_degree, grid_of, grid_size, print_flag
from .curves import add_curves
from .measured import Measurement
from .report import PRINT_PROMPT, Compensation, add_dipole
from .tape import Tape, tape_layout

N2 = print_flag("N2")

GRID = Layout("grid", "", (N0, N1), when="the values run on from one DATA statement to the next")
SPHERE = Layout("sphere", "", (R1, calibration_field("C6", "C7 - C8")))
PRINT = Layout("print", "", (N2,))
TAPE = replace(tape_layout("C7", "C8"), format="", when="N0 x N1 readings")
STOP = Layout("stop", "", (Field("N0", "0 ends the deck"),), each=(Field("N1", "not used"),))

_ZONE_WIDTH = 15
_ZONES = 5


def read(reader: DeckReader) -> list[Measurement]:
    data = DataStatements(reader)
    cases = []
    while not reader.case or (data.left and not data.next_is_zero()):
        reader.begin_case()
        opening, sphere, prints = data.read(GRID), data.read(SPHERE), data.read(PRINT)
        for field in (N0, N1):
            if opening.real(field) % 1 > 0:
                reader.give_up(opening.place(field), f"{field.name} must be a whole number")
        grid = grid_of(opening, sphere)
        check_degree(opening, grid)
        curves, points = grid_size(opening)
        tape = Tape.of(data.read(TAPE, curves * points), curves)
        if grid:
            cases.append(Measurement(opening, sphere, grid, prints.real(N2) != 0, tape).checked(reader))
    if data.left:
        data.read(STOP, min(data.left - 1, 1))
        data.warn_of_leftovers()
    else:
        reader.problems.warn(
            reader.deck.place(reader.next_card), "the deck has no stop card; end it with DATA 0,0"
        )
    return cases


def run(measurements: list[Measurement], job: Job) -> None:
    printer = job.printer
    for measurement in job.each(measurements):
        case = job.new_case()
        field_gamma = measurement.field_gamma()
        printer.lines([PRINT_PROMPT.removesuffix(":"), ""])
        if measurement.prints_curves:
            _print_curves(printer, field_gamma)
        printer.line()
        dipole = measurement.dipole()
        add_dipole(case, dipole)
        Compensation.of(dipole).add_to(case)
        add_curves(case, measurement.grid, field_gamma, in_doubt=measurement.in_doubt)
        _print_dipole(printer, dipole)


def _print_curves(printer: Printer, field_gamma: Array) -> None:
    for number, curve in enumerate(np.where(np.abs(field_gamma) < 0.01, 0, field_gamma).tolist(), 1):
        printer.line(f"CURVE NO.{basic_number(number)}", "0")
        zones = [basic_number(value).ljust(_ZONE_WIDTH) for value in curve]
        printer.lines("".join(zones[start : start + _ZONES]) for start in range(0, len(zones), _ZONES))


def _print_dipole(printer: Printer, dipole: Array) -> None:
    size, longitude, colatitude = spherical(dipole)
    magnets = Compensation.of(dipole)
    in_plane_gamma, axial_gamma = map(basic_number, magnets.readings_gamma)
    heading, pointing = "    THE COMPENSATING MAGNET FOR THE", "CENTIMETER-CUBED WITH THE NORTH POLE POINTING"
    printer.lines(
        [
            "(DX,DY,DZ) = " + "".join(map(basic_number, dipole)),
            "(D,O2,O1) = " + "".join(map(basic_number, (size, _as_basic_angle(longitude), colatitude))),
            f"{heading} XY-PLANE SHOULD BE{basic_number(magnets.in_plane)}GAUSS-",
            f"{pointing}{basic_number(_as_basic_angle(magnets.direction_deg))}DEGREES FROM +X.",
            f"(THE MAGNET SHOULD READ {in_plane_gamma} GAMMA AT ONE METER.)",
            f"{heading} Z-AXIS SHOULD BE{basic_number(abs(magnets.axial))} GAUSS-",
            f"{pointing} TOWARDS {magnets.pole}Z (THE MAGNET",
            f"SHOULD READ{axial_gamma} GAMMA AT ONE METER.)",
        ]
    )


def _as_basic_angle(longitude_deg: float) -> float:
    """The listing's own arctangent runs from -90 to 270 degrees."""
    return longitude_deg + 360 if longitude_deg <= -90 else longitude_deg


PROGRAM = Program(
    "sa1024",
    "dipole moment from measured curves, in BASIC DATA statements",
    "NOLTR 73-191, appendix B",
    read=read,
    run=run,
    samples=(Sample.bundled("The DATA statements of appendix B", "appendix-b.sa1024"),),
    layouts=(GRID, SPHERE, PRINT, TAPE),
    groups=(Rows("curve", N0, (TAPE,), size=N1), Cases()),
    machine="cdc",
)
