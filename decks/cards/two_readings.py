"""The words for what a card was read as."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from .field_map import Entry


def listed(entries: Sequence[Entry]) -> str:
    return ", ".join(f"{entry.label}={entry.value or 0:.10g}" for entry in entries)


def two_readings(ways: Mapping[str, Sequence[Entry]]) -> str:
    """The refusal of a card that is valid, with different values, in each of the `ways`."""
    both = " ".join(f"{way}: {listed(entries)}." for way, entries in ways.items())
    advice = "Put each value in its columns, or part the values with commas"
    return f"this card can be read two ways. {both} {advice}"
