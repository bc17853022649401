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
from .....core.attitude.inertia import (
    fastest_swing_rad_s,
    inertia_tensor,
    obeys_triangle_rule,
    principal_moments,
)
from .....core.attitude.track import spacing_s
from .....core.attitude.vectors import as_vector
from ....cards.deck_reader import DeckReader
from ....cards.field_map import CannotFollowError, CardValues
from ....problems import Kind, Place
from ..cards import read_title
from ..material import DataSheet, Material, read_material
from ..rod_set import KEEP_UNSOUND, NROD, RODS, RodSet, rod_set_of
from . import cards

MOST_ROWS = 200_000
MOST_TURNS = 2_000_000
MOST_FIELD_POINTS = 5_000_000
MOST_TIME_CONSTANTS = 200_000_000


@dataclass(frozen=True)
class Flight:
    """The `satellite` has no damper yet: `rods` and `material` give it. `place` is the card of set 8."""

    title: str
    satellite: Satellite
    environment: Environment
    start: Start
    controls: Controls
    rods: RodSet | None
    material: Material | DataSheet | None
    place: Place


def read_flight(reader: DeckReader) -> Flight | None:
    """None after an error."""
    reader.options.get(KEEP_UNSOUND)
    title = read_title(reader)
    constants = reader.read(cards.CONSTANTS)
    ellipse, date = reader.read(cards.ORBIT), reader.read(cards.DATE)
    orbit = _orbit(ellipse, date)
    body = _body(reader.read(cards.BODY), reader.read(cards.INERTIA))
    field = _read_field(reader, orbit, date)
    boom = _read_boom(reader, constants.real(cards.QSOL))
    magnet = as_vector(reader.read(cards.MAGNET).reals())
    rod_card = reader.read(RODS)
    rods = rod_set_of(rod_card) if rod_card.integer(NROD) else None
    start, limits = reader.read(cards.START), reader.read(cards.CONTROLS)
    rod = rods.rod if rods else None
    material = read_material(reader, rod, needs_tip=False) if rod_card.count(NROD) else None
    if reader.problems.error_count or orbit is None:
        return None

    pressure, heat_flux, gravity, magnetic = constants.reals().tolist()
    tolerance, first_step, interval, orbits, settled, target = limits.reals().tolist()
    flight = Flight(
        title,
        Satellite(body, boom, None, magnet),
        Environment(orbit, field, pressure, heat_flux, bool(gravity), bool(magnetic)),
        Start(as_vector(start.reals()), as_vector(start.reals()[3:]), bool(start.integer(cards.IREL))),
        Controls(
            orbits * orbit.period_s,
            interval,
            tolerance,
            first_step,
            "field" if target == 2 else "vertical",
            settled,
        ),
        rods,
        material,
        limits.place(cards.STOP),
    )
    _check_size(flight, limits)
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


def _read_field(reader: DeckReader, orbit: Orbit | None, date: CardValues) -> FieldModel:
    model = reader.read(cards.FIELD_MODEL).count(cards.MODEL)
    if model == cards.DIPOLE:
        return TiltedDipole(*reader.read(cards.DIPOLE_CARD).reals().tolist())
    if model == cards.UNIFORM:
        return UniformField(as_vector(reader.read(cards.UNIFORM_CARD).reals()))
    if orbit and orbit.epoch > IGRF_DATES[1]:
        date.error(cards.YEAR, "the IGRF ends on 1 January 2030; for a later date use the dipole, MODEL = 2")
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


def _check_size(flight: Flight, limits: CardValues) -> None:
    duration, boom = flight.controls.duration_s, flight.satellite.boom
    bends = boom and flight.environment.heat_flux_w_m2
    sizes = (
        (cards.DTPR, duration / flight.controls.interval_s, MOST_ROWS, "rows; lengthen DTPR or shorten STOP"),
        (cards.STOP, duration * _fastest_rad_s(flight) / math.tau, MOST_TURNS, "turns or swings"),
        (cards.STOP, duration / spacing_s(flight.environment.orbit), MOST_FIELD_POINTS, "field points"),
        (cards.STOP, duration / boom.lag_s if boom and bends else 0, MOST_TIME_CONSTANTS, "times TAU"),
    )
    for field, size, limit, what in sizes:
        if size > limit:
            limits.error(
                field,
                f"the run comes to {size:,.0f}, past the limit of {limit:,} {what}",
                kind=Kind.PAST_LIMIT,
            )


def _fastest_rad_s(flight: Flight) -> float:
    """The first spin, or the swing about the field."""
    swing = 0.0
    if flight.environment.magnetic_torque:
        swing = fastest_swing_rad_s(flight.satellite, flight.rods.moment_am2_per_kg if flight.rods else 0)
    return max(math.radians(math.hypot(*flight.start.rate_deg_s)), swing)
