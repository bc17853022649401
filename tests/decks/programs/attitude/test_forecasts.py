"""GOLD-N-ROD in a team's terms: element sets, days, further rods and ensembles."""

import numpy as np
import pytest
from support import errors_of, overtype, run_text, sample_text

from magdeck.decks.programs.attitude.goldnrod import starts

# With the dipole, which is quicker than the IGRF.
CUBESAT = sample_text("goldnrod", 1).replace("\n    1\n", "\n    2\n       0.3       9.2     -72.8\n")
CUBESAT = overtype(CUBESAT, 13, 1, "    1.0E-7")
SHEET = CUBESAT.splitlines()[-2:]
NO_RODS = "\n".join(overtype(CUBESAT, 11, 5, "0").splitlines()[:-2]) + "\n"
# The first test case of Vallado and others, "Revisiting Spacetrack Report #3".
ELEMENTS = (
    "1 00005U 58002B   00179.78495062  .00000023  00000-0  28098-4 0  4753\n"
    "2 00005  34.2682 348.7242 1859667 331.7664  19.3264 10.82419157413667\n"
)


def with_sets(text, *directions):
    sets = [("    6       8.0      0.05" + "%10.1f" * 3 % it, *SHEET) for it in directions]
    return text + "\n".join([f"{len(sets):5}", *sum(sets, ())]) + "\n"


def flown(text=CUBESAT, days="0.05", **settings):
    return run_text(text, "goldnrod", days=days, **settings)


@pytest.fixture(scope="module")
def ensemble():
    return flown(days="1", starts="8", slow_rate="5").cases[0]


@pytest.mark.parametrize("field, option", [("STOP", "days"), ("INCL", "tle"), ("THETA2", "starts")])
def test_a_field_that_an_option_replaces_cannot_be_swept(magdeck, field, option):
    words = "sweep", "-", "--program", "goldnrod", "--set", f"{field}=1,2", f"--{option}", "2"
    outcome = magdeck(*words, stdin=CUBESAT.encode())
    assert outcome.status and f"{field} is replaced by --{option}" in outcome.err


def test_an_element_set_gives_the_orbit_and_the_date(tmp_path):
    (tmp_path / "sat.tle").write_text("1 VANGUARD\r\n" + ELEMENTS)
    result = flown(days="0.25", tle=str(tmp_path / "sat.tle"))
    table = result.cases[0].tables["attitude"]
    assert "START 2000-06-27 18:50:19" in result.printout.text()
    assert table.column("time")[-1] == 6 * 3600
    assert [table.column(axis)[0] for axis in "xyz"] == pytest.approx([7022.465, -1400.083, 0.040], abs=0.001)
    assert [table.column(axis)[-1] for axis in "xyz"] == pytest.approx(
        [-7154.031, -3783.177, -3536.194], abs=0.001
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (ELEMENTS.replace("34.2682", "35.2682"), "checksum"),
        (ELEMENTS.replace("  ", " "), "keep its blanks"),
        (ELEMENTS * 2, "2 element sets"),
        (CUBESAT, "two-line element set"),
    ],
    ids=["digit", "blanks", "two", "deck"],
)
def test_a_damaged_element_set_is_refused(tmp_path, text, cause):
    (tmp_path / "sat.tle").write_text(text)
    assert cause in errors_of(CUBESAT, "goldnrod", tle=str(tmp_path / "sat.tle"))[0].message


def test_a_wrong_checksum_is_shown_on_its_own_line(tmp_path):
    (tmp_path / "sat.tle").write_text("VANGUARD 1\n" + ELEMENTS.replace("34.2682", "35.2682"))
    (error,) = errors_of(CUBESAT, "goldnrod", tle=str(tmp_path / "sat.tle"))
    assert error.place.card == 3 and "second line" in error.message


def test_a_spin_that_never_goes_over_the_top_is_one_draw_too():
    spinning = overtype(CUBESAT, 12, 1, "%10.1f" * 6 % (0, 40, 0, 20, 2, 0))
    (case,) = flown(overtype(spinning, 13, 55, "1"), days="0.0002").cases
    assert 15 < case.values["last_swing"] < 90 and "one draw" in case.summary[-1].text


@pytest.mark.parametrize("material", [SHEET, ["    5", "    0.3381 6.0618E-4       0.3"]])
def test_no_rods_may_keep_their_material(material):
    result = flown(NO_RODS + "\n".join(material))
    (warning,) = result.diagnostics
    assert "NROD is 0" in warning.message and result.printout.text() == flown(NO_RODS).printout.text()


