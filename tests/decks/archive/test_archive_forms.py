"""Every sample of every program, in every form that decks come off an archive in."""

import re
from dataclasses import fields, is_dataclass, replace

import numpy as np
import pytest
from support import all_samples, errors_of, overtype, run_text, sample_text, values_read

from magdeck.core.stray_readings import Curves
from magdeck.decks.cards.card_edit import entries_named, set_value
from magdeck.decks.deck import Deck
from magdeck.decks.engine import read_deck, run_deck
from magdeck.decks.options import Options
from magdeck.decks.problems import DeckError, Kind
from magdeck.decks.program import FIXTURES
from magdeck.decks.registry import program_named
from magdeck.decks.tidy import tidy, tidy_line

SOURCE = ["      DIMENSION F(25)", "      READ(5,100) N", "  100 FORMAT(6I5)", "      STOP", "      END"]


def around(before, after):
    return lambda cards: [*before, *cards, *after]


def with_ampersands(cards):
    """As a 026 punch has them. Cards with no + get one in front of a number."""
    unsigned = r"(?<=  ) (?=\d+\.\d)|(?<=,)(?=\d+\.\d)|\+"
    return [card if re.search("[A-Za-z]{2}", card) else re.sub(unsigned, "&", card) for card in cards]


FORMS = {
    "ibm": around(
        ["//MAG JOB (12),USER01", "//* field run", "// EXEC PGM=MAG", "//SYSIN DD *"], ["/*", "//"]
    ),
    "ibm-with-source": around(["//A JOB 1", "//FORT.SYSIN DD *", *SOURCE, "/*", "//GO.SYSIN DD *"], ["/*"]),
    "ibm-tail": around([], ["/*"]),
    "ibsys": around(["$JOB   1234,MAGNETS", "$IBJOB", "$IBFTC MAIN", *SOURCE, "$DATA"], ["$EOF"]),
    "cdc": around(["MAG1,T100,CM60000.", "FTN.", "LGO.", "7/8/9", *SOURCE, "7/8/9"], ["6/7/8/9"]),
    "cdc-eor": around(["MAG1,T100,CM60000.", "CHARGE,123,456.", "LGO.", "*EOR"], ["*EOF"]),
    "cdc-bare": around(["MAG1,T100.", "FTN.", "LGO.", "789", *SOURCE, "789"], ["6789"]),
    "univac": around(["@RUN MAG,123,PROJ", "@ASG,A TAPE", "@XQT MAG.ABS"], ["@FIN"]),
    "blank-top": around(["", "   ", ""], []),
    "form-feeds": lambda cards: ["\f" * (n % 3 == 0) + card for n, card in enumerate(cards)],
    "page-breaks": lambda cards: ["\f", *cards[:2], "\f", *cards[2:], "\f"],
    "double-spaced": lambda cards: [line for card in cards for line in (card, "")],
    "indent-1": lambda cards: [f" {card}" for card in cards],
    "indent-10": lambda cards: [" " * 10 + card for card in cards],
    "indent-tab": lambda cards: [f"\t{card}" for card in cards],
    "ampersand": with_ampersands,
}
# Blanks around statements and rows were always harmless, and a tab before a row is an empty cell.
BLANKS = ("blank-top", "double-spaced", "indent-1", "indent-10", "indent-tab")


def in_every_wrapping(cards):
    for name in ("indent-1", "double-spaced", "blank-top", "form-feeds", "cdc"):
        cards = FORMS[name](cards)
    return cards


def all_at_once(cards):
    return in_every_wrapping(with_ampersands(cards))


def deck_of(cards, path):
    return replace(Deck.from_text("".join(f"{card}\n" for card in cards), path.name), path=path)


def numbers_in(part):
    """Those of the arrays in a table's input, less the places that they came from."""
    if isinstance(part, np.ndarray):
        yield from [(np.nan_to_num(part) + 0).tobytes()] if part.dtype.kind == "f" else ()
    elif isinstance(part, list | tuple) and not {*map(type, part)} <= {str, int, float}:
        for item in part:
            yield from numbers_in(item)
    elif is_dataclass(part) and not isinstance(part, Deck):
        yield from numbers_in([getattr(part, field.name) for field in fields(part)])


def everything_read(parsed):
    if parsed.uses:
        return [entry.value for use in parsed.uses.values() for entry in use.entries]
    return list(numbers_in(parsed.input))


