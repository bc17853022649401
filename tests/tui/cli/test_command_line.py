import csv
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import overtype, sample_text

from magdeck.decks.program import FIXTURES
from magdeck.decks.registry import NAMES
from magdeck.tui.cli.arguments import SUMMARIES

APPENDIX_F = FIXTURES / "sa3024-appendix-f"
DECK = APPENDIX_F / "input.sa3024"
MAGNETS = FIXTURES / "sa4024-appendix-h" / "input.sa4024"


def test_verify_passes_every_bundled_original(magdeck):
    status, out, _ = magdeck("verify")
    assert (status, out.count("PASS")) == (0, 6)
    assert "DAT024.punched is the same byte for byte" in out


@pytest.mark.parametrize(
    ("file", "old", "new"), [("printout.txt", "1749.2", "1749.5"), ("DAT024.punched", "17492", "17493")]
)
def test_verify_fails_a_folder_with_one_wrong_digit(magdeck, file, old, new):
    path = shutil.copytree(MAGNETS.parent, Path("mine/case")) / file
    assert magdeck("verify", "mine").status == 0
    path.write_text(path.read_text().replace(old, new))
    status, out, _ = magdeck("verify", "mine")
    assert (status, new in out) == (1, True)


def test_verify_with_nothing_to_verify_is_a_bad_call(magdeck):
    assert magdeck("verify", ".").status == 2


def test_compare_reports_line_values_and_allowance(magdeck):
    Path("wrong.txt").write_text((APPENDIX_F / "printout.txt").read_text().replace("825.54", "825.84"))
    status, out, _ = magdeck("compare", DECK, "wrong.txt", "--errata", APPENDIX_F / "errata.tsv")
    assert status == 1
    assert re.search(
        r"wrong.txt:\d+:\d+: figure differs: original 825.84, computed 825.54;.*allowance 0.01", out
    )
    assert out.endswith("3 known errata, 1 difference\n")


def test_compare_takes_two_printouts(magdeck):
    magdeck("run", DECK, "-o", "ours.txt")
    assert magdeck("compare", "ours.txt", APPENDIX_F / "printout.txt").status == 0
    Path("other.txt").write_text(Path("ours.txt").read_text().replace("825.54", "825.84"))
    assert magdeck("compare", "ours.txt", "other.txt").status == 1
    assert magdeck("compare", "ours.txt", "other.txt", "--abs", "0.5").status == 0


@pytest.mark.parametrize("program", NAMES)
def test_every_program_works_in_every_command(magdeck, program):
    deck = Path(f"a.{program}")
    deck.write_text(magdeck("new", program).out)
    assert magdeck("check", deck, "--strict").status == 0
    assert magdeck("tidy", deck).out == deck.read_text()
    assert program.upper() in magdeck("describe", program).out
    status, out, _ = magdeck("run", deck, "--json", "--csv", "tables")
    result = json.loads(out)
    assert (status, result["program"]) == (0, program)
    for case in result["cases"]:
        assert case["values"].keys() == case["units"].keys()
        for table in case["tables"].values():
            assert {len(row) for row in table["rows"]} <= {len(table["columns"])} == {len(table["units"])}
    assert any(Path("tables").iterdir())
    status, out, _ = magdeck("run", deck, "--plot", "--ascii")
    assert (status, out.isascii()) == (0, True)


def test_json_and_csv_hold_the_dipole_of_appendix_f(magdeck):
    case = json.loads(magdeck("run", DECK, "--json", "--csv", "out").out)["cases"][0]
    assert case["values"]["dipole"] == pytest.approx([825.542024056, -211.426879295, 20.7106285746], abs=1e-6)
    rows = {row["name"]: row for row in csv.DictReader(Path("out/case1-values.csv").read_text().splitlines())}
    assert float(rows["dipole[0]"]["value"]) == case["values"]["dipole"][0]


def test_json_of_a_bad_deck_holds_its_diagnostics(magdeck):
    deck = overtype(sample_text("sa3024"), 2, 7, "O").encode()
    status, out, err = magdeck("run", "-", "--json", stdin=deck)
    (problem,) = json.loads(out)["diagnostics"]
    assert (status, problem["card"], problem["field"]) == (2, 2, "R1")
    assert "| ^^^^^^^^ R1" in err


def test_a_title_cannot_become_a_formula(magdeck):
    Path("a.table").write_text(overtype(sample_text("table"), 2, 1, "=SUM(A1)"))
    magdeck("run", "a.table", "--csv", ".")
    assert "'=SUM(A1)" in Path("case1-values.csv").read_text()


