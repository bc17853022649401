"""STUDY: the error study that NOLTR 73-191 began in table 3, with many trials in place of one."""

from __future__ import annotations

from .....core.harmonics import RandomStream
from .....core.harmonics.error_study import dipole_errors
from ....cards.deck_reader import DeckReader
from ....options import SEED
from ....output.text_table import print_paragraph
from ....program import Job, Program, Sample
from .. import sa5024
from ..report import MOMENT_UNIT
from .plan import SETTINGS, Plan, plan_of
from .report import Outcome, report_outcomes

# Measured, for one unit of a plan's work.
_SECONDS_OF_WORK = 25e-9


def read(reader: DeckReader) -> list[Plan]:
    systems = sa5024.read(reader)
    return [] if reader.problems.error_count else [plan_of(reader, system) for system in systems]


def run(plans: list[Plan], job: Job) -> None:
    seed = job.options.get(SEED)
    job.expect(seconds=_SECONDS_OF_WORK * sum(plan.work for plan in plans))
    for plan in job.each(plans):
        case, dipole = job.new_case(), plan.system.dipole()
        case.add_value("actual_dipole", dipole, MOMENT_UNIT)
        case.add_value("trials", plan.trials)
        job.printer.line("ERROR STUDY OF THE DIPOLE MOMENT", "1")
        print_paragraph(
            job.printer,
            f"The true dipole is ({', '.join(f'{part:z.7g}' for part in dipole)}) gauss-cm^3. Each row is "
            f"{plan.trials:,} trials, from {'the 1973 random stream' if seed is None else f'seed {seed}'}. "
            "BIAS and DEV are the mean and standard deviation of the computed dipole less the true one; in "
            "95% of trials the error's length is within 95% ERROR. All are in gauss-cm^3.",
        )
        report_outcomes(job.printer, case, _outcomes(plan, seed, job), plan.accuracy)


def _outcomes(plan: Plan, seed: int | None, job: Job) -> list[list[Outcome]]:
    total = sum(how.grid.curves * how.grid.points for group in plan.groups for how in group)
    done = readings = 0

    def progress(share: float) -> None:
        job.progress((done + share * readings) / total)

    groups: list[list[Outcome]] = []
    for group in plan.groups:
        groups.append([])
        for conditions in group:
            readings = conditions.grid.curves * conditions.grid.points
            # Each row starts the stream afresh, so that it does not depend on what else is in the lists.
            errors = dipole_errors(plan.system.magnets, conditions, plan.trials, RandomStream(seed), progress)
            groups[-1].append(Outcome.of(conditions, errors))
            done += readings
    return groups


PROGRAM = Program(
    "study",
    "how grid, radius and noise set the dipole error of an SA5024 deck",
    "NOLTR 73-191, paragraphs 49 and 63",
    read=read,
    run=run,
    samples=(
        Sample.bundled("The sample problem on 12 curves of 25 points, with errors", "three-dipoles.study"),
    ),
    layouts=sa5024.PROGRAM.layouts,
    groups=sa5024.PROGRAM.groups,
    components=sa5024.PROGRAM.components,
    settings=(*SETTINGS, SEED),
    alternatives=("sa5024",),
    machine="cdc",
)
