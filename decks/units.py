"""The one table of units, for typed values, `--set` and the headings of a CSV.

A unit is a product of the table's symbols, such as `slug·ft²` or `W/m/K`. All that follows a slash divides.
"""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import product
from typing import NamedTuple

from .fortran.formats import Slot
from .fortran.numerals import read_number

_BASES = ("m", "kg", "s", "A", "K", "rad")
_PI = Fraction(math.pi)

# Each symbol: its size, in a unit made of other symbols, and its names. A name's plural in s is implied.
_TABLE: dict[str, tuple[Fraction | str, str, str]] = {
    "m": ("1", "m", "metre meter"),
    "in": ("0.0254", "m", "inch inches"),
    "ft": ("12", "in", "foot feet"),
    "yd": ("3", "ft", "yard"),
    "mi": ("5280", "ft", "mile"),
    "nmi": ("1852", "m", ""),
    "g": ("0.001", "kg", "gram"),
    "lbm": ("0.45359237", "kg", ""),
    "slug": ("1", "lbf s^2/ft", "slug"),
    "s": ("1", "s", "second sec"),
    "min": ("60", "s", "minute min"),
    "h": ("60", "min", "hour hr"),
    "day": ("24", "h", "day"),
    "rad": ("1", "rad", "radian"),
    "deg": (_PI / 180, "rad", "degree deg"),
    "arcmin": (Fraction(1, 60), "deg", ""),
    "rev": ("360", "deg", "revolution"),
    "rpm": ("1", "rev/min", ""),
    "K": ("1", "K", "kelvin"),
    "degC": ("1", "K", "celsius"),
    "degR": (Fraction(5, 9), "K", "rankine"),
    "degF": ("1", "degR", "fahrenheit"),
    "kn": ("1", "nmi/h", "knot kt"),
    "mph": ("1", "mi/h", ""),
    "N": ("1", "kg m/s^2", "newton"),
    "dyn": ("1e-5", "N", "dyne"),
    "lbf": ("9.80665", "lbm m/s^2", ""),
    "kgf": ("9.80665", "N", ""),
    "Pa": ("1", "N/m^2", "pascal"),
    "bar": ("1e5", "Pa", ""),
    "psi": ("1", "lbf/in^2", ""),
    "psf": ("1", "lbf/ft^2", ""),
    "J": ("1", "N m", "joule"),
    "W": ("1", "J/s", "watt"),
    "A": ("1", "A", "ampere amp"),
    "V": ("1", "W/A", "volt"),
    "ohm": ("1", "V/A", "ohm"),
    "H": ("1", "ohm s", "henry"),
    "T": ("1", "N/A/m", "tesla"),
    "G": ("1e-4", "T", "gauss gs"),
    "gamma": ("1e-9", "T", "gamma"),
    "Oe": (250 / _PI, "A/m", "oersted"),
    "emu": ("0.001", "A m^2", ""),
    "pole": ("0.1", "A m", "pole"),
}
# Each prefix: its power of ten, its name, and the symbols that take it.
_PREFIXES = {
    "p": (-12, "pico", "T"),
    "n": (-9, "nano", "T"),
    "u": (-6, "micro", "m s A T G H N Pa ohm"),
    "m": (-3, "milli", "m s A T G H N Oe rad ohm"),
    "c": (-2, "centi", "m"),
    "k": (3, "kilo", "m g A G N Pa W Oe"),
    "M": (6, "mega", "A Pa W"),
}
_ZEROS_KELVIN = {"degC": Fraction("273.15"), "degF": Fraction("459.67") * 5 / 9}
# Old reports write a pound of mass and a pound of force alike.
_OTHER_SYMBOLS = {
    **dict.fromkeys(("lb", "lbs", "pound", "pounds"), ("lbm", "lbf")),
    **{letter: (f"deg{letter}",) for letter in "CFR"},
    "d": ("day",),
    "Am": ("A m",),
    "mAm": ("mA m",),
}
_SIGNS = str.maketrans({"μ": "u", "γ": "gamma", "°": "deg", "Ω": "ohm", '"': "in", "\u2212": "-"})
_FACTOR = re.compile(r"([A-Za-z]+)(?:\^?(-?[0-9]))?(?:[ ·⋅*.-]+|\Z)")
_MEASURE = re.compile(
    r"([+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[EeDd][+-]?[0-9]+)?) *((?:[^\W\d]|[°º\"/]|1/).*)"
)
_MOST_FACTORS = 6