def test_punched_tape_is_read_through_the_tape_flag(magdeck):
    assert magdeck("run", MAGNETS, "--punch", "tape").status == 0
    assert Path("tape").read_bytes() == MAGNETS.with_name("DAT024.punched").read_bytes()
    shutil.copy(DECK, "a.sa3024")
    assert magdeck("run", "a.sa3024").status == 2
    assert magdeck("run", "a.sa3024", "--tape", "tape").status == 0


def test_a_run_writes_no_file_and_keeps_warnings_out_of_the_printout(magdeck, tmp_path):
    deck = sample_text("sa3024")
    clean = magdeck("run", "-", stdin=deck.encode())
    warned = magdeck("run", "-", stdin=(deck + "    7\n").encode())
    assert (warned.out, "warning" in warned.err) == (clean.out, True)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("command", [[], *([name] for name in SUMMARIES)])
def test_help(magdeck, command):
    status, out, _ = magdeck(*command, "--help")
    assert (status, out[:14]) == (0, "usage: magdeck")


def test_a_run_never_writes_over_the_tape_that_it_reads(magdeck):
    tape = shutil.copytree(APPENDIX_F, Path("case")) / "DAT024"
    assert {magdeck("run", "case/input.sa3024", flag, tape).status for flag in ("-o", "--punch")} == {2}
    assert tape.read_bytes() == (APPENDIX_F / "DAT024").read_bytes()


def test_a_tape_that_nothing_reads_draws_a_warning(magdeck):
    assert "is not read" in magdeck("run", MAGNETS, "--tape", APPENDIX_F / "DAT024").err


@pytest.mark.parametrize("program", ["sa1024", "sa5024", "table", "plot", "coils", "store", "ratfit"])
def test_a_deck_matches_its_own_printout_with_raw_carriage_control(magdeck, program):
    Path("deck").write_text(sample_text(program))
    magdeck("run", "deck", "--program", program, "--asa", "-o", "raw")
    assert magdeck("compare", "deck", "raw", "--program", program).status == 0


def test_asa_keeps_the_carriage_control(magdeck):
    assert magdeck("run", DECK, "--asa").out.startswith("1$NAM\n0N0 ")


def test_a_deck_that_fits_two_programs_names_both(magdeck):
    status, _, err = magdeck("run", "-", stdin=overtype(MAGNETS.read_text(), 1, 20, "1").encode())
    assert (status, "fits sa4024 and sa5024" in err) == (2, True)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["run", "a.sa3024", "-o", "a.sa3024"], "is an input of this run"),
        (["run", "a.sa3024", "-o", "no/such"], "there is no folder"),
        (["run", "a.sa3024", "--seed", "1"], "SA3024 has no such option"),
        (["run", MAGNETS, "--seed", "x"], "whole number"),
        (["run", "a.sa3024", "-o", "/dev/full"], "No space left"),
        (["run", "missing.sa3024"], "cannot read"),
        (["new", "fortran"], "there is no program"),
        (["verfy"], "did you mean `verify`"),
        ([], "needs a terminal"),
    ],
)
def test_bad_calls(magdeck, words, cause):
    Path("a.sa3024").write_text(sample_text("sa3024"))
    status, _, err = magdeck(*words)
    assert (status, cause in err) == (2, True)
    assert Path("a.sa3024").read_text() == sample_text("sa3024")


def test_a_fault_of_our_own_is_one_line_and_never_reads_as_differs(magdeck, monkeypatch):
    monkeypatch.setattr("magdeck.tui.cli.run.run_parsed", lambda *_: 1 / 0)
    status, _, err = magdeck("run", DECK)
    assert (status, err.count("\n"), "ZeroDivisionError" in err) == (2, 1, True)


def test_a_closed_pipe_ends_the_run_quietly():
    deck = overtype(MAGNETS.read_text(), 1, 1, "  200  401").encode()
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(
        [sys.executable, "-m", "magdeck.tui", "run", "-", "--program", "sa4024"], **pipes
    ) as process:
        process.stdin.write(deck)
        process.stdin.close()
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_the_app_says_that_it_needs_posix(magdeck, monkeypatch):
    monkeypatch.setitem(sys.modules, "fcntl", None)
    status, _, err = magdeck()
    assert (status, "needs a POSIX system" in err) == (2, True)
