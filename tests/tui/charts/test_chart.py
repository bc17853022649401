"""The cursor, the zoom, the axes and the colours, read off the cells as a user would."""

import re

import numpy as np
import pytest

from magdeck.decks.output.colours import ON_DARK, ON_LIGHT
from magdeck.decks.output.plots import LinePlot, MapPlot, Series
from magdeck.tui.charts.canvas import rgb
from magdeck.tui.charts.graph import Look, chart_of, without_colour

X = np.arange(11.0)
ASCII, COLOUR = Look(79, 20, ascii_only=True, readings=True), Look(79, 20, colour=True, readings=True)


def line_plot(*series, **properties):
    return LinePlot("T", "time (s)", "field (nT)", series, **properties)


def text_of(chart):
    canvas = chart.canvas()
    return "\n".join(canvas.text(row) for row in range(canvas.height))


def area_of(chart):
    return chart.frame.area(chart.canvas())


def cells_with(chart, mark):
    return np.nonzero(area_of(chart).characters == ord(mark))


def test_the_cursor_meets_each_point_and_reads_every_series():
    coarse = Series("coarse", X[::2], 10 * X[::2])
    chart = chart_of(line_plot(Series("square", X, X**2), coarse), COLOUR)
    chart.step(-1000, 0)
    for x in range(11):
        between = "~" * (x % 2)
        assert re.search(rf"time = {x} s .*square: {x * x} nT .*coarse: {between}{10 * x} nT", text_of(chart))
        chart.step(1, 0)


def test_the_cursor_reads_nothing_in_a_gap_or_beyond_a_curve():
    gapped, short = Series("gapped", X + 0.5, np.where(X == 5, np.nan, X)), Series("short", X[:3], X[:3])
    chart = chart_of(line_plot(Series("whole", X, X), gapped, short), COLOUR)
    chart.step(1, 0)
    assert re.search(r"time = 5 s .*whole: 5 nT +── gapped +── short", text_of(chart))


def test_the_cursor_goes_round_a_loop():
    turn = np.radians(np.arange(0, 360, 45))
    chart = chart_of(line_plot(Series("loop", np.cos(turn), np.sin(turn))), COLOUR)
    chart.step(-1000, 0)
    for angle in turn:
        assert chart.cursor == pytest.approx((np.cos(angle), np.sin(angle)))
        chart.step(1, 0)


def test_one_spike_among_many_points_is_drawn_and_a_click_and_zoom_find_it():
    x = np.arange(100_000.0)
    y = np.where(x == 61_803, 7.0, np.sin(x))
    chart = chart_of(line_plot(Series("s", x, y, mark="s")), ASCII)
    rows, columns = cells_with(chart, "s")
    assert (rows[0], columns[0]) == (chart.frame.y.cell(7), chart.frame.x.cell(61_803))
    assert set(columns[rows == chart.frame.y.cell(-1)]) == set(range(chart.frame.x.cells))
    chart.point_at(chart.frame.left + columns[0], 1 + rows[0])
    chart.step(-1, 0)
    assert chart.cursor[1] == pytest.approx(1, abs=0.01)
    chart.step(1, 0)
    chart.zoom_by(4096)
    assert "time = 61803 s" in text_of(chart)
    chart.step(1, 0)
    assert "time = 61804 s" in text_of(chart)


def test_zoom_pan_and_reset():
    x = np.linspace(0, 100, 1001)
    chart = chart_of(line_plot(Series("s", x, x)), COLOUR)
    whole = text_of(chart)
    chart.zoom_by(4)
    assert [chart.frame.x.shows(it) for it in (30, 40, 60, 70)] == [False, True, True, False]
    assert not chart.frame.y.shows(80)
    for _ in range(20):
        chart.pan(1, 0)
    assert [chart.frame.x.shows(it) for it in (70, 100, 110)] == [False, True, False]
    chart.reset()
    assert text_of(chart) == whole


