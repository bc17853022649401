"""A pass needs evidence, whichever way the probes are mounted."""

from pathlib import Path

import numpy as np
import pytest
from support import errors_of, run_text
from turntable import ANGLES_DEG, EARTH_NT, EVERY_MOUNTING, HEADER, as_logged, csv_of, rows_of, spin_readings

CASES = Path(__file__).parent / "cases"
BOTH = pytest.mark.parametrize("program", ["nearfield", "mdm"])
RADII_M = (0.12, 0.16, 0.2)
PART = (((0.01, -0.02, 0.015), (12.0, -9.0, 8.0)),)


def field_of(magnets=PART, azimuths_deg=(0, 0, 0), radii_m=RADII_M, sense=1):
    turned = sense * np.array(ANGLES_DEG)
    probes = [
        spin_readings(magnets, radius, turned, at) for radius, at in zip(radii_m, azimuths_deg, strict=False)
    ]
    field = np.stack(probes, axis=1)
    return field + np.random.default_rng(1).normal(0, 1, field.shape)


def rows(field, radii_m=RADII_M):
    return rows_of(field.round(1), radii_m)


ROWS = rows(field_of())


def values_of(text, program="nearfield", **settings):
    return run_text(text, program, **settings).cases[0].values


CLEAN_DIPOLE = values_of(csv_of(ROWS))["dipole"]


def is_the_part(values):
    errors = np.array(values["dipole_standard_error"])
    return (np.abs(np.subtract(values["dipole"], PART[0][1])) < 3 * errors).all() and errors.max() < 0.3


def test_the_right_axes_give_the_part():
    assert is_the_part(values_of(csv_of(ROWS)))


def warnings_of(result):
    return "\n".join(problem.message for problem in result.diagnostics)


def axes_named_by(error):
    return error.message.split("--axes ")[1].split()[0].strip('"')


@BOTH
@pytest.mark.parametrize("name", ["probe-axes", "spin-no-angle", "probes-round-table", "earth-left-in"])
def test_a_part_of_20_fails_a_limit_of_15_however_it_was_logged(program, name):
    text, settings = (CASES / f"{name}.csv").read_text(), {"limit": "15"}
    if name == "probe-axes":
        settings["axes"] = axes_named_by(errors_of(text, program)[0])
    values = values_of(text, program, **settings)
    assert values["dipole_in_plane"] == pytest.approx(20, rel=0.01)
    assert (values["verdict"], values["verdict_is_clear"]) == ("fail", True)


@pytest.mark.parametrize("number", range(0, 48, 3))
def test_no_order_or_sign_of_the_axes_changes_the_size_of_the_answer(number):
    text, settings = csv_of(as_logged(ROWS, EVERY_MOUNTING[number])), {"limit": "16"}
    # No readings can tell these four from x,y,z.
    if number not in (0, 1, 6, 7):
        settings["axes"] = axes_named_by(errors_of(text, "nearfield")[0])
    values = values_of(text, **settings)
    assert np.abs(values["dipole"]) == pytest.approx(np.abs(CLEAN_DIPOLE))
    assert values["verdict"] == "fail"


def test_each_probe_may_have_its_own_axes():
    field = field_of()
    field[:, 1] = field[:, 1] @ np.array([[0, 0, 1], [-1, 0, 0], [0, 1, 0]])
    text = csv_of(rows(field))
    assert axes_named_by(errors_of(text, "nearfield")[0]) == "x,y,z;z,-x,y;x,y,z"
    result = run_text(text, "nearfield", axes="x,y,z; z,-x,y; x,y,z")
    assert result.cases[0].values["dipole"] == CLEAN_DIPOLE


@BOTH
def test_auto_takes_the_axes_that_fit_and_names_the_signs_it_cannot_settle(program):
    result = run_text((CASES / "probe-axes.csv").read_text(), program, axes="auto")
    assert result.cases[0].values["axes"] == "z,x,y"
    assert result.cases[0].values["dipole"] == pytest.approx([20, 0, 0], abs=0.1)
    assert "No readings can settle two signs" in warnings_of(result)


