import pickle
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import overtype, run_text, sample_text

from magdeck.decks.output.next_programs import punched_for

CAGE = (Path(__file__).parent / "cage.table").read_text()


def passed_on(result, program):
    following = run_text(punched_for(result, program).text(), program)
    assert following.diagnostics == []
    return following.cases


@pytest.fixture(scope="module")
def design():
    # A result may come from another process.
    return pickle.loads(pickle.dumps(run_text(overtype(sample_text("design"), 8, 1, "11111111"), "design")))


@pytest.fixture(scope="module")
def coils():
    return run_text(overtype(sample_text("coils"), 4, 1, "11111111"), "coils")


@pytest.fixture(scope="module")
def cage():
    return run_text(CAGE, "table")


def test_a_store_dropped_in_a_design_has_its_gravity_and_stays_near_the_ideal_path(design):
    (case,) = passed_on(design, "store")
    assert case.values["release_gravity"] == pytest.approx(20, rel=1e-3)
    assert case.values["release_gravity_angle"] == pytest.approx(20, rel=1e-3)
    assert case.tables["trajectory"].column("ideal_z")[-1] == pytest.approx(24, abs=0.1)
    assert 0 < case.values["miss"] < 0.03 * 24


def test_a_design_goes_on_to_table_with_its_forces(design):
    wanted = [design.cases[0].values[f"{axis}_force"] for axis in ("axial", "vertical")]
    assert_allclose(passed_on(design, "table")[0].values["centre_force"][::2], wanted, rtol=1e-3)


@pytest.mark.parametrize("source", ["design", "coils"])
def test_a_starter_hands_on_true_constants(source, request):
    card = punched_for(request.getfixturevalue(source), "table").text()
    # A gauss squared is 1/4π dyn/cm², and a lbf/in² is 68947.57 of those.
    true = [1 / (4 * np.pi * 68947.57), 4e-7 * np.pi]
    assert_allclose([float(card[14:26]), float(card[26:38])], true, rtol=3e-5)


def test_plot_covers_a_designs_useful_region(design):
    (case,) = passed_on(design, "plot")
    x, z = case.plots[0].x, case.plots[0].y
    assert (x.min() <= -12, x.max() >= 12, z.min(), z.max()) == (True, True, -12, 24)
    wanted = [design.cases[0].values[f"{axis}_force"] for axis in ("axial", "vertical")]
    assert_allclose(case.values["centre_force"][::2], wanted, rtol=1e-3)


def test_plot_takes_every_data_set_of_a_table_deck_with_its_grid_and_digits():
    first, *cards = overtype(sample_text("table"), 1, 43, "2").replace(" 48.0000", "48.00001").splitlines()
    table = run_text("\n".join([first, *cards, "SECOND", *cards[1:]]), "table")
    for before, after in zip(table.cases, passed_on(table, "plot"), strict=True):
        assert after.title == before.title
        assert_allclose(after.tables["force"].column("fz"), before.tables["field"].column("fz"), rtol=1e-12)


@pytest.mark.parametrize("program", ["plot", "store"])
@pytest.mark.parametrize("source", ["coils", "cage"])
def test_any_wires_go_on_without_a_warning(source, program, request):
    result = request.getfixturevalue(source)
    wires = passed_on(result, program)[0].tables["wires"]
    assert_allclose(wires.cells, result.cases[0].tables["wires"].cells, rtol=1e-5)


@pytest.mark.parametrize("factor", [1e-4, 1, 10])
def test_the_symbols_suit_weak_and_strong_coils(factor):
    text = sample_text("table")
    for card, line in enumerate(text.splitlines()[3:-2], 4):
        text = overtype(text, card, 49, f"{factor * float(line[48:]):10.0f}")
    plot = passed_on(run_text(text, "table"), "plot")[0].plots[0]
    assert len(np.unique(list("".join(plot.printed)))) >= 7
