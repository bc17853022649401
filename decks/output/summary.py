"""A result's summary and values in words, for every way of showing them."""

from __future__ import annotations

import math
import re
import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

from .digits import UNDEFINED, duration, prefix_for, rounded, to_one_place, with_error
from .result import Case, Finding, Result

_WIDEST_TOPIC = 24
_PREFIXED_UNITS = ("T", "T/m", "T/A", "J", "N", "N-m", "W", "H")
# Anything finer is rounding noise.
_PLACES_OF_A_DEGREE = 9
_LONG_TIME_S = 600
_ERROR = "_standard_error"
# A short vector stays on one line, and a value stays with its error and its unit.
_UNBROKEN = re.compile(r"\([-+\d.e, xyz]{5,32}\)| ± |(?<=\d) (?=[^\W\d])")


def findings_of(case: Case) -> list[Finding]:
    """The case's own summary, or else its chief values."""
    return case.summary or [
        Finding(case.label_of(name), f"{value_text(case.values[name], 4)} {case.units[name]}".rstrip())
        for name in case.answer_names
    ]


def case_heading(result: Result, number: int) -> str:
    """`number` counts from 1. A lone case without a title has no heading."""
    title = " ".join(result.cases[number - 1].title.split())
    return ": ".join(filter(None, (f"Case {number}" * (len(result.cases) > 1), title)))


def value_text(value: Any, digits: int = 6) -> str:
    """Any value on one line, without its unit."""
    if isinstance(value, list):
        is_vector = len(value) == 3 and all(isinstance(it, float) for it in value)
        parts = to_one_place(value, digits) if is_vector else [value_text(it, digits) for it in value]
        return f"({', '.join(parts)})" if parts else "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return rounded(value, digits=digits)
    return UNDEFINED if value is None else str(value)


def value_lines(case: Case) -> Iterator[tuple[str, str, str, str]]:
    """Label, value, unit and name. A vector has one row, and a matrix one for each of its own.

    A value named `NAME_standard_error` joins the row of `NAME`.
    """
    errors = {name: pairs for name in case.values if (pairs := _standard_error(case, name))}
    for name, value in case.values.items():
        if name.endswith(_ERROR) and name.removesuffix(_ERROR) in errors:
            continue
        label, unit = case.label_of(name), case.units[name]
        if error := errors.get(name):
            parts = [UNDEFINED if it is None else with_error(it, spread) for it, spread in error]
            yield label, f"({', '.join(parts)})" if isinstance(value, list) else parts[0], unit, name
        elif isinstance(value, list) and value and all(isinstance(row, list) for row in value):
            label += ", row" * (name not in case.labels)
            for index, row in enumerate(value):
                yield f"{label} {index + 1}", *_readable(row, unit), f"{name}[{index}]"
        else:
            yield label, *_readable(value, unit), name


def _readable(value: Any, unit: str) -> tuple[str, str]:
    """Figures and unit. A small SI value takes a prefix, and a long time is also put in words."""
    parts = value if isinstance(value, list) else [value]
    if parts and all(map(_is_undefined, parts)):
        return UNDEFINED, ""
    if not (parts and all(isinstance(it, float) for it in parts)):
        return value_text(value), unit
    size = max(abs(it) for it in parts if math.isfinite(it))
    if unit in _PREFIXED_UNITS and size < 0.01:
        scale, prefix = prefix_for(size)
        parts, unit = [it / scale for it in parts], prefix + unit
    elif unit == "deg":
        parts = [round(it, _PLACES_OF_A_DEGREE) for it in parts]
    elif unit == "s" and len(parts) == 1 and size >= _LONG_TIME_S:
        unit = f"s ({duration(parts[0], 3)})"
    return value_text(parts if len(parts) > 1 else parts[0]), unit


def _is_undefined(value: Any) -> bool:
    return value is None or (isinstance(value, float) and not math.isfinite(value))


def _standard_error(case: Case, name: str) -> list[tuple[float | None, float | None]]:
    """Each element of the value with its error, if every one that is defined has an error."""
    value, error = case.values[name], case.values.get(name + _ERROR)
    values: list[Any] = value if isinstance(value, list) else [value]
    errors: list[Any] = error if isinstance(error, list) else [error]
    pairs = list(zip(values, errors, strict=True)) if len(values) == len(errors) else []
    known = [pair for pair in pairs if not _is_undefined(pair[0])]
    is_usable = all(
        isinstance(it, float) and isinstance(spread, float) and spread > 0 for it, spread in known
    )
    return pairs if known and is_usable else []


def laid_out(
    findings: Sequence[Finding], width: int, *, ascii_only: bool = False
) -> Iterator[tuple[str, str, Finding]]:
    """Each line's topic, padded to a column, and its text. A long finding takes several lines."""
    margin = min(max((len(it.topic) for it in findings), default=0), _WIDEST_TOPIC) + 2
    for finding in findings:
        topic = f"{finding.topic}  ".ljust(margin)
        for line in wrapped(finding.text, max(width - len(topic), 20), ascii_only=ascii_only):
            yield topic, line, finding
            topic = " " * len(topic)


def wrapped(text: str, width: int, *, ascii_only: bool = False) -> list[str]:
    text = _UNBROKEN.sub(lambda match: match[0].replace(" ", "\0"), text)
    text = text.replace("±", "+/-").replace("°", "\0deg") if ascii_only else text
    return [line.replace("\0", " ") for line in textwrap.wrap(text, width, break_on_hyphens=False)] or [""]


def summary_lines(result: Result, width: int = 79, *, ascii_only: bool = False) -> Iterator[str]:
    """What `run --summary` prints."""
    for number, case in enumerate(result.cases, 1):
        if number > 1:
            yield ""
        if heading := case_heading(result, number):
            yield heading
        indent = "  " * bool(heading)
        for topic, text, _ in laid_out(findings_of(case), width - len(indent), ascii_only=ascii_only):
            yield f"{indent}{topic}{text}".rstrip()
