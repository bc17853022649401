"""The forms that loggers write. MAGDECK_MUTATIONS=2000 makes the last test a long fuzz."""

import os
from datetime import datetime, timedelta
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mutation import mutated
from support import errors_of, run_text
from turntable import EARTH_NT, HEADER, csv_of, readings, rows_of, spin_readings

from magdeck.decks.deck import Deck
from magdeck.decks.engine import run_deck
from magdeck.decks.output.export import result_json
from magdeck.decks.problems import DeckError

PART = (((0.004, -0.006, 0.005), (12.0, -9.0, 8.0)),)
TIME_S = np.arange(100) / 10
MIDNIGHT = datetime(2024, 5, 12, 23, 59, 55)


def field_nt(radius_m, azimuth_deg=0.0):
    field = spin_readings(PART, radius_m, 171 * TIME_S, azimuth_deg) + EARTH_NT
    return np.random.default_rng(round(1000 * radius_m)).normal(field, 2).round(1)


def log(header, stamp=lambda at: f"{at:.1f}", radius_m=0.12, unit_nt=1000):
    rows = [
        [stamp(at), *(row / unit_nt).round(6)] for at, row in zip(TIME_S, field_nt(radius_m), strict=True)
    ]
    return csv_of(rows, header)


def clock(form):
    def stamp(at):
        moment = MIDNIGHT + timedelta(seconds=at)
        return moment.strftime(form.replace("%3f", f"{moment.microsecond // 1000:03}"))

    return stamp


PLAIN = "Time,Bx (uT),By (uT),Bz (uT)"
PHONE = '"Time (s)",' + ",".join(f'"Magnetic Field {axis} (µT)"' for axis in "xyz")
MICRO = log("Timestamp_ms, X_uT, Y_uT, Z_uT", lambda at: round(52_000 + 1000 * at))
FORMS = {
    "phone": log(PHONE),
    "microcontroller": MICRO,
    "milliseconds with no unit": log("millis,mx_uT,my_uT,mz_uT", lambda at: round(1000 * at)),
    "nanoseconds since 1970": log("time (ns),x (uT),y (uT),z (uT)", lambda at: 17 * 10**17 + round(1e9 * at)),
    "ISO": log(PLAIN, clock("%Y-%m-%dT%H:%M:%S.%fZ")),
    "ISO with a zone": log(PLAIN, clock("%Y-%m-%d %H:%M:%S.%3f-0600")),
    "time of day": log(PLAIN, clock("%H:%M:%S.%3f")),
    "milliseconds after a colon": log(PLAIN, clock("%H:%M:%S:%3f")),
    "American": log(PLAIN, clock("%m/%d/%Y %I:%M:%S.%3f %p")),
    "minutes": log(PLAIN, clock("%M:%S.%3f")),
    "beside an accelerometer": log(
        "Time (s),Acc X (g),Acc Y (g),Acc Z (g),Mag X (uT),Mag Y (uT),Mag Z (uT)",
        lambda at: f"{at:.1f},0.01,0.02,0.99",
    ),
    "cut off": MICRO + "62000, 10.1, -1",
}


def figures(text, **more):
    values = run_text(text, "nearfield", **more).cases[0].values
    return values["dipole_in_plane"], values["spin_rate"]


@cache
def plain_figures():
    return figures(log("Time (s),Bx (nT),By (nT),Bz (nT)", unit_nt=1), radii="0.12")


def test_the_plain_log_gives_the_truth():
    assert plain_figures() == pytest.approx((15, 171 / 360), rel=0.01)


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_plain_logs_answer(form):
    assert figures(FORMS[form], radii="0.12") == pytest.approx(plain_figures(), rel=1e-5)


def test_columns_name_a_log_with_no_headings_and_a_line_above_gives_the_radius():
    text = "# Radius = 12 cm\n" + MICRO.split("\n", 1)[1]
    assert figures(text, columns="Time (ms),Bx (uT),By (uT),Bz (uT)") == pytest.approx(
        plain_figures(), rel=1e-5
    )


@pytest.mark.parametrize(("cell", "words"), [("23:61:00.1", "not a time"), ("5.5", "a number among times")])
def test_a_bad_time_is_refused_at_its_cell(cell, words):
    (error,) = errors_of(FORMS["time of day"].replace("23:59:55.300", cell), "nearfield", radii="0.12")
    assert (error.place.card, error.place.column, words in error.message) == (5, 1, True)


def test_a_sample_that_the_logger_missed_is_left_out_with_a_warning():
    lines = MICRO.splitlines(keepends=True)
    result = run_text("".join([*lines[:9], "52800,1.5,NaN,2.5\n", *lines[10:]]), "nearfield", radii="0.12")
    assert "row 10, column 3 holds no reading; 1 such sample is left out" in result.diagnostics[0].message
    assert (
        result.cases[0].values["dipole_in_plane"] == figures("".join(lines[:9] + lines[10:]), radii="0.12")[0]
    )


def test_a_log_that_lacks_an_axis_is_told_so():
    text = "".join(line.rsplit(",", 1)[0] + "\n" for line in MICRO.splitlines())
    assert "no column for Bz;" in errors_of(text, "nearfield")[0].message


