import json
import re
from pathlib import Path

import numpy as np
import pytest
from support import overtype, sample_text

from magdeck import decks
from magdeck.decks.program import FIXTURES

FOLDER = FIXTURES / "sa5024-appendix-j"
MAGNETS = sample_text("sa5024")


def test_a_run_holds_what_the_command_prints(magdeck):
    words = "run", FOLDER / "input.sa5024", "--set", "EG=0.5", "--set", "R1=2 m", "--seed", "3"
    run = decks.run(words[1], changes={"EG": np.float64(0.5), "R1": "2 m"}, options={"seed": 3})
    (case,) = json.loads(magdeck(*words, "--json").out)["cases"]
    assert (run.printout, run.values, run.units) == (magdeck(*words).out, case["values"], case["units"])
    assert case["tables"] and run.cases[0].summary == case["summary"]
    for name, table in case["tables"].items():
        assert run.cases[0].table_units[name] == dict(zip(table["columns"], table["units"], strict=True))
        first = [column[0] for column in run.tables[name].values()]
        assert [None if it != it else it for it in first] == table["rows"][0]


def test_a_float_is_rounded_to_its_columns_and_a_string_is_not():
    rounded = decks.run(MAGNETS, changes={"R1": 200 / 3, "N0": 12.0})
    assert rounded.printout == decks.run(MAGNETS, changes={"R1": "66.66667", "N0": 12}).printout
    with pytest.raises(decks.DeckError, match="does not fit"):
        decks.run(MAGNETS, changes={"R1": str(200 / 3)})


def test_one_exception_holds_all_problems():
    with pytest.raises(decks.DeckError) as refusal:
        decks.run(overtype(MAGNETS, 2, 1, "    9x.0    1.?0"), "sa5024")
    assert [(it.place.card, it.place.field) for it in refusal.value.diagnostics] == [(2, "R1"), (2, "EG")]


@pytest.mark.parametrize(
    ("deck", "arguments", "cause"),
    [
        ("", {"program": "sa5024"}, "the file is empty"),
        ("absent.sa5024", {}, "cannot read the file"),
        (MAGNETS, {"program": "sa9024"}, "there is no program"),
        (MAGNETS, {"options": {"sead": 1}}, "has no such option"),
        (MAGNETS, {"options": {"strict": "no"}}, "give True or False"),
        (MAGNETS, {"changes": {"R1": float("nan")}}, "not a finite number"),
        (MAGNETS, {"changes": {"N0": 12.5}}, "not a whole number"),
        (MAGNETS, {"changes": {"R1": 30}, "options": {"strict": True}}, "outside the sphere"),
    ],
)
def test_a_bad_call_is_a_deck_error(deck, arguments, cause):
    with pytest.raises(decks.DeckError, match=cause):
        decks.run(deck, **arguments)


def test_a_comparison_is_true_only_if_it_passed():
    same = decks.run(FOLDER / "input.sa5024").compare(FOLDER / "printout.txt")
    other = decks.run(MAGNETS, changes={"R1": 95}).compare(FOLDER / "printout.txt")
    assert same and same.matches > 50 and not same.differences
    assert not other and "FAIL" in repr(other) and "printout.txt:" in other.differences[0]
    run = decks.run(MAGNETS)
    assert not run.compare(run.printout + "JOB 7 COST 1.25\n")
    assert run.compare(run.printout + "JOB 7 COST 1.25\n", ignore="COST")
    with pytest.raises(decks.DeckError, match="not a regular expression"):
        run.compare(run.printout, ignore="(")


def test_several_cases_must_be_chosen_among():
    run = decks.run(sample_text("ratfit"), "ratfit")
    with pytest.raises(ValueError, match="2 cases"):
        _ = run.values


def test_punched_output_goes_on_to_the_next_program():
    coils = decks.run(sample_text("coils"), "coils")
    assert decks.run(coils.punch(), "table").values["wires"] == coils.values["wires"]
    with pytest.raises(decks.DeckError, match="punches for table"):
        coils.punch("hystor")


def test_the_manual_names_all_that_is_public():
    manual = (Path(__file__).parents[2] / "docs/python.md").read_text("utf-8")
    section = manual.split("## decks\n")[1].split("\n## ")[0]
    run = decks.run(MAGNETS)
    members = {it for public in (run, run.cases[0], run.compare(run.printout)) for it in dir(public)}
    assert {*decks.__all__, *(it for it in members if it[0] != "_")} <= {*re.findall(r"`(\w+)", section)}


def test_the_deck_of_a_case_takes_its_options(tmp_path):
    noisy = overtype(MAGNETS, 2, 9, "     1.0")
    seeded = decks.run(noisy, options={"seed": 5})
    for name, text in {"a.sa5024": noisy, "a.txt": seeded.printout, "a.options": "--seed 5\n"}.items():
        (tmp_path / name).write_text(text)
    assert decks.run(tmp_path / "a.sa5024").values == seeded.values != decks.run(noisy).values
