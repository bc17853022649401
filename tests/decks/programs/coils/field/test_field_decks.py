import json
import subprocess
import sys

import magpylib
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation
from support import errors_of, overtype, run_text, sample_text

from magdeck.decks.output.colours import ColourScale
from magdeck.decks.output.pictures import find_pictures
from magdeck.decks.programs.coils.field.program import PROGRAM

MU0 = 4e-7 * np.pi
PAIR, CAGE, MERRITT = (sample_text("field", index) for index in range(3))


def coil(shape, turns, size, *, size2=0, x=0, y=0, z=0, theta=0, phi=0, length=0, depth=0, circuit=1):
    widths = (2, 3, 6, 8, 7, 8, 8, 8, 5, 5, 6, 6)
    values = (shape, circuit, turns, size, size2, x, y, z, theta, phi, length, depth)
    return "".join(f"{value:>{width}}" for value, width in zip(values, widths, strict=True))


def deck_of(*coils, side=0.1):
    rows = [(1.0, 0, 0, 0), (0, 0, 0, side, 0, 0), (0,) * 6, (0,) * 3]
    cards = ("".join(f"{float(value):12}" for value in row) for row in rows)
    return "\n".join(["COILS", f"{len(coils):5}    1    0    0", *coils, *cards]) + "\n"


def values_of(text, **settings):
    result = run_text(text, "field", **settings)
    assert result.diagnostics == []
    return result.cases[0].values


def test_the_cage_from_two_coil_cards():
    result = run_text(
        deck_of(*(coil(2, 56, 0.6604, z=z) for z in (0.245, -0.245))), "field", points="0,0,10 cm"
    )
    (case,) = result.cases
    assert case.summary[0].text.startswith("109.58 µT")
    assert case.summary[-1].text.startswith("113.7")
    assert case.tables["field"].column("deviation")[0] == pytest.approx(3.8, abs=0.05)


def test_merritts_set_has_its_published_field():
    assert values_of(MERRITT)["field_per_ampere"] == pytest.approx([46.65e-6], rel=1e-4)


@pytest.mark.parametrize(
    "shape, spacings, best", [(2, "0.5440:0.5450:3", 0.5445), (1, "0.4995:0.5005:3", 0.5)]
)
def test_one_sweep_finds_the_helmholtz_spacing(magdeck, tmp_path, shape, spacings, best):
    (tmp_path / "a.field").write_text(deck_of(*(coil(shape, 1, 1.0, z=z) for z in (0.1, -0.1)), side=0.01))
    out = magdeck("sweep", "a.field", "--set", f"SPACING={spacings}", "-j", "1", "--json").out
    table = json.loads(out)["cases"][0]["tables"]["sweep"]
    columns = dict(zip(table["columns"], zip(*table["rows"], strict=True), strict=True))
    assert columns["SPACING"][np.argmin(columns["worst_deviation"])] == best
    assert np.interp(0, columns["curvature"], columns["SPACING"]) == pytest.approx(best, abs=1e-5)


def test_a_circle_has_the_curvature_of_its_axis_formula_and_a_helmholtz_pair_its_field():
    assert values_of(deck_of(coil(1, 1, 1.0)))["curvatures"] == pytest.approx([6, 6, -12], rel=1e-8)
    pair = values_of(deck_of(*(coil(1, 10, 1.0, x=x, theta=90) for x in (0.25, -0.25))))
    assert pair["centre_b"] == pytest.approx([0.8**1.5 * MU0 * 10 / 0.5, 0, 0], rel=1e-13)


def test_a_twist_turns_a_rectangle_about_its_own_axis():
    deck = overtype(deck_of(coil(2, 7, 1.0, size2=0.4, theta=90, phi=20)), 4, 49, "        30.0")
    corners = np.array([(1, 1, 0), (-1, 1, 0), (-1, -1, 0), (1, -1, 0), (1, 1, 0)]) * [0.5, 0.2, 0]
    turned = Rotation.from_euler("ZYZ", [20, 90, 30], degrees=True)
    expected = magpylib.current.Polyline(current=7, vertices=corners, orientation=turned).getB(
        [0.1, 0.2, 0.3]
    )
    assert values_of(deck, centre="0.1,0.2,0.3", working_volume="0.01")["centre_b"] == pytest.approx(expected)


