import json
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest
from html_page import Page
from support import overtype, sample_text

from magdeck.decks import run
from magdeck.decks.program import FIXTURES

DECK = sample_text("sa5024")


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text)


@pytest.fixture
def verify(magdeck):
    return lambda *flags: magdeck("verify", "cases", "-j", "1", *flags)


@pytest.fixture
def printout(magdeck):
    return magdeck("run", "-", "--program", "sa5024", stdin=DECK.encode()).out


@pytest.fixture
def mixed(printout):
    write("cases/good.sa5024", DECK)
    write("cases/GOOD.LST", printout)
    write("cases/2019/upper/INPUT.SA5024", DECK)
    write("cases/2019/upper/PRINTOUT.TXT", printout.replace("999.999347", "998.999347") + "\x1b<&\n")
    write("cases/fresh.sa5024", DECK)


def states(outcome):
    return {case["name"]: case["state"] for case in json.loads(outcome.out)["cases"]}


@pytest.mark.usefixtures("mixed")
def test_cases_are_found_at_any_depth_on_any_number_of_cores(verify):
    expected = {"good.sa5024": "passed", "2019/upper": "differs", "fresh.sa5024": "new"}
    for jobs in "12":
        outcome = verify("--json", "-j", jobs)
        assert (outcome.status, states(outcome)) == (1, expected)


@pytest.mark.usefixtures("mixed")
def test_a_new_case_fails_only_when_strict_or_alone(verify):
    assert verify("--only", "*.sa5024").status == 0
    assert verify("--only", "*.sa5024", "--strict").status == 1
    assert verify("--only", "fresh").status == 1
    assert verify("--only", "good", "--only", "mistyped").status == 2


@pytest.mark.usefixtures("mixed")
def test_junit_has_a_test_for_each_case(verify):
    write("cases/bad.sa5024", "junk\n")
    assert verify("--junit", "out.xml").status == 2
    suite = ElementTree.parse("out.xml").find("testsuite")
    assert [suite.get(it) for it in ("tests", "failures", "errors", "skipped")] == ["4", "1", "1", "1"]
    assert "998.999347" in suite.find("testcase[@name='2019/upper']/failure").text
    assert verify("--junit", "cases/good.sa5024").status == 2
    assert Path("cases/good.sa5024").read_text() == DECK


@pytest.mark.usefixtures("mixed")
def test_accepting_keeps_every_printout_that_it_replaces(verify, printout):
    old = Path("cases/2019/upper/PRINTOUT.TXT")
    first = old.read_text()
    write("cases/2019/upper/EXCERPT", "")
    status, out, _ = verify("--accept")
    assert (status, out.count("ACCEPTED"), "PRINTOUT.TXT.kept-1" in out) == (0, 2, True)
    assert old.read_text() == Path("cases/fresh.txt").read_text() == printout
    assert not Path("cases/2019/upper/EXCERPT").exists()
    assert verify("--strict").status == 0
    old.write_text("1.5\n")
    verify("--accept")
    assert [Path(f"{old}.kept-{n}").read_text() for n in (1, 2)] == [first, "1.5\n"]
    assert not list(Path("cases").glob("*.kept-*"))


def test_bundled_originals_cannot_be_accepted(magdeck):
    for folder in ([], [FIXTURES / "sa5024-appendix-j"]):
        status, _, err = magdeck("verify", *folder, "--accept")
        assert (status, "never replaced" in err) == (2, True)


@pytest.mark.parametrize("flag", ["-o", "--report"])
def test_run_keeps_the_printout_that_it_writes_over(magdeck, flag):
    write("boom.sa5024", DECK)
    write("boom.out", "THE ONLY COPY\n")
    assert "kept as boom.out.kept-1" in magdeck("run", "boom.sa5024", flag, "boom.out").err
    assert Path("boom.out.kept-1").read_text() == "THE ONLY COPY\n"


def test_a_run_written_over_an_excerpt_is_checked_whole(magdeck, verify, printout):
    excerpt = "\n".join(printout.split("\n")[:40])
    files = {"input.sa5024": DECK, "printout.txt": excerpt, "EXCERPT": "", "errata.tsv": "# None yet.\n"}
    for name, text in files.items():
        write(f"cases/{name}", text)
    assert verify().status == 0
    err = magdeck("run", "cases/input.sa5024", "-o", "cases/printout.txt").err
    assert "errata.tsv is now errata.tsv.kept-1; EXCERPT is now EXCERPT.kept-1" in err
    assert verify().status == 0
    write("cases/printout.txt", excerpt)
    assert verify().status == 1


