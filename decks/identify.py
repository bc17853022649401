"""Which program a file is for, and what it is if it is for none."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from itertools import product
from typing import Any

from .archive.job_control import opens_with_figures
from .deck import DATA_COLUMNS, Deck, is_csv_name
from .file_kinds import FileKind, is_printout, table_columns
from .options import Options
from .parsed_deck import ParsedDeck, read_once
from .problems import DeckError, Diagnostic, Kind, Place, counted, errors_in
from .program import Program
from .registry import COMMANDS, NAMES, all_programs, name_in_suffix, program_named

_ERRORS_ON_TRIAL = 4
# A better message is not worth a long wait for a refusal.
_MOST_CARDS_TO_RETRY = 20_000
# A deck with a slip or two still reads this far under its own program.
_FEWEST_SOUND_CARDS = 3
_TOP_OF_A_PRINTOUT = 400

Taker = tuple[Program[Any], FileKind]


def identify(deck: Deck, options: Options) -> Program[Any]:
    """By the suffix, else by the content. Of programs that run the same input, the first is chosen."""
    if name := name_in_suffix(deck.name):
        return program_named(name)
    place = deck.place(1)
    if not any(card.strip() for card in deck.cards):
        raise DeckError.at(place, "the file is empty; `magdeck new` prints a working deck")
    is_table, taker = _is_table(deck), _taker_of(deck, options)
    if not (is_table or taker) and _is_long_printout(deck, options):
        raise DeckError([_printout_error(deck)])
    # A title may look like headings, so only a table's are believed before the programs have tried.
    trials = [] if taker and is_table and not taker[1].is_tape else _trials(deck, options)
    fitting = _best_fits(trials)
    if taker and taker[0] in fitting:
        return taker[0]
    if len(fitting) > 1:
        names = " and ".join(program.name for program in fitting)
        message = f"the deck fits {names}; choose one with --program"
        raise DeckError([Diagnostic("error", place, message, programs=tuple(it.name for it in fitting))])
    if fitting:
        return fitting[0]
    likeliest = _likeliest(trials) if trials else None
    if likeliest and _is_mostly_read(likeliest) and not is_table:
        return likeliest.program
    if taker and taker[1].is_tape:
        raise DeckError([_kind_error(deck, taker)])
    if taker:
        return taker[0]
    if error := _preamble_error(deck, options, _candidates()):
        raise DeckError([error])
    if is_table:
        return _knowing_some_headings(deck, trials)
    if is_printout(deck):
        raise DeckError([_printout_error(deck)])
    if likeliest:
        return likeliest.program
    message = f"cannot tell which program this is for; name it with --program ({', '.join(NAMES)})"
    raise DeckError([Diagnostic("error", place, message, kind=Kind.NOT_A_DECK)])


def other_choices(parsed: ParsedDeck) -> str:
    """News for a user who named no program, if others would run the same file."""
    others = [name for name in parsed.program.alternatives if name not in COMMANDS]
    if not others or name_in_suffix(parsed.deck.name):
        return ""
    choices = " or ".join(f"{name.upper()} (--program {name})" for name in others)
    return f"taken as input for {parsed.program.name.upper()}; {choices} can run it too"


def name_better_program(parsed: ParsedDeck) -> list[Diagnostic]:
    """One error in place of many, if a file is a printout, a table or another program's input."""
    deck, program = parsed.deck, parsed.program
    if program.name in COMMANDS:
        return []
    errors = errors_in(parsed.own_problems) or _surplus_on_first_card(parsed.unwrapped or parsed)
    if not errors or all(error.fix for error in errors) or _has_one_bad_value(parsed):
        return []
    if any(kind.matches(deck, parsed.options) for kind in program.file_kinds if not kind.is_tape):
        return []
    is_table = _is_table(deck)
    is_foreign = parsed.errors and (
        not _is_mostly_read(parsed) if is_table else _sound_cards(parsed) < _FEWEST_SOUND_CARDS
    )
    if is_foreign and (taker := _taker_of(deck, parsed.options)):
        return [_kind_error(deck, taker)]
    if is_foreign and (error := _preamble_error(deck, parsed.options, [program])):
        return [error]
    if is_table and is_foreign:
        if program.csv_help and not parsed.uses:
            return []
        takers = [program] if program.csv_help else _candidates()
        return [_table_error(deck, f", not a deck for {program.name.upper()}", takers)]
    fitting = _best_fits(_trials(deck, parsed.options)) if len(deck.cards) <= _MOST_CARDS_TO_RETRY else []
    if fitting and not {program.name, *program.alternatives} & {other.name for other in fitting}:
        names = " or ".join(other.name.upper() for other in fitting)
        first = errors[0]
        message = (
            f"this is a deck for {names}, not {program.name.upper()} (where {first.message}); "
            f"run it with --program {fitting[0].name}"
        )
        return [replace(first, message=message, fix=None)]
    return [_printout_error(deck)] if is_foreign and is_printout(deck) else []