class UnitError(ValueError):
    """A unit is unknown, or measures something else; the message says which."""


class _Unit(NamedTuple):
    """`size` is in SI units, `powers` are those of the bases, and `zero` is where a scale of heat starts."""

    size: Fraction = Fraction(1)
    powers: tuple[int, ...] = (0,) * len(_BASES)
    zero: Fraction = Fraction(0)

    def times(self, other: _Unit, power: int = 1) -> _Unit:
        powers = tuple(mine + power * its for mine, its in zip(self.powers, other.powers, strict=True))
        return _Unit(self.size * other.size**power, powers)


def _spellings() -> dict[str, str]:
    names = {symbol: row[2].split() for symbol, row in _TABLE.items()}
    for prefix, (_, word, symbols) in _PREFIXES.items():
        for symbol in symbols.split():
            names[prefix + symbol] = [start + name for start in (word, prefix) for name in names[symbol]]
    found = {name + plural: symbol for symbol in names for name in names[symbol] for plural in ("", "s")}
    odd = {"microt": "uT", "mut": "uT", "microhm": "uohm", "aperm": "A/m", "apm": "A/m", "kaperm": "kA/m"}
    return found | odd


# Units written as one word, in lower case, each with its symbol: "milligauss" gives "mG".
SPELLINGS = _spellings()
_PREFIXED = {
    prefix + symbol: (Fraction(10) ** power, symbol)
    for prefix, (power, _, symbols) in _PREFIXES.items()
    for symbol in symbols.split()
}


def convert(value: float, unit: str, wanted: str) -> float:
    """A value in `unit`, as one in `wanted`. Raises UnitError.

    A flux density serves for a field strength, as in air: 1 mT is 10 Oe. A moment may be given as
    the field that it makes times a length cubed: 1 A·m² is 1000 gauss-cm³.
    """
    if unit == wanted or (not _readings(wanted) and wanted.lower() in (unit.lower(), f"{unit.lower()}s")):
        return value
    if not _readings(unit):
        raise UnitError(f"'{unit}' is not a unit that is known")
    exact = Fraction(repr(float(value)))
    results = {
        (exact * given.size + given.zero - target.zero) / target.size
        for reading, target in product(_readings(unit), _readings(wanted))
        for given in _equivalents(reading, target)
        if given.powers == target.powers
    }
    if not results:
        raise UnitError(f"{unit} cannot be converted to {wanted or 'a plain number'}")
    if len(results) > 1:
        raise UnitError(f"'{unit}' could be more than one unit; mind its capitals")
    try:
        return float(results.pop())
    except OverflowError:
        raise UnitError(f"{value:g} {unit} is too large") from None


def sizes(wanted: str, *units: str) -> dict[str, float]:
    """The size of each of the `units`, in `wanted`."""
    return {unit: convert(1.0, unit, wanted) for unit in units}


def split_unit(text: str) -> tuple[str, str]:
    """`0.25 m` as its number and its unit. Any other text comes back whole, with no unit."""
    text = text.strip().replace("\u2212", "-")
    match = _MEASURE.fullmatch(text)
    if not match or read_number(text, Slot("F", 0, len(text))) is not None:
        return text, ""
    return match[1], match[2]


