import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from support import sample_text

from magdeck.decks.output.result import Offer
from magdeck.decks.program import FIXTURES
from magdeck.decks.programs.harmonics import sa2024


@pytest.fixture
def offering(monkeypatch, tmp_path):
    """An SA2024 deck whose run offers a deck to PLOT, and cannot make one for STORE."""
    program = sa2024.PROGRAM

    def refuse():
        raise ValueError("there are no wires")

    def run(cases, job):
        program.run(cases, job)
        job.offers += [Offer("plot", "maps it", lambda: ["ONE", "TWO"]), Offer("store", "flies it", refuse)]

    monkeypatch.setattr(sa2024, "PROGRAM", replace(program, run=run))
    (tmp_path / "a.sa2024").write_text(sample_text("sa2024"))
    return "a.sa2024"


def test_the_suffix_or_a_flag_picks_the_next_program(magdeck, offering):
    assert magdeck("run", offering, "--punch", "b.plot").status == 0
    assert magdeck("run", offering, "--punch", "cards", "--punch-for", "PLOT").status == 0
    assert Path("b.plot").read_text() == Path("cards").read_text() == "ONE\nTWO\n"
    misnamed = magdeck("run", offering, "--punch", "b.table", "--punch-for", "plot")
    assert "punched for PLOT, though its suffix names TABLE" in misnamed.err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--punch", "b.store"], "there are no wires"),
        (["--punch", "b.store", "--punch-for", "table"], "nothing for 'table'; give --punch-for"),
        (["--punch-for", "plot"], "also give --punch FILE"),
    ],
)
def test_a_deck_that_cannot_be_punched_is_refused(magdeck, offering, words, cause):
    status, out, err = magdeck("run", offering, *words)
    assert (status, out) == (2, "") and cause in err and not Path("b.store").exists()


def test_the_summary_takes_the_place_of_the_printout(magdeck, deck):
    status, out, _ = magdeck("run", deck, "--summary")
    assert status == 0 and "dipole" in out.lower()
    assert len(out.splitlines()) < 40 < len(magdeck("run", deck).out.splitlines())


def test_a_csv_folder_holds_one_run_and_loses_no_work(magdeck, deck):
    magdeck("run", deck, "--csv", "out")
    fresh = {path.name for path in Path("out").glob("*.csv")}
    Path("b.table").write_text(sample_text("table"))
    magdeck("run", "b.table", "--csv", "both")
    edited = next(path for path in sorted(Path("both").glob("*.csv")) if path.name not in fresh)
    edited.write_text("my notes")
    Path("both/case7-values.csv").write_text("from a release that kept no record")
    Path("both/mine.csv").write_text("mine")
    assert "set aside 2 files" in magdeck("run", deck, "--csv", "both").err
    assert {path.name for path in Path("both").glob("*.csv")} == fresh | {"mine.csv"}
    assert Path(f"{edited}.old").read_text() == "my notes"
    assert Path("both/case7-values.csv.old").exists()


def test_a_file_on_standard_input_is_not_written_over(deck):
    before = deck.read_bytes()
    with deck.open() as stream:
        command = [sys.executable, "-m", "magdeck.tui", "run", "-", "-o", deck.name]
        done = subprocess.run(command, stdin=stream, capture_output=True, text=True, check=False)
    assert done.returncode == 2 and "is an input of this run" in done.stderr
    assert deck.read_bytes() == before


def test_a_tape_from_a_pipe_serves_a_changed_deck(magdeck):
    folder = FIXTURES / "sa3024-appendix-f"
    reading, writing = os.pipe()
    os.write(writing, (folder / "DAT024").read_bytes())
    os.close(writing)
    words = "run", folder / "input.sa3024", "--set", "R1@all=90"
    piped = magdeck(*words, "--tape", f"/dev/fd/{reading}")
    os.close(reading)
    assert piped.status == 0 and piped.out == magdeck(*words).out
