import json
from pathlib import Path

import magpylib
import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import errors_of, overtype, run_text, sample_text

from magdeck.decks.deck import Deck
from magdeck.decks.engine import read_deck

CAGE = (Path(__file__).parent.parent / "cage.table").read_text()
POINTS = np.array([[0, 0, 0], [0.1, -0.2, 0.05], [-0.7, 0.1, 0.9]])
AS_OPTION = ";".join(",".join(map(str, point)) for point in POINTS)
SQUARE = np.array([(1, 1, 0), (-1, 1, 0), (-1, -1, 0), (1, -1, 0), (1, 1, 0)]) / 2
UPPER, LOWER = np.add(SQUARE, [0, 0, 0.3]), 0.8 * SQUARE[:, [2, 0, 1]] - [0.2, 0, 0]


def expected_t(upper_a, lower_a, *others):
    loops = [
        magpylib.current.Polyline(current=a, vertices=it) for a, it in ((upper_a, UPPER), (lower_a, LOWER))
    ]
    return magpylib.getB([*loops, *others], POINTS, sumup=True)


def found_t(text, name="wires.csv", **settings):
    result = run_text(text, None, name, **{"points": AS_OPTION} | settings)
    assert result.diagnostics == []
    return np.column_stack([result.cases[0].tables["field"].column(f"b{axis}") for axis in "xyz"])


def rows(vertices, after="", between=","):
    return "".join(between.join(f"{value:g}" for value in vertex) + after + "\n" for vertex in vertices)


def ends(vertices):
    return np.hstack([vertices[:-1], vertices[1:]])


@pytest.mark.parametrize(
    "text, settings, amperes",
    [
        ("x (mm),y (mm),z (mm)\n" + rows(1e3 * UPPER) + rows(1e3 * LOWER), {"currents": "3"}, (3, 3)),
        ("x_m,y_m,z_m,coil,turns\n" + rows(UPPER, ",A,10") + rows(LOWER, ",B,-4"), {}, (10, -4)),
        ("x (m),y (m),z (m),I (mA)\n" + rows(UPPER, ",500") + rows(LOWER, ",-200"), {}, (0.5, -0.2)),
        (
            "x (m),y (m),z (m),I (mA)\n" + rows(UPPER, ",500") + rows(LOWER, ",-200"),
            {"currents": "2,-7"},
            (2, -7),
        ),
        (
            "x (m),y (m),z (m),circuit,turns\n" + rows(UPPER, ",z,5") + rows(LOWER, ",x,2"),
            {"currents": "0,3"},
            (0, 6),
        ),
        (
            "x1 (m),y1 (m),z1 (m),x2 (m),y2 (m),z2 (m),current (A)\n"
            + rows(ends(UPPER), ",2")
            + rows(ends(LOWER), ",-2"),
            {},
            (2, -2),
        ),
        (rows(UPPER) + rows(LOWER), {"columns": "x (m),y (m),z (m)"}, (1, 1)),
    ],
    ids=["loops", "coils", "currents", "set", "circuits", "ends", "bare"],
)
def test_tables_of_wires_agree_with_magpylib(text, settings, amperes):
    assert_allclose(found_t(text, **settings), expected_t(*amperes), rtol=1e-8, atol=1e-16)


MAKEGRID = (
    "! TWO SQUARES AND A CIRCLE\n&MGRID_NLI\n RMIN = 1.0\n/\nperiods 3\nbegin filament\nmirror NIL\n"
    + rows(UPPER[:-1], " 1.2D1", " ")
    + rows(UPPER[-1:], " 0. 2 UPPER", "\t")
    + rows(LOWER[:-1], " -5", " ")
    + rows(LOWER[-1:], " 0 1 LOWER COIL", " ")
    + "0.75 0.0 -0.4 16 2 UPPER\nend\n"
)


def test_a_makegrid_file_has_its_groups_in_the_order_of_their_numbers():
    circle = magpylib.current.Circle(current=16 * 3, diameter=1.5, position=(0, 0, -0.4))
    assert_allclose(found_t(MAKEGRID, "coils.two", currents="2,3"), expected_t(36, -10, circle), rtol=1e-8)


@pytest.mark.parametrize(
    "old, new, card, words",
    [
        ("1.2D1", "1.2O1", 8, "the number of turns is '1.2O1'"),
        (" 1.2D1", "", 8, "3 of its four values"),
        ("0.75 0.0", "0.75 0.1", 18, "a circle about the z axis"),
        (" 16 2 UPPER", " 16", 18, "no last row"),
        (" 16 2 UPPER", " 16 UPPER", 18, "whole number"),
    ],
)
def test_faults_in_a_makegrid_file_are_named(old, new, card, words):
    (error,) = errors_of(MAKEGRID.replace(old, new, 1), None, "coils.two")
    assert error.place.card == card and words in error.message


