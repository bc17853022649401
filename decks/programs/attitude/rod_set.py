"""The card that gives the rods' number and size, and what the printouts say about rods."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ....core.attitude import FlatleyRod, Rod
from ....core.attitude.motion import RodPeaks
from ....core.attitude.rods import peak_hysteresis_torque_nm, torque_constant
from ...cards.field_map import CardValues
from ...cards.layout import Field, Layout, Usual
from ...output.printer import Printer
from ...output.result import Case
from .cards import zero_or
from .material.reading import DataSheet, Material
from .material.report import report_material

DYNE_CM_PER_NEWTON_METRE = 1e7
_OHM_METRES_PER_MICROHM_CM = 1e-8

NROD = Field("NROD", "rods along Y, and as many along Z; in GOLD-N-ROD, 0 for none", low=0, high=1000)
RODL = Field("RODL", "length of a rod", "cm", low=0, high=1e4, usual=Usual(2, 1000, ("m",)))
RODD = Field("RODD", "diameter of a rod", "cm", low=0, high=100, usual=Usual(0.005, 0.8, ("m", "mm")))
RHO = Field(
    "RHO",
    "resistivity, for a printed estimate of the eddy-current torque, which is not simulated; 0 for none",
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


@dataclass(frozen=True)
class Rods:
    """The parallel rods of one axis. `stated_moment_am2_per_kg` is HDC's, or 0."""

    count: int
    rod: Rod
    material: Material | DataSheet
    resistivity_ohm_m: float = 0.0
    stated_moment_am2_per_kg: float = 0.0

    @property
    def moment_am2_per_kg(self) -> float:
        """That of them all. A whole rod's B is already the mean along it."""
        is_whole = isinstance(self.material, Material) and isinstance(self.material.model, FlatleyRod)
        each = self.rod.mean_moment_am2_per_kg if is_whole else self.rod.moment_am2_per_kg
        return self.stated_moment_am2_per_kg or self.count * each


def rod_of(record: CardValues) -> Rod | None:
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
    return Rod(length / 100, diameter / 100)


def rods_of(record: CardValues, rod: Rod, material: Material | DataSheet) -> Rods:
    """From the RODS card."""
    resistivity = record.real(RHO) * _OHM_METRES_PER_MICROHM_CM
    return Rods(record.integer(NROD), rod, material, resistivity, record.real(HDC) / torque_constant(1))


def report_rods(
    printer: Printer, case: Case, rods: Rods, material: Material, heading: str = "RODS ON EACH AXIS"
) -> None:
    constant = torque_constant(rods.moment_am2_per_kg)
    case.add_value("hdc", constant, "ft-lb/Oe/kG", label="Torque constant HDC")
    case.add_value("demagnetisation", material.demagnetisation, "Oe/G", label="Demagnetisation factor")
    printer.write(
        f"('0{heading}',I5,4X,'LENGTH',F10.3,' CM',4X,'DIAMETER',F9.4,' CM')",
        rods.count,
        100 * rods.rod.length_m,
        100 * rods.rod.diameter_m,
    )
    printer.write("(' HDC',1PE13.4,' FT-LB/OE/KG')", constant)
    if not math.isnan(material.demagnetisation):
        printer.write("(' DM ',1PE13.4,' OE/GAUSS')", material.demagnetisation)
    report_material(printer, case, material)


def report_peaks(printer: Printer, case: Case, rods: Rods, peaks: RodPeaks, rate_rad_s: float) -> None:
    """Appendix I's worst cases for one rod."""
    field_oe, flux_kg = peaks.strongest_field_oe, peaks.peak_flux_kg
    moment_am2 = rods.moment_am2_per_kg / rods.count * flux_kg
    hysteresis = peak_hysteresis_torque_nm(moment_am2, field_oe) * DYNE_CM_PER_NEWTON_METRE
    eddy = math.nan
    if rods.resistivity_ohm_m and rate_rad_s:
        eddy = rods.rod.eddy_torque_nm(rods.resistivity_ohm_m, rate_rad_s, flux_kg) * DYNE_CM_PER_NEWTON_METRE
    case.add_value("peak_rod_moment", 1000 * moment_am2, "gauss-cm^3", label="Peak moment of a rod")
    case.add_value("peak_hysteresis_torque", hysteresis, "dyne-cm")
    case.add_value("peak_eddy_torque", eddy, "dyne-cm", label="Peak eddy torque, not simulated")
    case.add_value("strongest_field", field_oe, "Oe", label="Strongest field along a rod")
    case.add_value("unsound_curves", peaks.unsound_curves)
    printer.write(
        "('0PEAKS FOR ONE ROD AT',1PE11.3,' OE,',E11.3,' KG AND',E11.3,' RAD/S'/"
        "'   MOMENT             ',E11.3,' DYNE-CM/OE'/'   HYSTERESIS TORQUE  ',E11.3,' DYNE-CM'/"
        "'   EDDY-CURRENT TORQUE',E11.3,' DYNE-CM')",
        *(field_oe, flux_kg, rate_rad_s, 1000 * moment_am2, hysteresis, eddy),
    )
