"""Finding the one missing or extra card behind a run of errors."""

from __future__ import annotations

from collections.abc import Iterator

from .archive.choice import OUT_OF_PLACE
from .deck import NO_CARD, Deck
from .options import Options
from .parsed_deck import ParsedDeck, read_as_it_stands
from .problems import Diagnostic, Kind

# Each trial reads the deck again, so long decks get fewer of them.
_CARD_BUDGET = 20_000
_MOST_TRIALS = 120


def explain_misplaced_card(parsed: ParsedDeck) -> list[Diagnostic]:
    """One error in place of many, if adding or removing a single card makes the deck read cleanly."""
    parsed = parsed.unwrapped or parsed
    deck = parsed.deck
    errors = [error for error in parsed.errors if error.place.file == deck.name]
    if not errors or not parsed.uses or not _may_have_misplaced_card(parsed, errors):
        return []
    first = errors[0]
    trials = min(_CARD_BUDGET // max(len(deck.cards), 1), _MOST_TRIALS)
    best: tuple[int, int, str] | None = None
    for _, (card, cards, cause) in zip(range(trials), _repairs(parsed, first.place.card), strict=False):
        repaired = read_as_it_stands(deck.with_cards(cards), parsed.program, parsed.options, most_errors=1)
        doubts = [problem for problem in repaired.diagnostics if problem.kind != Kind.FREE_FORM]
        if repaired.errors or any(problem.kind in (Kind.LEFT_OVER, Kind.UNREAD) for problem in doubts):
            continue
        if best is None or len(doubts) < best[0]:
            best = len(doubts), card, cause
        if not doubts:
            break
    if best is None:
        return []
    _, card, cause = best
    place = deck.place(card, 1, len(deck.cards[card - 1].rstrip()) if card <= len(deck.cards) else 1)
    message = f"the deck goes out of step here: {cause} (card {first.place.card}: {first.message})"
    labels = [problem for problem in parsed.diagnostics if problem.kind == Kind.SEQUENCE]
    return [Diagnostic("error", place, message, kind="out of step"), *labels]


def _may_have_misplaced_card(parsed: ParsedDeck, errors: list[Diagnostic]) -> bool:
    first = errors[0]
    if first.kind == Kind.SHORT_TAPE == errors[-1].kind:
        # The count of missing readings says more, unless a stray blank card has cut the tape short.
        rest = parsed.deck.cards[first.place.card - 1 :]
        return len(rest) > 2 and not rest[0].strip()
    # One bad value among good neighbours is a slip on that card.
    signs = [it for it in parsed.diagnostics if it.severity == "error" or it.kind in OUT_OF_PLACE]
    is_slip = len(signs) == 1 and parsed.input is not None
    return first.kind in (Kind.SHORT_DECK, Kind.LEFT_OVER) or not (is_slip or first.kind == Kind.LOOKALIKE)


def _repairs(parsed: ParsedDeck, first_error_card: int) -> Iterator[tuple[int, list[str], str]]:
    """Candidates, nearest to the first error first; but a card that repeats its neighbour leads."""
    cards = list(parsed.deck.cards)
    last = min(first_error_card, len(cards) + 1)
    for card in range(min(last, len(cards)), 1, -1):
        if cards[card - 1] == cards[card - 2] != NO_CARD:
            yield card, cards[: card - 1] + cards[card:], "this card repeats the one before, and looks extra"
    models = _model_cards(parsed)
    for card in range(last, 0, -1):
        before, use = cards[: card - 1], parsed.uses.get(card)
        if card <= len(cards) and cards[card - 1] != NO_CARD:
            in_list = card > 1 and card - 1 in parsed.uses and parsed.uses[card - 1].layout.each
            which = (
                f"this card, or a {parsed.uses[card - 1].layout.title} card above it," if in_list else "it"
            )
            yield card, before + cards[card:], f"{which} looks like an extra card"
        if use and use.layout.title in models:
            title = use.layout.title
            where = "here or among those above" if use.layout.each else "before this one"
            for model in models[title]:
                yield (
                    card,
                    [*before, model, *cards[card - 1 :]],
                    f"a {title} card seems to be missing {where}",
                )


def _model_cards(parsed: ParsedDeck) -> dict[str, list[str]]:
    """Good cards of each kind, from the program's samples, to stand in for a lost one."""
    models: dict[str, list[str]] = {}
    for sample in parsed.program.samples:
        deck = Deck.open(sample.path)
        for card, use in read_as_it_stands(deck, parsed.program, Options()).uses.items():
            kept = models.setdefault(use.layout.title, [])
            if len(kept) < 2 and deck.cards[card - 1] not in kept:
                kept.append(deck.cards[card - 1])
    return models
