"""Changing a deck's fields and options by name, as typing would."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from itertools import groupby
from typing import NamedTuple

from ..cards.card_edit import (
    EditError,
    entries_named,
    needs_reading_back,
    plain_value,
    read_fields,
    set_values,
)
from ..cards.components import field_of
from ..cards.field_map import CardUse, Entry
from ..csv_input.cell_map import CellMap
from ..deck import Deck
from ..engine import read_deck
from ..options import Progress
from ..parsed_deck import ParsedDeck
from ..problems import DeckError, Diagnostic, Place, counted
from .many_edits import edited_together

FLAG = Place("--set")
EVERY_CARD, OPTION = "all", "option"

_MOST_FIELDS_AT_ONCE = 2000
_MOST_CANDIDATES = 8
_MOST_NAMES = 60


class Spot(NamedTuple):
    """A field, as the entry of a card at `position`."""

    card: int
    position: int
    label: str


@dataclass(frozen=True)
class Target:
    """What a `name` stands for: some fields, or else an `option`. `case` counts from 1; 0 is no one case."""

    name: str
    spots: tuple[Spot, ...] = ()
    option: str = ""
    unit: str = ""
    case: int = 0
    is_text: bool = False
    field_name: str = ""


class Changed(NamedTuple):
    """The deck read anew, each target's value as it was read, and news of converted units."""

    parsed: ParsedDeck
    values: tuple[float | str, ...]
    notes: tuple[str, ...]


