"""GOLD-N-ROD's main program: from a satellite and its start to its motion (GE 64SD5242, section 4.1)."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..compilation import compile_loop
from . import boom as boom_physics
from . import dynamics, hysteresis, stepping, track, vectors
from .angles import angles_between_deg, orbital_to_body, quaternion_of
from .boom import MOST_BEND_RAD, lit_share, mass_properties, steady_bend
from .curves import CURVES, TERMS
from .dynamics import Model, Rods
from .earth_field import FieldModel
from .inertia import straight_inertia_kg_m2
from .motion import Motion, RodSummary, orbits_to_decay
from .orbit import Orbit
from .satellite import Body, Boom, Satellite
from .stepping import Plan, Run
from .vectors import ZERO, Array, Vector, as_vector, body_axes

MOST_STEPS = 200_000_000

_X_AXIS: Vector = (1.0, 0.0, 0.0)
_RECENT_STEPS = 2000
# ppigrf needs about 15 kB for each point, and 30 ms for each call.
_TRACK_INTERVALS = 2048
_ATTEMPTS_BETWEEN_REPORTS = 30_000
_COMPILED_MODULES = (boom_physics, dynamics, hysteresis, stepping, track, vectors)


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
    """

    duration_s: float
    interval_s: float
    tolerance: float = 1e-9
    first_step_s: float = 1.0
    target: Literal["vertical", "field"] = "vertical"
    settled_deg: float = 10.0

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
    orbit = environment.orbit
    model = model_of(satellite, environment)
    plan = _plan(satellite, orbit, controls)
    run = Run.empty(len(plan.times), _RECENT_STEPS, max(int(controls.duration_s / orbit.period_s + 1e-9), 1))
    intervals = min(math.ceil(controls.duration_s / track.spacing_s(orbit)), _TRACK_INTERVALS)
    path, blocks = track.tabulate(orbit, environment.field, 0, intervals), 1
    _set_state(model, orbit, path, start, run.now)
    rods = _started_rods(satellite, model, path, run)
    run.log[stepping.STEP] = min(max(controls.first_step_s, stepping.SHORTEST_STEP_S), path.spacing)
    stepping.watch_swing(plan, run)
    advance = stepping.advance
    if compiled:
        arguments = model, rods, path, plan, run, _ATTEMPTS_BETWEEN_REPORTS
        # The loop allocates nothing, and counting references to its arrays would double its time.
        advance = compile_loop(advance, arguments, _COMPILED_MODULES, error_model="numpy", _nrt=False)
    while run.log[stepping.ROWS] < len(plan.times):
        time = float(run.now[dynamics.TIME])
        if progress:
            progress(time / controls.duration_s)
        if stepping.is_stuck(run):
            raise IntegrationError(f"at {time:.6g} s the motion needs steps shorter than a microsecond")
        if run.log[stepping.STEPS] > MOST_STEPS:
            raise IntegrationError(f"at {time:.6g} s the run has taken its limit of {MOST_STEPS:,} steps")
        if time >= path.end:
            path = track.tabulate(orbit, environment.field, blocks * intervals, intervals)
            blocks += 1
        in_use = int(rods.statuses[:, hysteresis.TOP].max()) + 1
        rods = rods._replace(stacks=hysteresis.with_room(rods.stacks, in_use))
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
    damper, is_magnetic = satellite.damper, environment.magnetic_torque
    return Model(
        body,
        boom,
        float(curvature),
        float(environment.solar_pressure_pa),
        bool(environment.gravity_gradient),
        damper is not None,
        float(damper.moment_am2_per_kg) if damper and is_magnetic else 0.0,
        as_vector(satellite.magnet_am2) if is_magnetic else ZERO,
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
    )


def _set_state(model: Model, orbit: Orbit, path: track.Track, start: Start, row: Array) -> None:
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


def _started_rods(satellite: Satellite, model: Model, path: track.Track, run: Run) -> Rods:
    """Rods on the major loop, heading as their fields first move: section 4.2.3.1b."""
    damper = satellite.damper
    unused = hysteresis.Material(np.zeros((CURVES, TERMS)), 1.0, False)
    material = damper.curves.material(damper.literal) if damper else unused
    rods = Rods(material, np.zeros((2, 16, hysteresis.STACK_COLUMNS)), np.zeros((2, hysteresis.STATUS_SIZE)))
    dynamics.derive(model._replace(has_rods=False), rods, path, run.now, run.slopes[0])
    for rod in range(2 if damper else 0):
        field, heading = run.now[dynamics.FIELD + 1 + rod], run.now[dynamics.FIELD_RATE + 1 + rod]
        hysteresis.start(material, rods.stacks[rod], rods.statuses[rod], field, heading)
    dynamics.derive(model, rods, path, run.now, run.slopes[0])
    return rods


def _motion(satellite: Satellite, orbit: Orbit, rods: Rods, run: Run) -> Motion:
    rows, log = run.rows, run.log
    times = rows[:, dynamics.TIME]

    def triples(first: int) -> Array:
        return rows[:, first : first + 3]

    unsettled = float(log[stepping.LAST_UNSETTLED])
    axes = np.array(body_axes(*rows[:, : dynamics.MOMENTUM].T))
    return Motion(
        time_s=times,
        attitude=np.einsum("ikt,tjk->tij", axes, orbit.states(times).frames),
        rate_deg_s=np.degrees(triples(dynamics.RATE)),
        field_oe=triples(dynamics.FIELD),
        flux_kg=rows[:, dynamics.FLUX : dynamics.FLUX + 2],
        gravity_torque_nm=triples(dynamics.GRAVITY_TORQUE),
        solar_torque_nm=triples(dynamics.SOLAR_TORQUE),
        rod_torque_nm=triples(dynamics.ROD_TORQUE),
        magnet_torque_nm=triples(dynamics.MAGNET_TORQUE),
        energy_lost_j=rows[:, dynamics.ENERGY_LOST],
        bend_per_m=rows[:, dynamics.BEND_Y : dynamics.BEND_Z + 1],
        sunlit=rows[:, dynamics.SUNLIT] > 0,
        off_vertical_deg=angles_between_deg(_X_AXIS, triples(dynamics.UP)),
        off_field_deg=angles_between_deg(_magnet_axis(satellite), triples(dynamics.FIELD)),
        swings_deg=np.degrees(run.swings),
        decay_time_s=orbits_to_decay(run.swings) * orbit.period_s,
        settling_time_s=unsettled if unsettled + orbit.period_s <= times[-1] else math.nan,
        steps=int(log[stepping.STEPS]),
        rods=_rod_summary(rods, run) if satellite.damper else None,
    )


def _rod_summary(rods: Rods, run: Run) -> RodSummary:
    steps = int(run.log[stepping.STEPS])
    recent = np.roll(run.recent, -steps, axis=0)[-steps:]
    return RodSummary(
        recent[:, :2],
        recent[:, 2:],
        float(rods.statuses[:, hysteresis.STRONGEST_FIELD].max()),
        float(run.log[stepping.PEAK_FLUX]),
        int(rods.statuses[:, hysteresis.UNSOUND_CURVES].sum()),
        float(rods.statuses[:, hysteresis.WORST_GAIN].max()),
    )