@pytest.mark.parametrize(("sense", "stated", "other"), [(-1, "cw", "ccw"), (1, "ccw", "cw")])
def test_the_wrong_sense_is_refused_with_both_cures(sense, stated, other):
    (error,) = errors_of(csv_of(rows(field_of(sense=sense))), "nearfield", rotation=stated)
    assert f"--rotation {other} " in error.message
    assert axes_named_by(error) == "x,-y,z"


AROUND_DEG = (0, 120, 250)
AROUND = rows(field_of(azimuths_deg=AROUND_DEG))
WITH_AZIMUTHS = [[*row, AROUND_DEG[RADII_M.index(row[1])]] for row in AROUND]


@pytest.mark.parametrize(
    ("text", "settings", "is_found"),
    [
        (csv_of(WITH_AZIMUTHS, HEADER + ",Probe azimuth (deg)"), {}, False),
        (csv_of(WITH_AZIMUTHS, HEADER + ",Azimuth (deg)"), {}, False),
        (csv_of(AROUND), {"azimuths": "0,120,-110"}, False),
        (csv_of(AROUND), {}, True),
    ],
    ids=["column", "plain column", "option", "phases"],
)
def test_probes_round_the_table(text, settings, is_found):
    result = run_text(text, "nearfield", **settings)
    assert is_the_part(result.cases[0].values)
    assert result.cases[0].tables["probes"].column("azimuth") == pytest.approx(AROUND_DEG, abs=0.2)
    assert ("going by their phases" in warnings_of(result)) == is_found


def test_probes_at_one_radius_are_told_apart_by_their_azimuths():
    field = field_of(azimuths_deg=(0, 90, 0), radii_m=(0.12, 0.12, 0.2))
    table = [[*row, (0, 90, 0)[n % 3]] for n, row in enumerate(rows(field, (0.12, 0.12, 0.2)))]
    values = values_of(csv_of(table, HEADER + ",Probe azimuth (deg)"), "mdm")
    assert is_the_part(values)


@BOTH
@pytest.mark.parametrize("ambient_nt", [EARTH_NT, [0, 0, -48000], [300, 0, 900]])
def test_a_field_left_in_gives_x_and_y_but_no_z_and_no_pass(program, ambient_nt):
    result = run_text(csv_of(rows(field_of() + ambient_nt)), program, limit="16", require_pass="yes")
    values = result.cases[0].values
    assert values["dipole"][:2] == pytest.approx([12, -9], abs=0.1)
    assert np.isnan([values["dipole"][2], values["dipole_magnitude"], values["compensation_z"]]).all()
    assert values["verdict"] == "inconclusive"
    assert "Z was not measured" in result.unmet
    assert "readings with the part away" in warnings_of(result)


@pytest.mark.parametrize("radii_m", [RADII_M, RADII_M[:1]])
def test_a_z_moment_as_strong_as_the_earths_field_is_not_taken_for_it(radii_m):
    field = field_of((((0, 0, 0), (5.0, 0, 700.0)),), radii_m=radii_m)
    assert values_of(csv_of(rows(field, radii_m)))["dipole"][2] == pytest.approx(700, rel=0.01)


def test_the_earths_field_in_the_wrong_unit_is_pointed_out():
    result = run_text(csv_of(rows_of((field_of() + EARTH_NT) / 1000, RADII_M)), "nearfield", limit="15")
    assert "the true moment is 1000 times that given" in warnings_of(result)
    assert result.cases[0].values["verdict"] == "inconclusive"


WITHOUT_EVIDENCE = {
    "never changes at 0.12 m": field_of() * [1, 1, 0],
    "that sensor may be dead": np.zeros((36, 3, 3)),
    "do not fit a magnetic source": field_of()[:, ::-1] * 0.02,
    "check their angles": field_of((((0, 0, 0), (60.0, 0, 0)),))[np.random.default_rng(4).permutation(36)],
}


