"""The values that a sweep gives one field or option: `60,96,120`, `1m:3m:5`, `1e-3:1:4:log`."""

from __future__ import annotations

import csv
import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from ..cards.components import field_of
from ..fortran.formats import Slot
from ..fortran.numerals import fit_closely, read_number
from ..parsed_deck import ParsedDeck
from ..problems import DeckError
from ..units import UnitError, is_unit, parse_value, split_unit
from .changes import FLAG, Target, entry_at

MOST_RUNS = 100_000

_OPTION_RANGE = re.compile(r"[+-]?\.?[0-9][^:]*:[+-]?\.?[0-9][^:]*(:[0-9]+)?(:log)?", re.IGNORECASE)
_NUMBER_AND_REST = re.compile(r"([+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)(.*)", re.DOTALL)


class Level(NamedTuple):
    """A value as it would be typed. A computed one may be rounded to fit its columns."""

    text: str
    is_computed: bool = False


@dataclass(frozen=True)
class Span:
    """All that lies between two numbers. `suffix` is an option's unit, and `slot` a field's columns."""

    low: float
    high: float
    is_log: bool = False
    is_whole: bool = False
    suffix: str = ""
    slot: Slot | None = None

    def level_at(self, share: Fraction) -> Level:
        if self.is_log:
            power = (1 - share) * math.log(abs(self.low)) + share * math.log(abs(self.high))
            value = math.copysign(math.exp(power), self.low)
        else:
            # Exact, so that the middle of -0.1:0.1:3 is 0.
            value = float((1 - share) * Fraction(repr(self.low)) + share * Fraction(repr(self.high)))
        # However few digits the columns hold, no run is lost to that: its row shows the value as it was read.
        if self.slot and not self.is_whole and (text := fit_closely(value, self.slot)):
            value = read_number(text.strip(), self.slot) or 0.0
        return Level((str(round(value)) if self.is_whole else f"{value:.12g}") + self.suffix, True)


@dataclass(frozen=True)
class Axis:
    """A target with its `levels`, or else with a `span` that can only be sampled."""

    target: Target
    levels: tuple[Level, ...] = ()
    span: Span | None = None
    is_log: bool = False

    @property
    def varies(self) -> bool:
        return len(self.levels) != 1


def axis_of(parsed: ParsedDeck, target: Target, text: str, *, is_sampled: bool = False) -> Axis:
    """Raises DeckError for a bad range. A bad value in a list is left for its own run to refuse."""
    try:
        items = _items(text)
        levels, is_log = list[Level](), False
        for item in items:
            if target.is_text or not (_OPTION_RANGE.fullmatch(item) if target.option else ":" in item):
                levels.append(Level(item))
                continue
            span, count = _range(parsed, target, item)
            is_log = span.is_log
            if not count:
                if not is_sampled or len(items) > 1:
                    raise ValueError(f"say how many values, as in {':'.join(item.split(':')[:2])}:5")
                whole = _whole_numbers(span, _allows(parsed, target))
                return Axis(target, whole, None if whole else span, is_log)
            levels += _evenly_spaced(span, count, _allows(parsed, target))
            if len(levels) > MOST_RUNS:
                raise ValueError(f"the limit is {MOST_RUNS:,} runs")
    except (ValueError, csv.Error) as failure:
        raise DeckError.at(FLAG, f"{target.name}={text} will not do: {failure}") from None
    return Axis(target, tuple(levels), is_log=is_log)


def mixed_units(axis: Axis) -> str:
    """News for one who may have meant the unit of `1,2,3 m` for all three."""
    typed = [level.text for level in axis.levels if not level.is_computed and axis.target.unit]
    bare = [text for text in typed if not split_unit(text)[1]]
    if not bare or not any(is_unit(unit) for text in typed if (unit := split_unit(text)[1])):
        return ""
    target = axis.target
    return f"{target.name}={bare[0]} is taken as {bare[0]} {target.unit}: a unit belongs to one value only"


