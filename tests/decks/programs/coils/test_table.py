import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import errors_of, overtype, run_text, sample_text

from magdeck.core.coils import Filaments, coil_field
from magdeck.decks.deck import Deck
from magdeck.decks.engine import run_deck
from magdeck.decks.program import FIXTURES

SAMPLE = sample_text("table")
CONSTANTS, TITLE, GRID, *WIRES = SAMPLE.splitlines()[:-2]
TOTALS = SAMPLE.splitlines()[-2:]


def with_grid(counts, steps, first, deck=SAMPLE):
    deck = overtype(deck, 3, 1, "".join(f"{count:4d}" for count in counts))
    return overtype(deck, 3, 17, "".join(f"{value:8.3f}" for value in (*steps, *first)))


def pages(result):
    return [page.split("\n") for page in result.printout.text().split("\f\n")]


def test_the_first_page_of_results_is_the_reports_but_for_its_errata():
    folder = FIXTURES / "table-appendix-b"
    original = (folder / "printout.txt").read_text().splitlines()
    for erratum in (folder / "errata.tsv").read_text().splitlines()[1:]:
        line, scan, computed, _ = erratum.split("\t")
        original[int(line) - 1] = original[int(line) - 1].replace(scan, computed)
    result = run_text(sample_text("table", 1), "table")
    page = pages(result)[1][6:-1]
    assert page[:10] == original[:10]
    ours, theirs = (np.genfromtxt(lines[10:], delimiter=[5, 6, 6] + [8] * 12) for lines in (page, original))
    assert ours.shape == (39, 15)
    assert (np.abs(ours - theirs) <= np.array([0] * 3 + [0.2001] * 9 + [0.002001] * 3)).all()
    (warning,) = result.diagnostics
    assert warning.place.field == "XMU" and "1.0079 times μ0" in warning.message


def test_pages_hold_forty_rows_with_a_gap_for_each_new_x():
    result = run_text(with_grid((3, 2, 13), (1, 1, 1), (0, 0, 0)), "table")
    bodies = ["".join("r" if line else "." for line in page[16:-1]) for page in pages(result)[1:]]
    plane = "....".join(["r" * 13] * 3)
    assert bodies == [plane, plane]
    assert len(result.printout) == result.printout.text().count("\n")
    assert sum(record == "1" for record in result.printout.records()) == 3
    table = result.cases[0].tables["field"]
    assert [table.column(axis)[[1, 13, 39]].tolist() for axis in "zxy"] == np.eye(3).tolist()


def test_option_2_reads_the_wires_once_and_new_currents_for_each_set():
    def currents(factor):
        return [f"{factor * float(card[48:]):10.0f}" for card in WIRES[::4]] + TOTALS

    cards = [CONSTANTS[:-10] + "    2    2", TITLE, GRID, *(card[:48] for card in WIRES)]
    first, second = run_text("\n".join(cards + currents(1) + currents(0.01)), "table").cases
    expected = run_text(SAMPLE, "table").cases[0].tables["field"]
    assert_allclose(first.tables["field"].cells, expected.cells, atol=1e-9)
    field, (bx, bz, bxx, bxz) = second.tables["field"], map(expected.column, ("bx", "bz", "dbx_dx", "dbx_dz"))
    assert_allclose(field.column("bx"), bx / 100)
    assert second.values["points_saturated"] == 0
    assert_allclose(field.column("fx"), 1.15417e-6 / 0.3333 * (bx * bxx + bz * bxz) / 100**2, atol=1e-12)


def test_option_1_reads_whole_data_sets():
    cards = [CONSTANTS[:-10] + "    2    1", TITLE, GRID, *WIRES, *TOTALS]
    cards += ["ONE LOOP", "   1   1   1   4", *WIRES[:4], *TOTALS]
    cases = run_text("\n".join(cards), "table").cases
    assert [(case.title, case.values["wires"], case.values["points"]) for case in cases] == [
        (TITLE, 32, 1271),
        ("ONE LOOP", 4, 1),
    ]


def test_option_2_needs_whole_loops():
    (error,) = errors_of(overtype(overtype(SAMPLE, 1, 48, "2"), 3, 15, "30"), "table")
    assert error.place[1:3] == (3, 13) and "multiple of 4" in error.message


def test_a_point_on_a_wire_is_marked_and_its_card_named():
    result = run_text(with_grid((1, 1, 3), (0, 0, 8), (48, -48, 40)), "table")
    assert [warning.place.card for warning in result.diagnostics if "is on wire" in warning.message] == [4, 5]
    assert [line.endswith("--  ON A WIRE") for line in pages(result)[1][16:-1]] == [True, True, False]
    assert np.isnan(result.cases[0].tables["field"].column("bx")).tolist() == [True, True, False]