@pytest.mark.parametrize("seed", range(30))
def test_ticks_are_even_and_stand_where_they_say_and_the_data_fills_the_axes(seed):
    random = np.random.default_rng(seed)
    x, y = (10 ** random.uniform(-9, 9) * (np.linspace(0, 1, 50) + random.normal(0, 3)) for _ in "xy")
    frame = chart_of(line_plot(Series("s", x, y)), Look(*random.integers((60, 16), (200, 50)).tolist())).frame
    for scale, values in ((frame.x, x), (frame.y, y)):
        assert len(scale.ticks) >= 2
        assert len(set(np.diff(sorted(scale.ticks)))) == 1
        assert [scale.position(float(label)) for label in scale.ticks.values()] == pytest.approx(
            list(scale.ticks), abs=0.01
        )
        assert scale.shows(values[0])
        assert scale.shows(values[-1])
        assert np.ptp(values) / abs(scale.per_cell) > 0.6 * scale.cells


@pytest.mark.parametrize("size", [(79, 20), (79, 44), (159, 44)])
def test_a_square_is_twice_as_many_columns_as_rows(size):
    square = Series("s", np.array([-1, 1, 1, -1, -1.0]) * 37, np.array([-1, -1, 1, 1, -1.0]) * 37, mark="s")
    rows, columns = cells_with(
        chart_of(line_plot(square, true_aspect=True), Look(*size, ascii_only=True)), "s"
    )
    assert np.ptp(columns) == pytest.approx(2 * np.ptp(rows), abs=2)
    assert np.ptp(rows) > 10


def test_reversed_axes_turn_the_map_and_the_arrows_follow_the_screen():
    plot = MapPlot("T", "x", "z", "v", X, X, np.add.outer(100 * X, X), x_reversed=True, y_down=True)
    chart = chart_of(plot, ASCII)
    assert area_of(chart).text(chart.frame.y.cells - 1)[0] == "@"
    chart.step(1, 0)
    assert re.search("x = 5 +z = 5 +v = 505", text_of(chart))
    chart.step(1, 0)
    chart.step(0, 1)
    assert re.search("x = 4 +z = 6 +v = 604", text_of(chart))


def test_one_extreme_cell_does_not_flatten_a_map_and_its_bar_tells_of_it():
    values = np.add.outer(X, X)
    values[3, 3] = 1e6
    chart = chart_of(MapPlot("T", "x", "y", "v", X, X, values), COLOUR)
    assert len(set(area_of(chart).paper.flat)) >= 8
    assert "▲▲  1000000" in text_of(chart)
    assert len(re.findall(r"╴ \d+", text_of(chart))) >= 3


