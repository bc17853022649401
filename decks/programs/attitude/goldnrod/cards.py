"""GOLD-N-ROD's cards. The sets and what they hold are those of section 4.1.1; the columns are ours."""

from __future__ import annotations

from ....cards.groups import Block, Extra
from ....cards.layout import Field, Layout, Usual
from ..cards import TITLE_CARD, zero_or
from ..material import cards as material
from ..rod_set import RODD, RODL, RODS

MOST_ORBITS = 20_000
MOST_SETS = 24
IGRF, DIPOLE, UNIFORM = 1, 2, 3


def _angle(name: str, meaning: str) -> Field:
    return Field(name, meaning, "deg", low=-360, high=360)


def _share(name: str, meaning: str) -> Field:
    return Field(name, meaning, low=0, high=1)


def _triple(
    name: str, meaning: str, unit: str, low: float, high: float, usual: Usual | None = None
) -> tuple[Field, ...]:
    return tuple(
        Field(name.format(axis), meaning.format(axis), unit, low=low, high=high, usual=usual)
        for axis in "XYZ"
    )


PSOL = Field(
    "PSOL",
    "solar pressure (4.56E-6); 0 leaves out its torque",
    "Pa",
    low=0,
    high=1e-3,
    usual=Usual(4e-6, 1e-5, ("dyn/cm^2", "psf")),
)
QSOL = Field(
    "QSOL",
    "solar heat flux (1361); 0 leaves out thermal bending",
    "W/m^2",
    low=0,
    high=1e5,
    usual=Usual(1200, 1500, ("kW/m^2", "W/cm^2")),
)
IGRAV = Field("IGRAV", "gravity-gradient torque: 1 on, 0 off", choices=(0, 1))
IMAG = Field("IMAG", "magnetic torques: 1 on, 0 off", choices=(0, 1))
CONSTANTS = Layout("set 1, Earth constants", "(2F10.0,2I5)", (PSOL, QSOL, IGRAV, IMAG))

RA = Field("RA", "apogee, from the Earth's centre", "km", low=6400, high=500_000)
RP = Field("RP", "perigee, from the Earth's centre", "km", low=6400, high=500_000)
ORBIT = Layout(
    "set 2, orbit",
    "(7F10.0)",
    (
        RA,
        RP,
        Field("INCL", "inclination", "deg", low=0, high=180),
        _angle("NODE", "right ascension of the ascending node, from the customary equinox"),
        Field("NODOT", "precession of the node, eastward", "deg/day", low=-30, high=30),
        _angle("ARGP", "angle from the node to perigee"),
        _angle("ANOM", "angle from perigee to the satellite at the start"),
    ),
)
YEAR = Field("YEAR", "year of the start", low=1900, high=2200)
MONTH = Field("MONTH", "month", low=1, high=12)
DAY = Field("DAY", "day of the month", low=1, high=31)
GMT = Field("GMT", "Greenwich mean time", "h", low=0, below=24)
DATE = Layout("set 2, date", "(3I5,F10.0)", (YEAR, MONTH, DAY, GMT))

BODY = Layout(
    "set 3, central body",
    "(3F10.0)",
    (
        Field("MB", "mass", "kg", low=1e-3, high=1e7),
        Field("RB", "radius, as a sphere", "m", low=0, high=100),
        _share("REFB", "diffuse reflectance"),
    ),
)
MOMENTS = _triple("I{0}{0}", "moment of inertia about {}, without the boom", "kg-m^2", 1e-7, 1e10)
PRODUCTS = tuple(
    Field(
        f"P{pair}", f"product of inertia, the integral of {pair.lower()} dm", "kg-m^2", low=-1e10, high=1e10
    )
    for pair in ("XY", "XZ", "YZ")
)
INERTIA = Layout("set 3, inertia", "(6F10.0)", (*MOMENTS, *PRODUCTS))

MODEL = Field("MODEL", "1: IGRF for the date; 2: tilted dipole; 3: uniform", choices=(IGRF, DIPOLE, UNIFORM))
FIELD_MODEL = Layout("set 4, field model", "(I5)", (MODEL,))
DIPOLE_CARD = Layout(
    "set 4, dipole",
    "(3F10.0)",
    (
        Field(
            "H0",
            "field on the magnetic equator at the ground (0.30)",
            "Oe",
            low=0,
            high=100,
            usual=Usual(0.2, 0.7, ("uT", "A/m", "T")),
        ),
        Field("COLAT", "colatitude of the northern pole (9.2)", "deg", low=0, high=180),
        _angle("ELONG", "its east longitude (-72.8)"),
    ),
    when="if MODEL is 2",
)
UNIFORM_CARD = Layout(
    "set 4, uniform field",
    "(3F10.0)",
    _triple("H{}", "field along inertial {}", "Oe", -100, 100, Usual(0, 5, ("uT", "A/m"))),
    when="if MODEL is 3",
)

