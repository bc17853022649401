import numpy as np
import pytest
from support import errors_of, run_text, sample_text
from turntable import HEADER, MAGNETS, body_of, csv_of, readings, rows_of, total_of

BOTH = pytest.mark.parametrize("program", ["nearfield", "mdm"])
ONE = (((0.1, 0.05, 0.04), (300, -400, 120)),)


def noisy(magnets=ONE, noise_nt=0.1, seed=1, **more):
    field = readings(magnets, **more)
    return field + np.random.default_rng(seed).normal(0, noise_nt, field.shape)


def file_of(field):
    return csv_of(rows_of(field))


def warnings_of(result):
    return "\n".join(problem.message for problem in result.diagnostics)


def prose(result):
    return " ".join(result.printout.text().split())


@BOTH
@pytest.mark.parametrize(
    ("rotation", "words"), [("cw", "turns clockwise"), ("ccw", "turns counter-clockwise")]
)
@pytest.mark.parametrize("axis", range(3))
def test_off_centre_magnets_give_their_dipole_within_half_a_percent(program, rotation, words, axis):
    along = np.eye(3)[axis]
    magnets = (((0.12, 0.05, -0.04), tuple(700 * along)), ((-0.08, 0.1, 0.06), tuple(-200 * along)))
    result = run_text(file_of(readings(magnets, rotation=rotation, side_m=0.02)), program, rotation=rotation)
    assert np.linalg.norm(result.cases[0].values["dipole"] - 500 * along) < 0.005 * 500
    assert words in prose(result)
    assert "--rotation" not in warnings_of(result)


@BOTH
@pytest.mark.parametrize(("index", "truth"), [(0, (250, 150, -100)), (1, (90, 125, 50))])
def test_the_samples_give_the_moment_in_their_title(program, index, truth):
    text = sample_text("nearfield", index)
    assert ", ".join(map(str, truth)) in text.splitlines()[0]
    result = run_text(text, program)
    (case,) = result.cases
    errors = np.array(case.values["dipole_standard_error"])
    assert (np.abs(np.subtract(case.values["dipole"], truth)) < 3 * errors).all()
    assert errors.max() < 0.04 * np.linalg.norm(truth)
    assert all("field model" in problem.message for problem in result.diagnostics)
    probes = len(case.tables["probes"])
    assert [plot.title.split()[0] for plot in case.plots] == ["Probe"] * probes + ["Residuals", "Fall-off"]


@BOTH
def test_units_field_at_one_metre_and_compensation(program):
    result = run_text(file_of(readings(ONE)), program)
    values, moment = result.cases[0].values, total_of(ONE)
    assert values["dipole_si"] == pytest.approx(moment / 1000, rel=1e-3)
    on_axis = body_of((((0, 0, 0), moment),)).getB(moment / np.linalg.norm(moment))
    assert values["field_at_one_metre"] == pytest.approx(1e9 * np.linalg.norm(on_axis), rel=1e-3)
    assert (
        "THE COMPENSATING MAGNET FOR THE XY-PLANE SHOULD BE 500.0 GAUSS- CENTIMETER-CUBED WITH THE NORTH "
        "POLE POINTING 126.9 DEGREES FROM +X. (THE MAGNET SHOULD READ 100.0 GAMMA AT ONE METER.)"
    ) in prose(result)


@BOTH
@pytest.mark.parametrize(("limit", "verdict"), [("600", "pass"), ("450", "fail")])
def test_the_verdict_against_a_limit(program, limit, verdict):
    result = run_text(file_of(noisy()), program, limit=limit)
    assert (result.cases[0].values["verdict"], result.cases[0].values["verdict_is_clear"]) == (verdict, True)
    assert f"{verdict.upper()}: the total" in prose(result)


def test_a_limit_inside_the_interval_is_called_close():
    result = run_text(file_of(noisy(noise_nt=2)), "nearfield", limit=str(np.linalg.norm(total_of(ONE))))
    assert "may go either way" in warnings_of(result)


def spoilt(index, change):
    field = noisy()
    field[index] += change
    return file_of(field)


def two_runs(scale):
    rows = [[1, *row] for row in rows_of(noisy())] + [[2, *row] for row in rows_of(scale * noisy(seed=2))]
    return csv_of(rows, "Run," + HEADER)


