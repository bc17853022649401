import hashlib
from pathlib import Path

import pytest
from driving import journey, opened
from html_page import Page
from support import run_text, sample_text

from magdeck.decks.suite.case_options import Choices
from magdeck.tui.reports import comparison_report

DECK = sample_text("sa2024")
BANNER = "<b>SHOP & CO</b>"


@pytest.fixture(scope="module")
def printout():
    return "".join(f"{line}\n" for line in run_text(DECK, "sa2024").printout)


@pytest.fixture(autouse=True)
def _files(magdeck, printout):
    for name, text in (("good", printout), ("bad", printout.replace("852.44", "853.44"))):
        Path(f"{name}.sa2024").write_text(DECK)
        Path(f"{name}.txt").write_text(text)


def digest(name):
    return hashlib.sha256(Path(name).read_bytes()).hexdigest()


@pytest.mark.parametrize("computed", ["bad.sa2024", "good.txt"])
def test_a_difference_is_marked_on_both_sides(magdeck, computed):
    plain = magdeck("compare", computed, "bad.txt")
    assert magdeck("compare", computed, "bad.txt", "--report", "r.html") == plain
    page = Page("r.html")
    assert page.marks == ["853.44", "852.44"]
    assert plain.out.splitlines()[-1] in page.text
    assert (plain.status, "PASS" in page.text) == (1, False)
    assert all(digest(name) in page.text for name in (computed, "bad.txt"))
    assert ("svg" in page.tags) == (computed == "bad.sa2024")


def test_a_pass_shows_what_it_left_out_and_the_rules(magdeck, printout):
    Path("noted.txt").write_text(f"{BANNER}\n{printout}")
    words = "--ignore", "SHOP", "--abs", "0.5", "--report", "r.html"
    assert magdeck("compare", "good.txt", "noted.txt", *words).status == 0
    text = Page("r.html").text
    assert all(it in text for it in ("PASS: ", BANNER, "--ignore 'SHOP'", "--abs 0.5"))


def test_a_lost_line_is_shown_and_a_cut_is_stated(magdeck, monkeypatch):
    lines = Path("bad.txt").read_text().splitlines()
    lost = lines.pop(next(n for n, line in enumerate(lines) if "Z-AXIS" in line))
    Path("short.txt").write_text("\n".join(lines))
    magdeck("compare", "good.txt", "short.txt", "--report", "r.html")
    assert f"{lost.strip()}\nmissing from the baseline" in Page("r.html").text
    monkeypatch.setattr(comparison_report, "MOST_PLACES", 1)
    magdeck("compare", "good.txt", "short.txt", "--report", "r.html")
    assert "1 of 2 differences are shown" in Page("r.html").text


def test_a_suite_has_a_row_and_details_for_each_case(magdeck):
    Path("broken.sa2024").write_text(DECK.replace("96.00", "9O.00"))
    Path("broken.txt").write_text("1.0\n")
    status, out, _ = magdeck("verify", ".", "-j", 1, "--report", "r.html")
    page = Page("r.html")
    assert (status, f"FAIL: {out.splitlines()[-1]}" in page.text) == (2, True)
    wanted = "PASSgood", "FAILbad", "ERRORbroken", "baseline 853.44, computed 852.44", "R1 is '9O.00'"
    assert [it for it in (*wanted, digest("bad.txt"), digest("good.sa2024")) if it not in page.text] == []
    assert page.marks[1:] == ["853.44", "852.44"]
    assert {link[1:] for link in page.values("href")} <= set(page.values("id"))


@pytest.mark.parametrize("target", ["bad.txt", "bad.sa2024"])
@pytest.mark.parametrize("words", [("compare", "bad.sa2024", "bad.txt"), ("verify", ".")])
def test_a_report_never_replaces_an_input(magdeck, words, target):
    before = digest(target)
    assert magdeck(*words, "--report", target).status == 2
    assert digest(target) == before


@pytest.mark.parametrize(
    "words",
    [
        ("compare", "bad.txt", "bad.txt", "--report"),
        ("verify", "bad.sa2024", "--report"),
        ("verify", "bad.sa2024", "--junit"),
    ],
)
def test_a_report_onto_another_case_s_printout_says_where_that_is_kept(magdeck, printout, words):
    assert "kept as good.txt.kept-1" in magdeck(*words, "good.txt").err
    assert Path("good.txt.kept-1").read_text() == printout


@journey
async def test_the_compare_view_reports_its_comparison(tmp_path):
    async with opened(tmp_path / "bad.sa2024") as user:
        await user.press("ctrl+r")
        await user.press("f6")
        await user.press("r", "enter")
    assert Page(tmp_path / "bad-comparison.html").marks == ["853.44", "852.44"]


@journey
async def test_the_suite_screen_reports_its_verdicts_but_over_no_case():
    before = digest("bad.txt")
    async with opened(suite=(Path(), Choices())) as user:
        await user.until(lambda: "1 of 2 cases passed" in user.screen)
        assert "h Report" in user.screen
        await user.press("h", *"bad.txt", "enter")
        assert "belongs to the case bad" in user.screen
        await user.press("h", "enter")
        await user.until(lambda: "Wrote " in user.screen)
    page = Page("verification.html")
    assert ("FAIL: 1 of 2 cases passed" in page.text, page.marks) == (True, ["853.44", "852.44"])
    assert digest("bad.txt") == before