BOOML = Field("BOOML", "length of the boom, along +X; 0 for none", "m", rule=zero_or(0.01, 1000))
MU = Field("MU", "its mass per length", "kg/m", low=0, high=1000)
BOOM = Layout("set 5, boom", "(2F10.0)", (BOOML, MU))
BOOMR = Field("BOOMR", "radius of the tube", "cm", low=0.01, high=100, usual=Usual(0.1, 20, ("m",)))
WALL = Field("WALL", "thickness of its wall", "cm", low=1e-4, high=100)
ALPHA = Field("ALPHA", "linear expansion", "1/K", low=-1e-3, high=1e-3)
TAU = Field("TAU", "time constant of the bending", "s", low=0.1, high=1e5)
TUBE = Layout(
    "set 5, tube",
    "(6F10.0)",
    (
        BOOMR,
        WALL,
        Field("COND", "thermal conductivity", "W/m/K", low=0.01, high=1e4),
        ALPHA,
        _share("ABSORB", "absorptance"),
        TAU,
    ),
    when="if there is a boom",
)
TIP = Layout(
    "set 5, tip mass",
    "(3F10.0)",
    (
        Field("MT", "mass", "kg", low=0, high=1e6),
        Field("RT", "radius", "m", low=0, high=100),
        _share("REFT", "diffuse reflectance"),
    ),
    when="if there is a boom",
)

MAGNET = Layout(
    "set 6, fixed moment", "(3F10.0)", _triple("HC{}", "fixed moment along {}", "A-m^2", -1e5, 1e5)
)

EULER_ANGLES = (
    _angle("THETA1", "first Euler angle, about the vertical"),
    _angle("THETA2", "second Euler angle, from the vertical to X"),
    _angle("THETA3", "third Euler angle, about X"),
)
RATES = _triple("W{}", "rate about body {}", "deg/s", -3600, 3600)
IREL = Field("IREL", "0: the rates are inertial; 1: relative to the orbital frame", choices=(0, 1))
START = Layout("set 7, initial conditions", "(6F10.0,I5)", (*EULER_ANGLES, *RATES, IREL))

TOL = Field("TOL", "tolerable error of a step (1.0E-9)", low=1e-13, high=1e-5)
DT0 = Field("DT0", "first step", "s", above=0, high=1e5)
DTPR = Field("DTPR", "print interval", "s", low=1e-3, high=1e9)
STOP = Field("STOP", "length of the run", "orbits", low=1e-6, high=MOST_ORBITS)
SETTLE = Field("SETTLE", "swing below which the satellite has settled", "deg", above=0, high=180)
IREF = Field(
    "IREF",
    "the swing is of 1: X from the vertical; 2: the fixed moment (or X) from the field",
    choices=(1, 2),
)
CONTROLS = Layout("set 8, integration and print", "(5F10.0,I5)", (TOL, DT0, DTPR, STOP, SETTLE, IREF))

NSETS = Field("NSETS", "further sets of rods", low=0, high=MOST_SETS)
SET_COUNT = Layout("further rods", "(I5)", (NSETS,), when="optional, at the end of the deck")
NRODS = Field("NRODS", "parallel rods in the set", low=1, high=1000)
DIRECTION = _triple("U{}", "their direction, of any length: its part along {}", "", -1e6, 1e6)
ROD_SET = Layout(
    "set of rods", "(I5,5F10.0)", (NRODS, RODL, RODD, *DIRECTION), when="NSETS times, each with its material"
)

LAYOUTS = (
    *(TITLE_CARD, CONSTANTS, ORBIT, DATE, BODY, INERTIA, FIELD_MODEL, DIPOLE_CARD, UNIFORM_CARD),
    *(BOOM, TUBE, TIP, MAGNET, RODS, START, CONTROLS, *material.LAYOUTS, SET_COUNT, ROD_SET),
)
GROUPS = (Block("set of rods", NSETS, (ROD_SET, *material.LAYOUTS)), Extra("boom", BOOML, (TUBE, TIP)))
