"""What can be wrong with reference curves, in words."""

from __future__ import annotations

from collections.abc import Sequence

from .....core.attitude import ReferenceCurves
from .....core.attitude.materials.curves import Fault
from ....problems import Place, Problems

# As multiples of the flux density at the tip.
_POOR_FIT = 0.03
_ABSURD_FAULT = 10.0


def poor_fit(curves: ReferenceCurves, error_kg: float) -> str:
    """The warning for curves that miss their loops by so much; empty if that is little."""
    if not error_kg > _POOR_FIT * curves.tip_flux_kg:
        return ""
    return (
        f"the reference curves miss the loops that they stand for by up to {error_kg:.3g} kG "
        f"({error_kg / curves.tip_flux_kg:.0%} of the tip): the knee is too sharp for the seventh "
        "degree, so the damping cannot be trusted"
    )


def report_faults(curves: ReferenceCurves, places: Sequence[Place], problems: Problems) -> None:
    """`places` has one for each curve."""
    for fault in curves.faults():
        if fault.size_kg > _ABSURD_FAULT * curves.tip_flux_kg:
            problems.error(places[fault.curve - 1], f"{_in_words(fault)}, which no material does")
        else:
            problems.warn(places[fault.curve - 1], _in_words(fault), kind="curve")


def _in_words(fault: Fault) -> str:
    size, where = f"{fault.size_kg:.3g} kG", f"{fault.rise_oe:.3g} Oe from its beginning"
    if fault.kind == "misses tip":
        return f"curve 1 misses the tip of the major loop by {size}: it should reach -A1 at twice HFAH"
    if fault.kind == "falls":
        return f"curve {fault.curve} is not monotonic: it has fallen by {size} at {where}"
    other = f"curve {fault.curve - 1}" if fault.curve > 1 else "the descending branch of the major loop"
    return f"curve {fault.curve} crosses {other}, by {size} at {where}"
