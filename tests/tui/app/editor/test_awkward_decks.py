"""Typing where the reading of a card hangs on its blanks, on other cards, or on a delimiter."""

import re

from driving import journey, opened
from support import sample_text, values_read

from magdeck.decks.engine import read_deck

SPHERE = "   96.00   1.000   0.000"


def values(user):
    parsed = read_deck(user.bench.document.buffer.deck(), user.bench.document.program)
    assert not parsed.errors
    return values_read(parsed)


@journey
async def test_a_card_that_a_bad_count_hides_is_not_typed_into(deck):
    async with opened(deck) as user:
        await user.press("'0'", "down", "'48'")
        assert user.cards[1] == SPHERE
        assert "its fields are unknown" in user.screen
        await user.press("home", *["right"] * 3, "'48'")
        assert user.cards[1] == SPHERE.replace("96", "48")


@journey
async def test_a_refused_value_in_free_form_is_replaced_alone(deck):
    deck.write_text(sample_text("sa3024").replace(SPHERE, "96 1 0"))
    async with opened(deck) as user:
        await user.press("down", "'4x'", "tab", "'2'", "tab")
        await user.press("shift+tab", "shift+tab", "'48'", "tab", "tab", "'5'", "tab")
        assert user.cards[1] == "48. 2. 5."


@journey
async def test_a_free_form_card_that_would_pass_for_columns_is_written_another_way(deck):
    path = deck.with_name("magnets.sa5024")
    path.write_text(sample_text("sa5024").replace("+.0000E+00-.1500E+05", " 0  -15000", 1))
    async with opened(path) as user:
        await user.press(*["down"] * 8, "'0.000123'", "tab")
        assert values(user)[23:25] == [0.000123, -15000]
        assert "A(2) = -15000" in user.screen
        await user.press("ctrl+z")
        assert user.cards[8] == " 0  -15000"


@journey
async def test_in_a_deck_with_collapsed_blanks_no_other_card_changes_its_meaning(deck):
    path = deck.with_name("boom.goldnrod")
    path.write_text(re.sub(" +", " ", sample_text("goldnrod")))
    async with opened(path) as user:
        before = values(user)
        await user.press("ctrl+f", "'IGRAV'", "enter", "'0'", "tab", "ctrl+x")
        assert [new for old, new in zip(before, values(user), strict=True) if old != new] == [0]


@journey
async def test_a_csv_keeps_its_column_past_a_label_and_takes_one(deck):
    path = deck.with_name("turntable.csv")
    path.write_text(sample_text("nearfield"))
    async with opened(path) as user:
        await user.press("ctrl+f", "'1,0,0.50'", "enter", *["tab"] * 3, "up", "'7'", "down")
        row = user.bench.document.buffer.cursor.row
        assert user.cards[row - 1].startswith("1,before,1.00,7,")
        await user.press("shift+tab", "shift+tab", "'before'", "tab")
        assert user.cards[row].startswith("1,before,0.50,")
