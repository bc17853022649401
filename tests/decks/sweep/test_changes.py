import pytest
from support import overtype, sample_text, values_read

from magdeck.decks.deck import Deck
from magdeck.decks.engine import read_deck
from magdeck.decks.options import Options
from magdeck.decks.problems import DeckError
from magdeck.decks.sweep import changes
from magdeck.decks.sweep.changes import set_by_name

MAGNETS = sample_text("sa5024")


def changed(text, program, *assignments):
    parsed = read_deck(Deck.from_text(text), program)
    return set_by_name(parsed, [assignment.split("=") for assignment in assignments])


def differences(before, after):
    return [
        (old, new) for old, new in zip(values_read(before), values_read(after), strict=True) if old != new
    ]


@pytest.mark.parametrize(
    ("assignments", "expected"),
    [
        (["R1=10 ft"], [(96, 120)]),
        (["eg=2", "R1=80"], [(96, 80), (0, 2)]),
        (["P(1)@8=-20"], [(-21, -20)]),
        (["A(2)@6=2 A m^2"], [(31000, 2000)]),
        (["P(3)@all=1"], [(0, 1)] * 3),
    ],
)
@pytest.mark.parametrize("second_card", ["   96.00   0.000   0.000   0.000", "96, 0, 0, 0"])
def test_only_the_named_fields_change(second_card, assignments, expected):
    text = overtype(MAGNETS, 2, 1, second_card.ljust(32))
    after = changed(text, "sa5024", *assignments).parsed
    assert not after.errors and differences(read_deck(Deck.from_text(text), "sa5024"), after) == expected


@pytest.mark.parametrize(
    ("assignments", "cause"),
    [
        (["P(1)=3"], "P(1)@5 (card 5, now 39), P(1)@8 (card 8, now -21)"),
        (["P(1)@6=3"], "card 6 has no P(1); choose from P(1)@5"),
        (["radius=3"], "did you mean R1? Its fields are N0, N1, NH1, NH2, IP1, IP2, IW (card 1); R1"),
        (["R1@top=3"], "after @ comes a card's number"),
        (["R1=96.123456789"], "does not fit the 8 columns of R1"),
        (["R1=3 kg"], "kg cannot be converted"),
        (["R1="], "R1 is given no value"),
        (["R1=3", "r1@2=4"], "set twice"),
        (["seed=-1"], "give a whole number"),
        (["NM=1", "A(2)@9=1"], "card 9 no longer holds A(2)"),
    ],
)
def test_a_refusal_says_why(assignments, cause):
    with pytest.raises(DeckError) as refusal:
        changed(MAGNETS, "sa5024", *assignments)
    assert cause in str(refusal.value)


def test_a_bad_field_can_be_mended():
    assert not changed(overtype(MAGNETS, 2, 1, "    9x.0"), "sa5024", "R1=96").parsed.errors


def test_a_field_comes_before_an_option_of_its_name():
    text = sample_text("study")
    assert not changed(text, "study", "r1=80").parsed.options.settings
    after = changed(text, "study", "r1@option=80").parsed
    assert after.options.settings == {"r1": "80"} and after.deck == Deck.from_text(text)
    with pytest.raises(DeckError, match="R1 is replaced by --r1"):
        set_by_name(after, [("R1", "90")])
    with pytest.raises(DeckError, match="R1 is replaced by --r1"):
        changed(text, "study", "R1=90", "r1@option=80")
    with pytest.raises(DeckError, match="also given as --r1"):
        set_by_name(after, [("r1@option", "90")])


def test_a_wrapped_deck_keeps_its_wrapping():
    text = "//RUN JOB\n//GO.SYSIN DD *\n" + MAGNETS + "/*\n"
    cards = changed(text, "sa5024", "R1@4=80").parsed.deck.cards
    assert cards[0] == "//RUN JOB" and cards[3].split()[0] == "80.0"


def test_a_cell_of_a_csv():
    rows = [f"{angle};0,5;{angle % 7};1;2" for angle in range(0, 360, 10)]
    text = "\n".join(["angle (deg);radius (m);bx (nT);by (nT);bz (nT)", *rows, ";;;;"])
    cards = changed(text, "nearfield", "bx@3=0.25 uT", "by@3=12.5", "radius@all=60 cm").parsed.deck.cards
    assert cards[1:3] == ("0;0,6;0;1;2", "10;0,6;250;12,5;2") and cards[-1] == ";;;;"
    named = Options(settings={"columns": "angle (deg),radius (m),bx (uT),by (uT),bz (uT)"})
    parsed = read_deck(Deck.from_text(text), "nearfield", named)
    assert set_by_name(parsed, [("bx@3", "250 nT")]).parsed.deck.cards[2] == "10;0,5;0,25;1;2"


def test_values_on_several_lines_of_basic_are_set_together():
    text = sample_text("sa1024")
    after = changed(text, "sa1024", "R1=50", "N2=0").parsed
    assert differences(read_deck(Deck.from_text(text), "sa1024"), after) == [(96, 50), (1, 0)]


def test_many_free_form_fields_are_set_with_one_reading(monkeypatch):
    cards = sample_text("table").splitlines()
    text = "\n".join([*cards[:3], *(", ".join(card.replace("-", " -").split()) for card in cards[3:])])
    in_columns = changed("\n".join(cards), "table", "CUR@all=2 kA", "AMS=1.8 T").parsed
    monkeypatch.delattr(changes, "read_fields")
    after = changed(text, "table", "CUR@all=2 kA", "AMS=1.8 T").parsed
    assert not after.errors and not differences(in_columns, after) and values_read(after).count(2000) == 32