def test_a_short_tumble_plots_its_rows_and_not_one_mean():
    (case,) = flown(days="0.01").cases
    rates = next(plot for plot in case.plots if plot.title == "Rate of turning").series[0]
    assert len(rates.x) == len(case.tables["attitude"].column("time")) == 6


def test_too_many_days_are_blamed_on_the_option():
    assert "--days" in [error.place.file for error in errors_of(CUBESAT, "goldnrod", days="5000")]


def test_sets_along_y_and_z_are_the_reports_pair():
    pair, sets = flown(), flown(with_sets(NO_RODS, (0, 2, 0), (0, 0, 0.5)))
    assert not sets.diagnostics
    for old, new in ("rate_x", "rate_x"), ("b_y", "b_set_1"), ("b_z", "b_set_2"):
        assert sets.cases[0].tables["attitude"].column(new) == pytest.approx(
            pair.cases[0].tables["attitude"].column(old)
        )


def test_a_slanting_set_joins_the_pair():
    (case,) = flown(with_sets(CUBESAT, (0, 3, 4))).cases
    table = case.tables["attitude"]
    assert case.tables["rod_sets"].column("set").tolist() == ["Y", "Z", "set 1"]
    assert table.column("h_set_1") == pytest.approx(0.6 * table.column("h_y") + 0.8 * table.column("h_z"))
    assert np.corrcoef(table.column("h_set_1"), table.column("b_set_1"))[0, 1] > 0.9


def test_a_magnet_along_rods_is_warned_of():
    for text in overtype(CUBESAT, 10, 21, "      -4.0"), with_sets(CUBESAT, (1, 0.1, 0)):
        (warning,) = flown(text, days="0.001").diagnostics
        assert warning.place.card == 10 and "magnet lies along" in warning.message


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (with_sets(CUBESAT, (0, 0, 0)), "are all 0"),
        (CUBESAT + "    1\n", "ends before its set of rods"),
        (CUBESAT + SHEET[1], "left over"),
    ],
    ids=["no direction", "no set", "no count"],
)
def test_bad_sets_are_refused(text, cause):
    assert cause in errors_of(text, "goldnrod")[0].message


def test_the_time_to_slow_is_when_the_rate_last_exceeded_the_stated_one():
    result = flown(overtype(CUBESAT, 13, 21, "       2.0"), days="1", slow_rate="1 rpm")
    table = result.cases[0].tables["attitude"]
    rate = np.linalg.norm([table.column(f"rate_{axis}") for axis in "xyz"], axis=0)
    assert result.cases[0].values["slowing_time"] == pytest.approx(
        table.column("time")[rate > 6].max(), abs=60
    )
    assert "TIME TO FALL BELOW 6 DEG/S" in result.printout.text()


def test_an_ensemble_counts_its_starts(ensemble):
    table, days = ensemble.tables["starts"], ensemble.tables["days"]
    times = table.column("settling_time")
    assert len(table) == 8 and 0 < np.isfinite(times).sum() == days.column("settled")[-1]
    assert days.column("share_low")[-1] < ensemble.values["settled_share"] <= days.column("share_high")[-1]
    assert ensemble.values["settling_time"] == pytest.approx(np.sort(times)[3], nan_ok=True)
    assert ensemble.values["final_rate"] == np.sort(table.column("final_rate"))[3]
    assert np.linalg.norm([table.column(f"rate_{axis}") for axis in "xyz"], axis=0) == pytest.approx(51**0.5)
    assert ensemble.main_plot.series[0].band


def test_a_start_flown_alone_is_the_same_to_the_last_bit(ensemble):
    values = flown(days="1", starts="8", start="3", slow_rate="5").cases[0].values
    for name in "settling_time", "slowing_time", "final_rate", "spin_about_field", "last_swing":
        np.testing.assert_equal(values[name], ensemble.tables["starts"].column(name)[2])


def test_workers_change_nothing_and_the_seed_does(monkeypatch):
    alone, reseeded = (flown(starts="3", seed=seed).printout.text() for seed in "01")
    monkeypatch.setattr(starts, "_SECONDS_TO_START_WORKERS", 0)
    monkeypatch.setattr(starts, "usable_cores", lambda: 2)
    assert flown(starts="3").printout.text() == alone != reseeded.replace("SEED 1", "SEED 0")
