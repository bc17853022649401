"""What a CSV's headings say: `Radius (m)`, `bx_nT`, `Probe 2 Bz [µT]`."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from itertools import pairwise

from ..units import DEGREES as DEGREES
from ..units import METRES as METRES
from ..units import NANOTESLA as NANOTESLA
from ..units import SPELLINGS

# A heading is read in lower case, and without the signs between its words.
_SYMBOLS = {spelling: symbol.lower().replace("/", "") for spelling, symbol in SPELLINGS.items()}
_SIGNS = str.maketrans(
    {"μ": "u", "γ": " gamma ", "°": " deg ", "θ": " theta ", "φ": " phi ", "\u03c3": " sigma "}
)
_TOKEN = re.compile(r"[0-9]+(?:[.,][0-9]+)?|[^\W0-9_]+")
_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_FILLERS = frozenset({"probe", "sensor", "magnetometer", "mag", "field", "no", "number", "id", "at", "of"})
# Beside a unit, these would change its size.
_PREFIXES = frozenset(
    {"pico", "nano", "micro", "milli", "centi", "kilo", "mega", "mu", "k"}
    | {"per", "div", "tenths", "tens", "hundreds", "thousands", "pp"}
)
# A column with one of these says how good another column is.
_STATISTICS = frozenset(
    {"sd", "std", "stdev", "stddev", "stderr", "deviation", "sigma", "var", "variance", "noise", "rms"}
    | {"err", "error", "errors", "unc", "uncert", "uncertainty", "tol", "tolerance", "accuracy", "residual"}
)
_PLUS_OR_MINUS = re.compile(r"(?:±|\+/?-)(?! *\.?[0-9])")
_FLAWS = (
    # The ? that an export leaves for µ, and any other sign that does not merely part words.
    r"""[^\w\s()\[\]{}/,.:=@#+'"\u2013\u2014-]""",
    # Other stand-ins for µ: `(_T)`, `B..T.`, `B u00b5T`.
    r"""(?:(?<=[(\[{])[_./:=@#'"-]+ *|[_.]{2,}|[0-9#@'"])(?=[tg](?![^\W_]))""",
    # A change of sign: `-Bx`, `(-nT)`, `Bz- (nT)`.
    r"^-|(?<![^\s(\[{])-(?=[^\W\d]|[)\]}])|(?<=[^\W\d])-(?= *(?:[(\[{]|\Z))",
    # A factor: `1e-9 T`, `0.1 nT`, `Bx/10`, `1/r`; but `Bx / 0.5 m` gives a radius.
    r"(?<![^\W_])(?:[0-9.]+e[+-]?|e-)[0-9]+",
    r"(?<![\w.,])(?:0?[.,][0-9]+|10+)(?= ?[pnum]?[tg]\b)",
    r"/ *[0-9]+(?![0-9.,]| *(?:[cm]?m|in|ft)\b)|^1/",
    # A field per something: `nT/V`.
    r"(?<![^\W_])[pnum]?[tg]/[^\W\d]+",
)
_FLAW = re.compile("|".join(_FLAWS))
_POWERS = str.maketrans(dict.fromkeys("²³", "^"))
_PRODUCT_SIGNS = re.compile(r"[ ^*.·⋅-](?![0-9]*\Z)|\^")
_LONGEST_HEADING = 100


@dataclass(frozen=True, eq=False)
class Quantity:
    """What a column may hold. It is headed by its `name` or one of its `other_names`, in any letter case.

    `units` gives the size of each unit that a heading may state; with none, the cells have no unit.
    If it is `tagged`, there may be several such columns, told apart by a number or word: `Bx2 (nT)`.
    `loose_names` have other meanings too: they count only with a unit, and if no column has a proper name.
    """

    name: str
    other_names: tuple[str, ...] = ()
    units: Mapping[str, float] = field(default_factory=dict)
    tagged: bool = False
    loose_names: tuple[str, ...] = ()

    @property
    def example(self) -> str:
        return f"{self.name} ({next(iter(self.units))})" if self.units else self.name

    @cached_property
    def spellings(self) -> frozenset[str]:
        return frozenset("".join(words_of(name)) for name in (self.name, *self.other_names))

    @cached_property
    def _units_by_symbol(self) -> dict[str, str]:
        return {"".join(words_of(unit)): unit for unit in self.units}

    def unit_in(self, words: Sequence[str]) -> str:
        """The key of `units` that the words spell, or nothing."""
        joined = "".join(words)
        return self._units_by_symbol.get(joined) or self._units_by_symbol.get(_SYMBOLS.get(joined, ""), "")

    def unit_of(self, text: str) -> str:
        """Like `unit_in`, for a text that holds the unit and nothing else."""
        return "" if self.flaw_in(f"({text.strip('()[]{}')})") else self.unit_in(words_of(text))

    def flaw_in(self, text: str) -> str:
        """The signs in a product or power that is one of the units, such as `(A·m²)`, are no flaw."""
        products = {
            _product(unit) for unit in self.units if _PRODUCT_SIGNS.search(unit) or unit[-1].isdigit()
        }
        return flaw_in(_BRACKETS.sub(lambda it: "" if _product(it[1]) in products else it[0], text))


