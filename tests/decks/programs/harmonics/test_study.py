import csv

import numpy as np
import pytest
from support import errors_of, overtype, run_text, sample_text

from magdeck.core.harmonics import Grid, Multipole, RandomStream, analyse, simulate
from magdeck.core.harmonics.error_study import Conditions, dipole_errors
from magdeck.decks.deck import Deck
from magdeck.decks.engine import run_deck
from magdeck.decks.options import Options
from magdeck.decks.program import FIXTURES

DECK = sample_text("study")


def study(text=DECK, **settings):
    return run_text(text, "study", **settings).cases[0]


def vectors(table, name):
    return np.column_stack([table.column(f"{name}_{axis}") for axis in "xyz"])


@pytest.mark.parametrize(("exact", "angle_error"), [(True, 2), (False, 2), (False, 0)])
def test_a_batch_of_trials_is_so_many_simulations_analysed(exact, angle_error):
    magnets = [
        Multipole.from_dipole((900, -400, 300), (9, 20, -14)),
        Multipole(np.full(3, 5e4), np.ones(2), (5, 0, 8)),
    ]
    grid, stream = Grid(10, 41, 60), RandomStream(7)
    errors = {"field_error_gamma": 3, "angle_error_deg": angle_error, "offset_gamma": 40}
    expected = [
        analyse(simulate(magnets, grid, stream=stream, **errors), grid, 1, exact=exact)[1] for _ in range(45)
    ]
    batch = dipole_errors(magnets, Conditions(grid, exact, **errors), 45, RandomStream(7), lambda share: None)
    assert batch == pytest.approx(np.array([one.dipole() for one in expected]) - (900, -400, 300), abs=1e-8)


def test_the_statistics_are_those_of_the_deck_run_as_many_cases():
    *cards, stop = DECK.splitlines(keepends=True)
    cases = run_text("".join(cards * 40) + stop, "sa5024", seed="5").cases
    errors = np.array([case.values["dipole"] for case in cases]) - (1000, 0, 0)
    table = study(trials="40", seed="5").tables["study"]
    assert vectors(table, "bias")[0] == pytest.approx(errors.mean(axis=0))
    assert vectors(table, "deviation")[0] == pytest.approx(errors.std(axis=0, ddof=1))
    assert table.column("error_95")[0] == pytest.approx(np.percentile(np.linalg.norm(errors, axis=1), 95))


def test_without_errors_the_bias_is_the_first_column_of_table_3():
    table = study(n0="6,10,12,8", n1="13,25", eg="0", ea="0", trials="20").tables["study"]
    bias = dict(
        zip(zip(table.column("n0"), table.column("n1"), strict=True), table.column("bias_x"), strict=True)
    )
    with (FIXTURES / "table-3.tsv").open() as file:
        printed = [
            row for row in csv.DictReader(file, delimiter="\t") if row["EG"] == "0" and not row["computed"]
        ]
    assert len(printed) == 5
    for row in printed:
        assert bias[int(row["N0"]), int(row["N1"])] == pytest.approx(float(row["scan"]), rel=0.01, abs=0.06)
    assert not vectors(table, "deviation").any()


def test_the_smallest_detectable_dipole_is_the_last_row_of_table_3():
    table = study(r1="96,72,120", eg="1,5", trials="20").tables["study"]
    assert table.column("smallest_detectable")[:5] == pytest.approx([73, 363, 31, 153, 142], abs=1)


def test_the_cheapest_grid_has_the_fewest_readings_of_those_that_meet_the_accuracy():
    case = study(n0="12,4,6,8", n1="25,13,17", ea="0,1", accuracy="3%", trials="100")
    table = case.tables["study"]
    is_enough = table.column("error_95") <= 30
    assert not is_enough[table.column("readings") < 8 * 17].any()
    assert case.values["cheapest_grid"] == [8, 17]
    assert case.tables["cheapest"].column("ea").tolist() == [0]
    assert case.plots[0].x_label == "N0"
    assert study(accuracy="30", trials="20").values["cheapest_grid"] is None


def test_a_row_depends_on_the_seed_but_not_on_the_other_rows():
    def last(**settings):
        return study(trials="30", **settings).tables["study"].column("error_95")[-1]

    assert last(seed="1") == last(seed="1", n0="6,12") != last(seed="2")


def test_progress_rises_to_the_end():
    shares = []
    run_deck(Deck.from_text(DECK), "study", Options(settings={"n0": "6,12"}), shares.append)
    assert shares == sorted(shares)
    assert len(shares) > 20
    assert 0.95 < shares[-1] <= 1


@pytest.mark.parametrize(
    ("text", "settings", "words"),
    [
        (DECK, {"n1": "13,24"}, "must be odd"),
        (DECK, {"eg": "1;2"}, "give a number"),
        (DECK, {"r1": "96,40"}, "does not enclose the magnets"),
        (DECK, {"n0": "720", "n1": "1441", "trials": "100000"}, "more than the limit"),
        (DECK, dict.fromkeys(("n0", "eg", "ea"), ",".join(map(str, range(1, 20)))), "6,859 combinations"),
        (overtype(DECK, 6, 11, "+.3000E+05"), {"accuracy": "5%"}, "no dipole to take a percentage of"),
        (overtype(DECK, 1, 9, "24"), {}, "odd"),
    ],
)
def test_a_study_that_cannot_be_run_is_refused(text, settings, words):
    assert words in errors_of(text, "study", **settings)[0].message