def test_probes_that_take_turns_get_their_radii_by_name():
    logs = {
        name: log(PLAIN, radius_m=radius_m).splitlines()[1:]
        for name, radius_m in (("far", 0.2), ("near", 0.12))
    }
    lines = [f"{name},{rows[at]}" for at in range(100) for name, rows in logs.items()]
    assert figures("\n".join([f"Sensor,{PLAIN}", *lines, ""]), radii="0.2,0.12")[0] == pytest.approx(
        15, rel=0.01
    )


def test_each_probe_may_have_its_own_file_and_clock(tmp_path):
    (other := tmp_path / "far.csv").write_text(log(PLAIN, clock("%H:%M:%S.%3f"), radius_m=0.2))
    result = run_text(MICRO, "nearfield", radii="0.12,0.2", more_files=str(other))
    assert result.cases[0].values["dipole_in_plane"] == pytest.approx(15, rel=0.01)
    assert list(result.cases[0].tables["spin"].column("clock")) == ["probe 1's", "own"]
    other.write_text(other.read_text().replace("23:59:55.300", "soon"))
    (error,) = errors_of(MICRO, "nearfield", radii="0.12,0.2", more_files=str(other))
    assert error.place[:2] == (str(other), 5)


def test_files_with_angles_may_be_joined_too(tmp_path):
    rows = rows_of(readings())
    (other := tmp_path / "far.csv").write_text(csv_of([row for row in rows if row[1] > 0.7]))
    near = csv_of([row for row in rows if row[1] < 0.7])
    parted, whole = run_text(near, "nearfield", more_files=str(other)), run_text(csv_of(rows), "nearfield")
    assert parted.cases[0].values["dipole"] == whole.cases[0].values["dipole"]
    assert (
        "only one has angles" in errors_of(MICRO, "nearfield", radii="0.1", more_files=str(other))[0].message
    )
    assert "same readings" in errors_of(other.read_text(), "nearfield", more_files=str(other))[0].message


def test_a_table_with_neither_angles_nor_times_is_told_of_both():
    (error,) = errors_of(csv_of(rows_of(readings()), HEADER.replace("Angle (deg)", "Sample")), "nearfield")
    assert "Angle (deg)" in error.message
    assert "Time (s)" in error.message


def magscreen_file():
    """Logged z is radial, x tangential and y upward, each sensor at its own depth. One log ends early."""
    blocks = []
    for distance_cm, azimuth_deg, signs, count in ((11, 0, (1, 1, 1), 100), (16, 130, (-1, -1, 1), 97)):
        depths = ((1, 1.025), (2, 0.0), (0, 0.475))
        field = (
            np.array([field_nt((distance_cm + cm) / 100, azimuth_deg)[:, axis] for axis, cm in depths]).T
            * signs
        )
        data = [f'"D",{at:.3f},{x},{y},{z}' for at, (x, y, z) in zip(TIME_S[:count], field, strict=False)]
        blocks.append(
            [
                f'"P","Distance",{distance_cm:.2f},"[cm]",',
                '"P","Offset_cm",1.025,0.0,0.475',
                ",,,,",
                '"H","Offset [s]","Bx [nT]","By [nT]","Bz [nT]"',
                *data,
                *[",,,,"] * (100 - count),
            ]
        )
    top = [
        '"G","Title","Raw Data",,,,,,,',
        '"G","Part","bracket",,,,,,,',
        '"F","Interleave","A-E","F-J",,,,,,',
    ]
    return "\r\n".join([*top, *map(",".join, zip(*blocks, strict=True)), ""])


MAGSCREEN = magscreen_file()


@pytest.mark.parametrize("program", [None, "mdm"])
def test_a_magscreen_file_runs_as_it_is(program):
    (case,) = run_deck(Deck.from_text(MAGSCREEN, "bracket.csv"), program).cases
    assert case.values["dipole_in_plane"] == pytest.approx(15, rel=0.005)
    assert case.title == "bracket: Raw Data"


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("16.00", "far", "Distance in row 4, column 8 is 'far'"),
        ('"[cm]"', "", "needs a unit"),
        ("1.025", "-3", "not from 0"),
    ],
)
def test_a_magscreen_file_with_a_bad_place_is_refused(old, new, words):
    assert words in errors_of(MAGSCREEN.replace(old, new, 1), "nearfield")[0].message


FUZZED = {"magscreen": MAGSCREEN} | {
    form: "Radius: 0.12 m\n" + FORMS[form] for form in ("microcontroller", "ISO", "American")
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("form", FUZZED)
@settings(max_examples=int(os.environ.get("MAGDECK_MUTATIONS", "6")), deadline=None, derandomize=True)
@given(st.data())
def test_a_damaged_log_is_refused_or_read_and_never_passes(form, data):
    try:
        result = run_text(data.draw(mutated(FUZZED[form])), "nearfield", limit="10")
    except DeckError as refusal:
        assert all(problem.place.card > 0 and problem.place.column > 0 for problem in refusal.diagnostics)
    else:
        assert result.cases[0].values["verdict"] != "pass"
        assert "NaN" not in "".join(result_json(result))
