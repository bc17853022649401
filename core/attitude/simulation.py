"""GOLD-N-ROD's main program: from a satellite and its start to its motion (GE 64SD5242, section 4.1)."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..compilation import compile_loop
from . import boom as boom_physics
from . import dynamics, stepping, track, vectors
from .angles import angles_between_deg, orbital_to_body, quaternion_of
from .boom import MOST_BEND_RAD, lit_share, mass_properties, steady_bend
from .dynamics import Model, Rods
from .earth_field import FieldModel
from .inertia import straight_inertia_kg_m2
from .materials import memory, trace, tracing
from .motion import Motion, RodPeaks, RodSummary, combined_peaks, orbits_to_decay
from .orbit import Orbit
from .rods import TESLA_PER_OERSTED
from .satellite import Body, Boom, Satellite
from .stepping import Plan, Run
from .vectors import ZERO, Array, Vector, as_vector, body_axes, inverted, vector_at

MOST_STEPS = 200_000_000

_X_AXIS: Vector = (1.0, 0.0, 0.0)
_RECENT_STEPS = 2000
_ATTEMPTS_BETWEEN_REPORTS = 30_000
_COMPILED_MODULES = (boom_physics, dynamics, stepping, track, vectors, *trace.COMPILED_MODULES)


class IntegrationError(ArithmeticError):
    """The motion cannot be followed to the end."""


@dataclass(frozen=True)
class Environment:
    """A zero pressure leaves out the solar torque, and a zero heat flux the bending."""

    orbit: Orbit
    field: FieldModel
    solar_pressure_pa: float = 0.0
    heat_flux_w_m2: float = 0.0
    gravity_gradient: bool = True
    magnetic_torque: bool = True


@dataclass(frozen=True)
class Start:
    """The Euler angles of section 4.1.14, and the body's rates: inertial, or `relative` to the orbit's."""

    angles_deg: Vector = ZERO
    rate_deg_s: Vector = ZERO
    relative: bool = False


@dataclass(frozen=True)
class Controls:
    """`tolerance` bounds each step's error. `target` is what the swing is measured from.

    It is X that should point along the vertical, and the magnet (or X, if there is none) along the field.
    The time for the rate to fall below `slow_deg_s` is noted too.
    """

    duration_s: float
    interval_s: float
    tolerance: float = 1e-9
    first_step_s: float = 1.0
    target: Literal["vertical", "field"] = "vertical"
    settled_deg: float = 10.0
    slow_deg_s: float = 1.0

    def __post_init__(self) -> None:
        if not min(self.duration_s, self.interval_s, self.tolerance, self.first_step_s) > 0:
            raise ValueError("wanted a duration, an interval, a tolerance and a first step above zero")

    def times_s(self) -> Array:
        whole = math.ceil(self.duration_s / self.interval_s * (1 - 1e-12))
        return np.append(self.interval_s * np.arange(float(whole)), self.duration_s)


def simulate_attitude(
    satellite: Satellite,
    environment: Environment,
    start: Start,
    controls: Controls,
    *,
    compiled: bool = True,
    progress: Callable[[float], None] | None = None,
) -> Motion:
    """Integrate the attitude. Raises IntegrationError if the steps become too short or too many."""
    with closing(track.blocks(environment.orbit, environment.field, controls.duration_s)) as tracks:
        return fly(satellite, environment, start, controls, tracks, compiled=compiled, progress=progress)


def fly(
    satellite: Satellite,
    environment: Environment,
    start: Start,
    controls: Controls,
    tracks: Iterable[track.Track],
    *,
    compiled: bool = True,
    progress: Callable[[float], None] | None = None,
) -> Motion:
    """`simulate_attitude` along the `track.blocks` given, which many starts may share."""
    orbit, ahead = environment.orbit, iter(tracks)
    model = model_of(satellite, environment)
    plan = _plan(satellite, orbit, controls)
    rods = _mounted_rods(satellite, environment)
    orbits = max(int(controls.duration_s / orbit.period_s + 1e-9), 1)
    run = Run.empty(len(plan.times), _RECENT_STEPS, orbits, len(rods.mounts))
    path = next(ahead)
    _set_state(model, orbit, start, run.now)
    _start_rods(model, rods, path, run)
    run.log[stepping.STEP] = min(max(controls.first_step_s, stepping.SHORTEST_STEP_S), path.spacing)
    stepping.watch_swing(plan, run)
    advance = stepping.advance
    if compiled:
        arguments = model, rods, path, plan, run, _ATTEMPTS_BETWEEN_REPORTS
        advance = compile_loop(advance, arguments, _COMPILED_MODULES, **trace.COMPILER_OPTIONS)
    while run.log[stepping.ROWS] < len(plan.times):
        time = float(run.now[dynamics.TIME])
        if progress:
            progress(time / controls.duration_s)
        if stepping.is_stuck(run):
            raise IntegrationError(f"at {time:.6g} s the motion needs steps shorter than a microsecond")
        if run.log[stepping.STEPS] > MOST_STEPS:
            raise IntegrationError(f"at {time:.6g} s the run has taken its limit of {MOST_STEPS:,} steps")
        if time >= path.end:
            path = next(ahead, path)
        in_use = int(rods.statuses[:, memory.TOP].max(initial=0)) + 1
        rods = rods._replace(stacks=memory.with_room(rods.stacks, in_use))
        advance(model, rods, path, plan, run, _ATTEMPTS_BETWEEN_REPORTS)
    return _motion(satellite, orbit, rods, run)


def model_of(satellite: Satellite, environment: Environment) -> Model:
    """Every number becomes a float, so that one compiled loop serves all callers."""
    first, second, third = map(as_vector, satellite.body.inertia_kg_m2)
    body = Body((first, second, third), *map(float, satellite.body[1:]))
    boom = Boom(*map(float, satellite.boom or ()))
    curvature = boom.curvature_per_m(environment.heat_flux_w_m2)
    if abs(curvature) * boom.length_m > MOST_BEND_RAD:
        raise ValueError(f"wanted a boom that the sun bends by at most {MOST_BEND_RAD} rad")
    return Model(
        body,
        boom,
        inverted(body.inertia_kg_m2),
        float(curvature),
        float(environment.solar_pressure_pa),
        bool(boom.length_m or environment.solar_pressure_pa),
        bool(environment.gravity_gradient),
        as_vector(satellite.magnet_am2) if environment.magnetic_torque else ZERO,
    )


def _magnet_axis(satellite: Satellite) -> Vector:
    return as_vector(satellite.magnet_am2) if any(satellite.magnet_am2) else _X_AXIS


def _plan(satellite: Satellite, orbit: Orbit, controls: Controls) -> Plan:
    follows_field = controls.target == "field"
    return Plan(
        controls.times_s(),
        float(controls.tolerance),
        orbit.period_s,
        as_vector(straight_inertia_kg_m2(satellite).diagonal()),
        _magnet_axis(satellite) if follows_field else _X_AXIS,
        follows_field,
        math.radians(controls.settled_deg),
        math.radians(controls.slow_deg_s),
    )


def _set_state(model: Model, orbit: Orbit, start: Start, row: Array) -> None:
    """The boom starts with its steady bend."""
    states, attitude = orbit.states(np.zeros(1)), orbital_to_body(start.angles_deg)
    axes = attitude @ states.frames[0]
    sun = as_vector(axes @ orbit.sun(np.zeros(1))[0])
    bend = ZERO
    if model.boom.length_m and track.is_sunlit(as_vector(axes @ states.position_m[0]), sun):
        bend = steady_bend(model.curvature_per_m, lit_share(model.body, model.boom, sun), sun)
    rate = np.radians(start.rate_deg_s) + start.relative * states.rate_rad_s[0] * attitude[:, 2]
    inertia = np.array(mass_properties(model.body, model.boom, bend, ZERO)[1])
    row[: dynamics.ENERGY_LOST] = *quaternion_of(axes), *inertia @ rate, *bend[1:]


def _mounted_rods(satellite: Satellite, environment: Environment) -> Rods:
    sets = satellite.all_rod_sets
    materials = [rods.material.packed(rods.literal) for rods in sets]
    size = max((max(material.table.shape) for material in materials), default=1)
    shapes = (4,), (memory.CONSTANTS,), (size, size), (memory.FIRST_ROWS, memory.STACK_COLUMNS)
    mounted = Rods(*(np.zeros((len(sets), *shape)) for shape in (*shapes, (memory.STATUS_SIZE,))))
    for rod, (rods, (constants, table)) in enumerate(zip(sets, materials, strict=True)):
        moment = rods.moment_am2_per_kg if environment.magnetic_torque else 0
        mounted.mounts[rod] = *rods.axis, moment * TESLA_PER_OERSTED
        mounted.constants[rod] = constants
        mounted.tables[rod, : table.shape[0], : table.shape[1]] = table
    return mounted


def _start_rods(model: Model, rods: Rods, path: track.Track, run: Run) -> None:
    """Each set is told its first field, and which way that moves: section 4.2.3.1b."""
    around = track.surroundings(path, 0.0, model.needs_sun)
    dynamics.derive(model, rods._replace(mounts=rods.mounts[:0]), around, run.now, run.slopes[0], True)
    for rod in range(len(rods.mounts)):
        field = dynamics.along(rods, rod, vector_at(run.now, dynamics.FIELD))
        heading = dynamics.along(rods, rod, vector_at(run.now, dynamics.FIELD_RATE))
        tracing.start(dynamics.material_of(rods, rod), rods.stacks[rod], rods.statuses[rod], field, heading)
    dynamics.derive(model, rods, around, run.now, run.slopes[0], True)


def _motion(satellite: Satellite, orbit: Orbit, rods: Rods, run: Run) -> Motion:
    rows, log = run.rows, run.log
    times = rows[:, dynamics.TIME]

    def triples(first: int) -> Array:
        return rows[:, first : first + 3]

    def if_an_orbit_ago(time: float) -> float:
        return float(time) if time + orbit.period_s <= times[-1] else math.nan

    states, has_rods = orbit.states(times), len(rods.mounts) > 0
    axes = np.array(body_axes(*rows[:, : dynamics.MOMENTUM].T))
    return Motion(
        time_s=times,
        attitude=np.einsum("ikt,tjk->tij", axes, states.frames),
        rate_deg_s=np.degrees(triples(dynamics.RATE)),
        field_oe=triples(dynamics.FIELD),
        flux_kg=rows[:, dynamics.FLUX :] if has_rods else np.zeros((len(rows), 2)),
        gravity_torque_nm=triples(dynamics.GRAVITY_TORQUE),
        solar_torque_nm=triples(dynamics.SOLAR_TORQUE),
        rod_torque_nm=triples(dynamics.ROD_TORQUE),
        magnet_torque_nm=triples(dynamics.MAGNET_TORQUE),
        energy_lost_j=rows[:, dynamics.ENERGY_LOST],
        bend_per_m=rows[:, dynamics.BEND_Y : dynamics.BEND_Z + 1],
        sunlit=np.asarray(
            track.is_sunlit(vector_at(states.position_m.T, 0), vector_at(orbit.sun(times).T, 0))
        ),
        off_vertical_deg=angles_between_deg(_X_AXIS, triples(dynamics.UP)),
        off_field_deg=angles_between_deg(_magnet_axis(satellite), triples(dynamics.FIELD)),
        swings_deg=np.degrees(run.swings),
        decay_time_s=orbits_to_decay(run.swings) * orbit.period_s,
        settling_time_s=if_an_orbit_ago(log[stepping.LAST_UNSETTLED]),
        steps=int(log[stepping.STEPS]),
        rods=_rod_summary(rods, run) if has_rods else None,
        slowing_time_s=if_an_orbit_ago(log[stepping.LAST_FAST]),
    )


def _rod_summary(rods: Rods, run: Run) -> RodSummary:
    steps = int(run.log[stepping.STEPS])
    recent = np.roll(run.recent, -steps, axis=0)[-steps:]
    entries = [memory.STRONGEST_FIELD, memory.UNSOUND_CURVES, memory.WORST_GAIN]
    sets = tuple(
        RodPeaks(field, float(flux), int(unsound), gain)
        for (field, unsound, gain), flux in zip(
            rods.statuses[:, entries].tolist(), run.peak_fluxes, strict=True
        )
    )
    return RodSummary(recent[..., 0], recent[..., 1], *combined_peaks(sets), sets)
