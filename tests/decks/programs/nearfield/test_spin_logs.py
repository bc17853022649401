"""Logs by time alone, computed with magpylib. bench/study_spin.py has the long studies."""

import numpy as np
import pytest
from support import errors_of, run_text
from turntable import EARTH_NT, EVERY_MOUNTING, LOG_HEADER, as_logged, csv_of, random_spin, spin_readings

from magdeck.decks.problems import DeckError

RADII_M = (0.12, 0.18)
PART = (((0.01, -0.02, 0.015), (12.0, -9.0, 8.0)),)
TIME_S = np.arange(240) / 15


def log_of(magnets=PART, time_s=TIME_S, turned_deg=None, noise_nt=2.0, radii_m=RADII_M):
    random = np.random.default_rng(1)
    turned_deg = 180 * time_s if turned_deg is None else turned_deg
    return [
        [round(at, 4), radius_m, *vector]
        for radius_m in radii_m
        for field in [spin_readings(magnets, radius_m, turned_deg) + EARTH_NT]
        for at, vector in zip(time_s.tolist(), random.normal(field, noise_nt).round(1).tolist(), strict=True)
    ]


def result_of(rows, header=LOG_HEADER, **settings):
    return run_text(csv_of(rows, header), "nearfield", **settings)


def values_of(rows, header=LOG_HEADER, **settings):
    return result_of(rows, header, **settings).cases[0].values


def warnings_of(result):
    return "\n".join(problem.message for problem in result.diagnostics)


def test_the_interval_holds_the_truth_without_being_wide():
    scores = []
    for seed in range(1, 5):
        rows, truth = random_spin(seed)
        values = values_of(rows)
        low, high = values["dipole_in_plane_interval_95"]
        scores.append(abs(values["dipole_in_plane"] - np.hypot(*truth[:2])) / ((high - low) / 2))
    assert sum(score < 1 for score in scores) >= 3
    assert np.median(scores) > 0.1


@pytest.mark.parametrize("number", [20])
def test_a_log_with_other_axes_never_passes(number):
    rows, truth = random_spin(1, backgrounds=True)
    logged, limit = as_logged(rows, EVERY_MOUNTING[number]), str(0.9 * np.linalg.norm(truth))
    try:
        values = values_of(logged, limit=limit)
    except DeckError as refusal:
        values = values_of(logged, limit=limit, axes=str(refusal).split("--axes ")[1].split()[0])
    assert values["verdict"] == "fail"
    assert values["dipole_magnitude"] == pytest.approx(np.linalg.norm(truth), rel=0.03)


def test_a_log_with_backgrounds_can_pass():
    rows, truth = random_spin(2, backgrounds=True)
    values = values_of(rows, limit=str(1.3 * np.linalg.norm(truth)))
    assert (values["verdict"], values["verdict_is_clear"]) == ("pass", True)
    assert abs(values["dipole"][2] - truth[2]) < 3 * values["dipole_standard_error"][2]


@pytest.mark.parametrize(("sense", "rotation"), [(1, "clockwise"), (-1, "counter-clockwise")])
def test_without_a_mark_there_is_a_size_and_a_sense_but_no_direction(sense, rotation):
    (case,) = result_of(log_of(turned_deg=sense * (170 * TIME_S + TIME_S**2))).cases
    assert case.values["dipole_in_plane"] == pytest.approx(15, rel=0.01)
    assert case.values["rotation"] == rotation
    assert np.isnan([*case.values["dipole"], case.values["compensation_xy_direction"]]).all()
    (rate,) = next(plot for plot in case.plots if plot.title == "Spin rate").series
    assert rate.y == pytest.approx((170 + 2 * rate.x) / 360, rel=0.01)
    assert case.plots[0].title.endswith("folded")


@pytest.mark.parametrize("sense", [1, -1])
def test_a_zero_mark_gives_the_direction(sense):
    turned_deg = sense * (40 + 171 * TIME_S)
    is_marked = np.tile(np.abs((turned_deg + 180) % 360 - 180) < 12, 2)
    rows = [[*row, int(mark)] for row, mark in zip(log_of(turned_deg=turned_deg), is_marked, strict=True)]
    assert values_of(rows, LOG_HEADER + ",Zero mark")["dipole"][:2] == pytest.approx([12, -9], abs=0.5)


