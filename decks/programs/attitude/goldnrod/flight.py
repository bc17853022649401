"""Reading a GOLD-N-ROD deck, and the checks across its fields."""

from __future__ import annotations

import calendar
import math
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from .....core.attitude import (
    Body,
    Boom,
    Controls,
    Environment,
    Igrf,
    Orbit,
    Satellite,
    Start,
    TiltedDipole,
    UniformField,
)
from .....core.attitude.boom import MOST_BEND_RAD
from .....core.attitude.earth_field import IGRF_DATES, FieldModel
from .....core.attitude.ensemble import random_start
from .....core.attitude.inertia import (
    fastest_swing_rad_s,
    inertia_tensor,
    obeys_triangle_rule,
    principal_moments,
)
from .....core.attitude.orbit import SECONDS_PER_DAY
from .....core.attitude.track import spacing_s
from .....core.attitude.vectors import Vector, as_vector
from ....cards.deck_reader import DeckReader
from ....cards.field_map import CannotFollowError, CardValues
from ....options import SEED
from ....problems import Kind, Place
from ..cards import read_title
from ..material.reading import warn_of_unread_tape
from ..material.report import KEEP_UNSOUND
from ..rod_set import RODS
from . import cards, options
from .rod_sets import Mounted, read_further_sets, read_pair, warn_of_magnet_along_rods

MOST_ROWS = 200_000
MOST_TURNS = 2_000_000
MOST_FIELD_POINTS = 5_000_000
MOST_TIME_CONSTANTS = 200_000_000


@dataclass(frozen=True)
class Flight:
    """The `satellite` has no rods yet: `mounted` gives them. `place` is the card of set 8.

    An ensemble has `starts`. If one of them is flown alone, it is the `start`, and has a `start_number`.
    """

    title: str
    satellite: Satellite
    environment: Environment
    start: Start
    controls: Controls
    mounted: list[Mounted]
    place: Place
    starts: int = 0
    start_number: int = 0
    seed: int = 0
    states_slow_rate: bool = False

    @property
    def rod_axes(self) -> dict[str, Vector]:
        return {name: axis for mounted in self.mounted for name, axis in mounted.axes.items()}


def read_flight(reader: DeckReader) -> Flight | None:
    """None after an error."""
    title = read_title(reader)
    constants = reader.read(cards.CONSTANTS)
    ellipse, date = reader.read(cards.ORBIT), reader.read(cards.DATE)
    orbit = _orbit(ellipse, date)
    body = _body(reader.read(cards.BODY), reader.read(cards.INERTIA))
    field = _read_field(reader)
    boom = _read_boom(reader, constants.real(cards.QSOL))
    magnet, rod_card = reader.read(cards.MAGNET), reader.read(RODS)
    initial, limits = reader.read(cards.START), reader.read(cards.CONTROLS)
    mounted = read_pair(reader, rod_card) + read_further_sets(reader)
    warn_of_unread_tape(reader)
    chosen = reader.options.get
    chosen(KEEP_UNSOUND)
    tle = options.orbit_from_tle(reader.options)
    orbit = tle or orbit
    if orbit and isinstance(field, Igrf) and orbit.epoch > IGRF_DATES[1]:
        message = "the IGRF ends on 1 January 2030; for a later date use the dipole, MODEL = 2"
        reader.problems.error(Place(f"--{options.TLE.name}") if tle else date.place(cards.YEAR), message)
    if reader.problems.error_count or orbit is None:
        return None

    pressure, heat_flux, gravity, magnetic = constants.reals().tolist()
    tolerance, first_step, interval, orbits, settled, target = limits.reals().tolist()
    start = Start(
        as_vector(initial.reals()), as_vector(initial.reals()[3:]), bool(initial.integer(cards.IREL))
    )
    days, number, seed = chosen(options.DAYS), chosen(options.START), chosen(SEED) or 0
    flight = Flight(
        title,
        Satellite(body, boom, None, as_vector(magnet.reals())),
        Environment(orbit, field, pressure, heat_flux, bool(gravity), bool(magnetic)),
        random_start(start, number, seed) if number else start,
        Controls(
            days * SECONDS_PER_DAY if days else orbits * orbit.period_s,
            interval,
            tolerance,
            first_step,
            "field" if target == 2 else "vertical",
            settled,
            chosen(options.SLOW_RATE),
        ),
        mounted,
        limits.place(cards.STOP),
        0 if number else chosen(options.STARTS),
        number,
        seed,
        options.SLOW_RATE.name in reader.options.settings,
    )
    if magnetic:
        warn_of_magnet_along_rods(magnet, mounted)
    _check_size(flight, limits, Place(f"--{options.DAYS.name}") if days else flight.place)
    return flight