def test_a_name_makes_no_excerpt(verify, printout):
    write("cases/table-appendix-b/input.sa5024", DECK)
    write("cases/table-appendix-b/printout.txt", "\n".join(printout.split("\n")[:40]))
    assert verify().status == 1
    write("cases/table-appendix-b/case.options", "--excerpt\n")
    assert verify().status == 0


def test_warnings_are_shown(verify):
    write("cases/a.sa5024", overtype(DECK, 2, 1, "      96"))
    assert "0.0096" in verify("--accept").err
    status, _, err = verify()
    assert (status, "0.0096" in err) == (0, True)


def test_a_case_keeps_its_own_options(magdeck, verify):
    deck = shutil.copy(FIXTURES / "sa4024-appendix-h" / "input.sa4024", "noisy.sa4024")
    write("cases/noisy.sa4024", Path(deck).read_text())
    write("cases/noisy.txt", magdeck("run", deck, "--seed", "7").out + "SHELF 12.5 #3\n")
    assert verify().status == 1
    write(
        "cases/noisy.options",
        "# As it was run in 2019.\n--seed 7\n--ignore '^SHELF \\d+\\S+ #'  # a pencil note\n",
    )
    assert verify().status == 0
    status, _, err = magdeck("compare", "cases/noisy.sa4024", "cases/noisy.txt")
    assert (status, err.count("noisy.options")) == (0, 2)
    assert magdeck("compare", "cases/noisy.sa4024", "cases/noisy.txt", "--seed", "8").status == 1
    seeded = magdeck("run", deck, "--seed", "7").out
    assert magdeck("run", "cases/noisy.sa4024").out == run("cases/noisy.sa4024").printout == seeded
    assert magdeck("run", deck).out != seeded
    write("cases/noisy.options", "--sed 7\n")
    assert magdeck("run", "cases/noisy.sa4024").status == 2


def test_the_files_that_a_cases_options_name_lie_beside_it(magdeck, verify, monkeypatch):
    write("cases/pair.field", sample_text("field"))
    write("cases/points.csv", "x (m),y (m),z (m)\n0,0,0.1234\n")
    write("cases/pair.options", "--points points.csv")
    assert verify("--accept").status == 0
    assert "0.1234" in Path("cases/pair.txt").read_text()
    monkeypatch.chdir("cases")
    assert magdeck("verify", ".").status == 0


def test_a_missed_requirement_fails_a_case_whose_printout_agrees(magdeck, verify):
    write("cases/part.nearfield", sample_text("nearfield"))
    write("cases/part.options", "--limit 0.001")
    verify("--accept")
    assert verify().status == 0
    for outcome in (
        verify("--require-pass", "--accept"),
        magdeck("compare", "cases/part.nearfield", "cases/part.txt", "--require-pass", "--report", "r.html"),
    ):
        assert (outcome.status, "--require-pass: FAIL" in outcome.out) == (1, True)
    assert outcome.out.splitlines()[-1] in Page("r.html").text


@pytest.mark.usefixtures("mixed")
def test_a_printout_whose_deck_has_an_unknown_suffix_is_mentioned(verify):
    for name in ("old.dat", "old.txt", "notes.txt"):
        write(f"cases/{name}", DECK)
    err = verify().err
    assert ("old.txt goes with no deck" in err, "notes.txt" in err) == (True, False)


def test_a_saved_run_is_never_called_an_original(magdeck, verify):
    write("cases/mine/input.sa5024", DECK.replace("96.0", "95.0"))
    verify("--accept")
    write("cases/mine/input.sa5024", DECK)
    status, out, _ = verify("--junit", "r.xml", "--report", "r.html")
    out += magdeck("compare", "cases/mine/input.sa5024", "cases/mine/printout.txt", "--report", "c.html").out
    assert (status, "baseline 0.95E+02, computed 0.96E+02" in out) == (1, True)
    texts = out, *(Path(name).read_text() for name in ("r.xml", "r.html", "c.html"))
    assert [text for text in texts if "original" in text.lower()] == []
    shutil.copy(FIXTURES / "sa5024-appendix-j" / "printout.txt", "cases/mine")
    assert "rounding noise: original " in verify("--list-all").out


@pytest.mark.parametrize(
    ("line", "cause"),
    [("--sed 7", "cannot keep --sed"), ("--ignore (", "not a regular"), ("--drag listing", "has no option"),
     ("--seed x", "whole number"), ("--abs", "needs a value"), ("seed=7", "not a flag")],
)  # fmt: skip
def test_a_fault_in_the_options_names_its_line(verify, line, cause):
    write("cases/a.sa5024", DECK)
    write("cases/a.options", f"\n{line}\n")
    status, _, err = verify()
    assert (status, "a.options:2:1" in err, cause in err) == (2, True, True)
