import pytest
from support import overtype, sample_text, values_read

from magdeck.decks.cards.card_edit import EditError, entries_named, set_value
from magdeck.decks.deck import Deck
from magdeck.decks.engine import read_deck

SPHERE = "   96.00   1.000   0.000"


def parsed_text(text, program, name="deck"):
    return read_deck(Deck.from_text(text, name), program)


def changed(program, name, typed, text=None, **keywords):
    parsed = parsed_text(text or sample_text(program), program)
    entry = entries_named(parsed, name)[0]
    change = set_value(parsed, entry, typed, **keywords)
    after = read_deck(change.deck, program)
    differences = [
        new for old, new in zip(values_read(parsed), values_read(after), strict=True) if old != new
    ]
    assert differences == list(change.values)
    assert not after.errors
    return change, change.deck.cards[entry.card - 1]


@pytest.mark.parametrize(
    ("program", "name", "typed", "value"),
    [
        ("sa3024", "r1", "120", 120),
        ("sa3024", "R1", "0.25 m", 0.25 / 0.0254),
        ("sa3024", "R1", "2ft", 24),
        ("sa3024", "CV", "2 uT", 2000),
        ("sa3024", "F(2)", "120", 120),
        ("sa1024", "R1", "0.25 m", 0.25 / 0.0254),
        ("sa1024", "F(1)", "7", 7),
        ("sa1024", "F(1)", "-504.3125", -504.3125),
        ("table", "AMS", "1.6 T", 16000),
        ("hystor", "H(2)", "0.96 A/m", 0.96 * 4e-3 * 3.141592653589793),
    ],
)
def test_a_value_is_read_back_in_its_fields_unit_and_no_other_changes(program, name, typed, value):
    change, _ = changed(program, name, typed)
    assert change.values[0] == pytest.approx(value, rel=1e-6)
    assert bool(change.note) == typed[-1].isalpha()


@pytest.mark.parametrize(
    ("name", "typed", "cause"),
    [
        ("R1", "1.23456789", "does not fit the 8 columns"),
        ("R1", "1.23456789 m", "does not fit the 8 columns"),
        ("R1", "3 T", "T cannot be converted to in"),
        ("R1", "3 furlong", "not a unit"),
        ("R1", "-1 m", "must be"),
        ("R1", "1O", "letter O"),
        ("R1", "1,5", "comma"),
        ("N0", "6.5", "whole number"),
        ("N0", "6 m", "has no unit"),
    ],
)
def test_a_value_that_cannot_be_kept_is_refused(name, typed, cause):
    with pytest.raises(EditError, match=cause):
        changed("sa3024", name, typed)


def test_a_computed_value_may_be_rounded_to_its_columns():
    assert changed("sa3024", "R1", repr(100 / 3), rounds=True)[1].startswith("33.33333")


@pytest.mark.parametrize("card", ["96,1,0", "96 1 0", "96\t1\t0", overtype(SPHERE, 1, 73, "DIP00020")])
@pytest.mark.parametrize("typed", ["7", "0.25 m"])
def test_a_free_form_or_labelled_card_keeps_the_rest(card, typed):
    _, new = changed("sa3024", "R1", typed, sample_text("sa3024").replace(SPHERE, card))
    assert new[72:] == card[72:]


@pytest.mark.parametrize(
    ("text", "row"),
    [
        ("angle (deg),Bx (nT)\n0,1.5\n10,2.5\n", "10,1500"),
        ("angle;Bx\ndeg;mT\n0;1,5\n10;2,5\n", "10;0,0015"),
        ("angle (deg);Bx (mT)\n0,5;1,5\n10,5;2,5\n", "10,5;0,0015"),
        ('angle (deg),Bx (mT)\n0,"1,5"\n10,2\n', '10,"0,0015"'),
    ],
)
def test_a_cell_takes_the_unit_of_its_heading_and_the_files_decimal_mark(text, row):
    parsed = parsed_text(text, "nearfield", "log.csv")
    assert set_value(parsed, entries_named(parsed, "bx")[1], "1.5 uT").deck.cards[-1] == row


def test_a_card_whose_tabs_stand_for_columns_stays_in_its_columns():
    text = sample_text("sa5024").replace("   39.00   0.000   0.000", "   39.00\t   0.000")
    assert changed("sa5024", "P(3)", "2.5", text)[1] == "   39.00             2.5"