@pytest.mark.parametrize(("program", "path"), all_samples())
def test_each_form_reads_as_the_clean_deck_with_one_warning(program, path, monkeypatch):
    # The search for stray readings is slow, and sees only the values, which are compared here.
    monkeypatch.setattr(Curves, "strays", lambda *_, **__: [])
    monkeypatch.setattr(Curves, "swapped", lambda *_: None)
    original = read_deck(Deck.open(path), program)
    expected = everything_read(original)
    has_columns = any(use.form == "columns" for use in original.uses.values())
    for form in (*FORMS, "all-at-once"):
        deck = deck_of(FORMS.get(form, all_at_once)(list(original.deck.cards)), path)
        if deck.cards == original.deck.cards:
            continue
        parsed = read_deck(deck, program)
        added = [problem.kind for problem in parsed.diagnostics][: -len(original.diagnostics) or None]
        assert added == ([] if form in BLANKS and not has_columns else [Kind.WRAPPING]), form
        assert parsed.deck is deck
        assert everything_read(parsed) == expected != [], form
    if original.uses:
        parsed = read_deck(deck_of(in_every_wrapping(list(original.deck.cards)), path), program)
        assert tidy(parsed).cards == tidy(original).cards


def wrapped(program, form):
    return "\n".join(FORMS.get(form, all_at_once)(sample_text(program).splitlines()))


def read(text, program):
    return read_deck(Deck.from_text(text), program)


@pytest.mark.parametrize("program", ["sa5024", "hystor", "coils"])
def test_a_wrapped_deck_is_identified_and_prints_the_same(program):
    result = run_deck(Deck.from_text(wrapped(program, "all-at-once")))
    assert result.program == program
    assert result.printout.lines(0, 999) == run_text(sample_text(program), program).printout.lines(0, 999)


def test_problems_are_placed_in_the_lines_and_columns_of_the_file():
    slipped = overtype(sample_text("sa5024"), 2, 7, "O").splitlines()
    text = "\n".join(FORMS["ibm"](FORMS["indent-10"](slipped)))
    (error,) = errors_of(text, "sa5024")
    assert error.place[1:4] == (6, 11, 18)
    assert error.place.card_text == text.splitlines()[5]


def test_a_lost_card_is_found_inside_the_wrapping():
    cards = sample_text("sa3024").splitlines()
    (error,) = errors_of("\n".join(FORMS["ibm"]([cards[0], *cards[2:]])), "sa3024")
    assert (error.place.card, "sphere card seems to be missing" in error.message) == (6, True)


def test_a_value_is_changed_inside_the_wrapping():
    parsed = read(wrapped("sa5024", "all-at-once"), "sa5024")
    changed = set_value(parsed, entries_named(parsed, "R1")[0], "120.5").deck
    assert sum(old != new for old, new in zip(parsed.deck.cards, changed.cards, strict=True)) == 1
    before, after = values_read(parsed), values_read(read_deck(changed, "sa5024"))
    assert [new for old, new in zip(before, after, strict=True) if old != new] == [120.5]


def test_one_card_is_tidied_inside_its_indent():
    cards = sample_text("sa5024").splitlines()
    parsed = read("\n".join(FORMS["indent-10"]([cards[0], "96.0,0.0,0.0,0.0", *cards[2:]])), "sa5024")
    assert tidy_line(parsed, 2) == " " * 10 + "    96.0     0.0     0.0     0.0"


@pytest.mark.parametrize("title", ["", "/* TRIAL 2", "$DATA FROM 1964", "RODS 1&2", "1&2", "A\tB"])
def test_what_could_be_data_is_data(title):
    cards = [title, *sample_text("hystor").splitlines()[1:]]
    parsed = read("\n".join(cards), "hystor")
    assert not parsed.diagnostics
    assert parsed.uses[1].entries[0].value.rstrip() == title
    if not title.startswith(("/", "$")):
        spaced = read("\n".join(FORMS["double-spaced"]([title, *with_ampersands(cards[1:])])), "hystor")
        assert everything_read(spaced) == everything_read(parsed)


def test_a_second_set_of_data_in_a_job_is_not_dropped_in_silence():
    cards = sample_text("sa5024").splitlines()
    job = FORMS["ibm"]([*cards, "/*", "//SYSIN DD *", *cards])
    kinds = [problem.kind for problem in read("\n".join(job), "sa5024").diagnostics]
    assert kinds == [Kind.WRAPPING, Kind.LEFT_OVER]


@pytest.mark.parametrize("form", ["ibm", "blank-top", "double-spaced", "indent-1", "all-at-once"])
def test_a_tape_file_is_unwrapped_too(form):
    folder = FIXTURES / "sa2024-appendix-d"
    tape = deck_of(FORMS.get(form, all_at_once)((folder / "DAT024").read_text().splitlines()), folder / "T")
    deck = Deck.open(folder / "input.sa2024")
    result, expected = run_deck(deck, options=Options(tape=tape)), run_deck(deck)
    assert result.cases[0].values == expected.cases[0].values
    assert [it.place.file for it in result.diagnostics if it.kind == Kind.WRAPPING] == ["T"]


def with_card(number, card):
    cards = sample_text("sa5024").splitlines()
    return "\n".join([*cards[: number - 1], card, *cards[number:]])