def test_angles_either_side_of_the_seam_have_one_colour():
    angles = np.tile([-179.0, 0, 179], (2, 1))
    paper = area_of(
        chart_of(MapPlot("T", "x", "y", "v", X[:3], X[:2], angles, cycle=(-180, 180)), COLOUR)
    ).paper
    left, middle, right = paper[3, [0, paper.shape[1] // 2, -1]]
    assert left == right != middle


def test_a_constant_map_says_its_value():
    chart = chart_of(MapPlot("T", "x", "y", "force (N)", X, X, np.full((11, 11), 2.5)), COLOUR)
    assert re.search(r"force.*is 2\.5 N.*everywhere", text_of(chart), re.DOTALL)
    assert set(area_of(chart).paper.flat) == {-1}


@pytest.mark.parametrize(("dark", "palette"), [(True, ON_DARK), (False, ON_LIGHT)])
def test_series_that_coincide_are_both_seen_and_a_model_has_the_hue_of_its_readings(dark, palette):
    x = np.linspace(0, 10, 100)
    readings = Series("read", X, 30 + X, joined=False, hue="b")
    plot = line_plot(Series("a", x, x), Series("model", x, x, hue="b"), readings)
    area = area_of(chart_of(plot, Look(79, 20, colour=True, dark=dark)))
    is_reading = np.isin(area.characters, [*map(ord, "▘▝▖▗")])
    assert set(area.ink[is_reading]) == {rgb(palette.hues[1])}
    assert all((area.ink[~is_reading] == rgb(hue)).sum() > 20 for hue in palette.hues[:2])


def test_many_series_in_ascii_come_a_few_at_a_time_each_with_its_own_mark():
    x = np.linspace(0, 10, 100)
    chart = chart_of(line_plot(*(Series(f"s{n}", x, n + 0 * x) for n in range(11))), ASCII)
    seen = []
    for page in range(len(chart.pages)):
        chart.turn_to(page)
        keys = re.findall(r"\[(\S)] (s\d+)", text_of(chart))
        assert len({mark for mark, _ in keys}) == len(keys) <= 4
        for mark, label in keys:
            assert set(cells_with(chart, mark)[0]) == {chart.frame.y.cell(int(label[1:]))}
        seen += [label for _, label in keys]
    assert seen == [f"s{n}" for n in range(11)]


def test_a_cursor_step_changes_only_the_lines_of_its_marks_and_readings():
    chart = chart_of(line_plot(Series("up", X, X), Series("down", X, -X)), Look(159, 44, colour=True))
    chart.step(1, 0)
    before = chart.canvas()
    chart.step(1, 0)
    assert len(cells_with(chart, "●")[0]) == 2
    assert len(list(chart.canvas().changes_from(before))) <= 7


def test_a_legend_that_is_short_of_room_names_every_series_in_fewer_words():
    plot = line_plot(*(Series(f"curve {n}", X, n * X) for n in range(1, 8)))
    assert re.search(r"── curve 1( +── \d){6}", text_of(chart_of(plot, Look(79, 10, colour=True))))


def test_a_curve_between_readings_is_not_read_as_one():
    fine = np.linspace(0, 10, 1001)
    chart = chart_of(line_plot(Series("probe", fine, 2 * fine, measured=(X, 2 * X))), COLOUR)
    chart.step(-1000, 0)
    plain = set()
    for _ in range(80):
        plain |= {*re.findall(r"probe: ([\d.]+) nT", text_of(chart))}
        chart.step(1, 0)
    assert plain == {str(2 * n) for n in range(11)}


def test_in_ascii_a_colour_bar_s_ticks_are_not_minus_signs():
    plot = MapPlot("T", "x", "y", "force", X, X, 1 + np.add.outer(X, X))
    assert not re.search(r"[-╴] ?\d+ *$", text_of(chart_of(plot, ASCII)), re.MULTILINE)


def test_a_limit_and_a_mean_show_in_front_of_a_curve_that_fills_the_plot():
    x = np.linspace(0, 10, 5000)
    limit = Series("limit", X, 0 * X + 0.5, mark="-", role="guide")
    plot = line_plot(Series("fast", x, np.sin(300 * x)), Series("mean", X, 0 * X, mark="m"), limit)
    chart = chart_of(plot, ASCII)
    assert len(cells_with(chart, "m")[0]) > 60
    assert area_of(chart).text(chart.frame.y.cell(0.5)).count("--**") > 15


@pytest.mark.parametrize("height", range(12, 46, 3))
def test_a_narrow_map_has_ticks_enough_to_tell_its_scale_and_direction(height):
    x, z = np.linspace(-30, 30, 31), np.linspace(-40, 40, 41)
    plot = MapPlot("T", "x", "z", "v", x, z, np.add.outer(z, x), true_aspect=True)
    assert len(chart_of(plot, Look(79, height, colour=True)).frame.x.ticks) >= 3


@pytest.mark.parametrize("size", [(79, 19), (159, 43)])
def test_an_outline_on_round_values_has_no_holes(size):
    x, y = np.array([[-1, 1, 1, -1, -1], [-1, -1, 1, 1, -1]]) / 2
    chart = chart_of(line_plot(Series("", x, y), true_aspect=True), Look(*size, colour=True))
    characters = area_of(chart).characters
    rows, columns = np.nonzero(characters != ord(" "))
    top, side = characters[rows.min(), columns.min() + 1 : columns.max()], characters[:, columns.max()]
    assert len(set(top)) == len(set(side[rows.min() + 1 : rows.max()])) == 1


def test_a_swing_that_has_died_down_is_not_hidden_by_a_limit():
    x = np.linspace(0, 10, 5000)
    swing = Series("swing", x, np.sin(300 * x) * (x < 5), mark="s")
    chart = chart_of(line_plot(swing, Series("limit", X, 0 * X, mark="-", role="guide")), ASCII)
    assert chart.frame.x.cell(9) in cells_with(chart, "s")[1]


@pytest.mark.parametrize("colour", [False, True])
def test_in_ascii_a_band_is_drawn_in_marks_and_told_from_its_mean(colour):
    plot = line_plot(Series("mean", X, 0 * X, mark=".", band=(0 * X - 1, 0 * X + 1)))
    chart = chart_of(plot, Look(79, 20, ascii_only=True, colour=colour))
    column = area_of(chart).characters[:, 12]
    assert column[chart.frame.y.cell(0)] != column[chart.frame.y.cell(0.5)] == ord(".")


def test_on_a_low_chart_a_reading_is_within_a_quarter_line_of_its_value():
    chart = chart_of(line_plot(Series("read", X, np.sqrt(X), joined=False)), COLOUR)
    characters, frame = area_of(chart).characters, chart.frame
    for x in X:
        row, mark = frame.y.cell(x**0.5), chr(characters[frame.y.cell(x**0.5), frame.x.cell(x)])
        middle = row + {"▘": -0.25, "▝": -0.25, "▖": 0.25, "▗": 0.25}[mark]
        assert abs(middle - frame.y.position(x**0.5)) <= 0.2501


def test_a_short_legend_names_both_the_readings_and_the_model():
    kinds = ("measured", "model")
    plot = line_plot(*(Series(f"B{it} {kind}", X, X, hue=it) for kind in kinds for it in "xyz"))
    legend = text_of(chart_of(plot, Look(79, 10, colour=True))).splitlines()[-1]
    assert " ".join(re.findall(r"\w+", legend)) == "time s Bx By Bz measured Bx By Bz model"


@pytest.mark.parametrize("height", range(16, 24))
def test_data_well_below_zero_has_a_tick_there(height):
    plot = line_plot(Series("s", X, np.linspace(-520, 2020, 11)))
    assert min(map(float, chart_of(plot, Look(79, height)).frame.y.ticks.values())) < 0


def test_the_cursor_gives_the_range_of_repeated_readings():
    runs = Series("runs", np.tile(X, 3), np.concatenate([X, X + 1, X - 2]), joined=False)
    chart = chart_of(line_plot(Series("model", X, X), runs), COLOUR)
    chart.step(1, 0)
    assert re.search(r"time = 5 s .*runs: 3 to 6 nT", text_of(chart), re.DOTALL)


def test_a_copy_of_a_colour_map_has_shades_and_keeps_the_view():
    chart = chart_of(MapPlot("T", "x", "y", "v", X, X, np.add.outer(100 * X, X)), COLOUR)
    chart.step(1, 0)
    chart.zoom_by(2)
    copied = "\n".join(without_colour(chart))
    assert "v = 505" in copied
    assert "=" * 30 in copied
    assert "@" * 30 not in copied


def test_no_part_of_a_map_is_near_white_in_the_light_theme():
    plot = MapPlot("T", "x", "y", "v", X, X, np.add.outer(X, X))
    paper = area_of(chart_of(plot, Look(79, 20, colour=True, dark=False))).paper
    assert all(min(int(it).to_bytes(3)) < 0xB0 for it in set(paper.flat) - {-1})


@pytest.mark.parametrize("reach", [1.3, 4.6, 7.4, 8, 9.4])
def test_the_lowest_chart_has_two_ticks_to_tell_its_scale(reach):
    plot = line_plot(Series("s", X, np.linspace(-reach, reach, 11)))
    assert len(chart_of(plot, Look(79, 9)).frame.y.ticks) >= 2


def test_the_legend_shows_a_mark_only_while_the_readings_have_one():
    x = np.linspace(0, 10, 200)
    chart = chart_of(line_plot(Series("probe", x, x, measured=(x, x))), COLOUR)
    assert "── probe" in text_of(chart)
    chart.zoom_by(16)
    assert "▪─ probe" in text_of(chart)


@pytest.mark.parametrize("true_aspect", [True, False])
def test_the_cursor_stays_in_view_in_the_corners_of_a_map(true_aspect):
    x, y = np.linspace(-30, 30, 31), np.linspace(-40, 40, 41)
    plot = MapPlot("T", "x (in)", "z (in)", "B (G)", x, y, np.add.outer(y, x), true_aspect=true_aspect)
    for size in (*((width, 43) for width in range(30, 44)), *((79, height) for height in range(8, 22))):
        chart = chart_of(plot, Look(*size, readings=True))
        chart.step(1, 0)
        for far in (-1000, 1000):
            chart.step(far, far)
            assert chart.cursor == (np.sign(far) * 30, -np.sign(far) * 40)
            assert all(arrow in text_of(chart) for arrow in "▲▶"), size
