"""The card that gives the rods' number and size, and what the printouts say about rods."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ....core.attitude import Rod
from ....core.attitude.rods import peak_hysteresis_torque_nm, torque_constant
from ...cards.field_map import CardValues
from ...cards.layout import Field, Layout
from ...options import Setting
from ...output.result import Case
from ...program import Job
from .cards import zero_or
from .curve_report import report_curves
from .material import Material

DYNE_CM_PER_NEWTON_METRE = 1e7
_OHM_METRES_PER_MICROHM_CM = 1e-8
# A share of the major loop's area, below which a loop that gives out energy is not worth a warning.
_NOTABLE_GAIN = 0.02

NROD = Field("NROD", "rods along Y, and as many along Z; in GOLD-N-ROD, 0 for none", low=0, high=1000)
RODL = Field("RODL", "length of a rod", "cm", low=0, high=1e4)
RODD = Field("RODD", "diameter of a rod", "cm", low=0, high=100)
RHO = Field(
    "RHO",
    "resistivity; 0 leaves out the eddy-current torque",
    "microhm-cm",
    rule=("0, or at least 1", zero_or(1, 1e12)[1]),
)
HDC = Field(
    "HDC",
    "moment of one axis's rods for unit flux; 0 derives it from their size",
    "ft-lb/Oe/kG",
    low=0,
    high=1,
)
RODS = Layout("rods", "(I5,4F10.0)", (NROD, RODL, RODD, RHO, HDC))


def _parse_unsound(text: str) -> bool:
    if text.lower() not in ("retrace", "keep"):
        raise ValueError("give retrace or keep")
    return text.lower() == "keep"


KEEP_UNSOUND = Setting(
    "unsound-curves",
    "where an interpolated B-H curve would give out energy: retrace (the default), or keep it as in 1964",
    _parse_unsound,
    False,
    "retrace|keep",
)


@dataclass(frozen=True)
class RodSet:
    """The parallel rods of one axis. `moment_am2_per_kg` is that of them all."""

    count: int
    rod: Rod
    resistivity_ohm_m: float
    moment_am2_per_kg: float


def rod_set_of(record: CardValues) -> RodSet | None:
    """None after an error."""
    length, diameter = record.real(RODL), record.real(RODD)
    if not record.sound:
        return None
    if diameter < 1e-4:
        record.error(RODD, f"RODD is {diameter + 0:g}; a rod's diameter must be at least 0.0001 cm")
        return None
    if length <= diameter:
        record.error(RODL, f"RODL is {length + 0:g}; a rod must be longer than its diameter, {diameter:g} cm")
        return None
    rod, count = Rod(length / 100, diameter / 100), record.integer(NROD)
    moment = record.real(HDC) / torque_constant(1) or count * rod.moment_am2_per_kg
    return RodSet(count, rod, record.real(RHO) * _OHM_METRES_PER_MICROHM_CM, moment)


def report_rods(job: Job, case: Case, rods: RodSet, material: Material) -> None:
    constant = torque_constant(rods.moment_am2_per_kg)
    case.add_value("hdc", constant, "ft-lb/Oe/kG")
    case.add_value("demagnetisation", material.demagnetisation, "Oe/G")
    job.printer.write(
        "('0RODS ON EACH AXIS',I5,4X,'LENGTH',F10.3,' CM',4X,'DIAMETER',F9.4,' CM')",
        rods.count,
        100 * rods.rod.length_m,
        100 * rods.rod.diameter_m,
    )
    job.printer.write("(' HDC',1PE13.4,' FT-LB/OE/KG')", constant)
    if not math.isnan(material.demagnetisation):
        job.printer.write("(' DM ',1PE13.4,' OE/GAUSS')", material.demagnetisation)
    report_curves(job.printer, case, material.curves, material.origins)


def report_peak_torques(
    job: Job, case: Case, rods: RodSet, field_oe: float, flux_kg: float, rate_rad_s: float
) -> None:
    """Appendix I's worst cases for one rod."""
    moment_am2 = rods.moment_am2_per_kg / rods.count * flux_kg
    hysteresis = peak_hysteresis_torque_nm(moment_am2, field_oe) * DYNE_CM_PER_NEWTON_METRE
    eddy = math.nan
    if rods.resistivity_ohm_m and rate_rad_s:
        eddy = rods.rod.eddy_torque_nm(rods.resistivity_ohm_m, rate_rad_s, flux_kg) * DYNE_CM_PER_NEWTON_METRE
    case.add_value("peak_rod_moment", 1000 * moment_am2, "gauss-cm^3")
    case.add_value("peak_hysteresis_torque", hysteresis, "dyne-cm")
    case.add_value("peak_eddy_torque", eddy, "dyne-cm")
    job.printer.write(
        "('0PEAKS FOR ONE ROD AT',1PE11.3,' OE,',E11.3,' KG AND',E11.3,' RAD/S'/"
        "'   MOMENT             ',E11.3,' DYNE-CM/OE'/'   HYSTERESIS TORQUE  ',E11.3,' DYNE-CM'/"
        "'   EDDY-CURRENT TORQUE',E11.3,' DYNE-CM')",
        *(field_oe, flux_kg, rate_rad_s, 1000 * moment_am2, hysteresis, eddy),
    )


def warn_of_tracing(
    job: Job, case: Case, material: Material, strongest_oe: float, unsound: int, worst_gain_oe_kg: float
) -> None:
    curves = material.curves
    case.add_value("strongest_field", strongest_oe, "Oe")
    case.add_value("unsound_curves", unsound)
    if strongest_oe > curves.tip_field_oe:
        job.warn(
            material.place,
            f"the field along a rod reaches {strongest_oe:.6g} Oe, past the tip of the major loop at "
            f"{curves.tip_field_oe:.6g} Oe. The rod is taken as saturated there; the 1964 program stopped",
        )
    if unsound and worst_gain_oe_kg > _NOTABLE_GAIN * curves.loop_area_oe_kg():
        outcome = (
            "were kept" if job.options.get(KEEP_UNSOUND) else "were replaced by the way that the rod came"
        )
        job.warn(
            material.place,
            f"interpolated curves that would give out energy or leave the major loop {outcome}: {unsound:,} "
            f"of them, the worst by {worst_gain_oe_kg:.3g} Oe-kG. These reference curves interpolate badly",
        )
