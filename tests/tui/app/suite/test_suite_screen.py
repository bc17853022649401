from pathlib import Path

import pytest
from driving import journey, opened
from support import sample_text

from magdeck.decks.suite.accepting import accept_case
from magdeck.decks.suite.case_options import Choices
from magdeck.decks.suite.cases import case_of
from magdeck.decks.suite.verdicts import verify_case

DECK = sample_text("sa5024")


@pytest.fixture
def printout(magdeck):
    """Of boom.sa5024, in the working folder."""
    Path("boom.sa5024").write_text(DECK)
    return magdeck("run", "boom.sa5024").out


@journey
async def test_review_open_and_accept_at_80_by_24(printout):
    wrong = printout.replace("999.999347", "998.999347", 1)
    Path("boom.txt").write_text(wrong)
    Path("fresh.sa5024").write_text(DECK)
    Path("lost.lst").write_text(printout)
    async with opened(suite=(Path(), Choices())) as user:
        await user.until(lambda: "0 of 2 cases passed, 1 differs, 1 new" in user.screen)
        assert "for lack of a deck: lost.lst" in user.screen
        assert "baseline 998.999347, computed 999.999347" in user.screen
        await user.press("enter")
        await user.until(lambda: "1 difference from boom.txt" in user.screen)
        await user.press("shift+f6", "a")
        await user.until(lambda: "1 of 2 cases passed" in user.screen)
        assert [Path(name).read_text() for name in ("boom.txt", "boom.txt.kept-1")] == [printout, wrong]
        await user.press("n")
        assert "there is no fresh.txt yet" in user.screen
        Path("fresh.out").write_text(printout)
        await user.press("r")
        await user.until(lambda: "2 of 2 cases passed" in user.screen)
        await user.press("escape")
        await user.until(lambda: "matches boom.txt" in user.screen)


@pytest.mark.usefixtures("printout")
def test_only_the_run_that_was_shown_is_accepted():
    case = case_of(Path("boom.sa5024"))
    shown = verify_case(case, Choices())
    case.deck.write_text(DECK.replace("96.00", "97.00"))
    assert accept_case(case, Choices(), shown.digest).state == "error"
    assert case.is_new


@journey
async def test_the_badge_names_its_baseline_and_follows_its_file(printout):
    Path("printout.txt").write_text("ANOTHER DECK'S 1.5\n")
    async with opened("boom.sa5024") as user:
        await user.press("ctrl+r")
        assert user.bench.results.compare.badge() is None
        await user.press("ctrl+r")
        assert "matches previous run" in user.screen
        Path("boom.prt").write_text(printout)
        await user.until(lambda: "matches boom.prt" in user.screen)
        Path("boom.prt").write_text(printout + "1.5\n")
        await user.until(lambda: "1 difference from boom.prt" in user.screen)
        assert "Against boom.prt: " in user.screen


@journey
async def test_an_accepted_run_is_not_called_the_original(printout):
    Path("boom.sa5024").rename("input.sa5024")
    accept_case(case_of(Path("input.sa5024")), Choices())
    assert Path("printout.txt").read_text() == printout
    async with opened("input.sa5024") as user:
        await user.press("ctrl+r")
        await user.until(lambda: "matches printout.txt" in user.screen)


@journey
async def test_saving_over_the_cases_printout_keeps_it_and_renews_the_badge(printout):
    Path("boom.txt").write_text("THE ONLY COPY 1.5\n")
    async with opened("boom.sa5024") as user:
        await user.press("ctrl+r")
        assert "differences from boom.txt" in user.screen
        await user.press("s", "'printout'", "enter", "enter", "o")
        await user.until(lambda: "matches boom.txt" in user.screen)
    assert [Path(it).read_text() for it in ("boom.txt", "boom.txt.kept-1")] == [
        printout,
        "THE ONLY COPY 1.5\n",
    ]