def test_wires_that_do_not_close_are_warned_of():
    (warning,) = run_text(overtype(SAMPLE, 5, 41, "-47.0000"), "table").diagnostics
    assert warning.place.card == 5 and "5000000 A has nowhere to go at the end of wire 2" in warning.message


def test_a_wide_number_prints_asterisks_and_points_to_json():
    result = run_text(with_grid((1, 1, 1), (0, 0, 0), (48.01, 0, 48)), "table")
    assert "********" in pages(result)[1][16]
    assert ["--json" in warning.message for warning in result.diagnostics] == [True]


def test_more_than_ten_million_points_are_refused():
    (error,) = errors_of(with_grid((1000, 1000, 11), (1, 1, 1), (0, 0, 0)), "table")
    assert "11,000,000 points; the limit is 10,000,000" in error.message


def test_graphs_follow_the_lines_nearest_the_origin():
    case = run_text(SAMPLE, "table").cases[0]
    table, force = case.tables["field"], case.plots[1]
    assert force.title == "Force along z at x = 0, y = 0 in"
    assert_allclose(force.series[2].y, table.column("fz")[table.column("x") == 0])


def test_the_starter_has_true_constants():
    table = run_text(with_grid((1, 1, 1), (0, 0, 0), (0, 0, 0)), "table").cases[0].tables["field"]
    rows = np.array(
        [[float(card[n : n + 8]) for n in range(0, 48, 8)] + [float(card[48:])] for card in WIRES]
    )
    field_t, gradient = coil_field(
        Filaments.wires(0.0254 * rows[:, :3], 0.0254 * rows[:, 3:6], rows[:, 6]), [0, 0, 0]
    )
    newtons_per_m3 = 1.5 / (4e-7 * np.pi) * gradient @ field_t / np.linalg.norm(field_t)
    assert table.column("bx")[0] == pytest.approx(1e4 * field_t[0], rel=1e-5)
    assert table.column("fz")[0] == pytest.approx(newtons_per_m3[2] * 0.0254**3 / 4.448222, rel=1e-5)


@pytest.mark.parametrize(
    "column, typed, words",
    [(6, "      1.5", "if that is T, write 15000"), (27, ".00001256640", "10 times μ0")],
)
def test_unlikely_constants_are_warned_of(column, typed, words):
    assert words in run_text(overtype(SAMPLE, 1, column, typed), "table").diagnostics[0].message


def test_figures_that_round_to_almost_nothing_point_to_field():
    (warning,) = run_text((Path(__file__).parent / "cage.table").read_text(), "table").diagnostics
    assert "at most 1.137 gauss" in warning.message and "--program field" in warning.message


def test_each_plane_of_the_grid_has_a_map_and_the_summary_gives_the_centre():
    case = run_text(with_grid((3, 4, 5), (1, 1, 1), (-1, -2, 0)), "table").cases[0]
    table = case.tables["field"]
    strength = np.linalg.norm([table.column(name) for name in ("bx", "by", "bz")], axis=0)
    at = dict(zip(zip(*map(table.column, "xyz"), strict=True), strength, strict=True))
    side, front, top = case.plots[-3:]
    assert_allclose(side.values, [[at[x, 0, z] for x in side.x] for z in side.y])
    assert_allclose(front.values, [[at[0, y, z] for y in front.x] for z in front.y])
    assert_allclose(top.values, [[at[x, y, 0] for x in top.x] for y in top.y])
    assert [plot.y_down for plot in (side, front, top)] == [True, True, False]
    assert case.summary[0].text == f"{at[0, 0, 0]:.0f} gauss at (0, 0, 0) in"
    assert case.values["field_spread"] == pytest.approx(100 * np.abs(strength / at[0, 0, 0] - 1).max())


def test_a_long_run_reports_progress_and_can_be_cancelled():
    def cancel(share):
        if 0 < share < 0.1:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_deck(Deck.from_text(with_grid((100, 100, 100), (0.1,) * 3, (0, 0, 0))), "table", progress=cancel)


def test_the_sample_runs_without_the_compiler_or_scipy():
    script = (
        "import sys; from magdeck.decks.deck import Deck; from magdeck.decks.engine import run_deck;"
        "run_deck(Deck.from_text(sys.stdin.read()), 'table'); print({'numba', 'scipy'} & set(sys.modules))"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], input=SAMPLE, capture_output=True, text=True, check=True
    )
    assert done.stdout == "set()\n"
