import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import errors_of, overtype, run_text, sample_text

from magdeck.core.coils import accurate_drop
from magdeck.decks.programs.coils.store import program as store

# With a coarse step, and a larger box.
SAMPLE = overtype(sample_text("store"), 11, 15, "    0.00100000").replace("18.00000000", "30.00000000")


def changed(*edits):
    """Each edit is a card, the number of one of its 14-column fields, and a value."""
    deck = SAMPLE
    for card, field, value in edits:
        deck = overtype(deck, card, 14 * field - 13, f"{value:14.8f}")
    return deck


def without_currents(deck):
    for card in range(18, 50):
        deck = overtype(deck, card, 49, "        0.")
    return deck


def with_rates(deck, *rates):
    for card in (14, 15):
        deck = overtype(deck, card, 1, "".join(f"{rate:12.6f}" for rate in rates))
    return deck


def messages(result):
    return " ".join(problem.message for problem in result.diagnostics)


LEVEL_IN_VACUUM = changed((3, 2, 0), (11, 3, 0))


@pytest.fixture(scope="module")
def sample():
    return run_text(SAMPLE, "store")


def test_gravity_at_release_is_tables_force_over_rhoi_plus_g(sample):
    grid = "   1   1   1  32" + "  0.0000" * 3 + "-15.0000  3.0000-12.0000"
    table = run_text(overtype(sample_text("table"), 3, 1, grid), "table").cases[0].tables["field"]
    along_x, along_z = table.column("fx")[0] / 0.0172, table.column("fz")[0] / 0.0172 + 32.174
    values = sample.cases[0].values
    assert values["release_gravity"] == pytest.approx(np.hypot(along_x, along_z) / 32.174)
    assert values["release_gravity_angle"] == pytest.approx(57.3 * np.arctan(along_x / along_z))


def test_both_tables_run_until_the_ideal_store_leaves_the_box(sample):
    path, nose = (sample.cases[0].tables[name] for name in ("trajectory", "nose"))
    assert path.column("ideal_z")[-2] < 30 <= path.column("ideal_z")[-1]
    assert_allclose(path.column("error_z"), (path.column("ideal_z") - path.column("actual_z")) / 6 * 100)
    reach = [nose.column(f"actual_nose_{axis}") - path.column(f"actual_{axis}") for axis in "xyz"]
    assert_allclose(np.linalg.norm(reach, axis=0), 3)
    lines = list(sample.printout)
    first, second = (n + 1 for n, line in enumerate(lines) if "TIME(S)" in line)
    assert lines[first].startswith("    0.000-15.0000  3.0000-12.0000")
    assert len(lines) - second == len(path)
    assert_allclose(np.loadtxt(lines[second:]).T, nose.cells, atol=5e-5)


def test_the_step_error_is_warned_of_until_the_step_is_fine_enough(sample):
    (warning,) = sample.diagnostics
    assert warning.place.field == "DELT" and sample.cases[0].values["step_error_percent"] > 1
    advised = float(warning.message.split("about ")[1].split()[0])
    finer = run_text(changed((11, 2, advised)), "store")
    assert finer.diagnostics == [] and 0.5 < finer.cases[0].values["step_error_percent"] < 1


def test_in_a_vacuum_with_no_current_the_store_falls_as_in_equation_e_33():
    result = run_text(with_rates(without_currents(LEVEL_IN_VACUUM), 800, 0, 0, 0, 0, 0), "store")
    path = result.cases[0].tables["trajectory"]
    assert_allclose(path.column("actual_z"), -12 + 6 * 32.174 * path.column("time") ** 2, atol=1e-9)
    assert result.diagnostics == [] and result.cases[0].values["step_error"] < 1e-6


def test_only_the_listings_restart_makes_an_error_where_there_is_no_field():
    deck = without_currents(SAMPLE)
    assert run_text(deck, "store").cases[0].values["trajectory_error"] == 0
    assert run_text(deck, "store", restart="listing").cases[0].values["trajectory_error"] > 0.01


