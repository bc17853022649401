"""NOLTR 73-191's own results, beyond its printouts."""

import csv
from functools import cache

import numpy as np
import pytest
from support import overtype, run_text, sample_text

from magdeck.decks.program import FIXTURES

with (FIXTURES / "table-3.tsv").open() as table:
    TABLE_3 = list(csv.DictReader(table, delimiter="\t"))
SOUND_CELLS = [index for index, row in enumerate(TABLE_3) if not row["computed"]]


@cache
def column_of_table_3(column):
    magnets = "".join(sample_text("sa5024").splitlines(keepends=True)[2:-1])
    deck = ""
    for row in TABLE_3[7 * column : 7 * column + 7]:
        deck += "".join(f"{value:>5}" for value in (row["N0"], row["N1"], 1, 1, 0, 0, row["IW"])) + "\n"
        deck += "".join(f"{float(row[name]):8.3f}" for name in ("R1", "EG", "EA")) + "\n" + magnets
    return run_text(deck + "    0\n", "sa5024")


def test_table_3_has_44_sound_cells():
    assert len(SOUND_CELLS) == 44


@pytest.mark.parametrize("index", SOUND_CELLS)
def test_table_3(index):
    values, row = column_of_table_3(index // 7).cases[index % 7].values, TABLE_3[index]
    errors = np.subtract(values["dipole"], values["actual_dipole"])
    worst = np.abs(errors).argmax()
    assert "xyz"[worst] == row["axis"]
    assert errors[worst] == pytest.approx(float(row["scan"]), rel=0.01, abs=0.06)


def test_the_tapes_of_table_3_draw_no_warning():
    magnets = "".join(sample_text("sa4024").splitlines(keepends=True)[2:-1])
    for row in TABLE_3:
        grid = f"{row['N0']:>5}{row['N1']:>5}"
        sphere = "".join(f"{float(row[name]):8.3f}" for name in ("R1", "EG", "EA"))
        tape = run_text(f"{grid}    1    0\n{sphere}\n{magnets}    0\n", "sa4024").punched.text()
        deck = f"{grid}    0\n{float(row['R1']):6.2f} 1.000\n    0\n{tape}    0\n"
        assert not run_text(deck, "sa2024").diagnostics, row


def test_table_2_sum_of_components():
    values = run_text(sample_text("sa5024"), "sa5024").cases[0].values
    assert values["sum_of_components"] == pytest.approx(1786.61, rel=1e-4)


def test_table_2_coefficients():
    published = [1e3, -0.9472e7, 0.2341e10, 0.1545e12, -0.2812e14, 0.4533e16, 0.3541e18, -0.4517e20]
    found = run_text(sample_text("sa5024"), "sa5024").cases[0].tables["peaks"].column("coefficient")
    assert [float(f"{value:.3e}") for value in found] == published


def test_sa1024_gives_the_dipole_of_appendix_d():
    dipole = run_text(sample_text("sa1024"), "sa1024").cases[0].values["dipole"]
    assert dipole == pytest.approx([825.54, -211.43, 20.71], abs=0.005)


def test_plot_flag_puts_the_numbered_curves_in_the_printout():
    plain = run_text(overtype(sample_text("sa3024"), 1, 25, "0"), "sa3024").printout.text()
    plotted = run_text(overtype(sample_text("sa3024"), 1, 25, "1"), "sa3024").printout.text()
    assert "COLATITUDE (DEGREES)" in plotted
    assert "COLATITUDE (DEGREES)" not in plain
    inside_axes = "".join(line[8:] for line in plotted.splitlines() if line[6:7] in ("I", "+"))
    assert set("123456") <= set(inside_axes)
