"""How a program states its cards: the one map behind reading, help, tidy and the docs."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import KW_ONLY, dataclass, replace
from itertools import chain, count, islice

_GUARD_BOUND = 1e9


@dataclass(frozen=True)
class Usual:
    """The sizes that a field has in real decks, whatever its sign. Any other but zero draws a warning.

    `mistaken` are the units that people give in place of the field's own, the likeliest first.
    `effect` says what an unusual value does to the answer.
    """

    low: float = 0
    high: float = math.inf
    mistaken: tuple[str, ...] = ()
    _: KW_ONLY
    effect: str = ""
    # The name and value of the constant of nature that the field holds, if it holds one.
    constant: tuple[str, float] | None = None

    @classmethod
    def near(cls, name: str, value: float, *, within: float = 1e-3, effect: str = "") -> Usual:
        """For a constant, which may be rounded by the share `within`."""
        return cls(value * (1 - within), value * (1 + within), effect=effect, constant=(name, value))

    def holds(self, value: float) -> bool:
        return not value or self.low <= abs(value) <= self.high

    @property
    def in_words(self) -> str:
        if self.constant:
            return f"{self.constant[1]:.6G}"
        if self.high == math.inf:
            return f"at least {self.low:g}"
        return f"from {self.low:g} to {self.high:g}" if self.low else f"at most {self.high:g}"


@dataclass(frozen=True)
class Field:
    """One value on a card, under the name that its report gives it."""

    name: str
    meaning: str
    unit: str = ""
    _: KW_ONLY
    low: float | None = None
    high: float | None = None
    above: float | None = None
    below: float | None = None
    choices: tuple[float, ...] = ()
    # Any other rule: its words ("odd"), and the test that a value must pass.
    rule: tuple[str, Callable[[float], bool]] | None = None
    usual: Usual | None = None

    def allows(self, value: float) -> bool:
        return not (
            (self.low is not None and value < self.low)
            or (self.high is not None and value > self.high)
            or (self.above is not None and value <= self.above)
            or (self.below is not None and value >= self.below)
            or (self.choices and value not in self.choices)
            or (self.rule and not self.rule[1](value))
        )

    @property
    def allowed(self) -> str:
        """The valid range in words; empty if any value will do."""
        return self._range_in_words(self.low, self.high)

    @property
    def range_help(self) -> str:
        """Like `allowed`, less the bounds that only keep the arithmetic finite."""
        low, high = (None if it and abs(it) >= _GUARD_BOUND else it for it in (self.low, self.high))
        if low and 0 < low <= 1 / _GUARD_BOUND / 1000:
            return replace(self, above=0)._range_in_words(None, high)
        return self._range_in_words(low, high)

    def _range_in_words(self, low: float | None, high: float | None) -> str:
        words = [self.rule[0]] if self.rule else []
        if self.choices:
            words.append(" or ".join(f"{choice:g}" for choice in self.choices))
        if low is not None and high is not None:
            words.append(f"from {low:.10g} to {high:.10g}")
        else:
            bounds = {"above": self.above, "at least": low, "below": self.below, "at most": high}
            words += [f"{word} {bound:.10g}" for word, bound in bounds.items() if bound is not None]
        return " and ".join(words)


@dataclass(frozen=True)
class Layout:
    """One READ statement: its `fields`, then the fields of `each` over and over, under `format`.

    With no format, the values are a plain list. `when` tells users when and how often the cards appear.
    A `tape` holds instrument readings: its implied decimals are meant, and a short card has lost values
    instead of holding zeros.
    """

    title: str
    format: str
    fields: tuple[Field, ...] = ()
    _: KW_ONLY
    each: tuple[Field, ...] = ()
    when: str = ""
    tape: bool = False

    def items(self, repeats: int) -> Iterator[tuple[Field, int]]:
        """Every field in reading order, with its subscript (0 for a field that is not repeated)."""
        repeated = ((field, number) for number in count(1) for field in self.each)
        return islice(chain(((field, 0) for field in self.fields), repeated), self.size(repeats))

    def size(self, repeats: int) -> int:
        return len(self.fields) + repeats * len(self.each)
