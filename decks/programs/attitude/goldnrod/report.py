"""GOLD-N-ROD's output: section 4.1.14."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from .....core.attitude.angles import euler_angles_deg, third_angle_rate
from .....core.attitude.inertia import straight_inertia_kg_m2
from .....core.attitude.motion import Motion
from .....core.attitude.vectors import Array
from ....output.plots import LinePlot, Series
from ....output.printer import Printer
from ....output.result import Case, Cells, axis_columns
from ..curve_report import print_plot
from .flight import Flight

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
    case.add_value("period", orbit.period_s, "s")
    case.add_value("moments_of_inertia", moments, "kg-m^2")
    printer.line("GOLD-N-ROD   " + flight.title, "1")
    printer.write(
        "('0START ',A19,' GMT',4X,'PERIOD',F12.2,' S',4X,'ECCENTRICITY',F9.6)",
        *(f"{orbit.epoch:%Y-%m-%d %H:%M:%S}", orbit.period_s, orbit.eccentricity),
    )
    printer.write("(' MOMENTS OF INERTIA OF THE WHOLE, UNBENT',1P3E13.5,' KG-M**2')", *moments)


def report_decay(printer: Printer, case: Case, flight: Flight, motion: Motion) -> None:
    period, controls = flight.environment.orbit.period_s, flight.controls
    first, last = motion.swings_deg[[0, -1]]
    case.add_value("first_swing", first, "deg")
    case.add_value("last_swing", last, "deg")
    printer.write(
        f"('0WIDEST SWING FROM THE {controls.target.upper()}',"
        "F8.2,' DEG IN THE FIRST ORBIT,',F8.2,' IN THE LAST')",
        *(first, last),
    )
    times = (
        ("decay", "DECAY TIME, TO 1/E", motion.decay_time_s),
        ("settling", f"TIME TO SETTLE WITHIN {controls.settled_deg:g} DEG", motion.settling_time_s),
    )
    for name, label, seconds in times:
        case.add_value(f"{name}_time", seconds, "s")
        case.add_value(f"{name}_orbits", seconds / period, "orbits")
        found = f"{seconds / _SECONDS_PER_HOUR:10.1f} HOURS{seconds / period:10.1f} ORBITS"
        printer.line(f"{label:<34}{'NOT REACHED' if math.isnan(seconds) else found}")
    case.add_value("energy_lost", motion.energy_lost_j[-1], "J")
    case.add_value("final_rate", np.linalg.norm(motion.rate_deg_s[-1]), "deg/s")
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
    for plot in _plots(flight, motion, {name: np.asarray(cells) for name, (cells, _) in columns.items()}):
        print_plot(printer, case, plot)
    for heading, page in _PAGES.items():
        names, descriptors = page.split()[::2], page.split()[1::2]
        _print_page(printer, heading, names, descriptors, [columns[name] for name in names])


def _columns(flight: Flight, motion: Motion) -> dict[str, tuple[Cells, str]]:
    orbit, times = flight.environment.orbit, motion.time_s
    states = orbit.states(times)
    latitude, longitude, altitude_m = orbit.ground_track(times)
    flux = motion.flux_kg if motion.rods else np.full_like(motion.flux_kg, np.nan)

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
        **axis_columns("b_{}", flux, "kG", "yz"),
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


def _plots(flight: Flight, motion: Motion, columns: dict[str, Array]) -> list[LinePlot]:
    orbits, target = columns["orbit"], flight.controls.target
    middles = np.minimum(np.arange(len(motion.swings_deg)) + 0.5, orbits[-1])
    swing = [
        Series("widest in each orbit", middles, motion.swings_deg, mark="*"),
        Series(f"off {target}", orbits, columns[f"off_{target}"], mark=".", joined=False),
    ]
    angles = [Series(f"theta{n}", orbits, columns[f"theta{n}"], mark=n, joined=False) for n in "123"]
    rate = Series("inertial rate", orbits, np.linalg.norm(motion.rate_deg_s, axis=1), mark="*")
    plots = [
        LinePlot(f"Swing from the {target}", "time (orbits)", "angle (deg)", swing),
        *(LinePlot(f"Euler angle {it.label}", "time (orbits)", "angle (deg)", [it]) for it in angles),
        LinePlot("Rate of turning", "time (orbits)", "rate (deg/s)", [rate]),
    ]
    if rods := motion.rods:
        for rod, axis in enumerate("YZ"):
            paths = [
                Series("last steps", rods.recent_field_oe[:, rod], rods.recent_flux_kg[:, rod], mark="*"),
                Series(
                    "printed rows",
                    motion.field_oe[:, 1 + rod],
                    motion.flux_kg[:, rod],
                    mark=".",
                    joined=False,
                ),
            ]
            plots.append(LinePlot(f"B-H path of the {axis} rods", "H (Oe)", "B (kG)", paths))
    return plots
