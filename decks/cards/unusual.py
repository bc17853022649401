"""Values that are legal but unlikely, such as one given in the wrong unit."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal

from ..deck import Deck
from ..fortran.numerals import fit_closely
from ..problems import Problems, counted
from .field_map import CardUse, Entry
from .layout import Field, Usual

_FEWEST_DIGITS = 3


def warn_of_unusual_values(deck: Deck, uses: Iterable[CardUse], problems: Problems) -> None:
    """One warning for each field that declares its usual range, at the first value outside it."""
    unusual: defaultdict[Field, list[tuple[Entry, CardUse]]] = defaultdict(list)
    for use in uses:
        for entry in use.entries:
            usual, value = entry.field.usual, entry.value
            if usual and entry.sound and isinstance(value, int | float) and not usual.holds(value):
                unusual[entry.field].append((entry, use))
    for field, ((entry, use), *others) in unusual.items():
        assert field.usual
        assert isinstance(entry.value, int | float)
        message, meant = why_unusual(entry.label, entry.value, field.unit, field.usual)
        if others:
            message += f" ({counted(len(others), 'more value')} of {field.name} like it)"
        fix = fit_closely(meant, entry.slot) if meant and use.form == "columns" else None
        if not problems.has_any_at(entry.place(deck)):
            problems.warn(entry.place(deck), message, fix=fix, kind="unusual")


def why_unusual(label: str, value: float, unit: str, usual: Usual) -> tuple[str, float | None]:
    """The warning for a value outside `usual`, and what was meant if only one value is likely."""
    found = f"{label} is {value:.10G} {unit}".rstrip()
    effect = f", so {usual.effect}" if usual.effect else ""
    if usual.constant:
        name, constant = usual.constant
        message = f"{found}, which is {value / constant:.5g} times {name}{effect}; {name} is {usual.in_words}"
        return message, float(usual.in_words)
    digits = max(len(Decimal(repr(value)).normalize().as_tuple().digits), _FEWEST_DIGITS)
    # Few decks come here, and the table of units would slow the start of all.
    from ..units import convert

    converted = ((other, float(f"{convert(value, other, unit):.{digits}g}")) for other in usual.mistaken)
    likely = [(other, meant) for other, meant in converted if usual.holds(meant)]
    advice = "".join(f"; if that is {other}, write {meant:.10G}" for other, meant in likely)
    return f"{found} (usually {usual.in_words}){effect}{advice}", likely[0][1] if len(likely) == 1 else None
