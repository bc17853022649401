import csv
import json
from pathlib import Path

import pytest
from support import overtype, sample_text

from magdeck.decks.sweep.sweep import Sweep


@pytest.fixture
def magnets(magdeck):
    Path("a.sa5024").write_text(sample_text("sa5024"))
    return "a.sa5024"


def table_of(out):
    table = json.loads(out)["cases"][0]["tables"]["sweep"]
    return [dict(zip(table["columns"], row, strict=True)) for row in table["rows"]]


def test_set_prints_what_the_edited_deck_would_and_leaves_the_file(magdeck, magnets):
    before = Path(magnets).read_text()
    Path("b.sa5024").write_text(overtype(before, 2, 1, "  100.00"))
    status, out, err = magdeck("run", magnets, "--set", "r1=2.54 m")
    assert (status, out) == (0, magdeck("run", "b.sa5024").out) and out != magdeck("run", magnets).out
    assert "2.54 m is 100 in" in err and Path(magnets).read_text() == before


def test_columns_are_spelled_as_typed_and_a_refusal_is_a_row(magdeck, magnets):
    status, out, err = magdeck("sweep", magnets, "--set", "r1=96,-1,120", "--show", "dipole[0]", "--json")
    first, refused, last = table_of(out)
    assert status == 0 and "1 of 3 runs gave no values" in err
    assert first == {"r1": 96, "dipole[0]": pytest.approx(1000, abs=0.01), "status": "ok"}
    assert refused["dipole[0]"] is None and "refused: card 2: R1 must be" in refused["status"]
    assert (last["r1"], last["status"]) == (120, "ok")
    assert magdeck("sweep", magnets, "--set", "r1=96,-1", "--strict").status == 2
    assert magdeck("sweep", magnets, "--set", "r1=-2,-1").status == 2


def test_the_number_of_workers_changes_no_digit(magdeck, magnets):
    words = "sweep", magnets, "--set", "EG=0.5", "--set", "seed=1:4:4", "--set", "R1=80,96", "--json"
    alone = magdeck(*words, "-j", "1").out
    assert alone == magdeck(*words, "-j", "2").out
    assert len({row["dipole_error"] for row in table_of(alone)}) == 8


def test_text_csv_and_graphs(magdeck, magnets):
    words = "sweep", magnets, "--set", "R1=30,96", "--show", "dipole_error"
    text = magdeck(*words, "--overlay", "by degree", "--csv", "out").out
    assert "warning [1]" in text and "[1] warning: this magnet" in text
    assert "against R1" in text and "Peak field by degree" in text and "R1=96" in text
    printed = magdeck(*words, "--csv", "-").out
    assert printed == Path("out/case1-sweep.csv").read_text()
    assert next(csv.reader(printed.splitlines())) == ["R1 (in)", "dipole_error (gauss-cm^3)", "status"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ([], "say what to vary"),
        (["--set", "R1"], "give NAME=VALUE"),
        (["--set", "R1=60:120:999", "--set", "EG=0:1:999"], "998,001 runs, and the limit is 100,000"),
        (["--set", "R1=60,96", "--show", "dipole_eror"], "did you mean dipole_error?"),
        (["--set", "R1=60,96", "--overlay", "torque"], "2 Peak field by degree"),
        (["--set", "R1=60,96", "-o", "a.sa5024"], "is an input of this run"),
        (["--set", "seed=1,2", "--seed", "3"], "give it once"),
    ],
)
def test_a_bad_call_is_refused(magdeck, magnets, words, cause):
    status, _, err = magdeck("sweep", magnets, *words)
    assert status == 2 and cause in err


def test_seed_picks_the_samples_of_a_program_without_noise(magdeck, deck):
    words = "sweep", deck, "--set", "R1=60:120", "--samples", "3", "--json", "--seed"
    radii = [[row["R1"] for row in table_of(magdeck(*words, seed).out)] for seed in "112"]
    assert radii[0] == radii[1] != radii[2]


def test_a_missed_requirement_sets_the_status(magdeck):
    Path("t.nearfield").write_text(sample_text("nearfield"))
    status, out, _ = magdeck("sweep", "t.nearfield", "--set", "limit=10,10000", "--require-pass", "--json")
    assert status == 1 and [row["status"][:7] for row in table_of(out)] == ["not met", "ok"]


def test_an_ensemble_inside_a_sweep_is_the_ensemble_alone(magdeck):
    Path("c.goldnrod").write_text(sample_text("goldnrod", 1))
    words = "c.goldnrod", "--starts", "2", "--json", "--set"
    rows = table_of(magdeck("sweep", *words, "STOP=0.01,0.02", "--show", "final_rate").out)
    alone = json.loads(magdeck("run", *words, "STOP=0.02").out)["cases"][0]["values"]
    assert rows[0]["final_rate"] != rows[1]["final_rate"] == alone["final_rate"]


def test_an_interrupted_sweep_keeps_its_rows(magdeck, magnets, monkeypatch):
    run = Sweep.run

    def interrupt(share_done):
        if share_done > 0.005:
            raise KeyboardInterrupt

    monkeypatch.setattr(Sweep, "run", lambda sweep, jobs, *_: run(sweep, jobs, interrupt))
    status, out, err = magdeck("sweep", magnets, "--set", "R1=60:120:1000", "--json")
    assert status == 130 and 2 < len(table_of(out)) < 100 and "of 1,000 runs" in err
