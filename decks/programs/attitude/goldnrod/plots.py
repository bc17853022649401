"""The plots of one flight: those for the screen, and the report's for the line printer."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from .....core.attitude.angles import euler_angles_deg, pitch_roll_yaw_deg
from .....core.attitude.motion import Motion
from .....core.attitude.vectors import Array
from ....output.plots import LinePlot, Series
from .flight import Flight

_ORBITS = "time (orbits)"
# Rows between which the body turns further than this, as a rule, cannot be joined into a curve.
_RESOLVED_DEG = 60.0
_FEWEST_ORBITS = 4
# From this many orbits on, a curve is a solid shape, and only its envelope can be read.
_DENSE_ORBITS = 20
_FEWEST_WINDOWS, _MOST_WINDOWS = 12, 200
_ROWS_OF_A_WINDOW, _FEWEST_MEANS = 8, 4
# The length of the mean of unit vectors, above which their angles have a middle.
_GATHERED = 0.3
_TURNS = ("pitch", "the orbit's normal"), ("roll", "the path"), ("yaw", "the vertical")


def printed_plots(flight: Flight, motion: Motion) -> list[LinePlot]:
    orbits, target = motion.time_s / flight.environment.orbit.period_s, flight.controls.target
    off = Series(f"off {target}", orbits, _off_target_deg(flight, motion), mark=".", joined=False)
    angles = [
        Series(f"theta{n}", orbits, angle, mark=n, joined=False)
        for n, angle in zip("123", euler_angles_deg(motion.attitude).T, strict=True)
    ]
    rate = Series("inertial rate", orbits, motion.speed_deg_s, mark="*")
    return [
        LinePlot(f"Swing from the {target}", _ORBITS, "angle (deg)", [_widest(motion, orbits), off]),
        *(LinePlot(f"Euler angle {it.label}", _ORBITS, "angle (deg)", [it]) for it in angles),
        LinePlot("Rate of turning", _ORBITS, "rate (deg/s)", [rate]),
        *_paths(flight, motion),
    ]


def screen_plots(flight: Flight, motion: Motion) -> list[LinePlot]:
    orbits, controls = motion.time_s / flight.environment.orbit.period_s, flight.controls
    ends = orbits[[0, -1]]
    is_resolved = np.median(motion.speed_deg_s) * controls.interval_s < _RESOLVED_DEG
    swing = [_widest(motion, orbits)] if orbits[-1] >= _FEWEST_ORBITS else []
    if is_resolved or not swing:
        off = _off_target_deg(flight, motion)
        swing.append(Series(f"off {controls.target}", orbits, off, mark=".", joined=bool(is_resolved)))
    swing.append(level(f"settled, {controls.settled_deg:g} deg", ends, controls.settled_deg))
    rates = [
        Series("whole rate", orbits, motion.speed_deg_s, mark="*"),
        Series("spin about the field", orbits, np.abs(motion.spin_about_field_deg_s), mark="."),
    ]
    if not is_resolved or orbits[-1] >= _DENSE_ORBITS:
        rates = [_envelope(it) for it in rates]
    if motion.speed_deg_s.max() > controls.slow_deg_s:
        rates.append(level(f"slow, {controls.slow_deg_s:g} deg/s", ends, controls.slow_deg_s))
    turns = [
        _turn_plot(name, about, orbits, _about_its_end(angle), bool(is_resolved))
        for (name, about), angle in zip(_TURNS, pitch_roll_yaw_deg(motion.attitude).T, strict=True)
    ]
    paths = [replace(plot, series=plot.series[:1]) for plot in _paths(flight, motion)]
    return [
        LinePlot(f"Swing from the {controls.target}", _ORBITS, "angle (deg)", swing, main=True),
        LinePlot("Rate of turning", _ORBITS, "rate (deg/s)", rates),
        # A satellite that follows the field turns right round in the orbital frame.
        *([*paths, *turns] if controls.target == "field" else [*turns, *paths]),
    ]


def level(label: str, ends: Array, height: float) -> Series:
    return Series(label, ends, np.full(2, height), mark="-", role="guide")


def _off_target_deg(flight: Flight, motion: Motion) -> Array:
    return motion.off_field_deg if flight.controls.target == "field" else motion.off_vertical_deg


def _widest(motion: Motion, orbits: Array) -> Series:
    middles = np.minimum(np.arange(len(motion.swings_deg)) + 0.5, orbits[-1])
    return Series("widest in each orbit", middles, motion.swings_deg, mark="*")


def _about_its_end(angle_deg: Array) -> Array:
    """Within half a turn of the right angle that it ends up near, so that it does not wrap there."""
    mean = np.exp(1j * np.radians(angle_deg[-len(angle_deg) // 10 :])).mean()
    middle = 90 * (round(float(np.angle(mean, deg=True)) / 90) % 4) if abs(mean) > _GATHERED else 0
    return (angle_deg - middle + 180) % 360 + middle - 180 if middle else angle_deg


def _turn_plot(name: str, about: str, orbits: Array, angle_deg: Array, is_resolved: bool) -> LinePlot:
    whole = Series(name, orbits, angle_deg, mark=".")
    series = [_envelope(whole)]
    if is_resolved:
        # A gap where the angle wraps round.
        wraps = np.flatnonzero(np.abs(np.diff(angle_deg)) > 180) + 1
        curve = replace(whole, x=np.insert(orbits, wraps, np.nan), y=np.insert(angle_deg, wraps, np.nan))
        middles, band = series[0].x, series[0].band
        series = [curve]
        if band and orbits[-1] >= _FEWEST_ORBITS:
            both = np.r_[middles, np.nan, middles], np.r_[band[0], np.nan, band[1]]
            series.insert(0, Series("envelope", *both, mark="*"))
    return LinePlot(f"{name.capitalize()}, about {about}", _ORBITS, "angle (deg)", series)


def _envelope(series: Series) -> Series:
    """The mean and the range of the rows in each orbit, or in as many as make a fair sample.

    Rows too few for a curve of means are given as they are, unjoined.
    """
    if len(series.x) < _FEWEST_MEANS * _ROWS_OF_A_WINDOW:
        return replace(series, joined=False)
    windows = np.clip(series.x[-1] // 1, _FEWEST_WINDOWS, _MOST_WINDOWS)
    count = min(int(windows), len(series.x) // _ROWS_OF_A_WINDOW)
    firsts = np.arange(count) * len(series.x) // count
    sizes = np.diff([*firsts, len(series.x)])
    x, y = (np.add.reduceat(it, firsts) / sizes for it in (series.x, series.y))
    band = np.minimum.reduceat(series.y, firsts), np.maximum.reduceat(series.y, firsts)
    return replace(series, label=f"{series.label}: mean and envelope", x=x, y=y, band=band)


def _paths(flight: Flight, motion: Motion) -> list[LinePlot]:
    if not (rods := motion.rods):
        return []
    plots = []
    for rod, (name, axis) in enumerate(flight.rod_axes.items()):
        paths = [
            Series("last steps", rods.recent_field_oe[:, rod], rods.recent_flux_kg[:, rod], mark="*"),
            Series("printed rows", motion.field_oe @ axis, motion.flux_kg[:, rod], mark=".", joined=False),
        ]
        which = f"the {name} rods" if name in ("Y", "Z") else name
        plots.append(LinePlot(f"B-H path of {which}", "H (Oe)", "B (kG)", paths))
    return plots
