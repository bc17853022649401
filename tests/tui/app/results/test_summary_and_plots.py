import re

from driving import journey, opened
from support import overtype, sample_text
from textual import events

from magdeck.decks.output.colours import ON_LIGHT

BRAILLE = "[\u2801-\u28ff]"


@journey
async def test_a_run_opens_on_the_summary_and_a_rerun_stays_on_the_chosen_view():
    async with opened() as user:
        await user.press("ctrl+r")
        assert re.search(r"Dipole.*852\.4", user.screen)
        assert "3 known errata" in user.screen
        await user.press("f5", "escape", "ctrl+r")
        assert "Case 1: values" in user.screen
        for keys in (["a"], ["f2", "f10"]):
            await user.press(*keys)
            assert "Summary of SA3024" in user.screen


@journey
async def test_the_main_plot_shows_where_there_is_room_and_enter_opens_it():
    async with opened(size=(80, 16)) as user:
        await user.press("ctrl+r")
        assert not re.search(BRAILLE, user.screen)
        await user.pilot.resize_terminal(80, 48)
        await user.settle()
        title = user.bench.runner.latest.result.cases[0].main_plot.title
        assert re.search(f"Case 1: {re.escape(title)}.*{BRAILLE}", user.screen, re.DOTALL)
        await user.press("f4", "tab", "a", "enter")
        assert user.screen.count(title) == 1


@journey
async def test_the_summary_has_the_warnings(deck):
    deck.write_text(overtype(sample_text("sa3024"), 2, 1, "      96"))
    async with opened(deck) as user:
        await user.press("ctrl+r")
        await user.press("c")
        assert re.search(r"warning 2:\d+ .*R1", user.app.clipboard)


@journey
async def test_keys_in_one_burst_read_and_zoom_a_plot_and_a_rerun_keeps_the_view():
    async with opened() as user:
        await user.press("ctrl+r")
        await user.press("f4", "end", "plus", "plus")
        zoomed = user.screen.splitlines()[2:-2]
        assert re.search(r"= 360 deg", user.screen, re.IGNORECASE)
        assert "zoom ×4" in user.screen
        await user.press("ctrl+r")
        assert user.screen.splitlines()[2:-3] == zoomed[:-1]
        await user.press("0")
        assert "zoom" not in user.screen
        assert "= 360" not in user.screen


@journey
async def test_the_mouse_reads_zooms_and_pans():
    async with opened() as user:
        await user.press("ctrl+r")
        await user.press("f4")
        lines = user.bench.results.plots.lines
        chart = lines.chart
        column = chart.frame.left + chart.frame.x.cell(90)
        await user.pilot.click(lines, offset=(column, 3))
        assert re.search(r"= 90 deg", user.screen, re.IGNORECASE)
        for _ in range(4):
            await user.pilot._post_mouse_events([events.MouseScrollUp], lines, (column, 3))
        assert "zoom ×4" in user.screen
        assert not chart.frame.x.shows(160)
        await user.pilot.mouse_down(lines, offset=(60, 3))
        await user.pilot._post_mouse_events([events.MouseMove], lines, (20, 3), button=1)
        assert chart.frame.x.shows(160)


@journey
async def test_the_light_theme_has_colours_of_its_own():
    async with opened() as user:
        await user.press("ctrl+r")
        await user.press("f4", "ctrl+p", "'dark and light'", "enter")
        inks = {it.style.color.name for strip in user.strips for it in strip if re.search(BRAILLE, it.text)}
        assert inks == set(ON_LIGHT.hues[:6])


@journey
async def test_no_message_of_one_view_is_shown_in_another():
    async with opened() as user:
        assert "Tab goes from value to value" in user.screen
        await user.press("f5")
        assert "Tab goes from value to value" not in user.screen
        await user.press("ctrl+r")
        await user.press("f3", "/", "'absent'", "enter", "f5")
        assert "absent" not in user.screen
