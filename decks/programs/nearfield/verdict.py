"""The verdict against a limit. A pass needs evidence; a failure needs only what was measured."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from ....core.nearfield.checks import (
    dead_channels,
    is_sense_reversed,
    moment_in_disorder,
    z_hidden_at_one_radius,
)
from ....core.nearfield.dipoles import NT_AT_1_M_PER_MAM2
from ....core.nearfield.uncertainty import DipoleEstimate
from ...output.digits import rounded
from ...output.result import Case, Finding
from ...program import Job
from ..harmonics.report import MOMENT_UNIT
from .alignment import Aligned
from .cautions import UNIT, caution
from .settings import REQUIRE_PASS

# Rough moments that differ by less than this factor are one answer.
_ANOTHER_ANSWER = 1.05


class Verdict(NamedTuple):
    outcome: Literal["pass", "fail", "inconclusive"]
    is_clear: bool
    reason: str

    def __str__(self) -> str:
        return f"{self.outcome.upper()}: {self.reason}"


def judge(aligned: Aligned, dipole: DipoleEstimate, limit: float, mended_size: float) -> Verdict:
    """`dipole` has only what was measured. `mended_size` is its size if the readings in doubt were slips."""
    size, half_width = dipole.magnitude, dipole.along_moment(dipole.half_width_95)
    the_limit = f"the limit of {limit:.10g} {UNIT}"
    if size > limit:
        what = "the total" if aligned.has_z else "the moment in the plane alone"
        return Verdict("fail", size - limit > half_width, f"{what} is over {the_limit}")
    if reasons := list(_lacking_evidence(aligned, dipole, limit, mended_size)):
        return Verdict(
            "inconclusive",
            False,
            f"what was measured is within {the_limit}, but {'; and '.join(reasons[:2])}",
        )
    return Verdict("pass", dipole.largest_magnitude_95 < limit, f"the total is within {the_limit}")


def _lacking_evidence(
    aligned: Aligned, dipole: DipoleEstimate, limit: float, mended_size: float
) -> Iterator[str]:
    fourier, fit, stations = aligned.fourier, aligned.mounting.fit, aligned.test.stations
    if not aligned.has_z:
        yield "Z was not measured, for want of a background"
    for probe, direction in dead_channels(fourier)[:1]:
        heading, radius_m = stations[probe].column(direction).heading, stations[probe].probe.radius_m
        yield f"{heading} never changes at {radius_m:g} m, so that sensor may be dead"
    if not fit.is_a_source or is_sense_reversed(fourier):
        yield "the readings do not fit a magnetic source inside the probes"
    elif moment_in_disorder(fourier) > limit:
        yield "the readings scatter by more than a part at the limit would give; check their angles"
    if aligned.spin and aligned.spin.folded[0].may_be_faster:
        yield "the spin rate is in doubt"
    own = np.hypot(*fit.moment)
    for rival, option in aligned.rivals:
        if (size := np.hypot(*rival.fit.moment)) > max(limit, _ANOTHER_ANSWER * own):
            yield f"the readings fit {option} as well, which gives about {rounded(size, UNIT, 2)}"
            break
    farthest_m = fourier.radii_m.max()
    x, y, z = dipole.moment
    if np.linalg.norm([x, y, abs(z) + fit.offset_nt * farthest_m**3 / NT_AT_1_M_PER_MAM2]) > limit:
        yield "a background is left in that could hide a Z moment over it"
    elif (
        np.linalg.norm([x, y, abs(z) + z_hidden_at_one_radius(fourier, dipole.moment)]) > limit
        and aligned.has_z
    ):
        yield "one radius could miss enough of Z to put it over; add a probe at another radius"
    if mended_size > limit:
        yield "it would be over it if the readings in doubt are slips"
    if loose := [name for name, it in zip("XYZ", dipole.half_width_95, strict=True) if not it <= limit]:
        yield f"the 95% error of {loose[0]} is larger than the limit"


def report_verdict(job: Job, case: Case, aligned: Aligned, verdict: Verdict) -> Finding:
    test = aligned.test
    case.add_value("limit", test.limit, MOMENT_UNIT)
    case.add_value("verdict", verdict.outcome, answer=True)
    case.add_value("verdict_is_clear", verdict.is_clear)
    case.add_value("verdict_reason", verdict.reason)
    first, *rest = textwrap.wrap(f"{verdict}.", 78)
    job.printer.line(first, "0")
    job.printer.lines(rest)
    text = str(verdict)
    if verdict.outcome == "inconclusive":
        job.warn(test.place, f"the verdict is inconclusive: {verdict.reason}")
    elif not verdict.is_clear:
        caution(
            job,
            test.place,
            "the limit lies inside the total's 95% interval, so the verdict may go either way",
        )
        text += ", but not by more than its 95% error"
    is_clear_pass = verdict.outcome == "pass" and verdict.is_clear
    if test.requires_pass and not is_clear_pass:
        job.unmet = f"--{REQUIRE_PASS.name}: {text}"
    return Finding("Verdict", text, concern=not is_clear_pass)