def test_the_summary_says_when_the_wires_limit_a_cube():
    (case,) = run_text(deck_of(coil(3, 100, 0.05, length=0.5), side=0.01), "field").cases
    assert case.summary[2].text == "0.035 m within 0.1%; the coils have room for no larger one"


def test_the_largest_cube_has_its_limit_as_worst_deviation():
    side = values_of(PAIR)["cube_1_percent"]
    assert values_of(PAIR, working_volume=str(side))["worst_deviation"] == pytest.approx(1, rel=1e-3)


def test_a_rectangles_sides_lie_as_its_card_says():
    for angles, sides in (((0, 0), [2, 1, 0]), ((90, 0), [0, 1, 2]), ((90, 90), [1, 0, 2])):
        deck = deck_of(coil(2, 1, 2.0, size2=1.0, theta=angles[0], phi=angles[1]))
        corner = ",".join(str(side / 2) for side in sides)
        (warning,) = run_text(deck, "field", points=corner).diagnostics
        assert warning.place.card == 3 and "is on this conductor" in warning.message


def test_fitted_currents_cancel_the_ambient_field_and_give_the_wanted_one():
    values = values_of(CAGE, currents="fitted", wanted="10,0,0 uT", working_volume="1 cm")
    assert values["centre_b"] == pytest.approx([-10e-6, 4e-6, 45e-6], rel=1e-5)


def test_a_field_that_the_circuits_cannot_make_is_warned_of():
    result = run_text(PAIR, "field", wanted="50uT,0,50uT")
    assert "cannot give the wanted field" in result.diagnostics[0].message
    assert result.cases[0].values["fit_rms_error"] == pytest.approx(50e-6, rel=1e-4)


def test_wire_resistance_voltage_and_power():
    circuits = run_text(PAIR, "field", wire="18 AWG", currents="-2").cases[0].tables["circuits"]
    found = [circuits.column(name)[0] for name in ("wire_length", "resistance", "voltage", "power")]
    # Tables give 20.95 ohm a kilometre.
    assert_allclose(found, [400, 8.38, -16.76, 33.52], rtol=1e-3)


def test_force_and_torque_on_a_magnet_on_a_circles_axis():
    values = values_of(deck_of(coil(1, 100, 2.0, z=-1.0)), magnet="1,0,2")
    field, slope = 50 * MU0 / 2**1.5, -150 * MU0 / 2**2.5
    assert values["magnet_force"] == pytest.approx([-slope / 2, 0, 2 * slope])
    assert values["magnet_torque"] == pytest.approx([0, -field, 0])


def test_a_gradient_pair_has_no_uniformity_and_no_warning():
    values = values_of(overtype(PAIR, 4, 6, "  -50."))
    assert (
        values["centre_field"] == 0 and np.isnan([values["worst_deviation"], values["cube_1_percent"]]).all()
    )
    assert values["centre_gradient"][2][2] == pytest.approx(-2 * values["centre_gradient"][0][0]) != 0


def test_a_conductor_in_the_working_volume_leaves_no_figure():
    result = run_text(PAIR, "field", working_volume="1.01")
    assert np.isnan(result.cases[0].values["worst_deviation"])
    assert "has a side of 1 m" in result.diagnostics[0].message
    assert (
        "no currents can make"
        in errors_of(PAIR, "field", working_volume="1.01", wanted="0,0,1e-5")[0].message
    )


@pytest.mark.parametrize("amperes, unit", [("1e-4", "NANOTESLA"), ("100", "MILLITESLA"), ("1e5", "(TESLA)")])
def test_the_unit_suits_the_field(amperes, unit):
    printout = run_text(PAIR, "field", currents=amperes).printout.text()
    assert unit in printout.split("AT THE CENTRE")[1][:200] and "8.1437" in printout