def test_a_store_that_never_leaves_the_box_ends_with_its_rows(monkeypatch):
    monkeypatch.setattr(store, "MOST_STEPS", 300)
    floating = without_currents(overtype(LEVEL_IN_VACUUM, 13, 43, "    0.00000001"))
    result = run_text(with_rates(floating, 800, 0, 0, 0, 0, 0), "store")
    assert "never leaves the box in the limit of 300 steps" in messages(result)
    assert len(result.cases[0].tables["nose"]) == 301


def test_a_store_that_reaches_90_degrees_ends_with_its_rows():
    result = run_text(
        with_rates(overtype(LEVEL_IN_VACUUM, 5, 1, "    0.00000000"), 0, 0, 0, 0, 100, 0), "store"
    )
    assert "reaches 90° of pitch" in messages(result)
    assert len(result.cases[0].tables["trajectory"]) == 16


def test_release_on_a_wire_is_refused():
    (error,) = errors_of(changed((2, 1, 4), (2, 3, 4)), "store")
    assert error.place.card == 18 and "released on wire 1" in error.message


def test_independent_faults_are_all_found():
    errors = errors_of(changed((3, 2, 1.6), (11, 2, 0), (12, 2, -40)), "store")
    assert [error.place.field for error in errors] == ["THETA1(2)", "DELT", "XMAX"]


def test_earth_rates_that_disagree_with_the_stores_are_warned_of():
    result = run_text(overtype(SAMPLE, 15, 25, "    5.000000"), "store")
    assert "VE(1,3) is 5, but VS and THETA1 make it 20.9979" in messages(result)


def test_an_unstable_step_ends_with_its_rows_and_no_claim_of_accuracy(monkeypatch):
    monkeypatch.setattr(accurate_drop, "MOST_EVALUATIONS", 500)
    result = run_text(changed((9, 1, 9999)), "store")
    assert "the step error is unknown" in messages(result)
    assert np.isnan(result.cases[0].values["step_error"]) and len(result.cases[0].tables["nose"]) > 1


def speed_after_drag_alone(axis, **settings):
    """Of a throw at 100 ft/s across a wind of 800 ft/s, in ft/s after 20 ms."""
    deck = without_currents(changed((3, 2, 0), (11, 2, 0.0002), (11, 3, 0.0024), (13, 4, 1e-8)))
    for card, width in ((7, 72), (9, 70), (10, 70)):
        deck = overtype(deck, card, 1, " " * (width - 2) + "0.")
    deck = with_rates(overtype(deck, 9, 29, f"{0.5:14.8f}"), 800, *100 * np.eye(2)["yz".index(axis)], 0, 0, 0)
    positions_in = run_text(deck, "store", **settings).cases[0].tables["trajectory"].column(f"ideal_{axis}")
    return (positions_in[101] - positions_in[99]) / 12 / 0.0004


def test_drag_slows_a_sideways_throw_as_it_does_a_downward_one():
    # Drag alone keeps the direction of motion, and the speed falls as 1 / (1 + k V t).
    k = np.pi / 8 * 0.0024 * 0.0833**2 * 0.5 / 0.009
    expected = 100 / (1 + k * np.hypot(800, 100) * 0.02)
    assert [speed_after_drag_alone(axis) for axis in "yz"] == pytest.approx([expected] * 2, abs=0.01)
    assert speed_after_drag_alone("y", drag="listing") == pytest.approx(100**2 / expected, abs=0.01)


@pytest.mark.parametrize("has_lift", [True, False])
def test_a_stall_angle_in_degrees_is_warned_of_only_if_there_is_lift_to_stall(has_lift):
    deck = overtype(sample_text("store"), 13, 1, f"{0.0:14}{0.3:14}{5.0:14}")
    if not has_lift:
        deck = overtype(deck, 9, 1, f"{0.0:14}")
    messages = [it.message for it in run_text(deck, "store").diagnostics if it.place.field == "ALPSTL"]
    assert ["if that is deg, write 0.0873" in message for message in messages] == [True] * has_lift