@dataclass(frozen=True)
class Heading:
    """`unit` is a key of the quantity's units, or empty. `tag` holds the words that are left over.

    `flaw` is a part that was not understood, and may change the size or sign of the numbers.
    """

    quantity: Quantity
    unit: str
    tag: tuple[str, ...]
    flaw: str = ""
    is_loose: bool = False


def _folded(text: str) -> str:
    return unicodedata.normalize("NFKC", text.replace("º", "°")).casefold().translate(_SIGNS)


def _product(unit: str) -> str:
    return _PRODUCT_SIGNS.sub("", _folded(unit.strip()))


def flaw_in(text: str) -> str:
    """The first sign or factor in a heading that reading only its words would lose."""
    found = _FLAW.search(_folded(text.translate(_POWERS)).lstrip("#% "))
    return found[0] if found else ""


def words_of(text: str) -> list[str]:
    """The words and numbers of a text, in lower case, with signs such as µ and ° spelt out."""
    return _TOKEN.findall(_folded(text))


def read_heading(text: str, quantities: Sequence[Quantity]) -> Heading | None:
    """The first of the quantities that the text names, preferring one whose unit it gives too."""
    return _heading(text, tuple(quantities)) if len(text) <= _LONGEST_HEADING else None


# To tell what a file is, each program looks through its top lines, and more than once.
@lru_cache(maxsize=20_000)
def _heading(text: str, quantities: tuple[Quantity, ...]) -> Heading | None:
    text = _PLUS_OR_MINUS.sub(" error ", text)
    words = words_of(_BRACKETS.sub(" ", text))
    bracketed = [words_of(inside) for inside in _BRACKETS.findall(text)]
    spelt = [(run, "".join(words[slice(*run)])) for run in _runs(words)]
    names = {name for _, name in spelt}
    named = [
        it for it in quantities if not (names.isdisjoint(it.spellings) and names.isdisjoint(it.loose_names))
    ]
    found = [heading for quantity in named if (heading := _as_quantity(quantity, words, spelt, bracketed))]
    best = min(found, key=lambda heading: (not heading.unit, heading.is_loose), default=None)
    if best is None or _STATISTICS.intersection(best.tag):
        return None
    return replace(best, flaw=best.quantity.flaw_in(text) or best.flaw)


def tag_of(words: Sequence[str]) -> tuple[str, ...]:
    return tuple(word for word in words if word not in _FILLERS)


def _runs(words: Sequence[str]) -> list[tuple[int, int]]:
    """Every stretch of up to four words, the longest first."""
    return [(start, start + size) for size in (4, 3, 2, 1) for start in range(len(words) - size + 1)]


def _as_quantity(
    quantity: Quantity, words: list[str], spelt: list[tuple[tuple[int, int], str]], bracketed: list[list[str]]
) -> Heading | None:
    proper = next((run for run, name in spelt if name in quantity.spellings), None)
    named = proper or next((run for run, name in spelt if name in quantity.loose_names), None)
    if named is None:
        return None
    before, after = words[: named[0]], words[named[1] :]
    # A bracket is a unit only as a whole, so that `B (0.1 T)` is never read as tesla.
    units = [unit for inside in bracketed if (unit := quantity.unit_in(inside))]
    others = [word for inside in bracketed if not quantity.unit_in(inside) for word in inside]
    if not units:
        runs = [run for run in _runs(after) if quantity.unit_in(after[slice(*run)])]
        if runs:
            start, end = max(runs, key=lambda run: (run[1], -run[0]))
            units = [quantity.unit_in(after[start:end])]
            after = after[: start - (after[start - 1 : start] == ["in"])] + after[end:]
    rest = tag_of([word for word in before + after if word not in quantity.spellings])
    tag = rest + tag_of(others)
    flaw = _factor_in(quantity, before + after + others)
    if len(set(units)) == 1:
        return Heading(quantity, units[0], tag, flaw, is_loose=not proper)
    # With no unit to confirm it, a name among other words is most likely something else.
    is_bare = not rest or (bool(quantity.units) and all(len(word) <= 3 for word in rest))
    is_statistic = any(_STATISTICS.issuperset(inside) for inside in bracketed if inside)
    return Heading(quantity, "", rest, flaw) if proper and is_bare and not is_statistic else None


def _factor_in(quantity: Quantity, words: list[str]) -> str:
    """A number may tell tagged columns apart, but not after `x` or `times`."""
    for previous, word in pairwise(["", *words]):
        if word[0].isdigit() and previous in ("x", "times"):
            return f"{previous} {word}"
        if word in _PREFIXES or (word[0].isdigit() and not quantity.tagged):
            return word
    return ""