def _candidates() -> list[Program[Any]]:
    """Less the commands, and those that run the same input as an earlier program."""
    programs: list[Program[Any]] = []
    for program in all_programs():
        is_second = any(
            program.name in it.alternatives and it.name in program.alternatives for it in programs
        )
        if program.name not in COMMANDS and not is_second:
            programs.append(program)
    return programs


def _trials(deck: Deck, options: Options) -> list[ParsedDeck]:
    """A program that only reads another's cards, as its alternative, is no rival to it."""
    lenient = replace(options, strict=False)
    trials = [read_once(deck, program, lenient, _ERRORS_ON_TRIAL) for program in _candidates()]
    borrowed = [(name, it.uses) for it in trials if it.uses for name in it.program.alternatives]
    return [it for it in trials if (it.program.name, it.uses) not in borrowed]


def _is_long_printout(deck: Deck, options: Options) -> bool:
    """Going by its top, which no program gets far into. Trying them all on the whole would take long."""
    if len(deck.cards) <= 2 * _TOP_OF_A_PRINTOUT or not is_printout(deck):
        return False
    top = deck.with_cards(deck.cards[:_TOP_OF_A_PRINTOUT])
    if _preamble_error(top, options, _candidates()):
        return False

    def fails_early(trial: ParsedDeck) -> bool:
        # An error near the end of the top may come of the cut.
        last = _TOP_OF_A_PRINTOUT // 2 if trial.uses else _TOP_OF_A_PRINTOUT
        return any(error.place.card <= last for error in errors_in(trial.own_problems))

    return all(fails_early(trial) and not _is_mostly_read(trial) for trial in _trials(top, options))


def _is_table(deck: Deck) -> bool:
    return bool(is_csv_name(deck.name) or deck.sheets or table_columns(deck))


def _taker_of(deck: Deck, options: Options) -> Taker | None:
    """The first program that declares such a file, as its input or else as its tape."""
    takers = [(program, kind) for program in _candidates() for kind in program.file_kinds]
    if not is_csv_name(deck.name) and is_printout(deck):
        # A printout may hold a table with just such headings.
        takers = [(program, kind) for program, kind in takers if not kind.headings]
    takers.sort(key=lambda taker: taker[1].is_tape)
    return next((taker for taker in takers if taker[1].matches(deck, options)), None)


def _knowing_some_headings(deck: Deck, trials: list[ParsedDeck]) -> Program[Any]:
    """A program that has found its headings, or some, has a fault to point at and not just a line."""
    faults = [
        (errors_in(it.own_problems), it.program) for it in trials if it.program.csv_help and not it.uses
    ]
    places = [(errors[0].place, program) for errors, program in faults if errors]
    knowing = [(place.card, program) for place, program in places if place.last_column > 1]
    if not knowing:
        raise DeckError([_table_error(deck, ", with no headings that a program knows", _candidates())])
    return max(knowing, key=lambda pair: pair[0])[1]


def _surplus_on_first_card(parsed: ParsedDeck) -> list[Diagnostic]:
    """Programs of one family may differ only in their opening card. No error unless another fits better."""
    number, use = next(iter(parsed.uses.items()), (0, None))
    if not use or not use.entries or use.form != "columns" or use.entries[-1].slot.kind == "A":
        return []
    end, card = use.entries[-1].end, parsed.deck.cards[number - 1][:DATA_COLUMNS].rstrip()
    if not card[end:].lstrip()[:1].isdigit():
        return []
    message = f"nothing reads this card after column {end}"
    return [Diagnostic("error", parsed.deck.place(number, end + 1, len(card)), message)]


def _starts_out_of_range(parsed: ParsedDeck) -> bool:
    """Whether the first error is on a card whose one fault is a number outside its range."""
    errors = errors_in(parsed.own_problems)
    use = parsed.uses.get(errors[0].place.card) if errors else None
    faults = [entry for entry in use.entries if not entry.sound] if use else []
    return (
        len(faults) == 1 and faults[0].value is not None and bool(faults[0].value or _is_mostly_read(parsed))
    )


def _has_one_bad_value(parsed: ParsedDeck) -> bool:
    is_alone = len(errors_in(parsed.own_problems)) == 1
    return is_alone and _starts_out_of_range(parsed) and _is_mostly_read(parsed) and not _unread(parsed)


def _unread(parsed: ParsedDeck) -> int:
    """A zero past the last field draws no warning, but shows that the card was punched for more."""
    parsed = parsed.unwrapped or parsed
    tails = (
        parsed.deck.cards[card - 1][use.entries[-1].end : DATA_COLUMNS]
        for card, use in parsed.uses.items()
        if use.entries and use.layout.title != "stop"
    )
    zeros = sum(tail.lstrip().startswith("0") for tail in tails)
    return zeros + sum(problem.kind in (Kind.UNREAD, Kind.LEFT_OVER) for problem in parsed.diagnostics)


