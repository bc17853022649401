"""One small deck for each way in which decks reach us."""

import shutil
from pathlib import Path

import pytest
from support import run_text, sample_text

from magdeck.decks.deck import MOST_BYTES, Deck
from magdeck.decks.engine import read_deck, run_deck

HAZARDS = Path(__file__).parent / "hazards"
WARNINGS = {
    "collapsed": "free form",
    "collapsed-with-sequence-numbers": "free form",
    "data-after-stop-card": "after the stop card",
    "dropped-deck": "out of order",
    "free-form-blanks": "free form",
    "free-form-commas": "free form",
    "free-form-tabs": "free form",
    "free-form-tape": "free form",
    "no-stop-card": "no stop card",
    "not-right-justified": "read 5000",
}
REFUSALS = {
    "asterisks": ("5:7", "too wide"),
    "binary": ("1:1", "binary file"),
    "blank-card-in-tape": ("5:1", "extra card"),
    "degree-too-high": ("1:11", "from 1 to 100"),
    "empty": ("1:1", "empty"),
    "extra-card": ("3:1", "looks extra"),
    "format-depth": ("3:1", "limit of 8"),
    "format-repeat-count": ("3:1", "limit of 10,000"),
    "grid-too-large": ("1:1", "from 1 to 720"),
    "inf": ("2:9", "not a finite number"),
    "letter-l": ("2:9", "write 1.000"),
    "letter-o": ("2:1", "write 96.00"),
    "missing-card": ("2:1", "sphere card seems to be missing"),
    "nan": ("2:1", "not a finite number"),
    "other-program": ("3:1", "a deck for SA4024"),
    "printout": ("1:1", "looks like a printout"),
    "short-tape": ("5:1", "3 are missing"),
    "two-readings": ("2:1", "PY=0. Split on blanks: R1=96, CV=1, PY=200"),
}


def decks(*folders):
    paths = [path for folder in folders for path in sorted((HAZARDS / folder).iterdir())]
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.name)


def clean_result(path):
    return run_deck(Deck.open(HAZARDS / f"clean{path.suffix.lower()}"))


def numbers(result):
    return [(case.values, list(case.tables["curves"].rows())) for case in result.cases]


@decks("same")
def test_same_result_and_no_warning(path):
    result = run_deck(Deck.open(path))
    assert numbers(result) == numbers(clean_result(path))
    assert not result.diagnostics


@decks("warned")
def test_same_result_with_a_warning_that_strict_refuses(path, magdeck):
    result = run_deck(Deck.open(path))
    assert numbers(result) == numbers(clean_result(path))
    assert WARNINGS[path.stem] in result.diagnostics[0].message
    assert magdeck("run", path, "--strict")[:2] == (2, "")


@decks("same", "warned")
def test_bytes_survive_opening(path):
    assert Deck.open(path).to_bytes() == path.read_bytes()


@decks("same", "warned")
def test_tidy_gives_clean_columns_once_and_for_all(path, magdeck):
    copy = Path(shutil.copy(path, "."))
    assert magdeck("tidy", copy, "--write").status == 0
    result = run_deck(Deck.open(copy))
    assert numbers(result) == numbers(clean_result(path))
    assert not {problem.kind for problem in result.diagnostics} & {"free form", "not right-justified"}
    assert magdeck("tidy", copy).out.encode("ascii") == copy.read_bytes()


@decks("refused")
def test_clear_refusal_with_nothing_written(path, magdeck, tmp_path):
    place, cause = REFUSALS[path.stem]
    status, out, err = magdeck("run", path, "-o", "out", "--csv", "tables", "--punch", "tape")
    assert (status, out) == (2, "")
    assert err.startswith(f"{path}:{place}: error: ")
    assert cause in err.splitlines()[0]
    assert magdeck("tidy", path)[:2] == (2, "")
    assert not list(tmp_path.iterdir())


def test_a_gap_in_the_sequence_numbers_shows_where_a_tape_card_was_lost():
    cards = [
        f"{card:<72}{10 * n:08d}" for n, card in enumerate(sample_text("sa3024").splitlines(), 1) if n != 8
    ]
    found = read_deck(Deck.from_text("\n".join(cards)), "sa3024").diagnostics
    assert [it.place.card for it in found if "missing before this one" in it.message] == [8]


def test_folder_and_oversized_file_are_refused(magdeck, tmp_path):
    assert "this is a folder" in magdeck("run", tmp_path).err
    Path("big.sa3024").write_bytes(b" " * (MOST_BYTES + 1))
    assert "limit of 20 MB" in magdeck("run", "big.sa3024").err


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8"])
def test_accented_title_keeps_its_letters_and_the_numbers(encoding):
    cards = sample_text("table").splitlines()
    accented = "\n".join([cards[0], "BOBINES CARRÉES, 20°", *cards[2:]])
    result = run_deck(Deck.from_bytes(accented.encode(encoding)), "table")
    assert result.cases[0].title == "BOBINES CARRÉES, 20°"
    assert result.cases[0].values == run_text(sample_text("table"), "table").cases[0].values


def test_tidy_keeps_what_blanks_as_zeros_read(magdeck):
    deck = (HAZARDS / "clean.sa3024").read_text().replace("   96.00", "  96    ")
    tidied = magdeck("tidy", "-", "--program", "sa3024", "--blanks", "zero", stdin=deck.encode()).out
    assert tidied.splitlines()[1].startswith("    96.0")