def _items(text: str) -> list[str]:
    items = [item.strip() for item in next(csv.reader([text.strip()], skipinitialspace=True), [])]
    if not items or not all(items):
        raise ValueError("give values such as 1,2,3 or LOW:HIGH:COUNT")
    return items


def _range(parsed: ParsedDeck, target: Target, item: str) -> tuple[Span, int]:
    low, high, *rest = (part.strip() for part in item.split(":"))
    is_log = bool(rest) and rest[-1].lower() == "log"
    counts = rest[: len(rest) - is_log]
    if counts and not (len(counts) == 1 and re.fullmatch("[0-9]{1,18}", counts[0]) and int(counts[0]) > 1):
        raise ValueError("a range is LOW:HIGH:COUNT, where COUNT is how many values, from 2 up")
    count = int(counts[0]) if counts else 0
    if count > MOST_RUNS:
        raise ValueError(f"the limit is {MOST_RUNS:,} runs")
    span = (
        _option_span(parsed, target, low, high) if target.option else _field_span(parsed, target, low, high)
    )
    if not math.isfinite(span.high - span.low):
        raise ValueError("its ends are too large")
    if is_log and not (min(span.low, span.high) > 0 or max(span.low, span.high) < 0):
        raise ValueError("a log range cannot reach or cross zero")
    return replace(span, is_log=is_log), count


def _field_span(parsed: ParsedDeck, target: Target, low: str, high: str) -> Span:
    try:
        ends = parse_value(low, target.unit), parse_value(high, target.unit)
    except UnitError as failure:
        raise ValueError(str(failure)) from None
    if bool(split_unit(low)[1]) != bool(split_unit(high)[1]) and all(ends):
        raise ValueError("give a unit at both ends, or at neither")
    slot, use = entry_at(parsed, target.spots[0]).slot, parsed.uses.get(target.spots[0].card)
    has_columns = use and use.form in ("columns", "free")
    return Span(*ends, is_whole=slot.kind == "I", slot=slot if has_columns else None)


def _option_span(parsed: ParsedDeck, target: Target, low: str, high: str) -> Span:
    first, last = _NUMBER_AND_REST.fullmatch(low), _NUMBER_AND_REST.fullmatch(high)
    if not (first and last and first[2].strip() == last[2].strip()):
        raise ValueError("give the same unit at both ends")
    span = Span(float(first[1]), float(last[1]), suffix=first[2])
    # An option does not say that it counts, but it refuses a half.
    takes, middle = _allows(parsed, target, span.suffix), min(span.low, span.high) + 0.5
    return replace(span, is_whole=span.low.is_integer() and takes(span.low) and not takes(middle))


def _allows(parsed: ParsedDeck, target: Target, suffix: str = "") -> Callable[[float], bool]:
    if target.spots:
        return field_of(entry_at(parsed, target.spots[0]), parsed).allows
    setting = next(it for it in parsed.program.settings if it.name == target.option)

    def takes(value: float) -> bool:
        try:
            setting.parse(f"{value:.18g}{suffix}")
        except (ValueError, DeckError):
            return False
        return True

    return takes


def _evenly_spaced(span: Span, count: int, allows: Callable[[float], bool]) -> list[Level]:
    """Each only once. Between the ends, a count that its field forbids, as an even N1, moves up by one."""
    levels = [span.level_at(Fraction(n, count - 1)) for n in range(count)]
    if span.is_whole and not span.suffix:
        for n, number in enumerate((int(level.text) for level in levels[1:-1]), 1):
            if number < max(span.low, span.high) and not allows(number) and allows(number + 1):
                levels[n] = Level(str(number + 1), True)
    return list(dict.fromkeys(levels))


def _whole_numbers(span: Span, allows: Callable[[float], bool]) -> tuple[Level, ...]:
    """Those of a count that its field allows, so that no sample is spent on an even N1."""
    low, high = sorted((span.low, span.high))
    if not span.is_whole or span.is_log or span.suffix or high - low >= MOST_RUNS:
        return ()
    numbers: Sequence[int] = range(math.ceil(low), math.floor(high) + 1)
    return tuple(Level(str(number), True) for number in filter(allows, numbers))
