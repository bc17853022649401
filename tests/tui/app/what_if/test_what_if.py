import re

import pytest
from driving import journey, opened
from support import sample_text

from magdeck.tui.app.results import history

TO_R1 = "down", "home"


@pytest.fixture
def magnets(tmp_path):
    path = tmp_path / "mine.sa5024"
    path.write_text(sample_text("sa5024"))
    return path


async def run_with(user, radius):
    await user.press("f2", "ctrl+home", *TO_R1, "shift+tab", "tab", f"'{radius}'", "ctrl+r")


@journey
async def test_a_field_is_swept_and_a_row_becomes_the_deck(magnets):
    async with opened(magnets) as user:
        before = list(user.cards)
        await user.press(*TO_R1, "ctrl+b")
        assert "Sweep R1, now 96 in" in user.screen and "48:144:5" in user.screen
        await user.press("'60,-1,2.54m'", "enter")
        assert "3 runs over R1; 1 refused" in user.screen and "against R1" in user.screen
        assert "difference" not in user.screen
        await user.press("down", "enter")
        assert "nothing to open" in user.screen and "R1 must be from" in user.screen
        await user.press("down", "enter")
        assert "at 100 in" in user.screen and user.cards == before
        await user.press("w", "v", "'peak_field'", "enter")
        assert "peak_field" in user.screen and "Peak field against R1" in user.screen
        await user.press("y", "down")
        assert "R1 96 to 100" in user.screen
        await user.press("d")
        assert user.cards[1].split()[0] == "100.0" and not user.bench.runner.is_stale
        await user.press("ctrl+z")
        assert user.cards == before
        await user.press("ctrl+b", "end", "';EG=0,1'", "enter")
        assert re.search(r"R1 +EG +dipole", user.screen) and re.search(r"-1 +1 +refused", user.screen)


@journey
async def test_escape_keeps_the_rows_so_far_and_a_bad_range_is_offered_again(magnets):
    async with opened(magnets) as user:
        await user.press(*TO_R1, "ctrl+b", "'60:90'", "enter")
        assert "Not swept" in user.screen and "say how many" in user.screen
        await user.press("ctrl+b", "end", "':100; seed=1:50:50'", "enter", settle=False)
        running = user.bench.runner.running
        await user.until(lambda: running.ticket and running.ticket.share_done > 0.002)
        await user.press("ctrl+r", settle=False)
        await user.until(lambda: "A sweep is still running" in user.screen)
        await user.press("escape")
        assert "Stopped after" in user.screen and 0 < len(user.bench.runner.latest.sweep.rows) < 5000


@journey
async def test_pinned_runs_are_overlaid_and_any_run_is_a_baseline(magnets):
    async with opened(magnets) as user:
        for radius in (80, 120, 80):
            await run_with(user, radius)
        await user.press("f11")
        assert "R1 80 to 120" in user.screen and "R1 120 to 80" in user.screen
        await user.press("p", "down", "p")
        assert "2 pinned" in user.screen and "run 2" in user.screen and "run 3" in user.screen
        await user.press("o")
        assert "2: R1=120" in user.screen and "3: R1=80" in user.screen and "STALE" not in user.screen
        await user.press("f5")
        assert "dipole_error" in user.screen and "2: R1=120" in user.screen
        await user.press("y", "home", "enter", "y", "end", "b")
        compared = user.bench.results.compare.compared
        assert compared.other == "run 1" and compared.comparison.passed
        await user.press("y", "b")
        assert not user.bench.results.compare.compared.comparison.passed


@journey
async def test_the_history_is_bounded_but_keeps_its_pins(magnets, monkeypatch):
    async with opened(magnets) as user:
        await user.press("ctrl+r")
        await user.press("f11", "p")
        runs = user.bench.runner.history.runs
        monkeypatch.setattr(history, "MOST_BYTES", 3.5 * runs[0].size_bytes)
        for _ in range(4):
            await user.press("ctrl+r")
        assert [past.number for past in runs] == [1, 4, 5] and "2 no longer kept" in user.screen


@journey
async def test_the_history_shows_the_case_that_changed(magnets):
    cards = magnets.read_text().splitlines(keepends=True)
    magnets.write_text("".join(cards[:-1] + cards))
    async with opened(magnets) as user:
        await user.press("ctrl+r")
        await user.press("f2", *["down"] * 14, "home", "shift+tab", "tab", "'60'", "ctrl+r")
        await user.press("f11")
        assert "case 2 of 2" in user.screen and re.search(r"R1@15 96 to 60 +977\.2", user.screen)
