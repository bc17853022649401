"""Results that the programs print alike. Each function also adds what it prints to the case."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ....core.harmonics import Multipole
from ....core.harmonics.analysis import spherical
from ....core.harmonics.units import Array
from ...output.digits import rounded, to_one_place, vector
from ...output.printer import Printer
from ...output.result import Case

MOMENT_UNIT = "gauss-cm^3"
PRINT_PROMPT = "ENTER 1 OR 0 TO INDICATE DATA PRINT OR NOT:"

# On its axis, 1 gauss-cm³ gives 2 / (100 cm)³ gauss.
_GAMMA_AT_ONE_METRE = 0.2


class Compensation(NamedTuple):
    """The two magnets that cancel a dipole (paragraph 15), in gauss-cm³; `axial` has its sign."""

    in_plane: float
    direction_deg: float
    axial: float

    @classmethod
    def of(cls, dipole: Array) -> Compensation:
        return cls(float(np.hypot(*dipole[:2])), spherical(-dipole)[1], float(0.0 - dipole[2]))

    @property
    def readings_gamma(self) -> tuple[float, float]:
        return _GAMMA_AT_ONE_METRE * self.in_plane, _GAMMA_AT_ONE_METRE * abs(self.axial)

    @property
    def pole(self) -> str:
        return "-" if self.axial < 0 else "+"

    def add_to(self, case: Case) -> None:
        in_plane_gamma, axial_gamma = self.readings_gamma
        for name, label, value, unit in (
            ("xy", "in the xy plane", self.in_plane, MOMENT_UNIT),
            ("xy_direction", "in xy: north pole from +x", self.direction_deg, "deg"),
            ("xy_at_one_metre", "in xy: field at 1 m", in_plane_gamma, "gamma"),
            ("z", "along z", self.axial, MOMENT_UNIT),
            ("z_at_one_metre", "along z: field at 1 m", axial_gamma, "gamma"),
        ):
            case.add_value(f"compensation_{name}", value, unit, label=f"Compensation {label}")
        self.summarise(case)

    def summarise(self, case: Case) -> None:
        in_plane, axial = to_one_place([self.in_plane, abs(self.axial)], 4)
        pointing = (
            f"in the xy plane, north pole {round(self.direction_deg, 1) % 360:g}° from +x",
            f"towards {self.pole}z",
        )
        magnets = zip((in_plane, axial), pointing, strict=True)
        needed = [f"{size} {MOMENT_UNIT} {way}" for size, way in magnets if size != "0"]
        case.summarise("Compensation", ", and ".join(needed) or "none is needed")


def add_dipole(case: Case, dipole: Array) -> None:
    size, longitude, colatitude = spherical(dipole)
    case.add_value("dipole", dipole, MOMENT_UNIT, answer=True)
    case.add_value("dipole_magnitude", size, MOMENT_UNIT, answer=True)
    case.summarise("Dipole", f"{rounded(size, MOMENT_UNIT)}: (x, y, z) = {vector(dipole)}")
    case.add_value("dipole_longitude", longitude, "deg")
    case.add_value("dipole_colatitude", colatitude, "deg")


def report_dipole(printer: Printer, case: Case, dipole: Array) -> None:
    add_dipole(case, dipole)
    printer.write("(' (DX,DY,DZ) = ',3F10.2)", *dipole)
    printer.write("(' (D ,O2,O1) = ',3F10.2)", *spherical(dipole))
    report_compensation(printer, case, dipole)


def report_compensation(printer: Printer, case: Case, dipole: Array) -> None:
    magnets = Compensation.of(dipole)
    magnets.add_to(case)
    in_plane_gamma, axial_gamma = magnets.readings_gamma
    heading = "(5X,'THE COMPENSATING MAGNET FOR THE {} SHOULD BE ',F7.1,' GAUSS-')"
    pointing = "CENTIMETER-CUBED WITH THE NORTH POLE POINTING"
    printer.write(heading.format("XY-PLANE"), magnets.in_plane)
    printer.write(f"(' {pointing} ',F6.1,' DEGREES FROM +X.')", magnets.direction_deg)
    printer.write("(' (THE MAGNET SHOULD READ ',F7.1,' GAMMA AT ONE METER.)')", in_plane_gamma)
    printer.write(heading.format("Z-AXIS"), abs(magnets.axial))
    printer.line(f"{pointing} TOWARDS {magnets.pole}Z. (THE MAGNET")
    printer.write("(' SHOULD READ ',F7.1,' GAMMA AT ONE METER.)')", axial_gamma)


def report_monopole(printer: Printer, case: Case, monopole: Multipole) -> None:
    case.add_value("monopole", monopole.cosine[0], "gauss-cm^2")
    printer.write("('0THE MONOPOLE MOMENT IS --',F20.6//)", monopole.cosine[0])


def report_coefficients(printer: Printer, case: Case, multipoles: Sequence[Multipole]) -> None:
    """Degrees 1 and up, with the quadrupole tensor."""
    for multipole in multipoles:
        if multipole.degree == 2:
            tensor = multipole.quadrupole()
            case.add_value("quadrupole", tensor, "gauss-cm^4")
            printer.write(
                "('0THE QUADRUPOLE MOMENTS Q11,Q22,Q33,Q12,Q13,Q23 ARE --'/(3E20.12))",
                *tensor.diagonal(),
                *tensor[np.triu_indices(3, 1)],
            )
        printer.line(f"THE A & B COEFFS. FOR THE {multipole.degree:2d}TH HARMONIC ARE:", "0")
        printer.write("(1X,5E20.12)", *multipole.cosine)
        printer.write("(1X,5E20.12)", *multipole.sine)
    degrees = np.array([multipole.degree for multipole in multipoles])
    unit = "gauss-cm^(degree+2)"
    case.add_table(
        "coefficients",
        degree=(np.repeat(degrees, degrees + 1), ""),
        order=(np.concatenate([np.arange(degree + 1) for degree in degrees]), ""),
        a=(np.concatenate([multipole.cosine for multipole in multipoles]), unit),
        b=(np.concatenate([[0, *multipole.sine] for multipole in multipoles]), unit),
    )
