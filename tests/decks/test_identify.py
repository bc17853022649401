"""Saying what a file is, when its name does not."""

from dataclasses import replace
from importlib import import_module
from pathlib import Path

import openpyxl
import pytest
from support import all_samples, errors_of, overtype, run_text, sample_text

from magdeck.decks.deck import Deck
from magdeck.decks.engine import read_deck
from magdeck.decks.parsed_deck import read_once
from magdeck.decks.program import FIXTURES
from magdeck.decks.registry import COMMANDS

BARE_TABLE = "".join(f"{10.0 * n:.3f} {0.001 * n:.7f}\n" for n in range(40))
EXPORT = "Bench instrument, model 7\nSample: ring 3\nOperator notes: none\nDate of test: 1.2\n" + BARE_TABLE
SPHERE = "Tilt (deg),Turntable angle (deg),Field (nT)\n" + "".join(f"0,{15 * n},1.5\n" for n in range(25))


def refusal(text, program=None, name="file.txt"):
    (error,) = errors_of(text, program, name)
    return error.message


@pytest.mark.parametrize(("program", "path"), all_samples())
def test_a_sample_is_known_by_its_content(program, path):
    found = read_deck(replace(Deck.open(path), name="file.dat")).program
    assert found.name == program or program in (*found.alternatives, *COMMANDS)


@pytest.mark.parametrize("is_named", [True, False])
@pytest.mark.parametrize(
    ("program", "card", "column", "typed", "field"),
    [
        ("sa5024", 1, 16, "  101", "NH2"),
        ("sa5024", 1, 1, "  721", "N0"),
        ("sa3024", 2, 1, "   -96.0", "R1"),
        ("hystor", 3, 1, "   -3", "NH"),
    ],
)
def test_one_value_out_of_range_is_no_other_programs_deck(program, card, column, typed, field, is_named):
    text = overtype(sample_text(program), card, column, typed)
    assert refusal(text, program if is_named else None).startswith(f"{field} (")


@pytest.mark.parametrize("text", [BARE_TABLE, EXPORT], ids=["bare", "export"])
@pytest.mark.parametrize("program", [None, "store", "sa3024", "ratfit"])
def test_a_table_is_called_a_table(text, program):
    message = refusal(text, program)
    assert message.startswith("this is a table of 2 columns")
    assert "--columns" in message


@pytest.mark.parametrize("title", ["RING 4", "H (Oe), B (kG)"])
@pytest.mark.parametrize("control", ["    1", "1,0", "    1       0.0  first try"])
def test_a_deck_that_is_mostly_a_list_is_no_table(title, control):
    points = sample_text("ratfit").splitlines()[2:9]
    parsed = read_deck(Deck.from_text("\n".join([title, control, *points, "    0"])), "ratfit")
    assert (parsed.errors, len(parsed.uses)) == ([], 10)


def test_a_column_of_readings_is_no_deck():
    assert refusal("".join(f"{1.7 * n:.2f}\n" for n in range(60))).startswith("this is a table of 1 column,")


def test_a_workbook_is_called_a_workbook(magdeck):
    book = openpyxl.Workbook()
    for row in [("Shelf", "Count"), *((n, n * n) for n in range(9))]:
        book.active.append(row)
    book.save("stock.xlsx")
    status, _, err = magdeck("run", "stock.xlsx")
    assert (status, "this is a workbook" in err) == (2, True)


def test_a_tape_is_sent_to_its_flag():
    tape = (FIXTURES / "sa2024-appendix-d" / "DAT024").read_text()
    assert "a tape of readings, not a deck; give it with --tape" in refusal(tape)
    assert "readings on a sphere, not a deck; give it with --tape" in refusal(SPHERE, name="sphere.csv")


@pytest.mark.parametrize("program", ["sa5024", "hystor", "coils"])
def test_a_printout_is_called_a_printout(program):
    printout = "\n".join(run_text(sample_text(program), program).printout.lines(0, 999))
    assert "looks like a printout" in refusal(printout)
    assert "looks like a printout" in refusal(printout, program)


def test_a_long_printout_is_known_by_its_top(monkeypatch):
    lengths = []

    def counting(deck, *others):
        lengths.append(len(deck.cards))
        return read_once(deck, *others)

    monkeypatch.setattr(import_module("magdeck.decks.identify"), "read_once", counting)
    printout = (FIXTURES / "table-appendix-b" / "printout.txt").read_text()
    assert "looks like a printout" in refusal(printout * 50)
    assert 0 < max(lengths) <= 400


def test_a_bare_table_is_offered_each_kind_of_headings():
    assert all(kind in refusal(BARE_TABLE) for kind in ("a spin log", "a turntable test", "a B-H loop"))


def test_a_turntable_test_under_another_program_is_named():
    assert "a turntable test, which NEARFIELD reads" in refusal(sample_text("nearfield"), "table")


@pytest.mark.parametrize("name", ["test.csv", "test.txt"])
def test_a_turntable_test_runs_nearfield_and_mentions_mdm(magdeck, name):
    Path(name).write_text(sample_text("nearfield"))
    chosen, named = magdeck("run", name), magdeck("run", name, "--program", "nearfield")
    assert (chosen.status, chosen.out) == (0, named.out)
    assert "--program mdm" in chosen.err
    assert not named.err