def split_assignment(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (equals and name.strip()):
        raise DeckError.at(FLAG, f"'{text}' will not do: give NAME=VALUE, such as R1=96")
    return name.strip(), value


def set_by_name(
    parsed: ParsedDeck,
    assignments: Sequence[tuple[str, str]],
    progress: Progress | None = None,
    computed: Sequence[bool] = (),
) -> Changed:
    """Each assignment is a name and a value as typed. Raises DeckError with all that are refused."""
    targets = targets_named(parsed, [name for name, _ in assignments])
    return with_values(
        parsed, targets, [typed for _, typed in assignments], computed=computed, progress=progress
    )


def targets_named(parsed: ParsedDeck, names: Iterable[str]) -> list[Target]:
    """For `R1`, `A(2)@6`, `CUR@all`, `seed` or `r1@option`. Raises DeckError."""
    targets, problems = list[Target](), list[Diagnostic]()
    for name in names:
        try:
            target = _target_named(parsed, name)
            _refuse_repeat(target, targets, parsed)
            targets.append(target)
        except DeckError as refusal:
            problems += refusal.diagnostics
    problems += _replaced_by_options(targets, parsed)
    if problems:
        # A deck that could not be read to its end has fields that were never found.
        raise DeckError([*parsed.errors, *problems])
    return targets


def with_values(
    parsed: ParsedDeck,
    targets: Sequence[Target],
    texts: Sequence[str],
    *,
    computed: Sequence[bool] = (),
    progress: Progress | None = None,
) -> Changed:
    """A `computed` value may be rounded to fit its columns, as a typed one may not. Raises DeckError."""
    pairs = list(zip(targets, texts, computed or [False] * len(targets), strict=True))
    problems = [
        Diagnostic("error", FLAG, f"{target.name} is given no value")
        for target, text, _ in pairs
        if not (text.strip() or target.is_text)
    ]
    options = {target.option: text for target, text, _ in pairs if target.option}
    parsed = replace(parsed, options=replace(parsed.options, settings={**parsed.options.settings, **options}))
    for setting in parsed.program.settings:
        try:
            parsed.options.get(setting)
        except DeckError as refusal:
            problems += refusal.diagnostics
    edits = sorted((spot, text, rounds) for target, text, rounds in pairs for spot in target.spots)
    deck, meant, notes = _edited(parsed, edits, problems)
    if problems:
        raise DeckError(problems)
    after = read_deck(deck, parsed.program.name, parsed.options, progress)
    if after.uses and not after.errors:
        for spot, value in meant.items():
            if not isinstance(value, str) and entry_at(after, spot).value != value:
                raise DeckError.at(deck.place(spot.card), f"{spot.label} would not be read as {value:.12g}")
    values = (meant[target.spots[0]] if target.spots else text.strip() for target, text, _ in pairs)
    return Changed(after, tuple(values), tuple(dict.fromkeys(notes)))


def entry_at(parsed: ParsedDeck, spot: Spot) -> Entry:
    cells = None if parsed.uses else CellMap(parsed.deck.cards, parsed.options)
    return _use_with(parsed, spot, cells).entries[spot.position]


def name_for(parsed: ParsedDeck, entry: Entry) -> str:
    """The shortest name that picks this field alone."""
    return entry.label if len(entries_named(parsed, entry.label)) == 1 else f"{entry.label}@{entry.card}"


def _edited(
    parsed: ParsedDeck, edits: Sequence[tuple[Spot, str, bool]], problems: list[Diagnostic]
) -> tuple[Deck, dict[Spot, float | str], list[str]]:
    if together := edited_together(parsed, {spot[:2]: (text, rounds) for spot, text, rounds in edits}):
        deck, spelt = together
        notes = [it.note for it in spelt.values() if it.note]
        return deck, {spot: spelt[spot[:2]].value for spot, _, _ in edits}, notes
    deck, meant, notes = parsed.deck, {}, []
    cells = CellMap(deck.cards, parsed.options) if edits and not parsed.uses else None
    dependent = {declared.field for declared in parsed.program.components}
    for spot, text, rounds in edits:
        use = parsed.uses.get(spot.card)
        # Other edits move no field that is in its columns, but they may change a component's unit.
        may_have_changed = use and (
            needs_reading_back(parsed, use) or any(entry.field in dependent for entry in use.entries)
        )
        if may_have_changed and deck is not parsed.deck:
            parsed = read_fields(deck, parsed.program, parsed.options)
        now = replace(parsed, deck=deck)
        use = _use_with(now, spot, cells)
        try:
            deck, values, note = set_values(now, use, {spot.position: text}, rounds=rounds)
        except EditError as refusal:
            if str(refusal) not in (problem.message for problem in problems):
                problems.append(Diagnostic("error", use.entries[spot.position].place(deck), str(refusal)))
            continue
        meant[spot] = values[0]
        notes += [note] * bool(note)
    return deck, meant, notes


def _use_with(parsed: ParsedDeck, spot: Spot, cells: CellMap | None) -> CardUse:
    use = cells.use(spot.card, parsed.deck.cards[spot.card - 1]) if cells else parsed.uses.get(spot.card)
    if not use or [entry.label for entry in use.entries[spot.position :][:1]] != [spot.label]:
        message = f"with these values, card {spot.card} no longer holds {spot.label}; edit the deck instead"
        raise DeckError.at(parsed.deck.place(spot.card), message)
    return use


def _target_named(parsed: ParsedDeck, name: str) -> Target:
    stem, at, where = (part.strip() for part in name.partition("@"))
    where = where.lower()
    if at and not (where in (EVERY_CARD, OPTION) or re.fullmatch("[0-9]{1,9}", where)):
        raise DeckError.at(FLAG, f"'{name}' will not do: after @ comes a card's number, all or option")
    option = stem.lower().removeprefix("--").replace("_", "-")
    is_option = any(setting.name == option for setting in parsed.program.settings)
    # The cells of a long CSV are slow to list, and its options are what is meant.
    wants_option = where == OPTION or (is_option and not at and not parsed.uses)
    entries = [] if wants_option else entries_named(parsed, stem)
    if not entries:
        if is_option and where in ("", OPTION):
            return Target(name, option=option)
        raise DeckError.at(FLAG, _unknown(parsed, name, stem))
    if parsed.deck.sheets:
        raise DeckError.at(FLAG, "the cells of a workbook cannot be changed; save its sheet as CSV")
    chosen = [entry for entry in entries if not where.isdigit() or entry.card == int(where)]
    if where == EVERY_CARD and not parsed.uses:
        # An empty cell is a reading that was not taken, or a row that only parts others.
        chosen = [entry for entry in chosen if entry.end > entry.start] or chosen[:1]
    if not chosen:
        raise DeckError.at(FLAG, f"card {where} has no {stem}; choose from {_candidates(parsed, entries)}")
    if len(chosen) > 1 and where != EVERY_CARD:
        choices = _candidates(parsed, chosen) + f"; {stem}@all sets them all" * (not at)
        raise DeckError.at(FLAG, f"{name} names {len(chosen):,} fields; choose from {choices}")
    if len(chosen) > _MOST_FIELDS_AT_ONCE:
        message = f"{name} names {len(chosen):,} fields, and the limit is {_MOST_FIELDS_AT_ONCE:,}"
        raise DeckError.at(FLAG, message)
    return _target_of(parsed, chosen, name)


def _target_of(parsed: ParsedDeck, entries: Sequence[Entry], name: str) -> Target:
    uses = _uses_of(parsed, {entry.card for entry in entries})
    spots = tuple(Spot(it.card, uses[it.card].entries.index(it), it.label) for it in entries)
    cases, first = {use.case for use in uses.values()}, entries[0]
    case = cases.pop() if len(cases) == 1 else 0
    units = {field_of(entry, parsed).unit for entry in entries}
    unit = units.pop() if len(units) == 1 else ""
    return Target(name, spots, "", unit, case, first.slot.kind == "A", first.field.name)


def _uses_of(parsed: ParsedDeck, cards: Iterable[int]) -> Mapping[int, CardUse]:
    if parsed.uses:
        return {card: parsed.uses[card] for card in cards}
    cells = CellMap(parsed.deck.cards, parsed.options)
    return {card: use for card in cards if (use := cells.use(card, parsed.deck.cards[card - 1]))}


def _refuse_repeat(target: Target, earlier: Sequence[Target], parsed: ParsedDeck) -> None:
    if parsed.options.settings.get(target.option, "").strip():
        raise DeckError.at(FLAG, f"{target.name} is also given as --{target.option}; give it once")
    for other in earlier:
        if (target.option and target.option == other.option) or {*target.spots} & {*other.spots}:
            raise DeckError.at(FLAG, f"{target.name} is set twice; give it once")


def _replaced_by_options(targets: Sequence[Target], parsed: ParsedDeck) -> list[Diagnostic]:
    """Fields are matched by name in any case, so that a CSV's column counts too."""
    given = {name for name, text in parsed.options.settings.items() if text.strip()}
    given |= {target.option for target in targets}
    option_for = {
        field.name.upper(): setting.name
        for setting in parsed.program.settings
        if setting.name in given
        for field in setting.replaces
    }
    return [
        Diagnostic("error", FLAG, f"{target.name} is replaced by --{option}; leave one of the two out")
        for target in targets
        if (option := option_for.get(target.field_name.upper()))
    ]


def _candidates(parsed: ParsedDeck, entries: Sequence[Entry]) -> str:
    listed = [
        f"{it.label}@{it.card} (card {it.card}, now {plain_value(it, parsed.deck.cards[it.card - 1])})"
        for it in entries[:_MOST_CANDIDATES]
    ]
    more = len(entries) - len(listed)
    return ", ".join(listed) + f" and {more:,} more up to card {entries[-1].card}" * bool(more)


def _unknown(parsed: ParsedDeck, name: str, stem: str) -> str:
    uses = parsed.uses or _uses_of(parsed, range(1, min(len(parsed.deck.cards), 100) + 1))
    first_of: dict[str, Entry] = {}
    for use in uses.values():
        for entry in use.entries if use.layout.title != "stop" else ():
            first_of.setdefault(entry.field.name, entry)
    options = [setting.name for setting in parsed.program.settings]
    words = f"this {parsed.program.name.upper()} deck has no field or option '{name}'"
    spellings = {it.lower(): it for it in (*options, *first_of)}
    close = [spellings[it] for it in get_close_matches(stem.lower(), spellings, 3)]
    close += [it for it, entry in first_of.items() if stem.lower() in entry.field.meaning.lower().split()]
    if close:
        words += f"; did you mean {' or '.join([*dict.fromkeys(close)][:4])}?"
    by_card = groupby(list(first_of.values())[:_MOST_NAMES], lambda entry: entry.card)
    cards = [f"{', '.join(it.field.name for it in entries)} (card {card})" for card, entries in by_card]
    if (more := len(first_of) - _MOST_NAMES) > 0:
        cards.append(f"`magdeck describe {parsed.program.name}` lists the {counted(more, 'other')}")
    words = words if close else words + "."
    words += f" Its fields are {'; '.join(cards)}." * bool(cards)
    return (words + f" Its options are {', '.join(options)}." * bool(options)).removesuffix(".")