@pytest.mark.parametrize("dipole", [1.0, 0.0])
def test_a_strong_quadrupole_does_not_double_the_rate(dipole):
    magnets = (((0.02, 0, 0), (60 + dipole, 0, 0)), ((-0.02, 0, 0), (-60, 0, 0)))
    values = values_of(log_of(magnets))
    assert values["spin_rate"] == pytest.approx(0.5, rel=0.01)
    assert values["dipole_in_plane"] == pytest.approx(dipole, abs=0.1)


def test_mains_hum_is_not_taken_for_the_spin():
    rows = [
        [at, radius_m, *(np.array(field) + 2500 * np.sin(120 * np.pi * at)).round(1)]
        for at, radius_m, *field in log_of(time_s=np.arange(5000) / 500, radii_m=RADII_M[:1])
    ]
    values = values_of(rows)
    assert (values["spin_rate"], values["dipole_in_plane"]) == pytest.approx((0.5, 15), rel=0.03)


def test_a_hint_picks_the_turn_out_from_a_stronger_hum():
    rows = [[at, radius_m, x, y, round(z + 4000 * np.sin(31 * at), 1)] for at, radius_m, x, y, z in log_of()]
    assert values_of(rows, spin_rate="28 rpm")["spin_rate"] == pytest.approx(0.5, rel=0.02)


LONG_S, FAST_S = np.arange(450) / 15, np.arange(1500) / 50
HARD = {
    "a gap of two turns": log_of(time_s=LONG_S[(LONG_S < 12) | (LONG_S > 16.3)]),
    "standing still at both ends": log_of(time_s=LONG_S, turned_deg=180 * np.clip(LONG_S, 5, 25)),
    "slowing to half the rate": log_of(time_s=LONG_S, turned_deg=240 * LONG_S - 2 * LONG_S**2),
    "coasting to a tenth of the rate": log_of(time_s=FAST_S, turned_deg=7000 * np.exp(-FAST_S / 13)),
    "stopped by friction": log_of(time_s=FAST_S[:700], turned_deg=18 * np.minimum(FAST_S[:700] - 12, 0) ** 2),
    "one noisy phone": log_of(time_s=np.arange(3000) / 100, noise_nt=400, radii_m=RADII_M[:1]),
    "newest first": log_of()[::-1],
    "whole seconds": [[int(row[0]), *row[1:]] for row in log_of()],
}


@pytest.mark.parametrize("name", HARD)
def test_logs_as_benches_make_them(name):
    values = values_of(HARD[name])
    assert abs(values["dipole_in_plane"] - 15) < 0.05 + 3 * values["dipole_in_plane_standard_error"] < 2


@pytest.mark.parametrize("sense", [1, -1])
def test_an_azimuth_beside_a_clock_is_the_probes(sense):
    rows = [
        [at, azimuth_deg, radius_m, *vector]
        for radius_m, azimuth_deg in zip(RADII_M, (0, 70), strict=True)
        for at, _, *vector in log_of(turned_deg=sense * 171 * TIME_S + azimuth_deg, radii_m=[radius_m])
    ]
    result = result_of(rows, LOG_HEADER.replace("Radius", "Azimuth (deg),Radius"))
    assert result.cases[0].values["dipole_in_plane"] == pytest.approx(15, rel=0.01)
    assert len(result.diagnostics) == 1


def test_a_dropout_is_left_out_and_named():
    rows = log_of()
    rows[100][2:] = 0, 0, 0
    result = result_of(rows)
    assert "1 sample far off its curve and left out, the first in row 102" in warnings_of(result)
    assert result.cases[0].values["dipole_in_plane"] == pytest.approx(15, rel=0.01)


def test_runs_may_start_the_clock_again():
    again = log_of(turned_deg=77 + 150 * TIME_S)
    rows = [[run, *row] for run, log in enumerate((log_of(), again)) for row in log]
    assert values_of(rows, "Run," + LOG_HEADER)["dipole_in_plane"] == pytest.approx(15, rel=0.01)


REFUSED = {
    "too few turns": log_of(turned_deg=40 * TIME_S),
    "Log at least 3 turns": log_of(time_s=TIME_S[:10]),
    "no turning signal": log_of(turned_deg=0 * TIME_S),
    "too few samples in a turn": log_of(turned_deg=1350 * TIME_S),
    "row 482, column 1 is '0.0', which is earlier than row 241's": log_of() + log_of(),
}


@pytest.mark.parametrize("words", REFUSED)
def test_a_log_that_gives_no_angles_is_refused(words):
    assert words in errors_of(csv_of(REFUSED[words], LOG_HEADER), "nearfield")[0].message
