import os
import signal
from collections import Counter

import numpy as np
import pytest
from support import sample_text

from magdeck.decks import workers
from magdeck.decks.deck import Deck
from magdeck.decks.engine import read_deck
from magdeck.decks.output.plots import MapPlot
from magdeck.decks.problems import DeckError
from magdeck.decks.sweep.sweep import MOST_OVERLAID, Sweep
from magdeck.decks.sweep.table import sweep_result

MAGNETS = sample_text("sa5024")


def sweep_of(*assignments, text=MAGNETS, program="sa5024", **choices):
    parsed = read_deck(Deck.from_text(text), program)
    return Sweep(parsed, [assignment.split("=") for assignment in assignments], **choices)


def texts_of(sweep):
    return [tuple(level.text for level in point) for point in sweep.points]


def case_of(sweep):
    sweep.run(2)
    return sweep_result(sweep).cases[0]


@pytest.mark.parametrize(
    ("assignment", "expected"),
    [
        ("R1=60, 2 m", ["60", "2 m"]),
        ("R1=120:60:3,5", ["120", "90", "60", "5"]),
        ("R1=1 ft:3 ft:3", ["12", "24", "36"]),
        ("P(2)@5=-0.1:0.1:3", ["-0.1", "0", "0.1"]),
        ("EG=0.01:1:3:log", ["0.01", "0.1", "1"]),
        ("N0=4:6:5", ["4", "5", "6"]),
        ("N1=11:21:4", ["11", "15", "19", "21"]),
        ("R1=96:96.00001:5", ["96", "96.00001"]),
        ("seed=1:10:3", ["1", "6", "10"]),
        ('F9="(7E10.4)", "(2X,7E10.4)"', ["(7E10.4)", "(2X,7E10.4)"]),
    ],
)
def test_lists_and_ranges(assignment, expected):
    assert [text for (text,) in texts_of(sweep_of(assignment))] == expected


@pytest.mark.parametrize(
    ("assignment", "cause"),
    [
        ("R1=60:120", "say how many"),
        ("R1=60:120:1", "from 2 up"),
        ("R1=60:120:2.5", "COUNT is how many"),
        ("R1=1:3 m:3", "at both ends"),
        ("R1=0:9:3:log", "cannot reach or cross zero"),
        ("R1=60,,90", "give values such as"),
        ("R1=a:b:3", "'a' is not a number"),
        ("R1=1:2:999999999", "the limit is 100,000 runs"),
    ],
)
def test_a_bad_range_is_refused(assignment, cause):
    with pytest.raises(DeckError, match=cause):
        sweep_of(assignment)


def test_a_latin_hypercube_tries_each_part_of_each_range_once():
    assignments = "R1=60:120", "EG=0.001:1000:log", "N1=9:19", "IW=0,1"
    points = texts_of(sweep_of(*assignments, samples=6, seed=1))
    radius, noise, count, weights = np.array(points, dtype=float).T
    assert sorted(radius // 10) == [6, 7, 8, 9, 10, 11]
    assert sorted(np.floor(np.log10(noise))) == [-3, -2, -1, 0, 1, 2]
    assert sorted(count) == [9, 11, 13, 15, 17, 19] and sum(weights) == 3
    assert points == texts_of(sweep_of(*assignments, samples=6, seed=1))
    assert points != texts_of(sweep_of(*assignments, samples=6, seed=2))


@pytest.mark.parametrize("samples", [5, 12, 19, 20, 50])
def test_samples_of_a_grid_are_different_combinations(samples):
    points = texts_of(sweep_of("R1=60:90:4", "EG=0:4:5", samples=samples))
    assert len(set(points)) == len(points) == min(samples, 20)
    assert all(np.ptp([*Counter(column).values()]) <= 1 for column in zip(*points, strict=True))


def test_nearly_all_of_a_large_grid_is_sampled_without_repeats():
    assert len(set(sweep_of("R1=60:90:20", "EG=0:4:20", samples=399).points)) == 399


def test_two_fields_give_a_map_with_gaps_for_refusals():
    case = case_of(sweep_of("R1=90,60", "N0=16,0,12", shown=["peak_field"]))
    plot, peaks = case.plots[0], case.tables["sweep"].cells[2]
    assert isinstance(plot, MapPlot) and ([*plot.x], [*plot.y]) == ([60, 90], [0, 12, 16])
    assert plot.values[2, 1] == peaks[0] and plot.values[1, 0] == peaks[5] and np.isnan(plot.values[0]).all()


def test_values_come_from_the_case_of_the_swept_field():
    cards = MAGNETS.splitlines()
    text = "\n".join([*cards[:-1], *cards])
    table = case_of(sweep_of("A(2)@19=41000", text=text, shown=["dipole[0]", "dipole[0]@1"])).tables["sweep"]
    assert next(table.rows())[:3] == pytest.approx((41000, 11000, 1000), rel=1e-5)


def test_a_field_that_is_only_set_does_not_choose_the_case():
    cards = MAGNETS.splitlines(keepends=True)
    sweep = sweep_of(
        "R1@15=60,70", "EG@2=0.1", "EA@all=0", text="".join(cards[:-1] + cards), shown=["peak_field"]
    )
    near, far = case_of(sweep).tables["sweep"].column("peak_field")
    assert near > 2 * far


def test_samples_are_rounded_to_even_the_narrowest_columns():
    sweep = sweep_of("THETA@3=-180:-100", text=sample_text("field"), program="field", samples=3)
    table = case_of(sweep).tables["sweep"]
    assert {*table.column("status")} == {"ok"} and all(it.is_integer() for it in table.column("THETA@3"))


def test_only_a_few_runs_keep_a_plot_and_rows_share_their_headings():
    sweep = sweep_of("R1=60:120:30", overlay="by degree")
    assert len(case_of(sweep).plots[-1].series) == MOST_OVERLAID
    assert sum(bool(row.plot) for row in sweep.rows.values()) == MOST_OVERLAID
    assert len({id(row.columns) for row in sweep.rows.values()}) == 1


def test_a_worker_that_is_killed_costs_one_row(monkeypatch):
    perform, calls = workers._Worker.perform, iter(range(99))

    def perform_or_die(worker, work, future):
        if next(calls) == 1:
            os.kill(worker.process.pid, signal.SIGKILL)
        return perform(worker, work, future)

    monkeypatch.setattr(workers._Worker, "perform", perform_or_die)
    sweep = sweep_of("R1=80,90,100")
    sweep.run(1)
    first, lost, last = sweep_result(sweep).cases[0].tables["sweep"].cells[-1]
    assert first == last == "ok" and "failed: its worker process was killed by signal 9" in lost
