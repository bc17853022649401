"""Which program a deck is for."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

from .deck import DATA_COLUMNS, Deck, is_csv_name
from .options import Options
from .parsed_deck import ParsedDeck, read_once
from .problems import DeckError, Diagnostic, Kind, Place
from .program import Program
from .registry import COMMANDS, NAMES, all_programs, name_in_suffix, program_named

_ERRORS_ON_TRIAL = 4
# A better message is not worth a long wait for a refusal.
_MOST_CARDS_TO_RETRY = 20_000
_WORD = re.compile(r"[A-Za-z]{3}")


def identify(deck: Deck, options: Options) -> Program[Any]:
    """By the suffix, else by the content."""
    if name := name_in_suffix(deck.name):
        return program_named(name)
    place = deck.place(1)
    if not any(card.strip() for card in deck.cards):
        raise DeckError.at(place, "the file is empty; `magdeck new` prints a working deck")
    trials = _trials(deck, options)
    fitting = _best_fits(trials)
    if len(fitting) > 1:
        names = " and ".join(program.name for program in fitting)
        message = f"the deck fits {names}; choose one with --program"
        raise DeckError([Diagnostic("error", place, message, programs=tuple(it.name for it in fitting))])
    if fitting:
        return fitting[0]
    if is_csv_name(deck.name):
        # Every program that knows the headings finds its first fault further down than those that do not.
        csv_trials = [trial for trial in trials if trial.program.csv_help and trial.errors]
        return max(
            csv_trials, key=lambda trial: (trial.errors[0].place.card, not trial.program.layouts)
        ).program
    if _is_printout(deck):
        raise DeckError([_printout_error(deck)])
    # A deck with a slip or two still reads much further under its own program than under any other.
    best, *others = sorted(trials, key=_sound_cards, reverse=True)
    if _sound_cards(best) >= 3 and all(_sound_cards(other) < _sound_cards(best) for other in others):
        return best.program
    message = f"cannot tell which program this is for; name it with --program ({', '.join(NAMES)})"
    raise DeckError([Diagnostic("error", place, message, kind=Kind.NOT_A_DECK)])


def name_better_program(parsed: ParsedDeck) -> list[Diagnostic]:
    """One error in place of many, if a deck is a printout or another program's deck."""
    deck = parsed.deck
    if parsed.program.name in COMMANDS or len(deck.cards) > _MOST_CARDS_TO_RETRY:
        return []
    errors = _deck_errors(parsed) or _surplus_on_first_card(parsed)
    if not errors or all(error.fix for error in errors):
        return []
    fitting = _best_fits(_trials(deck, parsed.options))
    if fitting and parsed.program not in fitting:
        names = " or ".join(program.name.upper() for program in fitting)
        first = errors[0]
        message = (
            f"this is a deck for {names}, not {parsed.program.name.upper()} (where {first.message}); "
            f"run it with --program {fitting[0].name}"
        )
        return [replace(first, message=message, fix=None)]
    return (
        [_printout_error(deck)] if parsed.errors and _sound_cards(parsed) < 3 and _is_printout(deck) else []
    )


def _surplus_on_first_card(parsed: ParsedDeck) -> list[Diagnostic]:
    """Programs of one family may differ only in their opening card. No error unless another fits better."""
    use = parsed.uses.get(1)
    if not use or not use.entries or use.form != "columns" or use.entries[-1].slot.kind == "A":
        return []
    end, card = use.entries[-1].end, parsed.deck.cards[0][:DATA_COLUMNS].rstrip()
    if not card[end:].lstrip()[:1].isdigit():
        return []
    message = f"nothing reads this card after column {end}"
    return [Diagnostic("error", parsed.deck.place(1, end + 1, len(card)), message)]


def _trials(deck: Deck, options: Options) -> list[ParsedDeck]:
    lenient = replace(options, strict=False)
    candidates = [program for program in all_programs() if program.name not in COMMANDS]
    return [read_once(deck, program, lenient, _ERRORS_ON_TRIAL) for program in candidates]


def _deck_errors(parsed: ParsedDeck) -> list[Diagnostic]:
    return [
        error
        for error in parsed.errors
        if error.place.file == parsed.deck.name and error.kind != Kind.TAPE_FILE
    ]


def _best_fits(trials: list[ParsedDeck]) -> list[Program[Any]]:
    """Of the programs that read the deck with no error, those that leave the least unread."""

    def unread(parsed: ParsedDeck) -> int:
        # A zero past the last field draws no warning, but shows that the card was punched for more.
        tails = (
            parsed.deck.cards[card - 1][use.entries[-1].end : DATA_COLUMNS]
            for card, use in parsed.uses.items()
            if use.entries and use.layout.title != "stop"
        )
        zeros = sum(tail.lstrip().startswith("0") for tail in tails)
        return zeros + sum(problem.kind in (Kind.UNREAD, Kind.LEFT_OVER) for problem in parsed.diagnostics)

    passed = [
        trial for trial in trials if not _deck_errors(trial) and (trial.input is not None or trial.uses)
    ]
    least = min(map(unread, passed), default=0)
    return [trial.program for trial in passed if unread(trial) == least]


def _sound_cards(parsed: ParsedDeck) -> int:
    doubted = {problem.place.card for problem in parsed.diagnostics if problem.kind != Kind.FREE_FORM}
    return sum(
        card not in doubted and any(entry.slot.kind != "A" and entry.value for entry in use.entries)
        for card, use in parsed.uses.items()
    )


def _is_printout(deck: Deck) -> bool:
    """Decks hold words on a title card or two; printouts have headings throughout, or wide lines."""
    lines = [card for card in deck.cards[:400] if card.strip()]
    worded = sum(bool(_WORD.search(line[:72])) for line in lines)
    has_figures = any(re.search(r"\d\.\d", line) for line in lines)
    is_csv = sum(bool(re.search(r"\d[,;\t]\s*-?\d", line)) for line in lines) > len(lines) / 2
    return has_figures and not is_csv and worded >= 4


def _printout_error(deck: Deck) -> Diagnostic:
    message = "this looks like a printout, not a deck; to check a deck against it, use `magdeck compare`"
    return Diagnostic("error", Place(deck.name), message, kind=Kind.NOT_A_DECK)
