"""GOLD-N-ROD's output: section 4.1.14."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from .....core.attitude.angles import euler_angles_deg, pitch_roll_yaw_deg, third_angle_rate
from .....core.attitude.inertia import straight_inertia_kg_m2
from .....core.attitude.motion import Motion, RodPeaks
from .....core.attitude.tle import TleOrbit
from ....output.printer import Printer
from ....output.result import Case, Cells, axis_columns
from ..curve_report import print_page
from ..material.reading import Material
from ..material.report import in_words
from ..rod_set import report_rods
from .flight import Flight
from .plots import printed_plots, screen_plots

_SECONDS_PER_HOUR = 3600

# A page's heading, and for each of its columns the name in the table and the descriptor.
_PAGES = {
    "ATTITUDE": "time F13.3 orbit F11.4 theta1 F9.3 theta2 F9.3 theta3 F9.3 theta3_rate F12.5 "
    "rate_x F12.6 rate_y F12.6 rate_z F12.6 off_vertical F13.3 off_field F10.3",
    "POSITION AND RODS": "time F13.3 x F11.2 y F11.2 z F11.2 latitude F9.2 longitude F10.2 altitude F10.1 "
    "sunlit I7 h_y F10.5 b_y F9.4 h_z F10.5 b_z F9.4",
    "SIZES OF THE TORQUES": "time F13.3 gravity_torque 1PE18.4 solar_torque E18.4 hysteresis_torque E18.4 "
    "magnet_torque E18.4 energy_lost E18.4",
}


def report_setting(printer: Printer, case: Case, flight: Flight) -> None:
    orbit = flight.environment.orbit
    moments = straight_inertia_kg_m2(flight.satellite).diagonal()
    case.add_value("period", orbit.period_s, "s", label="Period of the orbit")
    case.add_value("moments_of_inertia", moments, "kg-m^2")
    printer.line("GOLD-N-ROD   " + flight.title, "1")
    printer.write(
        "('0START ',A19,' GMT',4X,'PERIOD',F12.2,' S',4X,'ECCENTRICITY',F9.6)",
        *(f"{orbit.epoch:%Y-%m-%d %H:%M:%S}", orbit.period_s, orbit.eccentricity),
    )
    printer.write("(' MOMENTS OF INERTIA OF THE WHOLE, UNBENT',1P3E13.5,' KG-M**2')", *moments)
    if isinstance(orbit, TleOrbit):
        printer.line("THE ORBIT IS SGP4'S, FROM THESE ELEMENTS, AND NOT THAT OF SET 2", "0")
        printer.lines(orbit.lines)
    if flight.start_number:
        printer.line(f"START {flight.start_number} OF SEED {flight.seed}, IN PLACE OF THAT OF SET 7", "0")
        start = *flight.start.angles_deg, *flight.start.rate_deg_s
        printer.write("(' THETA',3F10.3,' DEG',4X,'RATES',3F10.3,' DEG/S')", *start)


def report_mounted(printer: Printer, case: Case, flight: Flight, materials: Sequence[Material]) -> None:
    """The values are those of the pair along Y and Z. The table `rod_sets` has those of every set."""
    for mounted, material in zip(flight.mounted, materials, strict=True):
        if mounted.is_pair:
            report_rods(printer, case, mounted.rods, material)
            continue
        ((name, axis),) = mounted.axes.items()
        printer.write(f"('0{name.upper()} LIES ALONG',3F9.5)", *axis)
        report_rods(printer, Case(), mounted.rods, material, "RODS IN THE SET")


def add_sets_table(
    case: Case, flight: Flight, materials: Sequence[Material], peaks: Sequence[RodPeaks]
) -> None:
    pairs = zip(flight.mounted, materials, strict=True)
    sets, used = zip(
        *((mounted.rods, material) for mounted, material in pairs for _ in mounted.axes), strict=True
    )
    case.add_table(
        "rod_sets",
        set=(list(flight.rod_axes), ""),
        rods=([rods.count for rods in sets], ""),
        length=([100 * rods.rod.length_m for rods in sets], "cm"),
        diameter=([100 * rods.rod.diameter_m for rods in sets], "cm"),
        **axis_columns("along_{}", np.array(list(flight.rod_axes.values())), ""),
        moment=([rods.moment_am2_per_kg for rods in sets], "A-m^2/kG"),
        strongest_field=([it.strongest_field_oe for it in peaks], "Oe"),
        peak_flux=([it.peak_flux_kg for it in peaks], "kG"),
        material=([in_words(material) for material in used], ""),
    )


def report_decay(printer: Printer, case: Case, flight: Flight, motion: Motion) -> None:
    period, controls = flight.environment.orbit.period_s, flight.controls
    first, last = motion.swings_deg[[0, -1]]
    case.add_value("first_swing", first, "deg", label="Widest swing in the first orbit")
    case.add_value("last_swing", last, "deg", label="Widest swing in the last orbit")
    printer.write(
        f"('0WIDEST SWING FROM THE {controls.target.upper()}',"
        "F8.2,' DEG IN THE FIRST ORBIT,',F8.2,' IN THE LAST')",
        *(first, last),
    )
    times = (
        ("decay", "DECAY TIME, TO 1/E", motion.decay_time_s),
        ("settling", f"TIME TO SETTLE WITHIN {controls.settled_deg:g} DEG", motion.settling_time_s),
        ("slowing", f"TIME TO FALL BELOW {controls.slow_deg_s:g} DEG/S", motion.slowing_time_s),
    )
    for name, label, seconds in times:
        case.add_value(f"{name}_time", seconds, "s", answer=name == "settling")
        case.add_value(
            f"{name}_orbits", seconds / period, "orbits", label=f"{name.capitalize()} time in orbits"
        )
        found = f"{seconds / _SECONDS_PER_HOUR:10.1f} HOURS{seconds / period:10.1f} ORBITS"
        # Users compare with printouts that they have kept, so the last line appears only when asked for.
        if name != "slowing" or flight.states_slow_rate:
            printer.line(f"{label:<34}{'NOT REACHED' if math.isnan(seconds) else found}")
    case.add_value("energy_lost", motion.energy_lost_j[-1], "J", label="Work done on the rods")
    case.add_value("final_rate", motion.speed_deg_s[-1], "deg/s", answer=True)
    spin = abs(motion.spin_about_field_deg_s[-1])
    case.add_value("spin_about_field", spin, "deg/s", label="Spin left about the field")
    case.answers.append("last_swing")
    case.add_value("steps", motion.steps)
    printer.write(
        "(' ENERGY LOST TO THE RODS',1PE21.3,' J'/' GOOD STEPS',I34)", motion.energy_lost_j[-1], motion.steps
    )
    printer.line(
        "A TUMBLE OR A FREE YAW CAN BE CHAOTIC. A RUN WITH ANOTHER TOL SHOWS WHICH FIGURES HOLD.", "0"
    )


def report_history(printer: Printer, case: Case, flight: Flight, motion: Motion) -> None:
    columns = _columns(flight, motion)
    case.add_table("attitude", **columns)
    case.add_table(
        "swings", orbit=(np.arange(1, len(motion.swings_deg) + 1), ""), widest=(motion.swings_deg, "deg")
    )
    case.plots += screen_plots(flight, motion)
    for plot in printed_plots(flight, motion):
        print_page(printer, plot)
    for heading, page in _PAGES.items():
        names, descriptors = page.split()[::2], page.split()[1::2]
        _print_page(printer, heading, names, descriptors, [columns[name] for name in names])


def _columns(flight: Flight, motion: Motion) -> dict[str, tuple[Cells, str]]:
    orbit, times = flight.environment.orbit, motion.time_s
    states = orbit.states(times)
    latitude, longitude, altitude_m = orbit.ground_track(times)
    fluxes = dict(zip(flight.rod_axes, motion.flux_kg.T, strict=False))
    of_pair = np.column_stack([fluxes.pop(axis, np.full_like(times, np.nan)) for axis in "YZ"])

    columns: dict[str, tuple[Cells, str]] = {
        "time": (times, "s"),
        "orbit": (times / orbit.period_s, "orbits"),
        "off_vertical": (motion.off_vertical_deg, "deg"),
        "off_field": (motion.off_field_deg, "deg"),
        **axis_columns("theta{}", euler_angles_deg(motion.attitude), "deg", "123"),
        "theta3_rate": (
            third_angle_rate(motion.attitude, motion.rate_deg_s, np.degrees(states.rate_rad_s)),
            "deg/s",
        ),
        **axis_columns("rate_{}", motion.rate_deg_s, "deg/s"),
        **axis_columns("{}", states.position_m / 1000, "km"),
        "latitude": (latitude, "deg"),
        "longitude": (longitude, "deg"),
        "altitude": (altitude_m / 1000, "km"),
        "sunlit": (motion.sunlit.astype(int), ""),
        **axis_columns("curvature_{}", motion.bend_per_m, "1/m", "yz"),
        **axis_columns("h_{}", motion.field_oe, "Oe"),
        **axis_columns("b_{}", of_pair, "kG", "yz"),
        "energy_lost": (motion.energy_lost_j, "J"),
    }
    torques = {
        "gravity_torque": motion.gravity_torque_nm,
        "solar_torque": motion.solar_torque_nm,
        "hysteresis_torque": motion.rod_torque_nm,
        "magnet_torque": motion.magnet_torque_nm,
    }
    for name, torque in torques.items():
        columns |= {
            name: (np.linalg.norm(torque, axis=1), "N-m"),
            **axis_columns(name + "_{}", torque, "N-m"),
        }
    angles = pitch_roll_yaw_deg(motion.attitude).T
    columns |= {name: (angle, "deg") for name, angle in zip(("pitch", "roll", "yaw"), angles, strict=True)}
    columns["spin_about_field"] = motion.spin_about_field_deg_s, "deg/s"
    for name, flux in fluxes.items():
        tag = name.replace(" ", "_")
        columns |= {f"h_{tag}": (motion.field_oe @ flight.rod_axes[name], "Oe"), f"b_{tag}": (flux, "kG")}
    return columns


def _print_page(
    printer: Printer,
    heading: str,
    names: Sequence[str],
    descriptors: Sequence[str],
    columns: Sequence[tuple[Cells, str]],
) -> None:
    widths = [int(descriptor.removeprefix("1P")[1:].partition(".")[0]) for descriptor in descriptors]
    printer.line(heading, "1")
    for labels, control in ((names, "0"), ([unit for _, unit in columns], " ")):
        cells = (
            label.upper().replace("_", " ").rjust(width) for label, width in zip(labels, widths, strict=True)
        )
        printer.line("".join(cells), control)
    printer.rows(f"(1X,{','.join(descriptors)})", np.column_stack([cells for cells, _ in columns]))
