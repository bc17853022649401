"""A sweep's rows against separate runs of decks that are edited as text."""

import re

import numpy as np
import pytest
from support import overtype, run_text, sample_text

from magdeck.decks.cards.card_edit import entries_named
from magdeck.decks.deck import Deck
from magdeck.decks.engine import read_deck
from magdeck.decks.output.export import flattened
from magdeck.decks.registry import NAMES
from magdeck.decks.sweep.changes import name_for
from magdeck.decks.sweep.sweep import Sweep
from magdeck.decks.sweep.table import sweep_result

# The first field of the name, or a CSV's column, and two values for it.
EDITS = {
    "sa1024": ("R1", "90.", "99.5"),
    "sa2024": ("R1", "90.", "99.5"),
    "sa3024": ("CV", "0.5", "2."),
    "sa4024": ("P(1)", "30.", "-12.5"),
    "sa5024": ("EG", "0.5", "2."),
    "study": ("EG", "0.5", "2."),
    "table": ("AMS", "15000.", "18000."),
    "plot": ("AMS", "15000.", "18000."),
    "coils": ("AMPDX(1)", "1000.", "-1500."),
    "store": ("CDO", "0.1", "0.5"),
    "design": ("DIVE", "10.", "30."),
    "field": ("SPACING", "0.5", "0.6"),
    "hystor": ("RODD", "0.002", "0.003"),
    "goldnrod": ("STOP", "0.01", "0.02"),
    "polyfit": ("DM", "1.E-5", "2.E-5"),
    "preisach": ("DM", "1.E-5", "2.E-5"),
    "ratfit": ("HK", "4.", "5."),
    "nearfield": ("Bx", "4.1", "-2"),
    "mdm": ("Bx 40 cm", "4.1", "-2"),
}


@pytest.mark.parametrize("program", NAMES)
def test_rows_equal_separate_runs(program):
    label, *values = EDITS[program]
    # One loop to a winding makes DESIGN quick.
    text = sample_text(program).replace("22222222", "11111111")
    parsed = read_deck(Deck.from_text(text), program)
    entry = entries_named(parsed, label)[0]
    cases = [run_text(edited(text, entry, value, bool(parsed.uses)), program).cases[0] for value in values]
    sweep = Sweep(parsed, [(name_for(parsed, entry), ",".join(values))], shown=[*cases[0].values])
    sweep.run(2)
    table = sweep_result(sweep).cases[0].tables["sweep"]
    first, second = rows = [dict(zip(table.columns[1:-1], row[1:-1], strict=True)) for row in table.rows()]
    assert repr(first) != repr(second) and [*table.cells[0]] == [*map(float, values)]
    for row, case in zip(rows, cases, strict=True):
        by_hand = dict(pair for name in cases[0].values for pair in flattened(name, case.values.get(name)))
        np.testing.assert_equal(row, {name: by_hand.get(name) for name in row})
        assert {re.sub(r"\[.*", "", name) for name in by_hand} <= {re.sub(r"\[.*", "", name) for name in row}


def edited(text, entry, value, has_columns):
    if has_columns:
        return overtype(text, entry.card, entry.start + 1, value.rjust(entry.end - entry.start))
    lines = text.split("\n")
    lines[entry.card - 1] = lines[entry.card - 1][: entry.start] + value + lines[entry.card - 1][entry.end :]
    return "\n".join(lines)
