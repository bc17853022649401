import math
import random
from functools import cache

import numpy as np
import pytest
from support import errors_of, run_text
from turntable import ANGLES_DEG, HEADER, MAGNETS, RADII_M, csv_of, readings, rows_of, total_of

from magdeck.decks.deck import Deck
from magdeck.decks.engine import run_deck
from magdeck.decks.options import Options

NOISY = (readings() + np.random.default_rng(1).normal(0, 0.3, (36, 4, 3))).round(4)
ROWS = rows_of(NOISY)
CLEAN = csv_of(ROWS)
WIDE_ROWS = [[angle, *row] for angle, row in zip(ANGLES_DEG, NOISY.reshape(36, -1).tolist(), strict=True)]
AT_START, PER_STEP = np.random.default_rng(2).normal(0, [[[40]], [[0.5]]], (2, 4, 3))


def figures(content, **settings):
    content = content if isinstance(content, bytes) else content.encode()
    result = run_deck(Deck.from_bytes(content, "test.csv"), "nearfield", Options(settings=settings))
    assert not result.diagnostics
    return result.cases[0].tables["fourier"].column("coefficient"), result.cases[0].values["dipole"]


@cache
def clean_figures():
    return figures(CLEAN)


def in_units(header, degrees=1, metres=1, nanotesla=1):
    return csv_of((np.array(ROWS) / [degrees, metres, *[nanotesla] * 3]).tolist(), header)


def wide(heading, rows=WIDE_ROWS, more=""):
    sets = [
        heading.format(axis=axis, n=n, m=m, cm=round(100 * m))
        for n, m in enumerate(RADII_M, 1)
        for axis in "xyz"
    ]
    return csv_of(rows, ",".join(["Angle (deg)", *sets]) + more)


FORMS = {
    "snake case, cm": in_units("ANGLE_DEG,radius_cm,bx_nT,by_nt,BZ_NT", metres=0.01),
    "rad, in, µT": in_units("θ [rad],R [in],Bx [µT],By [uT],Bz [μT]", 180 / math.pi, 0.0254, 1000),
    "gamma": in_units("Angle (°),Radius (M),Bx (gamma),By (Gammas),Bz (γ)"),
    "mG": in_units("Angle (degrees),Radius (m),Bx (mG),By (MG),Bz (milligauss)", nanotesla=100),
    "columns in another order": csv_of([row[::-1] for row in ROWS], ",".join(HEADER.split(",")[::-1])),
    "title lines": "Battery box, flight unit\n12 May, 20 C\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n\n,,,,\n"),
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "BOM": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "Latin-1": in_units("Angle (°),R (m),Bx (µT),By (µT),Bz (µT)", nanotesla=1000).encode("latin-1"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "unordered": csv_of(random.Random(1).sample(ROWS, len(ROWS))),
    "from -180": csv_of([[(angle + 180) % 360 - 180, *rest] for angle, *rest in ROWS]),
    "360 repeated": csv_of(ROWS + [[360, *row[1:]] for row in ROWS[:4]]),
    "360 read again": csv_of(
        rows_of(NOISY[:1] + 1, angles=[0]) + ROWS[4:] + rows_of(NOISY[:1] - 1, angles=[360])
    ),
    "run, probe and remarks": csv_of(
        [[7, "ABCD"[n % 4], *row, "after lunch" * (n == 9)] for n, row in enumerate(ROWS)],
        f"Run,Probe,{HEADER},Note",
    ),
    "side by side, radii in the headings": wide("B{axis} at {m} m (nT)"),
    "side by side, snake case": wide("b{axis}_{cm}cm_nT"),
    "side by side, radius columns": wide(
        "Probe {n} B{axis} (nT)", [[*row, *RADII_M] for row in WIDE_ROWS], ",R1 (m),R2 (m),R3 (m),R4 (m)"
    ),
    "side by side, radii above": "".join(f",r = {m} m,," for m in RADII_M) + "\n" + wide("B{axis} (nT)"),
}


