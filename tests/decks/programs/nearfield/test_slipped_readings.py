from pathlib import Path

import numpy as np
import pytest
from support import run_text
from turntable import csv_of, random_magnets, rows_of, spin_readings

from magdeck.core.nearfield import Probe
from magdeck.core.nearfield.strays import stray_readings
from magdeck.decks.deck import Deck
from magdeck.decks.engine import read_deck, run_deck
from magdeck.decks.problems import Kind

CASES = Path(__file__).parent / "cases"
RADII_M = (0.12, 0.16, 0.2)
PART = (((0.01, -0.02, 0.015), (12.0, -9.0, 8.0)),)


def strays_of(diagnostics):
    return [problem for problem in diagnostics if problem.kind == Kind.STRAY_READING]


@pytest.mark.parametrize("program", ["nearfield", "mdm"])
def test_a_misplaced_point_is_located_with_its_fix_and_its_effect(program):
    (warning,) = read_deck(Deck.open(CASES / "turn-spike.csv"), program).diagnostics
    assert (warning.place.card, warning.place.column, warning.fix) == (10, 11, "749.15")
    assert "would be about (247.5, 153.4, -97.8)" in warning.message


def test_the_reading_is_used_as_it_stands_and_marked_on_the_main_plot():
    (case,) = run_deck(Deck.open(CASES / "turn-spike.csv")).cases
    (flagged,) = (series for series in case.main_plot.series if series.role == "flagged")
    assert (flagged.x[0], flagged.y[0]) == pytest.approx((30, 7491.5), abs=5)


def test_the_clean_file_and_its_workbook_agree_and_draw_no_warning():
    text, book = (run_deck(Deck.open(CASES / name)) for name in ("turn.csv", "turn.xlsx"))
    assert not text.diagnostics + book.diagnostics
    assert text.cases[0].values == book.cases[0].values


def field_of(magnets, angles_deg, random):
    field = np.stack([spin_readings(magnets, radius_m, angles_deg) for radius_m in RADII_M], axis=1)
    return random.normal(field, 1)


@pytest.mark.parametrize("row", [0, -3])
def test_a_slip_at_either_end_of_a_closed_turn_is_put_in_its_own_row(row):
    angles = range(0, 361, 10)
    rows = rows_of(field_of(PART, angles, np.random.default_rng(1)).round(1), RADII_M, angles)
    right, rows[row][2] = rows[row][2], -rows[row][2]
    (warning,) = strays_of(run_text(csv_of(rows), "nearfield").diagnostics)
    assert (warning.place.card, warning.fix) == (2 + row % len(rows), str(right))


def test_a_slip_is_named_in_the_files_own_axes_and_unit():
    angles = range(0, 360, 30)
    field = field_of(PART, angles, np.random.default_rng(1))[:, :, [1, 2, 0]] * [-1, 1, 1]
    rows = rows_of((field / 1000).round(4), RADII_M, angles)
    right, rows[9][2] = rows[9][2], -rows[9][2]
    text = csv_of(rows, "Angle (deg),R (m),X (uT),Y (uT),Z (uT)")
    (warning,) = strays_of(run_text(text, "nearfield", axes="z,-x,y").diagnostics)
    assert (warning.place.card, warning.place.field, warning.fix) == (11, "X (uT)", str(right))


@pytest.mark.parametrize("count", [8, 12, 36])
def test_slips_of_a_fifth_of_the_range_are_located_at_any_spacing(count):
    random, located = np.random.default_rng(count), 0
    angles = (np.arange(count) + random.uniform(-0.2, 0.2, count)) * 360 / count

    def found(field):
        probes = [Probe(radius_m, angles, field[:, at]) for at, radius_m in enumerate(RADII_M)]
        return [(it.stray.position, it.probe, it.axis) for it in stray_readings(probes)]

    for _ in range(10):
        field = field_of(random_magnets(random, 0.04), angles, random)
        assert not found(field)
        slip = tuple(random.integers([count, 3, 3]))
        field[slip] += np.ptp(field[:, slip[1]], axis=0).max() / 5
        located += found(field) == [slip]
    assert located >= 9