DOUBTS = [
    ("nearfield", spoilt(np.s_[:, 1, 1], 5), {}, "a background is left in"),
    ("nearfield", spoilt(np.s_[7, 0, 2], 30), {}, "row 30, column 5 lies far off its curve"),
    ("nearfield", two_runs(1.02), {}, "the runs differ"),
    ("nearfield", file_of(noisy() * [[1], [1.05], [1], [1]]), {}, "the probes disagree"),
    ("nearfield", file_of(noisy(MAGNETS)), {"order": "1"}, "has not converged at order 1"),
    ("nearfield", csv_of(rows_of(noisy())[::4]), {}, "one radius cannot tell the Z moment"),
    (
        "nearfield",
        file_of(noisy((((0.25, 0, 0), (900, 0, 0)), ((0, 0, 0), (-1200, 0, 0))))),
        {},
        "changes sign",
    ),
    ("nearfield", file_of(noisy()), {"field_at": "0.2,0"}, "1 point is inside 0.5 m"),
    ("mdm", file_of(noisy(MAGNETS)), {"dipoles": "2"}, "times the noise"),
    ("mdm", file_of(noisy()), {"dipoles": "2"}, "do not fix the place or moment"),
    ("mdm", file_of(noisy()), {"dipoles": "1", "body_radius": "0.05"}, "holds back dipole 1"),
    ("mdm", file_of(noisy()), {"restarts": "1"}, "raise --restarts"),
    ("mdm", file_of(noisy()), {"points": "0.1,0,0"}, "inside the body radius"),
]


@pytest.mark.parametrize(
    ("program", "text", "settings", "words"), DOUBTS, ids=[doubt[-1] for doubt in DOUBTS]
)
def test_a_doubt_is_a_warning_and_stays_in_the_printout(program, text, settings, words):
    result = run_text(text, program, **settings)
    assert words in warnings_of(result)
    assert words in prose(result)


def test_the_printout_says_which_order_and_why():
    result = run_text(csv_of([row for row in rows_of(readings()) if row[1] < 0.7]), "nearfield")
    (case,) = result.cases
    assert case.values["order"] == [4, 4, 2]
    assert case.values["dipole"][2] == case.tables["moments"].column("z")[1]
    assert "Z: order 2, the highest that these radii can fix" in prose(result)


def test_the_field_model_between_the_probes():
    table = run_text(file_of(noisy()), "nearfield", field_at="0.7,45; 0.9,-100").cases[0].tables["field"]
    for row, (radius, angle) in zip(table.rows(), [(0.7, 45), (0.9, -100)], strict=True):
        truth = readings(ONE, (radius,), (angle,))[0, 0]
        assert np.linalg.norm(row[2:5] - truth) < 0.02 * np.linalg.norm(truth)


def test_mdm_takes_probes_off_the_plane_and_gives_the_field_at_a_boom():
    rows = [[height, *row] for height in (0, 0.3) for row in rows_of(readings(ONE, height_m=height))]
    result = run_text(csv_of(rows, "Height (m)," + HEADER), "mdm", points="2,0,0.5")
    (boom,) = result.cases[0].tables["field"].rows()
    assert boom[3:6] == pytest.approx(1e9 * body_of(ONE).getB((2, 0, 0.5)), rel=1e-4)


@BOTH
def test_a_body_with_no_field_has_no_moment(program):
    assert run_text(file_of(np.zeros((36, 4, 3))), program).cases[0].values["dipole"] == [0, 0, 0]


@pytest.mark.parametrize(
    ("program", "setting", "text", "words"),
    [
        ("nearfield", "rotation", "left", "cw or ccw"),
        ("nearfield", "limit", "nan", "give a number"),
        ("nearfield", "order", "5", "from 1 to 4"),
        ("nearfield", "field-at", "2,0,0", "give 2 numbers"),
        ("nearfield", "radii", "1", "radii of its own"),
        ("mdm", "body-radius", "0.5", "would reach the nearest probe"),
        ("mdm", "dipoles", "9", "can fix 8 dipoles at most"),
    ],
)
def test_a_bad_option_is_refused_by_name(program, setting, text, words):
    rows = [row for row in rows_of(readings()) if row[0] % 50 == 0]
    (error,) = errors_of(csv_of(rows), program, **{setting: text})
    assert error.place.file == f"--{setting}"
    assert words in error.message


def test_the_fall_off_plot_gives_a_dipole_the_rms_field_of_theory():
    (case,) = run_text(sample_text("nearfield"), "nearfield").cases
    (plot,) = (it for it in case.plots if it.title == "Fall-off with radius")
    x, y, z = case.values["dipole"]
    # Round the equator, the mean square of a unit dipole's field is 5/2 in the plane and 1 across it.
    expected_nt = 0.1 * np.sqrt(2.5 * (x * x + y * y) + z * z) / plot.series[0].x ** 3
    assert plot.series[0].y == pytest.approx(expected_nt)