def test_a_makegrid_file_that_is_cut_off_or_open_is_warned_of():
    assert "cut off" in run_text(MAKEGRID.removesuffix("end\n"), "field").diagnostics[0].message
    (warning,) = run_text(MAKEGRID.replace("0.5\t0.5", "0.5\t0.4"), "field").diagnostics
    assert "circuit 2 UPPER do not close" in warning.message


def test_a_table_deck_gives_its_grid_with_every_digit():
    result = run_text(CAGE, "field")
    table = result.cases[0].tables["field"]
    assert result.diagnostics == [] and "109.58 µT" in result.cases[0].summary[0].text
    assert_allclose(table.column("z"), np.arange(5) * 0.9843 * 0.0254)
    gauss = run_text(CAGE, "table").cases[0].tables["field"].column("bz")
    assert_allclose(1e4 * table.column("bz"), gauss, rtol=1e-5)


def test_a_table_deck_with_no_suffix_is_still_tables_even_with_a_slip():
    for text in (CAGE, overtype(CAGE, 5, 3, "O")):
        assert read_deck(Deck.from_text(text)).program.name == "table"


def test_our_own_wires_csv_and_a_csv_of_points(magdeck, tmp_path):
    (tmp_path / "a.table").write_text(sample_text("table"))
    (tmp_path / "points.csv").write_text("x (in),y (in),z (in)\n30,0,-40\n")
    table = json.loads(magdeck("run", "a.table", "--csv", "out", "--json").out)["cases"][0]["tables"]["field"]
    status, out, err = magdeck("run", "out/case1-wires.csv", "--points", "points.csv", "--json")
    (case,) = json.loads(out)["cases"]
    assert (status, err) == (0, "")
    assert_allclose(
        1e4 * np.array(case["tables"]["field"]["rows"][0][3:6]), table["rows"][0][3:6], rtol=1e-5, atol=1e-6
    )
    assert [row[1] for row in case["tables"]["circuits"]["rows"]] == [5e6, 6.69e6, -4.165e6, -4.55e6]


@pytest.mark.parametrize("field", ["Bx (T),By (T),Bz (T)", "Bx,By,Bz", "Hx (A/m),Hy (A/m),Hz (A/m)"])
def test_a_table_of_readings_is_not_taken_for_wires(field):
    readings = f"x (m),y (m),z (m),{field}\n" + rows(UPPER, ",1e-5,0,2e-5")
    for program in (None, "field"):
        assert "--points" in errors_of(readings, program, "a.csv")[0].message


@pytest.mark.parametrize(
    "headings, cells, settings",
    [("N", ",56", {}), ("N", ",56", {"currents": "2"}), ("N,current (A)", ",56,2", {})],
)
def test_a_column_that_may_hold_currents_or_turns_is_not_passed_over_in_silence(headings, cells, settings):
    text = f"x (m),y (m),z (m),{headings}\n" + rows(UPPER, cells)
    (warning,) = run_text(text, None, "a.csv", **settings).diagnostics
    assert "'N' is not read" in warning.message


def test_a_column_that_numbers_the_rows_draws_no_warning():
    text = "N,x (m),y (m),z (m)\n" + rows(np.column_stack([range(1, 6), UPPER]))
    assert_allclose(found_t(text), expected_t(1, 0), rtol=1e-8, atol=1e-20)


def test_an_open_path_is_warned_of_and_a_point_on_it_is_marked():
    result = run_text("x (m),y (m),z (m)\n" + rows(UPPER[:-1]), "field", "a.csv", points="-0.5,0,0.3;0,0,0")
    assert [(it.place.card, it.kind) for it in result.diagnostics] == [(2, "open loop"), (3, "on a wire")]
    assert np.isnan(result.cases[0].tables["field"].column("bx")).tolist() == [True, False]


def test_a_lone_straight_wire_has_its_centre_on_itself():
    result = run_text("x (m),y (m),z (m)\n0,0,-1000\n0,0,1000\n", "field", "a.csv", points="0.01,0,0")
    assert result.cases[0].tables["field"].column("by")[0] == pytest.approx(2e-5)
    assert "is on a conductor" in result.cases[0].summary[0].text


@pytest.mark.parametrize(
    "text, words",
    [
        ("x,y,z\n0,0,0\n1,1,1\n", "states no unit"),
        ("x (m),y (m),z (m)\n0,0,0\n", "no wire"),
        ("x (m),y (m),z (m)\n", "no rows"),
        ("x (m),y (m),z (m),current\n0,0,0,1\n1,1,1,1\n", "states no unit"),
        ("x1 (m),y1 (m),z1 (m),x2 (m),y2 (m)\n0,0,0,1,1\n", "no column for z2"),
    ],
)
def test_tables_that_cannot_be_wires_are_refused(text, words):
    assert words in errors_of(text, "field", "a.csv")[0].message