def drifting(steps):
    return AT_START + PER_STEP * np.array(steps)[:, None, None]


BEFORE, AFTER = rows_of(drifting([-1]), angles=["before"]), rows_of(drifting([36]), angles=["After"])
DRIFTED = rows_of(NOISY + drifting(range(36)))
TIMES = np.array([-7, *np.arange(36) ** 1.2, 90])
TIMED = rows_of(np.pad(NOISY, [(1, 1), (0, 0), (0, 0)]) + drifting(TIMES), angles=["bg", *ANGLES_DEG, "bg"])
FORMS |= {
    "backgrounds at both ends": csv_of(BEFORE + DRIFTED + AFTER),
    "backgrounds at the top": csv_of(BEFORE + AFTER + DRIFTED),
    "backgrounds at the bottom": csv_of(DRIFTED + BEFORE + AFTER),
    "backgrounds read twice": csv_of(2 * BEFORE + DRIFTED + 2 * AFTER),
    "backgrounds, 360 copied": csv_of(BEFORE + DRIFTED + [[360, *row[1:]] for row in DRIFTED[:4]] + AFTER),
    "backgrounds, probe after probe": csv_of(sorted(BEFORE + DRIFTED + AFTER, key=lambda row: row[1])),
    "one background": csv_of(rows_of(drifting([0]), angles=["background"]) + rows_of(NOISY + AT_START)),
    "backgrounds in a remark": csv_of(
        [
            [0, *row[1:], "Background"] if row[0] == "before" else [*row, ""]
            for row in BEFORE + DRIFTED + AFTER
        ],
        HEADER + ",Type",
    ),
    "backgrounds by a flag": csv_of(
        [[0, *row[1:], 1] if row[0] == "before" else [*row, 0] for row in BEFORE + DRIFTED + AFTER],
        HEADER + ",Background",
    ),
    "backgrounds by probe, with no radius": csv_of(
        [
            [n % 4, angle, "" if isinstance(angle, str) else radius, *field]
            for n, (angle, radius, *field) in enumerate(BEFORE + DRIFTED + AFTER)
        ],
        "Probe," + HEADER,
    ),
    "backgrounds by the clock": csv_of(
        random.Random(2).sample([[TIMES[n // 4], *row] for n, row in enumerate(TIMED)], len(TIMED)),
        "Time (s)," + HEADER,
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_files_coefficients_and_dipole(form):
    (coefficients, dipole), (clean_coefficients, clean_dipole) = figures(FORMS[form]), clean_figures()
    assert coefficients == pytest.approx(clean_coefficients, abs=1e-7)
    # A background's own noise may rightly change the order that the data support.
    if "background" in form:
        dipole, clean_dipole = (figures(text, order="3")[1] for text in (FORMS[form], CLEAN))
    assert dipole == pytest.approx(clean_dipole, abs=1e-6)


def test_radii_may_be_an_option():
    assert figures(wide("B{axis}{n} (nT)"), radii="0.5,0.65,0.8,1")[1] == pytest.approx(clean_figures()[1])


def test_each_run_takes_its_own_backgrounds():
    again = [
        [angle, radius, *(part + 500 for part in field)] for angle, radius, *field in BEFORE + DRIFTED + AFTER
    ]
    rows = [[1, *row] for row in BEFORE + DRIFTED + AFTER] + [[2, *row] for row in again]
    for layout in (rows, [rows[n % 2 * len(again) + n // 2] for n in range(len(rows))]):
        table = run_text(csv_of(layout, "Run," + HEADER), "nearfield").cases[0].tables["fourier"]
        assert table.column("coefficient") == pytest.approx(clean_figures()[0], abs=1e-7)
        assert table.column("deviation") == pytest.approx(0, abs=1e-7)


@pytest.mark.parametrize("program", ["nearfield", "mdm"])
@pytest.mark.parametrize(
    "angles",
    [
        tuple(np.random.default_rng(3).uniform(-4, 4, 36) + ANGLES_DEG),
        tuple(angle for angle in ANGLES_DEG if angle not in (40, 50, 60, 200, 310)),
    ],
    ids=["uneven", "gaps"],
)
def test_uneven_angles_and_gaps_give_the_true_dipole(program, angles):
    result = run_text(csv_of(rows_of(readings(angles_deg=angles), angles=angles)), program)
    assert result.cases[0].values["dipole"] == pytest.approx(total_of(MAGNETS), rel=0.005)


def test_a_reading_left_empty_is_a_gap_with_a_warning():
    result = run_text(csv_of([[0, 0.5, "", "", ""], *ROWS[1:]]), "nearfield")
    assert "row 2, column 3 is empty" in result.diagnostics[0].message
    assert result.cases[0].values["dipole"] == pytest.approx(figures(csv_of(ROWS[1:]))[1])


def with_row(index, *row, rows=ROWS, header=HEADER):
    return csv_of([*rows[:index], row, *rows[index + 1 :]], header)


REFUSED = {
    "states no unit": (CLEAN.replace("Bx (nT)", "Bx"), 1, 24),
    "no column for Bz": (CLEAN.replace("Bz (nT)", "Total (nT)"), 1, 1),
    "row 4, column 3 is '1O.5'": (with_row(2, 0, 0.8, "1O.5", 1, 1), 4, 7),
    "row 4, column 4 is empty": (with_row(2, 0, 0.8, 1, "", 1), 4, 9),
    "row 4, column 1 is 'home'": (with_row(2, "home", 0.8, 1, 1, 1), 4, 1),
    "row 4, column 2 is '-0.8'": (with_row(2, 0, -0.8, 1, 1, 1), 4, 3),
    "0.08 m, first read in row 4, has 1 angle": (with_row(2, 0, 0.08, 1, 1, 1), 4, 1),
    "beyond any magnetometer": (with_row(2, 0, 0.8, 9.9e37, 1, 1), 4, 7),
    "are they really in deg?": (in_units(HEADER, degrees=180 / math.pi), 2, 1),
    "could be any probe's": (csv_of([["before", "", 1, 1, 1], *ROWS]), 2, 8),
    "no reading goes with this background": (csv_of([["before", 0.55, 1, 1, 1], *ROWS]), 2, 8),
    "has no background reading, though others do": (csv_of([*ROWS, *BEFORE[1:]]), 2, 7),
    "may or may not mark a background": (
        with_row(0, 0, 0.5, 1, 1, 1, "before", rows=[[*row, ""] for row in ROWS], header=HEADER + ",Note"),
        2,
        13,
    ),
    "the run must be named": (
        with_row(1, "", *ROWS[1], rows=[[1, *r] for r in ROWS], header="Run," + HEADER),
        3,
        1,
    ),
    "has no radius": (wide("B{axis}{n} (nT)"), 1, 13),
    "head it like": (wide("b{axis}_0_{cm}m_nT"), 1, 13),
    "or give --radii": (wide("B{axis} {n} in nT"), 1, 13),
    "has no Bz headed like it": (wide("B{axis}{n} (nT)").replace("Bz2", "Bz5"), 1, 40),
    "does not go with one of the 4 sets": (
        wide("B{axis}{n} (nT)", [[*r, 1] for r in WIDE_ROWS], ",R (m)"),
        1,
        121,
    ),
    "needs every probe at height 0": (csv_of([[0.1, *row] for row in ROWS], "Height (m)," + HEADER), 2, 1),
    "must stay upright": (csv_of([[30, *row] for row in ROWS], "Tilt (deg)," + HEADER), 2, 1),
    "limit of 100,000": (csv_of([[0, 1, 1, 1, 1]] * 100_002), 100_002, 1),
}


@pytest.mark.parametrize("words", REFUSED)
def test_what_is_wrong_or_ambiguous_is_refused_at_its_cell(words):
    text, row, column = REFUSED[words]
    first = errors_of(text, "nearfield")[0]
    assert words in first.message
    assert (first.place.card, first.place.column) == (row, column)