def _best_fits(trials: list[ParsedDeck]) -> list[Program[Any]]:
    """Of the programs that read the deck with no error, those that leave the least unread.

    They all give way to one that reads everything, and finds just one value out of range.
    """
    passed = [it for it in trials if not errors_in(it.own_problems) and (it.input is not None or it.uses)]
    least = min(map(_unread, passed), default=0)
    slipped = [trial.program for trial in trials if least and _has_one_bad_value(trial)]
    return slipped[:1] or [trial.program for trial in passed if _unread(trial) == least]


def _likeliest(trials: list[ParsedDeck]) -> ParsedDeck | None:
    """A deck with a slip is mostly read by its own program, or else gets further there before it stops."""

    def reach(trial: ParsedDeck) -> tuple[int, int]:
        errors = errors_in(trial.own_problems)
        return errors[0].place.card if errors and trial.uses else 0, -_unread(trial)

    best = _clear_best(trials, lambda trial: (_sound_cards(trial), -len(trial.errors) - _unread(trial)))
    if best and _is_mostly_read(best):
        return best
    best = _clear_best(trials, reach)
    return (
        best if best and (_sound_cards(best) >= _FEWEST_SOUND_CARDS or _starts_out_of_range(best)) else None
    )


def _clear_best(
    trials: list[ParsedDeck], merit: Callable[[ParsedDeck], tuple[int, int]]
) -> ParsedDeck | None:
    best, second, *_ = sorted(trials, key=merit, reverse=True)
    return best if merit(second) < merit(best) else None


def _sound_cards(parsed: ParsedDeck) -> int:
    harmless = (Kind.FREE_FORM, Kind.WRAPPING)
    doubted = {problem.place.card for problem in parsed.own_problems if problem.kind not in harmless}
    return sum(
        card not in doubted and any(entry.slot.kind != "A" and entry.value for entry in use.entries)
        for card, use in parsed.uses.items()
    )


def _is_mostly_read(parsed: ParsedDeck) -> bool:
    filled = sum(bool(card.strip()) for card in (parsed.unwrapped or parsed).deck.cards)
    return _sound_cards(parsed) >= max(_FEWEST_SOUND_CARDS, filled // 2)


def _kind_error(deck: Deck, taker: Taker) -> Diagnostic:
    program, kind = taker
    name = program.name
    if kind.is_tape:
        advice = f"give it with --tape to a deck for {name.upper()}, which `magdeck new {name}` starts"
        return Diagnostic("error", deck.place(1), f"this is {kind.noun}, not a deck; {advice}")
    message = f"this is {kind.noun}, which {name.upper()} reads; run it with --program {name}"
    return Diagnostic("error", deck.place(1), message, programs=(name,))


def _preamble_error(deck: Deck, options: Options, programs: list[Program[Any]]) -> Diagnostic | None:
    """Notes, or job control that we do not know, above a sound deck, whose title may be their last line."""
    if is_csv_name(deck.name) or deck.sheets or len(deck.cards) > _MOST_CARDS_TO_RETRY:
        return None
    words = next((index for index, card in enumerate(deck.cards) if opens_with_figures(card)), 0)
    lenient = replace(options, strict=False)
    for lines, program in product((words, words - 1) if words > 1 else (), programs):
        rest = Deck.from_text("\n".join(deck.cards[lines:]), deck.name)
        trial = read_once(rest, program, lenient, _ERRORS_ON_TRIAL)
        if not errors_in(trial.own_problems) and not _unread(trial) and _is_mostly_read(trial):
            message = (
                f"a deck for {program.name.upper()} starts at line {lines + 1}; "
                "take off the lines above it, which are neither its cards nor job control that magdeck knows"
            )
            return Diagnostic("error", deck.place(1), message)
    return None


def _table_error(deck: Deck, verdict: str, takers: list[Program[Any]]) -> Diagnostic:
    kinds = [
        (program.name, kind)
        for program in takers
        for kind in program.file_kinds
        if kind.headings and not kind.is_tape
    ]
    examples = ", or ".join(dict.fromkeys(f'"{kind.headings}" for {kind.noun}' for _, kind in kinds))
    columns = table_columns(deck)
    what = "a workbook" if deck.sheets else "a table" + f" of {counted(columns, 'column')}" * bool(columns)
    message = f"this is {what}{verdict}; add headings, or name its columns with --columns: {examples}"
    # `compare` takes what is no deck for a printout, which a bare table may be.
    kind = "" if is_csv_name(deck.name) else Kind.NOT_A_DECK
    return Diagnostic("error", deck.place(1), message, kind=kind, programs=tuple(dict(kinds)))


def _printout_error(deck: Deck) -> Diagnostic:
    message = "this looks like a printout or other text, not a deck; a printout goes to `magdeck compare`"
    return Diagnostic("error", Place(deck.name), message, kind=Kind.NOT_A_DECK)
