import math

import pytest
from scipy import constants

from magdeck.decks import registry
from magdeck.decks.units import NANOTESLA, UnitError, is_unit, parse_value, split_unit


@pytest.mark.parametrize(
    ("text", "wanted", "expected"),
    [
        ("0.25 m", "in", 0.25 / constants.inch),
        ("25MM", "cm", 2.5),
        ('48"', "ft", 4),
        ("0.96 A/m", "Oe", 0.96 * 4 * math.pi / 1000),
        ("1 mT", "Oe", 10),
        ("1.5 T", "kG", 15),
        ("15 KG", "gauss", 15000),
        ("15 KG", "slug", 15 / constants.slug),
        ("2 µT", "gamma", 2000),
        ("3 milligauss", "gamma", 300),
        ("1 Am²", "gauss-cm^3", 1000),
        ("500 pole-cm", "A-m^2", 0.5),
        ("500 gauss cm3", "A-m^2", 0.5),
        ("1 A·m^3", "gauss-cm^4", 1e5),
        ("20 °C", "°R", constants.convert_temperature(20, "C", "R")),
        ("70 deg F", "°R", 529.67),
        ("1e-5/°F", "1/K", 1.8e-5),
        ("0.1 1/deg", "1/rad", 18 / math.pi),
        ("1 rpm", "deg/s", 6),
        ("90°", "rad", math.pi / 2),
        ("1 kPa", "lbf/ft²", 1000 * constants.foot**2 / constants.lbf),
        ("8960 kg/m³", "lb/in³", 8960 * constants.inch**3 / constants.pound),
        ("500 lb", "lbf", 500),
        ("1 N m/Oe/kG", "ft-lb/Oe/kG", 1 / constants.lbf / constants.foot),
        ("1.7e-8 Ω m", "microhm-cm", 1.7),
        ("1.7 microhm-cm", "µohm·in", 1.7 / 2.54),
        ("1 W/(cm K)", "W/m/K", 100),
        ("100 knots", "ft/s", 100 * constants.knot / constants.foot),
        ("2 MA", "A", 2e6),
        ("1 orbit", "orbits", 1),
        ("1.5D3", "in", 1500),
    ],
)
def test_values_convert(text, wanted, expected):
    assert parse_value(text, wanted) == pytest.approx(expected, rel=1e-12)


def test_decimal_conversions_are_exact():
    assert parse_value("0.254 m", "in") == 10
    assert NANOTESLA["mG"] == 100


@pytest.mark.parametrize(
    ("text", "wanted", "cause"),
    [
        ("5 kg", "in", "cannot be converted"),
        ("5 kg", "kG", "cannot be converted"),
        ("5 A/m", "kG", "cannot be converted"),
        ("5 m", "", "a plain number"),
        ("5 days", "orbits", "cannot be converted"),
        ("5 ma", "A", "more than one"),
        ("5 furlongs", "in", "not a unit"),
        ("5 m/", "in", "not a unit"),
        ("1/3", "", "not a unit"),
        ("m", "in", "not a number"),
        ("1e308 km", "in", "too large"),
    ],
)
def test_what_is_refused(text, wanted, cause):
    with pytest.raises(UnitError, match=cause):
        parse_value(text, wanted)


def test_an_exponent_is_no_unit():
    assert split_unit("1.5E 03") == ("1.5E 03", "")
    assert split_unit("1.5e3m") == ("1.5e3", "m")


def test_every_declared_unit_is_in_the_table():
    layouts = [layout for program in registry.all_programs() for layout in program.layouts]
    declared = {field.unit for layout in layouts for field in (*layout.fields, *layout.each)}
    # These have no fixed size.
    assert {unit for unit in declared if not is_unit(unit)} <= {"", "orbits", "tape units", "gauss-cm^(NN+2)"}