@pytest.mark.parametrize("words", WITHOUT_EVIDENCE)
def test_readings_that_prove_nothing_are_inconclusive(words):
    values = values_of(csv_of(rows(WITHOUT_EVIDENCE[words])), limit="40")
    assert values["verdict"] == "inconclusive"
    assert words in values["verdict_reason"]


def test_one_probe_cannot_pass_a_z_moment_that_it_logged_as_radial():
    field = field_of((((0, 0, 0), (0, 0, 30.0)),), radii_m=RADII_M[:1])[:, :, [2, 0, 1]]
    assert values_of(csv_of(rows(field, RADII_M[:1])), limit="15")["verdict"] == "inconclusive"


@BOTH
@pytest.mark.parametrize(("limit", "unmet"), [("20", ""), ("16", "FAIL"), ("", "95% error")])
def test_only_a_clear_pass_meets_require_pass(program, limit, unmet):
    size = values_of(csv_of(ROWS), program)["dipole_magnitude"]
    limit = limit or str(size + 1e-4)
    result = run_text(csv_of(ROWS), program, limit=limit, require_pass="yes")
    assert bool(result.unmet) == bool(unmet)
    assert unmet in result.unmet


@pytest.mark.parametrize(
    ("setting", "text", "words"),
    [
        ("axes", "x,y", "like z,-x,y"),
        ("axes", "x,x,z", "like z,-x,y"),
        ("axes", "x,y,z;x,y,z", "2 sets of axes for 3 probes"),
        ("azimuths", "0,90", "2 azimuths for 3 probes"),
        ("spin-rate", "1", "the file has angles"),
        ("spin-rate", "fast", "like 30 rpm"),
        ("require-pass", "yes", "no verdict without --limit"),
    ],
)
def test_an_option_that_does_not_suit_is_refused_by_name(setting, text, words):
    (error,) = errors_of(csv_of(ROWS), "nearfield", **{setting: text})
    assert (error.place.file, words in error.message) == (f"--{setting}", True)


UPRIGHT = (((0.01, 0.0, 0.0), (2.0, 1.0, 20.0)),)


@pytest.mark.parametrize(
    "zero_of", [lambda field: field[0], lambda field: field[11], lambda field: field.mean(axis=0)]
)
@pytest.mark.parametrize("radii_m", [RADII_M, RADII_M[:1]])
def test_readings_zeroed_with_the_part_in_place_have_no_z(zero_of, radii_m):
    field = field_of(UPRIGHT, radii_m=radii_m)
    result = run_text(csv_of(rows_of((field - zero_of(field)).round(2), radii_m)), "nearfield", limit="15")
    values = result.cases[0].values
    assert (values["verdict"], np.isnan(values["dipole"][2])) == ("inconclusive", True)
    assert values["dipole_in_plane"] == pytest.approx(np.hypot(2, 1), rel=0.03)
    assert "zeroed with the part in place" in warnings_of(result)


@BOTH
def test_one_radius_does_not_pass_an_upright_rod_whose_z_it_understates(program):
    rod = [((0.0, 0.0, height_m), (0.0, 0.0, 10.0)) for height_m in (-0.035, 0.035)]
    text = csv_of(rows(field_of(rod, radii_m=RADII_M[:1]), RADII_M[:1]))
    values = values_of(text, program, limit="15")
    assert (values["verdict"], "another radius" in values["verdict_reason"]) == ("inconclusive", True)
    assert values_of(text, program, limit="25")["verdict"] == "pass"


def test_rounding_at_a_few_angles_is_no_sign_of_a_faulty_test():
    angles, radii_m = np.arange(0, 360, 45), (0.15, 0.2, 0.25, 0.3)
    field = np.stack([spin_readings([((0, 0, 0), (10, 10, 10))], it, angles) for it in radii_m], axis=1)
    result = run_text(csv_of(rows_of(field.round(), radii_m, angles)), "nearfield", limit="20")
    assert (result.cases[0].values["verdict"], warnings_of(result)) == ("pass", "")
