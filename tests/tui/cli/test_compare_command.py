import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from support import sample_text

from magdeck.decks.deck import Deck
from magdeck.decks.engine import read_deck
from magdeck.decks.program import FIXTURES
from magdeck.decks.sweep.changes import set_by_name

CASES = Path(__file__).parents[2] / "decks" / "compare" / "printouts"
APPENDIX_D = FIXTURES / "sa2024-appendix-d" / "input.sa2024"


def outcome(magdeck, deck, original, *flags):
    status, out, _ = magdeck("compare", CASES / deck, CASES / original, "--json", *flags)
    data = json.loads(out)
    assert status == (0 if data["passed"] else 1)
    return data


@pytest.mark.parametrize("original", sorted(path.name for path in CASES.glob("same-*")))
def test_an_archive_form_passes_and_what_is_set_aside_is_listed(magdeck, original):
    status, out, _ = magdeck("compare", CASES / "a.sa5024", CASES / original)
    is_only_encoded = original == "same-fba133.txt"
    assert (status, "set aside (" in out) == (0, not is_only_encoded)
    assert outcome(magdeck, "a.sa5024", original, "--strict")["passed"] == is_only_encoded


def test_a_squashed_map_differs_also_between_two_printouts(magdeck):
    assert {it["kind"] for it in outcome(magdeck, "a.plot", "map-squashed.txt")["differences"]} == {"picture"}
    magdeck("run", CASES / "a.plot", "-o", "map.txt")
    for flags in ([], ["--program", "plot"]):
        assert magdeck("compare", "map.txt", CASES / "map-squashed.txt", *flags).status == 1


def test_what_shows_nothing_is_counted_apart(magdeck):
    data = outcome(magdeck, "a.sa5024", "one-line.txt", "--excerpt")
    assert (data["passed"], data["matches"], data["differences"]) == (False, 0, [])
    data = outcome(magdeck, "ast2.sa2024", "ast1.txt")
    assert (data["matches"], data["unchecked"]) == (11, 30)
    apart = outcome(magdeck, "a.sa5024", "small-beside-large.txt")["apart"]
    assert [it["kind"] for it in apart if it["original"] == ".400000000000E+11"] == ["noise"]


def test_the_reports_scans_line_up(magdeck):
    assert outcome(magdeck, APPENDIX_D, "scan-appendix-d.txt", "--scan")["matches"] >= 160
    data = outcome(magdeck, "a.sa5024", "scan-appendix-j.txt", "--scan")
    assert (data["passed"], data["matches"] + data["noise"] >= 90) == (False, True)


def test_a_draft_excuses_only_the_rows_that_are_checked(magdeck):
    Path("scan.txt").write_text(magdeck("run", APPENDIX_D).out.replace("1749.2", "1149•2"))
    compare = "compare", APPENDIX_D, "scan.txt", "--scan"
    assert magdeck(*compare, "--draft", "errata.tsv").status == 1
    status, out, _ = magdeck(*compare)
    assert (status, "1 row not yet checked" in out) == (1, True)
    Path("errata.tsv").write_text(Path("errata.tsv").read_text().replace("\tno\n", "\tyes\n"))
    assert magdeck(*compare, "--draft", "errata.tsv").status == 2
    status, out, _ = magdeck(*compare)
    assert (status, "1 known erratum" in out) == (0, True)


@pytest.mark.parametrize("flags", ["--as-listed", "--drag listing"])
def test_a_printout_with_the_listings_faults_is_recognised(magdeck, flags):
    parsed = read_deck(Deck.from_text(sample_text("store")), "store")
    Path("drop.store").write_bytes(set_by_name(parsed, [("DELT", "0.002")]).parsed.deck.to_bytes())
    magdeck("run", "drop.store", *flags.split(), "-o", "drop.txt")
    status, out, _ = magdeck("compare", "drop.store", "drop.txt")
    assert (status, f"It passes with {flags}:" in out) == (1, True)
    Path("drop.options").write_text(flags)
    assert magdeck("verify", ".").status == 0


@pytest.mark.parametrize(
    ("words", "status"),
    [(["compare", "a.plot", "map-squashed.txt"], 1), (["check", "one-line.txt"], 2), (["run", "a.plot"], 0)],
)
def test_a_closed_pipe_changes_no_status(words, status):
    reading, writing = os.pipe()
    os.close(reading)
    call = [sys.executable, "-c", "from magdeck.tui.cli.main import main; raise SystemExit(main())", *words]
    done = subprocess.run(call, cwd=CASES, stdout=writing, stderr=subprocess.PIPE, check=False)
    os.close(writing)
    assert (done.returncode, b"Broken" in done.stderr) == (status, False)


def test_a_titles_control_characters_are_inert_in_a_pipe(magdeck):
    Path("a.hystor").write_text("\x1b]0;owned\x07" + sample_text("hystor"))
    for words in (
        ["run", "a.hystor"],
        ["run", "a.hystor", "--summary"],
        ["compare", "a.hystor", CASES / "ast1.txt"],
    ):
        out = magdeck(*words).out
        assert ("owned" in out, "\x1b" in out, "\x07" in out) == (True, False, False)


def test_a_printout_that_could_pass_for_a_bad_deck_is_still_a_printout(magdeck):
    Path("a.ratfit").write_text(sample_text("ratfit"))
    magdeck("run", "a.ratfit", "-o", "fit.txt")
    assert magdeck("compare", "fit.txt", "fit.txt", "--program", "ratfit").status == 0
    Path("deck").write_text(sample_text("ratfit").replace("8.", "X."))
    assert magdeck("compare", "deck", "fit.txt", "--program", "ratfit").status == 2