def sphere(card):
    parsed = read(with_card(2, card), "sa5024")
    assert not parsed.errors
    return [entry.value for entry in parsed.uses[2].entries], [it.kind for it in parsed.diagnostics]


@pytest.mark.parametrize(
    ("card", "first", "second"),
    [
        ("   96.00\t   0.200", "EG=0, EA=0.2", "EG=0.2, EA=0"),
        ("   96.00   0.000   0.0001 000.0    0.000", "EA=0, ED=1000", "EA=0.0001, ED=0"),
        ("   96.00 1 000.0", "EG=1000", "EG=1,"),
        ("   96.00  0.2 50", "EG=0.25", "EG=0.2, EA=50"),
    ],
)
def test_two_valid_readings_are_refused_with_both(card, first, second):
    (error,) = errors_of(with_card(2, card), "sa5024")
    assert error.place.card == 2
    assert re.search(f"two ways.*{first}.*{second}", error.message)


def test_a_stray_digit_is_not_joined_to_the_number_beside_it():
    (error,) = errors_of(with_card(2, "   96.00   0.000   0.000  5  0.0   0.000"), "sa5024")
    assert error.place[1:4] == (2, 25, 32)
    assert re.search("two ways: as 50, .* or as 0.0 beside", error.message)


@pytest.mark.parametrize("name", ["box7.dat", "box7.hystor"])
def test_a_deck_under_unknown_job_control_is_no_printout(name):
    lines = ["?JOB MAG;", "?USER SEVEN;", "?RUN MAG;", "?DATA CARDS", sample_text("hystor")]
    with pytest.raises(DeckError, match="a deck for HYSTOR starts at line 5"):
        run_deck(Deck.from_text("\n".join(lines), name))


def test_a_bare_789_outside_a_job_is_data():
    assert sphere("789")[0][0] == pytest.approx(0.0789)


def test_the_only_valid_reading_is_taken():
    assert sphere("   96.00   0.000   0.000 1 000.0   0.000") == ([96, 0, 0, 1000, 0], [Kind.INNER_BLANK])
    assert sphere("96\t1\t2") == ([96, 1, 2, 0, 0], [Kind.FREE_FORM])
    assert sphere("96.0 5 0") == ([96, 5, 0, 0, 0], [Kind.FREE_FORM])


@pytest.mark.parametrize(
    ("program", "number", "card"),
    [
        ("sa5024", 8, "   -21.00  36.373   0.000"),
        ("sa3024", 4, " 10 0 -5043 -4755 -3815 -1233 4384 12737 17492"),
        ("sa3024", 9, " 72 -1604 -4806 -7289 -8504 -8971 -9037-13025-12877"),
        ("hystor", 3, " 12 0.00203"),
        ("sa3024", 1, "6   25    3    0    1    0"),
        ("plot", 2, "1.1000 13.0000   58"),
        ("hystor", 3, "    12 0.00203"),
        ("sa3024", 2, "96   1   0"),
        ("sa3024", 2, "  96 1.0 0.0"),
    ],
)
def test_the_gap_between_two_numbers_is_no_blank_inside_one(program, number, card):
    cards = sample_text(program).splitlines()
    parsed = read("\n".join([*cards[: number - 1], card, *cards[number:]]), program)
    assert [problem.kind for problem in parsed.diagnostics] == [Kind.FREE_FORM]
    assert values_read(parsed) == values_read(read(sample_text(program), program))


@pytest.mark.parametrize("gap", ["  ", "\t"])
@pytest.mark.parametrize("program", ["sa2024", "sa3024"])
def test_a_deck_retyped_with_any_gap_is_free_form(program, gap):
    text = sample_text(program)
    retyped = [gap.join(card.replace("-", " -").split()) for card in text.splitlines()]
    parsed = read("\n".join(retyped), program)
    assert not parsed.errors
    assert values_read(parsed) == values_read(read(text, program))


def test_tabs_are_stops_where_nothing_else_is_valid():
    blanked = overtype(sample_text("table"), 4, 9, " " * 8)
    cards = blanked.splitlines()
    cards[3] = cards[3][:8] + "\t" + cards[3][16:]
    parsed = read("\n".join(cards), "table")
    assert everything_read(parsed) == everything_read(read(blanked, "table"))
    assert (parsed.errors, parsed.diagnostics[0].kind) == ([], Kind.WRAPPING)


def test_symbols_keep_their_columns_when_blanks_became_tabs():
    text = program_named("plot").samples[0].path.read_text()
    cards = text.splitlines()
    cards[2] = cards[2][:5] + "\t" + cards[2][8:]
    expected = read(text.replace(text.splitlines()[2], cards[2].expandtabs()), "plot")
    assert everything_read(read("\n".join(cards), "plot")) == everything_read(expected)


def test_a_tab_before_a_comment_changes_nothing():
    assert sphere("   96.00   0.000   0.000   0.000   0.000\tradius") == ([96, 0, 0, 0, 0], [])
