"""How the decks of some runs differ, in words."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from ..parsed_deck import ParsedDeck
from ..problems import counted

_MOST_NAMED = 3


def what_changed(before: ParsedDeck, after: ParsedDeck) -> str:
    """`R1 96 to 120, --seed 1 to 2`. Empty if the two would run alike."""
    changes = [f"{name} {old} to {new}" for name, (old, new) in _differing([before, after]).items()]
    if added := len(after.deck.cards) - len(before.deck.cards):
        changes.append(f"{counted(abs(added), 'card')} {'added' if added > 0 else 'removed'}")
    elif not changes and after.deck.cards != before.deck.cards:
        lines = zip(before.deck.cards, after.deck.cards, strict=True)
        changes = [f"line {number}" for number, (old, new) in enumerate(lines, 1) if old != new]
    return _listed(changes)


def what_distinguishes(runs: Sequence[ParsedDeck]) -> list[str]:
    """For each run, its values of the fields and options in which the runs differ: `R1=96`."""
    differing = _differing(runs)
    return [_listed([f"{name}={values[n]}" for name, values in differing.items()]) for n in range(len(runs))]


def _differing(runs: Sequence[ParsedDeck]) -> dict[str, tuple[str, ...]]:
    options = [_options_of(run) for run in runs]
    names = dict.fromkeys(name for chosen in options for name in chosen)
    found: dict[str, tuple[str, ...]] = {}
    fields = [_fields_of(run) for run in runs]
    counts = [Counter(label for label, _ in its) for its in fields]
    for (label, repeat), (_, card) in fields[-1].items():
        # Where cards were added or removed, the fields of one name cannot be paired.
        if all(count[label] == counts[-1][label] for count in counts):
            name = label if counts[-1][label] == 1 else f"{label}@{card}"
            found[name] = tuple(its[label, repeat][0] for its in fields)
    found |= {name: tuple(chosen.get(name, "default") for chosen in options) for name in names}
    return {name: values for name, values in found.items() if len(set(values)) > 1}


def _options_of(run: ParsedDeck) -> dict[str, str]:
    options = run.options
    chosen = {f"--{name}": text for name, text in options.settings.items() if text.strip()}
    chosen |= {"program": run.program.name.upper(), "--blanks": options.blanks}
    return chosen | ({"--tape": Path(options.tape.name).name} if options.tape else {})


def _fields_of(run: ParsedDeck) -> dict[tuple[str, int], tuple[str, int]]:
    """Each field's value and card, by its label and how many of that label come before it."""
    seen: Counter[str] = Counter()
    fields = {}
    for entry in (entry for use in run.uses.values() for entry in use.entries):
        value, label = entry.value, entry.label
        text = f"{value + 0:.12g}" if isinstance(value, int | float) else f"'{str(value).strip()}'"
        fields[label, seen[label]] = text, entry.card
        seen[label] += 1
    return fields


def _listed(items: Sequence[str]) -> str:
    more = len(items) - _MOST_NAMED
    return ", ".join(items[:_MOST_NAMED]) + f" and {more:,} more" * (more > 0)
