"""PLOT: line-printer maps of the force on an iron sphere (NASA CR-1955, appendix C)."""

from __future__ import annotations

import numpy as np

from .....core.coils import WireField
from .....core.coils.wires import Array
from ....cards.deck_reader import DeckReader
from ....program import Job, Program, Sample, Tolerance
from .. import survey as survey_cards
from ..cards import LISTING_PI
from ..listing import NEW_PAGE, add_wires, print_title, print_wires
from ..survey import FORCE_UNIT, IM, JM, Survey, add_summary, read_survey, survey_columns
from . import symbols
from .force_maps import PICTURE, ForceMaps, Quantity, print_legends
from .symbols import FMT1, Key, read_key

MOST_PLANES = 10_000

_UNITS = {
    **dict.fromkeys(("x", "y", "z"), "in"),
    "field": "gauss",
    **dict.fromkeys(("fx", "fy", "fz", "total_force"), FORCE_UNIT),
    "angle": "deg",
}


def read(reader: DeckReader) -> tuple[Key, Survey]:
    key, survey = read_key(reader), read_survey(reader)
    if not any(line.data for line in key.row_format.reversion):
        key.formats_card.error(FMT1, f"FMT1 is {key.row_format.text}, which has no field left to repeat")
    per_line = sum(len(line.data) for line in key.row_format.first_pass)
    planes = 0
    for data_set in survey.data_sets:
        grid = data_set.grid
        planes += data_set.shape[0]
        if planes > MOST_PLANES and grid.sound:
            reader.give_up(
                grid.place(JM), f"JM brings the deck to {planes:,} planes; the limit is {MOST_PLANES:,}"
            )
        if grid.sound and grid.integer(IM) != per_line:
            message = f"IM is {grid.integer(IM)}, but FMT1 has {per_line} fields; each row starts a new line"
            grid.warn(IM, message)
    return key, survey


def run(deck: tuple[Key, Survey], job: Job) -> None:
    key, survey = deck
    for data_set in job.each(survey.data_sets):
        coils = data_set.coils
        case = job.new_case(coils.title)
        columns = survey_columns(survey, data_set, job, _mapped_columns)
        strength, _, fy, _, total, angle = columns[3:]
        job.printer.write(NEW_PAGE)
        print_title(job.printer, coils.title)
        print_wires(job.printer, coils.wires)
        print_legends(job.printer, key)
        add_summary(job, case, survey, data_set, columns[:3], strength, columns[4:7])
        case.add_value("greatest_total_force", np.fmax.reduce(total), FORCE_UNIT)
        case.add_table(
            "force", **{name: (column, _UNITS[name]) for name, column in zip(_UNITS, columns, strict=True)}
        )
        add_wires(case, coils.wires)
        quantities = [
            Quantity("total force", "TOTAL MAGNETIC FORCE", FORCE_UNIT, key.forces, total, log_scale=True),
            Quantity("force angle", "MAGNETIC FORCE ANGLE", "deg", key.angles, angle, cycle=(-90, 90)),
            Quantity(
                "side force FY", "FY", FORCE_UNIT, key.forces, fy, explains_saturation=True, diverging=True
            ),
        ]
        ForceMaps(job, key, data_set, strength / survey.iron.saturating_field_gauss).add(case, quantities)


def _mapped_columns(field: WireField, force: Array) -> list[Array]:
    """The total leaves FY out, and the angle is from the z axis, within ±90° (equation C-6)."""
    fx, fy, fz = force.T
    angle_deg = np.arctan(fx / (fz + 0.0)) * 180 / LISTING_PI
    return [np.linalg.norm(field.field_gauss, axis=1), fx, fy, fz, np.hypot(fx, fz), angle_deg]


PROGRAM = Program(
    "plot",
    "maps of the force on an iron sphere, from straight wires",
    "NASA CR-1955, appendix C",
    read=read,
    run=run,
    samples=(
        Sample.bundled("Eight square coils, with true constants", "eight-coils.plot"),
        Sample.original("Appendix C: eight square coils", "plot-appendix-c/input.plot"),
    ),
    layouts=(*symbols.LAYOUTS, *survey_cards.LAYOUTS),
    groups=survey_cards.GROUPS,
    # The report's machine worked in single precision.
    tolerance=Tolerance(relative=1e-4),
    pictures=(PICTURE,),
)