def _orbit(ellipse: CardValues, date: CardValues) -> Orbit | None:
    apogee, perigee, *angles = ellipse.reals().tolist()
    if ellipse.entry(cards.RA).sound and perigee > apogee:
        ellipse.error(cards.RP, f"RP is {perigee:g}; the perigee cannot be beyond the apogee RA, {apogee:g}")
    if not date.sound:
        return None
    year, month, day = map(date.integer, (cards.YEAR, cards.MONTH, cards.DAY))
    if day > (last := calendar.monthrange(year, month)[1]):
        date.error(cards.DAY, f"DAY is {day}, but month {month} of {year} has {last} days")
    if day > last or not ellipse.sound or perigee > apogee:
        return None
    epoch = datetime(year, month, day) + timedelta(hours=date.real(cards.GMT))
    inclination, node, node_rate, to_perigee, anomaly = angles
    return Orbit(1000 * apogee, 1000 * perigee, inclination, node, node_rate, to_perigee, anomaly, epoch)


def _body(sphere: CardValues, inertia: CardValues) -> Body:
    xx, yy, zz, xy, xz, yz = inertia.reals().tolist()
    tensor = inertia_tensor(xx, yy, zz, xy, xz, yz)
    if inertia.sound:
        least, middle, greatest = principal_moments(tensor)
        if least < 1e-9 * greatest or not obeys_triangle_rule(least, middle, greatest):
            possible = obeys_triangle_rule(*sorted((xx, yy, zz))) and any((xy, xz, yz))
            fields, values = (cards.PRODUCTS, (xy, xz, yz)) if possible else (cards.MOMENTS, (xx, yy, zz))
            inertia.error(
                fields[int(np.argmax(np.abs(values)))],
                f"no body has the principal moments {least:.4g}, {middle:.4g} and {greatest:.4g}: each must "
                "be above 0, and at most the sum of the other two",
            )
    return Body(tensor, *sphere.reals().tolist())


def _read_field(reader: DeckReader) -> FieldModel:
    model = reader.read(cards.FIELD_MODEL).count(cards.MODEL)
    if model == cards.DIPOLE:
        return TiltedDipole(*reader.read(cards.DIPOLE_CARD).reals().tolist())
    if model == cards.UNIFORM:
        return UniformField(as_vector(reader.read(cards.UNIFORM_CARD).reals()))
    return Igrf()


def _read_boom(reader: DeckReader, heat_flux_w_m2: float) -> Boom | None:
    opening = reader.read(cards.BOOM)
    length, mass_per_length = opening.reals().tolist()
    if math.isnan(length):
        raise CannotFollowError
    if length == 0:
        return None
    tube = reader.read(cards.TUBE)
    tip_mass, *tip_surface = reader.read(cards.TIP).reals().tolist()
    radius_cm, wall_cm, *thermal = tube.reals().tolist()
    boom = Boom(length, mass_per_length, tip_mass, radius_cm / 100, wall_cm / 100, *thermal, *tip_surface)
    if not (opening.sound and tube.sound):
        return None
    if wall_cm > radius_cm:
        tube.error(cards.WALL, f"WALL is {wall_cm:g}; it cannot exceed the tube's radius, {radius_cm:g} cm")
    elif (turn := abs(boom.curvature_per_m(heat_flux_w_m2)) * length) > MOST_BEND_RAD:
        tube.error(
            cards.ALPHA,
            f"the sun would bend this boom through {math.degrees(turn):.0f} degrees, and the limit is "
            f"{math.degrees(MOST_BEND_RAD):.0f}; check ALPHA, COND, WALL and ABSORB",
        )
    return boom


def _check_size(flight: Flight, limits: CardValues, length: Place) -> None:
    """`length` is where the length of the run was given."""
    duration, boom, orbit = flight.controls.duration_s, flight.satellite.boom, flight.environment.orbit
    bends = boom and flight.environment.heat_flux_w_m2
    rows = duration / flight.controls.interval_s
    sizes = (
        (limits.place(cards.DTPR), rows, MOST_ROWS, "rows; lengthen DTPR or shorten the run"),
        (length, round(duration / orbit.period_s), cards.MOST_ORBITS, "orbits"),
        (length, duration * _fastest_rad_s(flight) / math.tau, MOST_TURNS, "turns or swings"),
        (length, duration / spacing_s(orbit), MOST_FIELD_POINTS, "field points"),
        (length, duration / boom.lag_s if boom and bends else 0, MOST_TIME_CONSTANTS, "times TAU"),
    )
    for place, size, limit, what in sizes:
        if size > limit:
            message = f"the run comes to {size:,.0f}, past the limit of {limit:,} {what}"
            limits.problems.error(place, message, kind=Kind.PAST_LIMIT)


def _fastest_rad_s(flight: Flight) -> float:
    """The first spin, or the swing about the field."""
    swing = 0.0
    if flight.environment.magnetic_torque:
        swing = fastest_swing_rad_s(flight.satellite, sum(it.rods.moment_am2_per_kg for it in flight.mounted))
    return max(math.radians(math.hypot(*flight.start.rate_deg_s)), swing)