def parse_value(text: str, wanted: str) -> float:
    """`0.25 m`, or a bare number, as a value in `wanted`. Raises UnitError."""
    digits, unit = split_unit(text)
    value = read_number(digits, Slot("F", 0, len(digits)))
    if value is None:
        raise UnitError(f"'{text.strip()}' is not a number, or a number and a unit")
    return convert(value, unit, wanted) if unit else value


def is_unit(text: str) -> bool:
    return bool(_readings(text))


def _equivalents(given: _Unit, target: _Unit) -> Iterator[_Unit]:
    yield given
    henry_per_metre = _readings("H/m")[0]
    # µ0/4π, which is 1 in the Gaussian system.
    gaussian = henry_per_metre._replace(size=Fraction(1, 10**7))
    if target.powers == _symbol("Oe").powers:
        yield given.times(gaussian._replace(size=gaussian.size * 4 * _PI), -1)
    elif _is_moment(target):
        yield given.times(gaussian, -1)
    elif _is_moment(given):
        yield given.times(gaussian)


def _is_moment(unit: _Unit) -> bool:
    """A·m² for a dipole, A·m³ for a quadrupole, and so on."""
    return unit.powers[0] >= 2 and unit.powers[1:] == _symbol("A").powers[1:]


@cache
def _symbol(symbol: str) -> _Unit:
    if symbol in _BASES:
        return _Unit(powers=tuple(int(base == symbol) for base in _BASES))
    size, made_of = _PREFIXED.get(symbol) or _TABLE.get(symbol, ("1", symbol))[:2]
    unit = _readings(made_of)[0]
    return _Unit(Fraction(size) * unit.size, unit.powers)


def _symbols_for(word: str) -> tuple[str, ...]:
    """Capitals count only where a word is a symbol as it stands: `kg` is never `kG`, but `KG` is either."""
    if word in _TABLE or word in _PREFIXED:
        return (word,)
    folded = word.lower()
    found = [symbol for symbol in (*_TABLE, *_PREFIXED) if symbol.lower() == folded]
    found += [it for other, symbols in _OTHER_SYMBOLS.items() if other.lower() == folded for it in symbols]
    return (*found, SPELLINGS[folded]) if folded in SPELLINGS else tuple(found)


@cache
def _readings(text: str) -> tuple[_Unit, ...]:
    """All that a unit's text may mean; nothing if it is not understood."""
    text = unicodedata.normalize("NFKC", text.replace("º", "°")).translate(_SIGNS)
    text = re.sub(r"(?i)\bdeg(?:rees?)? (?=[cfrk]\b)", "deg", text).replace("degK", "K")
    above, *below = re.sub(r"(?i) per ", "/", text).split("/")
    factors: list[tuple[str, int]] = []
    for index, part in enumerate([above, *below]):
        part = part.strip(" ()")
        if not index and below and part in ("", "1"):
            continue
        if not part or _FACTOR.sub("", part):
            return ()
        factors += [(word, int(power or 1) * (-1 if index else 1)) for word, power in _FACTOR.findall(part)]
    if len(factors) > _MOST_FACTORS:
        return ()
    readings = []
    for symbols in product(*(_symbols_for(word) for word, _ in factors)):
        unit = _Unit()
        for symbol, (_, power) in zip(symbols, factors, strict=True):
            # The power of `Am²` belongs to the metre alone.
            *first, last = symbol.split()
            for each, times in (*((it, 1 if power > 0 else -1) for it in first), (last, power)):
                unit = unit.times(_symbol(each), times)
        is_alone = len(factors) == 1 and factors[0][1] == 1
        readings.append(unit._replace(zero=_ZEROS_KELVIN.get(symbols[0], unit.zero)) if is_alone else unit)
    return tuple(readings)


DEGREES = sizes("deg", "deg", "rad")
METRES = sizes("m", "m", "cm", "mm", "in", "ft")
NANOTESLA = sizes("nT", "nT", "uT", "gamma", "mG", "pT", "mT", "G", "T")
