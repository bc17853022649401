import hashlib
import re
from importlib.metadata import version
from pathlib import Path

import pytest
from driving import journey, opened
from html_page import Page
from support import overtype, run_text, sample_text

from magdeck.tui.reports import run_parts

HOSTILE = '<script>alert(1)</script> "$x_{$" & <img src=x> \x1b[2J'


def report_of(magdeck, text, program, *words):
    deck = Path(f"deck.{program}")
    deck.write_text(text)
    assert magdeck("run", deck, "--report", "r.html", *words).status == 0
    return Page("r.html")


@pytest.mark.parametrize("program", ["sa3024", "plot", "hystor", "nearfield"])
def test_a_report_holds_the_whole_run(magdeck, program):
    text = sample_text(program)
    page, result = report_of(magdeck, text, program), run_text(text, program)
    plots = [plot for case in result.cases for plot in case.plots]
    assert page.tags.count("svg") == len(plots) > 0
    wanted = [f"magdeck {version('magdeck')}", hashlib.sha256(text.encode()).hexdigest()]
    wanted += [*text.splitlines()[:100], *(line.strip() for line in result.printout.lines(0, 50))]
    wanted += [label for plot in plots for label in (plot.x_label, plot.y_label)]
    wanted += [finding.text for finding in result.cases[0].summary]
    assert [it for it in wanted if it not in page.text] == []


def test_a_report_with_curves_and_a_map_needs_nothing_else(magdeck, real_figures):
    page = report_of(magdeck, sample_text("table"), "table")
    assert page.tags.count("svg") > 1
    assert "image" in page.tags
    ids = page.values("id")
    assert len(ids) == len(set(ids))
    links = [it for it in page.values("href", "xlink:href", "src") if not it.startswith("data:image/png")]
    assert {link.removeprefix("#") for link in links} <= set(ids)
    assert not {"script", "link", "iframe"} & set(page.tags)


def test_text_from_a_deck_stays_text(magdeck):
    page = report_of(magdeck, overtype(sample_text("hystor"), 1, 1, HOSTILE.ljust(70)), "hystor")
    assert not {"script", "img"} & set(page.tags)
    assert HOSTILE.replace("\x1b", "␛") in page.text
    assert "\x1b" not in page.text


def test_warnings_and_cuts_are_stated(magdeck, monkeypatch):
    monkeypatch.setattr(run_parts, "MOST_FIGURES", 1)
    cards = sample_text("sa2024").splitlines()
    page = report_of(magdeck, "\n".join(2 * cards[:-1]), "sa2024")
    assert "Warning: the deck has no stop card" in page.text
    assert "Cut to the first 20 of 150 rows" in page.text
    assert "Cut to the first 1 of 2 cases" in page.text


def test_a_changed_deck_has_its_own_digest(magdeck):
    page = report_of(magdeck, sample_text("sa2024"), "sa2024", "--set", "R1=50")
    assert len(set(re.findall("SHA-256 ([0-9a-f]{64})", page.text))) == 2


def test_a_sweep_reports_its_rows_and_plots(magdeck):
    Path("a.sa2024").write_text(sample_text("sa2024"))
    words = "--set", "R1=48,96,-1", "--show", "dipole_magnitude", "-j", 1, "--report", "r.html"
    assert magdeck("sweep", "a.sa2024", *words).status == 0
    page = Page("r.html")
    at_96 = run_text(sample_text("sa2024"), "sa2024").cases[0].values["dipole_magnitude"]
    # A dipole goes with the cube of the radius.
    assert all(it in page.text for it in (f"{at_96:.6g}", f"{at_96 / 8:.6g}", "refused: ", "R1 (in)"))
    assert page.tags.count("svg") == 1


def test_a_report_never_replaces_an_input(magdeck):
    Path("a.sa2024").write_text(sample_text("sa2024"))
    assert magdeck("run", "a.sa2024", "--report", "a.sa2024").status == 2
    assert Path("a.sa2024").read_text() == sample_text("sa2024")


@journey
async def test_one_key_writes_a_report_in_the_app(tmp_path):
    deck = tmp_path / "mine.sa2024"
    deck.write_text(sample_text("sa2024"))
    async with opened(deck) as user:
        await user.press("ctrl+r")
        await user.press("r", "enter")
        assert "Wrote mine.html" in user.screen
    assert "svg" in Page(tmp_path / "mine.html").tags