def test_maps_show_the_field_and_mark_the_wires():
    result = run_text(PAIR, "field", planes="y=0;z=0.27225;z=0")
    field, deviation, *_ = maps = result.cases[0].plots[-6:]
    assert [plot.title for plot in maps[::2]] == [
        f"Field at {it} m" for it in ("y = 0", "z = 0.27225", "z = 0")
    ]
    assert_allclose(np.abs([field.series[0].x, field.series[0].y]).T, [[0.5, 0.27225]] * 4, atol=0.01)
    point = f"{field.x[35]},0,{field.y[20]}"
    there = run_text(PAIR, "field", points=point).cases[0].tables["field"]
    assert field.values[20, 35] == pytest.approx(1e6 * there.column("b")[0])
    printed = np.array([list(line[3:-1]) for line in deviation.printed[1:-1]])
    assert ((printed == "1") == ((deviation.values > 0.1) & (deviation.values <= 1))[::-2]).all()
    assert [("*" in "".join(it.printed), "O" in "".join(it.printed)) for it in maps[::2]] == [
        (1, 0),
        (1, 0),
        (0, 1),
    ]
    lines = list(result.printout)
    assert [lines[it.start : it.stop] for it in find_pictures(lines, PROGRAM.pictures)] == [
        it.printed for it in maps
    ]


def test_a_cages_deviation_map_tells_its_uniform_regions_apart_by_colour():
    deviation = run_text(CAGE, "field").cases[0].plots[-1]
    scale = ColourScale.of(deviation)
    steps = scale.shares(np.array([0, 0.1, 1, 5])) * len(scale.palette)
    assert np.diff(steps).min() >= 1


@pytest.mark.parametrize(
    "field, option",
    [
        ("CURRENT=2", ["--currents", "3"]),
        ("ZP@all=0", ["--points", "0,0,0"]),
        ("LEVEL=0.1", ["--planes", "z=0"]),
        ("YSIDE=0.2", ["--set", "working-volume=0.1"]),
        ("BXAMB=1e-5", ["--ambient", "0,0,1e-5"]),
    ],
)
def test_a_field_that_an_option_replaces_cannot_be_set_or_swept(magdeck, field, option):
    for command in "run", "sweep":
        outcome = magdeck(command, "-", "--program", "field", "--set", field, *option, stdin=PAIR.encode())
        assert outcome.status and "is replaced by --" in outcome.err


@pytest.mark.parametrize(
    "card, column, typed, field, words",
    [
        (3, 5, "2", "CIRCUIT", "NCIRC is only 1"),
        (3, 2, "3", "LENGTH", "a solenoid needs one"),
        (3, 67, "   1.5", "DEPTH", "leaves no hole"),
        (3, 12, "    -1.0", "SIZE", "must be"),
    ],
)
def test_impossible_coils_are_refused(card, column, typed, field, words):
    (error,) = errors_of(overtype(PAIR, card, column, typed), "field")
    assert (error.place.card, error.place.field) == (card, field) and words in error.message


def test_a_spacing_needs_parallel_coils():
    (error,) = errors_of(overtype(overtype(PAIR, 3, 51, "  90."), 5, 22, "0.5"), "field")
    assert error.place.field == "SPACING"


@pytest.mark.parametrize(
    "deck, settings, words",
    [
        (overtype(PAIR, 5, 32, "  1.0"), {}, "if that is mm, write 0.001"),
        (overtype(PAIR, 3, 61, " 0.002 0.002"), {}, "do not fit"),
        (overtype(PAIR, 3, 12, "   0.005"), {}, "no hole"),
        (PAIR, {"ambient": "0,0,45"}, "if that is µT"),
        (PAIR, {"currents": "0"}, "no coil carries current"),
    ],
    ids=["wire", "crowded", "filled", "ambient", "dead"],
)
def test_likely_slips_are_warned_of(deck, settings, words):
    assert words in run_text(deck, "field", **settings).diagnostics[0].message


@pytest.mark.parametrize(
    "name, text, words",
    [
        ("currents", "1,2", "2 currents, for 1 circuit"),
        ("currents", "fitted", "give --wanted"),
        ("currents", "nan", "not a number"),
        ("points", "0,0;1,1", "give x, y and z"),
        ("points", "1,0,0;0,0,10 cm", "every point"),
        ("points", "absent.csv", "cannot read"),
        ("planes", "w=0", "like y=0"),
        ("wire", "1,5 mm", "one number"),
    ],
)
def test_bad_options_are_refused(name, text, words):
    assert words in errors_of(PAIR, "field", **{name: text})[0].message


def test_the_samples_run_without_the_compiler():
    script = (
        "import sys; from magdeck.decks.deck import Deck; from magdeck.decks.engine import run_deck;"
        "run_deck(Deck.from_text(sys.stdin.read()), 'field'); print('numba' in sys.modules)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], input=CAGE, capture_output=True, text=True, check=True
    )
    assert done.stdout == "False\n"
