"""MAGDECK_MUTATIONS=2000 makes this a long fuzz."""

import os
from contextlib import suppress
from dataclasses import replace
from itertools import count, islice

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mutation import mutated
from support import all_samples, values_read

from magdeck.decks.deck import Deck
from magdeck.decks.engine import read_deck, run_parsed
from magdeck.decks.output.export import result_json
from magdeck.decks.problems import DeckError
from magdeck.decks.tidy import tidy
from magdeck.tui.charts.graph import Look, draw

EXAMPLES = int(os.environ.get("MAGDECK_MUTATIONS", "15"))
_MOST_PROGRESS_CALLS = 30


class CancelledError(Exception):
    """A mutation may ask for an hour's honest work. That it can be cancelled shows that it is no hang."""


def run_briefly(parsed):
    calls = count()

    def progress(_):
        if next(calls) > _MOST_PROGRESS_CALLS:
            raise CancelledError

    return run_parsed(parsed, progress)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("program", "path"), all_samples())
@settings(max_examples=EXAMPLES)
@given(st.data())
def test_any_mutation_gives_a_result_or_a_diagnostic(program, path, data):
    deck = replace(Deck.from_text(data.draw(mutated(path.read_text())), path.name), path=path)
    try:
        result = run_briefly(read_deck(deck, program))
    except CancelledError:
        return
    except DeckError as refusal:
        assert any(problem.severity == "error" for problem in refusal.diagnostics)
        assert all(problem.place.card > 0 and problem.place.column > 0 for problem in refusal.diagnostics)
    else:
        assert result.printout.lines(0, 200)
        assert "NaN" not in "".join(islice(result_json(result), 500))
        for plot in result.cases[0].plots:
            assert draw(plot, Look(60, 20, printer=True))


@pytest.mark.parametrize(("program", "path"), all_samples())
@settings(max_examples=EXAMPLES)
@given(st.data())
def test_tidy_keeps_values_and_is_idempotent(program, path, data):
    deck = replace(Deck.from_text(data.draw(mutated(path.read_text())), path.name), path=path)
    parsed, tidied = read_deck(deck, program), None
    with suppress(DeckError):
        tidied = tidy(parsed)
    if tidied:
        again = read_deck(tidied, program)
        assert values_read(again) == values_read(parsed)
        assert tidy(again).to_bytes() == tidied.to_bytes()
