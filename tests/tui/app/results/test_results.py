import json
import os
import re
from pathlib import Path

import pytest
from driving import journey, opened
from support import overtype, sample_text

from magdeck.decks.registry import NAMES, program_named

SNAPSHOTS = Path(__file__).parent / "snapshots"
NEW_RADIUS = ["ctrl+f", "'radius'", "enter", "'120'"]


def sample(program):
    return program_named(program).samples[0].path


@journey
async def test_change_the_radius_run_read_the_plot_and_compare():
    async with opened() as user:
        await user.press("ctrl+r")
        assert "Summary of SA3024" in user.screen
        assert "matches original" in user.screen
        await user.press("escape", *NEW_RADIUS, "f3")
        assert "STALE" in user.screen
        await user.press("ctrl+r")
        await user.press("f4")
        assert "Normal field at 120 in" in user.screen
        assert "STALE" not in user.screen
        await user.press("f6", "tab")
        assert "original 0.96E+02, computed 0.12E+03" in user.screen
        await user.press("o")
        assert "previous run" in user.screen
        assert "0 known errata" in user.screen


@journey
async def test_errata_are_told_apart_in_words():
    async with opened() as user:
        await user.press("ctrl+r")
        await user.press("f6", "shift+tab")
        assert "3 of 3, line 117: known erratum: original -212.94, computed -212.04" in user.screen
        assert re.search(r"-212\.94.* e  .*-212\.04", user.screen)


@journey
async def test_printout_search_pages_and_sideways_scroll():
    async with opened() as user:
        await user.press("ctrl+r")
        await user.press("f3", "tab")
        assert " new page " in user.screen.splitlines()[3]
        await user.press("/", "'.393914212'", "enter")
        assert ".393914212" in user.screen
        await user.pilot.resize_terminal(60, 24)
        await user.press("right")
        assert user.bench.results.printout.lines.scroll_x > 0
        await user.press("/", "'absent'", "enter")
        assert "'absent' is not in the printout" in user.screen


@journey
async def test_plots_switch_form_hide_series_and_follow_the_size():
    async with opened() as user:
        await user.press("ctrl+r")
        await user.press("f4")
        assert re.search("[\u2801-\u28ff]", user.screen)
        await user.press("p", "2", "h", " ", "enter")
        assert not re.search("[\u2801-\u28ff]", user.screen)
        assert ("curve 1" in user.screen, "curve 2" in user.screen, "curve 3" in user.screen) == (
            False,
            False,
            True,
        )
        await user.pilot.resize_terminal(130, 40)
        await user.settle()
        assert re.search(r"[-+]{115}", user.screen)
        await user.press("tab")
        assert "Peak field by degree" in user.screen


@journey
async def test_tables_have_units_and_keep_their_headings():
    async with opened() as user:
        await user.press("ctrl+r")
        await user.press("f5")
        assert re.search(r"Dipole.* \(825\.542?, .*\) gauss-cm\^3", user.screen)
        await user.press("enter", "'curves'", "enter", "end")
        assert re.search(r"curve +longitude +colatitude +field\n +deg +deg +gamma", user.screen)
        assert re.search(r"6 +150 +360", user.screen)


@journey
async def test_a_bad_deck_is_not_run_and_says_why():
    async with opened() as user:
        await user.press("tab", "tab", "'24'", "ctrl+r")
        assert "Not run" in user.screen
        assert "must be odd" in user.screen


@journey
async def test_wide_terminal_shows_both_panes_and_reruns_live():
    async with opened(size=(160, 48)) as user:
        await user.press("f3", "f2", "ctrl+l", *NEW_RADIUS)
        assert "    120.   1.000" in user.screen
        assert "R1      =  0.12E+03" in user.screen
        assert user.app.focused is user.bench.deck.editor


@journey
async def test_long_run_shows_progress_leaves_the_keys_free_and_can_be_cancelled(deck):
    path = deck.with_suffix(".sa4024")
    cards = overtype(sample_text("sa4024"), 1, 1, "  720 1441").splitlines()
    path.write_text("\n".join([*cards[:3], "    1  300", *cards[4:7] * 300, "    0"]))
    async with opened(path) as user:
        await user.press("ctrl+r", settle=False)
        ticket = user.bench.runner.running.ticket
        await user.until(lambda: ticket.share_done and "running [" in user.screen)
        await user.press("down", settle=False)
        assert user.bench.document.buffer.cursor.row == 1
        await user.press("escape")
        assert "cancelled" in user.screen
        assert ticket.is_cancelled
        assert user.bench.runner.latest is None


@pytest.mark.parametrize("chain", [("sa4024", "sa3024"), ("design", "coils", "table")])
@journey
async def test_one_key_passes_the_punched_output_on(chain):
    async with opened(sample(chain[0])) as user:
        await user.press("ctrl+r")
        for program in chain[1:]:
            await user.press("f9", *["enter"] * (chain[0] == "design"), "ctrl+r")
            assert user.bench.runner.latest.result.program == program


@journey
async def test_options_form_refuses_a_bad_seed_and_uses_a_good_one():
    async with opened(sample("sa4024")) as user:
        await user.press("ctrl+t", "'x'", "enter")
        assert "whole number" in user.screen
        await user.press("'7'", "enter", "ctrl+r")
        assert not user.bench.results.compare.compared.comparison.passed


@journey
async def test_results_are_saved_and_copied(deck):
    async with opened(deck) as user:
        await user.press("ctrl+r")
        for kind in ("printout", "json", "csv"):
            await user.press("s", f"'{kind}'", "enter", "enter")
        await user.press("f3", "c")
        assert (
            user.app.clipboard
            == Path("mine.txt").read_text()
            == user.bench.runner.latest.result.printout.text()
        )
        assert json.loads(Path("mine.json").read_text())["program"] == "sa3024"
        assert Path("mine-csv/case1-curves.csv").read_text().startswith("curve,longitude (deg)")


@pytest.mark.parametrize("program", NAMES)
@journey
async def test_every_program_runs_and_draws_every_plot_in_ascii(program):
    async with opened(sample(program), ascii_only=True) as user:
        user.bench.document.program = program
        await user.press("ctrl+r")
        case = user.bench.runner.latest.result.cases[0]
        for key in ["f3", "f5", "f4", *["tab"] * (len(case.plots) - 1), "p", "f6"]:
            await user.press(key)
            assert user.screen.isascii()


@pytest.mark.parametrize(
    ("name", "size", "keys"),
    [
        ("deck", (80, 24), ["down", "tab"]),
        ("form", (80, 24), ["down", "ctrl+e"]),
        ("wide-plot", (160, 30), ["ctrl+r", "f4"]),
        ("compare", (80, 24), ["ctrl+r", "f6", "tab"]),
    ],
)
@journey
async def test_snapshot(name, size, keys):
    """MAGDECK_SNAPSHOTS=write rewrites them."""
    async with opened(size=size) as user:
        for key in keys:
            await user.press(key)
        path = SNAPSHOTS / f"{name}.txt"
        if os.environ.get("MAGDECK_SNAPSHOTS") == "write":
            path.write_text(user.screen + "\n", "utf-8")
        assert user.screen + "\n" == path.read_text("utf-8")
